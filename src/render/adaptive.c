#include "render/adaptive.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/integer.h"
#include "base/memory.h"
#include "color/srgb.h"
#include "cpu/mirror.h"
#include "render/recovery.h"
#include "render/tally.h"

enum {
    BAND_PIXELS = 1 << 22, /* whose first samples are held at once */
    /* Pixels that go through their rounds together. A card idles for a round trip after each. */
    CARD_BATCH = 1 << 18,
    THREAD_BATCH = 1 << 13,
    /* Spots in a row of a list: as wide as a cpu's tiles, or enough for a card's tallest surface.
     */
    CARD_COLUMNS = 64,
    THREAD_COLUMNS = 16,
    TASK_ROWS = 8,
    TASK_TALLIES = 512,
};

typedef struct Adaptive {
    Backend *backend;
    const Frame *frame;
    SampleDrawer *draw;
    Control *control;
    Pool *pool;
    Mirror mirror; /* of the whole picture */
    int batch, columns;
    const Thrift *thrift;

    Region region; /* the band in hand */
    Image image;
    Image first;        /* its first samples, with a border of one pixel */
    uint8_t *roughness; /* of each of its pixels */

    Tally *tallies;  /* those that want more samples */
    int32_t *starts; /* where the spots of each begin in the round's list */
    int count;
    Spot *spots;
    Image colors;
} Adaptive;

/* The sampling is the drawer's business, but not the progress: that is counted in pixels. */
static bool draw_quietly(const Adaptive *job, Region region, const Image *image, Error *error)
{
    Control part = {.parent = job->control};
    return job->draw(job->backend, job->frame, region, image, &part, error);
}

static void repeat_pixel(const Image *image, int to, int from, int y)
{
    memcpy(image_at(image, to, y), image_at(image, from, y), pixel_size(image->format));
}

/* Beyond the picture's edge, the border repeats the edge. */
static bool draw_first(const Adaptive *job, Error *error)
{
    const Region region = job->region;
    const Grid *grid = &job->frame->plan->grid;
    const Image *first = &job->first;
    const int left = region.x > 0, right = region.x + region.width < grid->width;
    const int top = region.y > 0, bottom = region.y + region.height < grid->height;
    const Image drawn = image_part(first, 1 - left, 1 - top, left + region.width + right,
                                   top + region.height + bottom);
    if (!draw_quietly(job, region_part(region, -left, -top, drawn.width, drawn.height), &drawn,
                      error))
        return false;
    for (int y = 1 - top; y <= region.height + bottom; y++) {
        if (!left)
            repeat_pixel(first, 0, 1, y);
        if (!right)
            repeat_pixel(first, region.width + 1, region.width, y);
    }
    if (!top)
        memcpy(image_at(first, 0, 0), image_at(first, 0, 1), first->stride);
    if (!bottom)
        memcpy(image_at(first, 0, region.height + 1), image_at(first, 0, region.height),
               first->stride);
    return true;
}

static void copy_row(const Image *image, int y, const uint8_t *rgba)
{
    uint8_t *out = image_at(image, 0, y);
    const size_t last = (size_t)image->width - 1;
    if (image->format == PIXELS_RGBA8) {
        memcpy(out, rgba, 4 * (last + 1));
        return;
    }
    for (size_t x = 0; x < last; x++)
        memcpy(out + 3 * x, rgba + 4 * x, 4);
    memcpy(out + 3 * last, rgba + 4 * last, 3);
}

/* Whether the first samples can be copied to the image, or must be drawn again in its format. */
static bool takes_copies(const Adaptive *job)
{
    return job->image.format == PIXELS_RGB8 || job->image.format == PIXELS_RGBA8;
}

static void judge_rows(void *context, int64_t task, int worker)
{
    (void)worker;
    const Adaptive *job = context;
    const int width = job->region.width, top = (int)task * TASK_ROWS;
    for (int y = top; y < least(top + TASK_ROWS, job->region.height); y++) {
        const uint8_t *row = image_at(&job->first, 1, y + 1);
        tally_roughness(row - job->first.stride, row, row + job->first.stride, width,
                        job->roughness + (size_t)y * (size_t)width);
        if (takes_copies(job))
            copy_row(&job->image, y, row);
    }
}

