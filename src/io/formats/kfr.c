/* Kalles Fraktaler's .kfr: "Key: value" lines. kfr_write.c writes them. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr.h"
#include "io/formats/colors.h"
#include "io/formats/formats.h"
#include "io/formats/hybrid.h"
#include "io/formats/location.h"
#include "number/number.h"
#include "number/spelling.h"

enum { MAX_TURNS = 16, MAX_LINES = 16 };

static const char *const main_keys[] = {"Re",    "Im",          "Zoom",  "Iterations",
                                        "Power", "FractalType", "Colors"};

/* Other lines without a key are titles or remarks; these would be a setting that got lost. */
static bool is_broken_setting(char *line)
{
    if (is_digit(*line) && !has_words(line))
        return true;
    const char *word = cut_word(&line, " =;,");
    for (int i = 0; word && i < COUNT_OF(main_keys); i++)
        if (same_word(word, main_keys[i]) && !has_words(line))
            return true;
    return false;
}

static void read_items(Reader *reader)
{
    for (int i = 0; i < reader->text.count; i++) {
        char *value = reader->text.lines[i], *key = strsep(&value, ":");
        if (value)
            reader_add(reader, key, value, i);
        else if (is_broken_setting(key))
            reader_fail(reader, i, "expected 'Key: value'");
    }
    for (int i = 0; i < COUNT_OF(main_keys); i++)
        if (reader_find(reader, main_keys[i]))
            return;
    reader_fail(reader, NO_LINE,
                "no Kalles Fraktaler location was found: it has no Re, Im or Zoom");
}

static bool cut_number(char **text, double low, double high, double *number)
{
    Error error;
    const char *word = cut_word(text, ",; ");
    return word && parse_real(word, low, high, number, &error);
}

static bool cut_whole(char **text, int low, int high, int *whole)
{
    double number;
    if (!cut_number(text, low, high, &number))
        return false;
    *whole = (int)number;
    return *whole == number;
}

/* "ABS_RE,ABS_IM,NEGATE_RE,NEGATE_IM,POWER,FACTOR_RE,FACTOR_IM" */
static bool cut_term(char **line, Fold *fold, Complex *factor)
{
    int flags[4];
    for (int k = 0; k < COUNT_OF(flags); k++)
        if (!cut_whole(line, 0, 1, &flags[k]))
            return false;
    *fold = (Fold){flags[0], flags[1], flags[2], flags[3], 0};
    return cut_whole(line, 0, POLYNOMIAL_MAX_DEGREE, &fold->power) &&
           cut_number(line, -1e30, 1e30, &factor->re) && cut_number(line, -1e30, 1e30, &factor->im);
}

/* "TERM;TERM;OPERATION" */
static bool apply_line(HybridStep *step, char *line)
{
    Fold folds[2];
    Complex factors[2];
    int operation;
    if (!cut_term(&line, &folds[0], &factors[0]) || !cut_term(&line, &folds[1], &factors[1]) ||
        !cut_whole(&line, 0, 3, &operation) || *line)
        return false;
    const bool alone = operation < 2 && complex_norm(factors[1]) == 0;
    char *left = hybrid_term(step, folds[0], factors[0]);
    hybrid_become(step, left, "+-*/"[operation],
                  alone ? NULL : hybrid_term(step, folds[1], factors[1]));
    return strlen(step->z) < EXPR_MAX_LENGTH;
}

/* "REPEATS|LINE|LINE...". The turn gets a step even where this fails. */
static bool parse_turn(char *text, HybridTurn *turn)
{
    char *head = strsep(&text, "|");
    HybridStep step = hybrid_step();
    bool ok = cut_whole(&head, 1, 1000000, &turn->repeats) && !*head && text;
    for (int lines = 0; ok && text; lines++)
        ok = lines < MAX_LINES && apply_line(&step, strsep(&text, "|"));
    turn->step = hybrid_finish(&step);
    return ok;
}

