#include "explorer/paint/painter.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"
#include "explorer/model/scene_diff.h"
#include "explorer/paint/refiner.h"
#include "render/recovery.h"

enum { NICENESS = 10 };

/* A thread that takes longer to stop is inside a shader compiler, or behind a hung device. */
static const double GRACE_SECONDS = 0.5;

struct Painter {
    Device device;
    PlanOptions options;
    void (*wake)(void);
    pthread_t thread;
    Control control;

    pthread_mutex_t lock; /* of all that follows */
    pthread_cond_t asked;
    Request request;
    bool fresh; /* the thread has not seen the request */
    bool paused, stopping;
    Scene in_hand;   /* the still that the thread works on */
    double deadline; /* until when motion lets the present step run */
    bool fragile;    /* any new request cancels that step */
    PainterNews news;
};

/* Motion lets the picture in hand be finished: if every request were taken, none might ever be. */
static bool takes_request(const Painter *painter, const Refiner *refiner, bool cancelled)
{
    return painter->fresh && (cancelled || painter->request.pace != PACE_FIELD ||
                              !refiner_busy(refiner) || refiner_satisfied(refiner));
}

/* Waits for a step to take; false when the thread is to end. The lock is held. */
static bool await_work(Painter *painter, Refiner *refiner, bool cancelled)
{
    while (!painter->stopping) {
        if (takes_request(painter, refiner, cancelled)) {
            refiner_aim(refiner, &painter->request);
            scene_copy(&painter->in_hand, &painter->request.still);
            painter->fresh = false;
        }
        if (!painter->paused && refiner_busy(refiner)) {
            painter->control.cancelled = false;
            painter->deadline = clock_seconds() + refiner_patience(refiner);
            painter->fragile = refiner_fragile(refiner);
            return true;
        }
        painter->news.busy = false;
        painter->wake();
        pthread_cond_wait(&painter->asked, &painter->lock);
    }
    return false;
}

static void serve(Painter *painter, Backend *backend, Refiner *refiner)
{
    for (bool ok = true; await_work(painter, refiner, !ok);) {
        pthread_mutex_unlock(&painter->lock);
        Picture *picture;
        Error error;
        ok = refiner_step(refiner, &picture, &painter->control, &error);
        const bool lost = !ok && backend_is_lost(backend);
        pthread_mutex_lock(&painter->lock);
        if (lost) {
            painter->news.lost = true;
            painter->wake();
        }
        if (picture) {
            picture_succeed(picture, painter->news.picture);
            painter->news.picture = picture;
            painter->wake();
        }
        /* A later jump may be fine; later motion is likely to fail as this did. */
        if (!ok && error.kind != ERROR_CANCELLED &&
            (!painter->fresh || painter->request.pace == PACE_FIELD)) {
            painter->news.error = error;
            painter->wake();
        }
    }
}

static void *run(void *context)
{
    Painter *painter = context;
    Error error;
    Backend *backend = device_open(&painter->device, NICENESS, &error);
    pthread_mutex_lock(&painter->lock);
    if (backend) {
        memcpy(painter->news.device, backend->device, sizeof painter->news.device);
        Refiner *refiner =
            refiner_new(backend, &painter->options,
                        painter->device.context ? picture_fill_texture : picture_fill_image);
        serve(painter, backend, refiner);
        pthread_mutex_unlock(&painter->lock);
        picture_free(painter->news.picture);
        refiner_free(refiner);
    } else {
        painter->news = (PainterNews){.error = error, .broken = true};
        painter->wake();
        pthread_mutex_unlock(&painter->lock);
    }
    device_close(&painter->device, backend);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return NULL;
}

Painter *painter_start(const Device *device, const PlanOptions *options, void (*wake)(void))
{
    Painter *painter = allocate(1, sizeof *painter);
    painter->device = *device;
    painter->options = *options;
    painter->wake = wake;
    scene_init(&painter->request.scene);
    scene_init(&painter->request.still);
    scene_init(&painter->in_hand);
    pthread_mutex_init(&painter->lock, NULL);
    pthread_cond_init(&painter->asked, NULL);
    if (pthread_create(&painter->thread, NULL, run, painter) != 0) {
        painter->news.broken = painter->stopping = true;
        error_set(&painter->news.error, ERROR_RUN, "cannot start a thread to draw on");
    }
    return painter;
}

void painter_stop(Painter *painter)
{
    if (!painter)
        return;
    pthread_mutex_lock(&painter->lock);
    const bool started = !painter->stopping;
    painter->stopping = true;
    painter->control.cancelled = true;
    pthread_cond_signal(&painter->asked);
    pthread_mutex_unlock(&painter->lock);
    if (started && !thread_join_or_abandon(painter->thread, GRACE_SECONDS))
        return;
    pthread_cond_destroy(&painter->asked);
    pthread_mutex_destroy(&painter->lock);
    request_free(&painter->request);
    scene_free(&painter->in_hand);
    free(painter);
}

void painter_request(Painter *painter, const Request *request)
{
    pthread_mutex_lock(&painter->lock);
    request_free(&painter->request);
    request_clone(&painter->request, request);
    painter->fresh = true;
    painter->news.busy = !painter->news.broken;
    painter->paused = false;
    const bool overdue = request->pace != PACE_FIELD || clock_seconds() >= painter->deadline;
    if (painter->fragile || (overdue && !same_field(&painter->in_hand, &request->still)))
        painter->control.cancelled = true;
    pthread_cond_signal(&painter->asked);
    pthread_mutex_unlock(&painter->lock);
}

void painter_pause(Painter *painter)
{
    pthread_mutex_lock(&painter->lock);
    painter->paused = true;
    painter->control.cancelled = true;
    pthread_mutex_unlock(&painter->lock);
}

void painter_collect(Painter *painter, PainterNews *news)
{
    pthread_mutex_lock(&painter->lock);
    *news = painter->news;
    painter->news.picture = NULL;
    painter->news.error.kind = ERROR_NONE;
    pthread_mutex_unlock(&painter->lock);
    news->stage = painter->control.stage;
    news->progress = control_fraction(&painter->control);
}
