/*
 * A client whose password someone else holds, as winbind does. The delegate knows nothing of our
 * target or bindings, but it copies a CHALLENGE's pairs into its response. So it is shown a
 * CHALLENGE that has them, and its MIC is then replaced by one over the real messages.
 */
#include "mech/ntlm/answer.h"

static enum err rewrite_challenge(const struct ntlm_context *context,
                                  const struct ntlm_challenge *real, uint32_t flags,
                                  struct buffer *token)
{
    struct builder pairs = builder_new(NTLM_MAX_TOKEN_SIZE);
    struct ntlm_challenge shown = *real;

    put_client_pairs(&pairs, context, &real->pairs, false);
    shown.target_info = builder_view(&pairs);
    shown.flags = flags | NTLM_TARGET_INFO |
                  (real->flags & (NTLM_TARGET_TYPE_DOMAIN | NTLM_TARGET_TYPE_SERVER));

    enum err err = pairs.error != OK ? pairs.error : ntlm_challenge_encode(&shown, token);
    builder_free(&pairs);
    return err;
}

static enum err adopt(struct ntlm_context *context, const struct ntlm_policy *policy,
                      struct answer *answer)
{
    struct ntlm_authenticate message;
    enum err err = ntlm_authenticate_decode(bytes_of_buffer(*answer->token), &message);

    if (err != OK)
        return failure(ERR_WINBIND_FAILED, "winbind gave a %s", error_message(err));

    bool is_v1 = message.kind == NTLM_RESPONSE_V1 || message.kind == NTLM_RESPONSE_V1_EXTENDED;
    context->login.response = message.kind;
    if (message.kind != NTLM_RESPONSE_V2 && !(is_v1 && policy_allows_v1(policy)))
        return failure(ERR_WEAK_RESPONSE,
                       "winbind's response is %s, which lm_compat_level does not allow",
                       ntlm_response_name(message.kind));

    answer->flags &= message.flags;
    if (message.mic.size > 0) {
        answer_add_mic(context, answer, (size_t)(message.mic.data - answer->token->data));
        context->login.mic = NTLM_SENT;
    }
    if (!bytes_all_zero(message.v2.pairs.values[AV_CHANNEL_BINDINGS]))
        context->login.bindings = NTLM_SENT;
    return OK;
}

enum err answer_by_delegate(struct ntlm_context *context, const struct ntlm_environment *world,
                            const struct ntlm_challenge *challenge, struct answer *answer)
{
    struct buffer shown = { 0 };

    if (ntlm_is_connectionless(context))
        return failure(ERR_NO_CREDENTIAL,
                       "winbind's cached credentials cannot serve connectionless NTLM");

    enum err err = rewrite_challenge(context, challenge, answer->flags, &shown);
    if (err == OK) {
        struct ntlm_delegation request = {
            .domain = context->login.domain != NULL ? context->login.domain : "",
            .user = context->login.user != NULL ? context->login.user : "",
            .negotiate = bytes_of_buffer(context->negotiate),
            .challenge = bytes_of_buffer(shown),
        };

        err = world->delegate(&request, answer->token, &answer->session_key);
    }
    buffer_free(&shown);
    return err != OK ? err : adopt(context, world->policy, answer);
}
