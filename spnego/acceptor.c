/* The server's side: RFC 4178 3.2 and MS-SPNG 3.2. */
#include "spnego/der.h"
#include "spnego/turn.h"

static bool is_usable(struct spnego_negotiation *negotiation, enum spnego_mech mech,
                      bool without_ntlm, struct reasons *reasons)
{
    if (mech == SPNEGO_NTLM && without_ntlm) {
        spnego_note_reason(reasons, mech, "server_blocked is on");
        return false;
    }
    if (!spnego_mechs_have(negotiation->allowed, mech)) {
        spnego_note_reason(reasons, mech, "the server's credential does not allow it");
        return false;
    }

    enum err err = negotiation->calls->probe(negotiation->inner, mech);
    if (err != OK)
        spnego_note_reason(reasons, mech, error_message(err));
    return err == OK;
}

/* MS-SPNG 3.2.5.2. Like Windows, it lists Kerberos under both OIDs. */
static enum err send_init2(struct spnego_negotiation *negotiation, struct turn *turn)
{
    struct builder list = builder_new(SPNEGO_MAX_TOKEN);
    struct reasons reasons = { 0 };

    for (size_t i = 0; i < negotiation->allowed.count; i++) {
        enum spnego_mech mech = negotiation->allowed.at[i];

        if (!is_usable(negotiation, mech, negotiation->refuses_ntlm, &reasons))
            continue;
        if (mech == SPNEGO_KERBEROS)
            put_der(&list, DER_OID, SPNEGO_OID_BYTES(SPNEGO_TRUNCATED_KERBEROS_OID));
        put_der(&list, DER_OID, spnego_mech_oid(mech));
    }
    if (list.size == 0 && list.error == OK)
        return failure(ERR_NO_CREDENTIAL, "SPNEGO has no mechanism to offer (%s)", reasons.text);

    der_enclose(&list, 0, DER_SEQUENCE);
    enum err err = builder_finish(&list, &negotiation->mech_list);
    turn->has_reply = true;
    turn->reply = (struct spnego_token){
        .kind = SPNEGO_INIT,
        .mech_list = bytes_of_buffer(negotiation->mech_list),
        .has_hints = true,
        .hint_name = bytes_of_text("not_defined_in_RFC4178@please_ignore"),
    };
    negotiation->state = SPNEGO_AWAIT_OFFER;
    return err;
}

/* Decides what follows a complete mechanism. */
static enum err close_handshake(struct spnego_negotiation *negotiation, struct turn *turn)
{
    enum err err = spnego_check_mic(negotiation, turn);

    if (err == OK)
        err = spnego_make_mic(negotiation, turn);
    if (negotiation->mic_required && !negotiation->mic_verified) {
        spnego_reply_with(turn, SPNEGO_ACCEPT_INCOMPLETE);
        negotiation->state = SPNEGO_AWAIT_CLOSING;
        return err;
    }
    /* A client that has answered our MIC with its own and is done reads no further token. */
    if (negotiation->state != SPNEGO_AWAIT_CLOSING || turn->in.verdict != SPNEGO_ACCEPT_COMPLETED)
        spnego_reply_with(turn, SPNEGO_ACCEPT_COMPLETED);
    negotiation->state = SPNEGO_DONE;
    return err;
}

static enum err advance_mech(struct spnego_negotiation *negotiation, struct turn *turn)
{
    enum err err = spnego_run_mech(negotiation, turn->in.mech_token, turn);

    if (err != OK)
        return err;
    if (negotiation->progress.complete)
        return close_handshake(negotiation, turn);
    spnego_reply_with(turn, SPNEGO_ACCEPT_INCOMPLETE);
    negotiation->state = SPNEGO_AWAIT_MECH_TOKEN;
    return OK;
}

