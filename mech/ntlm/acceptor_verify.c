/* The server's second step: judging an AUTHENTICATE (MS-NLMP 3.2.5.1.2, 3.2.5.2.2). */
#include <inttypes.h>
#include <stdlib.h>

#include "base/quote.h"
#include "base/text.h"
#include "crypto/v1.h"
#include "mech/ntlm/handshake.h"

/* One AUTHENTICATE and what has been learnt from it. */
struct hearing {
    struct ntlm_context *context;
    const struct ntlm_environment *world;
    struct bytes token;
    struct ntlm_authenticate message;
    struct nonce server_challenge;
    uint32_t flags;
    struct ntlm_verdict verdict;
    struct key session_key;
};

static struct quoted claimed_account(const struct hearing *hearing)
{
    return quote_account(hearing->context->login.domain, hearing->context->login.user);
}

/* A client may drop what was granted. It can add only its own limit of identifying. */
static uint32_t agreed_flags(uint32_t granted, uint32_t chosen)
{
    uint32_t flags = (granted & chosen & ~NTLM_CHARSETS) | (chosen & NTLM_IDENTIFY);

    flags |= (has_any(chosen, NTLM_CHARSETS) ? chosen : granted) & NTLM_CHARSETS;
    flags |= granted & NTLM_DATAGRAM;
    if (!has_any(granted, NTLM_DATAGRAM))
        flags |= granted & NTLM_IDENTIFY;
    return settle_rival_flags(flags);
}

static struct bytes without_terminator(struct bytes utf16)
{
    if (utf16.size >= 2 && bytes_all_zero(bytes_after(utf16, utf16.size - 2)))
        utf16.size -= 2;
    return utf16;
}

/*
 * Bindings followed by zero ones may be a relay's, put into the CHALLENGE and echoed by a client
 * that has none. Only a MIC shows that the CHALLENGE was ours.
 */
static bool has_own_bindings(const struct ntlm_authenticate *message)
{
    const struct av_pairs *pairs = &message->v2.pairs;

    return !bytes_all_zero(pairs->values[AV_CHANNEL_BINDINGS]) &&
           (!pairs->bindings_repeated || message->mic.size > 0);
}

/* Notes what the client says, before any of it is believed: a refusal is logged with it. */
static enum err take_statement(struct hearing *hearing)
{
    const struct ntlm_authenticate *message = &hearing->message;
    const struct av_pairs *pairs = &message->v2.pairs;
    struct ntlm_charset charset = { hearing->flags, hearing->world->policy->oem_codepage };
    struct ntlm_login *login = &hearing->context->login;

    login->response = message->kind;
    login->mic = message->mic.size > 0 ? NTLM_SENT : NTLM_ABSENT;
    login->bindings = has_own_bindings(message) ? NTLM_SENT : NTLM_ABSENT;
    login->target_unverified = (pairs->flags & AV_FLAG_UNVERIFIED_TARGET) != 0;

    enum err err = ntlm_text_decode(message->user, charset, "the user name", &login->user);
    if (err == OK)
        err = ntlm_text_decode(message->domain, charset, "the domain name", &login->domain);
    if (err == OK)
        err = ntlm_text_decode(message->workstation, charset, "the workstation name",
                               &login->workstation);
    if (err == OK)
        err = ntlm_text_decode(without_terminator(pairs->values[AV_TARGET_NAME]),
                               (struct ntlm_charset){ .flags = NTLM_UNICODE }, "the target name",
                               &login->target);
    return err;
}

static enum err check_response_kind(const struct hearing *hearing)
{
    const struct ntlm_policy *policy = hearing->world->policy;
    enum ntlm_response_kind kind = hearing->message.kind;

    if (kind == NTLM_RESPONSE_ANONYMOUS && !policy->allow_anonymous)
        return failure(ERR_ANONYMOUS, "the client is anonymous, and allow_anonymous is off");
    if (kind == NTLM_RESPONSE_ANONYMOUS || kind == NTLM_RESPONSE_V2 || policy_allows_v1(policy))
        return OK;
    return failure(ERR_WEAK_RESPONSE,
                   "%s answered with %s, and lm_compat_level %" PRIu32 " allows only NTLMv2",
                   claimed_account(hearing).text, ntlm_response_name(kind),
                   policy->lm_compat_level);
}

static enum err check_encrypted_key(const struct hearing *hearing)
{
    size_t size = hearing->message.encrypted_key.size;

