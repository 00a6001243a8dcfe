#include "mech/site/passwd.h"

#include <errno.h>
#include <pwd.h>
#include <stdlib.h>

#include "base/text.h"

enum {
    FIRST_ROOM = 1024,
    MOST_ROOM = 1024 * 1024
};

/* By `user`, or if that is NULL by `uid`. */
static enum err look_up(const char *user, uid_t uid, char **name)
{
    enum err err = ERR_NO_LOCAL_NAME;
    int number = ERANGE;

    for (size_t size = FIRST_ROOM; number == ERANGE && size <= MOST_ROOM; size *= 4) {
        struct passwd entry;
        struct passwd *found = NULL;
        char *room = malloc(size);

        if (room == NULL)
            return ERR_NO_MEMORY;
        number = user != NULL ? getpwnam_r(user, &entry, room, size, &found)
                              : getpwuid_r(uid, &entry, room, size, &found);
        if (found != NULL)
            err = text_duplicate(name, found->pw_name);
        free(room);
    }
    return number == ENOMEM ? ERR_NO_MEMORY : err;
}

enum err passwd_name_of_user(const char *user, char **name)
{
    return look_up(user, 0, name);
}

enum err passwd_name_of_uid(uid_t uid, char **name)
{
    return look_up(NULL, uid, name);
}
