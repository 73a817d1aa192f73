#include "explorer/controls/pointer.h"

#include <stdlib.h>
#include <string.h>

#include "explorer/actions.h"
#include "explorer/controls/inset.h"
#include "explorer/notice.h"
#include "explorer/stage.h"

static const double NOTCH_DECADES = 0.125, DOUBLE_CLICK_DECADES = 0.5, DOUBLE_CLICK_SECONDS = 0.35;

/* A button that is held still for this long begins a flight. */
static const double FLIGHT_SECONDS = 0.3;

/* In ems: how near a handle is grabbed, and how far apart a drawn path has its points. */
static const double GRIP = 0.8, SPACING = 0.9;

static double distance(Point a, Point b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

int shown_roots(const Explorer *explorer, const Complex **roots)
{
    const Pointer *pointer = &explorer->pointer;
    const Picture *picture = stage_viewer(explorer)->layers.latest;
    if (pointer->gesture == GESTURE_ROOT) {
        *roots = pointer->roots;
        return pointer->root_count;
    }
    if (!explorer->controls || !picture || explorer->session.still.fractal != FRACTAL_NEWTON)
        return 0;
    *roots = picture->roots;
    return picture->root_count;
}

static bool grab_root(Explorer *explorer)
{
    Pointer *pointer = &explorer->pointer;
    const Complex *roots;
    const int count = shown_roots(explorer, &roots);
    const Affine map = view_from_plane(&explorer->session.still);
    for (int i = 0; i < count; i++) {
        const Point at = affine_apply(&map, (Point){roots[i].re, roots[i].im});
        if (distance(at, pointer->at) < GRIP * ui_em()) {
            memmove(pointer->roots, roots, (size_t)count * sizeof *roots);
            pointer->root = i;
            pointer->root_count = count;
            session_record(&explorer->session);
            return true;
        }
    }
    return false;
}

static Gesture choose_gesture(Explorer *explorer, const Event *event)
{
    Pointer *pointer = &explorer->pointer;
    const Stage *stage = &explorer->stage;
    const bool right = event->code == GLFW_MOUSE_BUTTON_RIGHT;
    const bool draws = pointer->drawing || event->shift;
    if (pointer->in_inset)
        return draws || right ? GESTURE_STROKE : GESTURE_PARAMETER;
    if (right)
        return GESTURE_BOX;
    if (draws && explorer->session.still.fractal == FRACTAL_MANDELBROT)
        return GESTURE_STROKE;
    if (stage->split &&
        fabs(event->at.x - stage->divider * explorer->screen.width) < GRIP * ui_em())
        return GESTURE_DIVIDER;
    return grab_root(explorer) ? GESTURE_ROOT : GESTURE_PAN;
}

static Point stroke_point(const Explorer *explorer)
{
    const Pointer *pointer = &explorer->pointer;
    return pointer->in_inset ? inset_local(&explorer->inset, pointer->at) : pointer->at;
}

static void drag_parameter(Explorer *explorer)
{
    DecimalComplex value = {0};
    Error error;
    view_coordinate(&value, &explorer->inset.scene, stroke_point(explorer));
    report(explorer,
           session_place(&explorer->session, path_target(&explorer->session.scene).name, &value,
                         &error),
           &error);
    decimal_complex_free(&value);
}

static void drag_root(Explorer *explorer)
{
    Pointer *pointer = &explorer->pointer;
    pointer->roots[pointer->root] = view_to_plane(&explorer->session.still, pointer->at);
    char *function = roots_function(pointer->roots, pointer->root_count);
    Error error;
    report(explorer, session_set(&explorer->session, "function", function, &error), &error);
    free(function);
}

static void drag(Explorer *explorer, Point from)
{
    Pointer *pointer = &explorer->pointer;
    Session *session = &explorer->session;
    if (pointer->gesture == GESTURE_PAN) {
        /* One drag is one step of the history, however long it pauses. */
        if (distance(from, pointer->start) > 0)
            session->steered_at = session->now;
        session_steer(session);
        view_pan(&session->scene, pointer->at.x - from.x, pointer->at.y - from.y);
    } else if (pointer->gesture == GESTURE_DIVIDER) {
        explorer->stage.divider =
            fmin(fmax(floor(pointer->at.x) / explorer->screen.width, 0.02), 0.98);
    } else if (pointer->gesture == GESTURE_STROKE) {
        stroke_add(&pointer->stroke, stroke_point(explorer), SPACING * ui_em());
    } else if (pointer->gesture == GESTURE_PARAMETER) {
        drag_parameter(explorer);
    } else if (pointer->gesture == GESTURE_ROOT) {
        drag_root(explorer);
    }
}

static void zoom(Explorer *explorer, double decades)
{
    Session *session = &explorer->session;
    autopilot_stop(&explorer->autopilot, session);
    session_steer(session);
    glide_zoom(&session->glide, &session->scene, decades, explorer->pointer.at);
}

static void press(Explorer *explorer, const Event *event)
{
    Pointer *pointer = &explorer->pointer;
    const bool again = explorer->now - pointer->clicked_at < DOUBLE_CLICK_SECONDS &&
                       distance(pointer->start, event->at) < GRIP * ui_em() / 2;
    autopilot_stop(&explorer->autopilot, &explorer->session);
    explorer->dialog = DIALOG_NONE;
    pointer->pressed_at = explorer->now;
    pointer->strayed = false;
    pointer->in_inset = inset_takes(explorer, event->at);
    pointer->gesture = choose_gesture(explorer, event);
    pointer->button = event->code;
    pointer->start = event->at;
    pointer->clicked_at = again ? 0 : explorer->now;
    pointer->stroke.count = 0;
    if (pointer->gesture == GESTURE_PARAMETER)
        session_record(&explorer->session);
    if (pointer->gesture == GESTURE_PARAMETER || pointer->gesture == GESTURE_STROKE)
        drag(explorer, event->at);
    if (pointer->gesture == GESTURE_PAN && again)
        zoom(explorer, DOUBLE_CLICK_DECADES);
}

static void play_stroke(Explorer *explorer)
{
    Pointer *pointer = &explorer->pointer;
    const Scene *view = pointer->in_inset ? &explorer->inset.scene : &explorer->session.still;
    char *path = stroke_path(&pointer->stroke, view, SPACING * ui_em());
    Error error;
    if (path && report(explorer, session_follow(&explorer->session, path, &error), &error)) {
        pointer->drawing = false;
        explorer->inset.keeps_view = pointer->in_inset;
    }
    free(path);
}

static void release(Explorer *explorer)
{
    Pointer *pointer = &explorer->pointer;
    Session *session = &explorer->session;
    const bool dragged = distance(pointer->start, pointer->at) > GRIP * ui_em() / 2;
    if (pointer->gesture == GESTURE_BOX && dragged) {
        session_record(session);
        session_steer(session);
        glide_reset(&session->glide);
        view_zoom_box(&session->scene, pointer->start, pointer->at);
    } else if (pointer->gesture == GESTURE_STROKE) {
        play_stroke(explorer);
    } else if (pointer->gesture == GESTURE_FLIGHT) {
        fly(explorer, 0);
    }
    if (dragged)
        pointer->clicked_at = 0;
    pointer->gesture = GESTURE_NONE;
}

static void turn_wheel(Explorer *explorer, const Event *event)
{
    /* A touchpad's fractions are made dyadic, so that they too sum exactly. */
    const double decades = round(event->notches * 256) / 256 * (event->control ? 1 : NOTCH_DECADES);
    if (!inset_takes(explorer, event->at)) {
        zoom(explorer, decades);
        return;
    }
    Scene *plane = &explorer->inset.scene;
    Decimal radius = {0};
    radius_scale(&radius, &plane->radius, -decades);
    /* Paths are in double, and the whole set fits a radius of 4. */
    if (decimal_log2(&radius) > -40 && decimal_log2(&radius) < 2)
        view_zoom(plane, &radius, inset_local(&explorer->inset, event->at));
    decimal_free(&radius);
}

/* ImGui answers for the frame before, when controls that are now hidden were still there. */
static bool over_controls(const Explorer *explorer)
{
    return (explorer->controls || explorer->dialog != DIALOG_NONE) && ui_wants_pointer();
}

static bool is_free(const Explorer *explorer)
{
    const Pointer *pointer = &explorer->pointer;
    return pointer->inside && !over_controls(explorer) && !inset_takes(explorer, pointer->at);
}

void pointer_handle(Explorer *explorer, const Event *event)
{
    Pointer *pointer = &explorer->pointer;
    const Point from = pointer->at;
    pointer->at = event->at;
    pointer->inside = event->kind != EVENT_LEAVE;
    pointer->free = is_free(explorer); /* a key may follow in the same frame */
    pointer->strayed =
        pointer->strayed || distance(pointer->start, pointer->at) > GRIP * ui_em() / 3;
    if (distance(from, pointer->at) > 0)
        drag(explorer, from);
    if (event->kind == EVENT_WHEEL && !over_controls(explorer))
        turn_wheel(explorer, event);
    if (event->kind != EVENT_BUTTON)
        return;
    const int bit = 1 << event->code;
    pointer->buttons = event->down ? pointer->buttons | bit : pointer->buttons & ~bit;
    if (event->down && pointer->gesture == GESTURE_NONE && !over_controls(explorer))
        press(explorer, event);
    else if (!event->down && event->code == pointer->button)
        release(explorer);
}

void pointer_update(Explorer *explorer)
{
    Pointer *pointer = &explorer->pointer;
    pointer->free = is_free(explorer);
    if ((pointer->gesture == GESTURE_PAN || pointer->gesture == GESTURE_BOX) && !pointer->strayed) {
        /* Events that are waiting their turn may hold a move. */
        screen_wait(0);
        if (explorer->now >= pointer->pressed_at + FLIGHT_SECONDS &&
            explorer->screen.event_count == 0)
            pointer->gesture = GESTURE_FLIGHT;
        explorer_due(explorer, pointer->pressed_at + FLIGHT_SECONDS);
    }
    if (pointer->gesture == GESTURE_FLIGHT)
        fly(explorer, pointer->button == GLFW_MOUSE_BUTTON_RIGHT ? -1 : 1);
    if (explorer->orbit && pointer->free)
        orbit_cache_follow(&explorer->orbits, &explorer->session.still, pointer->at,
                           stage_limit(explorer));
}
