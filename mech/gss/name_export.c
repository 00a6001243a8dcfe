/* Exported names. See docs/formats.md. */
#include <stdlib.h>

#include "base/text.h"
#include "mech/gss/name.h"

enum {
    FORMAT_VERSION = 1,
    TOKEN_PLAIN = 0x0401,
    TOKEN_COMPOSITE = 0x0402,
    DER_OID = 0x06
};

/* Letters, so that a name holds no zero byte for a program to stumble over. */
static const uint8_t kind_letters[NAME_KIND_COUNT] = {
    [NAME_USER] = 'u',
    [NAME_SERVICE] = 's',
    [NAME_ANONYMOUS] = 'a',
};

static struct bytes mechanism_oid(void)
{
    return bytes_at(host_mech_oid()->elements, host_mech_oid()->length);
}

void put_exported_name(struct builder *out, const struct name *name, bool composite)
{
    struct bytes oid = mechanism_oid();
    struct builder inner = builder_new(UINT32_MAX);

    put_u8(&inner, FORMAT_VERSION);
    put_u8(&inner, kind_letters[name->kind]);
    put_name(&inner, name);
    builder_fail(out, inner.error);

    put_be16(out, composite ? TOKEN_COMPOSITE : TOKEN_PLAIN);
    put_be16(out, (uint16_t)(2 + oid.size));
    put_u8(out, DER_OID);
    put_u8(out, (uint8_t)oid.size);
    put_bytes(out, oid);
    put_be32(out, (uint32_t)inner.size);
    put_bytes(out, builder_view(&inner));
    builder_free(&inner);

    if (composite) {
        put_be32(out, (uint32_t)bytes_of_text(name->sids).size);
        put_text(out, name->sids);
    }
}

static void read_mechanism(struct reader *outer)
{
    struct reader in =
        reader_nested(outer, read_bytes(outer, read_be16(outer, "the OID"), "the OID"));
    const uint8_t header[] = { DER_OID, (uint8_t)mechanism_oid().size };

    read_constant(&in, BYTES_OF_ARRAY(header), "the OID");
    read_constant(&in, mechanism_oid(), "the OID");
    reader_expect_end(&in, "the OID");
}

static enum name_kind read_kind(struct reader *in)
{
    uint8_t letter = read_u8(in, "the kind of name");

    for (enum name_kind kind = 0; kind < NAME_KIND_COUNT; kind++)
        if (letter == kind_letters[kind])
            return kind;
    reader_fail(in, "the kind of name", "is unknown");
    return NAME_USER;
}

static enum err assemble(enum name_kind kind, struct bytes text, struct bytes sids,
                         gss_name_t *handle)
{
    struct bytes domain = NO_BYTES;
    char *sids_text = NULL;

    if (kind == NAME_ANONYMOUS)
        text = NO_BYTES;
    if (kind == NAME_USER && bytes_contain(text, '\\'))
        domain = text_take(&text, '\\');

    enum err err = sids.size > 0 ? text_copy(&sids_text, sids) : OK;
    if (err == OK)
        err = name_new(kind, domain, text, sids_text, handle);
    free(sids_text);
    return err;
}

enum err name_from_export(struct bytes token, gss_name_t *handle)
{
    struct reader in = reader_new(token);
    uint16_t token_type = read_be16(&in, "the token type");
    struct bytes sids = NO_BYTES;

    if (token_type != TOKEN_PLAIN && token_type != TOKEN_COMPOSITE)
        reader_fail_at(&in, 0, "the token type", "is not that of a name");
    read_mechanism(&in);

    struct bytes name = read_bytes(&in, read_be32(&in, "the name"), "the name");
    struct record inner = { .in = reader_nested(&in, name) };
    record_version(&inner, FORMAT_VERSION);
    enum name_kind kind = read_kind(&inner.in);
    struct bytes text = read_rest(&inner.in);

    /* We write no empty domain. What follows one could be exported as a domain and a user. */
    if (kind == NAME_USER && bytes_start_with(text, bytes_of_text("\\")))
        reader_fail(&in, "the name", "has an empty domain");
    if (token_type == TOKEN_COMPOSITE)
        sids = read_bytes(&in, read_be32(&in, "the SIDs"), "the SIDs");
    if (bytes_contain(sids, 0))
        reader_fail(&in, "the SIDs", "hold a NUL");
    reader_expect_end(&in, "the name");

    enum err err = reader_check(&in, ERR_BAD_NAME, "bad exported NTLM name");
    return err != OK ? err : assemble(kind, text, sids, handle);
}
