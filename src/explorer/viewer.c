#include "explorer/viewer.h"

#include "explorer/model/scene_diff.h"

/* Changes that are closer together than this are one motion. */
static const double REST_SECONDS = 0.15;

bool viewer_start(Viewer *viewer, const Screen *screen, BackendOptions options,
                  const PlanOptions *plan, Error *error)
{
    if (viewer->painter)
        return true;
    viewer->device = (Device){.options = options};
    if (options.kind == BACKEND_GPU && !(viewer->device.context = screen_share(screen, error)))
        return false;
    Error ignored; /* without it, shaders compile on the painter's thread */
    if (viewer->device.context)
        viewer->device.compiler = screen_share(screen, &ignored);
    viewer->painter = painter_start(&viewer->device, plan, glfwPostEmptyEvent);
    scene_init(&viewer->asked.scene);
    scene_init(&viewer->asked.still);
    return true;
}

void viewer_free(Viewer *viewer)
{
    if (!viewer->painter)
        return;
    painter_stop(viewer->painter);
    layers_free(&viewer->layers);
    request_free(&viewer->asked);
    device_free(&viewer->device);
    *viewer = (Viewer){0};
}

static Pace choose_pace(Viewer *viewer, const Scene *still, bool changed, bool continuous,
                        double now)
{
    const Pace old = now < viewer->rests_at ? viewer->asked.pace : PACE_REST;
    if (!changed)
        return old;
    const bool new_field = !same_field(&viewer->asked.still, still);
    if (!continuous)
        return new_field ? PACE_REST : old;
    /* Colors that go on changing must not keep a view that has stopped from settling. */
    if (!new_field && old == PACE_FIELD)
        return old;
    viewer->rests_at = now + REST_SECONDS;
    return new_field ? PACE_FIELD : PACE_COLORS;
}

void viewer_ask(Viewer *viewer, Request request, bool continuous, double now)
{
    const Request *old = &viewer->asked;
    const bool changed = !viewer->active || !scene_equal(&old->still, &request.still);
    request.pace = choose_pace(viewer, &request.still, changed, continuous, now);
    if (!changed && request.pace == old->pace && request.samples == old->samples)
        return;
    request.serial = old->serial + changed;
    request.at = changed ? now : old->at;
    if (!viewer->active)
        viewer->first_serial = request.serial;
    request_free(&viewer->asked);
    request_clone(&viewer->asked, &request);
    painter_request(viewer->painter, &request);
    if (changed)
        viewer->busy_since = now;
    viewer->active = viewer->news.busy = true;
}

void viewer_hide(Viewer *viewer)
{
    if (viewer->active)
        painter_pause(viewer->painter);
    layers_free(&viewer->layers);
    viewer->active = viewer->news.busy = false;
}

bool viewer_collect(Viewer *viewer, const Scene *view, double now)
{
    if (!viewer->active)
        return false;
    const bool was_busy = viewer->news.busy;
    painter_collect(viewer->painter, &viewer->news);
    Picture *picture = viewer->news.picture;
    viewer->news.picture = NULL;
    if (picture && picture->request.serial < viewer->first_serial) {
        picture_free(picture);
        picture = NULL;
    }
    if (picture) {
        layers_add(&viewer->layers, picture, view, picture->request.pace == PACE_REST, now);
        viewer->pictures++;
    }
    return picture || viewer->news.lost || viewer->news.error.kind != ERROR_NONE ||
           (was_busy && !viewer->news.busy && viewer->asked.pace == PACE_REST);
}

const Picture *viewer_exact(const Viewer *viewer)
{
    const Picture *picture = viewer->layers.latest;
    return picture && picture->exact && picture->request.serial == viewer->asked.serial ? picture
                                                                                        : NULL;
}

double viewer_due(const Viewer *viewer)
{
    return viewer->active && viewer->asked.pace != PACE_REST ? viewer->rests_at : INFINITY;
}
