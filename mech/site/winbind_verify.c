/*
 * Has winbind judge a client's response. It never sees the handshake's messages: it returns the
 * session base key, with which the acceptor checks the MIC itself.
 */
#include "base/quote.h"
#include "base/text.h"
#include "base/unicode.h"
#include "mech/site/winbind_client.h"

enum {
    MAX_SID_LIST_BYTES = 1024 * 1024
};

/* NTSTATUS values, from MS-ERREF 2.3.1. */
static const struct refusal {
    uint32_t status;
    enum err error;
    const char *text;
} refusals[] = {
    { 0xC0000064, ERR_UNKNOWN_USER, "unknown user" },
    { 0xC000006A, ERR_WRONG_PASSWORD, "wrong password" },
    { 0xC000006D, ERR_WRONG_PASSWORD,
      "wrong password, unknown user, or NetBIOS names that are not winbind's" },
    { 0xC000006E, ERR_ACCOUNT_UNUSABLE, "a restriction on the account forbids this login" },
    { 0xC000006F, ERR_ACCOUNT_UNUSABLE, "the account may not log in at this hour" },
    { 0xC0000070, ERR_ACCOUNT_UNUSABLE, "the account may not log in from this workstation" },
    { 0xC0000071, ERR_PASSWORD_EXPIRED, "the password has expired and must be changed" },
    { 0xC0000072, ERR_ACCOUNT_DISABLED, "the account is disabled" },
    { 0xC0000193, ERR_ACCOUNT_EXPIRED, "the account has expired" },
    { 0xC0000224, ERR_PASSWORD_EXPIRED, "the password must be changed" },
    { 0xC0000234, ERR_ACCOUNT_LOCKED, "the account is locked out" },
    { 0xC000005E, ERR_WINBIND_FAILED, "no domain controller can be reached" },
    { 0xC0000418, ERR_WINBIND_FAILED, "the domain does not allow this kind of NTLM" },
};

static enum err refuse(const struct ntlm_claim *claim, enum err error, const char *cause)
{
    return failure(error, "%s: %s (asked winbind)", cause,
                   quote_account(claim->domain, claim->user).text);
}

static enum err explain_refusal(const struct ntlm_claim *claim, const struct wbcAuthErrorInfo *why)
{
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        if (refusals[i].status == why->nt_status)
            return refuse(claim, refusals[i].error, refusals[i].text);
    }
    return failure(ERR_WINBIND_FAILED, "winbind refused %s with %s (0x%08X)",
                   quote_account(claim->domain, claim->user).text, quote_text(why->nt_string).text,
                   (unsigned)why->nt_status);
}

static enum err explain_silence(const struct winbind_session *session, wbcErr status)
{
    enum err error = status == WBC_ERR_WINBIND_NOT_AVAILABLE ? winbind_check_access(session) : OK;

    return error != OK ? error : winbind_call_failed(session, status);
}

static enum err check_claim(const struct ntlm_claim *claim)
{
    const char *names[] = { claim->user, claim->domain, claim->workstation };

    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (bytes_of_text(names[i]).size > WINBIND_MAX_NAME_BYTES)
            return failure(ERR_TOO_LARGE, "winbind takes names of at most %d bytes, not %s",
                           WINBIND_MAX_NAME_BYTES, quote_text(names[i]).text);
    }
    if (text_is_empty(claim->user)) /* winbind would take it for an anonymous login */
        return refuse(claim, ERR_UNKNOWN_USER, "unknown user");
    if (claim->kind == NTLM_RESPONSE_LM && !claim->allow_lm_hash)
        return refuse(claim, ERR_WEAK_RESPONSE,
                      "lm_compat_level forbids LM, which winbind does not tell from LMv2");
    return OK;
}

/*
 * Winbind gets one response only. Given both, it would let the LM field rescue a wrong NT
 * response, and with it forged bindings or a removed MIC.
 */
static struct wbcAuthUserParams request_for(const struct ntlm_claim *claim)
{
    struct wbcAuthUserParams request = {
        .account_name = claim->user,
        .domain_name = claim->domain,
        .workstation_name = claim->workstation,
        .level = WBC_AUTH_USER_LEVEL_RESPONSE,
        .parameter_control =
            WBC_MSV1_0_ALLOW_WORKSTATION_TRUST_ACCOUNT | WBC_MSV1_0_ALLOW_SERVER_TRUST_ACCOUNT,
        .password.response = { .nt_length = 0 },
    };

    memcpy(request.password.response.challenge, claim->challenge.bytes, NONCE_SIZE);
    if (claim->kind == NTLM_RESPONSE_LM) {
        request.password.response.lm_data = unconst(claim->lm_response.data);
        request.password.response.lm_length = (uint32_t)claim->lm_response.size;
    } else {
        request.password.response.nt_data = unconst(claim->nt_response.data);
        request.password.response.nt_length = (uint32_t)claim->nt_response.size;
    }
    return request;
}

