/*
 * A tree of named values, printed as indented text or as one line of JSON. Keys are constants in
 * lower case with underscores; within a list the key is NULL.
 */
#pragma once

#include <stdio.h>

#include "base/bytes.h"

struct report {
    FILE *out;
    bool json;
    unsigned depth;
    bool needs_comma;
};

struct report report_begin(FILE *out, bool json);
void report_end(struct report *report);

void report_open(struct report *report, const char *key);
void report_close(struct report *report);
void report_open_list(struct report *report, const char *key);
void report_close_list(struct report *report);

/*
 * An item of a list whose names may repeat. Returns the key under which to report its one value.
 * In JSON it is {"name": ..., "value": ...}.
 */
const char *report_open_item(struct report *report, const char *name);
void report_close_item(struct report *report);

/* For our own words, of at most 1,023 bytes. */
void report_words(struct report *report, const char *key, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* For a stranger's text, which may hold anything. */
void report_text(struct report *report, const char *key, struct bytes text);

void report_hex(struct report *report, const char *key, struct bytes value);
void report_number(struct report *report, const char *key, size_t number);
