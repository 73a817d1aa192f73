/* The steps that fill the atlas and show it. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "explorer/model/scene_diff.h"
#include "explorer/paint/steps.h"
#include "render/survey.h"

/* A new stack waits for the band in hand. */
static const double BAND_SECONDS = 0.04;

/* How far the tone may move before sheets are colored again: those on show, and those beneath. */
static const double SHOWN_GAP = 0.02, HIDDEN_GAP = 0.3;

void chart_drop(Refiner *refiner)
{
    Chart *chart = &refiner->chart;
    if (!chart->sheet.surface)
        return;
    refiner->backend->ops->surface_free(refiner->backend, chart->sheet.surface);
    scene_free(&chart->sheet.view);
    chart->sheet.surface = NULL;
}

void chart_shelve(Refiner *refiner)
{
    const int level = canvas_level(&refiner->canvas);
    const Scene *present = &refiner->request.still;
    if (!refiner->request.roams || level == CANVAS_LEVELS || refiner_has_points(refiner) ||
        !same_subject(&refiner->view, present))
        return;
    const Frame *frame = refiner->frame;
    Sheet sheet = {.surface = refiner->canvas.surface,
                   .step = 1 << level,
                   .has_tone = refiner->settled && coloring_needs_tone(&refiner->view),
                   .tone = frame->tone,
                   .iterations = frame->plan->iterations,
                   .precision = frame->plan->precision};
    scene_clone(&sheet.view, &refiner->view);
    atlas_add(&refiner->atlas, refiner->backend, &sheet, present);
    refiner->canvas = (Canvas){0};
    refiner->pass = (Pass){0};
}

bool step_shelve(Refiner *refiner, Picture **picture, Control *control, Error *error)
{
    (void)picture, (void)control, (void)error;
    chart_shelve(refiner);
    canvas_free(&refiner->canvas, refiner->backend);
    refiner->pass = (Pass){0};
    return true;
}

static Plan *plan_sheet(Refiner *refiner, Sheet *sheet, Control *control, Error *error)
{
    Damping *damping = &refiner->damping;
    const Chart *chart = &refiner->chart;
    PlanOptions options = plan_options_for(refiner->backend, refiner->options);
    options.previous = chart->plan ? chart->plan : refiner->frame->plan;
    options.reuse_nearby = options.draft = true;
    Survey survey = {.iterations = damping->limit};
    const double start = clock_seconds();
    sheet->has_tone = chart->order.backdrop || start >= damping->survey_due;
    if (sheet->has_tone &&
        !survey_scene(refiner->backend, &sheet->view, &options, &survey, control, error))
        return NULL;
    sheet->tone = survey.tone;
    if (sheet->has_tone && !chart->order.backdrop)
        damping_take(damping, &survey, clock_seconds() - start);
    Scene limited = sheet->view; /* borrows, and is only read */
    if (limited.iterations == 0)
        limited.iterations = chart->order.backdrop ? survey.iterations : damping->limit;
    survey.iterations = (int32_t)limited.iterations;
    return survey.plan ? survey_take_plan(&survey, &limited, options, control, error)
                       : plan_new(&limited, &options, control, error);
}

/* The view itself may be fine where one ahead of it or around it is not: a draft will tell. */
static bool give_up(Refiner *refiner, const Error *error)
{
    chart_drop(refiner);
    refiner->chart.refused = error->kind != ERROR_CANCELLED;
    return refiner->chart.refused && error->kind != ERROR_RUN;
}

bool step_order(Refiner *refiner, Picture **picture, Control *control, Error *error)
{
    (void)picture;
    Chart *chart = &refiner->chart;
    Backend *backend = refiner->backend;
    chart->order = refiner_order(refiner);
    chart->began = clock_seconds();
    Sheet sheet = {.step = 1};
    scene_clone(&sheet.view, &refiner->request.still);
    order_view(&chart->order, &sheet.view);
    Plan *plan = plan_sheet(refiner, &sheet, control, error);
    if (plan) {
        plan_free(chart->plan);
        chart->plan = plan;
        sheet.iterations = plan->iterations;
        sheet.precision = plan->precision;
        sheet.surface = backend->ops->surface_new(backend, plan->grid.width, plan->grid.height,
                                                  plan->detail, error);
    }
    if (!sheet.surface) {
        scene_free(&sheet.view);
        return give_up(refiner, error);
    }
    chart->sheet = sheet;
    chart->pass = (Pass){sheet.surface, 1, {plan_region(plan)}};
    chart->planned = clock_seconds();
    chart->planning += (chart->planned - chart->began - chart->planning) / 3;
    return true;
}

/* Whether the sheet would take far longer than it was meant to, or come after the view has left. */
static bool is_hopeless(const Refiner *refiner, double seconds_left)
{
    const Chart *chart = &refiner->chart;
    if (chart->order.backdrop || seconds_left < fmax(0.1, clock_seconds() - chart->began))
        return false;
    const Scene *view = &refiner->request.still, *own = &chart->sheet.view;
    const Extent then = course_ahead(&refiner->course, view, seconds_left);
    const Affine map = view_map(view, own);
    const Point at = affine_apply(
        &map, (Point){view->width / 2.0 + then.shift.x, view->height / 2.0 + then.shift.y});
    const double size = then.size * hypot(map.down.x, map.down.y) * view->height / own->height;
    return seconds_left > 2 * chart->order.seconds ||
           !(size > 0.3 && size < 1.7 && at.x > 0 && at.y > 0 && at.x < own->width &&
             at.y < own->height);
}

