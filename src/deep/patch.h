/* A disc of samples of z^d + c that travels along the reference orbit as one power series. */
#pragma once

#include "deep/move.h"

enum { PATCH_TERMS = 12 };

/* Coefficients of t^k. */
typedef struct Series {
    Complex of[PATCH_TERMS];
} Series;

/* The sample at t, with |t| <= 1, has delta = place.delta + scale shape(t); shape(t) = t + ... */
typedef struct Patch {
    Place place;
    Scaled dc, radius; /* of its middle, and in the plane of the picture */
    Scaled scale;
    Series shape;
    double extent; /* no |shape(t)| is larger */
    double spare;  /* how far the terms that it drops may still move a sample, in units of t */
    Scaled gain;   /* by which its middle has magnified what the first step did */
} Patch;

/* About the point (x, y), in pixels from the top left corner, with a radius in DeepGrid's units. */
Patch patch_new(const Plan *plan, double x, double y, double radius);

/* Makes a new patch take over a part of an older one, in which its middle has this t. */
void patch_inherit(Patch *patch, const Patch *whole, Complex middle);

/*
 * Goes on while the series is one-to-one and moves no sample by more than `tolerance`, in units of
 * t; no sample can have escaped; and the patch is not settling on a cycle.
 */
void patch_follow(Patch *patch, const Plan *plan, double tolerance, const Control *control);
