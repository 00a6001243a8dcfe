/* Exported SPNEGO credentials. docs/spnego.md describes the format. */
#include "base/record.h"
#include "spnego/fragments.h"
#include "spnego/gss/cred.h"
#include "spnego/gss/entry.h"

enum {
    FORMAT_VERSION = 1
};

/* A mechanism without a credential is written with no bytes. */
static void put_element(struct builder *out, struct spnego_cred *cred, enum spnego_mech mech,
                        struct host_status *cause)
{
    gss_cred_id_t element = spnego_cred_if_any(cred, mech);
    gss_buffer_desc token = GSS_C_EMPTY_BUFFER;
    struct buffer secret = { 0 };

    if (element != GSS_C_NO_CREDENTIAL)
        cause->major = host.export_cred(&cause->minor, element, &token);
    if (cause->major != GSS_S_COMPLETE)
        builder_fail(out, spnego_host_failure(*cause));
    spnego_take_buffer(token, &secret);
    put_u8(out, (uint8_t)mech);
    put_counted(out, bytes_of_buffer(secret));
    buffer_free(&secret);
}

OM_uint32 spnego_export_cred(OM_uint32 *minor, gss_cred_id_t handle, gss_buffer_t token)
{
    struct spnego_cred *cred = spnego_cred_of(handle);
    struct builder out = builder_new(UINT32_MAX);
    struct host_status cause = { 0 };

    clear_output(token);
    if (cred == NULL)
        return to_status(minor, ERR_NO_CREDENTIAL);
    put_u8(&out, FORMAT_VERSION);
    put_bool(&out, cred->asks_no_integrity);
    put_bool(&out, cred->has_max_token_size);
    put_le32(&out, cred->max_token_size);
    put_u8(&out, (uint8_t)cred->allowed.count);
    for (size_t i = 0; i < cred->allowed.count && out.error == OK; i++)
        put_element(&out, cred, cred->allowed.at[i], &cause);

    return spnego_report(minor, output_finish(token, &out), cause);
}

static enum err decode(struct bytes input, struct spnego_cred *cred,
                       struct bytes elements[SPNEGO_MECH_END])
{
    struct record record = record_new(input);

    record_version(&record, FORMAT_VERSION);
    cred->asks_no_integrity = record_bool(&record, "the integrity option");
    cred->has_max_token_size = record_bool(&record, "the size option");
    cred->max_token_size = read_le32(&record.in, "the largest token");
    if (cred->max_token_size != 0 && cred->max_token_size < SPNEGO_MIN_FRAGMENT)
        reader_fail(&record.in, "the largest token", "is too small");

    cred->allowed.count = 0;
    for (unsigned left = record_choice(&record, SPNEGO_MECH_END, "the count"); left > 0; left--) {
        enum spnego_mech mech = record_choice(&record, SPNEGO_MECH_END, "a mechanism");

        if (mech == SPNEGO_NO_MECH || spnego_mechs_have(cred->allowed, mech))
            reader_fail(&record.in, "a mechanism", "is unknown or repeated");
        spnego_mechs_add(&cred->allowed, mech);
        elements[mech] = record_counted(&record, "a mechanism's credential");
    }
    return record_finish(&record, "exported SPNEGO credential");
}

OM_uint32 spnego_import_cred(OM_uint32 *minor, gss_buffer_t token, gss_cred_id_t *handle)
{
    struct spnego_cred *cred = spnego_cred_new();
    struct bytes elements[SPNEGO_MECH_END] = { 0 };
    struct host_status cause = { 0 };
    enum err err = cred == NULL ? ERR_NO_MEMORY : decode(input_bytes(token), cred, elements);

    for (enum spnego_mech mech = SPNEGO_KERBEROS; mech < SPNEGO_MECH_END && err == OK; mech++) {
        gss_buffer_desc element = spnego_gss_buffer(elements[mech]);

        if (element.length > 0)
            cause.major = host.import_cred(&cause.minor, &element, &cred->of[mech].handle);
        if (cause.major != GSS_S_COMPLETE)
            err = spnego_host_failure(cause);
    }
    *handle = err == OK ? (gss_cred_id_t)cred : GSS_C_NO_CREDENTIAL;
    if (err != OK)
        spnego_cred_free(cred);
    return spnego_report(minor, err, cause);
}
