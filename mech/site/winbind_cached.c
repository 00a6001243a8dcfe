/*
 * Logins with the password that winbind keeps from pam_winbind or `wbinfo --ccache-save`. Winbind
 * uses it only for the Unix user who saved it, and for root. No privileged pipe is needed.
 */
#include <stdlib.h>

#include "base/quote.h"
#include "base/text.h"
#include "base/unicode.h"
#include "mech/site/user_name.h"
#include "mech/site/winbind_client.h"

enum {
    MAX_ACCOUNT_BYTES = WINBIND_MAX_NAME_BYTES - 1, /* of the domain, a separator and the user */
    MAX_MESSAGE_BYTES = 128 * 1024                  /* of both messages; winbind hangs up at more */
};

static enum err check_length(const char *domain, const char *user)
{
    if (bytes_of_text(domain).size + 1 + strlen(user) > MAX_ACCOUNT_BYTES)
        return failure(ERR_TOO_LARGE, "winbind takes accounts of at most %d bytes, not %s",
                       MAX_ACCOUNT_BYTES, quote_account(domain, user).text);
    return OK;
}

static struct wbcCredentialCacheParams request_for(const char *domain, const char *user)
{
    return (struct wbcCredentialCacheParams){
        .account_name = user,
        .domain_name = text_is_empty(domain) ? NULL : domain,
        .level = WBC_CREDENTIAL_CACHE_LEVEL_NTLMSSP,
    };
}

/* Winbind gives no reason for a refusal, and libwbclient reports each as an unknown domain. */
static bool is_refusal(const struct winbind_session *session, wbcErr status)
{
    return status == WBC_ERR_DOMAIN_NOT_FOUND &&
           session->calls->ping(session->context) == WBC_ERR_SUCCESS;
}

/* A request without messages only asks whether there is a password. */
static enum err probe(const struct winbind_session *session, const char *domain, const char *user)
{
    struct wbcCredentialCacheParams request = request_for(domain, user);
    struct wbcCredentialCacheInfo *answer = NULL;
    wbcErr status = session->calls->credential_cache(session->context, &request, &answer, NULL);

    session->calls->free_memory(answer);
    if (status == WBC_ERR_SUCCESS)
        return OK;
    if (!is_refusal(session, status))
        return winbind_call_failed(session, status);
    return failure(ERR_NO_CREDENTIAL, "winbind has no cached password for %s",
                   quote_account(domain, user).text);
}

static enum err find_separator(const struct winbind_session *session, uint8_t *separator)
{
    struct wbcInterfaceDetails *details = NULL;
    wbcErr status = session->calls->interface_details(session->context, &details);

    if (status != WBC_ERR_SUCCESS)
        return winbind_call_failed(session, status);
    *separator = (uint8_t)details->winbind_separator;
    session->calls->free_memory(details);
    return OK;
}

/* Besides the usual forms, USER may have the domain before winbind's own separator. */
static enum err take_login(struct bytes login, uint8_t separator, char **domain, char **user)
{
    struct builder name = builder_new(TEXT_MAX_BYTES + 1);
    struct bytes before;
    struct bytes after;

    if (!bytes_contain(login, '\\') && text_split_last(login, separator, &before, &after))
        put_bytes(&name, after);
    else
        before = user_name_parse(login, &name);
    if (before.size > 0)
        builder_fail(&name, text_copy(domain, before));
    return builder_finish_text(&name, user);
}

static enum err name_default_user(const struct winbind_session *session, char **domain, char **user)
{
    struct bytes login = bytes_of_text(secure_getenv("NTLMUSER"));
    uint8_t separator = '\\';

    if (login.size == 0)
        login = bytes_of_text(secure_getenv("USER"));
    if (login.size == 0)
        return failure(ERR_NO_CREDENTIAL,
                       "neither NTLMUSER nor USER says whose cached password to ask winbind for");

    enum err error = utf8_check(login, "the name in NTLMUSER or USER");
    if (error == OK)
        error = find_separator(session, &separator);
    return error != OK ? error : take_login(login, separator, domain, user);
}

