/* Hexadecimal as debuggers, Wireshark, xxd and hexdump -C print it. */
#include <ctype.h>

#include "base/text.h"
#include "base/text_file.h"
#include "tools/decode_find.h"

enum {
    LARGEST_GROUP = 8, /* digits */
    DUMP_WIDTH = 16,   /* bytes */
    DUMP_MARGIN = 3    /* so many blanks after a byte lead to the column of text */
};

static bool skip_prefix(struct bytes *text, const char *prefix)
{
    if (!bytes_start_with(*text, bytes_of_text(prefix)))
        return false;
    *text = bytes_after(*text, strlen(prefix));
    return true;
}

static void skip_separators(struct bytes *text)
{
    static const char *const separators[] = { " ", "\t", "\xC2\xA0", ",", ":", "-", "0x", "\\x" };

    for (size_t i = 0; i < COUNT_OF(separators);)
        i = skip_prefix(text, separators[i]) ? 0 : i + 1;
}

/* The digits of the next group. None at the end, or at anything else. */
static struct bytes take_group(struct bytes *text)
{
    size_t size = 0;

    skip_separators(text);
    while (size < text->size && isxdigit(text->data[size]))
        size++;

    struct bytes group = bytes_head(*text, size);
    *text = bytes_after(*text, size);
    return group;
}

static bool put_group(struct builder *out, struct bytes group)
{
    if (group.size == 0 || group.size % 2 != 0 || group.size > LARGEST_GROUP)
        return false;

    uint8_t *space = put_space(out, group.size / 2);
    return space != NULL && bytes_from_hex(group, space, group.size / 2);
}

static bool put_plain_line(struct builder *out, struct bytes line)
{
    for (struct bytes group = take_group(&line); group.size > 0; group = take_group(&line))
        if (!put_group(out, group))
            return false;
    return line.size == 0;
}

static bool is_offset(struct bytes digits, size_t offset)
{
    for (size_t i = digits.size; i > 0; i--, offset >>= 4)
        if (tolower(digits.data[i - 1]) != "0123456789abcdef"[offset & 15])
            return false;
    return digits.size >= 4 && offset == 0;
}

static bool put_dump_line(struct builder *out, struct bytes line)
{
    const struct bytes margin = bytes_at("   ", DUMP_MARGIN);
    size_t end = out->size + DUMP_WIDTH;

    if (!is_offset(take_group(&line), out->size)) {
        builder_fail(out, failure(ERR_BAD_TEXT,
                                  "the dump has no line for offset 0x%zx (hexdump needs -Cv)",
                                  out->size));
        return true;
    }
    while (put_group(out, take_group(&line)) && out->size < end && !bytes_start_with(line, margin))
        continue;
    return true;
}

bool put_grouped_hex(struct builder *out, struct bytes text)
{
    struct lines lines = { .rest = text };
    struct bytes line;
    bool is_dump = false;

    while (out->error == OK && lines_next(&lines, &line)) {
        struct bytes start = line;

        if (text_trim(line).size == 0)
            continue;
        if (out->size == 0)
            is_dump = is_offset(take_group(&start), 0);
        if (!(is_dump ? put_dump_line(out, line) : put_plain_line(out, line)))
            return false;
    }
    return out->size > 0;
}
