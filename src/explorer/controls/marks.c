#include <stdio.h>

#include "explorer/controls/inset.h"
#include "explorer/controls/pointer.h"
#include "explorer/controls/show.h"
#include "explorer/documents.h"
#include "explorer/stage.h"

enum { PATH_SEGMENTS = 256 };

static const uint32_t WHITE = 0xFFFFFFFF, FAINT = 0xFFFFFF48, PLATE = 0x11131CD8;

/* Far points are drawn in along their direction, so that floats and the rasterizer can hold them.
 */
static UiPoint to_screen(const Affine *map, Complex point)
{
    const Point at = affine_apply(map, (Point){point.re, point.im});
    const double far = fmax(fabs(at.x), fabs(at.y)) / 1e5;
    if (!isfinite(at.x + at.y))
        return (UiPoint){1e5F, 1e5F};
    return ui_point(far > 1 ? (Point){at.x / far, at.y / far} : at);
}

static void mark_curve(const UiPoint *points, int count, uint32_t color, float ems)
{
    ui_mark_line(points, count, 0x05060A70, (ems + 0.13F) * ui_em());
    ui_mark_line(points, count, color, ems * ui_em());
}

static void mark_dot(UiPoint at, float ems, uint32_t color)
{
    ui_mark_disc(at, (ems + 0.1F) * ui_em(), UI_SHADOW);
    ui_mark_disc(at, ems * ui_em(), color);
}

/* Text on a plate, with the plate's left (0), middle (0.5) or right (1) at `at`, within the window.
 */
static void mark_label(const Explorer *explorer, UiPoint at, float side, const char *text,
                       uint32_t color)
{
    const float pad = roundf(0.4F * ui_em()), width = ui_text_width(text) + 2 * pad;
    const float left =
        floorf(fmaxf(0, fminf(at.x - side * width, (float)explorer->screen.width - width)));
    const float top = floorf(fminf(at.y, (float)explorer->screen.height - ui_em() - pad));
    ui_mark_box((UiPoint){left, top}, (UiPoint){left + width, top + ui_em() + pad}, PLATE, 0);
    ui_mark_text((UiPoint){left + pad, top + floorf(pad / 2)}, text, color);
}

static void mark_orbit(const Explorer *explorer)
{
    const OrbitCache *orbits = &explorer->orbits;
    const Scene *still = &explorer->session.still;
    const Affine map = view_from_plane(still);
    UiPoint points[ORBIT_CACHE_MAX_POINTS];
    for (int i = 0; i < orbits->count; i++)
        points[i] = to_screen(&map, orbits->points[i]);
    /* Step by step, since joints would spike where an orbit turns back; later steps fade. */
    for (int i = orbits->count - 2; i >= 0; i--) {
        const double weight = exp(-i / 40.0);
        ui_mark_line(&points[i], 2, 0x05060A00 | (uint32_t)(120 + 135 * weight), 0.27F * ui_em());
        ui_mark_line(&points[i], 2, 0xFFFFFF00 | (uint32_t)(110 + 145 * weight), 0.09F * ui_em());
    }
    for (int i = orbits->count - 1; i >= 0; i--)
        mark_dot(points[i], i == 0 ? 0.28F : 0.12F, WHITE);
    for (int i = 0; i < orbits->cycle_count; i++)
        mark_dot(to_screen(&map, orbits->cycle[i]), 0.26F, UI_ACCENT);
}

static void mark_roots(const Explorer *explorer)
{
    const Complex *roots;
    const int count = shown_roots(explorer, &roots);
    const Affine map = view_from_plane(&explorer->session.still);
    for (int i = 0; i < count; i++) {
        mark_dot(to_screen(&map, roots[i]), 0.42F, WHITE);
        ui_mark_disc(to_screen(&map, roots[i]), 0.22F * ui_em(), PLATE);
    }
}

