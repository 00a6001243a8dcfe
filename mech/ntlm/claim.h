/* A client's claim to know a password, and how an account source answers it. */
#pragma once

#include "crypto/password.h"
#include "mech/ntlm/messages.h"

struct ntlm_claim {
    const char *domain; /* as sent, in UTF-8; may be empty, never NULL */
    const char *user;
    const char *workstation;
    enum ntlm_response_kind kind; /* one that the policy allows, and never anonymous */
    struct nonce challenge;       /* for NTLM_RESPONSE_V1_EXTENDED, already mixed */
    struct bytes lm_response;
    struct bytes nt_response;
    bool allow_lm_hash; /* without it, NTLM_RESPONSE_LM can only be LMv2 */
};

/* Starts all zero. Whoever asked releases it, whatever the answer was. */
struct ntlm_verdict {
    char *domain; /* the account's own spelling, from malloc; NULL or empty if it has none */
    char *user;
    char *sids; /* separated by commas, or NULL */
    struct key session_base_key;
    struct key lm_hash; /* only its first 8 bytes are used: winbind's LM session key will do */
    bool has_lm_hash;
};

void ntlm_verdict_release(struct ntlm_verdict *verdict);

/*
 * Checks the claim against a password's hashes, and if it holds fills in the verdict's keys.
 * Every wrong claim of one kind and size costs the same work. So does any claim against a `secret`
 * of NULL, which stands for a user without an account and never holds.
 */
MUST_CHECK bool ntlm_claim_holds(const struct ntlm_claim *claim, const struct secret *secret,
                                 struct ntlm_verdict *verdict);
