/*
 * No protocol's syntax is parsed. Every word of base64 or hexadecimal whose first bytes are those
 * of a token is one, which covers HTTP, IMAP, SIP, SMTP and logs alike.
 */
#include "tools/decode_find.h"

#include <ctype.h>
#include <nettle/base64.h>

#include "base/text.h"
#include "base/upcase.h"
#include "spnego/der.h"

enum {
    HEAD_LETTERS = 24 /* enough to recognise a token in either encoding */
};

enum encoding {
    HEX,
    BASE64
};

struct search {
    token_function *found;
    void *context;
    size_t count;
};

/* The size that a token in DER gives itself, or 0 if this is not the start of one. */
static size_t der_token_size(struct bytes head)
{
    struct reader in = reader_new(head);
    uint8_t tag = read_u8(&in, "the tag");
    size_t length = read_der_length(&in, "the length");
    bool framed = tag == DER_GSS_FRAME && der_next_is(&in, DER_OID);
    bool bare = (tag == DER_FIELD || tag == DER_FIELD + 1) && der_next_is(&in, DER_SEQUENCE);

    return framed || bare ? in.position + length : 0;
}

bool starts_token(struct bytes head)
{
    return bytes_start_with(head, BYTES_OF_ARRAY("NTLMSSP")) || der_token_size(head) > 0;
}

static bool is_letter_of(enum encoding encoding, uint8_t letter)
{
    return encoding == HEX ? isxdigit(letter) : isalnum(letter) || letter == '+' || letter == '/';
}

static struct bytes take_letters(struct bytes *text, enum encoding encoding)
{
    size_t size = 0;

    while (size < text->size && is_letter_of(encoding, text->data[size]))
        size++;

    struct bytes letters = bytes_head(*text, size);
    *text = bytes_after(*text, size);
    return letters;
}

static size_t decoded_size(size_t letters, enum encoding encoding)
{
    return encoding == HEX ? letters / 2 : letters * 3 / 4;
}

/* Left-over bits are dropped, so that a token that was cut short is reported as that. */
static size_t decode(struct bytes letters, enum encoding encoding, uint8_t *out)
{
    size_t size = decoded_size(letters.size, encoding);
    struct base64_decode_ctx base64;

    if (encoding == HEX)
        return bytes_from_hex(bytes_head(letters, 2 * size), out, size) ? size : 0;
    base64_decode_init(&base64);
    size = 0;
    for (size_t i = 0; i < letters.size; i++)
        if (base64_decode_single(&base64, out + size, (char)letters.data[i]) == 1)
            size++;
    return size;
}

struct head {
    bool starts_token;
    size_t der_size;
};

static struct head head_of(struct bytes letters, enum encoding encoding)
{
    uint8_t room[HEAD_LETTERS];
    struct bytes head = bytes_at(room, decode(bytes_head(letters, HEAD_LETTERS), encoding, room));

    return (struct head){ starts_token(head), der_token_size(head) };
}

/* The next line, if this one ends here and that one is only letters: mail and base64(1) wrap. */
static struct bytes take_continuation(struct bytes *text, enum encoding encoding)
{
    struct lines lines = { .rest = *text };
    struct bytes line;

    if (text->size == 0 || !isspace(text->data[0]) || !lines_next(&lines, &line) ||
        text_trim(line).size > 0 || !lines_next(&lines, &line))
        return NO_BYTES;
    line = text_trim(line);
    while (bytes_start_with(line, bytes_of_text(">"))) /* quoted in a reply */
        line = text_trim(bytes_after(line, 1));

    struct bytes letters = take_letters(&line, encoding);
    if (letters.size == 0 || (line.size > 0 && line.data[0] != '=' && line.data[0] != '"'))
        return NO_BYTES;
    *text = bytes_after(*text, (size_t)(line.data - text->data));
    return letters;
}

static enum err deliver(struct search *search, struct bytes letters, enum encoding encoding)
{
    struct builder token = builder_new(SIZE_MAX);
    uint8_t *space = put_space(&token, letters.size);
    enum err err = token.error;

    if (space != NULL) {
        search->found(bytes_at(space, decode(letters, encoding, space)), search->context);
        search->count++;
    }
    builder_free(&token);
    return err;
}

/* DER says where it ends. NTLM does not, and goes on until another token starts. */
static enum err take_token(struct search *search, struct bytes *text, enum encoding encoding)
{
    struct builder all = builder_new(SIZE_MAX);
    struct bytes letters = take_letters(text, encoding);
    size_t der_size = head_of(letters, encoding).der_size;

    while (letters.size > 0) {
        struct bytes rest = *text;

        put_bytes(&all, letters);
        letters = take_continuation(&rest, encoding);
        if (der_size > 0 ? decoded_size(all.size, encoding) >= der_size
                         : head_of(letters, encoding).starts_token)
            break;
        *text = rest;
    }

