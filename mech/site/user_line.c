#include "mech/site/user_line.h"

#include "base/text.h"
#include "base/unicode.h"

enum {
    HASH_DIGITS = 2 * KEY_SIZE
};

struct smbpasswd_fields {
    struct bytes name;
    struct bytes uid;
    struct bytes lm_hash;
    struct bytes nt_hash;
    struct bytes flags;
    bool has_nt_hash_field;
};

static struct smbpasswd_fields split_smbpasswd(struct bytes line)
{
    struct smbpasswd_fields fields;

    fields.name = text_trim(text_take(&line, ':'));
    fields.uid = text_trim(text_take(&line, ':'));
    fields.has_nt_hash_field = bytes_contain(line, ':');
    fields.lm_hash = text_trim(text_take(&line, ':'));
    fields.nt_hash = text_trim(text_take(&line, ':'));
    fields.flags = text_trim(text_take(&line, ':'));
    return fields;
}

static bool consists_of(struct bytes text, const char *alphabet)
{
    for (size_t i = 0; i < text.size; i++)
        if (!bytes_contain(bytes_of_text(alphabet), text.data[i]))
            return false;
    return text.size > 0;
}

static bool stands_for_no_hash(struct bytes field)
{
    return consists_of(field, "X*") || bytes_start_with(field, bytes_of_text("NO PASSWORD"));
}

static bool looks_like_hash(struct bytes field)
{
    return stands_for_no_hash(field) ||
           (field.size == HASH_DIGITS && consists_of(field, "0123456789abcdefABCDEF"));
}

/*
 * Passwords may hold colons, so counting fields cannot tell the forms apart. In doubt the line is
 * smbpasswd: a damaged one taken for the other form would be an account with a guessable password.
 */
static bool is_smbpasswd(const struct smbpasswd_fields *fields)
{
    bool lm_fits = looks_like_hash(fields->lm_hash) ||
                   (fields->lm_hash.size == 0 && fields->has_nt_hash_field);

    if (fields->uid.size > 0 && !consists_of(fields->uid, "-0123456789"))
        return lm_fits && looks_like_hash(fields->nt_hash);
    return lm_fits || looks_like_hash(fields->nt_hash) ||
           bytes_start_with(fields->flags, bytes_of_text("["));
}

static void refuse(struct user_line *entry, enum account_state state, const char *problem)
{
    entry->state = state;
    entry->problem = problem;
}

static void parse_smbpasswd(struct smbpasswd_fields fields, bool with_lm_hash,
                            struct user_line *entry)
{
    struct secret *secret = &entry->secret;

    if (bytes_contain(fields.name, '\\'))
        entry->domain = text_take(&fields.name, '\\');
    entry->user = fields.name;

    /* Lines from before there were flags have the user's full name in their place. */
    struct bytes flags =
        bytes_start_with(fields.flags, bytes_of_text("[")) ? fields.flags : NO_BYTES;

    if (bytes_contain(flags, 'D') || bytes_contain(flags, 'd'))
        entry->state = ACCOUNT_DISABLED;
    else if (!bytes_from_hex(fields.nt_hash, secret->nt_hash.bytes, KEY_SIZE))
        refuse(entry, ACCOUNT_UNUSABLE, "has no NT hash of 32 hexadecimal digits");
    else if (bytes_all_zero(bytes_of_key(&secret->nt_hash)))
        refuse(entry, ACCOUNT_UNUSABLE, "has only zeros for its NT hash");
    else if (flags.size > 0 && !bytes_contain(flags, ']'))
        refuse(entry, ACCOUNT_UNUSABLE, "is cut short in its flags");
    else if (bytes_contain(flags, 'L'))
        entry->state = ACCOUNT_LOCKED;
    else if (with_lm_hash)
        secret->has_lm_hash = bytes_from_hex(fields.lm_hash, secret->lm_hash.bytes, KEY_SIZE) &&
                              !bytes_all_zero(bytes_of_key(&secret->lm_hash));
}

static const char *text_problem(struct bytes text)
{
    enum err err = utf8_check(text, "a field");

    if (err == OK)
        return NULL;
    if (err == ERR_TOO_LARGE)
        return "has a field that passes the limit of 1,024 UTF-16 units";
    return bytes_contain(text, 0) ? "holds a NUL character"
                                  : "is not UTF-8: save the file as UTF-8 or UTF-16";
}

static void parse_password_form(struct bytes line, bool with_lm_hash, struct user_line *entry)
{
    entry->domain = text_trim(text_take(&line, ':'));
    if (!bytes_contain(line, ':')) {
        refuse(entry, ACCOUNT_NAMELESS, "is neither DOMAIN:user:password nor a smbpasswd line");
        return;
    }
    entry->user = text_trim(text_take(&line, ':'));

    const char *problem = line.size == 0 ? "has an empty password" : text_problem(line);
    if (problem != NULL) {
        refuse(entry, ACCOUNT_UNUSABLE, problem);
        return;
    }
    entry->password_has_edge_blank = text_trim(line).size != line.size;
    secret_from_password(line, with_lm_hash, &entry->secret);
}

static const char *name_problem(const struct user_line *entry)
{
    if (entry->user.size == 0)
        return "has no user name";
    if (bytes_contain(entry->domain, '\\') || bytes_contain(entry->user, '\\'))
        return "has a backslash in a name: write DOMAIN:user:password";

    const char *problem = text_problem(entry->user);
    return problem != NULL ? problem : text_problem(entry->domain);
}

void user_line_parse(struct bytes line, bool with_lm_hash, struct user_line *entry)
{
    struct smbpasswd_fields fields = split_smbpasswd(line);

    *entry = (struct user_line){ .is_smbpasswd = is_smbpasswd(&fields) };
    if (entry->is_smbpasswd)
        parse_smbpasswd(fields, with_lm_hash, entry);
    else
        parse_password_form(line, with_lm_hash, entry);

    const char *problem = entry->state != ACCOUNT_NAMELESS ? name_problem(entry) : NULL;
    if (problem != NULL)
        refuse(entry, ACCOUNT_NAMELESS, problem);
    if (entry->state != ACCOUNT_USABLE)
        WIPE(entry->secret);
}