static void mark_stroke(const Explorer *explorer)
{
    const Pointer *pointer = &explorer->pointer;
    const Rect rect = pointer->in_inset ? explorer->inset.rect : (Rect){0};
    UiPoint points[STROKE_MAX_POINTS + 1];
    for (int i = 0; i < pointer->stroke.count; i++)
        points[i] = ui_point((Point){pointer->stroke.points[i].x + rect.left,
                                     pointer->stroke.points[i].y + rect.top});
    points[pointer->stroke.count] = ui_point(pointer->at);
    mark_curve(points, pointer->stroke.count + 1, UI_ACCENT, 0.15F);
    mark_dot(points[0], 0.25F, WHITE);
}

static void mark_bare_plane(const Affine *map, Rect rect, bool omega)
{
    const UiPoint zero = to_screen(map, (Complex){0, 0}), one = to_screen(map, (Complex){1, 0});
    const float left = (float)rect.left, top = (float)rect.top;
    const float right = (float)rect.right, bottom = (float)rect.bottom;
    ui_mark_line((UiPoint[]){{left, zero.y}, {right, zero.y}}, 2, FAINT, 1);
    ui_mark_line((UiPoint[]){{zero.x, top}, {zero.x, bottom}}, 2, FAINT, 1);
    ui_mark_line((UiPoint[]){{one.x, one.y - 4}, {one.x, one.y + 4}}, 2, WHITE, 1);
    ui_mark_text((UiPoint){roundf(one.x - ui_em() / 4), roundf(one.y + ui_em() / 2)}, "1", UI_DIM);
    if (!omega)
        return;
    /* A root attracts where |1 - 1/omega| < 1, which is where the real part is over 1/2. */
    ui_mark_box((UiPoint){(zero.x + one.x) / 2, top}, (UiPoint){right, bottom}, 0x55608F50, 0);
    ui_mark_text(
        (UiPoint){roundf(fmaxf(left, (zero.x + one.x) / 2) + ui_em() / 2), top + ui_em() / 3},
        "roots attract", UI_DIM);
}

static void mark_parameter(const Explorer *explorer)
{
    const Inset *inset = &explorer->inset;
    const Session *session = &explorer->session;
    Affine map = view_from_plane(&inset->scene);
    map.origin = (Point){map.origin.x + inset->rect.left, map.origin.y + inset->rect.top};
    if (inset_is_bare(&session->scene))
        mark_bare_plane(&map, inset->rect, path_moves_omega(&session->scene));
    const Path *path = session->motion ? motion_path(session->motion) : NULL;
    if (path) {
        UiPoint points[PATH_SEGMENTS + 1];
        for (int i = 0; i <= PATH_SEGMENTS; i++)
            points[i] = to_screen(&map, path_point(path, (double)i / PATH_SEGMENTS));
        ui_mark_line(points, PATH_SEGMENTS + 1, UI_ACCENT, 0.1F * ui_em());
    }
    mark_dot(to_screen(&map, session_moved_value(session)), 0.3F, WHITE);
}

static void mark_inset(const Explorer *explorer)
{
    const Inset *inset = &explorer->inset;
    const UiPoint low = {(float)inset->rect.left, (float)inset->rect.top};
    const UiPoint high = {(float)inset->rect.right, (float)inset->rect.bottom};
    const bool preview = !inset_shows_parameter(explorer);
    ui_mark_clip_begin(low, high);
    if (!preview)
        mark_parameter(explorer);
    ui_mark_clip_end();
    ui_mark_box(low, high, 0, FAINT);

    char caption[96];
    const Complex value = preview ? decimal_complex_to_complex(&inset->scene.c)
                                  : session_moved_value(&explorer->session);
    snprintf(caption, sizeof caption, "%s%s = %.4f%+.4fi", preview ? "J opens " : "",
             preview ? "c" : path_target(&explorer->session.scene).name, value.re, value.im);
    const bool hints = inset_takes(explorer, explorer->pointer.at) && explorer->pointer.inside &&
                       explorer->pointer.gesture == GESTURE_NONE;
    mark_label(explorer, (UiPoint){high.x, high.y + ui_em() / 4}, 1, caption, UI_TEXT);
    if (hints)
        mark_label(explorer, (UiPoint){high.x, high.y + 1.8F * ui_em()}, 1,
                   "drag it, or Shift+drag a path", UI_DIM);
}

