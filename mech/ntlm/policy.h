/* What a site allows. Each member is the setting of that name in gss-ntlm.conf(5). */
#pragma once

#include "base/bytes.h"

struct ntlm_policy {
    uint32_t lm_compat_level;
    bool require_128bit;
    bool send_mic;
    bool require_mic;
    bool require_bindings;    /* channel_bindings = required */
    const char *allowed_spns; /* separated by commas; NULL for any */
    uint32_t max_lifetime;
    bool allow_anonymous;
    const char *guest_account; /* or NULL */
    bool client_blocked;
    const char *client_block_exceptions; /* separated by commas, or NULL */
    bool server_blocked;
    uint32_t oem_codepage;
};

static inline bool policy_allows_v1(const struct ntlm_policy *policy)
{
    return policy->lm_compat_level <= 2;
}

static inline bool policy_allows_lm(const struct ntlm_policy *policy)
{
    return policy->lm_compat_level <= 1;
}

/* If `flags` choose signing or sealing, it must be strong enough. `peer` is for the message. */
MUST_CHECK enum err policy_check_strength(const struct ntlm_policy *policy, uint32_t flags,
                                          const char *peer);

/* ClientBlocked (MS-NLMP 3.1.5.1.1). `target` is an SPN or NULL. */
MUST_CHECK enum err policy_check_client_block(const struct ntlm_policy *policy, const char *target);

MUST_CHECK enum err policy_check_server_block(const struct ntlm_policy *policy);

MUST_CHECK enum err policy_check_target(const struct ntlm_policy *policy, const char *target,
                                        bool unverified);

/* Both times are in 100 ns from 1601. */
MUST_CHECK enum err policy_check_time(const struct ntlm_policy *policy, uint64_t timestamp,
                                      uint64_t now);
