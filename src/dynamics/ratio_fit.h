/* Recognizes a rational function of c from its values, and writes it out. */
#pragma once

#include <mpc.h>

#include "base/buffer.h"
#include "base/complex.h"

/* Enough to find a numerator and a denominator of degree 4, and to check them. */
enum { FIT_SAMPLES = 10 };

/* Of a sample's bits, so many are lost to the fit or kept back to check it. */
enum { FIT_GUARD_BITS = 256 };

typedef struct FitSamples {
    mpc_t at[FIT_SAMPLES];
} FitSamples;

void fit_samples_init(FitSamples *samples, long bits);
void fit_samples_free(FitSamples *samples);

/* The c of sample k. Nothing special happens at any, and each is near the one before. */
Complex fit_place(int k);

/* A formula in c, twice: with all its digits, and with few enough to be read. */
typedef struct Spelling {
    Buffer exact, brief;
} Spelling;

void spelling_add(Spelling *spelling, const char *text);
void spelling_free(Spelling *spelling);

/* Whether two samples are the same but for their guard bits. */
bool fit_samples_agree(mpc_srcptr a, mpc_srcptr b);

/* Adds a number. A part that is a simple fraction is written as one. */
void spelling_add_number(Spelling *spelling, mpc_srcptr value);

/* Adds the function that has these values. False, with nothing added, if none is found. */
bool ratio_fit(const FitSamples *values, Spelling *spelling);
