#include "render/pipeline.h"

#include <mpfr.h>
#include <pthread.h>

#include "render/recovery.h"

/* The Nth picture that is drawn has slot N % slots. */
typedef struct Queue {
    const Pipeline *pipeline;
    int slots;
    int64_t indices[PIPELINE_SLOTS];
    int64_t begun;

    pthread_mutex_t lock; /* of all that follows */
    pthread_cond_t changed;
    int64_t complete, written;
    bool closing, failed;
    Error error; /* the writer's */
} Queue;

/* The lock is held before and after. */
static void write_complete(Queue *queue)
{
    const Pipeline *pipeline = queue->pipeline;
    while (!queue->failed && queue->written < queue->complete) {
        const int slot = (int)(queue->written % queue->slots);
        pthread_mutex_unlock(&queue->lock);
        const bool ok =
            pipeline->write(pipeline->context, queue->indices[slot], slot, &queue->error);
        pthread_mutex_lock(&queue->lock);
        queue->failed = !ok;
        queue->written++;
        pthread_cond_broadcast(&queue->changed);
    }
}

static void *run_writer(void *argument)
{
    Queue *queue = argument;
    pthread_mutex_lock(&queue->lock);
    for (write_complete(queue); !queue->closing; write_complete(queue))
        pthread_cond_wait(&queue->changed, &queue->lock);
    pthread_mutex_unlock(&queue->lock);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return NULL;
}

/* Hands over that many pictures, and waits for a free slot. False once writing has failed. */
static bool hand_over(Queue *queue, int64_t complete)
{
    pthread_mutex_lock(&queue->lock);
    queue->complete = complete;
    pthread_cond_broadcast(&queue->changed);
    if (!queue->pipeline->threaded)
        write_complete(queue);
    while (!queue->failed && queue->begun - queue->written == queue->slots)
        pthread_cond_wait(&queue->changed, &queue->lock);
    const bool ok = !queue->failed;
    pthread_mutex_unlock(&queue->lock);
    return ok;
}

static int64_t wanted_from(const Pipeline *pipeline, int64_t index)
{
    while (index < pipeline->count && pipeline->wants && !pipeline->wants(pipeline->context, index))
        index++;
    return index < pipeline->count ? index : -1;
}

/* True also if it stops because writing has failed. */
static bool draw_from(Queue *queue, int64_t index, Error *error)
{
    const Pipeline *pipeline = queue->pipeline;
    const bool lags = pipeline->backend->ops->collect;
    for (int64_t next; index >= 0; index = next) {
        const int slot = (int)(queue->begun++ % queue->slots);
        queue->indices[slot] = index;
        next = wanted_from(pipeline, index + 1);
        if (!pipeline->draw(pipeline->context, index, next, slot, error) ||
            (next < 0 && !backend_collect(pipeline->backend, error)))
            return false;
        if (!hand_over(queue, queue->begun - (lags && next >= 0)))
            break;
    }
    return true;
}

static bool draw_all(Queue *queue, Error *error)
{
    Backend *backend = queue->pipeline->backend;
    int64_t index = wanted_from(queue->pipeline, 0);
    while (!draw_from(queue, index, error)) {
        if (!backend_recover(backend, error))
            return false;
        queue->begun = queue->complete;
        index = queue->indices[queue->begun % queue->slots];
    }
    return true;
}

bool pipeline_run(const Pipeline *pipeline, Error *error)
{
    Queue queue = {pipeline, 1 + pipeline->threaded + (pipeline->backend->ops->collect != NULL),
                   .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    const bool threaded = pipeline->threaded;
    pthread_t writer;
    if (threaded && pthread_create(&writer, NULL, run_writer, &queue) != 0)
        return fail_run(error, "cannot start a thread to write on");
    const bool drawn = draw_all(&queue, error);

    /* Nothing may be left on its way into a slot. */
    Error ignored;
    backend_collect(pipeline->backend, &ignored);
    pthread_mutex_lock(&queue.lock);
    queue.closing = true;
    pthread_cond_broadcast(&queue.changed);
    pthread_mutex_unlock(&queue.lock);
    if (threaded)
        pthread_join(writer, NULL);
    if (drawn && queue.failed)
        *error = queue.error;
    return drawn && !queue.failed;
}
