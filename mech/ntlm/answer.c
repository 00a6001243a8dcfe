/* Responses, keys and the MIC of a client that holds its secret (MS-NLMP 3.1.5.1.2, 3.3). */
#include "mech/ntlm/answer.h"

#include "base/text.h"
#include "crypto/v1.h"
#include "mech/ntlm/handshake.h"

/* An AUTHENTICATE in the making, with the storage that its views point into. */
struct draft {
    struct ntlm_authenticate message;
    uint8_t lm_response[V1_RESPONSE_SIZE];
    struct buffer nt_response;
    struct buffer domain;
    struct buffer user;
    struct buffer workstation;
    struct key encrypted_key;
    struct key mic;
    struct key base_key;
};

static void draft_release(struct draft *draft)
{
    buffer_free(&draft->nt_response);
    buffer_free(&draft->domain);
    buffer_free(&draft->user);
    buffer_free(&draft->workstation);
    WIPE(*draft);
}

/* Copied from a server, these would let it put words into the client's mouth. */
static bool is_for_client_to_say(uint16_t id)
{
    return id == AV_FLAGS || id == AV_SINGLE_HOST || id == AV_TARGET_NAME ||
           id == AV_CHANNEL_BINDINGS;
}

void put_client_pairs(struct builder *out, const struct ntlm_context *context,
                      const struct av_pairs *from_server, bool announce_mic)
{
    bool has_target = !text_is_empty(context->login.target);
    uint32_t flags = from_server->flags & AV_FLAG_CONSTRAINED;
    struct bytes rest = from_server->list;
    struct av_pair pair;

    while (av_pairs_next(&rest, &pair))
        if (!is_for_client_to_say(pair.id))
            put_av_pair(out, pair.id, pair.value);

    if (announce_mic)
        flags |= AV_FLAG_MIC;
    if (has_target && context->login.target_unverified)
        flags |= AV_FLAG_UNVERIFIED_TARGET;
    if (flags != 0)
        put_av_flags(out, flags);
    /* The specification sends zeros where there are no bindings, but IIS is said to refuse them. */
    if (context->request.has_bindings)
        put_av_pair(out, AV_CHANNEL_BINDINGS, bytes_of_key(&context->request.bindings));
    if (has_target)
        put_av_text(out, AV_TARGET_NAME, context->login.target);
    put_av_end(out);
}

static void add_lm_v2_response(const struct key *response_key,
                               const struct ntlm_challenge *challenge, const struct nonce *ours,
                               struct draft *draft)
{
    struct v2_keys keys;

    if (has_any(draft->message.flags, NTLM_DATAGRAM) && challenge->target_info.size > 0)
        return; /* 3.1.5.2.1 */
    draft->message.lm_response = BYTES_OF_ARRAY(draft->lm_response);
    if (challenge->pairs.present[AV_TIMESTAMP])
        return; /* zeros: a server that sends the time has no use for LMv2 */
    v2_prove(response_key, &challenge->server_challenge, bytes_of_nonce(ours), &keys);
    memcpy(draft->lm_response, keys.proof.bytes, KEY_SIZE);
    memcpy(draft->lm_response + KEY_SIZE, ours->bytes, NONCE_SIZE);
    WIPE(keys);
}

static void find_response_key(const struct ntlm_context *context, struct key *response_key)
{
    if (context->request.response_key.is_set)
        *response_key = context->request.response_key.key;
    else
        v2_response_key(&context->request.secret.nt_hash, bytes_of_text(context->login.user),
                        bytes_of_text(context->login.domain), response_key);
}

static enum err respond_v2(const struct ntlm_context *context, const struct ntlm_environment *world,
                           const struct ntlm_challenge *challenge, const struct nonce *ours,
                           struct draft *draft)
{
    const struct av_pairs *pairs = &challenge->pairs;
    bool with_mic = pairs->present[AV_TIMESTAMP] && world->policy->send_mic;
    struct builder out = builder_new(NTLM_MAX_TOKEN_SIZE);
    struct key response_key;
    struct v2_keys keys;

    put_zeros(&out, KEY_SIZE); /* the proof of all that follows */
    put_u8(&out, 1);           /* RespType */
    put_u8(&out, 1);           /* HiRespType */
    put_zeros(&out, 6);
    put_le64(&out, pairs->present[AV_TIMESTAMP] ? pairs->timestamp : world->now);
    put_bytes(&out, bytes_of_nonce(ours));
    put_zeros(&out, 4);
    put_client_pairs(&out, context, pairs, with_mic);
    put_zeros(&out, 4);
    enum err err = builder_finish(&out, &draft->nt_response);
    if (err != OK)
        return err;

    find_response_key(context, &response_key);
    v2_prove(&response_key, &challenge->server_challenge,
             bytes_after(bytes_of_buffer(draft->nt_response), KEY_SIZE), &keys);
    memcpy(draft->nt_response.data, keys.proof.bytes, KEY_SIZE);
    draft->base_key = keys.session_base_key;
    add_lm_v2_response(&response_key, challenge, ours, draft);
    WIPE(response_key);
    WIPE(keys);

    draft->message.kind = NTLM_RESPONSE_V2;
    if (with_mic)
        draft->message.mic = bytes_of_key(&draft->mic);
    return OK;
}

