#include "explorer/model/pilot.h"

#include "base/random.h"
#include "render/render.h"

enum { CELLS = 2304, REACH = 3 };

/*
 * Off the boundary the continuous count is nearly harmonic. So one that stands this far above the
 * mean of its neighbors has the boundary within a cell.
 */
static const double PEAK = 0.4;

/* The share of peaks in a neighborhood that is busy enough. */
static const double BUSY = 0.25;

void pilot_free(Pilot *pilot)
{
    plan_free(pilot->plan);
    pilot->plan = NULL;
}

static double count_at(const Field *field, int x, int y)
{
    const Sample sample = field_get(field, x, y);
    return sample.count < 0 ? NAN : (double)sample.count + sample.fraction;
}

static bool is_peak(const Field *field, int x, int y)
{
    const double around = count_at(field, x - 1, y) + count_at(field, x + 1, y) +
                          count_at(field, x, y - 1) + count_at(field, x, y + 1);
    return count_at(field, x, y) - around / 4 > PEAK;
}

/*
 * Busy places are the sights. Those whose counts stand high lead past miniature sets, each of which
 * multiplies the cost of all that follows.
 */
static double appeal(const Field *field, int x, int y, double low)
{
    const int cells = (2 * REACH + 1) * (2 * REACH + 1);
    double peaks = 0, excess = 0, inside = 0;
    for (int j = y - REACH; j <= y + REACH; j++) {
        for (int i = x - REACH; i <= x + REACH; i++) {
            const double count = count_at(field, i, j);
            inside += isnan(count);
            peaks += is_peak(field, i, j);
            excess += isnan(count) ? 0 : count - low;
        }
    }
    const double own = count_at(field, x, y) - low;
    return 4 * fmin(peaks / cells / BUSY, 1) - 0.7 * log2(30 + excess / cells + own / 2) -
           fmin(inside, 6);
}

static void choose(const Pilot *pilot, const Field *field, Sighting *sighting)
{
    const double cell = (double)sighting->view.height / field->height;
    const Point old = {sighting->target.x / cell, sighting->target.y / cell};
    double low = INFINITY, best = -INFINITY;
    for (int k = 0; k < field->width * field->height; k++)
        low = fmin(low, count_at(field, k % field->width, k / field->width));
    for (int y = REACH + 1; y < field->height - REACH - 1; y++) {
        for (int x = REACH + 1; x < field->width - REACH - 1; x++) {
            if (!is_peak(field, x, y))
                continue;
            const double away = hypot(x + 0.5 - old.x, y + 0.5 - old.y) / field->height;
            const double whim =
                random_unit(pilot->seed, pilot->looks, (uint32_t)(y * field->width + x));
            const double score = appeal(field, x, y, low) - 12 * away * away + whim;
            if (score > best)
                sighting->target = (Point){(x + 0.5) * cell, (y + 0.5) * cell};
            best = fmax(best, score);
        }
    }
    sighting->found = best > -INFINITY;
}

bool pilot_look(Pilot *pilot, Backend *backend, Sighting *sighting, Control *control, Error *error)
{
    if (is_point_scene(&sighting->view) || sighting->view.method > METHOD_DISTANCE)
        return fail_input(error,
                          "the autopilot needs counts to steer by: take mandelbrot, julia or "
                          "newton with the method escape or distance");
    Scene coarse;
    scene_clone(&coarse, &sighting->view);
    const double shape = (double)coarse.width / coarse.height;
    const int height = (int)fmax(sqrt(CELLS / shape), 16);
    view_resize(&coarse, (int)fmax(height * shape, 16), height);
    coarse.coloring = STYLE_AUTO;
    coarse.relief = 0;
    const FrameOptions options = {
        {.draft = true, .best_effort = true, .previous = pilot->plan, .reuse_nearby = true},
        .field_only = true};
    Frame *frame = frame_new(backend, &coarse, &options, control, error);
    Field field = {0};
    const bool ok =
        frame && field_init(&field, coarse.width, height, frame->plan->detail, error) &&
        render_field(backend, frame->plan, plan_region(frame->plan), &field, control, error);
    if (ok) {
        choose(pilot, &field, sighting);
        pilot_free(pilot);
        pilot->plan = frame->plan;
        pilot->looks++;
        frame->plan = NULL;
    }
    field_free(&field);
    frame_free(frame);
    scene_free(&coarse);
    return ok;
}

Point sighting_target(const Sighting *sighting, const Scene *view)
{
    const Affine map = view_map(&sighting->view, view);
    return affine_apply(&map, sighting->target);
}

Point sighting_anchor(const Sighting *sighting, const Scene *view)
{
    const Point middle = view_middle(view);
    const Point target = sighting->found ? sighting_target(sighting, view) : middle;
    return (Point){2 * target.x - middle.x, 2 * target.y - middle.y};
}