static void store_pixel(const Adaptive *job, const Tally *tally)
{
    const uint16_t *encoding = srgb_encoding();
    uint8_t *out = image_at(&job->image, tally->x, tally->y);
    float linear[3];
    tally_mean(tally, linear);
    for (size_t part = 0; part < 3; part++) {
        const uint16_t encoded = encoding[(int)(linear[part] * 65535 + 0.5F)];
        if (job->image.format == PIXELS_RGB16)
            memcpy(out + 2 * part, &encoded, sizeof encoded);
        else
            out[part] = srgb_to_byte(encoded);
    }
}

/* The lower half of a picture that is its own mirror image takes the samples of the upper. */
static void list_spots(void *context, int64_t task, int worker)
{
    (void)worker;
    const Adaptive *job = context;
    const Grid *grid = &job->frame->plan->grid;
    for (int64_t k = task * TASK_TALLIES; k < least((task + 1) * TASK_TALLIES, job->count); k++) {
        const Tally *tally = &job->tallies[k];
        int x = job->region.x + tally->x, y = job->region.y + tally->y;
        if (job->mirror != MIRROR_NONE && 2 * y >= grid->height) {
            x = job->mirror == MIRROR_TURN ? grid->width - 1 - x : x;
            y = grid->height - 1 - y;
        }
        for (int index = tally->spots; index < tally->wanted; index++)
            job->spots[job->starts[k] + index - tally->spots] = tally_spot(x, y, index);
    }
}

static void add_colors(void *context, int64_t task, int worker)
{
    (void)worker;
    const Adaptive *job = context;
    for (int64_t k = task * TASK_TALLIES; k < least((task + 1) * TASK_TALLIES, job->count); k++) {
        Tally *tally = &job->tallies[k];
        tally_add(job->thrift, tally,
                  job->colors.pixels + (size_t)job->starts[k] * SPOT_SAMPLES * 4);
        if (tally->wanted == tally->spots)
            store_pixel(job, tally);
    }
}

/* Takes the samples that the tallies want, and keeps the tallies that then want more. */
static bool run_round(Adaptive *job, Error *error)
{
    int total = 0;
    for (int k = 0; k < job->count; k++) {
        job->starts[k] = total;
        total += job->tallies[k].wanted - job->tallies[k].spots;
    }
    assert(total > 0);
    const int64_t tasks = divide_up(job->count, TASK_TALLIES);
    const int columns = least(job->columns, total), rows = (int)divide_up(total, columns);
    job->spots = reallocate(job->spots, (size_t)columns * (size_t)rows, sizeof *job->spots);
    pool_run(job->pool, tasks, list_spots, job);
    for (int k = total; k < columns * rows; k++)
        job->spots[k] = job->spots[total - 1];

    const Spots spots = {columns, rows, job->spots};
    const Region region = spots_region(&spots);
    const bool ok = image_init(&job->colors, region.width, region.height, PIXELS_RGBA8, error) &&
                    draw_quietly(job, region, &job->colors, error);
    if (ok)
        pool_run(job->pool, tasks, add_colors, job);
    image_free(&job->colors);

    int kept = 0;
    for (int k = 0; k < job->count; k++)
        if (job->tallies[k].wanted > job->tallies[k].spots)
            job->tallies[kept++] = job->tallies[k];
    job->count = kept;
    return ok;
}

/* Fills the batch with rough pixels from number `next` on, and returns where to go on. */
static int take_pixels(Adaptive *job, int next)
{
    const int width = job->region.width, pixels = width * job->region.height;
    for (; next < pixels && job->count < job->batch; next++) {
        next += tally_next_rough(job->thrift, job->roughness + next, pixels - next);
        if (next == pixels)
            break;
        const int x = next % width, y = next / width;
        job->tallies[job->count++] = tally_begin(
            job->thrift, x, y, image_at(&job->first, x + 1, y + 1), job->roughness[next]);
    }
    return next;
}