bool step_sheet(Refiner *refiner, Picture **picture, Control *control, Error *error)
{
    (void)picture;
    Chart *chart = &refiner->chart;
    const double most =
        fmax(BAND_SECONDS / refiner_cost(refiner).sample, refiner_least_band(refiner));
    if (!pass_advance(&chart->pass, refiner->backend, chart->plan, most, control, error))
        return give_up(refiner, error);
    const Surface *surface = chart->sheet.surface;
    const double left = (double)pass_size(&chart->pass);
    const double rate =
        (clock_seconds() - chart->planned) / ((double)surface->width * surface->height - left);
    if (left > 0 && !is_hopeless(refiner, left * rate))
        return true;
    if (!chart->order.backdrop)
        refiner->rate = refiner->rate > 0 ? refiner->rate * pow(rate / refiner->rate, 0.7) : rate;
    if (left > 0) {
        chart_drop(refiner);
        return true;
    }
    atlas_add(&refiner->atlas, refiner->backend, &chart->sheet, &refiner->request.still);
    chart->sheet.surface = NULL;
    chart->stack_due = true;
    refiner->owed = refiner->owed || (!refiner->stale && !refiner_order(refiner).backdrop);
    return true;
}

static Picture *color_sheet(const Refiner *refiner, const Sheet *sheet, const Coloring *coloring,
                            Tone tone, Error *error)
{
    Picture *picture = allocate(1, sizeof *picture);
    *picture = (Picture){.step = sheet->step,
                         .width = (sheet->view.width + sheet->step - 1) / sheet->step,
                         .height = (sheet->view.height + sheet->step - 1) / sheet->step,
                         .samples = 1,
                         .is_sheet = true,
                         .tone = coloring_needs_tone(&refiner->request.still) ? tone : PLAIN_TONE,
                         .iterations = sheet->iterations,
                         .precision = sheet->precision};
    request_clone(&picture->request, &refiner->request);
    view_copy(&picture->request.still, &sheet->view);
    view_copy(&picture->request.scene, &sheet->view);
    picture_note_roots(picture, refiner->frame->plan);
    if (refiner->fill(picture, refiner->backend, coloring, &sheet->surface, 1, error))
        return picture;
    picture_free(picture);
    return NULL;
}

/* Tells one set of sheets from another, in any order. */
static uint64_t signature_of(const Stack *stack)
{
    uint64_t sum = 0;
    for (int k = 0; k < stack->count; k++)
        sum += stack->sheets[k]->number * stack->sheets[k]->number * 0x9E3779B97F4A7C15U;
    return sum;
}

static bool is_news(const Refiner *refiner, const Stack *stack, Tone tone, double gap)
{
    const Chart *chart = &refiner->chart;
    return signature_of(stack) != chart->signature ||
           (stack->count > 0 && (chart->recolor || tone_gap(tone, chart->tone) > gap));
}

/* Adds pictures of the stack's sheets at `*end`. */
static bool color_stack(Refiner *refiner, const Stack *stack, const Coloring *coloring, Tone tone,
                        Picture **end, Error *error)
{
    for (int k = 0; k < stack->count; k++, end = &(*end)->next)
        if (!(*end = color_sheet(refiner, stack->sheets[k], coloring, tone, error)))
            return false;
    refiner->chart.signature = signature_of(stack);
    refiner->chart.tone = tone;
    refiner->chart.recolor = false;
    return true;
}

bool chart_attach(Refiner *refiner, Picture *picture, Error *error)
{
    const Frame *frame = refiner->frame;
    const bool at_rest = refiner->request.pace == PACE_REST;
    const Stack stack = atlas_stack(&refiner->atlas, picture->step);
    const double gap = picture->step > 1 ? SHOWN_GAP : HIDDEN_GAP;
    picture->restacks = is_news(refiner, &stack, frame->tone, at_rest ? 0 : gap);
    return !picture->restacks ||
           color_stack(refiner, &stack, &frame->coloring, frame->tone, &picture->next, error);
}

bool step_stack(Refiner *refiner, Picture **picture, Control *control, Error *error)
{
    (void)control;
    Damping *damping = &refiner->damping;
    if (damping->drifting || refiner->atlas.count > 1)
        atlas_tone(&refiner->atlas, &damping->tone_goal);
    damping_ease(damping, clock_seconds());
    refiner->chart.stack_due = false;
    const Stack stack = atlas_stack(&refiner->atlas, INFINITY);
    if (stack.count == 0 || !is_news(refiner, &stack, damping->tone, SHOWN_GAP))
        return true;
    Coloring *coloring = allocate(1, sizeof *coloring);
    const bool ok = coloring_init(coloring, &refiner->request.still, refiner->frame->plan,
                                  damping->tone, error) &&
                    color_stack(refiner, &stack, coloring, damping->tone, picture, error);
    free(coloring);
    if (ok)
        (*picture)->restacks = true;
    return ok;
}
