/* The entry points for credentials. None expires, so wanted lifetimes are ignored. */
#include <gssapi/gssapi_mech_ntlm.h>

#include "mech/gss/credential.h"
#include "mech/gss/entry.h"
#include "mech/gss/status.h"
#include "mech/gss/values.h"
#include "mech/site/log.h"

static enum err output_mechs(gss_OID_set *mechs)
{
    return mechs != NULL ? host_make_oid_set(host_mech_oid(), 1, mechs) : OK;
}

static OM_uint32 acquire(OM_uint32 *minor, const struct credential_request *request,
                         gss_cred_id_t *handle, gss_OID_set *mechs, OM_uint32 *lifetime)
{
    SET_IF_WANTED(mechs, GSS_C_NO_OID_SET);

    enum err err = credential_acquire(request, handle);
    if (err == OK)
        err = output_mechs(mechs);
    if (err != OK) {
        credential_free(handle);
        trace("acquiring a credential: %s", error_message(err));
    }
    SET_IF_WANTED(lifetime, err == OK ? GSS_C_INDEFINITE : 0);
    return to_status(minor, err);
}

/* Other keys are other mechanisms'. Of several secrets the last counts, as in gss-ntlmssp. */
static void take_from_store(const char *key, const char *value, struct credential_request *request)
{
    if (strcmp(key, "password") == 0 || strcmp(key, GSS_MECH_NTLM_STORE_PASSWORD) == 0) {
        request->has_password = true;
        request->password = bytes_of_text(value);
        request->nt_hash = NULL;
    } else if (strcmp(key, GSS_MECH_NTLM_STORE_NT_HASH) == 0) {
        request->nt_hash = value;
    } else if (strcmp(key, GSS_MECH_NTLM_STORE_DOMAIN) == 0) {
        request->domain = value;
    } else if (strcmp(key, GSS_MECH_NTLM_STORE_USER_FILE) == 0) {
        request->user_file = value;
    }
}

OM_uint32 mech_acquire_cred_from(OM_uint32 *minor, gss_name_t name, OM_uint32 wanted_lifetime,
                                 gss_OID_set wanted_mechs, gss_cred_usage_t usage,
                                 gss_const_key_value_set_t store, gss_cred_id_t *handle,
                                 gss_OID_set *mechs, OM_uint32 *lifetime)
{
    struct credential_request request = { .usage = usage, .name = name_of(name) };

    (void)wanted_lifetime;
    (void)wanted_mechs;
    for (size_t i = 0; store != NULL && i < store->count; i++)
        if (store->elements[i].key != NULL && store->elements[i].value != NULL)
            take_from_store(store->elements[i].key, store->elements[i].value, &request);
    return acquire(minor, &request, handle, mechs, lifetime);
}

OM_uint32 mech_acquire_cred(OM_uint32 *minor, gss_name_t name, OM_uint32 wanted_lifetime,
                            gss_OID_set wanted_mechs, gss_cred_usage_t usage, gss_cred_id_t *handle,
                            gss_OID_set *mechs, OM_uint32 *lifetime)
{
    return mech_acquire_cred_from(minor, name, wanted_lifetime, wanted_mechs, usage, NULL, handle,
                                  mechs, lifetime);
}

OM_uint32 mech_acquire_cred_with_password(OM_uint32 *minor, gss_name_t name, gss_buffer_t password,
                                          OM_uint32 wanted_lifetime, gss_OID_set wanted_mechs,
                                          gss_cred_usage_t usage, gss_cred_id_t *handle,
                                          gss_OID_set *mechs, OM_uint32 *lifetime)
{
    struct credential_request request = {
        .usage = usage,
        .name = name_of(name),
        .has_password = true,
        .password = input_text(password),
    };

    (void)wanted_lifetime;
    (void)wanted_mechs;
    return acquire(minor, &request, handle, mechs, lifetime);
}

OM_uint32 mech_release_cred(OM_uint32 *minor, gss_cred_id_t *handle)
{
    if (handle != NULL)
        credential_free(handle);
    return to_status(minor, OK);
}

/* No handle stands for the default initiator (RFC 2744 5.21). */
static enum err describe(gss_cred_id_t handle, gss_name_t *name, gss_cred_usage_t *usage)
{
    gss_cred_id_t acquired = GSS_C_NO_CREDENTIAL;
    enum err err = OK;

