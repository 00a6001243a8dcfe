#include "mech/ntlm/handshake.h"

#include "crypto/v1.h"

uint32_t settle_rival_flags(uint32_t flags)
{
    if (has_any(flags, NTLM_UNICODE))
        flags &= ~NTLM_OEM;
    if (has_any(flags, NTLM_EXTENDED_SECURITY))
        flags &= ~NTLM_LM_KEYS;
    return flags;
}

enum err derive_exchange_key(const struct ntlm_authenticate *message, uint32_t flags,
                             const struct nonce *server_challenge, const struct key *base_key,
                             const struct key *lm_hash, struct key *exchange_key)
{
    struct bytes lm_response = message->lm_response;

    if (message->kind == NTLM_RESPONSE_V1_EXTENDED) {
        hmac_md5_of(base_key, bytes_of_nonce(server_challenge), bytes_head(lm_response, NONCE_SIZE),
                    exchange_key);
    } else if (message->kind == NTLM_RESPONSE_V2 || !has_any(flags, NTLM_LM_KEYS)) {
        *exchange_key = *base_key;
    } else if (lm_hash == NULL) {
        return failure(ERR_WEAK_KEYS, "the client chose an LM session key, but the account has no "
                                      "LM hash");
    } else if (!has_any(flags, NTLM_LM_KEY)) {
        *exchange_key = (struct key){ 0 };
        memcpy(exchange_key->bytes, lm_hash->bytes, KEY_SIZE / 2);
    } else if (lm_response.size == V1_RESPONSE_SIZE) {
        v1_lm_exchange_key(lm_hash, lm_response.data, exchange_key);
    } else {
        return failure(ERR_BAD_TOKEN, "the client chose an LM session key but sent no LM response");
    }
    return OK;
}

void compute_mic(const struct key *session_key, struct bytes negotiate, struct bytes challenge,
                 struct bytes authenticate, size_t mic_offset, struct key *mic)
{
    static const struct key zero;
    const struct bytes parts[] = {
        negotiate,
        challenge,
        bytes_head(authenticate, mic_offset),
        bytes_of_key(&zero),
        bytes_after(authenticate, mic_offset + KEY_SIZE),
    };

    hmac_md5_of_parts(session_key, parts, COUNT_OF(parts), mic);
}
