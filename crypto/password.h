/* From a password to the keys that answer a challenge. All text is UTF-8 that was checked. */
#pragma once

#include "crypto/key.h"

/* All that NTLM needs of a password, and as good as the password to a thief. */
struct secret {
    struct key nt_hash;
    struct key lm_hash;
    bool has_lm_hash;
};

/* NTOWFv1 (MS-NLMP 3.3.1). */
void password_nt_hash(struct bytes password, struct key *hash);

/* The LM hash gives the password away, so it is made only on request. */
void secret_from_password(struct bytes password, bool with_lm_hash, struct secret *secret);

/* NTOWFv2, which is also LMOWFv2 (3.3.2). */
void v2_response_key(const struct key *nt_hash, struct bytes user, struct bytes domain,
                     struct key *response_key);

/* NTProofStr if `from_client` is the blob, and the LMv2 proof if it is the client's challenge. */
void v2_proof(const struct key *response_key, const struct nonce *server_challenge,
              struct bytes from_client, struct key *proof);

void v2_session_base_key(const struct key *response_key, const struct key *proof,
                         struct key *base_key);
