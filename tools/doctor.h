/* gss-ntlm doctor: finds out why NTLM does not work on this machine. */
#pragma once

#include <sys/stat.h>

#include "mech/site/settings.h"
#include "tools/command.h"

command_function doctor_command;

enum verdict {
    VERDICT_OK,
    VERDICT_NOTE,    /* worth knowing, such as an optional part that is absent */
    VERDICT_WARNING, /* works, but is risky or probably not meant */
    VERDICT_FAILED,
    VERDICT_COUNT
};

struct checkup {
    unsigned counts[VERDICT_COUNT];
    const char *part; /* what the next findings are about */
    bool ntlm_is_ours;
};

/* Prints one line. Follow each warning and failure with a remedy(). */
void finding(struct checkup *checkup, enum verdict verdict, const char *format, ...)
    PRINTF_LIKE(3, 4);
void remedy(const char *format, ...) PRINTF_LIKE(1, 2);

/* A further line of the latest finding. */
void detail(const char *format, ...) PRINTF_LIKE(1, 2);

/* False unless this user has `rights`, as access() takes them, to the folder that holds `path`. */
bool stat_folder_of(const char *path, int rights, struct stat *status);

void check_registrations(struct checkup *checkup);
void check_settings(struct checkup *checkup, const struct settings *settings);
void check_user_file(struct checkup *checkup, const char *path);
void check_login(struct checkup *checkup, const struct settings *settings);
