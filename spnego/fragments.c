#include "spnego/fragments.h"

#include <inttypes.h>

#include "spnego/der.h"
#include "spnego/token.h"

/* Sets `size` to that of the whole token, or to 0 while its header is still incomplete. */
static enum err announced_size(struct bytes start, size_t *size)
{
    struct reader in = reader_new(start);

    *size = 0;
    if (!der_next_is(&in, DER_GSS_FRAME) && !der_next_is(&in, DER_FIELD + 0) &&
        !der_next_is(&in, DER_FIELD + 1))
        return failure(ERR_BAD_TOKEN, "the token is not SPNEGO's: it starts with an unknown tag");
    if (!der_header_is_whole(start))
        return OK;

    read_u8(&in, "the tag");
    uint64_t total = read_der_length(&in, "the token");
    total += in.position;
    if (!reader_ok(&in))
        return reader_check(&in, ERR_BAD_TOKEN, "SPNEGO token");
    if (total > SPNEGO_MAX_TOKEN)
        return failure(ERR_TOO_LARGE,
                       "an SPNEGO token of %" PRIu64 " bytes passes the limit of 1 MiB", total);
    *size = (size_t)total;
    return OK;
}

/* Storage grows with what arrives, never with what a header announces. */
static enum err store(struct spnego_assembler *assembler, struct bytes fragment)
{
    if (!spnego_assembler_busy(assembler))
        assembler->received = builder_new(SPNEGO_MAX_TOKEN);
    if (fragment.size > SPNEGO_MAX_TOKEN - assembler->received.size)
        return failure(ERR_TOO_LARGE, "the fragments of an SPNEGO token pass the limit of 1 MiB");
    put_bytes(&assembler->received, fragment);
    return assembler->received.error;
}

enum err spnego_assemble(struct spnego_assembler *assembler, struct bytes input,
                         struct bytes *token)
{
    bool is_first = !spnego_assembler_busy(assembler);
    size_t expected = 0;

    *token = NO_BYTES;
    if (input.size == 0)
        return failure(ERR_BAD_TOKEN, "an SPNEGO token or fragment is empty");

    enum err err = is_first ? OK : store(assembler, input);
    struct bytes so_far = is_first ? input : builder_view(&assembler->received);
    if (err == OK)
        err = announced_size(so_far, &expected);
    if (err != OK)
        return err;

    if (expected == 0 || so_far.size < expected)
        return is_first ? store(assembler, input) : OK;
    if (so_far.size > expected)
        return failure(ERR_BAD_TOKEN, "an SPNEGO token of %zu bytes is followed by stray bytes",
                       expected);
    *token = so_far;
    return OK;
}

bool spnego_assembler_busy(const struct spnego_assembler *assembler)
{
    return assembler->received.size > 0;
}

void spnego_assembler_reset(struct spnego_assembler *assembler)
{
    builder_free(&assembler->received);
    *assembler = (struct spnego_assembler){ 0 };
}

enum err spnego_split(struct spnego_splitter *splitter, size_t max_size, struct buffer *fragment)
{
    struct bytes rest = bytes_after(bytes_of_buffer(splitter->token), splitter->sent);
    struct bytes next = max_size == 0 ? rest : bytes_head(rest, max_size);
    enum err err = buffer_copy(fragment, next);

    if (err != OK)
        return err;
    splitter->sent += next.size;
    if (!spnego_splitter_busy(splitter))
        spnego_splitter_reset(splitter);
    return OK;
}

bool spnego_splitter_busy(const struct spnego_splitter *splitter)
{
    return splitter->sent < splitter->token.size;
}

void spnego_splitter_reset(struct spnego_splitter *splitter)
{
    buffer_free(&splitter->token);
    splitter->sent = 0;
}
