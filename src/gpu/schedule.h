/*
 * How large each dispatch of a region is, and how many are in flight. It knows no GL and no clock.
 *
 * A dispatch resumes the samples that the last one left unfinished and tops them up with fresh
 * tiles. Only the device knows how many those are until its report arrives, so an order gives
 * bounds, and the device settles the rest by order_share. The driver's loop is:
 *
 *     until schedule_done:  submit while schedule_next;  wait for the oldest;  schedule_report
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "gpu/speed.h"

enum {
    SCHEDULE_TILE = 64,        /* samples */
    SCHEDULE_SAMPLE_WORK = 32, /* steps that starting or storing a sample may cost */
    SCHEDULE_HISTORY = 2 * SCHEDULE_MOST_IN_FLIGHT,
};

typedef struct Workload {
    int64_t tiles;
    int64_t capacity;   /* samples in a dispatch */
    int64_t most_steps; /* within which every sample finishes */
    int longest;        /* steps that a dispatch may take */
    int pass, trips;    /* as in GpuJob */
    bool at_once;       /* the shader cannot resume */
    bool software;      /* no watchdog, and resuming is slow */
    int in_flight;      /* at most */
    double slice;       /* seconds for a dispatch in which no sample finishes */
} Workload;

typedef struct Order {
    int64_t slots; /* fresh tiles fill the dispatch up to this many samples */
    double work;   /* steps, to be shared among them */
    int least_steps, most_steps;
    int64_t most_samples; /* whatever the dispatches before it leave */
    bool final;           /* it leaves no sample unfinished */
} Order;

/* What a dispatch leaves to the next. Both are 0 when the region is done. */
typedef struct Backlog {
    int64_t samples, tiles;
} Backlog;

typedef struct Share {
    int64_t tiles, samples;
    int steps;
} Share;

/* What the device makes of an order. shaders/iterate.glsl computes the same. */
Share order_share(const Order *order, Backlog backlog);

typedef struct Report {
    Backlog left;
    uint64_t executed; /* steps */
    double seconds;    /* by the device's timer, which may be wrong; 0 without one */
} Report;

typedef struct Flight {
    Order order;
    double submitted_at;
    double work, serial_work, timed; /* once it has reported */
} Flight;

typedef struct Schedule {
    Workload load;
    Speed *speed;
    Backlog backlog; /* as last reported */
    int64_t submitted, reported;
    int64_t first_typical; /* earlier dispatches ran before the device slowed down */
    int64_t crowded;       /* dispatches that left most of their samples unfinished */
    double reported_at;
    Flight flights[SCHEDULE_HISTORY];
} Schedule;

void schedule_begin(Schedule *schedule, const Workload *load, Speed *speed);

/* Dispatches may still be in flight then, but they are empty. */
bool schedule_done(const Schedule *schedule);

/* The order to submit now, or false if it is time to wait. */
bool schedule_next(Schedule *schedule, double now, Order *order);

/* Of the oldest dispatch in flight. False if no working device could have reported that. */
bool schedule_report(Schedule *schedule, const Report *report, double now);
