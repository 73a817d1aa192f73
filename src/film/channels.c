/* The channels have the names and meanings that Kalles Fraktaler and Fraktaler 3 give them. */
#include "film/channels.h"

#include <stdlib.h>
#include <string.h>

#include "base/integer.h"
#include "base/memory.h"
#include "color/srgb.h"
#include "io/exr.h"
#include "render/render.h"
#include "scene/view.h"

enum { STRIP_PIXELS = 1 << 20 };

typedef enum Pass { PASS_COUNTS, PASS_ANGLE, PASS_PERIOD, PASSES } Pass;

typedef struct Channels {
    Backend *backend;
    const Frame *frame;
    Plan *plans[PASSES]; /* NULL where the scene has no such field */
    Control *control;
    ExrOptions shape;
    ExrValue *pixels;
} Channels;

static bool escapes_alone(const Plan *plan)
{
    const Scene *scene = &plan->scene;
    return scene->fractal <= FRACTAL_JULIA && scene->method <= METHOD_DISTANCE &&
           scene->finder == FINDER_AUTO && !plan->function->until &&
           (!plan->basins.arrives || scene->interior != INTERIOR_FLAT);
}

static bool plan_passes(Channels *job, const PlanOptions *given, Error *error)
{
    const Plan *own = job->frame->plan;
    const bool escapes = escapes_alone(own);
    PlanOptions options = plan_options_for(job->backend, *given);
    options.previous = own;
    Scene scene;
    scene_clone(&scene, &own->scene);
    scene.interior = INTERIOR_FLAT;
    scene.coloring = STYLE_AUTO;
    scene.relief = 0;
    scene.ending = escapes ? ENDS_ESCAPE : own->basins.arrives ? ENDS_ARRIVAL : scene.ending;
    options.numbers = true;
    options.detail = escapes ? DETAIL_DISTANCE : DETAIL_NONE;
    bool ok = (job->plans[PASS_COUNTS] = plan_new(&scene, &options, job->control, error));
    if (ok && escapes && own->scene.interior != INTERIOR_FLAT && own->function->variables == 0) {
        options.detail = DETAIL_PERIOD;
        ok = (job->plans[PASS_PERIOD] = plan_new(&scene, &options, job->control, error));
    }
    if (ok && escapes) {
        scene.coloring = STYLE_DECOMPOSITION;
        scene.method = METHOD_ESCAPE;
        scene.stripes = 1;
        options.numbers = false;
        options.detail = DETAIL_NONE;
        ok = (job->plans[PASS_ANGLE] = plan_new(&scene, &options, job->control, error));
    }
    scene_free(&scene);
    return ok;
}

static void add_channel(ExrOptions *shape, const char *name, bool whole)
{
    shape->channels[shape->channel_count++] = (ExrChannel){name, whole};
}

/* In the order in which put_sample fills them. */
static void name_channels(Channels *job)
{
    ExrOptions *shape = &job->shape;
    add_channel(shape, "R", false);
    add_channel(shape, "G", false);
    add_channel(shape, "B", false);
    add_channel(shape, "N", true);
    add_channel(shape, "NF", false);
    if (job->plans[PASS_COUNTS]->detail == DETAIL_DISTANCE) {
        add_channel(shape, "DEX", false);
        add_channel(shape, "DEY", false);
    } else if (job->plans[PASS_COUNTS]->detail == DETAIL_ROOT) {
        add_channel(shape, "Root", true);
    }
    if (job->plans[PASS_ANGLE])
        add_channel(shape, "T", false);
    if (job->plans[PASS_PERIOD])
        add_channel(shape, "Period", true);
}

static float along(Sample sample, Complex axis)
{
    return (float)((sample.a * axis.re + sample.b * axis.im) / complex_abs(axis));
}