/* The user's own SID comes first, then the primary group's. */
static enum err list_sids(const struct wbclient *calls, const struct wbcAuthUserInfo *account,
                          char **list)
{
    struct builder out = builder_new(MAX_SID_LIST_BYTES);

    for (uint32_t i = 0; i < account->num_sids; i++) {
        char sid[WBC_SID_STRING_BUFLEN] = "";

        /* Programs grant access by this list, and it has no way to say "only to deny". */
        if (account->sids[i].attributes & WBC_SID_ATTR_GROUP_USEFOR_DENY_ONLY)
            continue;
        calls->sid_text(&account->sids[i].sid, sid, sizeof(sid));
        put_text(&out, out.size > 0 ? "," : "");
        put_text(&out, sid);
    }
    return builder_finish_text(&out, list);
}

static enum err copy_name(char **name, const char *source)
{
    enum err error = utf8_check(bytes_of_text(source), "the account's name from winbind");

    return error != OK ? error : text_duplicate(name, source);
}

static void copy_keys(const struct ntlm_claim *claim, const struct wbcAuthUserInfo *account,
                      struct ntlm_verdict *verdict)
{
    struct bytes lm_key = BYTES_OF_ARRAY(account->lm_session_key);

    memcpy(verdict->session_base_key.bytes, account->user_session_key, KEY_SIZE);
    verdict->has_lm_hash =
        claim->allow_lm_hash && claim->kind != NTLM_RESPONSE_V2 && !bytes_all_zero(lm_key);
    if (verdict->has_lm_hash)
        memcpy(verdict->lm_hash.bytes, lm_key.data, lm_key.size);
}

static enum err fill_verdict(const struct wbclient *calls, const struct ntlm_claim *claim,
                             const struct wbcAuthUserInfo *account, struct ntlm_verdict *verdict)
{
    static const struct key no_key;

    /* No password was checked. Whether guests may enter is for our own settings to say. */
    if (account->user_flags & WBC_AUTH_USER_INFO_GUEST)
        return refuse(claim, ERR_UNKNOWN_USER, "unknown user, whom the domain maps to its guest");
    /* With a key that everyone knows, anyone could forge the MIC and the signatures. */
    if (secrets_equal(BYTES_OF_ARRAY(account->user_session_key), bytes_of_key(&no_key)))
        return refuse(claim, ERR_WINBIND_FAILED, "the domain gave no session key");
    if (text_is_empty(account->account_name))
        return refuse(claim, ERR_WINBIND_FAILED, "the domain named no account");

    enum err error = copy_name(&verdict->user, account->account_name);
    if (error == OK)
        error = copy_name(&verdict->domain, account->domain_name);
    if (error == OK)
        error = list_sids(calls, account, &verdict->sids);
    if (error == OK)
        copy_keys(claim, account, verdict);
    return error;
}

static enum err ask_winbind(const struct winbind_session *session, const struct ntlm_claim *claim,
                            struct ntlm_verdict *verdict)
{
    struct wbcAuthUserParams request = request_for(claim);
    struct wbcAuthUserInfo *account = NULL;
    struct wbcAuthErrorInfo *why = NULL;
    enum err error;

    wbcErr status = session->calls->authenticate(session->context, &request, &account, &why);
    if (status == WBC_ERR_SUCCESS || status == WBC_ERR_AUTH_ERROR)
        winbind_note_answer();
    if (status == WBC_ERR_SUCCESS && account != NULL)
        error = fill_verdict(session->calls, claim, account, verdict);
    else if (status == WBC_ERR_AUTH_ERROR && why != NULL)
        error = explain_refusal(claim, why);
    else
        error = explain_silence(session, status);

    if (account != NULL) {
        WIPE(account->user_session_key);
        WIPE(account->lm_session_key);
    }
    session->calls->free_memory(account);
    session->calls->free_memory(why);
    return error;
}

/* Adds the account to a message about winbind itself. */
static enum err name_account(const struct ntlm_claim *claim, enum err error)
{
    if (error != ERR_WINBIND_STOPPED && error != ERR_WINBIND_DENIED)
        return error;
    return failure(error, "cannot check %s: %s", quote_account(claim->domain, claim->user).text,
                   error_message(error));
}

enum err winbind_verify(const struct ntlm_claim *claim, struct ntlm_verdict *verdict)
{
    struct winbind_session session;
    enum err error = winbind_begin(&session);

    if (error != OK)
        return error;
    error = check_claim(claim);
    if (error == OK)
        error = ask_winbind(&session, claim, verdict);
    winbind_end(&session);
    return name_account(claim, error);
}
