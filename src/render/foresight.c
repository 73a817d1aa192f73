/*
 * Nothing here knows kernels or number types: the same scene is planned deeper and shallower, and
 * whatever those plans need is compiled.
 */
#include "render/foresight.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/integer.h"
#include "base/memory.h"
#include "render/frame.h"
#include "render/recovery.h"

/* A higher limit needs no other shader, as a rule, and makes the reference orbit cost more. */
enum { USUAL_LIMIT = 1000, HIGHEST_LIMIT = 16000 };

void anticipate(Backend *backend, const Scene *scene, PlanOptions options)
{
    Backend *current = backend_current(backend);
    if (!current->ops->anticipate || is_point_scene(scene))
        return;
    Scene cheap;
    scene_clone(&cheap, scene);
    cheap.iterations =
        scene->iterations > 0 ? least(scene->iterations, HIGHEST_LIMIT) : USUAL_LIMIT;
    options = plan_options_for(backend, options);
    options.draft = options.best_effort = true;
    current->ops->anticipate(current, &cheap, &options);
    scene_free(&cheap);
}

void foresee(Foresight *foresight, Backend *backend, const Scene *scene, PlanOptions options)
{
    static const double strides_ahead[] = {1.5, 4, -1.5};
    if (!backend->ops->anticipate)
        return;
    Foresight now = {.depth = -decimal_log2(&scene->radius)};
    snprintf(now.subject, sizeof now.subject, "%d %d %d %s", scene->fractal, scene->method,
             scene->relief > 0, scene_function(scene));
    /* In doublings. Deeper down, types change less often and plans cost more. */
    const double stride = fmin(fmax(2, now.depth / 8), 200);
    if (fabs(now.depth - foresight->depth) < stride && strcmp(now.subject, foresight->subject) == 0)
        return;
    *foresight = now;
    for (int k = 0; k < COUNT_OF(strides_ahead); k++) {
        Scene ahead;
        scene_clone(&ahead, scene);
        decimal_scale(&ahead.radius, exp2(-stride * strides_ahead[k]));
        anticipate(backend, &ahead, options);
        scene_free(&ahead);
    }
}
