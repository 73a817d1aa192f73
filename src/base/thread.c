#include "base/thread.h"

#include <mpfr.h>
#include <time.h>

static atomic_bool may_abandon, abandoned;

static void *run_errand(void *argument)
{
    Errand *errand = argument;
    errand->work(errand->context, &errand->control);
    errand->done = true;
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return NULL;
}

void errand_start(Errand *errand, ErrandWork *work, void *context, const Control *parent)
{
    *errand = (Errand){.work = work, .context = context, .control.parent = parent};
    errand->threaded = pthread_create(&errand->thread, NULL, run_errand, errand) == 0;
    if (!errand->threaded)
        run_errand(errand);
}

void errand_finish(Errand *errand)
{
    if (errand->work && errand->threaded)
        pthread_join(errand->thread, NULL);
    errand->work = NULL;
}

void errand_cancel(Errand *errand)
{
    errand->control.cancelled = true;
    errand_finish(errand);
}

struct timespec thread_deadline(double seconds)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    const int64_t second = 1000000000, later = now.tv_nsec + (int64_t)(seconds * 1e9);
    return (struct timespec){now.tv_sec + later / second, later % second};
}

bool thread_join_or_abandon(pthread_t thread, double seconds)
{
    if (!may_abandon)
        return pthread_join(thread, NULL) == 0;
    const struct timespec deadline = thread_deadline(seconds);
    if (pthread_timedjoin_np(thread, NULL, &deadline) == 0)
        return true;
    abandoned = true;
    pthread_detach(thread);
    return false;
}

void threads_allow_abandoning(void)
{
    may_abandon = true;
}

bool threads_abandoned(void)
{
    return abandoned;
}
