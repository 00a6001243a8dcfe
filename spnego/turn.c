#include "spnego/turn.h"

#include <stdio.h>

void spnego_note_reason(struct reasons *reasons, enum spnego_mech mech, const char *reason)
{
    size_t used = strlen(reasons->text);

    snprintf(reasons->text + used, sizeof(reasons->text) - used, "%s%s: %s", used > 0 ? "; " : "",
             spnego_mech_name(mech), reason);
}

enum err spnego_run_mech(struct spnego_negotiation *negotiation, struct bytes input,
                         struct turn *turn)
{
    /* Hosts route a first token by its looks, which would let a client pick any mechanism. */
    if (!negotiation->is_initiator && !negotiation->mech_started &&
        spnego_mech_of_token(input) != negotiation->mech)
        return failure(ERR_BAD_TOKEN, "SPNEGO chose %s, but the client's token is of another kind",
                       spnego_mech_name(negotiation->mech));

    negotiation->mech_started = true;
    return negotiation->calls->step(negotiation->inner, negotiation->mech, input, &turn->mech_token,
                                    &negotiation->progress);
}

void spnego_drop_mech(struct spnego_negotiation *negotiation, struct turn *turn)
{
    negotiation->calls->drop(negotiation->inner);
    negotiation->mech = SPNEGO_NO_MECH;
    negotiation->mech_started = false;
    negotiation->progress = (struct spnego_progress){ 0 };
    buffer_free(&turn->mech_token);
}

enum err spnego_answer_bare(struct spnego_negotiation *negotiation, struct turn *turn)
{
    negotiation->is_bare = true;

    enum err err = spnego_run_mech(negotiation, turn->in.mech_token, turn);
    negotiation->state = negotiation->progress.complete ? SPNEGO_DONE : SPNEGO_AWAIT_BARE_TOKEN;
    return err;
}

enum err spnego_check_mic(struct spnego_negotiation *negotiation, struct turn *turn)
{
    if (!negotiation->progress.can_sign) {
        negotiation->mic_required = false;
        return OK;
    }
    if (negotiation->progress.needs_mic || turn->in.mic.size > 0)
        negotiation->mic_required = true;
    if (!negotiation->mic_required || negotiation->mic_verified)
        return OK;

    if (turn->in.mic.size == 0) {
        /* Whoever sends the mechanism's last token sends the first MIC with it. */
        if (turn->mech_token.size > 0)
            return OK;
        return failure(ERR_NO_LIST_MIC, "the %s sent no mechListMIC, which this %s login requires",
                       negotiation->is_initiator ? "server" : "client",
                       spnego_mech_name(negotiation->mech));
    }

    enum err err = negotiation->calls->verify(
        negotiation->inner, bytes_of_buffer(negotiation->mech_list), turn->in.mic);
    if (err != OK)
        return failure(ERR_BAD_LIST_MIC,
                       "the mechListMIC is wrong: the negotiation was changed on its way (%s)",
                       error_message(err));
    negotiation->mic_verified = true;
    return OK;
}

enum err spnego_make_mic(struct spnego_negotiation *negotiation, struct turn *turn)
{
    if (!negotiation->mic_required || negotiation->mic_sent)
        return OK;
    negotiation->mic_sent = true;
    return negotiation->calls->sign(negotiation->inner, bytes_of_buffer(negotiation->mech_list),
                                    &turn->mic);
}

void spnego_reply_with(struct turn *turn, enum spnego_verdict verdict)
{
    turn->has_reply = true;
    turn->reply.kind = SPNEGO_RESPONSE;
    turn->reply.verdict = verdict;
}