/* Takes the client's favourite among ours, and names it by the client's OID: MS-SPNG 3.2.5. */
static enum err choose(struct spnego_negotiation *negotiation, struct turn *turn, bool without_ntlm,
                       bool *is_first)
{
    struct bytes rest = spnego_list_items(turn->in.mech_list);
    struct spnego_mechs tried = { 0 };
    struct reasons reasons = { 0 };
    struct bytes oid;

    for (*is_first = true; spnego_list_next(&rest, &oid); *is_first = false) {
        enum spnego_mech mech = spnego_mech_of_oid(oid);

        if (mech == SPNEGO_NO_MECH || spnego_mechs_have(tried, mech))
            continue;
        spnego_mechs_add(&tried, mech);
        if (is_usable(negotiation, mech, without_ntlm, &reasons)) {
            negotiation->mech = mech;
            turn->reply.supported_mech = oid;
            return OK;
        }
    }
    if (tried.count == 0)
        return failure(ERR_NO_COMMON_MECH, "the client offers neither Kerberos nor NTLM");
    return failure(ERR_NO_COMMON_MECH, "none of the client's mechanisms can be used (%s)",
                   reasons.text);
}

/*
 * An optimistic token that its mechanism refuses ends the login. Falling back instead would let
 * anyone on the path force NTLM by damaging a Kerberos ticket, and no MIC would show it.
 */
static enum err on_offer(struct spnego_negotiation *negotiation, struct turn *turn)
{
    bool is_first = false;
    enum err err = choose(negotiation, turn, negotiation->refuses_ntlm, &is_first);

    /* NTLM gives its own refusal, which the audit log records. */
    if (err != OK && negotiation->refuses_ntlm)
        err = choose(negotiation, turn, false, &is_first);
    if (err == OK)
        err = buffer_copy(&negotiation->mech_list, turn->in.mech_list);
    if (err != OK)
        return err;
    if (is_first && turn->in.mech_token.size > 0)
        return advance_mech(negotiation, turn);

    negotiation->mic_required = !is_first;
    spnego_reply_with(turn, is_first ? SPNEGO_ACCEPT_INCOMPLETE : SPNEGO_REQUEST_MIC);
    negotiation->state = SPNEGO_AWAIT_MECH_TOKEN;
    return OK;
}

static enum err on_bare_start(struct spnego_negotiation *negotiation, struct turn *turn)
{
    struct reasons reasons = { 0 };

    negotiation->is_bare = true;
    negotiation->mech = spnego_mech_of_token(turn->in.mech_token);
    if (!is_usable(negotiation, negotiation->mech, false, &reasons))
        return failure(ERR_NO_COMMON_MECH, "the client's bare token cannot be used (%s)",
                       reasons.text);
    return spnego_answer_bare(negotiation, turn);
}

static enum err on_mech_token(struct spnego_negotiation *negotiation, struct turn *turn)
{
    if (turn->in.verdict == SPNEGO_REJECT)
        return failure(ERR_REJECTED, "the client gave up the login");
    if (turn->in.mech_token.size == 0)
        return failure(ERR_BAD_TOKEN, "the client's NegTokenResp lacks the next %s token",
                       spnego_mech_name(negotiation->mech));
    return advance_mech(negotiation, turn);
}

static enum err on_closing(struct spnego_negotiation *negotiation, struct turn *turn)
{
    if (turn->in.verdict == SPNEGO_REJECT)
        return failure(ERR_REJECTED, "the client gave up the login");
    if (turn->in.mech_token.size > 0)
        return failure(ERR_BAD_TOKEN, "the client sent a token after %s was complete",
                       spnego_mech_name(negotiation->mech));
    return close_handshake(negotiation, turn);
}

const turn_handler spnego_acceptor_table[SPNEGO_STATE_COUNT][INPUT_KIND_COUNT] = {
    [SPNEGO_START] = { [INPUT_EMPTY] = send_init2,
                       [INPUT_INIT] = on_offer,
                       [INPUT_BARE] = on_bare_start },
    [SPNEGO_AWAIT_OFFER] = { [INPUT_INIT] = on_offer, [INPUT_BARE] = on_bare_start },
    [SPNEGO_AWAIT_MECH_TOKEN] = { [INPUT_RESPONSE] = on_mech_token },
    [SPNEGO_AWAIT_CLOSING] = { [INPUT_RESPONSE] = on_closing },
    [SPNEGO_AWAIT_BARE_TOKEN] = { [INPUT_BARE] = spnego_answer_bare },
};
