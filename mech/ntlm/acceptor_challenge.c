/* The server's first step: from a NEGOTIATE, or none, to a CHALLENGE
 * (MS-NLMP 3.2.5.1.1, 3.2.5.2.1). */
#include "base/text.h"
#include "mech/ntlm/handshake.h"

static uint32_t flags_to_grant(uint32_t requested, const struct ntlm_request *request,
                               const struct ntlm_environment *world)
{
    uint32_t flags = requested & NTLM_SUPPORTED_FLAGS;

    /* A connectionless server offers all that it has, and the client chooses. */
    if (has_any(requested, NTLM_DATAGRAM))
        flags = NTLM_SUPPORTED_FLAGS;
    if (policy_allows_lm(world->policy))
        flags |= requested & NTLM_LM_KEYS;
    if (request->base_flags != 0)
        flags &= request->base_flags | NTLM_DATAGRAM;
    flags = settle_rival_flags(flags);

    /* Peers disagree on the session key if there is key exchange but no signing or sealing. */
    if (has_any(flags, NTLM_DATAGRAM))
        flags |= NTLM_KEY_EXCH;
    else if (!has_any(flags, NTLM_PROTECTION))
        flags &= ~NTLM_KEY_EXCH;

    return flags | NTLM_REQUEST_TARGET | NTLM_NTLM | NTLM_ALWAYS_SIGN | NTLM_TARGET_INFO |
           (world->machine.domain_member ? NTLM_TARGET_TYPE_DOMAIN : NTLM_TARGET_TYPE_SERVER);
}

/* No MsvAvFlags: a pair of zero there breaks the MIC that Windows sends. */
static enum err encode_target_info(const struct ntlm_environment *world, struct buffer *info)
{
    const struct ntlm_machine *machine = &world->machine;
    struct builder out = builder_new(NTLM_MAX_TOKEN_SIZE);

    put_av_text(&out, AV_NETBIOS_DOMAIN, machine->netbios_domain);
    put_av_text(&out, AV_NETBIOS_COMPUTER, machine->netbios_computer);
    if (!text_is_empty(machine->dns_domain))
        put_av_text(&out, AV_DNS_DOMAIN, machine->dns_domain);
    if (!text_is_empty(machine->dns_computer))
        put_av_text(&out, AV_DNS_COMPUTER, machine->dns_computer);
    put_av_timestamp(&out, world->now);
    put_av_end(&out);
    return builder_finish(&out, info);
}

static enum err make_challenge(uint32_t flags, const struct ntlm_environment *world,
                               struct buffer *token)
{
    const struct ntlm_machine *machine = &world->machine;
    const char *target =
        machine->domain_member ? machine->netbios_domain : machine->netbios_computer;
    struct ntlm_charset charset = { flags, world->policy->oem_codepage };
    struct ntlm_challenge message = { .flags = flags, .version = BYTES_OF_ARRAY(machine->version) };
    struct buffer name = { 0 };
    struct buffer info = { 0 };

    enum err err = world->random(message.server_challenge.bytes, NONCE_SIZE);
    if (err == OK)
        err = ntlm_text_encode(target, charset, &name);
    if (err == OK)
        err = encode_target_info(world, &info);
    if (err == OK) {
        message.target_name = bytes_of_buffer(name);
        message.target_info = bytes_of_buffer(info);
        err = ntlm_challenge_encode(&message, token);
    }
    buffer_free(&name);
    buffer_free(&info);
    return err;
}

enum err acceptor_on_negotiate(struct ntlm_context *context, const struct ntlm_environment *world,
                               struct bytes input, struct buffer *output)
{
    struct ntlm_negotiate message = { .flags = NTLM_DATAGRAM };
    enum err err = policy_check_server_block(world->policy);

    if (err == OK && input.size > 0)
        err = ntlm_negotiate_decode(input, &message);
    if (err != OK)
        return err;

    uint32_t flags = flags_to_grant(message.flags, &context->request, world);
    if (!has_any(flags, NTLM_CHARSETS))
        return failure(ERR_BAD_TOKEN, "bad NTLM NEGOTIATE: it offers neither Unicode nor OEM");
    err = policy_check_strength(world->policy, flags, "client");
    if (err == OK)
        err = make_challenge(flags, world, output);
    if (err == OK)
        err = buffer_copy(&context->negotiate, input);
    if (err == OK)
        err = buffer_copy(&context->challenge, bytes_of_buffer(*output));
    context->offered_flags = flags;
    context->state = NTLM_AWAIT_AUTHENTICATE;
    return err;
}
