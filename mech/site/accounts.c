#include "mech/site/accounts.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/quote.h"
#include "base/text.h"
#include "base/upcase.h"
#include "mech/site/user_file.h"
#include "mech/site/winbind.h"

/* A search of the user file. The account lasts as long as the snapshot. */
struct search {
    const char *path; /* NULL if there is no file */
    const char *domain;
    const char *user; /* NULL for the first usable account */
    struct snapshot *snapshot;
    const struct account *account;
};

#define WHO(search) quote_account((search)->domain, (search)->user).text
#define WHERE(search) quote_text((search)->path).text

static enum err check_usable(const struct search *search)
{
    const struct account *account = search->account;

    if (account->state == ACCOUNT_USABLE)
        return OK;
    if (account->state == ACCOUNT_UNUSABLE)
        return failure(ERR_ACCOUNT_UNUSABLE,
                       "the account %s cannot be used: line %u of the user file %s %s", WHO(search),
                       account->line, WHERE(search), account->problem);

    bool locked = account->state == ACCOUNT_LOCKED;
    return failure(locked ? ERR_ACCOUNT_LOCKED : ERR_ACCOUNT_DISABLED,
                   "the account %s is %s on line %u of the user file %s", WHO(search),
                   locked ? "locked" : "disabled", account->line, WHERE(search));
}

/* ERR_UNKNOWN_USER comes without a message, because winbind may yet know the user. */
static enum err search_file(const struct accounts *accounts, struct search *search)
{
    if (search->path == NULL)
        return ERR_UNKNOWN_USER;

    enum err err =
        file_cache_get(user_file_kind(accounts->with_lm_hashes), search->path, &search->snapshot);
    if (err != OK)
        return err;

    const struct user_index *index = snapshot_value(search->snapshot);
    if (search->user == NULL) {
        search->account = user_index_first_usable(index);
        return search->account != NULL ? OK : ERR_UNKNOWN_USER;
    }
    err = user_index_find(index, search->domain, search->user, &search->account);
    if (err == ERR_AMBIGUOUS_USER)
        return failure(err,
                       "the user name %s is ambiguous: the user file %s has it in several "
                       "domains, and the login names none",
                       WHO(search), WHERE(search));
    return err != OK ? err : check_usable(search);
}

struct clause {
    char text[512];
};

/* Why the file did not help. A broken line may well be the one that was wanted. */
static struct clause file_clause(const struct search *search)
{
    struct clause clause = { "no user file is set (user_file or NTLM_USER_FILE)" };
    const char *lack = search->user != NULL ? "does not list the user" : "has no usable account";

    if (search->snapshot == NULL)
        return clause;

    const struct user_index *index = snapshot_value(search->snapshot);
    unsigned line = index->broken_line;
    const char *problem = index->broken_line_problem;
    if (line == 0 && search->user == NULL && index->count > 0) {
        line = index->accounts[0].line;
        problem = index->accounts[0].problem;
    }
    if (problem == NULL)
        snprintf(clause.text, sizeof(clause.text), "the user file %s %s", WHERE(search), lack);
    else
        snprintf(clause.text, sizeof(clause.text), "the user file %s %s (its line %u %s)",
                 WHERE(search), lack, line, problem);
    return clause;
}

static const char *winbind_clause(enum err err)
{
    if (err == ERR_UNSUPPORTED)
        return "winbind is not in use";
    if (err == ERR_WINBIND_STOPPED)
        return "winbind is not running";
    return err == ERR_UNKNOWN_USER ? "winbind does not know the user" : error_message(err);
}

/*
 * Many machines have winbind's library and no winbind. Those are not suffering an outage, and only
 * an earlier answer tells them from one that is. It is sought alike for every user.
 */
static void learn_whether_winbind_runs(const struct accounts *accounts)
{
    struct winbind_names names;

    if (accounts->winbind && accounts->with_guests)
        winbind_names(&names);
}

/* The domain knows more spellings of a name than the file, so its answer is looked up too. */
static enum err check_not_shut_out(const struct search *search, struct ntlm_verdict *verdict)
{
    struct search again = { search->path, verdict->domain, verdict->user, search->snapshot, NULL };

    if (again.snapshot == NULL || user_index_find(snapshot_value(again.snapshot), again.domain,
                                                  again.user, &again.account) != OK)
        return OK;

    enum err err = check_usable(&again);
    if (err != OK)
        ntlm_verdict_release(verdict);
    return err;
}

