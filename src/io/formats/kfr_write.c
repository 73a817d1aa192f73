/* A scene as a Kalles Fraktaler location, which kfr.c reads back. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "color/oklab.h"
#include "color/srgb.h"
#include "formula/expr.h"
#include "io/formats/formats.h"
#include "io/formats/location.h"
#include "number/number.h"
#include "scene/function.h"

/* More than a radius is read with, so that one of up to 20 digits comes back unchanged. */
enum { ZOOM_DIGITS = 30, SAMPLED_COLORS = 256 };

static void add_line(Buffer *text, const char *key, const char *value)
{
    buffer_printf(text, "%s: %s\r\n", key, value);
}

/* A fraction gets the digits that the view shows, and as many again to zoom into. */
static void add_number(Buffer *text, const char *key, const Decimal *number, const Scene *scene)
{
    Decimal plain = {0};
    decimal_copy(&plain, number);
    decimal_spell_out(&plain, ZOOM_DIGITS + (size_t)fmax(0, -0.6 * decimal_log2(&scene->radius)));
    add_line(text, key, decimal_text(&plain));
    decimal_free(&plain);
}

static void add_real(Buffer *text, const char *key, double value)
{
    char *digits = real_text(value);
    add_line(text, key, digits);
    free(digits);
}

static void add_view(Buffer *text, const Scene *scene)
{
    /* Its pixels are square before the stretch, which therefore takes over any aspect. */
    Orientation view = {scene->rotate, scene->stretch, scene->stretch_angle, 1, scene->flip};
    if (scene->aspect > 0)
        view = orientation_of(view_axes(scene));
    Decimal zoom = {0};
    decimal_copy(&zoom, &scene->radius);
    decimal_scale(&zoom, view.scale);
    invert_decimal(&zoom, 2, ZOOM_DIGITS);
    char *digits = duplicate(decimal_text(&zoom)), *exponent = strchr(digits, 'e');
    if (exponent)
        *exponent = 'E';
    add_number(text, "Re", &scene->center.re, scene);
    add_number(text, "Im", &scene->center.im, scene);
    add_line(text, "Zoom", digits);
    add_real(text, "ImagPointsUp", !view.flip);
    add_real(text, "RotateAngle", -view.rotate);
    add_real(text, "StretchAngle", -view.stretch_angle);
    add_real(text, "StretchAmount", log2(view.stretch));
    free(digits);
    decimal_free(&zoom);
}

static void add_color(Buffer *text, uint32_t color)
{
    buffer_printf(text, "%u,%u,%u,", color & 0xFF, color >> 8 & 0xFF, color >> 16);
}

static void add_sampled_colors(Buffer *text, const Palette *palette, bool stepped)
{
    Oklab samples[SAMPLED_COLORS];
    palette_sample(palette, stepped, samples, SAMPLED_COLORS);
    for (int i = 0; i < SAMPLED_COLORS; i++) {
        uint16_t linear[3];
        oklab_to_linear(samples[i], linear);
        for (int part = 2; part >= 0; part--)
            buffer_printf(text, "%d,", srgb_to_byte(srgb_encoding()[linear[part]]));
    }
}

static void add_colors(Buffer *text, const Scene *scene, const Palette *palette)
{
    bool even = palette->count <= KFR_COLOR_STEPS && !palette->next && !scene->stepped;
    for (int i = 0; i < palette->count; i++)
        even &= palette->stops[i].position == (double)i / palette->count;
    buffer_add(text, "Colors: ");
    for (int i = 0; even && i < palette->count; i++)
        add_color(text, palette->stops[i].color);
    if (!even)
        add_sampled_colors(text, palette, scene->stepped);
    buffer_add(text, "\r\nInteriorColor: ");
    add_color(text, scene->inside);
    buffer_add(text, "\r\n");
    /* An automatic period follows the view, as nothing in the file can. */
    const double period = scene->color_period > 0 ? scene->color_period : 256;
    add_real(text, "IterDiv", period / scene->color_density / KFR_COLOR_STEPS);
    add_real(text, "ColorMethod", 0);
    add_real(text, "ColorOffset",
             round((scene->color_offset - floor(scene->color_offset)) * KFR_COLOR_STEPS));
    add_real(text, "Smooth", 1);
    add_real(text, "Flat", scene->coloring == STYLE_BANDS);
}

static void add_formula(Buffer *text, const Scene *scene, int degree)
{
    if (scene->iterations > 0)
        add_real(text, "Iterations", (double)scene->iterations);
    add_real(text, "FractalType", 0);
    add_real(text, "Power", degree);
    add_number(text, "SeedR", &scene->start.re, scene);
    add_number(text, "SeedI", &scene->start.im, scene);
    add_real(text, "BailoutRadiusPreset", scene->bailout > 0 ? 3 : 0);
    if (scene->bailout > 0)
        add_real(text, "BailoutRadiusCustom", scene->bailout);
}

static void warn_of_losses(const Scene *scene, Buffer *warnings)
{
    const struct {
        bool lost;
        const char *name;
    } losses[] = {
        {scene->iterations == 0, "automatic iterations"},
        {scene->method != METHOD_ESCAPE, "method"},
        {scene->coloring == STYLE_TWO_TONE || scene->coloring >= STYLE_INDEXED, "coloring"},
        {scene->relief > 0, "relief"},
        {decimal_sign(&scene->zoom_to) != 0 || scene->cycle != 0 || scene->keyframes, "motion"},
    };
    int count = 0;
    for (int i = 0; i < COUNT_OF(losses); i++)
        if (losses[i].lost)
            buffer_printf(warnings, "%s%s",
                          count++ ? ", " : "a .kfr file cannot hold: ", losses[i].name);
    buffer_add(warnings, count ? "\n" : "");
}

char *kfr_text(const Scene *scene, Buffer *warnings, Error *error)
{
    Expr *function = scene_parse(scene, error);
    if (!function)
        return NULL;
    const int degree = expr_power_degree(function);
    expr_free(function);
    if (scene->fractal != FRACTAL_MANDELBROT || degree == 0) {
        error_set(error, ERROR_INPUT,
                  "a .kfr file holds only Mandelbrot sets of z^d+c; write a .fatou file");
        return NULL;
    }
    Palette palette;
    if (!palette_parse(&palette, scene->palette, error))
        return NULL;
    Buffer text = {0};
    add_view(&text, scene);
    add_formula(&text, scene, degree);
    add_colors(&text, scene, &palette);
    palette_free(&palette);
    if (warnings)
        warn_of_losses(scene, warnings);
    return buffer_take(&text);
}
