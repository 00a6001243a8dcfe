#include "crypto/password.h"

#include <nettle/md4.h>

#include "base/unicode.h"
#include "base/upcase.h"
#include "crypto/v1.h"

enum letter_case {
    CASE_KEPT,
    CASE_UPPER
};

/* Text is hashed a piece at a time, so that no copy of a password reaches the heap. */
struct piece {
    uint8_t bytes[64];
    size_t size;
};

static bool next_piece(struct utf16_units *units, enum letter_case letter_case, struct piece *piece)
{
    uint16_t unit = 0;

    piece->size = 0;
    while (piece->size < sizeof(piece->bytes) && utf16_next(units, &unit)) {
        if (letter_case == CASE_UPPER)
            unit = upcase_unit(unit);
        store_le16(piece->bytes + piece->size, unit);
        piece->size += sizeof(unit);
    }
    return piece->size > 0;
}

void password_nt_hash(struct bytes password, struct key *hash)
{
    struct utf16_units units = { .rest = password };
    struct piece piece;
    struct md4_ctx md4;

    md4_init(&md4);
    while (next_piece(&units, CASE_KEPT, &piece))
        md4_update(&md4, piece.size, piece.bytes);
    md4_digest(&md4, KEY_SIZE, hash->bytes);
    WIPE(piece);
    WIPE(md4);
}

void secret_from_password(struct bytes password, bool with_lm_hash, struct secret *secret)
{
    *secret = (struct secret){ 0 };
    password_nt_hash(password, &secret->nt_hash);
    secret->has_lm_hash = with_lm_hash && v1_lm_hash(password, &secret->lm_hash);
}

static void hmac_add_text(struct hmac_md5_ctx *hmac, struct bytes text,
                          enum letter_case letter_case)
{
    struct utf16_units units = { .rest = text };
    struct piece piece;

    while (next_piece(&units, letter_case, &piece))
        hmac_md5_add(hmac, bytes_at(piece.bytes, piece.size));
}

void v2_response_key(const struct key *nt_hash, struct bytes user, struct bytes domain,
                     struct key *response_key)
{
    struct hmac_md5_ctx hmac;

    hmac_md5_begin(&hmac, nt_hash);
    hmac_add_text(&hmac, user, CASE_UPPER);
    hmac_add_text(&hmac, domain, CASE_KEPT);
    hmac_md5_digest(&hmac, KEY_SIZE, response_key->bytes);
    WIPE(hmac);
}

void v2_prove(const struct key *response_key, const struct nonce *server_challenge,
              struct bytes from_client, struct v2_keys *keys)
{
    struct hmac_md5_ctx hmac;

    hmac_md5_begin(&hmac, response_key);
    hmac_md5_add(&hmac, bytes_of_nonce(server_challenge));
    hmac_md5_add(&hmac, from_client);
    hmac_md5_digest(&hmac, KEY_SIZE, keys->proof.bytes);

    /* A digest leaves the key set for the next message. */
    hmac_md5_add(&hmac, bytes_of_key(&keys->proof));
    hmac_md5_digest(&hmac, KEY_SIZE, keys->session_base_key.bytes);
    WIPE(hmac);
}
