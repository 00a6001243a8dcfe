/* The entry points for names and their attributes. */
#include <gssapi/gssapi_mech_ntlm.h>

#include "base/quote.h"
#include "base/upcase.h"
#include "mech/gss/entry.h"
#include "mech/gss/name.h"
#include "mech/gss/status.h"
#include "mech/gss/values.h"

static OM_uint32 no_name(OM_uint32 *minor)
{
    return to_status(minor, failure(ERR_BAD_NAME, "no name was given"));
}

OM_uint32 mech_import_name(OM_uint32 *minor, gss_buffer_t text, gss_OID type, gss_name_t *handle)
{
    *handle = GSS_C_NO_NAME;
    return to_status(minor, name_parse(input_bytes(text), type, handle));
}

OM_uint32 mech_display_name(OM_uint32 *minor, gss_name_t handle, gss_buffer_t text, gss_OID *type)
{
    /* A service is shown as its SPN, which imports again under this type. */
    static const enum oid types[NAME_KIND_COUNT] = {
        [NAME_USER] = OID_USER_NAME,
        [NAME_SERVICE] = OID_HOST_SERVICE,
        [NAME_ANONYMOUS] = OID_ANONYMOUS,
    };
    const struct name *name = name_of(handle);
    struct builder out = builder_new(SIZE_MAX);

    clear_output(text);
    SET_IF_WANTED(type, GSS_C_NO_OID);
    if (name == NULL)
        return no_name(minor);
    put_name(&out, name);

    enum err err = out.error != OK ? out.error : output_copy(text, builder_view(&out));
    builder_free(&out);
    if (err == OK)
        SET_IF_WANTED(type, oid_of(types[name->kind]));
    return to_status(minor, err);
}

OM_uint32 mech_compare_name(OM_uint32 *minor, gss_name_t first, gss_name_t second, int *equal)
{
    const struct name *a = name_of(first);
    const struct name *b = name_of(second);

    *equal = false;
    if (a == NULL || b == NULL)
        return no_name(minor);
    /* Two anonymous peers are not the same one (RFC 2743 2.4.3). */
    *equal = a->kind == b->kind && a->kind != NAME_ANONYMOUS &&
             equal_ignoring_case(bytes_of_text(a->domain), bytes_of_text(b->domain)) &&
             equal_ignoring_case(bytes_of_text(a->text), bytes_of_text(b->text));
    return to_status(minor, OK);
}

OM_uint32 mech_duplicate_name(OM_uint32 *minor, gss_name_t handle, gss_name_t *copy)
{
    const struct name *name = name_of(handle);

    *copy = GSS_C_NO_NAME;
    if (name == NULL)
        return no_name(minor);
    return to_status(minor, name_new(name->kind, bytes_of_text(name->domain),
                                     bytes_of_text(name->text), name->sids, copy));
}

OM_uint32 mech_release_name(OM_uint32 *minor, gss_name_t *handle)
{
    if (handle != NULL)
        name_free(handle);
    return to_status(minor, OK);
}

static OM_uint32 export_name(OM_uint32 *minor, gss_name_t handle, bool composite,
                             gss_buffer_t token)
{
    struct builder out = builder_new(UINT32_MAX);

    clear_output(token);
    if (handle == GSS_C_NO_NAME)
        return no_name(minor);
    put_exported_name(&out, name_of(handle), composite);
    return to_status(minor, output_finish(token, &out));
}

OM_uint32 mech_export_name(OM_uint32 *minor, gss_name_t handle, gss_buffer_t token)
{
    return export_name(minor, handle, false, token);
}

OM_uint32 mech_export_name_composite(OM_uint32 *minor, gss_name_t handle, gss_buffer_t token)
{
    return export_name(minor, handle, true, token);
}

OM_uint32 mech_inquire_name(OM_uint32 *minor, gss_name_t handle, int *is_mech_name, gss_OID *mech,
                            gss_buffer_set_t *attributes)
{
    struct bytes sids = bytes_of_text(GSS_MECH_NTLM_ATTRIBUTE_SIDS);

    SET_IF_WANTED(attributes, GSS_C_NO_BUFFER_SET);
    if (handle == GSS_C_NO_NAME)
        return no_name(minor);
    SET_IF_WANTED(is_mech_name, true);
    SET_IF_WANTED(mech, host_mech_oid());
    return to_status(minor, output_set(attributes, name_of(handle)->sids != NULL ? &sids : NULL));
}

OM_uint32 mech_get_name_attribute(OM_uint32 *minor, gss_name_t handle, gss_buffer_t attribute,
                                  int *authenticated, int *complete, gss_buffer_t value,
                                  gss_buffer_t display_value, int *more)
{
    const struct name *name = name_of(handle);
    bool found =
        name != NULL && name->sids != NULL &&
        equal_ignoring_case(input_text(attribute), bytes_of_text(GSS_MECH_NTLM_ATTRIBUTE_SIDS));

    clear_output(value);
    clear_output(display_value);
    SET_IF_WANTED(authenticated, found);
    SET_IF_WANTED(complete, found);
    SET_IF_WANTED(more, 0);
    if (!found)
        return to_status(minor, failure(ERR_UNSUPPORTED, "the name has no attribute %s",
                                        quote(input_text(attribute)).text));

    enum err err = output_copy(value, bytes_of_text(name->sids));
    if (err == OK)
        err = output_copy(display_value, bytes_of_text(name->sids));
    if (err != OK)
        output_free(value);
    return to_status(minor, err);
}
