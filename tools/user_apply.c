/* One change to the user file, from asking for the password to saying what was done. */
#include <stdio.h>

#include "base/quote.h"
#include "base/text.h"
#include "tools/file_update.h"
#include "tools/password.h"
#include "tools/user.h"

/* The file as it is, and as it would be. */
struct plan {
    struct user_text text;
    const struct account *account; /* NULL for a new one */
    struct buffer contents;
    bool changes_nothing;
};

static enum err make_plan(const char *path, const struct user_change *change, struct plan *plan)
{
    struct builder utf8 = builder_new(SIZE_MAX);
    enum err err = user_text_read(path, change->action == USER_ADD, &plan->text);

    if (err != OK)
        return err;
    put_changed_text(&utf8, &plan->text, change, &plan->account);
    plan->changes_nothing = bytes_equal(builder_view(&utf8), bytes_of_buffer(plan->text.utf8));
    err = utf8.error;
    if (err == OK)
        err = user_text_encode(&plan->text, builder_view(&utf8), &plan->contents);
    builder_free(&utf8);
    return err == OK ? OK : failure(err, "%s: %s", quote_text(path).text, error_message(err));
}

static void free_plan(struct plan *plan)
{
    user_text_free(&plan->text);
    buffer_free(&plan->contents);
}

static enum err ask_twice(const struct user_change *change, struct password *password)
{
    char prompt[sizeof(struct quoted) + sizeof("New password for : ")];
    struct password again;

    snprintf(prompt, sizeof(prompt),
             "New password for %s: ", quote_account(change->domain, change->user).text);
    enum err err = password_ask(prompt, password);
    if (err == OK)
        err = password_ask("Type it again: ", &again);
    if (err == OK && !secrets_equal(bytes_of_text(password->text), bytes_of_text(again.text)))
        err = failure(ERR_BAD_ARGUMENT, "the two passwords differ; nothing was changed");
    WIPE(again);
    return err;
}

/* Nobody should type a password for a change that is bound to fail, so it is tried first. */
static enum err check_possible(const char *path, const struct user_change *change)
{
    struct plan plan = { 0 };
    enum err err = make_plan(path, change, &plan);

    free_plan(&plan);
    return err;
}

static enum err get_hash(const char *path, struct user_change *change, bool password_stdin)
{
    struct password password = { "" };
    enum err err = password_stdin ? password_from_stdin(&password) : check_possible(path, change);

    if (err == OK && !password_stdin)
        err = ask_twice(change, &password);
    if (err == OK && text_is_empty(password.text))
        err = failure(ERR_BAD_ARGUMENT, "the password is empty; nothing was changed");
    if (err == OK)
        password_nt_hash(bytes_of_text(password.text), &change->nt_hash);
    WIPE(password);
    return err;
}

static void print_outcome(const struct plan *plan, const struct user_change *change)
{
    static const char *const deeds[USER_ACTION_COUNT] = {
        [USER_ADD] = "added",        [USER_PASSWD] = "set the password of",
        [USER_DISABLE] = "disabled", [USER_ENABLE] = "enabled",
        [USER_REMOVE] = "removed",
    };
    const struct account *account = plan->account;
    struct quoted name = account != NULL ? quote_account(account->domain, account->user)
                                         : quote_account(change->domain, change->user);

    if (plan->changes_nothing && change->action != USER_PASSWD)
        printf("%s is already %s\n", name.text, deeds[change->action]);
    else
        printf("%s %s\n", deeds[change->action], name.text);
}

static void warn_if_name_still_matches(const char *path, const struct account *removed)
{
    const struct account *other = NULL;
    struct user_text text;

    if (user_text_read(path, false, &text) == OK &&
        user_index_find(text.index, removed->domain, removed->user, &other) == OK)
        complain("warning: logins as %s now go to the account %s on line %u",
                 quote_account(removed->domain, removed->user).text,
                 quote_account(other->domain, other->user).text, other->line);
    user_text_free(&text);
}

static void print_warnings(const struct file_update *update, const struct plan *plan,
                           const struct user_change *change)
{
    const struct account *account = plan->account;

    if (change->action == USER_PASSWD &&
        (account->state == ACCOUNT_DISABLED || account->state == ACCOUNT_LOCKED))
        complain("warning: the account cannot log in before \"gss-ntlm user enable\"");
    if (change->action == USER_REMOVE)
        warn_if_name_still_matches(update->path, account);
    if ((update->status.st_mode & (S_IROTH | S_IWOTH)) != 0)
        complain("warning: %s is open to every user, and a hash is as good as a password: "
                 "run chmod o-rw on it",
                 quote_text(update->path).text);
    if (update->status.st_nlink > 1 && !plan->changes_nothing)
        complain("warning: other hard links to %s keep the old accounts",
                 quote_text(update->path).text);
}

enum exit_status user_apply(const char *path, struct user_change *change, bool password_stdin)
{
    bool needs_password = change->action == USER_ADD || change->action == USER_PASSWD;
    enum err err = needs_password ? get_hash(path, change, password_stdin) : OK;
    struct file_update update;
    struct plan plan = { 0 };

    if (err != OK)
        return complain("%s", error_message(err));

    /* Only now the lock, so that others do not wait for someone's typing. */
    change->now = time(NULL);
    err = file_update_begin(&update, path, change->action == USER_ADD);
    if (err == OK)
        err = make_plan(update.path, change, &plan);
    if (err == OK && !plan.changes_nothing)
        err = file_update_commit(&update, bytes_of_buffer(plan.contents));
    if (err == OK) {
        print_outcome(&plan, change);
        print_warnings(&update, &plan, change);
    }
    file_update_end(&update);
    free_plan(&plan);
    return err == OK ? STATUS_SUCCESS : complain("%s", error_message(err));
}
