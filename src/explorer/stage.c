#include "explorer/stage.h"

#include "explorer/model/scene_diff.h"
#include "explorer/notice.h"
#include "render/backends.h"

enum { FIRST_LIMIT = 1000, FRAMES_A_PICTURE = 2 };

static BackendKind kind_of(const Explorer *explorer, Side side)
{
    if (side == SIDE_GPU)
        return BACKEND_GPU;
    return explorer->options.backend.kind == BACKEND_REFERENCE ? BACKEND_REFERENCE : BACKEND_CPU;
}

const char *stage_name(const Explorer *explorer, Side side)
{
    return backend_names[kind_of(explorer, side)];
}

static bool start(Explorer *explorer, Side side, Error *error)
{
    BackendOptions options = explorer->options.backend;
    options.kind = kind_of(explorer, side);
    return viewer_start(&explorer->stage.viewers[side], &explorer->screen, options,
                        &explorer->options.plan, error);
}

bool stage_open(Explorer *explorer, Error *error)
{
    const BackendKind kind = explorer->options.backend.kind;
    const bool has_gpu = explorer->screen.gl_version >= 43 && !explorer->screen.software;
    Stage *stage = &explorer->stage;
    stage->divider = 0.5;
    stage->differences = -1;
    stage->side = kind == BACKEND_GPU || (kind == BACKEND_AUTO && has_gpu) ? SIDE_GPU : SIDE_CPU;
    return start(explorer, stage->side, error);
}

bool stage_restart(Explorer *explorer, bool may_retry, Error *error)
{
    Stage *stage = &explorer->stage;
    const bool lost_card =
        explorer->screen.software && explorer->options.backend.kind == BACKEND_AUTO;
    const bool wants_gpu = may_retry && !lost_card && (stage->split || stage->side == SIDE_GPU);
    stage->differences = -1;
    if (!wants_gpu || !start(explorer, SIDE_GPU, error)) {
        stage->side = SIDE_CPU;
        stage->split = stage->highlight = false;
    }
    return (stage->side == SIDE_GPU && !stage->split) || start(explorer, SIDE_CPU, error);
}

/* The other side's pictures stay on show until this one has its own. */
static void hand_over(Viewer *to, Viewer *from)
{
    layers_free(&to->layers);
    to->layers = from->layers;
    from->layers = (Layers){0};
    for (int i = 0; i < to->layers.count; i++) {
        Picture *picture = to->layers.layers[i].picture;
        picture->exact = picture->final = picture->is_sheet = false;
    }
}

void stage_choose(Explorer *explorer, Side side)
{
    Stage *stage = &explorer->stage;
    Error error;
    if (!report(explorer, start(explorer, side, &error), &error))
        return;
    if (!stage->split && side != stage->side)
        hand_over(&stage->viewers[side], &stage->viewers[stage->side]);
    stage->side = side;
    stage->split = false;
}

void stage_split(Explorer *explorer, bool split)
{
    Stage *stage = &explorer->stage;
    Error error;
    stage->split = split && report(explorer, start(explorer, !stage->side, &error), &error);
    stage->highlight = stage->highlight && stage->split;
}

const Viewer *stage_viewer(const Explorer *explorer)
{
    return &explorer->stage.viewers[explorer->stage.side];
}

int64_t stage_limit(const Explorer *explorer)
{
    const Picture *picture = stage_viewer(explorer)->layers.latest;
    const int64_t own = explorer->session.still.iterations;
    return own > 0 ? own : picture ? picture->iterations : FIRST_LIMIT;
}

int stage_samples(const Explorer *explorer)
{
    const Scene *still = &explorer->session.still;
    if (scene_given(still, "samples") || explorer->settings.smooth == 0 || explorer->stage.split)
        return still->samples;
    return SAMPLES_AUTO;
}

/* Tries the view halfway from one that was drawn to one that was not. False once they are close. */
static bool seek_limit(Explorer *explorer, const Scene *good)
{
    Stage *stage = &explorer->stage;
    const double gap = decimal_log2(&good->radius) - decimal_log2(&stage->beyond.radius);
    stage->seeks_limit = gap > 1 && same_but_view(good, &stage->beyond);
    if (!stage->seeks_limit)
        return false;
    Scene sized = *good; /* borrows, and is only read */
    view_resize(&sized, stage->beyond.width, stage->beyond.height);
    const Affine map = view_map(&stage->beyond, &sized);
    const double scale = exp2(-gap);
    const Point still = {map.origin.x / (1 - scale), map.origin.y / (1 - scale)};
    const bool zoomed = good->rotate == stage->beyond.rotate && fabs(still.x) + fabs(still.y) < 1e5;
    Decimal radius = {0};
    radius_scale(&radius, &stage->beyond.radius, gap * log10(2) / 2);
    scene_copy(&stage->probe, &stage->beyond);
    view_zoom(&stage->probe, &radius, zoomed ? still : view_middle(&sized));
    decimal_free(&radius);
    glide_reset(&explorer->session.glide);
    view_copy(&explorer->session.scene, &stage->probe);
    return true;
}

