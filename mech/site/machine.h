/* This machine's names, clock and FIPS mode. */
#pragma once

#include "mech/ntlm/environment.h"
#include "mech/site/settings.h"
#include "mech/site/winbind.h"

/* What a struct ntlm_machine points into. */
struct machine_names {
    char host[256];
    char short_host[16];
    struct winbind_names winbind;
};

const char *machine_host_name(struct machine_names *names);

extern const struct ntlm_machine nameless_machine;

/* From the settings, else from winbind, else from the host name. Never from DNS. */
struct ntlm_machine machine_describe(const struct settings *settings, struct machine_names *names);

/* In 100 ns from 1601. */
uint64_t machine_time(void);

bool machine_in_fips_mode(void);
