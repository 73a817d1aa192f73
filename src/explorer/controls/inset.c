#include "explorer/controls/inset.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "scene/function.h"

enum { PATH_PROBES = 64, SAMPLES = 5, PREVIEW_LIMIT = 1000 };

bool inset_shows_parameter(const Explorer *explorer)
{
    const Scene *scene = &explorer->session.scene;
    return scene->fractal != FRACTAL_MANDELBROT ||
           ((scene->moves || scene->path) && path_target(scene).parameter);
}

bool inset_is_bare(const Scene *scene)
{
    return scene->fractal == FRACTAL_NEWTON || path_target(scene).parameter;
}

bool inset_takes(const Explorer *explorer, Point at)
{
    const Rect rect = explorer->inset.rect;
    return explorer->controls && explorer->inset.shown && inset_shows_parameter(explorer) &&
           at.x >= rect.left && at.x < rect.right && at.y >= rect.top && at.y < rect.bottom;
}

Point inset_local(const Inset *inset, Point at)
{
    return (Point){at.x - inset->rect.left, at.y - inset->rect.top};
}

/* Closes in on a path that would be too small to follow. */
static void frame_path(Scene *plane, const Path *path)
{
    const Affine map = view_from_plane(plane);
    Point low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    for (int i = 0; i <= PATH_PROBES; i++) {
        const Complex point = path_point(path, (double)i / PATH_PROBES);
        const Point at = affine_apply(&map, (Point){point.re, point.im});
        low = (Point){fmin(low.x, at.x), fmin(low.y, at.y)};
        high = (Point){fmax(high.x, at.x), fmax(high.y, at.y)};
    }
    const double size = fmax(high.x - low.x, high.y - low.y);
    const bool within = low.x > 0 && low.y > 0 && high.x < plane->width && high.y < plane->height;
    const double margin = within ? size : size / 8;
    if (!within || size < plane->height / 8.0)
        view_zoom_box(plane, (Point){low.x - margin, low.y - margin},
                      (Point){high.x + margin, high.y + margin});
}

/* The view stays where the user has put it, until there is another function or path to show. */
static void choose_view(Inset *inset, const Session *session, Scene *plane)
{
    const Scene *scene = &session->scene;
    Buffer subject = {0};
    buffer_printf(&subject, "%s\n",
                  inset_is_bare(scene) ? path_target(scene).name : scene_function(scene));
    const bool same_plane =
        inset->subject && strncmp(inset->subject, subject.text, subject.length) == 0;
    buffer_add(&subject, scene->path ? scene->path : "");
    if (same_plane &&
        (!scene->path || inset->keeps_view || strcmp(inset->subject, subject.text) == 0)) {
        const int width = plane->width, height = plane->height;
        view_copy(plane, &inset->scene);
        view_resize(plane, width, height);
    } else {
        if (inset_is_bare(scene)) {
            const bool omega = path_moves_omega(scene);
            decimal_complex_from_complex(&plane->center, (Complex){omega, 0});
            decimal_from_double(&plane->radius,
                                omega ? 0.9 : 1.5 * fmax(complex_abs(path_anchor(scene)), 1));
        }
        if (scene->path)
            frame_path(plane, motion_path(session->motion));
    }
    inset->keeps_view = false;
    free(inset->subject);
    inset->subject = buffer_take(&subject);
}

static void choose_scene(Explorer *explorer)
{
    Inset *inset = &explorer->inset;
    const Scene *still = &explorer->session.still;
    Scene scene;
    scene_init(&scene);
    scene.width = inset->rect.right - inset->rect.left;
    scene.height = inset->rect.bottom - inset->rect.top;
    scene_copy_function(&scene, still);
    scene.iterations = PREVIEW_LIMIT;
    if (inset_shows_parameter(explorer)) {
        /* Quiet colors, so that the path stands out. */
        scene.palette = duplicate("#10131f #232a45 #55608f #a9b2d6 #55608f #232a45");
        scene_home(&scene);
        choose_view(inset, &explorer->session, &scene);
    } else {
        scene.fractal = FRACTAL_JULIA;
        scene.palette = duplicate(still->palette);
        scene.stepped = still->stepped;
        scene.inside = still->inside;
        scene_home(&scene);
        view_coordinate(&scene.c, still, explorer->pointer.at);
        /* A preview of a whole Julia set cannot show more digits, and they would only cost time. */
        decimal_complex_from_complex(&scene.c, decimal_complex_to_complex(&scene.c));
        if (explorer->pointer.gesture == GESTURE_PAN && inset->scene.fractal == FRACTAL_JULIA)
            decimal_complex_copy(&scene.c, &inset->scene.c);
        free(inset->subject);
        inset->subject = NULL;
    }
    if (scene.fractal != inset->scene.fractal)
        viewer_hide(&inset->viewer);
    scene_free(&inset->scene);
    inset->scene = scene;
}

static bool has_inset(const Explorer *explorer)
{
    const Scene *still = &explorer->session.still;
    if (!explorer->controls || explorer->settings.inset == 0 || still->fractal > FRACTAL_NEWTON ||
        explorer->inset.rect.left < explorer->panel_right)
        return false;
    if (!inset_shows_parameter(explorer))
        return explorer->pointer.free && !explorer->pointer.drawing &&
               explorer->session.glide.speed == 0 && explorer->pointer.gesture <= GESTURE_PAN;
    return true;
}

bool inset_collect(Inset *inset, double now)
{
    const bool news = viewer_collect(&inset->viewer, &inset->scene, now);
    /* A function may have no picture in the other plane. */
    if (news && inset->viewer.news.error.kind != ERROR_NONE)
        layers_free(&inset->viewer.layers);
    return news;
}

void inset_ask(Explorer *explorer)
{
    Inset *inset = &explorer->inset;
    const Screen *screen = &explorer->screen;
    const int margin = (int)(0.8F * ui_em());
    const int height = (int)fmin(fmax(screen->height * 0.3, 6 * ui_em()), screen->width * 0.2);
    inset->rect = (Rect){screen->width - margin - height * 5 / 4, margin, screen->width - margin,
                         margin + height};
    inset->shown = has_inset(explorer);
    if (inset->shown)
        choose_scene(explorer);
    if (!inset->shown ||
        (inset_shows_parameter(explorer) && inset_is_bare(&explorer->session.scene))) {
        viewer_hide(&inset->viewer);
        return;
    }
    BackendOptions options = explorer->options.backend;
    options.kind = BACKEND_CPU;
    options.threads = 1;
    Error error;
    viewer_start(&inset->viewer, screen, options, &(PlanOptions){0}, &error);
    const Request request = {
        .scene = inset->scene, .still = inset->scene, .samples = SAMPLES, .budget = 1.0 / 30};
    viewer_ask(&inset->viewer, request, inset->viewer.active, explorer->now);
    explorer_due(explorer, viewer_due(&inset->viewer));
}

void inset_draw(Explorer *explorer)
{
    Inset *inset = &explorer->inset;
    if (!inset->shown)
        return;
    if (layers_update(&inset->viewer.layers, &inset->scene, explorer->now))
        explorer_due(explorer, explorer->now);
    compose_view(&explorer->composer, &inset->viewer.layers, &inset->scene,
                 (Point){inset->rect.left, inset->rect.top}, inset->rect);
}

void inset_free(Inset *inset)
{
    viewer_free(&inset->viewer);
    scene_free(&inset->scene);
    free(inset->subject);
}