static void mark_side(const Explorer *explorer, Side side, UiPoint at)
{
    const Viewer *viewer = &explorer->stage.viewers[side];
    const Picture *exact = viewer_exact(viewer);
    char text[64];
    if (exact)
        snprintf(text, sizeof text, "%s  %.*f ms", stage_name(explorer, side), exact->seconds < 0.1,
                 1000 * exact->seconds);
    else
        snprintf(text, sizeof text, "%s", stage_name(explorer, side));
    at.x += (side == SIDE_CPU ? -0.9F : 0.9F) * ui_em();
    mark_label(explorer, at, side == SIDE_CPU, text, UI_TEXT);
}

static void mark_split(const Explorer *explorer)
{
    const Stage *stage = &explorer->stage;
    const float height = (float)explorer->screen.height;
    const UiPoint grip = {roundf((float)stage->divider * (float)explorer->screen.width),
                          height / 2};
    mark_curve((UiPoint[]){{grip.x, 0}, {grip.x, height}}, 2, WHITE, 0.08F);
    mark_dot(grip, 0.5F, WHITE);
    for (Side side = 0; side < SIDE_COUNT; side++)
        mark_side(explorer, side, (UiPoint){grip.x, grip.y - 0.7F * ui_em()});
    char text[64];
    snprintf(text, sizeof text, "%lld pixel%s", (long long)stage->differences,
             stage->differences == 1 ? " differs" : "s differ");
    if (stage->differences >= 0)
        mark_label(explorer, (UiPoint){grip.x, grip.y + 1.2F * ui_em()}, 0.5F, text,
                   stage->differences > 0 ? UI_BAD : UI_GOOD);
}

static void mark_frame(const Explorer *explorer)
{
    const Framed *framed = &explorer->framed;
    const Rect frame = export_frame(explorer, framed->width, framed->height);
    const UiPoint low = {(float)frame.left, (float)frame.top},
                  high = {(float)frame.right, (float)frame.bottom};
    const UiPoint size = {(float)explorer->screen.width, (float)explorer->screen.height};
    const bool tall = frame.left > frame.top;
    ui_mark_box((UiPoint){0, 0}, tall ? (UiPoint){low.x, size.y} : (UiPoint){size.x, low.y},
                UI_SHADOW, 0);
    ui_mark_box(tall ? (UiPoint){high.x, 0} : (UiPoint){0, high.y}, size, UI_SHADOW, 0);
    ui_mark_box(low, high, 0, UI_ACCENT);
    char text[96];
    snprintf(text, sizeof text, "%dx%d: export again to write it, or Esc", framed->width,
             framed->height);
    mark_label(explorer, (UiPoint){(size.x + explorer->panel_right) / 2, low.y + ui_em() / 2}, 0.5F,
               text, UI_TEXT);
}

void marks_show(Explorer *explorer)
{
    const Pointer *pointer = &explorer->pointer;
    if (explorer->framed.shown)
        mark_frame(explorer);
    if (explorer->orbit && pointer->free)
        mark_orbit(explorer);
    mark_roots(explorer);
    if (explorer->stage.split && explorer->controls)
        mark_split(explorer);
    if (explorer->inset.shown)
        mark_inset(explorer);
    if (pointer->gesture == GESTURE_STROKE)
        mark_stroke(explorer);
    if (pointer->gesture == GESTURE_BOX) {
        const UiPoint a = ui_point(pointer->start), b = ui_point(pointer->at);
        ui_mark_box((UiPoint){fminf(a.x, b.x), fminf(a.y, b.y)},
                    (UiPoint){fmaxf(a.x, b.x), fmaxf(a.y, b.y)}, 0xFFFFFF28, WHITE);
    }
}