/* "LOOP/TURN/TURN...", where the turns before number LOOP are taken only once. */
static void read_hybrid(Reader *reader, const Item *item)
{
    char *text = duplicate(item->value), *rest = text, *head = strsep(&rest, "/");
    HybridTurn turns[MAX_TURNS] = {{0}};
    int count = 0, loop = 0;
    bool ok = cut_whole(&head, 0, MAX_TURNS, &loop) && !*head;
    while (ok && rest)
        ok = count < MAX_TURNS && parse_turn(strsep(&rest, "/"), &turns[count++]);
    if (!ok || loop >= count)
        reader_fail(reader, item->line, "the hybrid formula '%s' is malformed",
                    excerpt(item->value).text);
    set_turns(reader, item, turns, count, loop);
    free(text);
}

static void read_later_type(Reader *reader, const Item *item, int type, int power)
{
    char *factor = complex_text((Complex){reader_real(reader, "FactorAR", 1, -1e30, 1e30),
                                          reader_real(reader, "FactorAI", 0, -1e30, 1e30)});
    char *function = kfr_function(type, power, factor);
    if (function)
        reader_set(reader, item, "function", function);
    else
        reader_fail(reader, item->line, "the formula FractalType %d is not supported", type);
    if (type >= KFR_FIRST_NOVA)
        reader_set(reader, item, "ending", "arrival");
    free(function);
    free(factor);
}

static void read_type(Reader *reader)
{
    /* The Mandelbrot set, Burning Ship, Buffalo, Celtic and Mandelbar. */
    static const Fold before[] = {
        {0}, {.abs_re = true, .abs_im = true}, {0}, {0}, {.negate_im = true}};
    static const Fold after[] = {
        {0}, {0}, {.abs_re = true, .abs_im = true, .power = 1}, {.abs_re = true, .power = 1}, {0}};
    const int type = reader_whole(reader, "FractalType", 0, 0, 1000000);
    const Item *item = reader_find(reader, "FractalType");
    const int power = reader_whole(reader, "Power", 2, 2, POLYNOMIAL_MAX_DEGREE);
    if (type >= COUNT_OF(before)) {
        read_later_type(reader, item, type, power);
        return;
    }
    Fold folds[] = {before[type], after[type]};
    folds[0].power = power;
    set_folds(reader, item, folds, 1 + folds[1].power);
}

static void read_formula(Reader *reader)
{
    const Item *hybrid = reader_find(reader, "HybridFormula");
    if (reader_switch(reader, "UseHybridFormula") && hybrid)
        read_hybrid(reader, hybrid);
    else
        read_type(reader);
    const Item *seed = reader_find(reader, "SeedR");
    reader_set_pair(reader, seed, "start", seed ? seed->value : "0",
                    reader_text(reader, "SeedI", "0"));
    if (reader_differs(reader, "ExponentialMap", 0))
        reader_fail(reader, reader_find(reader, "ExponentialMap")->line,
                    "ExponentialMap is not supported");
}

static void read_bailout(Reader *reader)
{
    const int older = reader_whole(reader, "SmoothMethod", 0, 0, 2);
    const int preset = reader_whole(reader, "BailoutRadiusPreset", older, 0, 3);
    const int power = reader_whole(reader, "Power", 2, 2, POLYNOMIAL_MAX_DEGREE);
    const double radii[] = {10000, 2, exp2(1.0 / (power - 1))};
    if (reader->scene->ending == ENDS_ARRIVAL)
        return;
    if (preset < COUNT_OF(radii))
        reader_set_real(reader, NULL, "bailout", radii[preset]);
    else
        reader_take(reader, "BailoutRadiusCustom", "bailout", "2");
}

