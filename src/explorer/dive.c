#include "explorer/dive.h"

#include <stdlib.h>

#include "explorer/model/pilot.h"
#include "explorer/paint/refiner.h"

/* In levels of 255, summed over the channels. */
enum { EDGE = 24 };

static void judge(const Picture *picture, Dive *dive)
{
    const Image *image = &picture->image;
    const uint32_t inside = picture->request.still.inside;
    double edges = 0, within = 0;
    for (int y = 0; y < image->height; y++) {
        for (int x = 1; x < image->width; x++) {
            const uint8_t *a = image_at(image, x - 1, y), *b = image_at(image, x, y);
            edges += abs(a[0] - b[0]) + abs(a[1] - b[1]) + abs(a[2] - b[2]) > EDGE;
            within += (uint32_t)(b[0] << 16 | b[1] << 8 | b[2]) == inside;
        }
    }
    const double pixels = (image->width - 1.0) * image->height;
    dive->least_edges = fmin(dive->least_edges, edges / pixels);
    dive->most_inside = fmax(dive->most_inside, within / pixels);
    dive->iterations = picture->iterations;
}

static bool draw(Refiner *refiner, const Scene *view, uint64_t serial, Dive *dive, Error *error)
{
    refiner_aim(refiner, &(Request){*view, *view, PACE_REST, 1, INFINITY, serial, .roams = true});
    for (bool exact = false; !exact;) {
        Picture *picture;
        if (!refiner_step(refiner, &picture, NULL, error))
            return false;
        exact = picture && picture->exact;
        if (exact)
            judge(picture, dive);
        picture_free(picture);
        if (refiner_memory(refiner) > dive->most_memory)
            dive->most_memory = refiner_memory(refiner);
    }
    return true;
}

/* In the small steps of a flight, whose anchor follows the target. */
static void advance(Scene *view, const Sighting *sighting)
{
    enum { STEPS = 8 };
    Decimal radius = {0};
    for (int k = 0; k < STEPS; k++) {
        radius_scale(&radius, &view->radius, (sighting->found ? -1 : 1) * log10(2) / STEPS);
        view_zoom(view, &radius, sighting_anchor(sighting, view));
    }
    decimal_free(&radius);
}

bool dive_run(Backend *backend, const Scene *scene, const DiveOptions *options, Dive *dive,
              Error *error)
{
    *dive = (Dive){.least_edges = 1};
    Refiner *refiner = refiner_new(backend, &(PlanOptions){0}, picture_fill_image);
    refiner_set_memory(refiner, options->memory);
    Pilot pilot = {.seed = options->seed};
    Sighting sighting = {.target = view_middle(scene)};
    Scene view;
    scene_clone(&view, scene);
    scene_clone(&sighting.view, scene);
    bool ok = true;
    for (int k = 0; ok && k < options->doublings; k++) {
        ok = pilot_look(&pilot, backend, &sighting, NULL, error);
        advance(&view, &sighting);
        sighting.target = sighting_target(&sighting, &view);
        scene_copy(&sighting.view, &view);
        ok = ok && draw(refiner, &view, (uint64_t)k + 1, dive, error);
    }
    dive->depth = decimal_log2(&scene->radius) - decimal_log2(&view.radius);
    scene_free(&sighting.view);
    scene_free(&view);
    pilot_free(&pilot);
    refiner_free(refiner);
    return ok;
}
