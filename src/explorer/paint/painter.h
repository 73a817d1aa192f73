/* A thread that draws the latest request on one back end. No call but painter_stop waits for it. */
#pragma once

#include "explorer/paint/device.h"
#include "explorer/paint/picture.h"

typedef struct Painter Painter;

/* `wake` is called from the thread whenever there is something to collect. */
Painter *painter_start(const Device *device, const PlanOptions *options, void (*wake)(void));

/* Accepts NULL. A thread that is stuck may be abandoned: see base/thread.h. */
void painter_stop(Painter *painter);

/* Replaces the request, and cancels work that it makes stale. */
void painter_request(Painter *painter, const Request *request);

/* Stops work until the next request. */
void painter_pause(Painter *painter);

typedef struct PainterNews {
    Picture *picture; /* the latest, to free; or NULL */
    Error error;      /* ERROR_NONE, or why the latest request cannot be drawn */
    bool broken;      /* the back end did not open */
    bool lost;        /* its GPU was reset */
    bool busy;
    const char *stage; /* may be NULL */
    double progress;
    char device[160]; /* empty until the back end is open */
} PainterNews;

/* A picture or an error is handed over once. */
void painter_collect(Painter *painter, PainterNews *news);
