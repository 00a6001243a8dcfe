/* Takes the place of the other winbind files in a build without libwbclient's header. */
#include "mech/site/winbind.h"

enum err winbind_state(void)
{
    return failure(ERR_UNSUPPORTED, "winbind is absent: this module was built without it");
}

bool winbind_names(struct winbind_names *names)
{
    *names = (struct winbind_names){ 0 };
    return false;
}

bool winbind_has_answered(void)
{
    return false;
}

enum err winbind_verify(const struct ntlm_claim *claim, struct ntlm_verdict *verdict)
{
    (void)claim;
    (void)verdict;
    return winbind_state();
}

enum err winbind_find_cached(char **domain, char **user)
{
    (void)domain;
    (void)user;
    return winbind_state();
}

enum err winbind_respond(const struct ntlm_delegation *request, struct buffer *authenticate,
                         struct key *session_key)
{
    (void)request;
    (void)authenticate;
    (void)session_key;
    return winbind_state();
}
