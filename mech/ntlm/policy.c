#include "mech/ntlm/policy.h"

#include <inttypes.h>

#include "base/quote.h"
#include "base/text.h"
#include "base/upcase.h"
#include "mech/ntlm/flags.h"

enum {
    TICKS_PER_SECOND = 10000000
};

enum err policy_check_strength(const struct ntlm_policy *policy, uint32_t flags, const char *peer)
{
    bool extended = has_any(flags, NTLM_EXTENDED_SECURITY);
    /* These shorten the key whatever NTLM_128 says (MS-NLMP 3.4.5.3). */
    bool shortened = !extended && has_any(flags, NTLM_LM_KEY | NTLM_DATAGRAM);

    if (!has_any(flags, NTLM_PROTECTION))
        return OK;
    if (policy->require_128bit && (!has_any(flags, NTLM_128) || shortened))
        return failure(ERR_WEAK_KEYS,
                       "the %s would sign or seal with %d-bit keys, not NTLMSSP_NEGOTIATE_128, "
                       "and require_128bit is on",
                       peer, has_any(flags, NTLM_56) ? 56 : 40);
    if (!extended && !policy_allows_v1(policy))
        return failure(ERR_WEAK_KEYS,
                       "the %s would sign or seal without "
                       "NTLMSSP_NEGOTIATE_EXTENDED_SESSIONSECURITY, which lm_compat_level %" PRIu32
                       " does not allow",
                       peer, policy->lm_compat_level);
    return OK;
}

/* An SPN is service/host[:port][/name][@REALM]. A name with no service is taken as a host. */
static struct bytes host_of(const char *target)
{
    struct bytes rest = bytes_of_text(target);

    if (bytes_contain(rest, '/'))
        text_take(&rest, '/');
    for (const char *end = "/@:"; *end != '\0'; end++)
        rest = text_take(&rest, (uint8_t)*end);
    if (rest.size > 0 && rest.data[rest.size - 1] == '.')
        rest.size--;
    return rest;
}

/* "*.corp.example" matches any host below corp.example, and not corp.example itself. */
static bool host_matches(struct bytes host, struct bytes pattern)
{
    if (!bytes_start_with(pattern, bytes_of_text("*.")))
        return equal_ignoring_case(host, pattern);
    while (bytes_contain(host, '.')) {
        text_take(&host, '.');
        if (equal_ignoring_case(host, bytes_after(pattern, 2)))
            return true;
    }
    return false;
}

static bool listed(const char *list, struct bytes value,
                   bool (*matches)(struct bytes value, struct bytes item))
{
    for (struct bytes rest = bytes_of_text(list); value.size > 0 && rest.size > 0;)
        if (matches(value, text_trim(text_take(&rest, ','))))
            return true;
    return false;
}

enum err policy_check_client_block(const struct ntlm_policy *policy, const char *target)
{
    if (!policy->client_blocked ||
        listed(policy->client_block_exceptions, host_of(target), host_matches))
        return OK;
    return failure(ERR_BLOCKED,
                   "NTLM is blocked: client_blocked is on, and client_block_exceptions does not "
                   "list %s",
                   quote(host_of(target)).text);
}

enum err policy_check_server_block(const struct ntlm_policy *policy)
{
    return policy->server_blocked ? failure(ERR_BLOCKED, "NTLM is blocked: server_blocked is on")
                                  : OK;
}

enum err policy_check_target(const struct ntlm_policy *policy, const char *target, bool unverified)
{
    if (policy->allowed_spns == NULL)
        return OK;
    if (text_is_empty(target))
        return failure(ERR_WRONG_TARGET, "the client sent no target name, and allowed_spns is set");
    if (unverified)
        return failure(ERR_WRONG_TARGET,
                       "the client marked its target name %s unverified, and allowed_spns is set",
                       quote_text(target).text);
    if (!listed(policy->allowed_spns, bytes_of_text(target), equal_ignoring_case))
        return failure(ERR_WRONG_TARGET, "the client's target name %s is not in allowed_spns",
                       quote_text(target).text);
    return OK;
}

enum err policy_check_time(const struct ntlm_policy *policy, uint64_t timestamp, uint64_t now)
{
    uint64_t distance = timestamp < now ? now - timestamp : timestamp - now;

    if (distance <= (uint64_t)policy->max_lifetime * TICKS_PER_SECOND)
        return OK;
    return failure(ERR_STALE_RESPONSE,
                   "the response's timestamp is %" PRIu64 " seconds %s our clock, and max_lifetime "
                   "is %" PRIu32,
                   distance / TICKS_PER_SECOND, timestamp < now ? "behind" : "ahead of",
                   policy->max_lifetime);
}
