/* Signing and sealing whole messages. A wrap token is the signature followed by the data. */
#include <stdlib.h>

#include "mech/gss/context.h"
#include "mech/gss/entry.h"
#include "mech/gss/status.h"
#include "mech/gss/values.h"

static struct message whole(const struct segment *segment)
{
    return (struct message){ segment, 1 };
}

/* Allocates first: a failure after signing would put the two sides out of step for good. */
static enum err make_token(struct ntlm_session *session, struct bytes message, bool with_data,
                           gss_buffer_t token)
{
    size_t data_size = with_data ? message.size : 0;
    uint8_t *bytes =
        data_size <= SIZE_MAX - SIGNATURE_SIZE ? malloc(SIGNATURE_SIZE + data_size) : NULL;

    if (bytes == NULL)
        return ERR_NO_MEMORY;

    struct segment segment = { message, with_data ? bytes + SIGNATURE_SIZE : NULL };
    enum err err = session_protect(session, whole(&segment), bytes);
    if (err == OK)
        *token = (gss_buffer_desc){ SIGNATURE_SIZE + data_size, bytes };
    else
        free(bytes);
    return err;
}

OM_uint32 mech_get_mic(OM_uint32 *minor, gss_ctx_id_t handle, gss_qop_t qop, gss_buffer_t message,
                       gss_buffer_t token)
{
    struct ntlm_session *session = NULL;
    enum err err = context_session(handle, qop, &session);

    *token = (gss_buffer_desc){ 0, NULL };
    if (err == OK)
        err = make_token(session, input_bytes(message), false, token);
    return to_status(minor, err);
}

OM_uint32 mech_verify_mic(OM_uint32 *minor, gss_ctx_id_t handle, gss_buffer_t message,
                          gss_buffer_t token, gss_qop_t *qop)
{
    struct ntlm_session *session = NULL;
    struct segment segment = { input_bytes(message), NULL };
    enum err err = context_session(handle, GSS_C_QOP_DEFAULT, &session);

    SET_IF_WANTED(qop, GSS_C_QOP_DEFAULT);
    if (err == OK)
        err = session_unprotect(session, whole(&segment), input_bytes(token));
    return to_status(minor, err);
}

OM_uint32 mech_wrap(OM_uint32 *minor, gss_ctx_id_t handle, int want_sealing, gss_qop_t qop,
                    gss_buffer_t message, int *sealed, gss_buffer_t token)
{
    struct ntlm_session *session = NULL;
    enum err err = context_sealing_session(handle, qop, &session);

    (void)want_sealing; /* the token has no way to say that it is not sealed */
    *token = (gss_buffer_desc){ 0, NULL };
    if (err == OK)
        err = make_token(session, input_bytes(message), true, token);
    SET_IF_WANTED(sealed, err == OK);
    return to_status(minor, err);
}

static enum err open_token(struct ntlm_session *session, struct bytes token, gss_buffer_t message)
{
    struct segment segment = { bytes_after(token, SIGNATURE_SIZE), NULL };

    if (segment.in.size > 0) {
        segment.out = malloc(segment.in.size);
        if (segment.out == NULL)
            return ERR_NO_MEMORY;
    }

    enum err err = session_unprotect(session, whole(&segment), bytes_head(token, SIGNATURE_SIZE));
    if (err == OK)
        *message = (gss_buffer_desc){ segment.in.size, segment.out };
    else
        free(segment.out);
    return err;
}

OM_uint32 mech_unwrap(OM_uint32 *minor, gss_ctx_id_t handle, gss_buffer_t token,
                      gss_buffer_t message, int *sealed, gss_qop_t *qop)
{
    struct ntlm_session *session = NULL;
    struct bytes input = input_bytes(token);
    enum err err = context_sealing_session(handle, GSS_C_QOP_DEFAULT, &session);

    *message = (gss_buffer_desc){ 0, NULL };
    if (err == OK)
        err = open_token(session, input, message);
    SET_IF_WANTED(sealed, err == OK);
    SET_IF_WANTED(qop, GSS_C_QOP_DEFAULT);
    return to_status(minor, err);
}

OM_uint32 mech_wrap_size_limit(OM_uint32 *minor, gss_ctx_id_t handle, int want_sealing,
                               gss_qop_t qop, OM_uint32 token_size, OM_uint32 *message_size)
{
    struct ntlm_session *session = NULL;
    enum err err = context_session(handle, qop, &session);

    (void)want_sealing;
    *message_size = err == OK && token_size > SIGNATURE_SIZE ? token_size - SIGNATURE_SIZE : 0;
    return to_status(minor, err);
}
