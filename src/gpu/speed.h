/* What a back end keeps for gpu/schedule.h from one region to the next. */
#pragma once

enum { SCHEDULE_MOST_IN_FLIGHT = 32 };

/* What one shader has been seen to do on one device. Start from {0}. Rates are in loop trips. */
typedef struct Speed {
    double rate;             /* a second, of all samples together: at least this */
    double serial_rate;      /* a second, of one sample: at least this */
    double mean_steps;       /* that a sample lately took in a dispatch */
    double dispatch_seconds; /* that a dispatch lately took: at most this */
} Speed;
