/* The client's side: RFC 4178 3.2 and MS-SPNG 3.3. It never sends request-mic or a rejection. */
#include "spnego/der.h"
#include "spnego/turn.h"

/* The OID by which a NegTokenInit2 lists the mechanism, or no bytes. The standard one wins. */
static struct bytes listed_oid(struct bytes mech_list, enum spnego_mech mech)
{
    struct bytes rest = spnego_list_items(mech_list);
    struct bytes found = NO_BYTES;
    struct bytes oid;

    while (!bytes_equal(found, spnego_mech_oid(mech)) && spnego_list_next(&rest, &oid)) {
        if (spnego_mech_of_oid(oid) == mech)
            found = oid;
    }
    return found;
}

/* The first usable mechanism makes the optimistic token. The others need only a credential. */
static enum err try_mech(struct spnego_negotiation *negotiation, enum spnego_mech mech,
                         struct turn *turn)
{
    if (negotiation->mech != SPNEGO_NO_MECH)
        return negotiation->calls->probe(negotiation->inner, mech);

    negotiation->mech = mech;
    enum err err = spnego_run_mech(negotiation, NO_BYTES, turn);
    if (err == OK && turn->mech_token.size == 0)
        err = failure(ERR_UNSUPPORTED, "SPNEGO cannot carry a connectionless login");
    if (err != OK)
        spnego_drop_mech(negotiation, turn);
    return err;
}

/* Offers, in our own order, what we can use and the server has not ruled out. */
static enum err send_offer(struct spnego_negotiation *negotiation, struct turn *turn)
{
    struct builder list = builder_new(SPNEGO_MAX_TOKEN);
    struct reasons reasons = { 0 };
    enum err first_error = OK;

    for (size_t i = 0; i < negotiation->allowed.count; i++) {
        enum spnego_mech mech = negotiation->allowed.at[i];
        struct bytes oid = turn->in.mech_list.size > 0 ? listed_oid(turn->in.mech_list, mech)
                                                       : spnego_mech_oid(mech);
        if (oid.size == 0) {
            spnego_note_reason(&reasons, mech, "the server does not list it");
            continue;
        }
        enum err err = try_mech(negotiation, mech, turn);
        if (err != OK) {
            spnego_note_reason(&reasons, mech, error_message(err));
            first_error = first_error == OK ? err : first_error;
            continue;
        }
        spnego_mechs_add(&negotiation->offered, mech);
        put_der(&list, DER_OID, oid);
    }
    if (negotiation->offered.count == 0) {
        enum err err = first_error == OK ? ERR_NO_COMMON_MECH : first_error;
        return failure(err, "SPNEGO has no mechanism to offer (%s)", reasons.text);
    }

    der_enclose(&list, 0, DER_SEQUENCE);
    enum err err = builder_finish(&list, &negotiation->mech_list);
    turn->has_reply = true;
    turn->reply.kind = SPNEGO_INIT;
    turn->reply.mech_list = bytes_of_buffer(negotiation->mech_list);
    negotiation->state = SPNEGO_AWAIT_CHOICE;
    return err;
}

static enum err on_rejection(struct spnego_negotiation *negotiation, struct turn *turn)
{
    /* The mechanism can word the server's error token better than we can. */
    if (turn->in.mech_token.size > 0 && !negotiation->progress.complete) {
        enum err err = spnego_run_mech(negotiation, turn->in.mech_token, turn);
        if (err != OK)
            return err;
    }
    if (negotiation->state == SPNEGO_AWAIT_CHOICE && turn->in.supported_mech.size == 0)
        return failure(ERR_NO_COMMON_MECH, "the server rejected the mechanisms that we offered");
    return failure(ERR_REJECTED, "the server rejected the %s login",
                   spnego_mech_name(negotiation->mech));
}

/* Decides what follows a complete mechanism. */
static enum err close_handshake(struct spnego_negotiation *negotiation, struct turn *turn)
{
    bool server_is_done = turn->in.verdict == SPNEGO_ACCEPT_COMPLETED;
    enum err err = spnego_check_mic(negotiation, turn);

    if (err == OK && !server_is_done)
        err = spnego_make_mic(negotiation, turn);
    if (turn->mech_token.size > 0) {
        spnego_reply_with(turn, SPNEGO_ACCEPT_INCOMPLETE);
        negotiation->state = SPNEGO_AWAIT_CLOSING;
        return err;
    }
    if (turn->mic.size > 0)
        spnego_reply_with(turn, SPNEGO_ACCEPT_COMPLETED);
    negotiation->state = SPNEGO_DONE;
    return err;
}

