/*
 * The pictures on show, each moved and scaled from the view that it was made for to the present
 * one. An older picture stays for as long as it is sharper or covers more. Start from {0}.
 */
#pragma once

#include "explorer/paint/atlas.h"

/* Pictures of views; and with the sheets, of which the last ones may be fading out. */
enum { VIEWS_MAX = 3, LAYERS_MAX = VIEWS_MAX + 2 * STACK_SHEETS };

typedef struct Layer {
    Picture *picture;
    Affine map;   /* from the pixels of its view to those of the present one */
    double shown; /* when it began to fade in */
    double alpha;
    bool outdated; /* it does not go with a later picture */
    bool hidden;   /* others cover it, but it is a sheet that a move may uncover */
} Layer;

typedef struct Layers {
    int count;
    Layer layers[LAYERS_MAX + STACK_SHEETS + 1]; /* bottom first */
    const Picture *latest;                       /* one of them, or NULL */
    Picture *spare; /* the last one removed, whose texture the next can take over */
} Layers;

/* Takes over the picture, and the sheets that come with it. */
void layers_add(Layers *layers, Picture *picture, const Scene *view, bool fade, double now);

/* Places the layers for a view, and frees those that are hidden. True while one is fading in. */
bool layers_update(Layers *layers, const Scene *view, double now);

/* Whether some layer fills all of the view. */
bool layers_fill(const Layers *layers, const Scene *view);

/* Pixels to the nearest true sample of what a position shows; INFINITY where it shows nothing. */
double layers_nearest(const Layers *layers, Point at);

/* Pixels from one sample to the next at that position; INFINITY likewise. */
double layers_spacing(const Layers *layers, Point at);

void layers_free(Layers *layers);
