#include "tools/registration.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/text.h"
#include "base/text_file.h"

static struct bytes take_word(struct bytes *line)
{
    size_t size = 0;

    while (line->size > 0 && isspace(line->data[0]))
        *line = bytes_after(*line, 1);
    while (size < line->size && !isspace(line->data[size]))
        size++;

    struct bytes word = bytes_head(*line, size);
    *line = bytes_after(*line, size);
    return word;
}

/* name OID module [kernel-module] [[options]] [<type>] */
static enum err add_line(struct bytes line, struct registration place, struct registration **last)
{
    bool indented = isspace(line.data[0]);

    take_word(&line);
    struct bytes oid = take_word(&line);
    struct bytes module = take_word(&line);
    if (oid.size == 0)
        return OK;

    struct registration *entry = calloc(1, sizeof(*entry));
    if (entry == NULL)
        return ERR_NO_MEMORY;
    entry->previous = *last;
    *last = entry;
    entry->line = place.line;
    entry->ignored = place.ignored;
    if (indented)
        entry->ignored = "it begins with a blank";
    if (module.size == 0)
        entry->ignored = "it names no module";
    text_take(&line, '<');
    entry->is_interposer = bytes_equal(text_take(&line, '>'), bytes_of_text("interposer"));

    enum err err = text_duplicate(&entry->file, place.file);
    if (err == OK)
        err = text_copy(&entry->oid, oid);
    return err != OK ? err : text_copy(&entry->module, module);
}

enum err registrations_read(const char *path, const char *ignored, struct registration **last)
{
    struct registration place = { .file = unconst(path), .ignored = ignored };
    struct buffer contents = { 0 };
    enum byte_order order;
    bool missing;
    enum err err = file_read(path, "registration file", (size_t)1 << 20, &contents, &missing);

    if (err == OK && text_file_is_utf16(bytes_of_buffer(contents), &order)) {
        place.ignored = "its file is UTF-16";
        err = text_file_decode(&contents);
    }

    struct lines lines = { .rest = bytes_of_buffer(contents) };
    struct bytes line;
    while (err == OK && lines_next(&lines, &line)) {
        place.line = lines.number;
        if (!line_is_comment(line))
            err = add_line(line, place, last);
    }
    buffer_free(&contents);
    return err;
}

void registrations_free(struct registration *last)
{
    while (last != NULL) {
        struct registration *previous = last->previous;

        free(last->file);
        free(last->oid);
        free(last->module);
        free(last);
        last = previous;
    }
}
