#include "film/film.h"

#include <stdlib.h>

#include "base/memory.h"
#include "film/root_tracks.h"
#include "io/picture.h"
#include "render/render.h"
#include "render/survey.h"
#include "scene/view.h"

enum {
    KNOTS_A_LEG = 8,
    KNOTS_A_PATH = 32,
    MOST_KNOTS_A_SECOND = 10,
    MOST_SPANS = 1 << 16,
    LOG2_DEEP_PIXEL = -40, /* a coarser view has no reference orbit, or a cheap one */
};

/*
 * A survey of each frame would make colors and limit jump with every sample that comes or goes.
 * So the film is surveyed at evenly spaced knots, and a cubic B-spline runs through the results.
 */
typedef struct Knot {
    bool known;
    double low, log_spread, log_limit;
    ToneShape shape;
} Knot;

struct Film {
    Backend *backend;
    FrameOptions options;
    Motion *motion;
    bool automatic_limit, periodic;
    int spans; /* between knots; 0 where one knot serves the whole film */
    Knot *knots;
    Survey anchor; /* of the deepest view of a zoom, whose reference orbit serves all of it */
    double anchor_share;
    bool roots_move;
    RootTracks *tracks; /* made on first use */
};

static int count_spans(const Motion *motion, double duration)
{
    if (motion_only_cycles(motion))
        return 0;
    const double least = motion_path(motion) ? KNOTS_A_PATH : KNOTS_A_LEG;
    const double wanted = KNOTS_A_LEG * motion_legs(motion) + motion_doublings(motion);
    const double most = fmin(fmax(MOST_KNOTS_A_SECOND * duration, 2 * KNOTS_A_PATH), MOST_SPANS);
    return (int)fmax(least, fmin(wanted, most));
}

Film *film_new(Backend *backend, const Scene *scene, const FrameOptions *options, Error *error)
{
    Motion *motion = scene_check(scene, error) ? motion_new(scene, error) : NULL;
    if (!motion)
        return NULL;
    const int spans = count_spans(motion, scene->duration);
    Film *film = allocate(1, sizeof *film);
    *film = (Film){
        .backend = backend,
        .options = *options,
        .motion = motion,
        .automatic_limit = scene->iterations == 0,
        .periodic = motion_closes(motion) && scene->repeat != REPEAT_PING_PONG,
        .roots_move = scene_finds_roots(scene) &&
                      ((scene->path && !path_moves_omega(scene)) || scene->keyframes),
        .spans = spans,
        .knots = allocate((size_t)spans + 1, sizeof(Knot)),
    };
    /* What an earlier picture left must not reach the pixels of this one. */
    film->options.plan.previous = NULL;
    film->options.plan.reuse_nearby = false;
    return film;
}

void film_free(Film *film)
{
    if (!film)
        return;
    plan_free(film->anchor.plan);
    motion_free(film->motion);
    root_tracks_free(film->tracks);
    free(film->knots);
    free(film);
}

const Motion *film_motion(const Film *film)
{
    return film->motion;
}

static bool survey_anchor(Film *film, double share, Control *control, Error *error)
{
    if (film->anchor.plan && film->anchor_share == share)
        return true;
    plan_free(film->anchor.plan);
    Scene still;
    scene_init(&still);
    motion_scene_at_share(film->motion, share, &still);
    const PlanOptions options = plan_options_for(film->backend, film->options.plan);
    const bool ok = survey_scene(film->backend, &still, &options, &film->anchor, control, error);
    film->anchor_share = share;
    scene_free(&still);
    return ok;
}

/* Offers the anchor's reference orbit to the plan of a deep view. */
static bool offer_orbit(Film *film, const Scene *still, double share, PlanOptions *options,
                        Control *control, Error *error)
{
    if (motion_path(film->motion) || view_log2_pixel(still) > LOG2_DEEP_PIXEL)
        return true;
    if (!survey_anchor(film, motion_deepest_share(film->motion, share), control, error))
        return false;
    options->previous = film->anchor.plan;
    options->reuse_nearby = true;
    return true;
}

static bool survey_knot(Film *film, int index, Control *control, Error *error)
{
    const double share = film->spans > 0 ? (double)index / film->spans : 0;
    Scene still;
    scene_init(&still);
    motion_scene_at_share(film->motion, share, &still);
    PlanOptions options = plan_options_for(film->backend, film->options.plan);
    Survey survey;
    const bool ok = offer_orbit(film, &still, share, &options, control, error) &&
                    survey_scene(film->backend, &still, &options, &survey, control, error);
    if (ok) {
        film->knots[index] = (Knot){true, survey.tone.low, log(survey.tone.spread),
                                    log(survey.iterations), survey.tone.shape};
        plan_free(survey.plan);
    }
    scene_free(&still);
    return ok;
}