/* Those that go on to a later round share it with fresh ones, which keeps every list long. */
static bool refine(Adaptive *job, Error *error)
{
    const int pixels = job->region.width * job->region.height;
    for (int next = 0; next < pixels || job->count > 0;) {
        const int before = next;
        next = take_pixels(job, next);
        if (job->count > 0 && !run_round(job, error))
            return false;
        control_advance(job->control, (uint64_t)(next - before) * (ADAPTIVE_WORK - 1));
    }
    return true;
}

static bool draw_band(Adaptive *job, Error *error)
{
    const Region region = job->region;
    const size_t pixels = (size_t)region.width * (size_t)region.height;
    const bool ok =
        image_init(&job->first, region.width + 2, region.height + 2, PIXELS_RGBA8, error) &&
        draw_first(job, error) &&
        (takes_copies(job) || draw_quietly(job, region, &job->image, error));
    if (ok) {
        job->roughness = reallocate(job->roughness, pixels, 1);
        pool_run(job->pool, divide_up(region.height, TASK_ROWS), judge_rows, job);
        control_advance(job->control, pixels);
    }
    const bool refined = ok && refine(job, error);
    image_free(&job->first);
    return refined;
}

static bool draw_bands(Adaptive *job, Region region, const Image *image, Error *error)
{
    const size_t most = (size_t)least(job->batch, (int64_t)region.width * region.height);
    job->tallies = reallocate(NULL, most, sizeof *job->tallies);
    job->starts = reallocate(NULL, most, sizeof *job->starts);
    bool ok = true;
    for (int y = 0, rows = BAND_PIXELS / region.width; ok && y < region.height; y += rows) {
        job->region = region_part(region, 0, y, region.width, least(rows, region.height - y));
        job->image = image_part(image, 0, y, region.width, job->region.height);
        ok = draw_band(job, error);
    }
    free(job->spots);
    free(job->roughness);
    free(job->starts);
    free(job->tallies);
    return ok;
}

bool adaptive_draw(Backend *backend, const Frame *frame, Region region, const Image *image,
                   SampleDrawer *draw, Control *control, Error *error)
{
    assert(region.step == 1 && region.dx == 0 && region.dy == 0 && !region.spots);
    const Plan *plan = frame->plan;
    const Backend *worker = backend_for(backend, plan, error);
    if (!worker || region.width == 0 || region.height == 0)
        return worker;
    /* While a gpu draws, its back end's threads may be planning the next frame or compressing. */
    const bool gpu = worker->kind == BACKEND_GPU, card = gpu && !worker->software;
    const int threads = pool_size(worker->pool);
    Adaptive job = {backend,
                    frame,
                    draw,
                    control,
                    gpu ? pool_new(threads) : worker->pool,
                    mirror_of(plan, plan_region(plan)),
                    .batch = card ? CARD_BATCH : least(threads * THREAD_BATCH, CARD_BATCH),
                    .columns = card ? CARD_COLUMNS : THREAD_COLUMNS,
                    .thrift = frame->in_film ? &thrift_of_films : &thrift_of_stills};

    const Mirror mirror = worker->kind == BACKEND_CPU ? mirror_of(plan, region) : MIRROR_NONE;
    const int copied = mirror == MIRROR_NONE ? 0 : region.height / 2;
    const int drawn = region.height - copied;
    const bool ok = draw_bands(&job, region_part(region, 0, 0, region.width, drawn), image, error);
    if (ok && copied > 0) {
        const Image to = image_part(image, 0, drawn, region.width, copied);
        const Image from = image_part(image, 0, 0, region.width, copied);
        mirror_copy(mirror, &to, &from);
        control_advance(control, (uint64_t)region.width * (uint64_t)copied * ADAPTIVE_WORK);
    }
    if (gpu)
        pool_free(job.pool);
    return ok;
}
