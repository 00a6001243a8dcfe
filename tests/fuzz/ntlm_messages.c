/* The decoders of NTLM's three messages. Whatever decodes must survive being encoded again. */
#include <stdlib.h>

#include "base/unicode.h"
#include "tests/fuzz/ntlm_pair.h"

static void check_text(struct bytes field, uint32_t flags)
{
    struct ntlm_charset charset = { flags, 437 };
    struct buffer again = { 0 };
    char *text = NULL;

    if (ntlm_text_decode(field, charset, "text", &text) != OK)
        return;
    REQUIRE(utf8_check(bytes_of_text(text), "text") == OK);
    REQUIRE(ntlm_text_encode(text, charset, &again) == OK);
    REQUIRE(!has_any(flags, NTLM_UNICODE) || bytes_equal(bytes_of_buffer(again), field));
    buffer_free(&again);
    free(text);
}

static void check_pairs(const struct av_pairs *pairs)
{
    struct builder again = builder_new(SIZE_MAX);
    struct bytes rest = pairs->list;
    struct av_pair pair;

    while (av_pairs_next(&rest, &pair)) {
        REQUIRE(av_name(pair.id) != NULL);
        put_av_pair(&again, pair.id, pair.value);
    }
    REQUIRE(bytes_equal(builder_view(&again), pairs->list));
    builder_free(&again);
}

static bool try_negotiate(struct bytes token, struct buffer *encoded)
{
    struct ntlm_negotiate first;
    struct ntlm_negotiate second;

    if (ntlm_negotiate_decode(token, &first) != OK)
        return false;
    check_text(first.domain, NTLM_OEM);
    check_text(first.workstation, NTLM_OEM);
    REQUIRE(ntlm_negotiate_encode(&first, encoded) == OK);
    REQUIRE(ntlm_negotiate_decode(bytes_of_buffer(*encoded), &second) == OK);
    REQUIRE(first.flags == second.flags);
    return true;
}

static bool try_challenge(struct bytes token, struct buffer *encoded)
{
    struct ntlm_challenge first;
    struct ntlm_challenge second;

    if (ntlm_challenge_decode(token, &first) != OK)
        return false;
    check_text(first.target_name, first.flags);
    check_pairs(&first.pairs);
    REQUIRE(ntlm_challenge_encode(&first, encoded) == OK);
    REQUIRE(ntlm_challenge_decode(bytes_of_buffer(*encoded), &second) == OK);
    REQUIRE(first.flags == second.flags && bytes_equal(first.target_info, second.target_info));
    REQUIRE(bytes_equal(first.target_name, second.target_name));
    return true;
}

static bool try_authenticate(struct bytes token, struct buffer *encoded)
{
    struct ntlm_authenticate first;
    struct ntlm_authenticate second;

    if (ntlm_authenticate_decode(token, &first) != OK)
        return false;
    check_text(first.domain, first.flags);
    check_text(first.user, first.flags);
    check_text(first.workstation, first.flags);
    check_pairs(&first.v2.pairs);
    REQUIRE(first.mic.size == (first.v2.pairs.flags & AV_FLAG_MIC ? KEY_SIZE : 0));
    REQUIRE(ntlm_authenticate_encode(&first, encoded) == OK);
    REQUIRE(ntlm_authenticate_decode(bytes_of_buffer(*encoded), &second) == OK);
    REQUIRE(first.kind == second.kind && bytes_equal(first.nt_response, second.nt_response));
    REQUIRE(bytes_equal(first.user, second.user) && bytes_equal(first.mic, second.mic));
    REQUIRE(bytes_equal(first.encrypted_key, second.encrypted_key));
    return true;
}

/* The token that the chosen login sends at the chosen step. */
static struct bytes honest_token(uint32_t choices)
{
    unsigned steps = choices >> PAIR_CHOICE_BITS & 3;
    struct ntlm_pair pair;

    if (choices & PAIR_DATAGRAM && steps == 1)
        steps++; /* there is no NEGOTIATE */
    pair_start(&pair, choices);
    while (pair.steps < steps && pair_step(&pair, bytes_of_buffer(pair.token)) == OK)
        continue;

    struct bytes token = bytes_at(fuzz_copy(bytes_of_buffer(pair.token)), pair.token.size);
    pair_end(&pair);
    return token;
}

bool fuzz_run(uint32_t choices)
{
    struct bytes token = fuzz_input(honest_token(choices));
    struct buffer encoded = { 0 };
    int decoded = try_negotiate(token, &encoded);

    decoded += try_challenge(token, &encoded);
    decoded += try_authenticate(token, &encoded);
    REQUIRE(decoded == 0 || (decoded == 1 && ntlm_message_type(token) != NTLM_NOT_A_MESSAGE));
    buffer_free(&encoded);
    return decoded > 0;
}

void fuzz_make_seeds(void)
{
    for (uint32_t steps = 1; steps <= 3; steps++)
        pair_make_seeds(steps << PAIR_CHOICE_BITS);
}