static enum err name_default_domain(char **domain)
{
    struct winbind_names names;

    if (!winbind_names(&names))
        return OK; /* the probe will say what is wrong */
    return text_duplicate(domain, names.domain_member ? names.domain : names.computer);
}

static enum err find_cached(const struct winbind_session *session, char **domain, char **user)
{
    enum err error = *user == NULL ? name_default_user(session, domain, user) : OK;

    if (error != OK)
        return error;
    /* A user principal name carries its own domain. */
    if (text_is_empty(*domain) && !bytes_contain(bytes_of_text(*user), '@'))
        error = name_default_domain(domain);
    if (error == OK)
        error = check_length(*domain, text_or_empty(*user));
    return error != OK ? error : probe(session, *domain, *user);
}

enum err winbind_find_cached(char **domain, char **user)
{
    struct winbind_session session;
    enum err error = winbind_begin(&session);

    if (error != OK)
        return error;
    error = find_cached(&session, domain, user);
    winbind_end(&session);
    return error;
}

static struct wbcNamedBlob named_blob(const char *name, struct bytes value)
{
    return (struct wbcNamedBlob){ .name = name, .blob = { unconst(value.data), value.size } };
}

static struct wbcBlob find_blob(const struct wbcCredentialCacheInfo *answer, const char *name)
{
    for (size_t i = 0; i < answer->num_blobs; i++) {
        if (strcmp(answer->blobs[i].name, name) == 0)
            return answer->blobs[i].blob;
    }
    return (struct wbcBlob){ NULL, 0 };
}

static enum err take_answer(const struct wbcCredentialCacheInfo *answer,
                            struct buffer *authenticate, struct key *session_key)
{
    struct wbcBlob message = find_blob(answer, "auth_blob");
    struct wbcBlob key = find_blob(answer, "session_key");

    if (message.length == 0 || key.length != KEY_SIZE)
        return failure(ERR_WINBIND_FAILED, "winbind's answer lacks the message or the session key");

    enum err error = buffer_copy(authenticate, bytes_at(message.data, message.length));
    if (error == OK)
        memcpy(session_key->bytes, key.data, KEY_SIZE);
    explicit_bzero(key.data, key.length);
    return error;
}

static enum err respond(const struct winbind_session *session, const struct ntlm_delegation *wanted,
                        struct buffer *authenticate, struct key *session_key)
{
    struct wbcNamedBlob messages[] = { named_blob("challenge_blob", wanted->challenge),
                                       named_blob("negotiate_blob", wanted->negotiate) };
    struct wbcCredentialCacheParams request = request_for(wanted->domain, wanted->user);
    struct wbcCredentialCacheInfo *answer = NULL;

    request.blobs = messages;
    request.num_blobs = COUNT_OF(messages);

    wbcErr status = session->calls->credential_cache(session->context, &request, &answer, NULL);
    if (is_refusal(session, status))
        return failure(ERR_WINBIND_FAILED,
                       "winbind would not answer this CHALLENGE with the cached password of %s",
                       quote_account(wanted->domain, wanted->user).text);
    if (status != WBC_ERR_SUCCESS)
        return winbind_call_failed(session, status);

    enum err error = take_answer(answer, authenticate, session_key);
    session->calls->free_memory(answer);
    return error;
}

enum err winbind_respond(const struct ntlm_delegation *request, struct buffer *authenticate,
                         struct key *session_key)
{
    struct winbind_session session;

    if (request->negotiate.size + request->challenge.size > MAX_MESSAGE_BYTES)
        return failure(ERR_TOO_LARGE, "winbind takes a handshake of at most %d bytes",
                       MAX_MESSAGE_BYTES);

    enum err error = check_length(request->domain, request->user);
    if (error == OK)
        error = winbind_begin(&session);
    if (error != OK)
        return error;
    error = respond(&session, request, authenticate, session_key);
    winbind_end(&session);
    return error;
}
