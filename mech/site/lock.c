#include "mech/site/lock.h"

#include <pthread.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

void site_lock(void)
{
    pthread_mutex_lock(&mutex);
}

void site_unlock(void)
{
    pthread_mutex_unlock(&mutex);
}

__attribute__((constructor)) static void hold_lock_across_fork(void)
{
    pthread_atfork(site_lock, site_unlock, site_unlock);
}
