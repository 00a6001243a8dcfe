/* NTLM's flags, times and AV pairs in words. */
#include <inttypes.h>
#include <time.h>

#include "base/unicode.h"
#include "mech/ntlm/messages.h"
#include "tools/explain.h"

struct flag_name {
    uint32_t flag;
    const char *name;
};

static const struct flag_name negotiate_flags[] = {
    { NTLM_UNICODE, "NTLMSSP_NEGOTIATE_UNICODE" },
    { NTLM_OEM, "NTLM_NEGOTIATE_OEM" },
    { NTLM_REQUEST_TARGET, "NTLMSSP_REQUEST_TARGET" },
    { NTLM_SIGN, "NTLMSSP_NEGOTIATE_SIGN" },
    { NTLM_SEAL, "NTLMSSP_NEGOTIATE_SEAL" },
    { NTLM_DATAGRAM, "NTLMSSP_NEGOTIATE_DATAGRAM" },
    { NTLM_LM_KEY, "NTLMSSP_NEGOTIATE_LM_KEY" },
    { NTLM_NTLM, "NTLMSSP_NEGOTIATE_NTLM" },
    { NTLM_ANONYMOUS, "NTLMSSP_ANONYMOUS" },
    { NTLM_DOMAIN_SUPPLIED, "NTLMSSP_NEGOTIATE_OEM_DOMAIN_SUPPLIED" },
    { NTLM_WORKSTATION_SUPPLIED, "NTLMSSP_NEGOTIATE_OEM_WORKSTATION_SUPPLIED" },
    { NTLM_ALWAYS_SIGN, "NTLMSSP_NEGOTIATE_ALWAYS_SIGN" },
    { NTLM_TARGET_TYPE_DOMAIN, "NTLMSSP_TARGET_TYPE_DOMAIN" },
    { NTLM_TARGET_TYPE_SERVER, "NTLMSSP_TARGET_TYPE_SERVER" },
    { NTLM_EXTENDED_SECURITY, "NTLMSSP_NEGOTIATE_EXTENDED_SESSIONSECURITY" },
    { NTLM_IDENTIFY, "NTLMSSP_NEGOTIATE_IDENTIFY" },
    { NTLM_NON_NT_SESSION_KEY, "NTLMSSP_REQUEST_NON_NT_SESSION_KEY" },
    { NTLM_TARGET_INFO, "NTLMSSP_NEGOTIATE_TARGET_INFO" },
    { NTLM_VERSION, "NTLMSSP_NEGOTIATE_VERSION" },
    { NTLM_128, "NTLMSSP_NEGOTIATE_128" },
    { NTLM_KEY_EXCH, "NTLMSSP_NEGOTIATE_KEY_EXCH" },
    { NTLM_56, "NTLMSSP_NEGOTIATE_56" },
    { 0, NULL },
};

static const struct flag_name av_flags[] = {
    { AV_FLAG_CONSTRAINED, "CONSTRAINED" },
    { AV_FLAG_MIC, "MIC_PRESENT" },
    { AV_FLAG_UNVERIFIED_TARGET, "UNVERIFIED_TARGET_NAME" },
    { 0, NULL },
};

static void report_flags(struct report *report, const char *key, uint32_t flags,
                         const struct flag_name *names)
{
    report_open_list(report, key);
    for (; names->name != NULL; names++) {
        if (has_any(flags, names->flag))
            report_words(report, NULL, "%s", names->name);
        flags &= ~names->flag;
    }
    if (flags != 0)
        report_words(report, NULL, "unknown 0x%08" PRIx32, flags);
    report_close_list(report);
}

void report_ntlm_flags(struct report *report, uint32_t flags)
{
    report_words(report, "flags_value", "0x%08" PRIx32, flags);
    report_flags(report, "flags", flags, negotiate_flags);
}

void report_time(struct report *report, const char *key, uint64_t time)
{
    const uint64_t ticks_per_second = 10000000;
    const int64_t seconds_from_1601_to_1970 = 11644473600;
    int64_t seconds = (int64_t)(time / ticks_per_second) - seconds_from_1601_to_1970;
    time_t since_1970 = (time_t)seconds;
    struct tm utc;
    char text[64];

    if (since_1970 == seconds && gmtime_r(&since_1970, &utc) != NULL &&
        strftime(text, sizeof(text), "%Y-%m-%dT%H:%M:%S", &utc) > 0)
        report_words(report, key, "%s.%07" PRIu64 "Z", text, time % ticks_per_second);
    else
        report_words(report, key, "0x%016" PRIx64, time);
}

void report_utf16(struct report *report, const char *key, struct bytes utf16)
{
    struct builder utf8 = builder_new(SIZE_MAX);

    if (utf16.size % 2 == 0)
        put_utf8_from_utf16(&utf8, utf16, ORDER_LITTLE);
    if (utf16.size % 2 == 0 && utf8.error == OK)
        report_text(report, key, builder_view(&utf8));
    else
        report_hex(report, key, utf16);
    builder_free(&utf8);
}

static void report_av_value(struct report *report, const char *key, struct av_pair pair)
{
    struct reader in = reader_new(pair.value);

    if (pair.id == AV_FLAGS)
        report_flags(report, key, read_le32(&in, "MsvAvFlags"), av_flags);
    else if (pair.id == AV_TIMESTAMP)
        report_time(report, key, read_le64(&in, "MsvAvTimestamp"));
    else if (pair.id <= AV_DNS_TREE || pair.id == AV_TARGET_NAME)
        report_utf16(report, key, pair.value);
    else
        report_hex(report, key, pair.value);
}

void report_av_pairs(struct report *report, struct bytes list)
{
    struct av_pair pair;

    report_open_list(report, "av_pairs");
    while (av_pairs_next(&list, &pair)) {
        char unknown[sizeof("unknown 0xffff")];

        snprintf(unknown, sizeof(unknown), "unknown 0x%04x", pair.id);
        const char *name = pair.id < AV_KNOWN_COUNT ? av_name(pair.id) : unknown;
        report_av_value(report, report_open_item(report, name), pair);
        report_close_item(report);
    }
    report_close_list(report);
}
