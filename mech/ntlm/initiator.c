/* The client's side of the negotiation (MS-NLMP 3.1.5). answer.c writes its AUTHENTICATE. */
#include "base/text.h"
#include "mech/ntlm/answer.h"
#include "mech/ntlm/handshake.h"

static uint32_t usual_flags(const struct ntlm_policy *policy)
{
    uint32_t flags = NTLM_CHARSETS | NTLM_REQUEST_TARGET | NTLM_NTLM | NTLM_ALWAYS_SIGN |
                     NTLM_VERSION | NTLM_128 | NTLM_56;

    if (policy->lm_compat_level > 0)
        flags |= NTLM_EXTENDED_SECURITY;
    if (!policy->require_128bit)
        flags |= NTLM_LM_KEY;
    return flags;
}

static uint32_t flags_to_offer(const struct ntlm_request *request, const struct ntlm_policy *policy)
{
    bool lm_keys = policy_allows_lm(policy) && request->secret.has_lm_hash;
    uint32_t flags = request->base_flags != 0 ? request->base_flags : usual_flags(policy);

    flags &= NTLM_SUPPORTED_FLAGS | (lm_keys ? NTLM_LM_KEYS : 0);
    flags |= request->wanted_flags;
    if (request->base_flags == 0)
        flags |= NTLM_KEY_EXCH;
    if (request->method == NTLM_ANONYMOUSLY)
        flags &= ~NTLM_PROTECTION;

    /* Peers disagree on the session key if there is key exchange but no signing or sealing. */
    if (has_any(flags, NTLM_DATAGRAM))
        return flags | NTLM_KEY_EXCH;
    return has_any(flags, NTLM_PROTECTION) ? flags : flags & ~NTLM_KEY_EXCH;
}

enum err initiator_start(struct ntlm_context *context, const struct ntlm_environment *world,
                         struct bytes input, struct buffer *output)
{
    enum err err = policy_check_client_block(world->policy, context->login.target);

    if (err != OK)
        return err;
    context->offered_flags = flags_to_offer(&context->request, world->policy);
    context->request.required_flags &= context->offered_flags;
    context->state = NTLM_AWAIT_CHALLENGE;

    /* There is no NEGOTIATE, so the caller may well have the CHALLENGE already. */
    if (ntlm_is_connectionless(context))
        return input.size == 0 ? OK : initiator_on_challenge(context, world, input, output);
    if (input.size > 0)
        return failure(ERR_BAD_TOKEN, "an NTLM client speaks first, so its first call takes no "
                                      "token unless it is connectionless");

    struct ntlm_negotiate message = {
        .flags = context->offered_flags,
        .version = BYTES_OF_ARRAY(world->machine.version),
    };
    err = ntlm_negotiate_encode(&message, output);
    return err != OK ? err : buffer_copy(&context->negotiate, bytes_of_buffer(*output));
}

/* A server cannot add what we did not offer, nor lift our limit of identifying only. */
static uint32_t flags_to_use(uint32_t offered, uint32_t granted)
{
    uint32_t flags = granted & (offered | NTLM_TARGET_INFO);

    return settle_rival_flags(flags | (offered & (NTLM_REQUEST_TARGET | NTLM_IDENTIFY)));
}

/*
 * A caller who asks only for replay detection can do without signing, so weak signing is declined
 * and the login goes on. Cyrus SASL's server grants signing but never 128 bits.
 */
static uint32_t decline_weak_signing(const struct ntlm_context *context,
                                     const struct ntlm_policy *policy, uint32_t flags)
{
    bool optional = context->request.base_flags == 0 &&
                    !has_any(context->request.required_flags, NTLM_PROTECTION | NTLM_DATAGRAM);

    if (optional && policy_check_strength(policy, flags, "server") != OK)
        return flags & ~(NTLM_PROTECTION | NTLM_KEY_EXCH);
    return flags;
}

static enum err check_flags(const struct ntlm_context *context, const struct ntlm_policy *policy,
                            uint32_t flags)
{
    /* Sealing implies signing (3.4.3). */
    uint32_t had = has_any(flags, NTLM_SEAL) ? flags | NTLM_SIGN : flags;
    uint32_t missing = context->request.required_flags & ~had;

    if (!has_any(flags, NTLM_CHARSETS))
        return failure(ERR_BAD_TOKEN, "bad NTLM CHALLENGE: it chooses neither Unicode nor OEM");
    if (missing != 0)
        return failure(ERR_NOT_GRANTED, "the server did not grant %s",
                       has_any(missing, NTLM_SEAL)   ? "sealing (NTLMSSP_NEGOTIATE_SEAL)"
                       : has_any(missing, NTLM_SIGN) ? "signing (NTLMSSP_NEGOTIATE_SIGN)"
                                                     : "NTLMSSP_NEGOTIATE_DATAGRAM");
    return policy_check_strength(policy, flags, "server");
}

/* Without the names in the response, a domain controller cannot tell whom it was for (3.1.5.1.2).
 */
static enum err check_server_names(const struct ntlm_context *context,
                                   const struct ntlm_policy *policy, const struct av_pairs *pairs)
{
    if (policy_allows_v1(policy) || !has_any(context->request.required_flags, NTLM_PROTECTION) ||
        (pairs->present[AV_NETBIOS_COMPUTER] && pairs->present[AV_NETBIOS_DOMAIN]))
        return OK;
    return failure(ERR_NOT_GRANTED, "the server's CHALLENGE lacks its NetBIOS computer or domain "
                                    "name, which signing and sealing need");
}

static enum err make_answer(struct ntlm_context *context, const struct ntlm_environment *world,
                            const struct ntlm_challenge *challenge, struct answer *answer)
{
    enum err err = text_duplicate(&context->login.workstation, world->machine.netbios_computer);

    if (err != OK)
        return err;
    if (context->request.method != NTLM_BY_DELEGATE)
        return answer_ourselves(context, world, challenge, answer);

    /* The delegate has a policy of its own, and may have dropped flags. */
    err = answer_by_delegate(context, world, challenge, answer);
    return err != OK ? err : check_flags(context, world->policy, answer->flags);
}

enum err initiator_on_challenge(struct ntlm_context *context, const struct ntlm_environment *world,
                                struct bytes input, struct buffer *output)
{
    struct ntlm_challenge challenge;
    enum err err = ntlm_challenge_decode(input, &challenge);

    if (err != OK)
        return err;

    struct answer answer = {
        .challenge_token = input,
        .flags = flags_to_use(context->offered_flags, challenge.flags),
        .token = output,
    };
    answer.flags = decline_weak_signing(context, world->policy, answer.flags);
    err = policy_check_client_block(world->policy, context->login.target);
    if (err == OK)
        err = check_flags(context, world->policy, answer.flags);
    if (err == OK)
        err = check_server_names(context, world->policy, &challenge.pairs);
    if (err == OK)
        err = make_answer(context, world, &challenge, &answer);
    if (err == OK) {
        bool anonymous = context->request.method == NTLM_ANONYMOUSLY;

        session_start(&context->session, true, answer.flags,
                      anonymous ? NULL : &answer.session_key);
        context->state = NTLM_ESTABLISHED;
    }
    WIPE(answer.session_key);
    return err;
}
