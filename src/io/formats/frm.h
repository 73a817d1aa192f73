/* Fractint's formula language, "START : STEP, TEST", translated into statements of ours. */
#pragma once

#include "base/buffer.h"
#include "io/formats/frm_terms.h"

enum { FRM_FUNCTIONS = 4 };

typedef struct FrmName {
    const char *name;
    Term value; /* a constant, or the name c */
} FrmName;

typedef struct FrmSource {
    const char *text;
    const FrmName *names; /* what is set beforehand; ends in a NULL name */
    const FrmFunction *functions[FRM_FUNCTIONS];
    bool julia; /* z begins as the sample, and not as 0 */
} FrmSource;

/* Each list of statements has one to a line. */
typedef struct Iteration {
    Buffer start;
    Buffer first; /* the first step, with all that is known of the start worked in */
    Buffer step;
    Buffer until, first_until; /* the condition that ends an orbit; empty where none does */
    double limit;              /* above 0 where that is only that |z|^2 passes this */
    bool fixed;                /* every orbit begins at `z`; `start` then does not set it */
    Complex z;
    bool zero_power; /* only `first` is right for the first step: it has a power of 0 */
} Iteration;

/*
 * Variables keep their names where they can. Those that others may add are left free: outside,
 * inside, and any that starts with "orbit". The result is to be freed even after an error.
 */
bool frm_translate(const FrmSource *source, Iteration *iteration, Error *error);
void iteration_free(Iteration *iteration);