static enum err respond_v1(const struct secret *secret, const struct ntlm_policy *policy,
                           const struct nonce *theirs, const struct nonce *ours,
                           struct draft *draft)
{
    bool extended = has_any(draft->message.flags, NTLM_EXTENDED_SECURITY);
    struct nonce challenge = extended ? v1_mixed_challenge(theirs, ours) : *theirs;
    uint8_t nt_response[V1_RESPONSE_SIZE];

    v1_response(&secret->nt_hash, &challenge, nt_response);
    v1_session_base_key(&secret->nt_hash, &draft->base_key);
    if (extended)
        memcpy(draft->lm_response, ours->bytes, NONCE_SIZE);
    else if (secret->has_lm_hash && policy_allows_lm(policy))
        v1_response(&secret->lm_hash, &challenge, draft->lm_response);
    else
        memcpy(draft->lm_response, nt_response, V1_RESPONSE_SIZE);

    draft->message.kind = extended ? NTLM_RESPONSE_V1_EXTENDED : NTLM_RESPONSE_V1;
    draft->message.lm_response = BYTES_OF_ARRAY(draft->lm_response);
    return buffer_copy(&draft->nt_response, BYTES_OF_ARRAY(nt_response));
}

/* The policy alone chooses between NTLMv1 and NTLMv2: nothing in the CHALLENGE has a say. */
static enum err respond(const struct ntlm_context *context, const struct ntlm_environment *world,
                        const struct ntlm_challenge *challenge, const struct nonce *ours,
                        struct draft *draft)
{
    if (context->request.method == NTLM_ANONYMOUSLY) {
        draft->message.kind = NTLM_RESPONSE_ANONYMOUS;
        draft->message.flags |= NTLM_ANONYMOUS;
        draft->message.lm_response = bytes_at(draft->lm_response, 1);
        return OK;
    }
    if (policy_allows_v1(world->policy))
        return respond_v1(&context->request.secret, world->policy, &challenge->server_challenge,
                          ours, draft);
    return respond_v2(context, world, challenge, ours, draft);
}

static enum err choose_session_key(const struct secret *secret,
                                   const struct ntlm_challenge *challenge,
                                   const struct key *random_key, struct draft *draft,
                                   struct key *session_key)
{
    uint32_t flags = draft->message.flags;
    struct key exchange_key;
    enum err err =
        derive_exchange_key(&draft->message, flags, &challenge->server_challenge, &draft->base_key,
                            secret->has_lm_hash ? &secret->lm_hash : NULL, &exchange_key);

    if (err != OK)
        return err;
    /*
     * With key exchange but no signing or sealing, some servers decrypt the key that we send and
     * others keep the exchange key. Sending that very key suits both.
     */
    bool fresh = has_any(flags, NTLM_KEY_EXCH) && has_any(flags, NTLM_PROTECTION);
    *session_key = fresh ? *random_key : exchange_key;
    if (has_any(flags, NTLM_KEY_EXCH)) {
        key_encrypt(&exchange_key, session_key, &draft->encrypted_key);
        draft->message.encrypted_key = bytes_of_key(&draft->encrypted_key);
    }
    WIPE(exchange_key);
    return OK;
}

static enum err encode(const struct ntlm_login *login, const struct ntlm_environment *world,
                       struct draft *draft, struct buffer *token)
{
    struct ntlm_charset charset = { draft->message.flags, world->policy->oem_codepage };
    enum err err = ntlm_text_encode(login->domain, charset, &draft->domain);

    if (err == OK)
        err = ntlm_text_encode(login->user, charset, &draft->user);
    if (err == OK)
        err = ntlm_text_encode(login->workstation, charset, &draft->workstation);
    if (err != OK)
        return err;
    draft->message.domain = bytes_of_buffer(draft->domain);
    draft->message.user = bytes_of_buffer(draft->user);
    draft->message.workstation = bytes_of_buffer(draft->workstation);
    draft->message.nt_response = bytes_of_buffer(draft->nt_response);
    draft->message.version = BYTES_OF_ARRAY(world->machine.version);
    return ntlm_authenticate_encode(&draft->message, token);
}

void answer_add_mic(const struct ntlm_context *context, struct answer *answer, size_t mic_offset)
{
    struct key mic;

    compute_mic(&answer->session_key, bytes_of_buffer(context->negotiate), answer->challenge_token,
                bytes_of_buffer(*answer->token), mic_offset, &mic);
    memcpy(answer->token->data + mic_offset, mic.bytes, KEY_SIZE);
}

enum err answer_ourselves(struct ntlm_context *context, const struct ntlm_environment *world,
                          const struct ntlm_challenge *challenge, struct answer *answer)
{
    struct draft draft = { .message.flags = answer->flags };
    struct {
        struct nonce challenge;
        struct key session_key;
    } random;

    enum err err = world->random((uint8_t *)&random, sizeof(random));
    if (err == OK)
        err = respond(context, world, challenge, &random.challenge, &draft);
    if (err == OK)
        err = choose_session_key(&context->request.secret, challenge, &random.session_key, &draft,
                                 &answer->session_key);
    if (err == OK)
        err = encode(&context->login, world, &draft, answer->token);
    if (err == OK && draft.message.mic.size > 0) {
        answer_add_mic(context, answer, NTLM_MIC_OFFSET);
        context->login.mic = NTLM_SENT;
    }
    if (err == OK && draft.message.kind == NTLM_RESPONSE_V2 && context->request.has_bindings)
        context->login.bindings = NTLM_SENT;
    context->login.response = draft.message.kind;
    draft_release(&draft);
    WIPE(random);
    return err;
}
