#include "mech/ntlm/wire.h"

#include "base/oem.h"
#include "base/unicode.h"

static const uint8_t signature[] = "NTLMSSP";

enum ntlm_message_type ntlm_message_type(struct bytes token)
{
    struct reader in = reader_new(token);

    read_constant(&in, BYTES_OF_ARRAY(signature), "Signature");
    uint32_t type = read_le32(&in, "MessageType");
    return type <= NTLM_AUTHENTICATE_MESSAGE ? (enum ntlm_message_type)type : NTLM_NOT_A_MESSAGE;
}

static bool too_large(const struct reader *in)
{
    return in->all.size > NTLM_MAX_TOKEN_SIZE;
}

struct wire_reader wire_begin(struct bytes token, enum ntlm_message_type type, size_t fixed_size)
{
    struct wire_reader wire = { reader_new(token), fixed_size, token.size };

    if (too_large(&wire.in))
        reader_fail(&wire.in, "the token", "is too large");
    read_constant(&wire.in, BYTES_OF_ARRAY(signature), "Signature");
    if (read_le32(&wire.in, "MessageType") != type)
        reader_fail_at(&wire.in, sizeof(signature), "MessageType", "is that of another message");
    return wire;
}

struct bytes wire_read_field(struct wire_reader *wire, const char *field)
{
    struct reader *in = &wire->in;
    size_t start = in->position;
    size_t size = read_le16(in, field);

    read_le16(in, field); /* MaxLen must be ignored */
    size_t offset = read_le32(in, field);
    if (size == 0 || !reader_ok(in))
        return NO_BYTES;

    struct bytes value = bytes_head(bytes_after(in->all, offset), size);
    if (value.size != size)
        reader_fail_at(in, start, field, "points past the end of the message");
    else if (offset < wire->fixed_size)
        reader_fail_at(in, start, field, "points into the header");
    else if (offset < wire->header_size)
        wire->header_size = offset;
    return reader_ok(in) ? value : NO_BYTES;
}

struct bytes wire_read_if_present(struct wire_reader *wire, size_t size, const char *field)
{
    if (wire->in.position + size > wire->header_size)
        return NO_BYTES;
    return read_bytes(&wire->in, size, field);
}

enum err wire_check(const struct wire_reader *wire, const char *what)
{
    if (too_large(&wire->in))
        return failure(ERR_BAD_TOKEN, "%s: its %zu bytes pass the limit of 256 KiB", what,
                       wire->in.all.size);
    return reader_check(&wire->in, ERR_BAD_TOKEN, what);
}

struct builder wire_start(enum ntlm_message_type type)
{
    struct builder out = builder_new(NTLM_MAX_TOKEN_SIZE);

    put_bytes(&out, BYTES_OF_ARRAY(signature));
    put_le32(&out, type);
    return out;
}

size_t wire_reserve_field(struct builder *out)
{
    size_t field = out->size;

    put_zeros(out, 8);
    return field;
}

void wire_put_version(struct builder *out, uint32_t flags, struct bytes version)
{
    if (has_any(flags, NTLM_VERSION) && version.size == NTLM_VERSION_SIZE)
        put_bytes(out, version);
    else
        put_zeros(out, NTLM_VERSION_SIZE);
}

void wire_put_payload(struct builder *out, size_t field, struct bytes value)
{
    patch_le16(out, field, value.size);
    patch_le16(out, field + 2, value.size);
    patch_le32(out, field + 4, out->size);
    put_bytes(out, value);
}

enum err ntlm_text_decode(struct bytes field, struct ntlm_charset charset, const char *what,
                          char **text)
{
    bool unicode = has_any(charset.flags, NTLM_UNICODE);
    struct builder out = builder_new(NTLM_MAX_TOKEN_SIZE);

    if (unicode && field.size % 2 != 0)
        return failure(ERR_BAD_TOKEN, "%s is UTF-16 with an odd number of bytes", what);
    if (unicode)
        put_utf8_from_utf16(&out, field, ORDER_LITTLE);
    else
        put_utf8_from_oem(&out, field, charset.oem_codepage);
    if (out.error == OK && utf8_check(builder_view(&out), what) != OK)
        builder_fail(&out, error_recode(ERR_BAD_TOKEN));
    return builder_finish_text(&out, text);
}

enum err ntlm_text_encode(const char *text, struct ntlm_charset charset, struct buffer *field)
{
    struct builder out = builder_new(NTLM_MAX_TOKEN_SIZE);

    if (has_any(charset.flags, NTLM_UNICODE))
        put_utf16le(&out, bytes_of_text(text));
    else
        put_oem(&out, bytes_of_text(text), charset.oem_codepage);
    return builder_finish(&out, field);
}