/* Returns how many channels it has filled. */
static int put_sample(const Plan *plan, Pass pass, const ViewAxes *axes, Sample sample,
                      ExrValue *to)
{
    const bool counted = sample.count >= 0;
    if (pass != PASS_COUNTS) {
        *to = pass == PASS_ANGLE ? (ExrValue){.real = look_in(sample.fraction)}
                                 : (ExrValue){.whole = (uint32_t)sample_period(sample)};
        return 1;
    }
    to[0].whole = counted ? (uint32_t)sample.count + EXR_COUNT_BIAS : UINT32_MAX;
    to[1].real = fminf(sample.fraction, 1 - 0x1p-24F);
    if (plan->detail == DETAIL_ROOT)
        to[2].whole = counted ? (uint32_t)sample.a : UINT32_MAX;
    if (plan->detail != DETAIL_DISTANCE)
        return 2 + (plan->detail == DETAIL_ROOT);
    to[2].real = along(sample, axes->right);
    to[3].real = along(sample, axes->down);
    return 4;
}

static bool draw_colors(const Channels *job, Region region, Error *error)
{
    Image image;
    const bool ok = image_init(&image, region.width, region.height, PIXELS_RGB16, error) &&
                    render_image(job->backend, job->frame, region, &image, job->control, error);
    const size_t values = 3 * (size_t)region.width * (size_t)region.height;
    for (size_t k = 0; ok && k < values; k++) {
        uint16_t level;
        memcpy(&level, image.pixels + 2 * k, sizeof level);
        job->pixels[k / 3 * (size_t)job->shape.channel_count + k % 3].real =
            (float)srgb_to_linear(level / 65535.0);
    }
    image_free(&image);
    return ok;
}

static bool draw_strip(const Channels *job, Region region, Error *error)
{
    const ViewAxes axes = view_axes(&job->frame->plan->scene);
    bool ok = draw_colors(job, region, error);
    for (int pass = 0, channel = 3, filled = 0; ok && pass < PASSES; pass++, channel += filled) {
        const Plan *plan = job->plans[pass];
        filled = 0;
        if (!plan)
            continue;
        Field field;
        ok = field_init(&field, region.width, region.height, plan->detail, error) &&
             render_field(job->backend, plan, region, &field, job->control, error);
        ExrValue *to = job->pixels + channel;
        for (int y = 0; ok && y < region.height; y++)
            for (int x = 0; x < region.width; x++, to += job->shape.channel_count)
                filled = put_sample(plan, (Pass)pass, &axes, field_get(&field, x, y), to);
        field_free(&field);
    }
    return ok;
}

static bool write_strips(Channels *job, ExrWriter *writer, Error *error)
{
    const Region whole = plan_region(job->frame->plan);
    const int rows =
        (int)divide_up(divide_up(STRIP_PIXELS, whole.width), EXR_CHUNK_ROWS) * EXR_CHUNK_ROWS;
    uint64_t work = render_work(job->frame->plan, whole);
    for (int pass = 0; pass < PASSES; pass++)
        work += job->plans[pass] ? (uint64_t)whole.width * (uint64_t)whole.height : 0;
    control_begin(job->control, "drawing", work);
    job->pixels = reallocate(NULL, (size_t)whole.width * (size_t)least(rows, whole.height),
                             (size_t)job->shape.channel_count * sizeof(ExrValue));
    bool ok = true;
    for (int y = 0; ok && y < whole.height; y += rows) {
        const Region strip = region_part(whole, 0, y, whole.width, least(rows, whole.height - y));
        ok = draw_strip(job, strip, error) && exr_write(writer, job->pixels, strip.height, error);
    }
    free(job->pixels);
    return ok;
}

bool channels_save(Backend *backend, const Frame *frame, const PlanOptions *options,
                   const char *path, const char *scene_text, Control *control, Error *error)
{
    const Plan *plan = frame->plan;
    Channels job = {
        backend, frame, .control = control,
        .shape = {plan->grid.width, plan->grid.height, plan->iterations, .scene_text = scene_text}};
    ExrWriter *writer = NULL;
    if (plan_passes(&job, options, error)) {
        name_channels(&job);
        writer = exr_open(path, &job.shape, error);
    }
    const bool ok = exr_close(writer, writer && write_strips(&job, writer, error), error);
    for (int pass = 0; pass < PASSES; pass++)
        plan_free(job.plans[pass]);
    return ok;
}
