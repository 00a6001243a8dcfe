/* Everything that this machine provides for one call, gathered in one place. */
#pragma once

#include "mech/site/accounts.h"
#include "mech/site/machine.h"

/* It points into itself, so it is never copied. */
struct site {
    struct settings settings;
    struct accounts accounts;
    struct machine_names names;
};

/*
 * Loads the settings and checks that NTLM may run here. `user_file`, unless NULL, replaces theirs.
 * Close the site even if this fails.
 */
MUST_CHECK enum err site_open(struct site *site, const char *user_file);

/* For a handshake step. Valid until the site is closed. The names may come from winbind. */
struct ntlm_environment site_environment(struct site *site, bool with_names);

void site_close(struct site *site);
