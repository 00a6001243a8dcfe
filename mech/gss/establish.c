/* gss_init_sec_context and gss_accept_sec_context. */
#include <gssapi/gssapi_mech_ntlm.h>
#include <inttypes.h>

#include "base/text.h"
#include "base/unicode.h"
#include "mech/gss/context.h"
#include "mech/gss/credential.h"
#include "mech/gss/entry.h"
#include "mech/gss/status.h"
#include "mech/gss/values.h"
#include "mech/site/log.h"
#include "mech/site/site.h"

/* The inputs of either call. */
struct call {
    enum ntlm_role role;
    const struct credential *credential; /* NULL for the default */
    gss_channel_bindings_t bindings;
    struct bytes input;
    const struct name *target; /* these two are an initiator's */
    OM_uint32 wanted_flags;
};

/* Cyrus SASL asks for sequencing even inside TLS, where Active Directory refuses signing. */
static OM_uint32 flags_meant(const struct call *call)
{
    if (call->credential != NULL && call->credential->signs_only_if_asked)
        return call->wanted_flags & ~(OM_uint32)(GSS_C_REPLAY_FLAG | GSS_C_SEQUENCE_FLAG);
    return call->wanted_flags;
}

/* MS-NLMP 3.1.1.2. Programs ask for replay detection out of habit, so its lack is no failure. */
static void request_flags(OM_uint32 wanted, struct ntlm_request *request)
{
    if (has_any(wanted, GSS_C_INTEG_FLAG))
        request->required_flags |= NTLM_SIGN;
    if (has_any(wanted, GSS_C_CONF_FLAG))
        request->required_flags |= NTLM_SIGN | NTLM_SEAL;
    if (has_any(wanted, GSS_MECH_NTLM_DATAGRAM_FLAG))
        request->required_flags |= NTLM_DATAGRAM;

    request->wanted_flags = request->required_flags;
    if (has_any(wanted, GSS_C_REPLAY_FLAG | GSS_C_SEQUENCE_FLAG))
        request->wanted_flags |= NTLM_SIGN;
    if (has_any(wanted, GSS_C_IDENTIFY_FLAG))
        request->wanted_flags |= NTLM_IDENTIFY;
}

static enum err take_target(const struct name *target, struct ntlm_login *login)
{
    struct builder spn = builder_new(SIZE_MAX);

    if (target == NULL || target->kind == NAME_ANONYMOUS)
        return OK;
    put_name(&spn, target);
    builder_fail(&spn, utf8_check(builder_view(&spn), "the target name"));
    return builder_finish_text(&spn, &login->target);
}

static enum err prepare_initiator(struct ntlm_context *ntlm, const struct call *call,
                                  const struct accounts *accounts)
{
    struct identity identity = { .method = NTLM_ANONYMOUSLY };
    enum err err = OK;

    if (call->credential != NULL && !call->credential->can_initiate)
        return failure(ERR_NO_CREDENTIAL, "the NTLM credential is for accepting only");
    if (!has_any(call->wanted_flags, GSS_C_ANON_FLAG))
        err = credential_identity(call->credential, accounts, &identity);

    ntlm->login.domain = identity.domain;
    ntlm->login.user = identity.user;
    ntlm->request.method = identity.method;
    ntlm->request.secret = identity.secret;
    ntlm->request.response_key = identity.response_key;
    WIPE(identity);

    request_flags(flags_meant(call), &ntlm->request);
    ntlm->login.target_unverified = call->credential != NULL && call->credential->target_unverified;
    return err != OK ? err : take_target(call->target, &ntlm->login);
}

static enum err prepare_acceptor(struct context *context, const struct credential *credential)
{
    if (credential == NULL)
        return OK;
    if (!credential->can_accept)
        return failure(ERR_NO_CREDENTIAL, "the NTLM credential is for initiating only");

    enum err err = text_duplicate(&context->service, credential->service);
    return err != OK ? err : text_duplicate(&context->user_file, credential->user_file);
}

static enum err prepare(struct context *context, const struct call *call, const struct site *site)
{
    if (call->credential != NULL)
        context->ntlm.request.base_flags = call->credential->base_flags;
    if (call->role == NTLM_INITIATOR)
        return prepare_initiator(&context->ntlm, call, &site->accounts);
    return prepare_acceptor(context, call->credential);
}

/* Hashed as RFC 4121 4.1.1.2 says. A call without bindings keeps those of an earlier one. */
static enum err take_bindings(gss_channel_bindings_t bindings, struct ntlm_request *request)
{
    struct builder flat = builder_new(SIZE_MAX);

    if (bindings == GSS_C_NO_CHANNEL_BINDINGS)
        return OK;
    put_le32(&flat, bindings->initiator_addrtype);
    put_counted(&flat, input_bytes(&bindings->initiator_address));
    put_le32(&flat, bindings->acceptor_addrtype);
    put_counted(&flat, input_bytes(&bindings->acceptor_address));
    put_counted(&flat, input_bytes(&bindings->application_data));

    enum err err = flat.error;
    if (err == OK && !bytes_all_zero(builder_view(&flat))) {
        md5_of(builder_view(&flat), NO_BYTES, &request->bindings);
        request->has_bindings = true;
    }
    builder_free(&flat);
    return err;
}

/* What only served to get the first call through the host is no NTLM token. */
static struct bytes first_input(const struct call *call)
{
    const uint8_t gss_frame = 0x60;
    struct bytes datagram_start =
        bytes_at(GSS_MECH_NTLM_DATAGRAM_START, GSS_MECH_NTLM_DATAGRAM_START_LENGTH);

