#include "mech/gss/credential.h"

#include <stdlib.h>

#include "base/quote.h"
#include "base/text.h"
#include "base/unicode.h"
#include "mech/ntlm/export.h"
#include "mech/site/site.h"

enum {
    FORMAT_VERSION = 1
};

/* The bits of the export's last byte. */
enum {
    MARK_TARGET_UNVERIFIED = 1,
    MARK_SIGNS_ONLY_IF_ASKED = 2,
    MARK_COMBINATIONS = 4
};

void credential_free(gss_cred_id_t *handle)
{
    struct credential *credential = credential_of(*handle);

    if (credential == NULL)
        return;
    identity_release(&credential->identity);
    free(credential->service);
    free(credential->user_file);
    free(credential);
    *handle = GSS_C_NO_CREDENTIAL;
}

static bool has_secret(const struct credential_request *request)
{
    return request->has_password || request->nt_hash != NULL;
}

static enum err take_secret(const struct credential_request *request, bool with_lm_hash,
                            struct secret *secret)
{
    if (request->nt_hash != NULL) {
        if (!bytes_from_hex(bytes_of_text(request->nt_hash), secret->nt_hash.bytes, KEY_SIZE))
            return failure(ERR_BAD_ARGUMENT, "ntlmssp_nthash must be 32 hexadecimal digits");
        return OK;
    }

    enum err err = utf8_check(request->password, "the password");
    if (err == OK)
        secret_from_password(request->password, with_lm_hash, secret);
    return err;
}

static enum err find_identity(const struct credential_request *request,
                              const struct accounts *accounts, struct identity *identity)
{
    const struct name *name = request->name;

    if (name != NULL && name->kind == NAME_ANONYMOUS) {
        identity->method = NTLM_ANONYMOUSLY;
        return OK;
    }
    if (name == NULL && has_secret(request))
        return failure(ERR_NO_CREDENTIAL, "a password or hash needs a user name to go with it");
    if (name == NULL)
        return accounts_complete_identity(accounts, identity);

    const char *domain = request->domain != NULL ? request->domain : name->domain;
    enum err err = utf8_check(bytes_of_text(domain), "ntlmssp_domain");
    if (err == OK)
        err = text_duplicate(&identity->domain, domain);
    if (err == OK)
        err = text_duplicate(&identity->user, name->text);
    if (err != OK)
        return err;
    if (!has_secret(request))
        return accounts_complete_identity(accounts, identity);
    identity->method = NTLM_BY_SECRET;
    return take_secret(request, accounts->with_lm_hashes, &identity->secret);
}

/* It is the same for every login with the credential. */
static void prepare_response_key(struct identity *identity)
{
    if (identity->method != NTLM_BY_SECRET)
        return;
    v2_response_key(&identity->secret.nt_hash, bytes_of_text(identity->user),
                    bytes_of_text(identity->domain), &identity->response_key.key);
    identity->response_key.is_set = true;
}

static enum err choose_roles(const struct credential_request *request,
                             struct credential *credential)
{
    bool is_service = request->name != NULL && request->name->kind == NAME_SERVICE;

    if (request->usage != GSS_C_INITIATE && request->usage != GSS_C_ACCEPT &&
        request->usage != GSS_C_BOTH)
        return failure(ERR_BAD_ARGUMENT, "the credential usage %d is unknown", request->usage);
    credential->can_accept = request->usage != GSS_C_INITIATE;
    credential->can_initiate = request->usage != GSS_C_ACCEPT && !is_service;

    if (!credential->can_initiate && !credential->can_accept)
        return failure(ERR_NO_CREDENTIAL, "NTLM logs in as a user, and %s is a service",
                       quote_text(request->name->text).text);
    /* Ignoring it would admit all users where the caller may have meant just the one. */
    if (!credential->can_initiate && has_secret(request))
        return failure(ERR_NO_CREDENTIAL, "an NTLM acceptor takes no password: its accounts are "
                                          "those of the user file and winbind");
    return is_service ? text_duplicate(&credential->service, request->name->text) : OK;
}

static enum err fill(const struct credential_request *request, struct credential *credential)
{
    struct site site;
    enum err err = site_open(&site, request->user_file);

    if (err == OK)
        err = choose_roles(request, credential);
    if (err == OK)
        err = text_duplicate(&credential->user_file, request->user_file);

