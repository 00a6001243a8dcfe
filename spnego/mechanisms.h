/* The mechanisms that we negotiate, and how tokens name them. */
#pragma once

#include "base/bytes.h"

/* Exported credentials hold these numbers. */
enum spnego_mech {
    SPNEGO_NO_MECH,
    SPNEGO_KERBEROS,
    SPNEGO_NTLM,
    SPNEGO_MECH_END,
};

/* In order of preference, each at most once. */
struct spnego_mechs {
    enum spnego_mech at[SPNEGO_MECH_END - 1];
    size_t count;
};

#define SPNEGO_ALL_MECHS ((struct spnego_mechs){ { SPNEGO_KERBEROS, SPNEGO_NTLM }, 2 })

bool spnego_mechs_have(struct spnego_mechs mechs, enum spnego_mech mech);

/* Does nothing for SPNEGO_NO_MECH or one that is there already. */
void spnego_mechs_add(struct spnego_mechs *mechs, enum spnego_mech mech);

const char *spnego_mech_name(enum spnego_mech mech);
struct bytes spnego_mech_oid(enum spnego_mech mech);

/* Both the standard and the truncated OID mean Kerberos. */
enum spnego_mech spnego_mech_of_oid(struct bytes oid);

/* The mechanism to which a host gives this token when it starts a context. */
enum spnego_mech spnego_mech_of_token(struct bytes token);
