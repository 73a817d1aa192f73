#include "base/pool.h"

#include <mpfr.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"

typedef struct Worker {
    Pool *pool;
    pthread_t thread;
} Worker;

struct Pool {
    pthread_mutex_t lock;
    pthread_cond_t started, finished;
    Worker *workers; /* entry 0 stands for the caller */
    int size, busy;
    bool closing;
    PoolTask *task;
    void *context;
    int64_t count;
    _Atomic int64_t next;
};

static int processors(void)
{
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online < 1 ? 1 : online > POOL_MAX_THREADS ? POOL_MAX_THREADS : (int)online;
}

/* Called with the lock held. A run cannot end, or another begin, while `busy` counts us. */
static void take_tasks(Pool *pool, int worker)
{
    pool->busy++;
    pthread_mutex_unlock(&pool->lock);
    for (int64_t task = pool->next++; task < pool->count; task = pool->next++)
        pool->task(pool->context, task, worker);
    pthread_mutex_lock(&pool->lock);
    if (--pool->busy == 0)
        pthread_cond_signal(&pool->finished);
}

static void *work(void *argument)
{
    const Worker *worker = argument;
    Pool *pool = worker->pool;
    pthread_mutex_lock(&pool->lock);
    while (!pool->closing) {
        if (pool->next < pool->count)
            take_tasks(pool, (int)(worker - pool->workers));
        else
            pthread_cond_wait(&pool->started, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return NULL;
}

Pool *pool_new(int threads)
{
    const int wanted = threads > 0 ? threads : processors();
    Pool *pool = allocate(1, sizeof *pool);
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->started, NULL);
    pthread_cond_init(&pool->finished, NULL);
    pool->workers = allocate((size_t)wanted, sizeof *pool->workers);
    /* Where the system refuses more threads, the pool works with those it has. */
    for (pool->size = 1; pool->size < wanted; pool->size++) {
        Worker *worker = &pool->workers[pool->size];
        worker->pool = pool;
        if (pthread_create(&worker->thread, NULL, work, worker) != 0)
            break;
    }
    return pool;
}

void pool_free(Pool *pool)
{
    if (!pool)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->closing = true;
    pthread_cond_broadcast(&pool->started);
    pthread_mutex_unlock(&pool->lock);
    for (int i = 1; i < pool->size; i++)
        pthread_join(pool->workers[i].thread, NULL);
    pthread_cond_destroy(&pool->finished);
    pthread_cond_destroy(&pool->started);
    pthread_mutex_destroy(&pool->lock);
    free(pool->workers);
    free(pool);
}

int pool_size(const Pool *pool)
{
    return pool->size;
}

void pool_run(Pool *pool, int64_t count, PoolTask *task, void *context)
{
    pthread_mutex_lock(&pool->lock);
    pool->task = task;
    pool->context = context;
    pool->count = count;
    pool->next = 0;
    if (count > 1)
        pthread_cond_broadcast(&pool->started);
    take_tasks(pool, 0);
    while (pool->busy > 0)
        pthread_cond_wait(&pool->finished, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}