    if (call->role == NTLM_ACCEPTOR)
        return bytes_equal(call->input, datagram_start) ? NO_BYTES : call->input;
    /* Heimdal's SPNEGO hands a server's NegTokenInit2 on to the mechanism. */
    return bytes_start_with(call->input, bytes_at(&gss_frame, 1)) ? NO_BYTES : call->input;
}

static void trace_step(const struct ntlm_context *ntlm, size_t received, size_t sent, enum err err)
{
    bool open = ntlm->state == NTLM_ESTABLISHED;

    if (trace_is_on())
        trace("%s: received %zu bytes, sent %zu, flags 0x%08" PRIx32 ": %s",
              ntlm->role == NTLM_INITIATOR ? "initiator" : "acceptor", received, sent,
              open ? ntlm->session.flags : ntlm->offered_flags,
              err != OK ? error_message(err)
              : open    ? "established"
                        : "continuing");
}

static enum err step(struct context *context, const struct call *call, struct buffer *output)
{
    struct ntlm_context *ntlm = &context->ntlm;
    bool first = ntlm->state == NTLM_START;
    bool was_in_progress = ntlm_in_progress(ntlm);
    struct site site;
    enum err err = site_open(&site, first && call->credential != NULL ? call->credential->user_file
                                                                      : context->user_file);

    if (context->old_spnego != OLD_SPNEGO_ABSENT)
        site.settings.policy.send_mic = false; /* it would call for a mechListMIC */
    if (err == OK && first)
        err = prepare(context, call, &site);
    if (err == OK && was_in_progress)
        err = take_bindings(call->bindings, &ntlm->request);
    if (err == OK) {
        struct bytes input = first ? first_input(call) : call->input;
        struct ntlm_environment world = site_environment(&site, ntlm_step_needs_names(ntlm, input));

        err = ntlm_step(ntlm, &world, input, output);
    }
    if (err != OK)
        ntlm_fail(ntlm);

    /* SPNEGO tries NTLM for users who have no credential for it: that is not a login. */
    if (was_in_progress && !ntlm_in_progress(ntlm) && !(first && err == ERR_NO_CREDENTIAL))
        audit_login(site.settings.audit, ntlm, err);
    trace_step(ntlm, call->input.size, output->size, err);
    site_close(&site);
    return err;
}

/* After a failed first call there is no context. After a later one it is the caller's to delete. */
static enum err advance(gss_ctx_id_t *handle, const struct call *call, gss_buffer_t output)
{
    bool first = *handle == GSS_C_NO_CONTEXT;
    struct buffer token = { 0 };
    enum err err = first ? context_new(call->role, handle) : OK;

    clear_output(output);
    if (err == OK && context_of(*handle)->ntlm.role != call->role)
        return failure(ERR_WRONG_STATE, "the NTLM context has the other role");
    if (err == OK)
        err = step(context_of(*handle), call, &token);
    if (err != OK && first)
        context_free(handle);
    output_take(output, &token);
    return err;
}

static OM_uint32 report(OM_uint32 *minor, enum err err, const struct context *context,
                        gss_OID *actual_mech, OM_uint32 *flags, OM_uint32 *lifetime)
{
    OM_uint32 major = to_status(minor, err);

    SET_IF_WANTED(actual_mech, host_mech_oid());
    SET_IF_WANTED(flags, err == OK ? context_flags(context) : 0);
    SET_IF_WANTED(lifetime, err == OK ? GSS_C_INDEFINITE : 0);
    return err == OK && ntlm_in_progress(&context->ntlm) ? GSS_S_CONTINUE_NEEDED : major;
}

OM_uint32 mech_init_sec_context(OM_uint32 *minor, gss_cred_id_t credential_handle,
                                gss_ctx_id_t *handle, gss_name_t target, gss_OID mech,
                                OM_uint32 wanted_flags, OM_uint32 wanted_lifetime,
                                gss_channel_bindings_t bindings, gss_buffer_t input,
                                gss_OID *actual_mech, gss_buffer_t output, OM_uint32 *flags,
                                OM_uint32 *lifetime)
{
    const struct call call = {
        .role = NTLM_INITIATOR,
        .credential = credential_of(credential_handle),
        .bindings = bindings,
        .input = input_bytes(input),
        .target = name_of(target),
        .wanted_flags = wanted_flags,
    };
    enum err err = advance(handle, &call, output);

    (void)mech;
    (void)wanted_lifetime;
    return report(minor, err, context_of(*handle), actual_mech, flags, lifetime);
}

OM_uint32 mech_accept_sec_context(OM_uint32 *minor, gss_ctx_id_t *handle,
                                  gss_cred_id_t credential_handle, gss_buffer_t input,
                                  gss_channel_bindings_t bindings, gss_name_t *client,
                                  gss_OID *actual_mech, gss_buffer_t output, OM_uint32 *flags,
                                  OM_uint32 *lifetime, gss_cred_id_t *delegated)
{
    const struct call call = {
        .role = NTLM_ACCEPTOR,
        .credential = credential_of(credential_handle),
        .bindings = bindings,
        .input = input_bytes(input),
    };
    enum err err = advance(handle, &call, output);
    struct context *context = context_of(*handle);

    SET_IF_WANTED(client, GSS_C_NO_NAME);
    SET_IF_WANTED(delegated, GSS_C_NO_CREDENTIAL);
    if (err == OK && client != NULL) {
        err = context_client_name(context, client);
        if (err != OK) /* the caller is told of a failure, so the context must agree */
            context->ntlm.state = NTLM_FAILED;
    }
    return report(minor, err, context, actual_mech, flags, lifetime);
}
