#include "mech/ntlm/session.h"

#include <inttypes.h>

#include "mech/ntlm/flags.h"

static const uint8_t constant_signature[SIGNATURE_SIZE] = { 1 };

static bool is_extended(const struct ntlm_session *session)
{
    return has_any(session->flags, NTLM_EXTENDED_SECURITY);
}

static bool is_connectionless(const struct ntlm_session *session)
{
    return has_any(session->flags, NTLM_DATAGRAM);
}

void session_start(struct ntlm_session *session, bool is_client, uint32_t flags,
                   const struct key *key)
{
    session->is_client = is_client;
    session->flags = key != NULL ? flags : flags & ~NTLM_PROTECTION;
    session->has_key = key != NULL;
    if (key != NULL)
        session->key = *key;
}

/* MS-NLMP 3.4.5.3 */
static size_t effective_key_size(const struct ntlm_session *session)
{
    bool whole = is_extended(session) ? has_any(session->flags, NTLM_128)
                                      : !has_any(session->flags, NTLM_LM_KEY | NTLM_DATAGRAM);

    if (whole)
        return KEY_SIZE;
    return has_any(session->flags, NTLM_56) ? 7 : 5;
}

static enum checksum_kind checksum_of(const struct ntlm_session *session)
{
    if (!is_extended(session))
        return CHECKSUM_CRC32;
    return has_any(session->flags, NTLM_KEY_EXCH) ? CHECKSUM_ENCRYPTED_HMAC : CHECKSUM_HMAC;
}

struct ntlm_flow *session_flow(struct ntlm_session *session, enum ntlm_direction direction)
{
    bool shared = !is_extended(session) && !is_connectionless(session);
    struct ntlm_flow *flow = &session->flows[shared ? NTLM_SENDING : direction];

    if (!flow->keyed) {
        struct channel_options options = {
            .checksum = checksum_of(session),
            .key_size = effective_key_size(session),
            .from_client = session->is_client == (direction == NTLM_SENDING),
            .connectionless = is_connectionless(session),
        };

        channel_init(&flow->channel, &session->key, options);
        flow->keyed = true;
    }
    return flow;
}

bool session_can_sign(const struct ntlm_session *session)
{
    return has_any(session->flags, NTLM_PROTECTION);
}

enum err session_check_sealing(const struct ntlm_session *session)
{
    if (!session->has_key)
        return failure(ERR_NO_PROTECTION, "an anonymous or guest login cannot protect messages");
    if (!session_can_sign(session))
        return failure(ERR_NO_PROTECTION, "neither signing nor sealing was negotiated: the client "
                                          "must ask for GSS_C_INTEG_FLAG or GSS_C_CONF_FLAG");
    if (is_connectionless(session) && !is_extended(session))
        return failure(ERR_NO_PROTECTION,
                       "connectionless NTLM seals only with extended session security");
    return OK;
}

/*
 * A peer can make a context connectionless without the program's knowing. Left at 0, its number
 * would give every message one key stream and let any be replayed. So we count until told a number.
 */
static bool counts_messages(const struct ntlm_session *session)
{
    return !is_connectionless(session) || !session->numbered_by_caller;
}

/* A counter that wrapped would let the session's first messages be replayed. */
static enum err check_numbers_left(const struct ntlm_session *session, const struct ntlm_flow *flow)
{
    if (counts_messages(session) && flow->next_number == UINT32_MAX)
        return failure(ERR_SEQUENCE_EXHAUSTED, "the sequence numbers are used up: log in again");
    return OK;
}

static void count_message(const struct ntlm_session *session, struct ntlm_flow *flow)
{
    if (counts_messages(session))
        flow->next_number++;
}

enum err session_protect(struct ntlm_session *session, struct message message,
                         uint8_t signature[SIGNATURE_SIZE])
{
    if (!session_can_sign(session)) {
        memcpy(signature, constant_signature, SIGNATURE_SIZE);
        return OK;
    }

    struct ntlm_flow *flow = session_flow(session, NTLM_SENDING);
    enum err err = check_numbers_left(session, flow);
    if (err != OK)
        return err;
    channel_seal(&flow->channel, flow->next_number, message, signature);
    count_message(session, flow);
    return OK;
}

enum err session_unprotect(struct ntlm_session *session, struct message message,
                           struct bytes signature)
{
    if (signature.size != SIGNATURE_SIZE)
        return failure(ERR_BAD_TOKEN, "an NTLM signature has 16 bytes, not %zu", signature.size);
    if (!session_can_sign(session))
        return bytes_equal(signature, BYTES_OF_ARRAY(constant_signature)) ? OK : ERR_BAD_SIGNATURE;

    struct ntlm_flow *flow = session_flow(session, NTLM_RECEIVING);
    enum err err = check_numbers_left(session, flow);
    if (err != OK)
        return err;

    uint32_t number = load_le32(signature.data + SIGNATURE_SIZE - sizeof(number));
    if (is_extended(session) && number != flow->next_number)
        return failure(ERR_OUT_OF_SEQUENCE,
                       "the message is replayed, out of order or damaged: its sequence number is "
                       "%" PRIu32 ", not %" PRIu32,
                       number, flow->next_number);
    if (!channel_unseal(&flow->channel, flow->next_number, message, signature.data))
        return ERR_BAD_SIGNATURE;
    count_message(session, flow);
    return OK;
}

enum err session_rewind(struct ntlm_session *session, enum ntlm_direction direction)
{
    if (!session_can_sign(session))
        return OK;

    struct ntlm_flow *flow = session_flow(session, direction);
    uint32_t mech_list_mics = is_extended(session) ? 1 : 2;
    if (!is_connectionless(session) && flow->next_number > mech_list_mics)
        return failure(ERR_WRONG_STATE, "the key stream is rewound only after a mechListMIC: any "
                                        "later would use it twice");
    channel_rewind(&flow->channel);
    return OK;
}

void session_set_number(struct ntlm_session *session, uint32_t number)
{
    session->numbered_by_caller = true;
    session->flows[NTLM_SENDING].next_number = number;
    session->flows[NTLM_RECEIVING].next_number = number;
}

uint32_t session_strength(const struct ntlm_session *session)
{
    if (!has_any(session->flags, NTLM_SEAL) || session_check_sealing(session) != OK)
        return session_can_sign(session) ? 1 : 0;

    /* RC4 counts for no more than 64, here as in MIT krb5 and gss-ntlmssp. */
    size_t key_size = effective_key_size(session);
    return key_size == KEY_SIZE ? 64 : 8 * (uint32_t)key_size;
}
