/* doctor: the user file's permissions, and its problems by line. No line is ever shown. */
#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/quote.h"
#include "tools/doctor.h"
#include "tools/user_text.h"

bool stat_folder_of(const char *path, int rights, struct stat *status)
{
    char *copy = strdup(path);
    const char *folder = copy != NULL ? dirname(copy) : NULL;
    bool found = folder != NULL && access(folder, rights) == 0 && stat(folder, status) == 0;

    free(copy);
    return found;
}

static void check_folder(struct checkup *checkup, const char *path)
{
    struct stat folder;

    if (!stat_folder_of(path, F_OK, &folder) || (folder.st_mode & (S_IWOTH | S_ISVTX)) != S_IWOTH)
        return;
    finding(checkup, VERDICT_WARNING, "every user can replace it, by writing to its folder");
    remedy("move the file, or run chmod o-w on the folder");
}

static void check_permissions(struct checkup *checkup, const char *path)
{
    struct stat status;

    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return;

    unsigned mode = status.st_mode & ALLPERMS;
    if ((mode & (S_IROTH | S_IWOTH)) != 0) {
        finding(checkup, VERDICT_FAILED,
                "mode %03o lets every user %s it, and a hash is as good as a password", mode,
                (mode & S_IWOTH) != 0 ? "change" : "read");
        remedy("chmod o-rwx %s, make sure that the server's user can still read it, and change "
               "the passwords",
               quote_text(path).text);
    } else if ((mode & S_IWGRP) != 0) {
        finding(checkup, VERDICT_WARNING, "mode %03o lets the whole group add accounts", mode);
        remedy("chmod g-w %s", quote_text(path).text);
    } else {
        finding(checkup, VERDICT_OK, "mode %03o, owner %lu, group %lu", mode,
                (unsigned long)status.st_uid, (unsigned long)status.st_gid);
    }
}

static void check_line(struct checkup *checkup, const struct user_walk *walk)
{
    const struct account *account = walk->account;
    unsigned number = walk->lines.number;

    if (account == NULL) {
        finding(checkup, VERDICT_FAILED, "line %u %s", number, walk->entry.problem);
        remedy("correct or delete the line; the other accounts still work");
    } else if (account != walk->first) {
        finding(checkup, VERDICT_WARNING, "line %u is ignored: line %u has the same account %s",
                number, walk->first->line, quote_account(account->domain, account->user).text);
        remedy("delete one of the two");
    } else if (account->state == ACCOUNT_UNUSABLE) {
        finding(checkup, VERDICT_FAILED, "line %u %s, so %s cannot log in", number,
                account->problem, quote_account(account->domain, account->user).text);
        remedy("run \"gss-ntlm user passwd\" or \"gss-ntlm user disable\" for that account");
    } else if (account->password_has_edge_blank) {
        finding(checkup, VERDICT_WARNING, "line %u has a password that begins or ends with a blank",
                number);
        remedy("delete the blank, unless it is part of the password");
    }
}

static void check_lines(struct checkup *checkup, const char *path, const struct user_text *text)
{
    unsigned usable = 0;
    unsigned all = 0;
    unsigned in_clear = 0;

    for (struct user_walk walk = user_walk_new(text); user_walk_next(&walk);) {
        if (walk.account == NULL)
            continue;
        in_clear += !walk.entry.is_smbpasswd && walk.account->state == ACCOUNT_USABLE;
        usable += walk.account == walk.first && walk.account->state == ACCOUNT_USABLE;
        all += walk.account == walk.first;
    }
    finding(checkup, usable > 0 ? VERDICT_OK : VERDICT_WARNING, "%s: %u of %u accounts can log in",
            quote_text(path).text, usable, all);
    if (usable == 0)
        remedy("gss-ntlm user add NAME");
    if (in_clear > 0)
        finding(checkup, VERDICT_NOTE,
                "passwords in clear text: %u; \"gss-ntlm user passwd\" stores a hash instead",
                in_clear);
    for (struct user_walk walk = user_walk_new(text); user_walk_next(&walk);)
        check_line(checkup, &walk);
}

void check_user_file(struct checkup *checkup, const char *path)
{
    struct user_text text;

    checkup->part = "user file";
    if (path == NULL) {
        finding(checkup, VERDICT_NOTE, "none is set");
        return;
    }

    enum err err = user_text_read(path, false, &text);
    if (err == OK) {
        check_lines(checkup, path, &text);
    } else {
        finding(checkup, VERDICT_FAILED, "%s", error_message(err));
        remedy("%s, or correct user_file or NTLM_USER_FILE",
               access(path, F_OK) != 0 && errno == ENOENT
                   ? "create it with \"gss-ntlm user add NAME\""
                   : "make it a file that this user can reach and read");
    }
    user_text_free(&text);
    check_permissions(checkup, path);
    check_folder(checkup, path);
    if (path[0] != '/') {
        finding(checkup, VERDICT_WARNING, "the path depends on each program's working folder");
        remedy("give the whole path");
    }
}
