#include "base/record.h"

#include "base/text.h"
#include "base/unicode.h"

void put_bool(struct builder *out, bool value)
{
    put_u8(out, value ? 1 : 0);
}

void put_counted(struct builder *out, struct bytes value)
{
    size_t count_at = out->size;

    put_le32(out, 0);
    patch_le32(out, count_at, value.size);
    put_bytes(out, value);
}

void put_optional_text(struct builder *out, const char *text)
{
    put_bool(out, text != NULL);
    if (text != NULL)
        put_counted(out, bytes_of_text(text));
}

struct record record_new(struct bytes input)
{
    return (struct record){ .in = reader_new(input) };
}

enum err record_finish(struct record *record, const char *what)
{
    if (record->error != OK)
        return record->error;
    reader_expect_end(&record->in, "the last field");
    return reader_check(&record->in, ERR_BAD_EXPORT, what);
}

unsigned record_version(struct record *record, unsigned newest)
{
    size_t start = record->in.position;
    unsigned version = read_u8(&record->in, "the version");

    if (version < 1 || version > newest)
        reader_fail_at(&record->in, start, "the version", "is not one that this release knows");
    return version;
}

unsigned record_choice(struct record *record, unsigned count, const char *field)
{
    size_t start = record->in.position;
    unsigned value = read_u8(&record->in, field);

    if (value < count)
        return value;
    reader_fail_at(&record->in, start, field, "is out of range");
    return 0;
}

bool record_bool(struct record *record, const char *field)
{
    return record_choice(record, 2, field) == 1;
}

struct bytes record_counted(struct record *record, const char *field)
{
    return read_bytes(&record->in, read_le32(&record->in, field), field);
}

void record_buffer(struct record *record, struct buffer *buffer, const char *field)
{
    struct bytes value = record_counted(record, field);

    if (record->error == OK)
        record->error = buffer_copy(buffer, value);
}

void record_text(struct record *record, char **text, const char *field)
{
    if (!record_bool(record, field))
        return;

    size_t start = record->in.position;
    struct bytes value = record_counted(record, field);
    if (bytes_contain(value, 0))
        reader_fail_at(&record->in, start, field, "holds a NUL");
    else if (record->error == OK)
        record->error = text_copy(text, value);
}

void record_name(struct record *record, char **text, const char *field)
{
    size_t start = record->in.position;

    record_text(record, text, field);
    if (utf8_check(bytes_of_text(*text), field) != OK)
        reader_fail_at(&record->in, start, field, "is not a valid name");
}
