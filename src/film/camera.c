#include "film/camera.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/thread.h"
#include "film/ladder.h"
#include "film/plate.h"
#include "render/backends.h"
#include "render/foresight.h"
#include "render/recovery.h"
#include "render/render.h"
#include "render/survey.h"

enum { MOST_KEPT_SAMPLES = 1 << 25 };

/* A frame that another thread makes ready. The film is that thread's until it has finished. */
typedef struct Ahead {
    Errand errand;
    int64_t index;
    Frame *frame; /* NULL after any failure, which then recurs where it can be reported */
} Ahead;

struct Camera {
    Backend *backend;
    Backend *planner; /* NULL where `backend` serves for planning too */
    Film *film;
    double duration;
    bool zooms;
    int64_t intervals; /* between frames, in one duration */
    Ladder *ladder;    /* for a fast zoom */
    bool keeps_field;  /* where only colors change, ... */
    Plate *plate;      /* ... the field is iterated once */
    PlanOptions planning;
    Foresight foresight;
    Ahead ahead;
};

/* Automatic samples go where the colors change, so no one set of them serves every frame. */
static bool fits_a_plate(const Backend *backend, const Scene *scene)
{
    return scene->samples != SAMPLES_AUTO && scene->width <= backend->max_side &&
           scene->height <= backend->max_side &&
           (double)scene->width * scene->height * scene->samples <= MOST_KEPT_SAMPLES;
}

/*
 * Along a path, frames are quick, and threads would stand idle while each is planned. A second cpu
 * back end plans the next frame meanwhile, as the first is not for two threads to use.
 */
static Backend *open_planner(const Backend *backend, const Scene *scene)
{
    Error ignored;
    if (backend->kind != BACKEND_CPU || !scene->path || pool_size(backend->pool) == 1)
        return NULL;
    return cpu_open(&(BackendOptions){.threads = pool_size(backend->pool)}, &ignored);
}

Camera *camera_new(Backend *backend, const Scene *scene, const CameraOptions *options, Error *error)
{
    Backend *planner = open_planner(backend, scene);
    Film *film =
        film_new(planner ? planner : backend, scene, &(FrameOptions){.plan = options->plan}, error);
    if (!film) {
        backend_close(planner);
        return NULL;
    }
    const Motion *motion = film_motion(film);
    Camera *camera = allocate(1, sizeof *camera);
    *camera = (Camera){
        .backend = backend,
        .planner = planner,
        .film = film,
        .planning = options->plan,
        .duration = scene->duration,
        .zooms = decimal_sign(&scene->zoom_to) > 0,
        .intervals = motion_intervals(motion, options->frames),
        .keeps_field = motion_only_cycles(motion) && fits_a_plate(backend, scene),
    };
    if (options->fast)
        camera->ladder = ladder_new(backend, film, scene, options->frames, error);
    if (!options->fast || camera->ladder)
        return camera;
    camera_free(camera);
    return NULL;
}

void camera_free(Camera *camera)
{
    if (!camera)
        return;
    errand_cancel(&camera->ahead.errand);
    frame_free(camera->ahead.frame);
    ladder_free(camera->ladder);
    plate_free(camera->plate);
    film_free(camera->film);
    backend_close(camera->planner);
    free(camera);
}

double camera_time(const Camera *camera, int64_t index)
{
    /* Multiplied first, the time is the one that a user would type, such as 0.3. */
    return index == camera->intervals
               ? camera->duration
               : camera->duration * (double)index / (double)camera->intervals;
}

/* A radius alone zooms about the scene's center, and the default one lies inside the set. */
static bool check_target(const Camera *camera, const Plan *last, Buffer *warnings, Control *control,
                         Error *error)
{
    Survey survey;
    if (!survey_scene(camera->backend, &last->scene,
                      &(PlanOptions){.previous = last, .reuse_nearby = true}, &survey, control,
                      error))
        return false;
    plan_free(survey.plan);
    if (survey.blank)
        buffer_add(warnings,
                   "nothing escapes in the last frame; --zoom-center chooses where a zoom ends\n");
    return true;
}

