/* Work on a second thread, and threads that may be stuck in a driver. */
#pragma once

#include <pthread.h>

#include "base/control.h"

typedef void ErrandWork(void *context, Control *control);

/* Start from {0}. */
typedef struct Errand {
    ErrandWork *work; /* NULL unless it has been started and not yet finished */
    void *context;
    Control control;
    pthread_t thread;
    bool threaded;
    atomic_bool done;
} Errand;

/* Does the work at once if no thread can start. `parent` may be NULL, and outlives the errand. */
void errand_start(Errand *errand, ErrandWork *work, void *context, const Control *parent);

/* Both wait for its end, and do nothing unless it has been started. */
void errand_finish(Errand *errand);
void errand_cancel(Errand *errand);

/* So many seconds from now, as the timed waits of pthreads take it. */
struct timespec thread_deadline(double seconds);

/*
 * Joins a thread that has been told to stop. Where that is allowed, one that takes longer than
 * `seconds` is abandoned, and the result is false: whatever it can reach must then never be freed.
 */
bool thread_join_or_abandon(pthread_t thread, double seconds);

/*
 * A program that allows it must end by _exit once a thread has been abandoned: a driver's exit
 * handlers wait for its compiler, or free what that is using.
 */
void threads_allow_abandoning(void);
bool threads_abandoned(void);
