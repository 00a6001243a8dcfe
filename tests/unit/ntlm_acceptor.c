/* What the acceptor makes of the messages that clients really send, and of hostile ones. */
#include "mech/ntlm/handshake.h"
#include "tests/unit/ntlm_pair.h"

static const char *const negotiates[] = {
    "4e544c4d53535000 01000000 07820000",
    /* curl: OEM only, and neither 128 bits nor signing */
    "4e544c4d53535000 01000000 06820800 0000000000000000 0000000000000000",
    "4e544c4d53535000 01000000 07b20802 0300030020000000 0300030023000000 4c4142 504331",
    "4e544c4d53535000 01000000 b78208e2 0000000000000000 0000000000000000 0a0063450000000f",
    /* Fields without their flags are ignored. */
    "4e544c4d53535000 01000000 07820800 ffffffffffffffff ffffffffffffffff",
};

TEST_EACH(negotiates_of_all_sizes_are_answered, COUNT_OF(negotiates))
{
    struct pair *pair = new_pair(0);
    struct ntlm_challenge challenge;

    assert_ok(step(&pair->server, hex(negotiates[_i])));
    assert_ok(ntlm_challenge_decode(pair->server.token, &challenge));
    ck_assert_uint_eq(challenge.flags & (NTLM_CHARSETS | NTLM_LM_KEY),
                      _i == 1 ? NTLM_OEM : NTLM_UNICODE);
    assert_bytes(challenge.target_name, hex(_i == 1 ? "536572766572" : "530065007200760065007200"));
}
END_TEST

TEST(key_exchange_is_granted_only_with_protection)
{
    struct pair *pair = new_pair(0);

    assert_ok(step(&pair->server, hex("4e544c4d53535000 01000000 078208e0")));
    ck_assert(!has_any(load_le32(pair->server.token.data + 20), NTLM_KEY_EXCH));
    assert_error(step(&new_pair(0)->server, hex("4e544c4d53535000 01000000 048208e0")),
                 ERR_BAD_TOKEN);
}
END_TEST

/* An NTLMv2 AUTHENTICATE from a client that is not ours, with a right proof over `blob`. */
struct forged {
    struct ntlm_authenticate message;
    struct key base_key;
};

#define BLOB(pairs) "0101000000000000 0000000000000000 aaaaaaaaaaaaaaaa 00000000 " pairs
#define MIC_PAIR "0600 0400 02000000 "

static struct forged forge(const struct pair *pair, const char *user, const char *hashed_domain,
                           const char *blob)
{
    struct forged forged = {
        .message = { .flags = NTLM_UNICODE | NTLM_NTLM, .domain = hex("4400"), .user = hex("5500") }
    };
    struct nonce challenge = { { 0x01, 0x23, 0x45, 0x67, 0x89, 0xab, 0xcd, 0xef } };
    struct key response_key;
    struct v2_keys keys;
    char response[1024];

    v2_response_key(&pair->account.nt_hash, bytes_of_text(user), bytes_of_text(hashed_domain),
                    &response_key);
    v2_prove(&response_key, &challenge, hex(blob), &keys);
    forged.base_key = keys.session_base_key;
    snprintf(response, sizeof(response), "%s%s", hex_of(bytes_of_key(&keys.proof)), blob);
    forged.message.nt_response = hex(response);
    return forged;
}

static struct pair *challenged(uint32_t flags)
{
    struct pair *pair = new_pair(flags);

    assert_ok(run_steps(pair, 0, 2));
    return pair;
}

static enum err present(struct pair *pair, const struct forged *forged)
{
    return step(&pair->server, encoded_authenticate(&forged->message));
}

static struct bytes with_mic(const struct pair *pair, struct bytes token, size_t offset,
                             const struct key *key)
{
    struct key mic;

    compute_mic(key, pair->tokens[0], pair->tokens[1], token, offset, &mic);
    return patched(token, offset, hex_of(bytes_of_key(&mic)));
}

