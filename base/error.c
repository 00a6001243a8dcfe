#include "base/error.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    const char *text;
} wordings[ERR_COUNT] = {
    [OK] = { "none", "no error" },
    [ERR_NO_MEMORY] = { "no-memory", "out of memory" },
    [ERR_NO_RANDOM] = { "no-random", "the system gave no random bytes" },
    [ERR_BAD_ARGUMENT] = { "bad-argument", "an argument is missing or invalid" },
    [ERR_UNSUPPORTED] = { "unsupported", "NTLM has no such option or attribute" },
    [ERR_TOO_LARGE] = { "too-large", "a size limit was passed" },
    [ERR_BAD_TEXT] = { "bad-text", "text is not valid in its encoding" },
    [ERR_BAD_TOKEN] = { "bad-token", "the token is malformed" },
    [ERR_BAD_EXPORT] = { "bad-export", "the exported data is malformed" },
    [ERR_BAD_NAME] = { "bad-name", "the name is malformed" },
    [ERR_BAD_NAME_TYPE] = { "bad-name-type", "NTLM does not know this type of name" },
    [ERR_NO_LOCAL_NAME] = { "no-local-name", "the name has no local account" },
    [ERR_NO_CREDENTIAL] = { "no-credential", "there is no NTLM credential" },
    [ERR_NO_CONTEXT] = { "no-context", "the context is not established" },
    [ERR_WRONG_STATE] = { "wrong-state", "the context expects no such token" },
    [ERR_BAD_QOP] = { "bad-qop", "NTLM has only the default quality of protection" },
    [ERR_BAD_SETTING] = { "bad-setting", "a setting is unknown or has a bad value" },
    [ERR_FILE_UNREADABLE] = { "file-unreadable", "a file cannot be read" },
    [ERR_FIPS] = { "fips", "NTLM is refused in FIPS mode" },
    [ERR_BLOCKED] = { "blocked", "NTLM is blocked by the settings" },
    [ERR_NOT_GRANTED] = { "not-granted", "the peer did not grant what was required" },
    [ERR_WEAK_KEYS] = { "weak-keys", "the peer's signing or sealing is too weak" },
    [ERR_WEAK_RESPONSE] = { "weak-response", "the client did not use NTLMv2" },
    [ERR_ANONYMOUS] = { "anonymous", "anonymous logins are not allowed" },
    [ERR_NO_ACCOUNTS] = { "no-account-source", "there is no account source" },
    [ERR_UNKNOWN_USER] = { "unknown-user", "unknown user" },
    [ERR_AMBIGUOUS_USER] = { "ambiguous-user", "the user name is ambiguous without a domain" },
    [ERR_WRONG_PASSWORD] = { "wrong-password", "wrong password" },
    [ERR_ACCOUNT_UNUSABLE] = { "account-unusable", "the account's entry cannot be used" },
    [ERR_ACCOUNT_DISABLED] = { "account-disabled", "the account is disabled" },
    [ERR_ACCOUNT_LOCKED] = { "account-locked", "the account is locked out" },
    [ERR_ACCOUNT_EXPIRED] = { "account-expired", "the account has expired" },
    [ERR_PASSWORD_EXPIRED] = { "password-expired", "the password must be changed" },
    [ERR_WINBIND_STOPPED] = { "winbind-stopped", "winbind is not running" },
    [ERR_WINBIND_DENIED] = { "winbind-denied", "winbind's privileged pipe is closed to us" },
    [ERR_WINBIND_FAILED] = { "winbind-failed", "winbind refused the login" },
    [ERR_BAD_MIC] = { "bad-mic", "the MIC is wrong: the handshake was changed on its way" },
    [ERR_NO_MIC] = { "no-mic", "the client sent no MIC" },
    [ERR_BAD_BINDINGS] = { "bad-bindings", "the channel bindings differ" },
    [ERR_NO_BINDINGS] = { "no-bindings", "the client sent no channel bindings" },
    [ERR_WRONG_TARGET] = { "wrong-target", "the client's target name is not allowed" },
    [ERR_STALE_RESPONSE] = { "stale-response", "the response's timestamp is too far off" },
    [ERR_NO_PROTECTION] = { "no-protection", "neither signing nor sealing was negotiated" },
    [ERR_BAD_SIGNATURE] = { "bad-signature", "the message's signature is wrong" },
    [ERR_OUT_OF_SEQUENCE] = { "out-of-sequence", "the message is replayed or out of order" },
    [ERR_SEQUENCE_EXHAUSTED] = { "sequence-exhausted", "the sequence numbers are used up" },
    [ERR_NO_COMMON_MECH] = { "no-common-mechanism", "SPNEGO found no mechanism for both sides" },
    [ERR_REJECTED] = { "rejected", "the peer rejected the login" },
    [ERR_MECH_FAILED] = { "mechanism-failed", "the mechanism under SPNEGO failed" },
    [ERR_NO_LIST_MIC] = { "no-mechlistmic", "the peer sent no mechListMIC" },
    [ERR_BAD_LIST_MIC] = { "bad-mechlistmic", "the mechListMIC is wrong" },
};

struct latest {
    enum err code;
    char text[1024];
};

/* Not _Thread_local: in a loaded module, glibc aborts if it cannot allocate such a variable. */
static pthread_key_t latest_key;
static pthread_once_t key_once = PTHREAD_ONCE_INIT;
static bool have_key;

static void create_key(void)
{
    have_key = pthread_key_create(&latest_key, free) == 0;
}

static struct latest *find_latest(void)
{
    pthread_once(&key_once, create_key);
    return have_key ? pthread_getspecific(latest_key) : NULL;
}

static struct latest *find_or_create_latest(void)
{
    struct latest *latest = find_latest();

    if (latest != NULL || !have_key)
        return latest;
    latest = malloc(sizeof(*latest));
    if (latest != NULL && pthread_setspecific(latest_key, latest) != 0) {
        free(latest);
        return NULL;
    }
    return latest;
}

void error_record(enum err code, const char *format, ...)
{
    /* Formatted apart, because an argument may be the message that this one replaces. */
    struct latest next = { .code = code };
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(next.text, sizeof(next.text), format, arguments);
    va_end(arguments);

    struct latest *latest = find_or_create_latest();
    if (latest != NULL)
        *latest = next;
}

const char *error_message(enum err code)
{
    const struct latest *latest = find_latest();

    if (code != OK && latest != NULL && latest->code == code)
        return latest->text;
    return wordings[code].text;
}

const char *error_name(enum err code)
{
    return wordings[code].name;
}

void error_set_code(enum err code)
{
    struct latest *latest = find_latest();

    if (latest != NULL && latest->code != OK)
        latest->code = code;
}

void error_forget(void)
{
    error_set_code(OK);
}

void error_forget_if(enum err code)
{
    struct latest *latest = find_latest();

    if (latest != NULL && latest->code == code)
        latest->code = OK;
}
