/* What the window asks of a back end, and what it gets. */
#pragma once

#include "backend/backend.h"

/* What is changing from one request to the next. */
typedef enum Pace { PACE_REST, PACE_COLORS, PACE_FIELD } Pace;

typedef struct Request {
    Scene scene; /* at rest, this is drawn as `render` draws it */
    Scene still; /* that scene at its moment */
    Pace pace;
    int samples;     /* to go on to, once the scene's own picture is done */
    double budget;   /* seconds to spend on a picture while the field changes */
    uint64_t serial; /* a request with a new one gets a picture, even if nothing else is new */
    double at;       /* when it was made, by the clock */
    bool roams;      /* the view may move: keep fields for it, and compute what lies around it */
} Request;

void request_clone(Request *uninitialized, const Request *from);
void request_free(Request *request);

typedef struct Picture {
    Request request; /* its `still` has the view that was drawn, which may be a few pixels off */
    int step;        /* pixel (i, j) shows the view's pixel (i * step, j * step) */
    int width, height;
    int samples;
    bool exact;     /* `render` gives these pixels for the scene with this many samples */
    bool final;     /* nothing better will follow */
    bool blank;     /* its survey found only the inside */
    double seconds; /* spent iterating the first sample of each pixel */
    Tone tone;
    int32_t iterations;
    Precision precision;
    char note[sizeof((Plan *)0)->note]; /* the plan's warning, or empty */
    int root_count;                     /* of Newton's polynomial, where all are simple; else 0 */
    Complex roots[POLYNOMIAL_MAX_DEGREE];

    /* Sheets are of views near the request's, and stay on show until a picture `restacks`. */
    bool is_sheet, restacks;
    struct Picture *next; /* the sheets that come with it, which it owns */

    /* One of these holds the pixels. */
    Image image;
    unsigned texture;
} Picture;

/* Colors surfaces into a picture of the size that it states. */
typedef bool PictureFill(Picture *picture, Backend *backend, const Coloring *coloring,
                         Surface *const *surfaces, int count, Error *error);

PictureFill picture_fill_image;

/* For a gpu back end, on its thread. No pixel leaves the device. */
PictureFill picture_fill_texture;

void picture_note_roots(Picture *picture, const Plan *plan);

/* Frees a picture that the window never got, or NULL; sheets that are still needed move on. */
void picture_succeed(Picture *picture, Picture *unseen);

/* One with a texture needs a current context that shares it. Accepts NULL. */
void picture_free(Picture *picture);

/* A new RGBA8 texture, left bound. `pixels` may be NULL. */
unsigned texture_new(int width, int height, const void *pixels);
