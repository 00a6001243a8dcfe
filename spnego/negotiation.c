#include "spnego/negotiation.h"

#include "spnego/turn.h"

static const char *const input_names[INPUT_KIND_COUNT] = {
    [INPUT_EMPTY] = "an empty token",
    [INPUT_INIT] = "a NegTokenInit",
    [INPUT_RESPONSE] = "a NegTokenResp",
    [INPUT_BARE] = "a bare Kerberos or NTLM token",
};

static const char *const awaited_names[SPNEGO_STATE_COUNT] = {
    [SPNEGO_START] = "a NegTokenInit or nothing",
    [SPNEGO_AWAIT_OFFER] = "a NegTokenInit",
    [SPNEGO_AWAIT_CHOICE] = "a NegTokenResp",
    [SPNEGO_AWAIT_MECH_TOKEN] = "a NegTokenResp",
    [SPNEGO_AWAIT_CLOSING] = "a NegTokenResp",
    [SPNEGO_AWAIT_BARE_TOKEN] = "the mechanism's next token",
};

/* Sets `is_whole` unless more fragments are to come. */
static enum err receive(struct spnego_negotiation *negotiation, struct bytes input,
                        struct turn *turn, bool *is_whole)
{
    bool is_fresh = !spnego_assembler_busy(&negotiation->incoming);
    struct bytes token = NO_BYTES;

    *is_whole = true;
    if (is_fresh && input.size == 0) {
        turn->kind = INPUT_EMPTY;
        return OK;
    }
    if (is_fresh && (negotiation->is_bare || spnego_mech_of_token(input) != SPNEGO_NO_MECH)) {
        turn->kind = INPUT_BARE;
        turn->in.mech_token = input;
        return OK;
    }

    enum err err = spnego_assemble(&negotiation->incoming, input, &token);
    *is_whole = token.size > 0;
    if (*is_whole)
        err = spnego_token_decode(token, &turn->in);
    turn->kind = turn->in.kind == SPNEGO_INIT ? INPUT_INIT : INPUT_RESPONSE;
    return err;
}

static enum err handle(struct spnego_negotiation *negotiation, struct turn *turn)
{
    turn_handler handler = negotiation->is_initiator
                               ? spnego_initiator_table[negotiation->state][turn->kind]
                               : spnego_acceptor_table[negotiation->state][turn->kind];

    if (handler == NULL)
        return failure(ERR_BAD_TOKEN, "SPNEGO expected %s and got %s",
                       awaited_names[negotiation->state], input_names[turn->kind]);
    return handler(negotiation, turn);
}

static enum err encode_reply(struct turn *turn, struct buffer *output)
{
    turn->reply.mech_token = bytes_of_buffer(turn->mech_token);
    turn->reply.mic = bytes_of_buffer(turn->mic);
    return spnego_token_encode(&turn->reply, output);
}

static enum err send_reply(struct spnego_negotiation *negotiation, struct turn *turn,
                           struct buffer *output)
{
    /* A bare token has no header from which the peer could learn its length: it is never cut. */
    if (negotiation->is_bare)
        return buffer_copy(output, bytes_of_buffer(turn->mech_token));
    if (!turn->has_reply)
        return OK;

    enum err err = encode_reply(turn, &negotiation->outgoing.token);
    if (err != OK)
        return err;
    return spnego_split(&negotiation->outgoing, negotiation->max_token_size, output);
}

/* The rejection carries the mechanism's error token, from which Kerberos learns of clock skew. */
static void send_rejection(const struct spnego_negotiation *negotiation, struct turn *turn,
                           struct buffer *output)
{
    size_t max_size = negotiation->max_token_size;

    if (negotiation->is_initiator || negotiation->is_bare)
        return;
    buffer_free(&turn->mic);
    spnego_reply_with(turn, SPNEGO_REJECT);
    if (encode_reply(turn, output) != OK || (max_size > 0 && output->size > max_size))
        buffer_free(output);
}

static enum err take_turn(struct spnego_negotiation *negotiation, struct bytes input,
                          struct buffer *output)
{
    struct turn turn = { 0 };
    bool is_whole = false;
    enum err err = receive(negotiation, input, &turn, &is_whole);

    if (err == OK && !is_whole)
        return OK;
    if (err == OK)
        err = handle(negotiation, &turn);
    if (err == OK)
        err = send_reply(negotiation, &turn, output);
    else
        send_rejection(negotiation, &turn, output);

    spnego_assembler_reset(&negotiation->incoming);
    buffer_free(&turn.mech_token);
    buffer_free(&turn.mic);
    return err;
}

/* MS-SPNG 3.1.5.9: the peer asks for each further fragment with an empty token. */
static enum err send_next_fragment(struct spnego_negotiation *negotiation, struct bytes input,
                                   struct buffer *output)
{
    if (input.size > 0)
        return failure(ERR_BAD_TOKEN, "the peer answered a fragment of an SPNEGO token: it may "
                                      "not know fragments (spnego_max_token_size)");
    return spnego_split(&negotiation->outgoing, negotiation->max_token_size, output);
}

enum err spnego_step(struct spnego_negotiation *negotiation, struct bytes input,
                     struct buffer *output)
{
    buffer_free(output);
    if (spnego_is_complete(negotiation))
        return failure(ERR_WRONG_STATE, "the SPNEGO negotiation is already complete");
    if (negotiation->state == SPNEGO_FAILED)
        return failure(ERR_WRONG_STATE, "the SPNEGO negotiation has already failed");

    enum err err = spnego_splitter_busy(&negotiation->outgoing)
                       ? send_next_fragment(negotiation, input, output)
                       : take_turn(negotiation, input, output);
    if (err != OK)
        spnego_negotiation_end(negotiation);
    return err;
}

bool spnego_is_complete(const struct spnego_negotiation *negotiation)
{
    return negotiation->state == SPNEGO_DONE && !spnego_splitter_busy(&negotiation->outgoing);
}

void spnego_negotiation_end(struct spnego_negotiation *negotiation)
{
    negotiation->state = SPNEGO_FAILED;
    negotiation->calls->drop(negotiation->inner);
    buffer_free(&negotiation->mech_list);
    spnego_assembler_reset(&negotiation->incoming);
    spnego_splitter_reset(&negotiation->outgoing);
}
