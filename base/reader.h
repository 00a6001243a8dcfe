/*
 * A bounded cursor over untrusted bytes. The first fault sticks: from then on every read gives
 * zero or no bytes. Decode first, then call reader_check() before acting on any value.
 *
 * Each read names its field, so that a refusal can say what is broken and where. Names and
 * problems must be string constants.
 */
#pragma once

#include "base/bytes.h"

struct reader {
    struct bytes all;
    size_t position;
    struct reader *outer; /* a nested reader records its faults in the outermost one */
    struct {
        const char *field; /* NULL while all is well */
        const char *problem;
        size_t offset;
    } fault;
};

struct reader reader_new(struct bytes input);

/* A cursor over `part`, a view that `outer` gave. It must not outlive `outer`. */
struct reader reader_nested(struct reader *outer, struct bytes part);

bool reader_ok(const struct reader *in);

/* The bytes not yet read; none after a fault. */
struct bytes reader_rest(const struct reader *in);

/* Records a fault, such as "is repeated", at the cursor or at `position` within this reader. */
void reader_fail(struct reader *in, const char *field, const char *problem);
void reader_fail_at(struct reader *in, size_t position, const char *field, const char *problem);

/* Records a fault unless everything has been read. */
void reader_expect_end(struct reader *in, const char *field);

/* OK, or `code` with the message "<what>: <field> at offset <n> <problem>". */
MUST_CHECK enum err reader_check(const struct reader *in, enum err code, const char *what);

struct bytes read_bytes(struct reader *in, size_t size, const char *field);
struct bytes read_rest(struct reader *in);

/* Copies `size` bytes, or zeros after a fault. */
void read_into(struct reader *in, void *out, size_t size, const char *field);

/* Reads bytes that must equal `expected`. */
void read_constant(struct reader *in, struct bytes expected, const char *field);

uint8_t read_u8(struct reader *in, const char *field);
uint16_t read_le16(struct reader *in, const char *field);
uint32_t read_le32(struct reader *in, const char *field);
uint64_t read_le64(struct reader *in, const char *field);
uint16_t read_be16(struct reader *in, const char *field);
uint32_t read_be32(struct reader *in, const char *field);
