/*
 * Numbered pictures, drawn and written in order. While a gpu draws one, the last is read back and
 * the one before it is written. After a reset, those not yet read back are drawn again.
 */
#pragma once

#include "backend/backend.h"

enum { PIPELINE_SLOTS = 3 };

typedef struct Pipeline {
    Backend *backend;
    int64_t count;
    void *context;

    /* Optional: which of the pictures to draw. */
    bool (*wants)(void *context, int64_t index);

    /*
     * Starts a picture in the caller's memory for that slot, which may fill as late as after
     * BackendOps.color_later. `next` is the picture that will follow, or -1.
     */
    bool (*draw)(void *context, int64_t index, int64_t next, int slot, Error *error);
    bool (*write)(void *context, int64_t index, int slot, Error *error);
    bool threaded; /* `write` runs on a thread of its own */
} Pipeline;

bool pipeline_run(const Pipeline *pipeline, Error *error);
