/* Unwrapping and verifying messages, whole and in buffers, under any negotiated flags. */
#include "mech/gss/context.h"
#include "mech/gss/entry.h"
#include "mech/gss/values.h"
#include "tests/fuzz/fuzz.h"

enum {
    MAX_BUFFERS = 8
};

static const char plaintext[] =
    "a message of more than one block of MD5, which is sixty-four bytes";

static gss_buffer_desc writable(struct bytes value)
{
    return (gss_buffer_desc){ value.size, fuzz_copy(value) };
}

static gss_buffer_desc pass_on(gss_buffer_desc honest)
{
    return writable(fuzz_input(input_bytes(&honest)));
}

static bool try_wrap(gss_ctx_id_t sender, gss_ctx_id_t receiver)
{
    gss_buffer_desc message = writable(bytes_of_text(plaintext));
    gss_buffer_desc token;
    OM_uint32 minor;

    mech_wrap(&minor, sender, 1, 0, &message, NULL, &token);

    gss_buffer_desc received = pass_on(token);
    bool opened = mech_unwrap(&minor, receiver, &received, &message, NULL, NULL) == GSS_S_COMPLETE;
    REQUIRE(opened || message.value == NULL);
    if (opened && has_any(context_of(sender)->ntlm.session.flags, NTLM_EXTENDED_SECURITY))
        REQUIRE(bytes_equal(input_bytes(&message), bytes_of_text(plaintext)));
    output_free(&message);
    output_free(&token);
    return opened;
}

static bool try_mic(gss_ctx_id_t sender, gss_ctx_id_t receiver)
{
    gss_buffer_desc message = writable(bytes_of_text(plaintext));
    gss_buffer_desc token;
    OM_uint32 minor;

    mech_get_mic(&minor, sender, 0, &message, &token);

    gss_buffer_desc received = pass_on(token);
    output_free(&token);
    message = pass_on(message);
    return mech_verify_mic(&minor, receiver, &message, &received, NULL) == GSS_S_COMPLETE;
}

struct buffers {
    gss_iov_buffer_desc at[MAX_BUFFERS];
    int count;
};

/* One message gives the buffers' types, a byte each, whose top bit asks for allocation. */
static struct buffers pass_buffers(const struct buffers *honest)
{
    uint8_t honest_types[MAX_BUFFERS];
    struct buffers result = { 0 };

    for (int i = 0; i < honest->count; i++)
        honest_types[i] = (uint8_t)honest->at[i].type;

    struct bytes types = fuzz_input(bytes_at(honest_types, (size_t)honest->count));
    for (size_t i = 0; i < types.size && i < MAX_BUFFERS; i++, result.count++) {
        result.at[i].type =
            (types.data[i] & 0x7Fu) | (types.data[i] & 0x80 ? GSS_IOV_BUFFER_FLAG_ALLOCATE : 0);
        result.at[i].buffer = pass_on(honest->at[i].buffer);
    }
    return result;
}

static void release_buffers(struct buffers *buffers)
{
    for (int i = 0; i < buffers->count; i++)
        if (buffers->at[i].type & GSS_IOV_BUFFER_FLAG_ALLOCATED)
            output_free(&buffers->at[i].buffer);
}

static struct buffers honest_buffers(OM_uint32 signature_type)
{
    static const uint8_t room[SIGNATURE_SIZE];

    return (struct buffers){
        .at = { { signature_type, writable(BYTES_OF_ARRAY(room)) },
                { GSS_IOV_BUFFER_TYPE_SIGN_ONLY, writable(bytes_of_text("header")) },
                { GSS_IOV_BUFFER_TYPE_DATA, writable(bytes_of_text(plaintext)) },
                { GSS_IOV_BUFFER_TYPE_PADDING, { 0, NULL } } },
        .count = 4,
    };
}

/* The sender's buffers come from the fuzzer too: a program may lay them out wrongly. */
static bool try_buffers(gss_ctx_id_t sender, gss_ctx_id_t receiver, bool seal)
{
    struct buffers honest =
        honest_buffers(seal ? GSS_IOV_BUFFER_TYPE_HEADER : GSS_IOV_BUFFER_TYPE_MIC_TOKEN);
    struct buffers sent = pass_buffers(&honest);
    OM_uint32 minor;

    if (seal)
        mech_wrap_iov(&minor, sender, 1, 0, NULL, sent.at, sent.count);
    else
        mech_get_mic_iov(&minor, sender, 0, sent.at, sent.count);

    struct buffers got = pass_buffers(&sent);
    OM_uint32 major = seal ? mech_unwrap_iov(&minor, receiver, NULL, NULL, got.at, got.count)
                           : mech_verify_mic_iov(&minor, receiver, NULL, got.at, got.count);
    release_buffers(&sent);
    release_buffers(&got);
    return major == GSS_S_COMPLETE;
}

static bool try_stream(gss_ctx_id_t sender, gss_ctx_id_t receiver)
{
    gss_buffer_desc message = writable(bytes_of_text(plaintext));
    struct buffers sent = {
        .at = { { .type = GSS_IOV_BUFFER_TYPE_STREAM }, { .type = GSS_IOV_BUFFER_TYPE_DATA } },
        .count = 2,
    };
    OM_uint32 minor;

    mech_wrap(&minor, sender, 1, 0, &message, NULL, &sent.at[0].buffer);

    struct buffers got = pass_buffers(&sent);
    OM_uint32 major = mech_unwrap_iov(&minor, receiver, NULL, NULL, got.at, got.count);
    output_free(&sent.at[0].buffer);
    release_buffers(&got);
    return major == GSS_S_COMPLETE;
}

static struct context established(bool is_client, uint32_t flags)
{
    const struct key key = { { 1, 2, 3, 4, 5, 6, 7, 8, 9 } };
    struct context context = { .ntlm.state = NTLM_ESTABLISHED };

    session_start(&context.ntlm.session, is_client, flags, &key);
    return context;
}

/* The choices are NTLM's flags. Three bits that no session looks at say what to try. */
bool fuzz_run(uint32_t choices)
{
    struct context client = established(true, choices);
    struct context server = established(false, choices);
    gss_ctx_id_t sender = (gss_ctx_id_t)&client;
    gss_ctx_id_t receiver = (gss_ctx_id_t)&server;
    unsigned kind = choices & 7;
    bool accepted = true;

    for (int i = 0; i < 2; i++) {
        if (kind < 2)
            accepted &= kind == 0 ? try_wrap(sender, receiver) : try_mic(sender, receiver);
        else if (kind < 4)
            accepted &= try_buffers(sender, receiver, kind == 2);
        else
            accepted &= try_stream(sender, receiver);
    }
    return accepted;
}

void fuzz_make_seeds(void)
{
    for (uint32_t kind = 0; kind <= 4; kind++) {
        fuzz_seed(kind | NTLM_PROTECTION | NTLM_EXTENDED_SECURITY | NTLM_128 | NTLM_KEY_EXCH);
        fuzz_seed(kind | NTLM_PROTECTION | NTLM_EXTENDED_SECURITY | NTLM_DATAGRAM);
        fuzz_seed(kind | NTLM_PROTECTION | NTLM_LM_KEY | NTLM_56);
    }
}
