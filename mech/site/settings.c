#include "mech/site/settings.h"

#include <stdlib.h>

#include "base/quote.h"
#include "base/text.h"
#include "mech/site/setting_table.h"

const char *settings_path(void)
{
    const char *path = secure_getenv("GSS_NTLM_CONFIG");

    return text_is_empty(path) ? SYSCONFDIR "/gss-ntlm.conf" : path;
}

static enum err apply_variables(struct settings *settings)
{
    for (enum setting setting = 0; setting_rows[setting].variable != NULL; setting++) {
        const struct setting_row *row = &setting_rows[setting];
        const char *value = secure_getenv(row->variable);

        if (text_is_empty(value))
            continue;
        if (!setting_assign(settings, setting, value))
            return failure(ERR_BAD_SETTING, "the variable %s must be %s, not %s", row->variable,
                           row->expects, quote_text(value).text);
        settings->variables[setting] = row->variable;
    }
    return OK;
}

enum err settings_load(struct settings *settings)
{
    struct snapshot *file = NULL;
    enum err err = file_cache_get(&settings_file_kind, settings_path(), &file);

    *settings = err == OK ? *(const struct settings *)snapshot_value(file) : default_settings;
    settings->file = file;
    if (err == OK)
        err = apply_variables(settings);
    if (settings->lines[SETTING_REQUIRE_128BIT] == 0)
        settings->policy.require_128bit = !policy_allows_v1(&settings->policy);
    return err;
}

void settings_release(struct settings *settings)
{
    snapshot_release(settings->file);
    settings->file = NULL;
}
