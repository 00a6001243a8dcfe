#include "spnego/gss/relay.h"

#include <gssapi/gssapi_mech_ntlm.h>

#include "mech/gss/entry.h"
#include "mech/gss/status.h"
#include "spnego/gss/entry.h"
#include "spnego/token.h"

static const gss_OID_desc spnego_oid = GSS_MECH_NTLM_OID_INIT(SPNEGO_OID);
static const gss_OID_desc kerberos_oid = GSS_MECH_NTLM_OID_INIT(SPNEGO_KERBEROS_OID);
static const gss_OID_desc ntlm_oid = GSS_MECH_NTLM_OID_INIT(SPNEGO_NTLM_OID);

gss_OID spnego_own_oid(void)
{
    return unconst(&spnego_oid);
}

gss_OID spnego_gss_oid(enum spnego_mech mech)
{
    return unconst(mech == SPNEGO_KERBEROS ? &kerberos_oid : &ntlm_oid);
}

enum err spnego_host_failure(struct host_status status)
{
    bool has_minor = status.minor != 0;
    gss_buffer_desc text = GSS_C_EMPTY_BUFFER;
    OM_uint32 ignored = 0;
    OM_uint32 more = 0;

    host.display_status(&ignored, has_minor ? status.minor : status.major,
                        has_minor ? GSS_C_MECH_CODE : GSS_C_GSS_CODE, GSS_C_NO_OID, &more, &text);
    if (text.length > 0)
        error_record(ERR_MECH_FAILED, "%.*s", (int)text.length, (const char *)text.value);
    else
        error_record(ERR_MECH_FAILED, "the mechanism failed with status %#x, %#x", status.major,
                     status.minor);
    host.release_buffer(&ignored, &text);
    return ERR_MECH_FAILED;
}

/* The error under which the message for a minor code is kept, whoever made the code. */
static enum err filing_of(OM_uint32 minor)
{
    enum err err = error_of_minor(minor);

    return err == OK ? ERR_MECH_FAILED : err;
}

OM_uint32 spnego_report(OM_uint32 *minor, enum err err, struct host_status cause)
{
    if (err != ERR_MECH_FAILED)
        return to_status(minor, err);

    OM_uint32 major = GSS_ERROR(cause.major) ? cause.major : GSS_S_FAILURE;
    *minor = cause.minor != 0 ? cause.minor : minor_of_error(err);
    error_record(filing_of(*minor), "%s", error_message(err));
    host_note_failure(major, *minor);
    return major;
}

OM_uint32 spnego_relay(OM_uint32 *minor, OM_uint32 major)
{
    struct host_status status = { major, *minor };

    return GSS_ERROR(major) ? spnego_report(minor, spnego_host_failure(status), status) : major;
}

OM_uint32 spnego_display_status(OM_uint32 *minor, OM_uint32 status, int type, gss_OID mech,
                                OM_uint32 *continuation, gss_buffer_t text)
{
    return mech_display_status(minor, minor_of_error(filing_of(status)), type, mech, continuation,
                               text);
}