    if (size == KEY_SIZE || hearing->message.kind == NTLM_RESPONSE_ANONYMOUS ||
        !has_any(hearing->flags, NTLM_KEY_EXCH) || !has_any(hearing->flags, NTLM_PROTECTION))
        return OK;
    return failure(ERR_BAD_TOKEN,
                   "bad NTLM AUTHENTICATE: EncryptedRandomSessionKey has %zu bytes, not 16", size);
}

static enum err ask_accounts(struct hearing *hearing)
{
    const struct ntlm_authenticate *message = &hearing->message;
    const struct ntlm_environment *world = hearing->world;
    struct ntlm_login *login = &hearing->context->login;
    struct ntlm_claim claim = {
        .domain = login->domain,
        .user = login->user,
        .workstation = login->workstation,
        .kind = message->kind,
        .challenge = hearing->server_challenge,
        .lm_response = message->lm_response,
        .nt_response = message->nt_response,
        .allow_lm_hash = policy_allows_lm(world->policy),
    };

    if (message->kind == NTLM_RESPONSE_V1_EXTENDED) {
        struct nonce client_challenge;

        memcpy(client_challenge.bytes, message->lm_response.data, NONCE_SIZE);
        claim.challenge = v1_mixed_challenge(&hearing->server_challenge, &client_challenge);
    }

    enum err err = world->verify(world->accounts, &claim, &hearing->verdict);
    login->guest = err == ERR_UNKNOWN_USER && world->policy->guest_account != NULL;
    return login->guest ? OK : err;
}

static bool mic_fits(const struct hearing *hearing, struct bytes negotiate)
{
    struct bytes sent = hearing->message.mic;
    struct key expected;

    compute_mic(&hearing->session_key, negotiate, bytes_of_buffer(hearing->context->challenge),
                hearing->token, (size_t)(sent.data - hearing->token.data), &expected);
    bool fits = secrets_equal(bytes_of_key(&expected), sent);
    WIPE(expected);
    return fits;
}

/* A connectionless MIC leaves out the NEGOTIATE (3.1.5.2.1), unless the client did send one. */
static bool mic_is_right(const struct hearing *hearing)
{
    return mic_fits(hearing, bytes_of_buffer(hearing->context->negotiate)) ||
           (has_any(hearing->flags, NTLM_DATAGRAM) && mic_fits(hearing, NO_BYTES));
}

/*
 * With key exchange but no signing or sealing, the specification keeps the exchange key while
 * Windows and Samba send a new one. The MIC tells which the client did.
 */
static bool settle_session_key(struct hearing *hearing, const struct key *exchange_key)
{
    const struct ntlm_authenticate *message = &hearing->message;
    bool protects = has_any(hearing->flags, NTLM_PROTECTION);
    bool exchanged = has_any(protects ? hearing->flags : message->flags, NTLM_KEY_EXCH) &&
                     message->encrypted_key.size == KEY_SIZE;

    hearing->session_key = *exchange_key;
    if (exchanged) {
        memcpy(hearing->session_key.bytes, message->encrypted_key.data, KEY_SIZE);
        key_encrypt(exchange_key, &hearing->session_key, &hearing->session_key);
    }
    if (message->mic.size == 0 || mic_is_right(hearing))
        return true;
    hearing->session_key = *exchange_key;
    return exchanged && !protects && mic_is_right(hearing);
}

static enum err derive_key_and_check_mic(struct hearing *hearing)
{
    const struct ntlm_verdict *verdict = &hearing->verdict;
    struct ntlm_login *login = &hearing->context->login;
    struct key exchange_key;
    enum err err = derive_exchange_key(
        &hearing->message, hearing->flags, &hearing->server_challenge, &verdict->session_base_key,
        verdict->has_lm_hash ? &verdict->lm_hash : NULL, &exchange_key);

    if (err != OK)
        return err;
    bool right = settle_session_key(hearing, &exchange_key);
    WIPE(exchange_key);

    if (login->mic == NTLM_SENT)
        login->mic = right ? NTLM_VERIFIED : NTLM_WRONG;
    if (!right)
        return failure(ERR_BAD_MIC,
                       "the MIC from %s is wrong: the handshake was changed on its way",
                       claimed_account(hearing).text);
    return OK;
}

static enum err check_bindings(const struct hearing *hearing)
{
    const struct ntlm_request *request = &hearing->context->request;
    struct ntlm_login *login = &hearing->context->login;
    struct bytes sent = hearing->message.v2.pairs.values[AV_CHANNEL_BINDINGS];