static const char *const blobs[] = {
    BLOB(""),
    BLOB(END_PAIR),
    BLOB(NAME_PAIRS END_PAIR "deadbeef0102"),
    BLOB("0a00 1000 00000000000000000000000000000000" END_PAIR),
    BLOB("0800 0800 3000000000000000  0900 0400 58000000" END_PAIR),
};

TEST_EACH(what_windows_adds_is_accepted, COUNT_OF(blobs))
{
    struct pair *pair = challenged(0);
    struct forged forged = forge(pair, "U", "D", blobs[_i]);

    pair->server.context.request.has_bindings = true;
    assert_ok(present(pair, &forged));
    ck_assert_int_eq(pair->server.context.login.bindings, NTLM_ABSENT);

    pair = challenged(0);
    pair->server.policy.require_bindings = true;
    assert_error(present(pair, &forged), ERR_NO_BINDINGS);
}
END_TEST

TEST(the_domain_is_hashed_as_sent_or_not_at_all)
{
    struct forged as_empty = forge(new_pair(0), "U", "", BLOB(""));
    struct forged as_other = forge(new_pair(0), "U", "d", BLOB(""));

    assert_ok(present(challenged(0), &as_empty));
    assert_error(present(challenged(0), &as_other), ERR_WRONG_PASSWORD);
}
END_TEST

/* The base key is the work that only a right answer causes. */
TEST(no_answer_is_right_for_a_user_without_an_account)
{
    struct pair *pair = new_pair(0);
    struct ntlm_verdict verdict = { 0 };

    pair->account = (struct secret){ 0 };
    const struct ntlm_claim claim = {
        .domain = "D",
        .user = "U",
        .kind = NTLM_RESPONSE_V2,
        .challenge = { { 0x01, 0x23, 0x45, 0x67, 0x89, 0xab, 0xcd, 0xef } },
        .nt_response = forge(pair, "U", "D", BLOB("")).message.nt_response,
    };
    ck_assert(!ntlm_claim_holds(&claim, NULL, &verdict));
    ck_assert(bytes_all_zero(bytes_of_key(&verdict.session_base_key)));
    ck_assert(ntlm_claim_holds(&claim, &pair->account, &verdict));
}
END_TEST

TEST_EACH(oem_names_are_utf8_or_else_the_code_page, 3)
{
    static const char *const spellings[] = { "c3b6", "94", "f6" };
    struct pair *pair = challenged(0);
    struct forged forged = forge(pair, "ö", "D", BLOB(""));

    pair->server.policy.oem_codepage = _i == 2 ? 1252 : 437;
    forged.message.flags = NTLM_OEM;
    forged.message.domain = bytes_of_text("D");
    forged.message.user = hex(spellings[_i]);
    assert_ok(present(pair, &forged));
    ck_assert_str_eq(pair->server.context.login.user, "ö");
}
END_TEST

/* Takes the version out, moving everything after it up. */
static struct bytes without_version(struct bytes token)
{
    uint8_t shorter[512];

    memcpy(shorter, token.data, 64);
    memcpy(shorter + 64, token.data + 72, token.size - 72);
    for (size_t field = 12; field < 60; field += 8)
        store_le32(shorter + field + 4, load_le32(shorter + field + 4) - 8);
    return keep(bytes_at(shorter, token.size - 8));
}

TEST(the_header_ends_where_the_payload_starts)
{
    struct pair *pair = challenged(0);
    struct forged forged = forge(pair, "U", "D", BLOB(""));

    forged.message.flags |= NTLM_VERSION;
    assert_ok(step(&pair->server, without_version(encoded_authenticate(&forged.message))));

    pair = challenged(0);
    forged = forge(pair, "U", "D", BLOB(MIC_PAIR END_PAIR));
    forged.message.mic = bytes_of_key(&forged.base_key);
    assert_ok(
        step(&pair->server, with_mic(pair, without_version(encoded_authenticate(&forged.message)),
                                     64, &forged.base_key)));
    ck_assert_int_eq(pair->server.context.login.mic, NTLM_VERIFIED);
}
END_TEST

