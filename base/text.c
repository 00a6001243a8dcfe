#include "base/text.h"

#include <stdlib.h>

struct bytes text_take(struct bytes *rest, uint8_t separator)
{
    const uint8_t *found = rest->size > 0 ? memchr(rest->data, separator, rest->size) : NULL;
    struct bytes taken = found != NULL ? bytes_head(*rest, (size_t)(found - rest->data)) : *rest;

    *rest = bytes_after(*rest, taken.size + 1);
    return taken;
}

bool text_split_last(struct bytes text, uint8_t separator, struct bytes *before,
                     struct bytes *after)
{
    const uint8_t *found = text.size > 0 ? memrchr(text.data, separator, text.size) : NULL;

    if (found == NULL)
        return false;
    *before = bytes_head(text, (size_t)(found - text.data));
    *after = bytes_after(text, before->size + 1);
    return true;
}

static bool is_blank(uint8_t byte)
{
    return byte == ' ' || byte == '\t';
}

struct bytes text_trim(struct bytes text)
{
    const struct bytes no_break_space = bytes_of_text("\xC2\xA0");

    while (text.size > 0) {
        if (is_blank(text.data[0]))
            text = bytes_after(text, 1);
        else if (is_blank(text.data[text.size - 1]))
            text.size--;
        else if (bytes_start_with(text, no_break_space))
            text = bytes_after(text, 2);
        else if (text.size >= 2 && bytes_equal(bytes_after(text, text.size - 2), no_break_space))
            text.size -= 2;
        else
            break;
    }
    return text;
}

struct bytes text_without_terminator(struct bytes text)
{
    if (text.size > 0 && text.data[text.size - 1] == '\0')
        text.size--;
    return text;
}

bool text_to_number(struct bytes text, uint64_t largest, uint64_t *number)
{
    uint64_t value = 0;

    for (size_t i = 0; i < text.size; i++) {
        unsigned digit = text.data[i] - (unsigned)'0';

        if (digit > 9 || digit > largest || value > (largest - digit) / 10)
            return false;
        value = 10 * value + digit;
    }
    *number = value;
    return text.size > 0;
}

enum err text_copy(char **text, struct bytes source)
{
    char *copy = malloc(source.size + 1);

    if (copy == NULL)
        return ERR_NO_MEMORY;
    if (source.size > 0)
        memcpy(copy, source.data, source.size);
    copy[source.size] = '\0';
    free(*text);
    *text = copy;
    return OK;
}

enum err text_duplicate(char **text, const char *source)
{
    if (source != NULL)
        return text_copy(text, bytes_of_text(source));
    free(*text);
    *text = NULL;
    return OK;
}
