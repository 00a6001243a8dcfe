#include "base/builder.h"

#include <stdlib.h>

enum {
    FIRST_CAPACITY = 384 /* holds a usual handshake token */
};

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

static size_t next_capacity(const struct builder *out, size_t needed)
{
    size_t capacity = out->capacity <= out->limit / 2 ? 2 * out->capacity : out->limit;

    if (capacity < FIRST_CAPACITY)
        capacity = FIRST_CAPACITY;
    if (capacity < needed)
        capacity = needed;
    return capacity < out->limit ? capacity : out->limit;
}

/* Not realloc, which would leave a copy of the contents in freed memory. */
static enum err move_to_larger(struct builder *out, size_t capacity)
{
    uint8_t *larger = malloc(capacity);

    if (larger == NULL)
        return ERR_NO_MEMORY;
    if (out->size > 0)
        memcpy(larger, out->data, out->size);
    buffer_free(&(struct buffer){ out->data, out->size });
    out->data = larger;
    out->capacity = capacity;
    return OK;
}

void builder_grow(struct builder *out, size_t more)
{
    if (out->error != OK)
        return;
    if (more > out->limit - out->size)
        out->error =
            failure(ERR_TOO_LARGE, "the output would pass its limit of %zu bytes", out->limit);
    else
        out->error = move_to_larger(out, next_capacity(out, out->size + more));
}

void put_text(struct builder *out, const char *text)
{
    put_bytes(out, bytes_of_text(text));
}

void put_le64(struct builder *out, uint64_t value)
{
    uint8_t *space = put_space(out, sizeof(value));

    if (space != NULL) {
        store_le32(space, (uint32_t)value);
        store_le32(space + 4, (uint32_t)(value >> 32));
    }
}

void put_be16(struct builder *out, uint16_t value)
{
    put_le16(out, __builtin_bswap16(value));
}

void put_be32(struct builder *out, uint32_t value)
{
    put_le32(out, __builtin_bswap32(value));
}

static bool can_patch(struct builder *out, size_t position, size_t size, uint64_t value)
{
    if (out->error != OK)
        return false;
    if (position > out->size || size > out->size - position)
        out->error = ERR_BAD_ARGUMENT;
    else if (value >> (8 * size) != 0)
        out->error =
            failure(ERR_TOO_LARGE, "a field passes the limit of its %zu-bit length", 8 * size);
    return out->error == OK;
}

void patch_le16(struct builder *out, size_t position, size_t value)
{
    if (can_patch(out, position, sizeof(uint16_t), value))
        store_le16(out->data + position, (uint16_t)value);
}

void patch_le32(struct builder *out, size_t position, size_t value)
{
    if (can_patch(out, position, sizeof(uint32_t), value))
        store_le32(out->data + position, (uint32_t)value);
}