TEST(an_announced_mic_cannot_be_dropped)
{
    struct pair *pair = challenged(NTLM_SIGN);

    assert_ok(run_steps(pair, 2, 3));
    struct ntlm_authenticate message = decoded_authenticate(pair->tokens[2]);
    assert_error(step(&challenged(NTLM_SIGN)->server,
                      patched(pair->tokens[2], 72, "00000000000000000000000000000000")),
                 ERR_BAD_MIC);

    message.mic = NO_BYTES;
    assert_error(step(&challenged(NTLM_SIGN)->server, encoded_authenticate(&message)),
                 ERR_BAD_TOKEN);
    assert_contains(error_message(ERR_BAD_TOKEN), "MIC");
    assert_ok(run_steps(pair, 3, 4));
}
END_TEST

#define REAL_THEN_ZERO_BINDINGS                                                                    \
    "0a00 1000 07000000000000000000000000000000 0a00 1000 00000000000000000000000000000000"

static struct pair *requiring_bindings(void)
{
    struct pair *pair = challenged(0);

    pair->server.policy.require_bindings = true;
    pair->server.context.request.has_bindings = true;
    pair->server.context.request.bindings = (struct key){ { 7 } };
    return pair;
}

TEST(bindings_that_a_client_may_have_echoed_count_only_under_a_mic)
{
    struct pair *pair = requiring_bindings();
    struct forged forged = forge(pair, "U", "D", BLOB(REAL_THEN_ZERO_BINDINGS END_PAIR));

    assert_error(present(pair, &forged), ERR_NO_BINDINGS);

    pair = requiring_bindings();
    forged = forge(pair, "U", "D", BLOB(MIC_PAIR REAL_THEN_ZERO_BINDINGS END_PAIR));
    forged.message.mic = bytes_of_key(&forged.base_key);
    assert_ok(step(&pair->server,
                   with_mic(pair, encoded_authenticate(&forged.message), 72, &forged.base_key)));
    ck_assert_int_eq(pair->server.context.login.bindings, NTLM_VERIFIED);
}
END_TEST

TEST(a_right_lm_response_does_not_rescue_a_changed_nt_response)
{
    struct pair *pair = new_pair(0);

    assert_ok(step(&pair->client, NO_BYTES));
    assert_ok(step(&pair->client, make_challenge(USUAL_FLAGS, NAME_PAIRS END_PAIR)));
    assert_ok(step(&challenged(0)->server, pair->client.token));

    struct ntlm_authenticate message = decoded_authenticate(pair->client.token);
    message.nt_response = patched(message.nt_response, 48, "45");
    pair = challenged(0);
    pair->server.policy.lm_compat_level = 0;
    assert_error(step(&pair->server, encoded_authenticate(&message)), ERR_WRONG_PASSWORD);
}
END_TEST

/* First as Windows and Samba read it, then as the specification does. */
TEST_EACH(key_exchange_without_protection_is_taken_either_way, 2)
{
    struct pair *pair = challenged(0);
    struct forged forged = forge(pair, "U", "D", BLOB(MIC_PAIR END_PAIR));
    struct key fresh = { { 7 } };
    struct key encrypted;
    const struct key *used = _i == 0 ? &fresh : &forged.base_key;

    key_encrypt(&forged.base_key, &fresh, &encrypted);
    forged.message.flags |= NTLM_KEY_EXCH;
    forged.message.encrypted_key = bytes_of_key(&encrypted);
    forged.message.mic = bytes_of_key(&fresh);
    assert_ok(step(&pair->server, with_mic(pair, encoded_authenticate(&forged.message), 72, used)));
    assert_bytes(bytes_of_key(&pair->server.context.session.key), bytes_of_key(used));
}
END_TEST

