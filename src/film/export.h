/* A moving scene written as a video or as numbered frames. */
#pragma once

#include "backend/backend.h"
#include "base/buffer.h"
#include "film/store.h"

typedef struct ExportReport {
    Tally tally;
    double fps;
    bool in_parts; /* a shard of a video has left its frames in PATH.parts */
} ExportReport;

/* Only the path is needed; the rest may be left 0. */
typedef struct ExportOptions {
    const char *path; /* .mp4, .webm, .gif, FOLDER/%05d.png, or "-" for raw RGB24 */
    PlanOptions plan;
    double fps;     /* 0: 30, or for a GIF 25 */
    int64_t frames; /* spread over the scene's duration; 0: duration * fps */
    bool fast;
    bool sixteen_bits; /* a channel, for numbered or raw frames */
    Division division; /* for a video, the frames wait in the folder PATH.parts */
    int threads;       /* that compress frames */
    Buffer *warnings;
    ExportReport *report;
} ExportOptions;

/* Blocks until it is done or cancelled, and prints nothing. The back end is the calling thread's.
 */
bool film_export(Backend *backend, const Scene *scene, const ExportOptions *options,
                 Control *control, Error *error);
