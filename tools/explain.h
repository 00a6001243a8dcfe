/* Explaining a token with the module's own decoders. */
#pragma once

#include "tools/report.h"

enum warning {
    WARN_LM,
    WARN_NTLMV1,
    WARN_ANONYMOUS,
    WARN_NO_MIC,
    WARN_NO_TIMESTAMP,
    WARN_NO_LIST_MIC,
    WARN_WEAK_KEYS,
    WARN_WEAK_SIGNING,
    WARNING_COUNT
};

struct explanation {
    struct report report;
    unsigned oem_codepage;
    bool warnings[WARNING_COUNT];
    bool has_ntlm_mic;
};

/* Prints one whole report. For a broken token that is as much as could be read. */
MUST_CHECK enum err explain_token(struct bytes token, FILE *out, bool json, unsigned oem_codepage);

/* The parts of a report. */
MUST_CHECK enum err explain_ntlm(struct explanation *explanation, struct bytes token);
MUST_CHECK enum err explain_spnego(struct explanation *explanation, struct bytes token);
MUST_CHECK enum err explain_framed(struct explanation *explanation, struct bytes token);

bool is_ntlm_signature(struct bytes token);
void explain_signature(struct report *report, struct bytes token);

void report_ntlm_flags(struct report *report, uint32_t flags);
void report_av_pairs(struct report *report, struct bytes list);

/* `time` is in 100 ns from 1601. */
void report_time(struct report *report, const char *key, uint64_t time);

/* Shows hexadecimal if the bytes are odd in number. */
void report_utf16(struct report *report, const char *key, struct bytes utf16);