/* Colors are written blue first. */
static void parse_colors(Reader *reader, const Item *item, Palette *colors)
{
    if (!item)
        return;
    char *text = duplicate(item->value);
    for (char *rest = text; rest[strspn(rest, " ,;")] && reader_ok(reader);) {
        uint32_t color;
        Error error;
        if (cut_color(&rest, &color, &error))
            colors_add(reader, colors, color_reversed(color), 0, item->line);
        else
            reader_blame(reader, item, &error);
    }
    free(text);
}

static void read_colors(Reader *reader)
{
    Palette colors = {0};
    parse_colors(reader, reader_find(reader, "InteriorColor"), &colors);
    reader->scene->inside = colors.count > 0 ? colors.stops[0].color : 0;
    palette_free(&colors);

    parse_colors(reader, reader_find(reader, "Colors"), &colors);
    if (colors.count == 0)
        return;
    colors_spread(&colors);
    colors_set(reader, &colors);
    const double offset = reader_real(reader, "ColorOffset", 0, -1e9, 1e9);
    reader_set_real(reader, NULL, "color-offset", offset / KFR_COLOR_STEPS);
    if (reader_switch(reader, "Flat"))
        reader_set(reader, NULL, "coloring", "bands");
    /* The other methods go by roots, logarithms or distances, which our own scale is nearer to. */
    if (reader_whole(reader, "ColorMethod", 0, 0, 1000) == 0)
        reader_set_real(reader, reader_find(reader, "IterDiv"), "color-period",
                        KFR_COLOR_STEPS * reader_real(reader, "IterDiv", 1, 1e-9, 1e11));
}

void read_kfp(Reader *reader)
{
    read_items(reader);
    Palette colors = {0};
    parse_colors(reader, reader_find(reader, "Colors"), &colors);
    colors_spread(&colors);
    colors_set(reader, &colors);
}

static void note_the_rest(Reader *reader)
{
    /* Rotate and Ratio are from before version 2.15, which ignores them too. */
    static const struct {
        const char *key;
        double usual;
        bool looks;
    } unfollowed[] = {{"ColorMethod", 0, true},
                      {"Smooth", 1, true},
                      {"MultiColor", 0, true},
                      {"Slopes", 0, true},
                      {"TextureEnabled", 0, true},
                      {"UseOpenGL", 0, true},
                      {"ColorPhaseStrength", 0, true},
                      {"InverseTransition", 0, true},
                      {"TriangleInequalityAverage", 0, true},
                      {"BailoutNormPreset", 1, false},
                      {"real", 1, false},
                      {"imag", 1, false},
                      {"Rotate", 0, false},
                      {"Ratio", 360, false}};
    for (int i = 0; i < COUNT_OF(unfollowed); i++)
        if (reader_differs(reader, unfollowed[i].key, unfollowed[i].usual))
            (unfollowed[i].looks ? reader_ignore : reader_doubt)(reader, unfollowed[i].key);
    /* Most are details of what is named above, or of a formula or method that is not in use. */
    reader_sort_rest(
        reader,
        "Version Period Power FractalType FactorAR FactorAI BailoutRadiusCustom "
        "BailoutNormCustom SmoothingMethod Differences IterDiv ColorOffset Flat BlendMC "
        "MultiColors Slope* Texture* GLSL UseSRGB",
        "");
}

void read_kfr(Reader *reader)
{
    read_items(reader);
    read_formula(reader);
    read_zoomed_view(reader, "Re", "Im", "Zoom");
    /* Its angles turn the other way, whichever way the imaginary axis points. */
    const Orientation orientation = {
        .rotate = -reader_real(reader, "RotateAngle", 0, -1e9, 1e9),
        .stretch = exp2(reader_real(reader, "StretchAmount", 0, -19.9, 19.9)),
        .stretch_angle = -reader_real(reader, "StretchAngle", 0, -1e9, 1e9),
        .flip = !reader_switch(reader, "ImagPointsUp"),
    };
    set_orientation(reader, NULL, orientation);
    reader_take(reader, "Iterations", "iterations", NULL);
    read_bailout(reader);
    read_colors(reader);
    note_the_rest(reader);
}
