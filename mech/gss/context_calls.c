/* The entry points that describe, move and end a context. None expires. */
#include "mech/gss/context.h"
#include "mech/gss/entry.h"
#include "mech/gss/name.h"
#include "mech/gss/status.h"
#include "mech/gss/values.h"

OM_uint32 mech_delete_sec_context(OM_uint32 *minor, gss_ctx_id_t *handle, gss_buffer_t output)
{
    clear_output(output);
    if (handle != NULL)
        context_free(handle);
    return to_status(minor, OK);
}

OM_uint32 mech_process_context_token(OM_uint32 *minor, gss_ctx_id_t handle, gss_buffer_t token)
{
    (void)handle;
    (void)token;
    return to_status(minor, failure(ERR_BAD_TOKEN, "NTLM has no tokens after its handshake"));
}

OM_uint32 mech_context_time(OM_uint32 *minor, gss_ctx_id_t handle, OM_uint32 *lifetime)
{
    struct ntlm_session *session = NULL;
    enum err err = context_session(handle, GSS_C_QOP_DEFAULT, &session);

    SET_IF_WANTED(lifetime, err == OK ? GSS_C_INDEFINITE : 0);
    return to_status(minor, err);
}

OM_uint32 mech_inquire_context(OM_uint32 *minor, gss_ctx_id_t handle, gss_name_t *client,
                               gss_name_t *server, OM_uint32 *lifetime, gss_OID *mech,
                               OM_uint32 *flags, int *is_initiator, int *is_open)
{
    const struct context *context = context_of(handle);
    enum err err = OK;

    SET_IF_WANTED(client, GSS_C_NO_NAME);
    SET_IF_WANTED(server, GSS_C_NO_NAME);
    if (context == NULL)
        return to_status(minor, ERR_NO_CONTEXT);
    SET_IF_WANTED(lifetime, context->ntlm.state == NTLM_FAILED ? 0 : GSS_C_INDEFINITE);
    SET_IF_WANTED(mech, host_mech_oid());
    SET_IF_WANTED(flags, context_flags(context));
    SET_IF_WANTED(is_initiator, context->ntlm.role == NTLM_INITIATOR);
    SET_IF_WANTED(is_open, context->ntlm.state == NTLM_ESTABLISHED);

    if (client != NULL)
        err = context_client_name(context, client);
    if (err == OK && server != NULL)
        err = context_server_name(context, server);
    if (err != OK && client != NULL)
        name_free(client);
    return to_status(minor, err);
}

OM_uint32 mech_export_sec_context(OM_uint32 *minor, gss_ctx_id_t *handle, gss_buffer_t token)
{
    struct builder out = builder_new(UINT32_MAX);

    clear_output(token);
    if (handle == NULL || *handle == GSS_C_NO_CONTEXT)
        return to_status(minor, ERR_NO_CONTEXT);
    put_context(&out, context_of(*handle));

    enum err err = output_finish(token, &out);
    if (err == OK)
        context_free(handle);
    return to_status(minor, err);
}

OM_uint32 mech_import_sec_context(OM_uint32 *minor, gss_buffer_t token, gss_ctx_id_t *handle)
{
    return to_status(minor, context_import(input_bytes(token), handle));
}