    SET_IF_WANTED(name, GSS_C_NO_NAME);
    if (handle == GSS_C_NO_CREDENTIAL) {
        err =
            credential_acquire(&(struct credential_request){ .usage = GSS_C_INITIATE }, &acquired);
        handle = acquired;
    }
    if (err != OK)
        return err;

    const struct credential *credential = credential_of(handle);
    *usage = !credential->can_accept    ? GSS_C_INITIATE
             : credential->can_initiate ? GSS_C_BOTH
                                        : GSS_C_ACCEPT;
    if (name != NULL)
        err = credential_name(credential, name);
    credential_free(&acquired);
    return err;
}

OM_uint32 mech_inquire_cred(OM_uint32 *minor, gss_cred_id_t handle, gss_name_t *name,
                            OM_uint32 *lifetime, gss_cred_usage_t *usage, gss_OID_set *mechs)
{
    gss_cred_usage_t found = GSS_C_INITIATE;

    SET_IF_WANTED(mechs, GSS_C_NO_OID_SET);
    enum err err = describe(handle, name, &found);
    if (err == OK)
        err = output_mechs(mechs);
    if (err != OK && name != NULL)
        name_free(name);
    SET_IF_WANTED(usage, found);
    SET_IF_WANTED(lifetime, err == OK ? GSS_C_INDEFINITE : 0);
    return to_status(minor, err);
}

OM_uint32 mech_inquire_cred_by_mech(OM_uint32 *minor, gss_cred_id_t handle, gss_OID mech,
                                    gss_name_t *name, OM_uint32 *initiator_lifetime,
                                    OM_uint32 *acceptor_lifetime, gss_cred_usage_t *usage)
{
    gss_cred_usage_t found = GSS_C_INITIATE;
    enum err err = describe(handle, name, &found);

    (void)mech;
    SET_IF_WANTED(usage, found);
    SET_IF_WANTED(initiator_lifetime, err == OK && found != GSS_C_ACCEPT ? GSS_C_INDEFINITE : 0);
    SET_IF_WANTED(acceptor_lifetime, err == OK && found != GSS_C_INITIATE ? GSS_C_INDEFINITE : 0);
    return to_status(minor, err);
}

static enum err set_option(struct credential *credential, enum oid option, gss_buffer_t value)
{
    struct bytes bytes = input_bytes(value);

    switch (option) {
    case OID_NEGOTIATE_FLAGS:
        if (bytes.size > 0)
            return input_number(value, &credential->base_flags);
        credential->base_flags = 0;
        return OK;
    case OID_UNVERIFIED_TARGET:
        credential->target_unverified = bytes.size == 0 || !bytes_all_zero(bytes);
        return OK;
    case OID_NO_CI_FLAGS:
        credential->signs_only_if_asked = true;
        return OK;
    default:
        return plain_failure(ERR_UNSUPPORTED);
    }
}

OM_uint32 mech_set_cred_option(OM_uint32 *minor, gss_cred_id_t *handle, gss_OID option,
                               gss_buffer_t value)
{
    if (handle == NULL || *handle == GSS_C_NO_CREDENTIAL)
        return to_status(minor, plain_failure(ERR_UNSUPPORTED));
    return to_status(minor, set_option(credential_of(*handle), oid_identify(option), value));
}

OM_uint32 mech_export_cred(OM_uint32 *minor, gss_cred_id_t handle, gss_buffer_t token)
{
    struct builder exported = builder_new(UINT32_MAX);
    struct builder framed = builder_new(SIZE_MAX);

    clear_output(token);
    if (handle == GSS_C_NO_CREDENTIAL)
        return to_status(minor, failure(ERR_NO_CREDENTIAL, "no credential was given to export"));
    put_credential(&exported, credential_of(handle));
    builder_fail(&framed, exported.error);
    host_put_credential(&framed, builder_view(&exported));
    builder_free(&exported);
    return to_status(minor, output_finish(token, &framed));
}

OM_uint32 mech_import_cred(OM_uint32 *minor, gss_buffer_t token, gss_cred_id_t *handle)
{
    return to_status(minor, credential_import(input_bytes(token), handle));
}
