#include "crypto/channel.h"

#include "crypto/rc4_md5.h"

/* Where things are in NTLMSSP_MESSAGE_SIGNATURE (MS-NLMP 2.2.2.9). */
enum {
    SIGNATURE_VERSION = 1,
    AT_HMAC = 4,
    HMAC_SIZE = 8,
    AT_PAD = 4,
    PAD_SIZE = 4,
    AT_CRC32 = 8,
    AT_NUMBER = 12
};

enum operation {
    SEAL,
    UNSEAL
};

static void derive(struct bytes key, const char *constant, struct key *derived)
{
    md5_of(key, bytes_at(constant, strlen(constant) + 1), derived);
}

/* SIGNKEY and SEALKEY under extended session security (3.4.5.2, 3.4.5.3). */
static void derive_extended_keys(struct channel *channel, const struct key *session_key,
                                 struct channel_options options)
{
    struct key signing_key;

    derive(bytes_of_key(session_key),
           options.from_client ? "session key to client-to-server signing key magic constant"
                               : "session key to server-to-client signing key magic constant",
           &signing_key);
    hmac_md5_begin(&channel->signing, &signing_key);
    WIPE(signing_key);

    derive(bytes_at(session_key->bytes, options.key_size),
           options.from_client ? "session key to client-to-server sealing key magic constant"
                               : "session key to server-to-client sealing key magic constant",
           &channel->sealing_key);
    channel->sealing_key_size = KEY_SIZE;
}

/* SEALKEY without it: a shortened key is filled up to 8 bytes with constants. */
static void derive_legacy_key(struct channel *channel, const struct key *session_key, size_t size)
{
    static const uint8_t after_56_bits[] = { 0xa0 };
    static const uint8_t after_40_bits[] = { 0xe5, 0x38, 0xb0 };

    channel->sealing_key = *session_key;
    channel->sealing_key_size = size == KEY_SIZE ? KEY_SIZE : 8;
    if (size < KEY_SIZE)
        memcpy(channel->sealing_key.bytes + size, size == 7 ? after_56_bits : after_40_bits,
               8 - size);
}

void channel_init(struct channel *channel, const struct key *session_key,
                  struct channel_options options)
{
    channel->checksum = options.checksum;
    channel->connectionless = options.connectionless;
    if (options.checksum == CHECKSUM_CRC32)
        derive_legacy_key(channel, session_key, options.key_size);
    else
        derive_extended_keys(channel, session_key, options);
    channel_rewind(channel);
}

void channel_rewind(struct channel *channel)
{
    arcfour_set_key(&channel->stream, channel->sealing_key_size, channel->sealing_key.bytes);
}

/*
 * Connectionless messages each start a key stream (3.4). Without extended session security the
 * key stays the same, which is why 3.4.3 allows no sealing there.
 */
static void rekey(struct channel *channel, uint32_t number)
{
    uint8_t encoded[4];
    struct key key;

    if (channel->checksum == CHECKSUM_CRC32) {
        channel_rewind(channel);
        return;
    }
    store_le32(encoded, number);
    md5_of(bytes_of_key(&channel->sealing_key), BYTES_OF_ARRAY(encoded), &key);
    arcfour_set_key(&channel->stream, KEY_SIZE, key.bytes);
    WIPE(key);
}

/* Nettle has no CRC. This one serves only levels 0 to 2, so it is short and not fast. */
static uint32_t crc32_update(uint32_t crc, const uint8_t *data, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        crc ^= data[i];
        for (int bit = 0; bit < 8; bit++)
            crc = (crc >> 1) ^ (0xedb88320 & (0 - (crc & 1)));
    }
    return crc;
}

/* 3.4.4.1 */
static void process_with_crc32(struct channel *channel, enum operation operation,
                               struct message message, uint8_t signature[SIGNATURE_SIZE])
{
    uint32_t crc = UINT32_MAX;

    for (size_t i = 0; i < message.count; i++) {
        struct segment part = message.segments[i];

        if (operation == SEAL || part.out == NULL)
            crc = crc32_update(crc, part.in.data, part.in.size);
        if (part.out != NULL)
            arcfour_crypt(&channel->stream, part.in.size, part.out, part.in.data);
        if (operation == UNSEAL && part.out != NULL)
            crc = crc32_update(crc, part.out, part.in.size);
    }
    store_le32(signature + AT_CRC32, ~crc);
    memset(signature + AT_PAD, 0, PAD_SIZE);
    arcfour_crypt(&channel->stream, SIGNATURE_SIZE - AT_PAD, signature + AT_PAD,
                  signature + AT_PAD);
    memset(signature + AT_PAD, 0, PAD_SIZE);
}

/* 3.4.4.2 */
static void process_with_hmac(struct channel *channel, enum operation operation,
                              struct message message, uint8_t signature[SIGNATURE_SIZE])
{
    struct md5_ctx *inner = &channel->signing.state;

    md5_update(inner, SIGNATURE_SIZE - AT_NUMBER, signature + AT_NUMBER);
    for (size_t i = 0; i < message.count; i++) {
        struct segment part = message.segments[i];

        if (part.in.size == 0)
            continue;
        if (part.out == NULL)
            rc4_md5_hash(inner, part.in.size, part.in.data);
        else if (operation == SEAL)
            rc4_md5_seal(&channel->stream, inner, part.in.size, part.out, part.in.data);
        else
            rc4_md5_unseal(&channel->stream, inner, part.in.size, part.out, part.in.data);
    }
    hmac_md5_digest(&channel->signing, HMAC_SIZE, signature + AT_HMAC);
    if (channel->checksum == CHECKSUM_ENCRYPTED_HMAC)
        arcfour_crypt(&channel->stream, HMAC_SIZE, signature + AT_HMAC, signature + AT_HMAC);
}

static void process(struct channel *channel, enum operation operation, uint32_t number,
                    struct message message, uint8_t signature[SIGNATURE_SIZE])
{
    store_le32(signature, SIGNATURE_VERSION);
    store_le32(signature + AT_NUMBER, number);
    if (channel->checksum == CHECKSUM_CRC32)
        process_with_crc32(channel, operation, message, signature);
    else
        process_with_hmac(channel, operation, message, signature);
}

void channel_seal(struct channel *channel, uint32_t number, struct message message,
                  uint8_t signature[SIGNATURE_SIZE])
{
    if (channel->connectionless)
        rekey(channel, number);
    process(channel, SEAL, number, message, signature);
}

/* Zeroing would lose the input of a message that was decrypted in place. */
static void encrypt_again(struct arcfour_ctx *stream, struct message message)
{
    for (size_t i = 0; i < message.count; i++) {
        struct segment part = message.segments[i];

        if (part.out != NULL)
            arcfour_crypt(stream, part.in.size, part.out, part.out);
    }
}

bool channel_unseal(struct channel *channel, uint32_t number, struct message message,
                    const uint8_t signature[SIGNATURE_SIZE])
{
    uint8_t expected[SIGNATURE_SIZE];

    if (channel->connectionless)
        rekey(channel, number);

    struct arcfour_ctx before = channel->stream;
    process(channel, UNSEAL, number, message, expected);
    if (channel->checksum == CHECKSUM_CRC32) /* the pad is the sender's choice */
        memcpy(expected + AT_PAD, signature + AT_PAD, PAD_SIZE);

    bool right = secrets_equal(BYTES_OF_ARRAY(expected), bytes_at(signature, SIGNATURE_SIZE));
    if (!right) {
        channel->stream = before;
        encrypt_again(&before, message);
    }
    WIPE(before);
    WIPE(expected);
    return right;
}
