#include "film/plate.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "render/recovery.h"

/* A plate serves many colorings, and so cannot choose its samples by color. */
enum { SAMPLES_FOR_AUTO = 4 };

struct Plate {
    Backend *backend;
    Frame *frame;
    int samples;
    Surface **surfaces;
};

static bool iterate_sample(Plate *plate, int index, Control *control, Error *error)
{
    Backend *backend = plate->backend;
    const Plan *plan = plate->frame->plan;
    const Region region = region_sample(plan_region(plan), index, plate->samples);
    Surface *surface =
        backend->ops->surface_new(backend, region.width, region.height, plan->detail, error);
    plate->surfaces[index] = surface;
    return surface && backend->ops->iterate(backend, plan, region, (Placement){surface, .step = 1},
                                            control, error);
}

Plate *plate_new(Backend *backend, Film *film, const Shot *shot, Control *control, Error *error)
{
    const int samples =
        shot->scene.samples == SAMPLES_AUTO ? SAMPLES_FOR_AUTO : shot->scene.samples;
    Plate *plate = allocate(1, sizeof *plate);
    *plate = (Plate){backend, film_frame(film, shot, control, error), samples,
                     allocate((size_t)samples, sizeof(Surface *))};
    if (plate->frame)
        plate->backend = backend_for(backend, plate->frame->plan, error);
    bool ok = plate->frame && plate->backend;
    for (int index = 0; ok && index < samples; index++)
        ok = iterate_sample(plate, index, control, error);
    if (ok)
        return plate;
    plate_free(plate);
    return NULL;
}

void plate_free(Plate *plate)
{
    if (!plate)
        return;
    for (int index = 0; plate->backend && index < plate->samples && plate->surfaces[index]; index++)
        plate->backend->ops->surface_free(plate->backend, plate->surfaces[index]);
    free(plate->surfaces);
    frame_free(plate->frame);
    free(plate);
}

bool plate_is_usable(const Plate *plate)
{
    return plate && !backend_is_lost(plate->backend);
}

const Coloring *plate_coloring(Plate *plate, const Shot *shot, Error *error)
{
    Frame *frame = plate->frame;
    /* The plate's roots are the shot's, and keep the colors that they have come with. */
    Tone tone = shot->tone;
    memcpy(tone.drift, frame->tone.drift, sizeof tone.drift);
    const bool ok = coloring_init(&frame->coloring, &shot->scene, frame->plan, tone, error);
    return ok ? &frame->coloring : NULL;
}

bool plate_color(const Plate *plate, const Coloring *coloring, const Image *image, Error *error)
{
    Backend *backend = plate->backend;
    return backend->ops->color(backend, coloring, plate->surfaces, plate->samples, 1, image, error);
}
