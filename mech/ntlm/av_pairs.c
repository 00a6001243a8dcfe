#include "mech/ntlm/av_pairs.h"

#include "base/unicode.h"
#include "crypto/key.h"

static const struct {
    const char *name;
    size_t size; /* 0 if it varies */
} known[AV_KNOWN_COUNT] = {
    [AV_END] = { "MsvAvEOL", 0 },
    [AV_NETBIOS_COMPUTER] = { "MsvAvNbComputerName", 0 },
    [AV_NETBIOS_DOMAIN] = { "MsvAvNbDomainName", 0 },
    [AV_DNS_COMPUTER] = { "MsvAvDnsComputerName", 0 },
    [AV_DNS_DOMAIN] = { "MsvAvDnsDomainName", 0 },
    [AV_DNS_TREE] = { "MsvAvDnsTreeName", 0 },
    [AV_FLAGS] = { "MsvAvFlags", sizeof(uint32_t) },
    [AV_TIMESTAMP] = { "MsvAvTimestamp", sizeof(uint64_t) },
    [AV_SINGLE_HOST] = { "MsvAvSingleHost", 0 },
    [AV_TARGET_NAME] = { "MsvAvTargetName", 0 },
    [AV_CHANNEL_BINDINGS] = { "MsvAvChannelBindings", KEY_SIZE },
};

const char *av_name(uint16_t id)
{
    return id < AV_KNOWN_COUNT ? known[id].name : "an unknown AV pair";
}

static inline struct av_pair read_pair(struct reader *in)
{
    struct av_pair pair = { .id = read_le16(in, "the AV pair list") };

    pair.value = read_bytes(in, read_le16(in, av_name(pair.id)), av_name(pair.id));
    return pair;
}

/* Returns what is wrong with the pair, or NULL. */
static const char *keep_known_pair(struct av_pairs *pairs, struct av_pair pair)
{
    struct reader value = reader_new(pair.value);

    if (known[pair.id].size != 0 && pair.value.size != known[pair.id].size)
        return "has the wrong size";
    if (pairs->present[pair.id]) {
        /* Samba's client adds zero bindings even after real ones, as with cached credentials. */
        bool harmless = pair.id == AV_CHANNEL_BINDINGS && bytes_all_zero(pair.value);

        pairs->bindings_repeated = harmless;
        return harmless ? NULL : "is repeated";
    }
    pairs->present[pair.id] = true;
    pairs->values[pair.id] = pair.value;
    if (pair.id == AV_FLAGS)
        pairs->flags = read_le32(&value, known[AV_FLAGS].name);
    if (pair.id == AV_TIMESTAMP)
        pairs->timestamp = read_le64(&value, known[AV_TIMESTAMP].name);
    return NULL;
}

void av_pairs_read(struct reader *in, struct av_pairs *pairs)
{
    struct bytes all = reader_rest(in);
    size_t first = in->position;

    *pairs = (struct av_pairs){ 0 };
    while (all.size > 0 && reader_ok(in)) {
        size_t start = in->position;
        struct av_pair pair = read_pair(in);

        if (pair.id == AV_END) {
            if (pair.value.size > 0)
                reader_fail_at(in, start, av_name(AV_END), "is not empty");
            pairs->list = bytes_head(all, start - first);
            return;
        }

        const char *problem = pair.id < AV_KNOWN_COUNT ? keep_known_pair(pairs, pair) : NULL;
        if (problem != NULL)
            reader_fail_at(in, start, av_name(pair.id), problem);
    }
}

bool av_pairs_next(struct bytes *rest, struct av_pair *pair)
{
    struct reader in = reader_new(*rest);

    *pair = read_pair(&in);
    *rest = reader_rest(&in);
    return reader_ok(&in);
}

/* Returns where the value starts, for end_pair(). */
static size_t begin_pair(struct builder *out, uint16_t id)
{
    put_le16(out, id);
    put_le16(out, 0);
    return out->size;
}

static void end_pair(struct builder *out, size_t start)
{
    patch_le16(out, start - sizeof(uint16_t), out->size - start);
}

void put_av_pair(struct builder *out, uint16_t id, struct bytes value)
{
    size_t start = begin_pair(out, id);

    put_bytes(out, value);
    end_pair(out, start);
}

void put_av_text(struct builder *out, enum av_id id, const char *text)
{
    size_t start = begin_pair(out, (uint16_t)id);

    put_utf16le(out, bytes_of_text(text));
    end_pair(out, start);
}

void put_av_flags(struct builder *out, uint32_t flags)
{
    size_t start = begin_pair(out, AV_FLAGS);

    put_le32(out, flags);
    end_pair(out, start);
}

void put_av_timestamp(struct builder *out, uint64_t timestamp)
{
    size_t start = begin_pair(out, AV_TIMESTAMP);

    put_le64(out, timestamp);
    end_pair(out, start);
}

void put_av_end(struct builder *out)
{
    put_av_pair(out, AV_END, NO_BYTES);
}
