#include "spnego/der.h"

enum {
    LONG_FORM = 0x80,
    MAX_LENGTH_BYTES = 4,
    OID_CONTINUES = 0x80
};

bool der_next_is(const struct reader *in, uint8_t tag)
{
    return bytes_start_with(reader_rest(in), bytes_at(&tag, 1));
}

bool der_header_is_whole(struct bytes start)
{
    if (start.size < 2)
        return false;
    if (start.data[1] < LONG_FORM)
        return true;

    /* An impossible length counts as whole, so that reading it gives the refusal. */
    size_t length_bytes = (size_t)start.data[1] - LONG_FORM;
    return length_bytes > MAX_LENGTH_BYTES || start.size >= 2 + length_bytes;
}

size_t read_der_length(struct reader *in, const char *field)
{
    size_t start = in->position;
    size_t first = read_u8(in, field);

    if (first < LONG_FORM)
        return first;
    if (first == LONG_FORM)
        reader_fail_at(in, start, field, "has an indefinite length");
    if (first > LONG_FORM + MAX_LENGTH_BYTES)
        reader_fail_at(in, start, field, "has a length of more than four bytes");

    size_t length = 0;
    for (size_t i = LONG_FORM; i < first && reader_ok(in); i++)
        length = length << 8 | read_u8(in, field);
    return length;
}

struct bytes read_der(struct reader *in, uint8_t tag, const char *field)
{
    size_t start = in->position;

    if (read_u8(in, field) != tag)
        reader_fail_at(in, start, field, "has the wrong tag");
    return read_bytes(in, read_der_length(in, field), field);
}

struct reader read_der_nested(struct reader *in, uint8_t tag, const char *field)
{
    return reader_nested(in, read_der(in, tag, field));
}

struct bytes read_der_oid(struct reader *in, const char *field)
{
    size_t start = in->position;
    struct bytes oid = read_der(in, DER_OID, field);

    if (oid.size > 0 && (oid.data[oid.size - 1] & OID_CONTINUES) == 0)
        return oid;
    reader_fail_at(in, start, field, "is not an OID");
    return NO_BYTES;
}

static void put_header(struct builder *out, uint8_t tag, size_t length)
{
    size_t length_bytes = 0;

    put_u8(out, tag);
    if (length < LONG_FORM) {
        put_u8(out, (uint8_t)length);
        return;
    }
    for (size_t rest = length; rest > 0; rest >>= 8)
        length_bytes++;
    put_u8(out, (uint8_t)(LONG_FORM + length_bytes));
    while (length_bytes-- > 0)
        put_u8(out, (uint8_t)(length >> (8 * length_bytes)));
}

void put_der(struct builder *out, uint8_t tag, struct bytes contents)
{
    put_header(out, tag, contents.size);
    put_bytes(out, contents);
}

void der_enclose(struct builder *out, size_t start, uint8_t tag)
{
    size_t length = out->size - start;
    uint8_t header[2 + sizeof(length)];

    /* The header is written last, since it holds the length, and then moved to the front. */
    put_header(out, tag, length);
    if (out->error != OK)
        return;

    uint8_t *value = out->data + start;
    size_t header_size = out->size - start - length;
    memcpy(header, value + length, header_size);
    memmove(value + header_size, value, length);
    memcpy(value, header, header_size);
}
