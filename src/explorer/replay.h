/* Scripted use of a real window, with the time of every frame. */
#pragma once

#include "explorer/explorer.h"

typedef struct Percentiles {
    double median, p90, p99;
} Percentiles;

typedef struct Replay {
    double finish;        /* seconds until the scene at rest had the picture of `render` */
    double bare;          /* to present that picture again, with the controls: the median */
    Percentiles frames;   /* from one frame to the next */
    Percentiles pictures; /* from one new picture to the next */
    double full;          /* the share of pictures at full resolution */
    int step;             /* the median of their steps */
    int width, height;
    char device[160];
} Replay;

/* Plays a scene that moves for so many seconds; zooms and pans one that does not. */
bool replay_run(const Scene *scene, const ExplorerOptions *options, double seconds, Replay *replay,
                Error *error);

/* One way of a flight. */
typedef struct Leg {
    double sharp; /* the share of pixels with a true sample within 2 pixels, in the median frame */
    double worst; /* the same in the frame that a tenth of them fall below */
    double bare;  /* the greatest share of a frame that showed no picture */
    Percentiles frames;
} Leg;

typedef struct Flight {
    double render, bare; /* seconds: to iterate the scene, and as in a Replay */
    Leg in, out;
    char device[160];
} Flight;

/* Flies so many doublings into the scene's view, each in half of `render`, and out again. */
bool replay_flight(const Scene *scene, const ExplorerOptions *options, double doublings,
                   Flight *flight, Error *error);
