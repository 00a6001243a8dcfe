/* For setuid.sh: prints, a line each, which of our variables have an effect in this process. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <unistd.h>

#include "mech/site/log.h"
#include "mech/site/settings.h"

int main(void)
{
    struct settings settings;

    if (getauxval(AT_SECURE) != 0)
        puts("setuid");
    if (strcmp(settings_path(), SYSCONFDIR "/gss-ntlm.conf") != 0)
        puts("GSS_NTLM_CONFIG");
    if (settings_load(&settings) != OK)
        puts("the settings are unreadable");
    for (enum setting setting = 0; setting < SETTING_COUNT; setting++)
        if (settings.variables[setting] != NULL)
            puts(settings.variables[setting]);
    if (trace_is_on())
        puts("GSSNTLMSSP_DEBUG");
    settings_release(&settings);
    fflush(stdout);
    _exit(0); /* LeakSanitizer cannot work in a setuid program */
}
