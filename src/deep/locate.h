/* Finding the miniature set nearest to the center of a view. */
#pragma once

#include "base/control.h"
#include "scene/scene.h"

typedef struct Miniature {
    int32_t period;
    DecimalComplex nucleus; /* with digits enough to zoom well into the miniature */
    Decimal size;           /* as a share of the whole set, whose own size is 1 */
    double angle;           /* degrees that it is turned anticlockwise from the whole set */

    /* A map that is not analytic may reflect it in the real axis first, and stretch it last. */
    bool folded, mirrored;
    double stretch, stretch_angle;
} Miniature;

/*
 * For a parameter plane that starts at a critical point; any other scene is refused. Takes the
 * miniature that the center lies on, if it can be seen; else the one of lowest period in the view;
 * else the nearest beyond it, which may be the whole set. Reports progress and can be cancelled.
 * The caller frees the result of a success.
 */
bool locate_miniature(const Scene *scene, Miniature *found, Control *control, Error *error);
void miniature_free(Miniature *miniature);

/* Sets the view to show the whole miniature without skew, and raises a limit too low for it. */
void miniature_frame(const Miniature *miniature, Scene *scene);
