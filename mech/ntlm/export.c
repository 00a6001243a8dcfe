#include "mech/ntlm/export.h"

static void record_key(struct record *record, struct key *key, const char *field)
{
    read_into(&record->in, key->bytes, KEY_SIZE, field);
}

void put_secret(struct builder *out, const struct secret *secret)
{
    put_bytes(out, bytes_of_key(&secret->nt_hash));
    put_bool(out, secret->has_lm_hash);
    put_bytes(out, bytes_of_key(&secret->lm_hash));
}

void record_secret(struct record *record, struct secret *secret)
{
    record_key(record, &secret->nt_hash, "the NT hash");
    secret->has_lm_hash = record_bool(record, "the LM hash");
    record_key(record, &secret->lm_hash, "the LM hash");
}

static void put_request(struct builder *out, const struct ntlm_request *request)
{
    put_le32(out, request->base_flags);
    put_le32(out, request->wanted_flags);
    put_le32(out, request->required_flags);
    put_bool(out, request->has_bindings);
    put_bytes(out, bytes_of_key(&request->bindings));
    put_u8(out, (uint8_t)request->method);
    put_secret(out, &request->secret);
}

static void record_request(struct record *record, struct ntlm_request *request)
{
    request->base_flags = read_le32(&record->in, "the base flags");
    request->wanted_flags = read_le32(&record->in, "the wanted flags");
    request->required_flags = read_le32(&record->in, "the required flags");
    request->has_bindings = record_bool(record, "the bindings");
    record_key(record, &request->bindings, "the bindings");
    request->method = record_choice(record, NTLM_METHOD_COUNT, "the method");
    record_secret(record, &request->secret);
}

static void put_login(struct builder *out, const struct ntlm_login *login)
{
    put_optional_text(out, login->domain);
    put_optional_text(out, login->user);
    put_optional_text(out, login->workstation);
    put_optional_text(out, login->target);
    put_bool(out, login->target_unverified);
    put_optional_text(out, login->sids);
    put_bool(out, login->guest);
    put_u8(out, (uint8_t)login->response);
    put_u8(out, (uint8_t)login->mic);
    put_u8(out, (uint8_t)login->bindings);
}

static void record_login(struct record *record, struct ntlm_login *login)
{
    record_name(record, &login->domain, "the domain");
    record_name(record, &login->user, "the user");
    record_name(record, &login->workstation, "the workstation");
    record_name(record, &login->target, "the target");
    login->target_unverified = record_bool(record, "the target's mark");
    record_text(record, &login->sids, "the SIDs");
    login->guest = record_bool(record, "the guest mark");
    login->response = record_choice(record, NTLM_RESPONSE_KIND_COUNT, "the kind of response");
    login->mic = record_choice(record, NTLM_EVIDENCE_COUNT, "the MIC's state");
    login->bindings = record_choice(record, NTLM_EVIDENCE_COUNT, "the bindings' state");
}

/* The keys are derived again on import, so only the place in the key stream is stored. */
static void put_flow(struct builder *out, const struct ntlm_flow *flow)
{
    put_le32(out, flow->next_number);
    put_bool(out, flow->keyed);
    if (flow->keyed) {
        put_bytes(out, BYTES_OF_ARRAY(flow->channel.stream.S));
        put_u8(out, flow->channel.stream.i);
        put_u8(out, flow->channel.stream.j);
    }
}

static void record_flow(struct record *record, struct ntlm_session *session,
                        enum ntlm_direction direction)
{
    session->flows[direction].next_number = read_le32(&record->in, "a sequence number");
    if (record_bool(record, "a key stream")) {
        struct arcfour_ctx *stream = &session_flow(session, direction)->channel.stream;

        read_into(&record->in, stream->S, sizeof(stream->S), "a key stream");
        stream->i = read_u8(&record->in, "a key stream");
        stream->j = read_u8(&record->in, "a key stream");
    }
}

/* The bits of the byte before the session key. */
enum {
    MARK_HAS_KEY = 1,
    MARK_NO_NUMBER_SET = 2,
    MARK_COMBINATIONS = 4
};

static void put_session(struct builder *out, const struct ntlm_context *context)
{
    const struct ntlm_session *session = &context->session;
    bool no_number_set = ntlm_is_connectionless(context) && !session->numbered_by_caller;

    put_le32(out, session->flags);
    put_u8(out, (session->has_key ? MARK_HAS_KEY : 0) | (no_number_set ? MARK_NO_NUMBER_SET : 0));
    put_bytes(out, bytes_of_key(&session->key));
    put_flow(out, &session->flows[NTLM_SENDING]);
    put_flow(out, &session->flows[NTLM_RECEIVING]);
}

static void record_session(struct record *record, struct ntlm_context *context)
{
    uint32_t flags = read_le32(&record->in, "the negotiated flags");
    unsigned marks = record_choice(record, MARK_COMBINATIONS, "the session's marks");
    bool has_key = (marks & MARK_HAS_KEY) != 0;
    struct key key;

    record_key(record, &key, "the session key");
    session_start(&context->session, context->role == NTLM_INITIATOR, flags, has_key ? &key : NULL);
    WIPE(key);
    context->session.numbered_by_caller =
        ntlm_is_connectionless(context) && (marks & MARK_NO_NUMBER_SET) == 0;
    record_flow(record, &context->session, NTLM_SENDING);
    record_flow(record, &context->session, NTLM_RECEIVING);
    if (context->state != NTLM_ESTABLISHED && (context->session.flows[NTLM_SENDING].keyed ||
                                               context->session.flows[NTLM_RECEIVING].keyed))
        reader_fail(&record->in, "a key stream", "has begun before the login ended");
}

void put_ntlm_context(struct builder *out, const struct ntlm_context *context)
{
    put_u8(out, (uint8_t)context->role);
    put_u8(out, (uint8_t)context->state);
    put_request(out, &context->request);
    put_le32(out, context->offered_flags);
    put_counted(out, bytes_of_buffer(context->negotiate));
    put_counted(out, bytes_of_buffer(context->challenge));
    put_login(out, &context->login);
    put_session(out, context);
}

/* The acceptor's last step takes the CHALLENGE for its own, and reads only the start again. */
static void check_challenge(struct record *record, const struct ntlm_context *context)
{
    struct ntlm_challenge challenge;

    if (context->state == NTLM_AWAIT_AUTHENTICATE &&
        ntlm_challenge_decode(bytes_of_buffer(context->challenge), &challenge) != OK)
        reader_fail(&record->in, "the CHALLENGE", "is malformed");
}

void record_ntlm_context(struct record *record, struct ntlm_context *context)
{
    context->role = record_choice(record, NTLM_ROLE_COUNT, "the role");
    context->state = record_choice(record, NTLM_STATE_COUNT, "the state");
    record_request(record, &context->request);
    context->offered_flags = read_le32(&record->in, "the offered flags");
    record_buffer(record, &context->negotiate, "the NEGOTIATE");
    record_buffer(record, &context->challenge, "the CHALLENGE");
    if (record->error == OK)
        check_challenge(record, context);
    record_login(record, &context->login);
    record_session(record, context);
}
