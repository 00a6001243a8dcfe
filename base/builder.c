#include "base/builder.h"

#include <stdlib.h>

enum {
    FIRST_CAPACITY = 384 /* holds a usual handshake token */
};

struct builder builder_new(size_t limit)
{
    return (struct builder){ .limit = limit };
}

void builder_fail(struct builder *out, enum err error)
{
    if (out->error == OK)
        out->error = error;
}

struct bytes builder_view(const struct builder *out)
{
    return bytes_at(out->data, out->size);
}

void builder_free(struct builder *out)
{
    buffer_free(&(struct buffer){ out->data, out->size });
    *out = builder_new(out->limit);
}

enum err builder_finish(struct builder *out, struct buffer *result)
{
    enum err err = out->error;

    if (err == OK) {
        buffer_free(result);
        *result = (struct buffer){ out->data, out->size };
        out->data = NULL;
    }
    builder_free(out);
    return err;
}

enum err builder_finish_text(struct builder *out, char **result)
{
    struct buffer text = { 0 };

    put_u8(out, 0);
    enum err err = builder_finish(out, &text);
    if (err == OK) {
        free(*result);
        *result = (char *)text.data;
    }
    return err;
}

/* Not realloc, which would leave a copy of the contents in freed memory. */
static bool grow(struct builder *out, size_t needed)
{
    size_t capacity = out->capacity <= out->limit / 2 ? 2 * out->capacity : out->limit;

    if (capacity < FIRST_CAPACITY)
        capacity = FIRST_CAPACITY;
    if (capacity < needed)
        capacity = needed;

    uint8_t *larger = malloc(capacity);
    if (larger == NULL)
        return false;
    if (out->size > 0)
        memcpy(larger, out->data, out->size);
    buffer_free(&(struct buffer){ out->data, out->size });
    out->data = larger;
    out->capacity = capacity;
    return true;
}

static enum err make_room(struct builder *out, size_t size)
{
    if (size > out->limit - out->size)
        return failure(ERR_TOO_LARGE, "the output would pass its limit of %zu bytes", out->limit);
    return grow(out, out->size + size) ? OK : ERR_NO_MEMORY;
}

/* Inline, because text is written a character at a time. */
static inline uint8_t *extend(struct builder *out, size_t size)
{
    if (out->error != OK || size == 0)
        return NULL;
    if (size > out->limit - out->size || size > out->capacity - out->size)
        out->error = make_room(out, size);
    if (out->error != OK)
        return NULL;
    out->size += size;
    return out->data + (out->size - size);
}

uint8_t *put_space(struct builder *out, size_t size)
{
    return extend(out, size);
}

void put_bytes(struct builder *out, struct bytes value)
{
    uint8_t *space = put_space(out, value.size);

    if (space != NULL)
        memcpy(space, value.data, value.size);
}

void put_text(struct builder *out, const char *text)
{
    put_bytes(out, bytes_of_text(text));
}

void put_zeros(struct builder *out, size_t size)
{
    uint8_t *space = put_space(out, size);

    if (space != NULL)
        memset(space, 0, size);
}

static void store_little_endian(uint8_t *at, size_t size, uint64_t value)
{
    for (size_t i = 0; at != NULL && i < size; i++)
        at[i] = (uint8_t)(value >> (8 * i));
}

void put_u8(struct builder *out, uint8_t value)
{
    store_little_endian(extend(out, 1), 1, value);
}

void put_le16(struct builder *out, uint16_t value)
{
    store_little_endian(extend(out, 2), 2, value);
}

void put_le32(struct builder *out, uint32_t value)
{
    store_little_endian(extend(out, 4), 4, value);
}

void put_le64(struct builder *out, uint64_t value)
{
    store_little_endian(extend(out, 8), 8, value);
}

void put_be16(struct builder *out, uint16_t value)
{
    put_le16(out, __builtin_bswap16(value));
}

void put_be32(struct builder *out, uint32_t value)
{
    put_le32(out, __builtin_bswap32(value));
}

static void patch(struct builder *out, size_t position, size_t size, uint64_t value)
{
    if (out->error != OK)
        return;
    if (position > out->size || size > out->size - position)
        out->error = ERR_BAD_ARGUMENT;
    else if (value >> (8 * size) != 0)
        out->error =
            failure(ERR_TOO_LARGE, "a field passes the limit of its %zu-bit length", 8 * size);
    else
        store_little_endian(out->data + position, size, value);
}

void patch_le16(struct builder *out, size_t position, size_t value)
{
    patch(out, position, 2, value);
}

void patch_le32(struct builder *out, size_t position, size_t value)
{
    patch(out, position, 4, value);
}
