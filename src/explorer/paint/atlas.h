/*
 * The fields that have been computed of one subject, each for a view of its own, kept where the
 * back end keeps surfaces. Together they are a map of it at many scales. Start from {0}.
 */
#pragma once

#include "explorer/model/navigate.h"
#include "explorer/paint/picture.h"

enum { ATLAS_SHEETS = 192, STACK_SHEETS = 6 };

#define ATLAS_BYTES ((size_t)256 << 20)

typedef struct Sheet {
    Scene view;
    Surface *surface;
    int step; /* its samples are those whose column and row are multiples of this */
    bool has_tone;
    Tone tone;
    int32_t iterations;
    Precision precision;

    /* The atlas sets these. */
    uint64_t number, used;
    double log2_radius;
    Affine map; /* to the view that it looks at; not finite where that is far away */
} Sheet;

typedef struct Atlas {
    int count;
    Sheet sheets[ATLAS_SHEETS];
    size_t bytes, budget; /* a budget of 0 is ATLAS_BYTES */
    uint64_t clock;
    int width, height; /* of the view that it looks at */
} Atlas;

/* Takes over the sheet. Those that have been unused for longest make room. */
void atlas_add(Atlas *atlas, Backend *backend, const Sheet *sheet, const Scene *present);
void atlas_clear(Atlas *atlas, Backend *backend);

/* Makes a view the one that the functions below speak of. Another subject clears the atlas. */
void atlas_look(Atlas *atlas, Backend *backend, const Scene *view);

/* A square-on part of the plane: the view moved by `shift` pixels, and `size` times as large. */
typedef struct Extent {
    Point shift;
    double size;
} Extent;

/* Pixels of the view from one sample to the next. */
double sheet_spacing(const Sheet *sheet);

/* The finest sheet that covers all of an extent, or NULL. */
const Sheet *atlas_cover(const Atlas *atlas, Extent extent);

/* What to show: the finest that covers the view comes first. */
typedef struct Stack {
    int count;
    const Sheet *sheets[STACK_SHEETS];
} Stack;

/* Extents about a view that a stack covers if it can, so that a move uncovers true picture. */
enum { RINGS = 2 };
extern const double ring_sizes[RINGS];

/* For a view that has a picture of its own with this spacing, or INFINITY. */
Stack atlas_stack(Atlas *atlas, double own_spacing);

/* A blend of the tones of the sheets that are most like the view. False if none has one. */
bool atlas_tone(const Atlas *atlas, Tone *tone);
