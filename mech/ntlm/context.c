#include "mech/ntlm/context.h"

#include <stdlib.h>

#include "mech/ntlm/handshake.h"

/* An empty slot refuses the token. */
static ntlm_step_function *const steps[NTLM_ROLE_COUNT][NTLM_STATE_COUNT] = {
    [NTLM_INITIATOR] = {
        [NTLM_START] = initiator_start,
        [NTLM_AWAIT_CHALLENGE] = initiator_on_challenge,
    },
    [NTLM_ACCEPTOR] = {
        [NTLM_START] = acceptor_on_negotiate,
        [NTLM_AWAIT_AUTHENTICATE] = acceptor_on_authenticate,
    },
};

bool ntlm_in_progress(const struct ntlm_context *context)
{
    return context->state != NTLM_ESTABLISHED && context->state != NTLM_FAILED;
}

bool ntlm_is_connectionless(const struct ntlm_context *context)
{
    return has_any(context->offered_flags, NTLM_DATAGRAM);
}

/* They go into the CHALLENGE, and into the AUTHENTICATE that answers one. */
bool ntlm_step_needs_names(const struct ntlm_context *context, struct bytes input)
{
    return context->role == NTLM_ACCEPTOR ? context->state == NTLM_START : input.size > 0;
}

static void drop_handshake(struct ntlm_context *context)
{
    buffer_free(&context->negotiate);
    buffer_free(&context->challenge);
    WIPE(context->request.secret);
    WIPE(context->request.response_key);
}

void ntlm_fail(struct ntlm_context *context)
{
    if (!ntlm_in_progress(context))
        return;
    context->state = NTLM_FAILED;
    drop_handshake(context);
    WIPE(context->session);
}

enum err ntlm_step(struct ntlm_context *context, const struct ntlm_environment *world,
                   struct bytes input, struct buffer *output)
{
    ntlm_step_function *step = steps[context->role][context->state];

    buffer_free(output);
    if (step == NULL)
        return failure(ERR_WRONG_STATE, "the NTLM context takes no more tokens: %s",
                       context->state == NTLM_ESTABLISHED ? "it is established"
                                                          : "its handshake has failed");

    enum err err = step(context, world, input, output);
    if (err != OK) {
        buffer_free(output);
        ntlm_fail(context);
    } else if (context->state == NTLM_ESTABLISHED) {
        drop_handshake(context);
    }
    return err;
}

void ntlm_context_release(struct ntlm_context *context)
{
    drop_handshake(context);
    free(context->login.domain);
    free(context->login.user);
    free(context->login.workstation);
    free(context->login.target);
    free(context->login.sids);
    WIPE(*context);
}