/* Goes back to the last scene that was drawn; else to the other back end; else gives up. */
static void recover(Explorer *explorer, Side side)
{
    Stage *stage = &explorer->stage;
    Viewer *viewer = &stage->viewers[side];
    const Error error = viewer->news.error;
    const Picture *good = viewer->layers.latest;
    const bool broken = viewer->news.broken;
    if (good && !broken && !scene_equal(&good->request.still, &viewer->asked.still)) {
        autopilot_stop(&explorer->autopilot, &explorer->session);
        explorer->pointer.gesture = GESTURE_NONE;
        scene_copy(&stage->beyond, &viewer->asked.still);
        stage->refusal = error;
        if (explorer->entries.suspect < 0 && !session_steers_itself(&explorer->session) &&
            seek_limit(explorer, &good->request.still))
            return;
        session_retreat(&explorer->session, &good->request.scene);
        if (!entries_blame(&explorer->entries, &error))
            report(explorer, false, &error);
        return;
    }
    const bool may_fall_back = side == SIDE_GPU && explorer->options.backend.kind == BACKEND_AUTO &&
                               error.kind == ERROR_RUN;
    if (!good && !stage->viewers[!side].painter && !may_fall_back) {
        explorer->failure = error;
        explorer->ended = true;
        return;
    }
    if (broken || viewer->pictures == 0)
        stage_choose(explorer, !side);
    if (broken)
        viewer_free(viewer);
    report(explorer, false, &error);
}

static void count_differences(Explorer *explorer)
{
    Stage *stage = &explorer->stage;
    const Viewer *cpu = &stage->viewers[SIDE_CPU], *gpu = &stage->viewers[SIDE_GPU];
    layers_upload(&cpu->layers);
    layers_upload(&gpu->layers);
    const Picture *a = viewer_exact(cpu), *b = viewer_exact(gpu);
    if (!stage->split || !a || !b || a->samples != b->samples ||
        a->width != explorer->screen.width || a->height != explorer->screen.height)
        stage->differences = -1;
    else if (stage->differences < 0 || stage->compared != cpu->pictures + gpu->pictures)
        stage->differences = compose_count_differences(&explorer->composer, a, b);
    stage->compared = cpu->pictures + gpu->pictures;
}

static void note_picture(Explorer *explorer)
{
    const double seconds = explorer->now - explorer->picture_at;
    if (seconds < 0.5)
        explorer->picture_seconds += (seconds - explorer->picture_seconds) / 8;
    explorer->picture_at = explorer->now;
    Stage *stage = &explorer->stage;
    const Picture *latest = stage_viewer(explorer)->layers.latest;
    if (latest->request.serial != stage_viewer(explorer)->asked.serial || latest->is_sheet)
        return;
    entries_acquit(&explorer->entries);
    stage->seeks_limit =
        stage->seeks_limit && decimal_equal(&stage->probe.radius, &explorer->session.still.radius);
    if (stage->seeks_limit && decimal_equal(&stage->probe.radius, &latest->request.still.radius) &&
        !seek_limit(explorer, &latest->request.still))
        report(explorer, false, &stage->refusal);
}

bool stage_collect(Explorer *explorer)
{
    Stage *stage = &explorer->stage;
    bool news = false;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        Viewer *viewer = &stage->viewers[side];
        const uint64_t before = viewer->pictures;
        if (!viewer_collect(viewer, &explorer->session.still, explorer->now))
            continue;
        news = true;
        if (viewer->news.lost)
            continue;
        if (viewer->news.error.kind != ERROR_NONE)
            recover(explorer, side);
        else if (side == stage->side && viewer->pictures > before)
            note_picture(explorer);
    }
    return news;
}

static double picture_budget(const Explorer *explorer)
{
    const Session *session = &explorer->session;
    /* Where presenting a frame is itself slow, a coarser picture would gain little. */
    const double frame = fmax(1.0 / explorer->settings.rate, 2 * explorer->frame_seconds);
    /* While only the view moves, the frames between two pictures are the last one, moved. */
    const bool view_moves =
        glide_active(&session->glide) || explorer->pointer.gesture == GESTURE_PAN;
    return view_moves && !(session->playing && session->scene.path) ? FRAMES_A_PICTURE * frame
                                                                    : frame;
}

void stage_ask(Explorer *explorer)
{
    Stage *stage = &explorer->stage;
    const Session *session = &explorer->session;
    Request request = {
        .samples = stage_samples(explorer), .budget = picture_budget(explorer), .roams = true};
    session_look_ahead(session, &request.scene, &request.still);
    for (Side side = 0; side < SIDE_COUNT; side++) {
        Viewer *viewer = &stage->viewers[side];
        if (stage->split || side == stage->side)
            viewer_ask(viewer, request, explorer->continuous, explorer->now);
        else
            viewer_hide(viewer);
        explorer_due(explorer, viewer_due(viewer));
    }
    request_free(&request);
    count_differences(explorer);
}

void stage_draw(Explorer *explorer)
{
    Stage *stage = &explorer->stage;
    const Screen *screen = &explorer->screen;
    const int divider = (int)lround(stage->divider * screen->width);
    for (Side side = 0; side < SIDE_COUNT; side++) {
        Layers *layers = &stage->viewers[side].layers;
        if (!stage->split && side != stage->side)
            continue;
        if (layers->count == 0)
            layers = &stage->viewers[!side].layers;
        if (layers_update(layers, &explorer->session.still, explorer->now))
            explorer_due(explorer, explorer->now);
        const Rect clip = {stage->split && side == SIDE_GPU ? divider : 0, 0,
                           stage->split && side == SIDE_CPU ? divider : screen->width,
                           screen->height};
        compose_view(&explorer->composer, layers, &explorer->session.still, (Point){0, 0}, clip);
    }
    if (stage->highlight && stage->differences >= 0)
        compose_differences(&explorer->composer, viewer_exact(&stage->viewers[SIDE_CPU]),
                            viewer_exact(&stage->viewers[SIDE_GPU]));
}