static enum err verify_elsewhere(const struct accounts *accounts, const struct search *search,
                                 const struct ntlm_claim *claim, struct ntlm_verdict *verdict)
{
    enum err err = accounts->winbind ? winbind_verify(claim, verdict) : ERR_UNSUPPORTED;

    if (err == OK)
        return check_not_shut_out(search, verdict);
    if (err != ERR_UNSUPPORTED && err != ERR_WINBIND_STOPPED && err != ERR_UNKNOWN_USER)
        return err;
    if (err == ERR_UNKNOWN_USER && search->path == NULL)
        return err;
    /* An outage must not turn the domain's users into guests. */
    if (err == ERR_WINBIND_STOPPED && winbind_has_answered())
        return err;
    if (search->path != NULL)
        return failure(ERR_UNKNOWN_USER, "unknown user %s: %s, and %s", WHO(search),
                       file_clause(search).text, winbind_clause(err));
    return failure(err == ERR_UNSUPPORTED ? ERR_NO_ACCOUNTS : err,
                   "there is no account source for %s: %s, and %s", WHO(search),
                   file_clause(search).text, winbind_clause(err));
}

static enum err wrong_password(const struct search *search)
{
    return failure(ERR_WRONG_PASSWORD, "wrong password for %s, by line %u of the user file %s%s",
                   WHO(search), search->account->line, WHERE(search),
                   search->account->password_has_edge_blank
                       ? ", where the password begins or ends with a blank"
                       : "");
}

/* A refusal by the file should take about as long as one for which winbind was asked. */
static void visit_winbind(const struct accounts *accounts, enum err refusal)
{
    char message[1024];

    if (!accounts->winbind)
        return;
    snprintf(message, sizeof(message), "%s", error_message(refusal));
    if (winbind_state() != OK)
        error_record(refusal, "%s", message);
}

enum err accounts_verify(const void *sources, const struct ntlm_claim *claim,
                         struct ntlm_verdict *verdict)
{
    const struct accounts *accounts = sources;
    struct search search = { accounts->user_file, claim->domain, claim->user, NULL, NULL };

    learn_whether_winbind_runs(accounts);
    enum err err = search_file(accounts, &search);

    /* The same hashing is done for every claim, so that time does not tell who has an account. */
    bool holds = ntlm_claim_holds(claim, err == OK ? &search.account->secret : NULL, verdict);
    if (err == OK && !holds)
        err = wrong_password(&search);
    if (err != OK)
        ntlm_verdict_release(verdict);

    if (err == ERR_UNKNOWN_USER)
        err = verify_elsewhere(accounts, &search, claim, verdict);
    else if (err != OK)
        visit_winbind(accounts, err);
    else if (text_duplicate(&verdict->domain, search.account->domain) != OK ||
             text_duplicate(&verdict->user, search.account->user) != OK)
        err = ERR_NO_MEMORY;
    snapshot_release(search.snapshot);
    return err;
}

/* The file's spelling is sent, since gss-ntlmssp's acceptor hashes its own file's. */
static enum err adopt_account(const struct account *account, struct identity *identity)
{
    bool matched_as_upn =
        identity->user != NULL &&
        !equal_ignoring_case(bytes_of_text(identity->user), bytes_of_text(account->user));
    enum err err = OK;

    identity->method = NTLM_BY_SECRET;
    identity->secret = account->secret;
    if (matched_as_upn)
        return OK;
    if (!text_is_empty(account->domain))
        err = text_duplicate(&identity->domain, account->domain);
    return err != OK ? err : text_duplicate(&identity->user, account->user);
}

static enum err find_elsewhere(const struct accounts *accounts, const struct search *search,
                               struct identity *identity)
{
    struct quoted who = quote_account(search->domain, search->user);
    enum err err = accounts->winbind ? winbind_find_cached(&identity->domain, &identity->user)
                                     : ERR_UNSUPPORTED;

    identity->method = NTLM_BY_DELEGATE;
    if (err == OK || err == ERR_NO_MEMORY)
        return err;
    return failure(ERR_NO_CREDENTIAL, "there is no NTLM credential for %s: %s, and %s",
                   search->user != NULL ? who.text : "a default user", file_clause(search).text,
                   winbind_clause(err));
}

enum err accounts_complete_identity(const struct accounts *accounts, struct identity *identity)
{
    struct search search = { accounts->user_file, identity->domain, identity->user, NULL, NULL };
    enum err err = search_file(accounts, &search);

    if (err == OK)
        err = adopt_account(search.account, identity);
    else if (err == ERR_UNKNOWN_USER)
        err = find_elsewhere(accounts, &search, identity);
    else if (err != ERR_NO_MEMORY && search.snapshot != NULL)
        err = error_recode(ERR_NO_CREDENTIAL);
    snapshot_release(search.snapshot);
    return err;
}

void identity_release(struct identity *identity)
{
    free(identity->domain);
    free(identity->user);
    WIPE(*identity);
}

bool accounts_list_only(const struct accounts *accounts, const char *domain, const char *user)
{
    struct search search = { accounts->user_file, "", user, NULL, NULL };
    bool listed = search_file(accounts, &search) == OK &&
                  equal_ignoring_case(bytes_of_text(search.account->domain), bytes_of_text(domain));

    snapshot_release(search.snapshot);
    return listed;
}