    enum err err = all.error != OK ? all.error : deliver(search, builder_view(&all), encoding);
    builder_free(&all);
    return err;
}

static enum err search_words(struct search *search, struct bytes text)
{
    enum err err = OK;

    while (text.size > 0 && err == OK) {
        if (!isalnum(text.data[0]) || bytes_start_with(text, bytes_of_text("0x"))) {
            text = bytes_after(text, text.data[0] == '0' ? 2 : 1);
            continue;
        }

        struct bytes rest = text;
        struct bytes word = take_letters(&rest, BASE64);
        if (word.size > LARGEST_HEX_GROUP && head_of(word, HEX).starts_token)
            err = take_token(search, &text, HEX);
        else if (head_of(word, BASE64).starts_token)
            err = take_token(search, &text, BASE64);
        else
            text = rest;
    }
    return err;
}

static bool is_scheme(struct bytes word)
{
    return equal_ignoring_case(word, bytes_of_text("NTLM")) ||
           equal_ignoring_case(word, bytes_of_text("Negotiate"));
}

/* A word that stands alone or after a scheme was meant as a token, whatever its start. */
static enum err take_last_word(struct search *search, struct bytes text)
{
    struct lines lines = { .rest = text };
    struct bytes word = NO_BYTES;
    struct bytes before = NO_BYTES;
    struct bytes unused;

    while (word.size == 0 && lines_next(&lines, &word))
        word = text_trim(word);
    if (text_split_last(word, ' ', &before, &word))
        text_split_last(before, ' ', &unused, &before);
    if (is_scheme(word))
        return failure(ERR_BAD_TEXT, "the line names a scheme but has no token: it is the "
                                     "server's offer, or its refusal of a login");
    if (before.size > 0 && !is_scheme(before))
        return OK;

    for (enum encoding encoding = HEX; encoding <= BASE64; encoding++) {
        struct bytes rest = word;
        struct bytes letters = take_letters(&rest, encoding);

        if (rest.size == 0 || rest.data[0] == '=')
            return deliver(search, letters, encoding);
    }
    return OK;
}

static enum err search_grouped_hex(struct search *search, struct bytes text)
{
    struct lines lines = { .rest = text };
    enum err err = OK;

    while (err == OK && lines.rest.size > 0) {
        struct builder token = builder_new(SIZE_MAX);

        put_next_grouped_hex(&token, &lines);
        err = token.error;
        if (err == OK && token.size > 0) {
            search->found(builder_view(&token), search->context);
            search->count++;
        }
        builder_free(&token);
    }
    return err;
}

static enum err search_text(struct search *search, struct bytes text)
{
    enum err err = search_words(search, text);

    if (err == OK && search->count == 0)
        err = search_grouped_hex(search, text);
    if (err == OK && search->count == 0)
        err = take_last_word(search, text);
    if (err == OK && search->count == 0)
        return failure(ERR_BAD_TEXT, "the input holds no NTLM or SPNEGO token, in base64, "
                                     "hexadecimal or raw bytes");
    return err;
}

/* Output that was meant for a terminal has ESC [, some numbers and a letter around its words. */
static void put_without_colours(struct builder *out, struct bytes text)
{
    while (text.size > 0) {
        put_bytes(out, text_take(&text, 0x1B));
        if (!bytes_start_with(text, bytes_of_text("[")))
            continue;
        do {
            text = bytes_after(text, 1);
        } while (text.size > 0 && (isdigit(text.data[0]) || text.data[0] == ';'));
        text = bytes_after(text, 1);
    }
}

/* JSON may write base64's slash as \/, and so do some logs. */
static void unescape_slashes(struct builder *text)
{
    size_t kept = 0;

    for (size_t i = 0; i < text->size; i++)
        if (text->data[i] != '\\' || i + 1 == text->size || text->data[i + 1] != '/')
            text->data[kept++] = text->data[i];
    text->size = kept;
}

/* No text starts with a signature's version or with the tags of SPNEGO's two tokens. */
static bool is_raw(struct bytes input)
{
    return starts_token(input) ||
           (input.size > 0 && bytes_contain(bytes_of_text("\x01\xa0\xa1"), input.data[0]));
}

enum err find_tokens(struct bytes input, token_function *found, void *context)
{
    struct search search = { found, context, 0 };
    struct buffer text = { 0 };
    struct builder plain = builder_new(SIZE_MAX);

    if (is_raw(input)) {
        found(input, context);
        return OK;
    }

    enum err err = buffer_copy(&text, input);
    if (err == OK)
        err = text_file_decode(&text);
    builder_fail(&plain, err);
    put_without_colours(&plain, bytes_of_buffer(text));
    unescape_slashes(&plain);
    err = plain.error != OK ? plain.error : search_text(&search, builder_view(&plain));
    builder_free(&plain);
    buffer_free(&text);
    return err;
}
