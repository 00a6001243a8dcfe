#include "crypto/rc4_md5.h"

void rc4_md5_seal(struct arcfour_ctx *rc4, struct md5_ctx *md5, size_t size, uint8_t *out,
                  const uint8_t *in)
{
    md5_update(md5, size, in);
    arcfour_crypt(rc4, size, out, in);
}

void rc4_md5_unseal(struct arcfour_ctx *rc4, struct md5_ctx *md5, size_t size, uint8_t *out,
                    const uint8_t *in)
{
    arcfour_crypt(rc4, size, out, in);
    md5_update(md5, size, out);
}

void rc4_md5_hash(struct md5_ctx *md5, size_t size, const uint8_t *in)
{
    md5_update(md5, size, in);
}
