/* From an NTLM account to a Unix one. */
#include <stdlib.h>

#include "base/quote.h"
#include "base/text.h"
#include "base/upcase.h"
#include "mech/gss/entry.h"
#include "mech/gss/name.h"
#include "mech/gss/status.h"
#include "mech/gss/values.h"
#include "mech/site/passwd.h"
#include "mech/site/site.h"

static bool same_domain(const char *a, const char *b)
{
    return equal_ignoring_case(bytes_of_text(a), bytes_of_text(b));
}

/* OTHER\root, from a domain that ours merely trusts, must not become root. */
static enum err may_drop_domain(const struct name *name, bool *may)
{
    struct site site;
    enum err err = site_open(&site, NULL);

    if (err == OK) {
        struct ntlm_machine machine = machine_describe(&site.settings, &site.names);

        *may = same_domain(name->domain, machine.netbios_domain) ||
               same_domain(name->domain, machine.netbios_computer) ||
               accounts_list_only(&site.accounts, name->domain, name->text);
    }
    site_close(&site);
    return err;
}

/* DOMAIN\user comes first, since that is how nss_winbind names domain users. */
static enum err find_qualified(const struct name *name, char **local)
{
    struct builder out = builder_new(SIZE_MAX);
    char *qualified = NULL;

    put_name(&out, name);
    enum err err = builder_finish_text(&out, &qualified);
    if (err == OK)
        err = passwd_name_of_user(qualified, local);
    free(qualified);
    return err;
}

static enum err find_local_name(const struct name *name, char **local)
{
    bool may = false;

    if (name == NULL || name->kind != NAME_USER)
        return failure(ERR_NO_LOCAL_NAME, "only a user's name can have a local account");

    enum err err = find_qualified(name, local);
    if (err == ERR_NO_LOCAL_NAME && !text_is_empty(name->domain)) {
        err = may_drop_domain(name, &may);
        if (err == OK)
            err = may ? passwd_name_of_user(name->text, local) : ERR_NO_LOCAL_NAME;
    }
    if (err == ERR_NO_LOCAL_NAME)
        return failure(err, "%s has no local account",
                       quote_account(name->domain, name->text).text);
    return err;
}

OM_uint32 mech_localname(OM_uint32 *minor, gss_name_t handle, gss_const_OID mech,
                         gss_buffer_t local_name)
{
    char *local = NULL;

    (void)mech;
    clear_output(local_name);
    enum err err = find_local_name(name_of(handle), &local);
    if (err == OK)
        err = output_copy(local_name, bytes_of_text(local));
    free(local);
    return to_status(minor, err);
}

OM_uint32 mech_authorize_localname(OM_uint32 *minor, gss_name_t handle,
                                   const gss_buffer_desc *local_name, gss_const_OID type)
{
    char *local = NULL;

    if (type != GSS_C_NO_OID && oid_identify(type) != OID_USER_NAME)
        return to_status(minor, ERR_BAD_NAME_TYPE);

    enum err err = find_local_name(name_of(handle), &local);
    if (err == OK && !bytes_equal(bytes_of_text(local), input_text(local_name)))
        err = failure(ERR_NO_LOCAL_NAME, "the name's local account is %s", quote_text(local).text);
    free(local);

    OM_uint32 major = to_status(minor, err);
    return err == ERR_NO_LOCAL_NAME ? GSS_S_UNAUTHORIZED : major;
}
