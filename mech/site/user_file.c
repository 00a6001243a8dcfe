#include "mech/site/user_file.h"

#include <stdlib.h>

#include "base/builder.h"
#include "base/text.h"
#include "base/text_file.h"
#include "base/upcase.h"

static void destroy(void *value)
{
    struct user_index *index = value;

    if (index->accounts != NULL)
        explicit_bzero(index->accounts, index->count * sizeof(*index->accounts));
    free(index->accounts);
    free(index->chains);
    buffer_free(&index->names);
    free(index);
}

/* No line with fewer than two colons is an account. */
static uint32_t most_accounts(struct bytes contents)
{
    struct lines lines = { .rest = contents };
    struct bytes line;
    uint32_t count = 0;

    while (lines_next(&lines, &line)) {
        bool comment = line_is_comment(line);

        text_take(&line, ':');
        count += !comment && bytes_contain(line, ':');
    }
    return count;
}

static void add_line(struct user_index *index, const struct user_line *entry, unsigned number,
                     struct builder *names)
{
    if (entry->state == ACCOUNT_NAMELESS) {
        if (index->broken_line == 0) {
            index->broken_line = number;
            index->broken_line_problem = entry->problem;
        }
        return;
    }
    index->accounts[index->count++] = (struct account){
        .problem = entry->problem,
        .secret = entry->secret,
        .password_has_edge_blank = entry->password_has_edge_blank,
        .state = entry->state,
        .line = number,
    };
    put_bytes(names, entry->domain);
    put_u8(names, 0);
    put_bytes(names, entry->user);
    put_u8(names, 0);
}

static uint32_t *chain_of(const struct user_index *index, struct bytes user)
{
    return &index->chains[hash_ignoring_case(user) % index->chain_count];
}

/* Only now have the names stopped moving. Chains are built from the end, to run in file order. */
static void link_accounts(struct user_index *index)
{
    const char *name = (const char *)index->names.data;

    for (uint32_t i = 0; i < index->count; i++) {
        index->accounts[i].domain = name;
        name += strlen(name) + 1;
        index->accounts[i].user = name;
        name += strlen(name) + 1;
    }
    for (uint32_t i = index->count; i > 0; i--) {
        struct account *account = &index->accounts[i - 1];
        uint32_t *chain = chain_of(index, bytes_of_text(account->user));

        account->next = *chain;
        *chain = i;
    }
}

static enum err fill(struct user_index *index, struct bytes contents, bool with_lm_hashes)
{
    uint32_t room = most_accounts(contents) + 1;
    struct builder names = builder_new(SIZE_MAX);
    struct lines lines = { .rest = contents };
    struct user_line entry;
    struct bytes line;

    index->accounts = calloc(room, sizeof(*index->accounts));
    index->chains = calloc(room, sizeof(*index->chains));
    index->chain_count = room;
    if (index->accounts == NULL || index->chains == NULL)
        return ERR_NO_MEMORY;

    while (lines_next(&lines, &line) && index->count < room) {
        if (line_is_comment(line))
            continue;
        user_line_parse(line, with_lm_hashes, &entry);
        add_line(index, &entry, lines.number, &names);
    }
    WIPE(entry);

    enum err err = builder_finish(&names, &index->names);
    if (err == OK)
        link_accounts(index);
    return err;
}

static enum err parse(struct bytes contents, bool with_lm_hashes, void **value)
{
    struct user_index *index = calloc(1, sizeof(*index));

    if (index == NULL)
        return ERR_NO_MEMORY;

    enum err err = fill(index, contents, with_lm_hashes);
    if (err == OK)
        *value = index;
    else
        destroy(index);
    return err;
}

static enum err parse_without_lm(struct bytes contents, const char *path, void **value)
{
    (void)path;
    return parse(contents, false, value);
}

static enum err parse_with_lm(struct bytes contents, const char *path, void **value)
{
    (void)path;
    return parse(contents, true, value);
}

const struct file_kind *user_file_kind(bool with_lm_hashes)
{
    static const struct file_kind kinds[] = {
        [false] = { "user file", USER_FILE_LIMIT, false, parse_without_lm, destroy },
        [true] = { "user file", USER_FILE_LIMIT, false, parse_with_lm, destroy },
    };

    return &kinds[with_lm_hashes];
}

static enum err find(const struct user_index *index, struct bytes domain, struct bytes user,
                     const struct account **found)
{
    const struct account *fallback = NULL;
    bool ambiguous = false;

    for (uint32_t i = *chain_of(index, user); i != 0; i = index->accounts[i - 1].next) {
        const struct account *account = &index->accounts[i - 1];
        struct bytes its_domain = bytes_of_text(account->domain);

        if (!equal_ignoring_case(bytes_of_text(account->user), user))
            continue;
        if (equal_ignoring_case(its_domain, domain)) {
            *found = account;
            return OK;
        }
        if (domain.size > 0 && its_domain.size > 0)
            continue;
        if (fallback == NULL)
            fallback = account;
        else if (!equal_ignoring_case(its_domain, bytes_of_text(fallback->domain)))
            ambiguous = true;
    }
    if (fallback == NULL || ambiguous)
        return ambiguous ? ERR_AMBIGUOUS_USER : ERR_UNKNOWN_USER;
    *found = fallback;
    return OK;
}

enum err user_index_find(const struct user_index *index, const char *domain, const char *user,
                         const struct account **account)
{
    enum err err = find(index, bytes_of_text(domain), bytes_of_text(user), account);
    struct bytes name;
    struct bytes suffix;

    if (err == ERR_UNKNOWN_USER && text_is_empty(domain) &&
        text_split_last(bytes_of_text(user), '@', &name, &suffix) && suffix.size > 0)
        return find(index, suffix, name, account);
    return err;
}

const struct account *user_index_first_usable(const struct user_index *index)
{
    for (uint32_t i = 0; i < index->count; i++)
        if (index->accounts[i].state == ACCOUNT_USABLE)
            return &index->accounts[i];
    return NULL;
}
