#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "cli/division.h"
#include "cli/progress.h"
#include "film/channels.h"
#include "film/film.h"
#include "film/poster.h"
#include "io/exr.h"
#include "io/npy.h"
#include "io/output.h"
#include "io/picture.h"
#include "render/backends.h"
#include "render/recovery.h"
#include "render/render.h"
#include "render/survey.h"

static const char *const depths[] = {"8", "16", NULL};

typedef struct Drawing {
    const Invocation *call;
    FieldKind field;
    Division division;
    PictureOptions shape;
    PictureWriter *picture; /* one of these three, or none for an .exr */
    NpyWriter *numbers;
    Poster *poster;
    Tally tally;
    Backend *backend;
    Frame *frame;
} Drawing;

static bool open_output(Drawing *job, Error *error)
{
    const Scene *scene = &job->call->scene;
    const char *path = job->call->output;
    if (path_has_extension(path, ".npy"))
        return (job->numbers = npy_open(path, job->field, scene->width, scene->height, error));
    if (path_has_extension(path, ".exr"))
        return exr_check(path, error);
    if (is_divided(job->division))
        return (job->poster =
                    poster_open(path, &job->shape, &job->call->plan, job->division, error));
    return (job->picture = picture_open(path, &job->shape, error));
}

/* Commits a complete output, and discards any other. */
static bool close_output(Drawing *job, bool complete, Error *error)
{
    if (job->picture)
        return picture_finish(job->picture, complete, error);
    if (job->numbers && complete)
        return npy_commit(job->numbers, error);
    npy_discard(job->numbers);
    poster_close(job->poster);
    return complete;
}

static bool draw(Drawing *job, Control *control, Error *error)
{
    FrameOptions options = {job->call->plan, .field_only = job->numbers, .tone_later = true};
    options.plan.detail = field_detail(job->field);
    job->frame = film_still(job->backend, &job->call->scene, &options, control, error);
    if (!job->frame)
        return false;
    if (job->poster)
        return poster_draw(job->poster, job->backend, job->frame, &job->tally, control, error);
    if (!job->numbers && !job->picture)
        return channels_save(job->backend, job->frame, &job->call->plan, job->call->output,
                             job->shape.scene_text, control, error);
    const Region region = plan_region(job->frame->plan);
    return job->numbers ? render_field_strips(job->backend, job->frame->plan, region, npy_write,
                                              job->numbers, control, error)
                        : render_image_strips(job->backend, job->frame, region, job->shape.format,
                                              picture_write, job->picture, control, error);
}

static void report(const Drawing *job, double seconds)
{
    const Invocation *call = job->call;
    const Plan *plan = job->frame->plan;
    const Backend *backend =
        plan->cpu_only && job->backend->spare ? job->backend->spare : backend_current(job->backend);
    if (call->json) {
        Json json = {0};
        json_object(&json, NULL);
        json_string(&json, "output", call->output);
        json_integer(&json, "width", plan->grid.width);
        json_integer(&json, "height", plan->grid.height);
        json_string(&json, "backend", backend_names[backend->kind]);
        json_string(&json, "device", backend->device);
        json_string(&json, "precision", precision_names[plan->precision]);
        json_integer(&json, "iterations", plan->iterations);
        if (is_divided(job->division))
            json_tally(&json, "parts", job->tally);
        json_number(&json, "seconds", seconds);
        json_end(&json);
    } else if (!call->quiet) {
        Buffer what = {0};
        buffer_printf(&what, "%s%s: ", call->output,
                      job->division.shard.count > 0 ? PARTS_EXTENSION : "");
        if (is_divided(job->division)) {
            describe_tally(&what, "parts", job->tally);
            buffer_add(&what, ", ");
        }
        fprintf(path_is_stream(call->output) ? stderr : stdout,
                "%s%dx%d, %d iterations, %s on %s (%s), %.2f s\n", what.text, plan->grid.width,
                plan->grid.height, plan->iterations, precision_names[plan->precision],
                backend_names[backend->kind], backend->device, seconds);
        buffer_free(&what);
    }
}

/* A .kfr has no "auto", so it gets the limit that a picture would be drawn with. */
static bool settle_limit(Invocation *call, Error *error)
{
    if (call->scene.iterations > 0 || !path_has_extension(call->output, ".kfr"))
        return true;
    Survey survey;
    if (!survey_scene(NULL, &call->scene, &call->plan, &survey, NULL, error))
        return false;
    call->scene.iterations = survey.iterations;
    plan_free(survey.plan);
    return true;
}

/* Keyframes are read only here, once the scene that they change is known. */
static bool check_motion(const Scene *scene, Error *error)
{
    Motion *motion = motion_new(scene, error);
    const bool ok = motion != NULL;
    motion_free(motion);
    return ok;
}

static bool write_scene(Invocation *call, Error *error)
{
    Buffer warnings = {0};
    const bool ok = check_motion(&call->scene, error) && settle_limit(call, error) &&
                    save_scene(&call->scene, call->output, &warnings, error);
    print_warnings(&warnings);
    if (ok && call->json) {
        Json json = {0};
        json_object(&json, NULL);
        json_string(&json, "output", call->output);
        json_end(&json);
    }
    return ok;
}