    if (login->bindings == NTLM_ABSENT && hearing->world->policy->require_bindings)
        return failure(ERR_NO_BINDINGS,
                       "%s sent no channel bindings, and channel_bindings is \"required\"",
                       claimed_account(hearing).text);
    if (login->bindings == NTLM_ABSENT || !request->has_bindings)
        return OK;
    if (!secrets_equal(sent, bytes_of_key(&request->bindings))) {
        login->bindings = NTLM_WRONG;
        return failure(ERR_BAD_BINDINGS,
                       "the channel bindings from %s differ from ours: a proxy or relay is between",
                       claimed_account(hearing).text);
    }
    /* Nothing proves a guest's response, so its bindings bind nothing. */
    if (!login->guest)
        login->bindings = NTLM_VERIFIED;
    return OK;
}

/* A login that cannot carry what the site requires, such as NTLMv1 or a guest's, is refused. */
static enum err check_requirements(const struct hearing *hearing)
{
    const struct ntlm_environment *world = hearing->world;
    const struct ntlm_login *login = &hearing->context->login;

    if (world->policy->require_mic && login->mic != NTLM_VERIFIED)
        return failure(ERR_NO_MIC, "%s sent no MIC that can be checked, and require_mic is on",
                       claimed_account(hearing).text);

    enum err err = check_bindings(hearing);
    if (err == OK)
        err = policy_check_target(world->policy, login->target, login->target_unverified);
    if (err == OK && login->response == NTLM_RESPONSE_V2)
        err = policy_check_time(world->policy, hearing->message.v2.timestamp, world->now);
    return err;
}

static void move_text(char **to, char **from)
{
    free(*to);
    *to = *from;
    *from = NULL;
}

/* From here on the login names the account, not what the client typed. */
static enum err name_account(struct hearing *hearing)
{
    struct ntlm_login *login = &hearing->context->login;
    struct ntlm_verdict *verdict = &hearing->verdict;

    if (login->guest) {
        struct bytes user = bytes_of_text(hearing->world->policy->guest_account);
        struct bytes domain = bytes_contain(user, '\\') ? text_take(&user, '\\') : NO_BYTES;

        ntlm_verdict_release(verdict);
        if (text_copy(&verdict->domain, domain) != OK || text_copy(&verdict->user, user) != OK)
            return ERR_NO_MEMORY;
    }
    move_text(&login->domain, &verdict->domain);
    move_text(&login->user, &verdict->user);
    move_text(&login->sids, &verdict->sids);
    return OK;
}

static enum err judge(struct hearing *hearing)
{
    struct ntlm_context *context = hearing->context;
    bool anonymous = hearing->message.kind == NTLM_RESPONSE_ANONYMOUS;
    enum err err = take_statement(hearing);

    if (err == OK)
        err = policy_check_server_block(hearing->world->policy);
    if (err == OK)
        err = check_response_kind(hearing);
    if (err == OK)
        err = policy_check_strength(hearing->world->policy, hearing->flags, "client");
    if (err == OK)
        err = check_encrypted_key(hearing);
    if (err == OK && !anonymous)
        err = ask_accounts(hearing);

    bool proved = !anonymous && !context->login.guest;
    if (err == OK && proved)
        err = derive_key_and_check_mic(hearing);
    if (err == OK)
        err = check_requirements(hearing);
    if (err == OK)
        err = name_account(hearing);
    if (err != OK)
        return err;
    session_start(&context->session, false, hearing->flags, proved ? &hearing->session_key : NULL);
    context->state = NTLM_ESTABLISHED;
    return OK;
}

enum err acceptor_on_authenticate(struct ntlm_context *context,
                                  const struct ntlm_environment *world, struct bytes input,
                                  struct buffer *output)
{
    struct hearing hearing = { .context = context, .world = world, .token = input };
    uint32_t granted = 0;

    (void)output;
    enum err err = ntlm_challenge_recall(bytes_of_buffer(context->challenge), &granted,
                                         &hearing.server_challenge);
    if (err == OK)
        err = ntlm_authenticate_decode(input, &hearing.message);
    if (err != OK)
        return err;

    hearing.flags = agreed_flags(granted, hearing.message.flags);
    err = judge(&hearing);
    ntlm_verdict_release(&hearing.verdict);
    WIPE(hearing.session_key);
    return err;
}
