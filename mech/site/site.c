#include "mech/site/site.h"

#include "base/quote.h"
#include "mech/site/random.h"

enum err site_open(struct site *site, const char *user_file)
{
    enum err err = settings_load(&site->settings);

    site->accounts = (struct accounts){
        .user_file = user_file != NULL ? user_file : site->settings.user_file,
        .winbind = site->settings.winbind,
        .with_lm_hashes = policy_allows_lm(&site->settings.policy),
        .with_guests = site->settings.policy.guest_account != NULL,
    };
    if (err == OK && !site->settings.allow_in_fips && machine_in_fips_mode())
        return failure(ERR_FIPS, "this machine is in FIPS mode, which NTLM's MD4, MD5 and RC4 do "
                                 "not meet: use Kerberos, or set allow_in_fips = yes");
    return err;
}

/* The login may have begun under other settings, or in another process. */
static enum err refuse_delegation(const struct ntlm_delegation *request,
                                  struct buffer *authenticate, struct key *session_key)
{
    (void)authenticate;
    (void)session_key;
    return failure(ERR_NO_CREDENTIAL,
                   "there is no NTLM credential for %s: winbind has its password, and winbind is "
                   "not in use",
                   quote_account(request->domain, request->user).text);
}

struct ntlm_environment site_environment(struct site *site, bool with_names)
{
    return (struct ntlm_environment){
        .policy = &site->settings.policy,
        .machine = with_names ? machine_describe(&site->settings, &site->names) : nameless_machine,
        .now = machine_time(),
        .random = kernel_random,
        .verify = accounts_verify,
        .accounts = &site->accounts,
        .delegate = site->settings.winbind ? winbind_respond : refuse_delegation,
    };
}

void site_close(struct site *site)
{
    settings_release(&site->settings);
}
