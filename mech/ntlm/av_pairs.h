/* Lists of AV_PAIRs (MS-NLMP 2.2.2.1). */
#pragma once

#include "base/builder.h"
#include "base/reader.h"

enum av_id {
    AV_END,
    AV_NETBIOS_COMPUTER,
    AV_NETBIOS_DOMAIN,
    AV_DNS_COMPUTER,
    AV_DNS_DOMAIN,
    AV_DNS_TREE,
    AV_FLAGS,
    AV_TIMESTAMP,
    AV_SINGLE_HOST,
    AV_TARGET_NAME,
    AV_CHANNEL_BINDINGS,
    AV_KNOWN_COUNT
};

enum {
    AV_FLAG_CONSTRAINED = 1,
    AV_FLAG_MIC = 2,
    AV_FLAG_UNVERIFIED_TARGET = 4
};

struct av_pair {
    uint16_t id;
    struct bytes value;
};

/* A list that was checked, as views into its message. */
struct av_pairs {
    struct bytes list; /* without the end marker */
    bool present[AV_KNOWN_COUNT];
    struct bytes values[AV_KNOWN_COUNT];
    bool bindings_repeated; /* as zeros */
    uint32_t flags;         /* 0 if absent */
    uint64_t timestamp;     /* in 100 ns from 1601; 0 if absent */
};

/* Reads up to the end marker, leaving what follows. No bytes at all are an empty list. */
void av_pairs_read(struct reader *in, struct av_pairs *pairs);

/* Walks over every pair, unknown ones too. Start with `rest` set to the `list`. */
bool av_pairs_next(struct bytes *rest, struct av_pair *pair);

/* The specification's name, such as "MsvAvTimestamp". */
const char *av_name(uint16_t id);

void put_av_pair(struct builder *out, uint16_t id, struct bytes value);
void put_av_text(struct builder *out, enum av_id id, const char *text);
void put_av_flags(struct builder *out, uint32_t flags);
void put_av_timestamp(struct builder *out, uint64_t timestamp);
void put_av_end(struct builder *out);
