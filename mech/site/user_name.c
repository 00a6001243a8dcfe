#include "mech/site/user_name.h"

#include "base/quote.h"

static bool is_escaped_at_sign(struct bytes text, size_t position)
{
    return bytes_start_with(bytes_after(text, position), bytes_of_text("\\@"));
}

/*
 * A backslash ends the domain, unless it escapes an at sign. With no backslash, an at sign starts
 * the domain, unless what follows has a dot: that is a user principal name, which is sent whole.
 */
static void split_user(struct bytes *text, struct bytes *domain)
{
    size_t at_sign = text->size;
    bool has_escape = false;

    for (size_t i = 0; i < text->size; i++) {
        if (is_escaped_at_sign(*text, i)) {
            has_escape = true;
            i++;
        } else if (text->data[i] == '\\') {
            *domain = bytes_head(*text, i);
            *text = bytes_after(*text, i + 1);
            return;
        } else if (text->data[i] == '@') {
            at_sign = i;
        }
    }

    struct bytes suffix = bytes_after(*text, at_sign + 1);
    if (has_escape || !bytes_contain(suffix, '.')) {
        *domain = suffix;
        *text = bytes_head(*text, at_sign);
    }
}

struct bytes user_name_parse(struct bytes text, struct builder *user)
{
    struct bytes domain = NO_BYTES;
    struct bytes rest = text;

    split_user(&rest, &domain);
    for (size_t i = 0; i < rest.size; i++)
        if (!is_escaped_at_sign(rest, i))
            put_u8(user, rest.data[i]);
    if (bytes_contain(builder_view(user), '\\') || bytes_contain(domain, '\\'))
        builder_fail(
            user, failure(ERR_BAD_NAME, "the name %s has a backslash too many", quote(text).text));
    return domain;
}
