#include "mech/ntlm/claim.h"

#include <stdlib.h>

#include "base/reader.h"
#include "crypto/v1.h"

void ntlm_verdict_release(struct ntlm_verdict *verdict)
{
    free(verdict->domain);
    free(verdict->user);
    free(verdict->sids);
    WIPE(*verdict);
}

/* An NTLMv2 or LMv2 response is a proof followed by what the client chose. */
static bool v2_holds_for(const struct ntlm_claim *claim, const char *domain, struct bytes response,
                         const struct key *nt_hash, struct key *base_key)
{
    struct key response_key;
    struct v2_keys keys;

    v2_response_key(nt_hash, bytes_of_text(claim->user), bytes_of_text(domain), &response_key);
    v2_prove(&response_key, &claim->challenge, bytes_after(response, KEY_SIZE), &keys);

    bool holds = secrets_equal(bytes_of_key(&keys.proof), bytes_head(response, KEY_SIZE));
    if (holds)
        *base_key = keys.session_base_key;
    WIPE(response_key);
    WIPE(keys);
    return holds;
}

/* Some clients hash no domain although they send one (MS-NLMP 3.2.5.1.2). */
static bool v2_holds(const struct ntlm_claim *claim, struct bytes response,
                     const struct key *nt_hash, struct key *base_key)
{
    return v2_holds_for(claim, claim->domain, response, nt_hash, base_key) ||
           v2_holds_for(claim, "", response, nt_hash, base_key);
}

static bool v1_matches(const struct ntlm_claim *claim, struct bytes response,
                       const struct key *hash)
{
    uint8_t expected[V1_RESPONSE_SIZE];

    v1_response(hash, &claim->challenge, expected);
    bool matches = secrets_equal(BYTES_OF_ARRAY(expected), response);
    WIPE(expected);
    return matches;
}

static bool holds_against(const struct ntlm_claim *claim, const struct secret *secret,
                          struct ntlm_verdict *verdict)
{
    bool use_lm_hash = claim->allow_lm_hash && secret->has_lm_hash;
    bool holds = false;

    /* The LM field never rescues a wrong NT response: it does not cover the MIC or bindings. */
    if (claim->kind == NTLM_RESPONSE_V2)
        return v2_holds(claim, claim->nt_response, &secret->nt_hash, &verdict->session_base_key);
    if (claim->kind != NTLM_RESPONSE_LM)
        holds = v1_matches(claim, claim->nt_response, &secret->nt_hash);
    else if (v2_holds(claim, claim->lm_response, &secret->nt_hash, &verdict->session_base_key))
        return true;
    else
        holds = v1_matches(claim, claim->lm_response, &secret->lm_hash) && use_lm_hash;

    if (holds) {
        v1_session_base_key(&secret->nt_hash, &verdict->session_base_key);
        verdict->has_lm_hash = use_lm_hash;
        if (use_lm_hash)
            verdict->lm_hash = secret->lm_hash;
    }
    return holds;
}

/*
 * A client could answer rightly for any fixed stand-in, and tell from the quicker refusal that the
 * user does not exist. It cannot for a hash that is the start of its own answer.
 */
static struct secret stand_in_for(const struct ntlm_claim *claim)
{
    struct reader in =
        reader_new(claim->kind == NTLM_RESPONSE_LM ? claim->lm_response : claim->nt_response);
    struct secret stand_in = { 0 };

    read_into(&in, stand_in.nt_hash.bytes, KEY_SIZE, "the response");
    return stand_in;
}

bool ntlm_claim_holds(const struct ntlm_claim *claim, const struct secret *secret,
                      struct ntlm_verdict *verdict)
{
    struct secret stand_in = stand_in_for(claim);

    return holds_against(claim, secret != NULL ? secret : &stand_in, verdict) && secret != NULL;
}