static bool check_output(const Invocation *call, Error *error)
{
    const char *path = call->output;
    if (!path)
        return fail_input(error, "render needs -o FILE, such as -o picture.png");
    const bool numbers = path_has_extension(path, ".npy");
    const bool channels = path_has_extension(path, ".exr");
    if (!numbers && !channels && !is_picture_path(path) && !is_scene_path(path))
        return fail_input(
            error,
            "cannot tell the format of '%s': end it in .png, .ppm, .exr, .npy, .fatou or .kfr",
            excerpt(path).text);
    if (!numbers && call_value(call, "field"))
        return fail_input(error, "--field says what a .npy file holds, and '%s' is none",
                          excerpt(path).text);
    for (const char *const *name = (const char *const[]){"depth", "shard", "resume", NULL}; *name;
         name++)
        if (call_value(call, *name) && (numbers || channels || is_scene_path(path)))
            return fail_input(error, "--%s is for a .png or .ppm, and '%s' is neither", *name,
                              excerpt(path).text);
    if (call->json && path_is_standard_output(path))
        return fail_input(error, "--json and -o - would both write to standard output");
    return true;
}

static bool write_drawing(Drawing *job, double started, Error *error)
{
    const Invocation *call = job->call;
    char *text = scene_to_text(&call->scene);
    job->shape.scene_text = text;
    job->shape.pool = job->backend->pool;
    Control control = {0};
    Progress *progress = progress_start(&control, call->quiet);
    const bool drawn = open_output(job, error) && draw(job, &control, error);
    progress_stop(progress);
    const bool ok = close_output(job, drawn, error);
    if (drawn && ok) {
        Buffer warnings = {0};
        backend_tell_resets(job->backend, &warnings);
        print_warnings(&warnings);
        print_note(job->frame->plan);
        print_overrun(job->backend);
        report(job, clock_seconds() - started);
    }
    frame_free(job->frame);
    free(text);
    return ok;
}

/* Who gives c and forgets the fractal gets the Mandelbrot set, and should hear why. */
static void warn_of_unused_c(const Invocation *call)
{
    if (call->scene.fractal != FRACTAL_MANDELBROT || !call_value(call, "c"))
        return;
    Buffer warning = {0};
    buffer_add(&warning, "--c has no effect on mandelbrot, where each pixel is a c; add --fractal "
                         "julia for its Julia set\n");
    print_warnings(&warning);
}

static bool run(Invocation *call, Error *error)
{
    const double started = clock_seconds();
    int field = FIELD_COUNT, depth = 0;
    Drawing job = {.call = call};
    if (!check_output(call, error) || !call_choice(call, "field", &field, error) ||
        !call_choice(call, "depth", &depth, error) || !call_division(call, &job.division, error) ||
        !scene_check(&call->scene, error))
        return false;
    if (is_scene_path(call->output))
        return write_scene(call, error);

    warn_of_unused_c(call);
    job.field = (FieldKind)field;
    job.shape = (PictureOptions){call->scene.width, call->scene.height,
                                 .format = depth ? PIXELS_RGB16 : PIXELS_RGB8};
    job.backend = call_open_lasting(call, error);
    const bool ok = job.backend && write_drawing(&job, started, error);
    backend_close(job.backend);
    return ok;
}

const Command command_render = {
    .name = "render",
    .arguments = "[SCENE] -o FILE",
    .summary = "Draw one picture, or one field of numbers",
    .description = "Draws a scene to a .png, which carries the scene and can be opened again, or a "
                   ".ppm (-o - writes one to standard output). A .npy gets a number for each "
                   "pixel's center, and an .exr linear color with the fields. A .fatou or .kfr "
                   "gets the scene itself, and nothing is drawn.",
    .examples =
        (const char *const[]){
            "fatou render showcase -o showcase.png",
            "fatou render --fractal julia --c -0.8+0.156i --palette ember --samples 9 -o julia.png",
            "fatou render --fractal newton --function 'z^3-2z+2' -o newton.png",
            "fatou render julia.png --size 3840x2160 -o large.png",
            "fatou render seahorse --field smooth -o counts.npy",
            "fatou render showcase --size 30000x20000 --resume -o poster.png", NULL},
    .rank = 20,
    .takes = TAKES_SCENE | TAKES_BACKEND | TAKES_TUNING | TAKES_OUTPUT,
    .options =
        (const OptionInfo[]){
            {"field", "NAME",
             "What a .npy holds: count (the default), smooth, distance, root, final, period or "
             "multiplier.",
             .choices = field_names},
            {"depth", "BITS", "Bits for each channel of a picture: 8 (the default) or 16.",
             .choices = depths},
            {"resume",
             .help = "Draw in parts, in FILE.parts, keeping those that are there; then join them."},
            {"shard", "K/N",
             .help = "Draw only share K, from 1, of N into FILE.parts; fatou merge joins them."},
            {0}},
    .run = run,
};
