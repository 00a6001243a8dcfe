/* The user file and the settings file, in each encoding. */
#include "base/text_file.h"
#include "base/unicode.h"
#include "base/upcase.h"
#include "mech/site/settings.h"
#include "mech/site/user_file.h"
#include "tests/fuzz/fuzz.h"

enum {
    SETTINGS = 1 << 0,
    UTF16 = 1 << 1,
    LM_HASHES = 1 << 2
};

static const char users[] =
    "# accounts\r\n"
    "CORP:alice:pass:word \r\n"
    "OTHER:alice:pässword\n"
    ":zoë:x\n"
    "CORP\\bob:1000:E52CAC67419A9A224A3B108F3FA6CB6D:8846F7EAEE8FB117AD06BDD830B7586C:[U ]:LCT-0:\n"
    "eve:1001:NO PASSWORDXXXXXXXXXXXXXXXXXXXXX:XXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXX:[DLN]:LCT-0:\n"
    "broken\n";

static const char settings[] = "# settings\n"
                               "user_file = \"my users\" # relative\n"
                               "lm_compat_level = 2\nlm_compat_level = 2\n"
                               "netbios_computer_name = SERVER\nnetbios_domain_name = 'CORP'\n"
                               "require_128bit = yes\nsend_mic = no\nrequire_mic = no\n"
                               "channel_bindings = required\n"
                               "allowed_spns = HTTP/a.example, host/b\n"
                               "max_lifetime = 60\nallow_anonymous = yes\n"
                               "guest_account = CORP\\guest\n"
                               "client_blocked = yes\nclient_block_exceptions = *.example, b\n"
                               "server_blocked = no\nwinbind = no\noem_codepage = 850\n"
                               "spnego_max_token_size = 100\naudit = syslog\nallow_in_fips = no\n";

static void check_accounts(const struct user_index *index)
{
    const struct account *found = NULL;

    for (uint32_t i = 0; i < index->count; i++) {
        const struct account *account = &index->accounts[i];

        REQUIRE(account->user[0] != '\0' && utf8_check(bytes_of_text(account->user), "") == OK);
        REQUIRE(account->state == ACCOUNT_USABLE ||
                bytes_all_zero(bytes_of_key(&account->secret.nt_hash)));
        REQUIRE(user_index_find(index, account->domain, account->user, &found) == OK);
        REQUIRE(found <= account);
        REQUIRE(equal_ignoring_case(bytes_of_text(found->user), bytes_of_text(account->user)));
    }
    if (user_index_find(index, "", "alice@CORP", &found) == OK)
        REQUIRE(found->line > 0);
}

static void check_settings(const struct settings *parsed)
{
    char number[16];

    for (enum setting setting = 0; setting < SETTING_COUNT; setting++)
        REQUIRE(utf8_valid(bytes_of_text(setting_value(parsed, setting, number))));
    REQUIRE(parsed->policy.lm_compat_level <= 5);
    REQUIRE(policy_check_target(&parsed->policy, NULL, false) != OK ||
            parsed->policy.allowed_spns == NULL);
    REQUIRE(policy_check_client_block(&parsed->policy, "HTTP/a.example:80") == OK ||
            parsed->policy.client_blocked);
}

static struct buffer read_contents(uint32_t choices)
{
    struct bytes text = bytes_of_text(choices & SETTINGS ? settings : users);
    struct builder honest = builder_new(SIZE_MAX);
    struct buffer contents = { 0 };

    if (choices & UTF16) {
        put_le16(&honest, 0xFEFF);
        put_utf16le(&honest, text);
    } else {
        put_bytes(&honest, text);
    }
    REQUIRE(buffer_copy(&contents, fuzz_input(builder_view(&honest))) == OK);
    builder_free(&honest);
    return contents;
}

bool fuzz_run(uint32_t choices)
{
    const struct file_kind *kind =
        choices & SETTINGS ? &settings_file_kind : user_file_kind(choices & LM_HASHES);
    struct buffer contents = read_contents(choices);
    void *value = NULL;

    bool parsed = text_file_decode(&contents) == OK &&
                  kind->parse(bytes_of_buffer(contents), "/folder/file", &value) == OK;
    buffer_free(&contents); /* the value must not point into it */
    if (!parsed)
        return false;
    if (choices & SETTINGS)
        check_settings(value);
    else
        check_accounts(value);

    bool usable = choices & SETTINGS || user_index_first_usable(value) != NULL;
    kind->destroy(value);
    return usable;
}

void fuzz_make_seeds(void)
{
    for (uint32_t choices = 0; choices <= LM_HASHES; choices++)
        fuzz_seed(choices);
}