bool camera_check(Camera *camera, Buffer *warnings, Control *control, Error *error)
{
    for (int share = 0; share <= 1; share++) {
        Shot shot;
        if (!film_shot(camera->film, share, &shot, control, error))
            return false;
        Frame *frame = film_frame(camera->film, &shot, control, error);
        scene_free(&shot.scene);
        if (!frame)
            return false;
        const char *note = frame->plan->note;
        if (warnings && *note && !(warnings->text && strstr(warnings->text, note)))
            buffer_printf(warnings, "%s\n", note);
        const bool ok = share == 0 || !warnings || !camera->zooms ||
                        check_target(camera, frame->plan, warnings, control, error);
        frame_free(frame);
        if (!ok)
            return false;
    }
    return true;
}

static double share_of(const Camera *camera, int64_t index)
{
    return motion_share(film_motion(camera->film), camera_time(camera, index));
}

static bool shot_at(Camera *camera, int64_t index, Shot *shot, Control *control, Error *error)
{
    return film_shot(camera->film, share_of(camera, index), shot, control, error);
}

static bool comes_from_plates(const Camera *camera, int64_t index)
{
    return camera->ladder ? ladder_serves(camera->ladder, share_of(camera, index))
                          : camera->keeps_field;
}

static bool draw_from_plates(Camera *camera, const Shot *shot, const Image *image, Control *control,
                             Error *error)
{
    if (camera->ladder)
        return ladder_draw(camera->ladder, shot, image, control, error);
    if (!plate_is_usable(camera->plate)) {
        plate_free(camera->plate);
        camera->plate = plate_new(camera->backend, camera->film, shot, control, error);
    }
    const Coloring *coloring = camera->plate ? plate_coloring(camera->plate, shot, error) : NULL;
    return coloring && plate_color(camera->plate, coloring, image, error);
}

Frame *camera_frame(Camera *camera, int64_t index, Control *control, Error *error)
{
    Shot shot;
    if (!shot_at(camera, index, &shot, control, error))
        return NULL;
    Frame *frame = film_frame(camera->film, &shot, control, error);
    scene_free(&shot.scene);
    return frame;
}

static void look_ahead(Camera *camera, const Scene *still)
{
    if (motion_doublings(film_motion(camera->film)) > 0)
        foresee(&camera->foresight, camera->backend, still, camera->planning);
}

static void work_ahead(void *context, Control *control)
{
    Camera *camera = context;
    Error ignored;
    camera->ahead.frame = camera_frame(camera, camera->ahead.index, control, &ignored);
}

static Frame *take_frame(Camera *camera, int64_t index, Control *control, Error *error)
{
    errand_finish(&camera->ahead.errand);
    Frame *frame = camera->ahead.frame;
    camera->ahead.frame = NULL;
    if (frame && camera->ahead.index == index)
        return frame;
    frame_free(frame);
    return camera_frame(camera, index, control, error);
}

bool camera_draw_later(Camera *camera, int64_t index, int64_t next, const Image *image,
                       Control *control, Error *error)
{
    if (control_cancelled(control))
        return fail_cancelled(error);
    if (comes_from_plates(camera, index)) {
        errand_finish(&camera->ahead.errand);
        Shot shot;
        if (!shot_at(camera, index, &shot, control, error))
            return false;
        look_ahead(camera, &shot.scene);
        const bool ok = draw_from_plates(camera, &shot, image, control, error);
        scene_free(&shot.scene);
        return ok;
    }
    Frame *frame = take_frame(camera, index, control, error);
    if (!frame)
        return false;
    if (next >= 0 && !comes_from_plates(camera, next) &&
        (camera->planner || backend_current(camera->backend)->kind == BACKEND_GPU)) {
        look_ahead(camera, &frame->plan->scene);
        camera->ahead.index = next;
        errand_start(&camera->ahead.errand, work_ahead, camera, control);
    }
    const bool ok =
        render_image_later(camera->backend, frame, plan_region(frame->plan), image, control, error);
    frame_free(frame);
    return ok;
}

bool camera_draw(Camera *camera, int64_t index, const Image *image, Control *control, Error *error)
{
    const bool ok = camera_draw_later(camera, index, -1, image, control, error);
    Error ignored;
    return backend_collect(camera->backend, ok ? error : &ignored) && ok;
}
