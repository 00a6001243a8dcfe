/* The fields from which our export formats are made. docs/formats.md describes them. */
#pragma once

#include "base/builder.h"
#include "base/reader.h"

void put_bool(struct builder *out, bool value);
void put_counted(struct builder *out, struct bytes value);
void put_optional_text(struct builder *out, const char *text);

/* A reader whose fields may be copied to the heap. Here too the first error sticks. */
struct record {
    struct reader in;
    enum err error;
};

struct record record_new(struct bytes input);

/* Checks that all was read and all was well. `what` begins the message. */
MUST_CHECK enum err record_finish(struct record *record, const char *what);

/* Reads a byte that must be from 1 to `newest`. */
unsigned record_version(struct record *record, unsigned newest);

/* Reads a byte that must be below `count`. Gives 0 otherwise. */
unsigned record_choice(struct record *record, unsigned count, const char *field);

bool record_bool(struct record *record, const char *field);
struct bytes record_counted(struct record *record, const char *field);
void record_buffer(struct record *record, struct buffer *buffer, const char *field);

/* Any text without a NUL, such as a path. */
void record_text(struct record *record, char **text, const char *field);

/* Text that must also pass utf8_check(). */
void record_name(struct record *record, char **text, const char *field);
