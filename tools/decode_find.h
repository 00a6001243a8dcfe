/* Finding tokens in whatever someone pasted or piped. There is no I/O here. */
#pragma once

#include "base/builder.h"

typedef void token_function(struct bytes token, void *context);

/* Calls `found` for each token, whole or broken. It is an error if there is none. */
MUST_CHECK enum err find_tokens(struct bytes input, token_function *found, void *context);

/*
 * Writes the bytes of text that is all hexadecimal in small groups, such as "4e:54", "0x4e, 0x54"
 * or a dump with offsets. False for any other text.
 */
bool put_grouped_hex(struct builder *out, struct bytes text);