static enum err advance_mech(struct spnego_negotiation *negotiation, struct turn *turn)
{
    const char *name = spnego_mech_name(negotiation->mech);

    if (negotiation->mech_started && turn->in.mech_token.size == 0)
        return failure(ERR_BAD_TOKEN, "the server's NegTokenResp lacks the next %s token", name);

    enum err err = spnego_run_mech(negotiation, turn->in.mech_token, turn);
    if (err != OK)
        return err;
    if (turn->in.verdict == SPNEGO_ACCEPT_COMPLETED &&
        (!negotiation->progress.complete || turn->mech_token.size > 0))
        return failure(ERR_BAD_TOKEN, "the server ended SPNEGO before %s was complete", name);
    if (negotiation->progress.complete)
        return close_handshake(negotiation, turn);

    spnego_reply_with(turn, SPNEGO_ACCEPT_INCOMPLETE);
    negotiation->state = SPNEGO_AWAIT_MECH_TOKEN;
    return OK;
}

static enum err take_closing(struct spnego_negotiation *negotiation, struct turn *turn)
{
    if (turn->in.mech_token.size > 0)
        return failure(ERR_BAD_TOKEN, "the server sent a token after %s was complete",
                       spnego_mech_name(negotiation->mech));
    if (turn->in.verdict == SPNEGO_ACCEPT_INCOMPLETE && turn->in.mic.size == 0 &&
        !negotiation->mic_required)
        return failure(ERR_BAD_TOKEN, "the server wants more after %s was complete",
                       spnego_mech_name(negotiation->mech));
    return close_handshake(negotiation, turn);
}

/* A supportedMech in any reply but the first is ignored: MS-SPNG 3.3.5. */
static enum err on_response(struct spnego_negotiation *negotiation, struct turn *turn)
{
    if (turn->in.verdict == SPNEGO_REJECT)
        return on_rejection(negotiation, turn);
    if (turn->in.verdict == SPNEGO_REQUEST_MIC)
        negotiation->mic_required = true;
    /* Windows 2000 repeats its token in place of a MIC. */
    if (bytes_equal(turn->in.mic, turn->in.mech_token))
        turn->in.mic = NO_BYTES;

    if (negotiation->progress.complete)
        return take_closing(negotiation, turn);
    return advance_mech(negotiation, turn);
}

static enum err on_choice(struct spnego_negotiation *negotiation, struct turn *turn)
{
    enum spnego_mech chosen = spnego_mech_of_oid(turn->in.supported_mech);

    if (turn->in.verdict == SPNEGO_REJECT || turn->in.supported_mech.size == 0 ||
        chosen == negotiation->mech)
        return on_response(negotiation, turn);
    if (!spnego_mechs_have(negotiation->offered, chosen))
        return failure(ERR_NO_COMMON_MECH, "the server chose a mechanism that we did not offer");

    spnego_drop_mech(negotiation, turn);
    negotiation->mech = chosen;
    /*
     * A second choice needs the MIC. Windows 2003 falls back to NTLM without knowing of one, so
     * there the server's request-mic or NTLM's own MIC decides.
     */
    negotiation->mic_required = chosen != SPNEGO_NTLM;
    turn->in.mech_token = NO_BYTES;
    return on_response(negotiation, turn);
}

/* Nothing is left to protect if the bare answer is to the mechanism that we liked best. */
static enum err on_bare_choice(struct spnego_negotiation *negotiation, struct turn *turn)
{
    if (spnego_mech_of_token(turn->in.mech_token) != negotiation->mech)
        return failure(ERR_BAD_TOKEN, "the server answered %s with another mechanism's bare token",
                       spnego_mech_name(negotiation->mech));
    return spnego_answer_bare(negotiation, turn);
}

const turn_handler spnego_initiator_table[SPNEGO_STATE_COUNT][INPUT_KIND_COUNT] = {
    [SPNEGO_START] = { [INPUT_EMPTY] = send_offer, [INPUT_INIT] = send_offer },
    [SPNEGO_AWAIT_CHOICE] = { [INPUT_RESPONSE] = on_choice, [INPUT_BARE] = on_bare_choice },
    [SPNEGO_AWAIT_MECH_TOKEN] = { [INPUT_RESPONSE] = on_response },
    [SPNEGO_AWAIT_CLOSING] = { [INPUT_RESPONSE] = on_response },
    [SPNEGO_AWAIT_BARE_TOKEN] = { [INPUT_BARE] = spnego_answer_bare },
};
