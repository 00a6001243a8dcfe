/* The one error type. A code names the kind of failure; failure() adds the particulars. */
#pragma once

#include "base/compiler.h"

/* Programs see these numbers in minor status codes: add at the end, and never reorder. */
enum err {
    OK = 0,
    ERR_NO_MEMORY,
    ERR_NO_RANDOM,
    ERR_BAD_ARGUMENT,
    ERR_UNSUPPORTED,
    ERR_TOO_LARGE,
    ERR_BAD_TEXT,
    ERR_BAD_TOKEN,
    ERR_BAD_EXPORT,
    ERR_BAD_NAME,
    ERR_BAD_NAME_TYPE,
    ERR_NO_LOCAL_NAME,
    ERR_NO_CREDENTIAL,
    ERR_NO_CONTEXT,
    ERR_WRONG_STATE,
    ERR_BAD_QOP,
    ERR_BAD_SETTING,
    ERR_FILE_UNREADABLE,
    ERR_FIPS,
    ERR_BLOCKED,
    ERR_NOT_GRANTED,
    ERR_WEAK_KEYS,
    ERR_WEAK_RESPONSE,
    ERR_ANONYMOUS,
    ERR_NO_ACCOUNTS,
    ERR_UNKNOWN_USER,
    ERR_AMBIGUOUS_USER,
    ERR_WRONG_PASSWORD,
    ERR_ACCOUNT_UNUSABLE,
    ERR_ACCOUNT_DISABLED,
    ERR_ACCOUNT_LOCKED,
    ERR_ACCOUNT_EXPIRED,
    ERR_PASSWORD_EXPIRED,
    ERR_WINBIND_STOPPED,
    ERR_WINBIND_DENIED,
    ERR_WINBIND_FAILED,
    ERR_BAD_MIC,
    ERR_NO_MIC,
    ERR_BAD_BINDINGS,
    ERR_NO_BINDINGS,
    ERR_WRONG_TARGET,
    ERR_STALE_RESPONSE,
    ERR_NO_PROTECTION,
    ERR_BAD_SIGNATURE,
    ERR_OUT_OF_SEQUENCE,
    ERR_SEQUENCE_EXHAUSTED,
    ERR_NO_COMMON_MECH,
    ERR_REJECTED,
    ERR_MECH_FAILED,
    ERR_NO_LIST_MIC,
    ERR_BAD_LIST_MIC,
    ERR_COUNT
};

/*
 * Keeps a message for the calling thread and evaluates to `code`, which must be free of side
 * effects. Text that a peer chose goes through quote() first. It is a macro so that the static
 * analyser sees which value comes back.
 */
#define failure(code, ...) (error_record((code), __VA_ARGS__), (code))

/* For a code that needs no message here, and may have been given one by an earlier failure. */
#define plain_failure(code) (error_forget_if(code), (code))

void error_forget_if(enum err code);

RARELY_CALLED void error_record(enum err code, const char *format, ...) PRINTF_LIKE(2, 3);

/*
 * This thread's latest message if it was recorded for `code`, else the code's general wording.
 * Valid until the thread's next failure.
 *
 * libcom_err has a function of this name. Were ours visible in a program, Kerberos would call it.
 */
__attribute__((visibility("hidden"))) const char *error_message(enum err code);

/* Files the message of the failure just now under another code, and evaluates to that code. */
#define error_recode(code) (error_set_code(code), (code))

void error_set_code(enum err code);

/* A short, stable word for logs, such as "wrong-password". */
const char *error_name(enum err code);

/* Drops this thread's message, so that it cannot be taken for that of a later failure. */
void error_forget(void);