    /* Servers ask for both uses with no name, and must not fail for want of a default user. */
    credential->has_identity =
        credential->can_initiate &&
        (!credential->can_accept || request->name != NULL || has_secret(request));
    if (err == OK && credential->has_identity)
        err = find_identity(request, &site.accounts, &credential->identity);
    if (err == OK && credential->has_identity)
        prepare_response_key(&credential->identity);
    site_close(&site);
    return err;
}

enum err credential_acquire(const struct credential_request *request, gss_cred_id_t *handle)
{
    struct credential *credential = calloc(1, sizeof(*credential));

    *handle = (gss_cred_id_t)credential;
    if (credential == NULL)
        return ERR_NO_MEMORY;

    enum err err = fill(request, credential);
    if (err != OK)
        credential_free(handle);
    return err;
}

enum err credential_identity(const struct credential *credential, const struct accounts *accounts,
                             struct identity *identity)
{
    if (credential == NULL || !credential->has_identity)
        return accounts_complete_identity(accounts, identity);

    identity->method = credential->identity.method;
    identity->secret = credential->identity.secret;
    identity->response_key = credential->identity.response_key;
    enum err err = text_duplicate(&identity->domain, credential->identity.domain);
    return err != OK ? err : text_duplicate(&identity->user, credential->identity.user);
}

static enum err initiator_name(const struct credential *credential, gss_name_t *name)
{
    struct identity identity = { 0 };
    struct site site;
    enum err err = site_open(&site, credential->user_file);

    if (err == OK)
        err = credential_identity(credential, &site.accounts, &identity);
    if (err == OK)
        err = name_new(identity.method == NTLM_ANONYMOUSLY ? NAME_ANONYMOUS : NAME_USER,
                       bytes_of_text(identity.domain), bytes_of_text(identity.user), NULL, name);
    identity_release(&identity);
    site_close(&site);
    return err;
}

enum err credential_name(const struct credential *credential, gss_name_t *name)
{
    if (credential->can_initiate) {
        enum err err = initiator_name(credential, name);

        if (err != ERR_NO_CREDENTIAL || !credential->can_accept)
            return err;
    }
    if (credential->service == NULL)
        return name_of_this_host(name);
    return name_new(NAME_SERVICE, NO_BYTES, bytes_of_text(credential->service), NULL, name);
}

void put_credential(struct builder *out, const struct credential *credential)
{
    put_u8(out, FORMAT_VERSION);
    put_bool(out, credential->can_initiate);
    put_bool(out, credential->can_accept);
    put_bool(out, credential->has_identity);
    put_optional_text(out, credential->identity.domain);
    put_optional_text(out, credential->identity.user);
    put_u8(out, (uint8_t)credential->identity.method);
    put_secret(out, &credential->identity.secret);
    put_optional_text(out, credential->service);
    put_optional_text(out, credential->user_file);
    put_le32(out, credential->base_flags);
    put_u8(out, (credential->target_unverified ? MARK_TARGET_UNVERIFIED : 0) |
                    (credential->signs_only_if_asked ? MARK_SIGNS_ONLY_IF_ASKED : 0));
}

enum err credential_import(struct bytes exported, gss_cred_id_t *handle)
{
    struct credential *credential = calloc(1, sizeof(*credential));
    struct record record = record_new(exported);

    *handle = (gss_cred_id_t)credential;
    if (credential == NULL)
        return ERR_NO_MEMORY;
    record_version(&record, FORMAT_VERSION);
    credential->can_initiate = record_bool(&record, "the usage");
    credential->can_accept = record_bool(&record, "the usage");
    credential->has_identity = record_bool(&record, "the identity");
    record_name(&record, &credential->identity.domain, "the domain");
    record_name(&record, &credential->identity.user, "the user");
    credential->identity.method = record_choice(&record, NTLM_METHOD_COUNT, "the method");
    record_secret(&record, &credential->identity.secret);
    record_name(&record, &credential->service, "the service");
    record_text(&record, &credential->user_file, "the user file");
    credential->base_flags = read_le32(&record.in, "the flags");

    unsigned marks = record_choice(&record, MARK_COMBINATIONS, "the options");
    credential->target_unverified = (marks & MARK_TARGET_UNVERIFIED) != 0;
    credential->signs_only_if_asked = (marks & MARK_SIGNS_ONLY_IF_ASKED) != 0;

    enum err err = record_finish(&record, "bad exported NTLM credential");
    if (err != OK)
        credential_free(handle);
    return err;
}