TEST_EACH(an_exchanged_key_has_16_bytes, 3)
{
    static const uint8_t zeros[17];
    static const size_t sizes[] = { 0, 15, 17 };
    struct pair *pair = challenged(NTLM_SIGN);
    struct forged forged = forge(pair, "U", "D", BLOB(""));

    forged.message.flags = USUAL_FLAGS;
    forged.message.encrypted_key = bytes_at(zeros, sizes[_i]);
    assert_error(present(pair, &forged), ERR_BAD_TOKEN);
    assert_contains(error_message(ERR_BAD_TOKEN), "EncryptedRandomSessionKey");
}
END_TEST

TEST(the_authenticate_cannot_weaken_the_keys)
{
    struct forged forged = forge(new_pair(0), "U", "D", BLOB(""));

    forged.message.flags = USUAL_FLAGS & ~NTLM_KEY_EXCH;
    assert_ok(present(challenged(NTLM_SIGN), &forged));
    forged.message.flags &= ~NTLM_128;
    assert_error(present(challenged(NTLM_SIGN), &forged), ERR_WEAK_KEYS);
}
END_TEST

TEST(timestamps_may_be_off_by_the_lifetime_either_way)
{
    const uint64_t lifetime = UINT64_C(129600) * 10000000;
    const uint64_t then = UINT64_C(1) << 56;
    const uint64_t clocks[] = { then - lifetime, then + lifetime, then - lifetime - 1,
                                then + lifetime + 1 };

    for (size_t i = 0; i < COUNT_OF(clocks); i++) {
        struct pair *pair = new_pair(0);

        pair->server.world.now = then;
        assert_ok(run_steps(pair, 0, 3));
        pair->server.world.now = clocks[i];
        assert_error(run_steps(pair, 3, 4), i < 2 ? OK : ERR_STALE_RESPONSE);
    }
}
END_TEST

static const struct {
    size_t offset;
    const char *bytes;
    const char *words;
} damage[] = {
    { 0, "58", "Signature at offset 0" },
    { 8, "01", "MessageType at offset 8" },
    { 20, "1000 1000 f8ffffff", "NtChallengeResponse at offset 20 points past the end" },
    { 20, "ffff", "NtChallengeResponse at offset 20 points past the end" },
    { 20, "1000", "NtChallengeResponse at offset 20 is too short" },
    { 20, "1900", "TimeStamp at offset" },
    { 36, "0200 0200 08000000", "UserName at offset 36 points into the header" },
    { 36, "0300", "the user name is UTF-16 with an odd number of bytes" },
    { 102, "0000", "the user name holds a NUL" },
    { 12, "0000000000000000 0000000000000000", "is no response" },
};

TEST_EACH(malformed_fields_are_named, COUNT_OF(damage))
{
    struct pair *pair = challenged(0);

    pair->server.policy.allow_anonymous = true;
    assert_ok(run_steps(pair, 2, 3));
    assert_error(step(&pair->server, patched(pair->tokens[2], damage[_i].offset, damage[_i].bytes)),
                 ERR_BAD_TOKEN);
    assert_contains(error_message(ERR_BAD_TOKEN), damage[_i].words);
}
END_TEST

/* Of the 3 messages, each state takes one at the most, and a failed context none. */
TEST_EACH(every_state_against_every_message, 6 * 3)
{
    static const int taken[6] = { -1, 0, 1, 2, -1, -1 };
    int steps_done = _i / 3;
    int message = _i % 3;
    struct pair *model = new_pair(0);
    struct pair *pair = new_pair(0);
    struct party *party = steps_done % 2 == 0 ? &pair->client : &pair->server;

    assert_ok(run_pair(model));
    assert_ok(run_steps(pair, 0, steps_done < 4 ? steps_done : 4));

    enum err err = step(party, model->tokens[message]);
    ck_assert_int_eq(err == OK, message == taken[steps_done]);
    if (err != OK) {
        ck_assert_int_eq(party->context.state, steps_done < 4 ? NTLM_FAILED : NTLM_ESTABLISHED);
        for (int again = 0; again < 3; again++)
            assert_error(step(party, model->tokens[again]), ERR_WRONG_STATE);
    }
}
END_TEST
