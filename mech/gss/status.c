#include "mech/gss/status.h"

#include "mech/gss/entry.h"
#include "mech/gss/values.h"

/* "NM". MIT renumbers a minor code that another mechanism has used, so keep clear of errno. */
#define MINOR_BASE UINT32_C(0x4E4D0000)

/*
 * All else is GSS_S_FAILURE. That includes every refusal of an account, so that a program which
 * passes the major code on does not tell its peer who exists.
 */
static const OM_uint32 majors[ERR_COUNT] = {
    [ERR_UNSUPPORTED] = GSS_S_UNAVAILABLE,
    [ERR_BAD_TOKEN] = GSS_S_DEFECTIVE_TOKEN,
    [ERR_BAD_EXPORT] = GSS_S_DEFECTIVE_TOKEN,
    [ERR_BAD_NAME] = GSS_S_BAD_NAME,
    [ERR_BAD_NAME_TYPE] = GSS_S_BAD_NAMETYPE,
    [ERR_NO_CREDENTIAL] = GSS_S_NO_CRED,
    [ERR_NO_CONTEXT] = GSS_S_NO_CONTEXT,
    [ERR_BAD_QOP] = GSS_S_BAD_QOP,
    [ERR_BAD_MIC] = GSS_S_BAD_SIG,
    [ERR_BAD_BINDINGS] = GSS_S_BAD_BINDINGS,
    [ERR_NO_BINDINGS] = GSS_S_BAD_BINDINGS,
    [ERR_NO_PROTECTION] = GSS_S_UNAVAILABLE,
    [ERR_BAD_SIGNATURE] = GSS_S_BAD_SIG,
    /* Not GSS_S_DUPLICATE_TOKEN or the like, which GSS_ERROR() takes for success. */
    [ERR_OUT_OF_SEQUENCE] = GSS_S_BAD_SIG,
    [ERR_SEQUENCE_EXHAUSTED] = GSS_S_CONTEXT_EXPIRED,
    [ERR_NO_COMMON_MECH] = GSS_S_BAD_MECH,
    [ERR_NO_LIST_MIC] = GSS_S_DEFECTIVE_TOKEN, /* both by RFC 4178 5 */
    [ERR_BAD_LIST_MIC] = GSS_S_DEFECTIVE_TOKEN,
};

OM_uint32 minor_of_error(enum err err)
{
    return err == OK ? 0 : MINOR_BASE + err;
}

OM_uint32 to_status(OM_uint32 *minor, enum err err)
{
    SET_IF_WANTED(minor, minor_of_error(err));
    if (err == OK)
        return GSS_S_COMPLETE;

    OM_uint32 major = majors[err] != 0 ? majors[err] : GSS_S_FAILURE;
    /* Fetching a message takes memory, and its lack is the one failure met under a host's lock. */
    if (err != ERR_NO_MEMORY)
        host_note_failure(major, minor_of_error(err));
    return major;
}

enum err error_of_minor(OM_uint32 minor)
{
    return minor - MINOR_BASE < ERR_COUNT ? (enum err)(minor - MINOR_BASE) : OK;
}

OM_uint32 mech_display_status(OM_uint32 *minor, OM_uint32 status, int type, gss_OID mech,
                              OM_uint32 *continuation, gss_buffer_t text)
{
    OM_uint32 code = status == 0 ? OK : status - MINOR_BASE;

    (void)mech;
    SET_IF_WANTED(minor, 0);
    SET_IF_WANTED(continuation, 0);
    clear_output(text);
    if (type != GSS_C_MECH_CODE || code >= ERR_COUNT)
        return GSS_S_BAD_STATUS;
    return to_status(minor, output_copy(text, bytes_of_text(error_message((enum err)code))));
}
