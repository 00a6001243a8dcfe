#include "mech/gss/values.h"

#include <stdlib.h>

#include "base/text.h"

struct bytes input_text(const gss_buffer_desc *input)
{
    return text_without_terminator(input_bytes(input));
}

enum err input_number(const gss_buffer_desc *input, uint32_t *number)
{
    struct bytes value = input_bytes(input);

    if (value.size != sizeof(*number))
        return failure(ERR_BAD_ARGUMENT, "the option takes a value of 4 bytes, not %zu",
                       value.size);
    memcpy(number, value.data, sizeof(*number));
    return OK;
}

enum err output_copy(gss_buffer_t output, struct bytes value)
{
    char *copy = NULL;
    /* MIT krb5 never frees a buffer of no length. */
    enum err err = output != NULL && value.size > 0 ? text_copy(&copy, value) : OK;

    if (err == OK && output != NULL)
        *output = (gss_buffer_desc){ value.size, copy };
    return err;
}

void output_take(gss_buffer_t output, struct buffer *value)
{
    if (output != NULL && value->size > 0) {
        *output = (gss_buffer_desc){ value->size, value->data };
        *value = (struct buffer){ 0 };
    }
    buffer_free(value);
}

enum err output_finish(gss_buffer_t output, struct builder *out)
{
    struct buffer value = { 0 };
    enum err err = builder_finish(out, &value);

    output_take(output, &value);
    return err;
}

void output_free(gss_buffer_t output)
{
    if (output != NULL)
        buffer_free(&(struct buffer){ output->value, output->length });
    clear_output(output);
}

enum err output_set(gss_buffer_set_t *output, const struct bytes *value)
{
    if (output == NULL)
        return OK;

    gss_buffer_set_t set = calloc(1, sizeof(*set));
    if (set == NULL)
        return ERR_NO_MEMORY;
    if (value != NULL) {
        set->count = 1;
        set->elements = calloc(1, sizeof(*set->elements));
        if (set->elements == NULL || output_copy(set->elements, *value) != OK) {
            free(set->elements);
            free(set);
            return ERR_NO_MEMORY;
        }
    }
    *output = set;
    return OK;
}
