#include "mech/site/lock.h"

#include <pthread.h>

/* It is held for far less time than going to sleep takes, so a waiting thread had better spin. */
#ifdef PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP
static pthread_mutex_t mutex = PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP;
#else
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
#endif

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