static bool add_knot(Film *film, int index, double weight, Knot *sum, Control *control,
                     Error *error)
{
    if (film->periodic && film->spans > 0)
        index = (index + film->spans) % film->spans;
    if (weight == 0)
        return true;
    const Knot *knot = &film->knots[index];
    if (!knot->known && !survey_knot(film, index, control, error))
        return false;
    sum->low += weight * knot->low;
    sum->log_spread += weight * knot->log_spread;
    sum->log_limit += weight * knot->log_limit;
    tone_shape_add(&sum->shape, &knot->shape, weight);
    return true;
}

/* The knot beyond an end is the mirror image 2 * end - inner, which makes the spline meet the end.
 */
static void fold_end(double *beyond, double *end, double *inner)
{
    *end += 2 * *beyond;
    *inner -= *beyond;
    *beyond = 0;
}

static bool spline_at(Film *film, double share, Knot *sum, Control *control, Error *error)
{
    *sum = (Knot){0};
    if (film->spans == 0 || (!film->periodic && (share == 0 || share == 1)))
        return add_knot(film, (int)share * film->spans, 1, sum, control, error);
    const int span = (int)fmin(share * film->spans, film->spans - 1);
    const double t = share * film->spans - span, s = 1 - t;
    double weights[] = {s * s * s / 6, (4 + t * t * (3 * t - 6)) / 6, (4 + s * s * (3 * s - 6)) / 6,
                        t * t * t / 6};
    if (!film->periodic && span == 0)
        fold_end(&weights[0], &weights[1], &weights[2]);
    if (!film->periodic && span == film->spans - 1)
        fold_end(&weights[3], &weights[2], &weights[1]);
    for (int k = 0; k < COUNT_OF(weights); k++)
        if (!add_knot(film, span - 1 + k, weights[k], sum, control, error))
            return false;
    return true;
}

bool film_shot(Film *film, double share, Shot *shot, Control *control, Error *error)
{
    *shot = (Shot){.share = share, .tone = film->options.tone ? *film->options.tone : PLAIN_TONE};
    scene_init(&shot->scene);
    motion_scene_at_share(film->motion, share, &shot->scene);
    const bool needs_limit = film->automatic_limit || shot->scene.iterations == 0;
    const bool needs_tone =
        !film->options.field_only && !film->options.tone && coloring_needs_tone(&shot->scene);
    if (!needs_limit && !needs_tone)
        return true;
    Knot smooth;
    if (!spline_at(film, share, &smooth, control, error)) {
        scene_free(&shot->scene);
        return false;
    }
    if (needs_limit)
        shot->scene.iterations = llround(exp(smooth.log_limit));
    if (needs_tone)
        shot->tone =
            (Tone){.low = smooth.low, .spread = exp(smooth.log_spread), .shape = smooth.shape};
    return true;
}

static bool keep_root_colors(Film *film, const Shot *shot, Frame *frame, Control *control,
                             Error *error)
{
    if (!film->tracks)
        film->tracks = root_tracks_new(film->motion, film->periodic, control);
    if (!film->tracks)
        return fail_cancelled(error);
    root_tracks_apply(film->tracks, shot->share, frame->plan, &frame->tone);
    return coloring_init(&frame->coloring, &shot->scene, frame->plan, frame->tone, error);
}

Frame *film_frame(Film *film, const Shot *shot, Control *control, Error *error)
{
    FrameOptions options = film->options;
    options.tone = &shot->tone;
    if (!offer_orbit(film, &shot->scene, shot->share, &options.plan, control, error))
        return NULL;
    Frame *frame = frame_new(film->backend, &shot->scene, &options, control, error);
    if (frame)
        frame->in_film = true;
    if (!frame || !film->roots_move || options.field_only || frame->plan->anchor_count == 0 ||
        keep_root_colors(film, shot, frame, control, error))
        return frame;
    frame_free(frame);
    return NULL;
}

Frame *film_still(Backend *backend, const Scene *scene, const FrameOptions *options,
                  Control *control, Error *error)
{
    if (!scene_moves(scene))
        return frame_new(backend, scene, options, control, error);
    Film *film = film_new(backend, scene, options, error);
    Frame *frame = NULL;
    Shot shot;
    if (film && film_shot(film, motion_share(film->motion, scene->time), &shot, control, error)) {
        frame = film_frame(film, &shot, control, error);
        scene_free(&shot.scene);
    }
    film_free(film);
    return frame;
}

bool film_save_picture(Backend *backend, const Scene *scene, const FrameOptions *options,
                       const char *path, PixelFormat format, Control *control, Error *error)
{
    char *text = scene_to_text(scene);
    const PictureOptions picture = {scene->width, scene->height, format, text,
                                    .pool = backend->pool};
    PictureWriter *writer = picture_open(path, &picture, error);
    FrameOptions own = *options;
    own.tone_later = true;
    Frame *frame = writer ? film_still(backend, scene, &own, control, error) : NULL;
    const bool drawn = frame && render_image_strips(backend, frame, plan_region(frame->plan),
                                                    format, picture_write, writer, control, error);
    const bool ok = picture_finish(writer, drawn, error);
    frame_free(frame);
    free(text);
    return ok;
}
