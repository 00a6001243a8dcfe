/* This machine's names, clock, random numbers and FIPS mode. */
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

/* From the settings, else from winbind, else from the host name. Never from DNS. */
struct ntlm_machine machine_describe(const struct settings *settings, struct machine_names *names);

/* In 100 ns from 1601. */
uint64_t machine_time(void);

/* Straight from the kernel, so that there is no state for fork() to copy. */
MUST_CHECK enum err machine_random(uint8_t *out, size_t size);

bool machine_in_fips_mode(void);
