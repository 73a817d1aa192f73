/* The .toml of Fraktaler 3, and the flat one of rust-fractal. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr.h"
#include "io/formats/formats.h"
#include "io/formats/location.h"
#include "io/formats/toml.h"
#include "number/spelling.h"

enum { MAX_FORMULAS = 64 };

typedef struct Formula {
    Fold folds[MAX_FOLDS];
    int count;
} Formula;

/* Applies one opcode; `stored` is the power that "store" kept of the last fold, or 0. */
static bool apply_opcode(Formula *formula, int *stored, const char *opcode)
{
    Fold *fold = &formula->folds[formula->count - 1];
    if (same_word(opcode, "store")) {
        *stored = fold->power;
        return true;
    }
    if (same_word(opcode, "sqr") || (same_word(opcode, "mul") && *stored > 0)) {
        fold->power += same_word(opcode, "sqr") ? fold->power : *stored;
        return fold->power <= POLYNOMIAL_MAX_DEGREE;
    }
    const bool re = same_word(opcode, "absx") || same_word(opcode, "negx");
    if (!re && !same_word(opcode, "absy") && !same_word(opcode, "negy"))
        return false;
    if (fold->power > 1) {
        if (formula->count == MAX_FOLDS)
            return false;
        fold = &formula->folds[formula->count++];
        *fold = (Fold){.power = 1};
    }
    *stored = 0;
    const bool absolute = starts_with_word(opcode, "abs");
    bool *negated = re ? &fold->negate_re : &fold->negate_im;
    *(re ? &fold->abs_re : &fold->abs_im) |= absolute;
    *negated = !absolute && !*negated;
    return true;
}

static Formula read_opcodes(Reader *reader, const Item *item)
{
    Formula formula = {{{.power = 1}}, 1};
    char *text = duplicate(item->value), *rest = text;
    int stored = 0;
    const char *opcode = cut_word(&rest, " ");
    while (opcode && apply_opcode(&formula, &stored, opcode))
        opcode = cut_word(&rest, " ");
    if (!opcode || !same_word(opcode, "add") || *rest)
        reader_fail(reader, item->line, "the formula '%s' is not supported",
                    excerpt(item->value).text);
    free(text);
    return formula;
}

typedef struct Key {
    char text[32];
} Key;

static Key formula_key(int index, const char *member)
{
    Key key;
    snprintf(key.text, sizeof key.text, "formula.%d%s", index, member);
    return key;
}

static Formula read_formula(Reader *reader, int index)
{
    const Fold fold = {
        .abs_re = reader_switch(reader, formula_key(index, ".abs_x").text),
        .abs_im = reader_switch(reader, formula_key(index, ".abs_y").text),
        .negate_re = reader_switch(reader, formula_key(index, ".neg_x").text),
        .negate_im = reader_switch(reader, formula_key(index, ".neg_y").text),
        .power =
            reader_whole(reader, formula_key(index, ".power").text, 2, 2, POLYNOMIAL_MAX_DEGREE),
    };
    const Item *opcodes = reader_find(reader, formula_key(index, ".opcodes").text);
    return opcodes && *opcodes->value ? read_opcodes(reader, opcodes) : (Formula){{fold}, 1};
}

/* The first item whose key starts so, or NULL. */
static const Item *first_below(const Reader *reader, const char *start)
{
    for (int i = 0; i < reader->count; i++)
        if (starts_with_word(reader->items[i].key, start))
            return &reader->items[i];
    return NULL;
}

static void read_formulas(Reader *reader)
{
    const Formula first = read_formula(reader, 0);
    set_folds(reader, NULL, first.folds, first.count);
    for (int i = 0; i < MAX_FORMULAS; i++) {
        const Item *item = reader_find(reader, formula_key(i, "").text);
        item = item ? item : first_below(reader, formula_key(i, ".").text);
        if (!item)
            return;
        const Formula next = read_formula(reader, i);
        if (next.count != first.count ||
            memcmp(next.folds, first.folds, (size_t)first.count * sizeof(Fold)) != 0)
            reader_fail(reader, item->line,
                        "a hybrid of formulas that take turns is not supported");
    }
}

/* Whatever else is said of the formula or the transform would change the place. */
static void refuse_the_rest(Reader *reader)
{
    for (int i = 0; i < reader->count; i++) {
        Item *item = &reader->items[i];
        if (item->used ||
            (!starts_with_word(item->key, "formula") && !starts_with_word(item->key, "transform")))
            continue;
        item->used = true;
        if (!same_word(item->value, "false"))
            reader_fail(reader, item->line, "%s is not supported", excerpt(item->key).text);
    }
}

static void read_size(Reader *reader, const char *width, const char *height)
{
    if (!reader_find(reader, width) && !reader_find(reader, height))
        return;
    Buffer size = {0};
    buffer_printf(&size, "%d", reader_whole(reader, width, 1024, 1, SCENE_MAX_SIDE));
    buffer_printf(&size, "x%d", reader_whole(reader, height, 576, 1, SCENE_MAX_SIDE));
    reader_set(reader, NULL, "size", size.text);
    buffer_free(&size);
}

static void read_fraktaler(Reader *reader)
{
    static const char *const harmless[] = {"program",    "version", "reference.", "bailout.",
                                           "algorithm.", "render.", "newton.",    "opencl.",
                                           "image.dpi",  NULL};
    read_formulas(reader);
    read_zoomed_view(reader, "location.real", "location.imag", "location.zoom");
    /* It stretches before it turns, and reflects first. */
    const bool reflect = reader_switch(reader, "transform.reflect");
    const double rotate = reader_real(reader, "transform.rotate", 0, -1e8, 1e8);
    const double angle = reader_real(reader, "transform.stretch_angle", 0, -1e8, 1e8);
    const double cents = reader_real(reader, "transform.stretch_amount", 0, -1990, 1990);
    set_orientation(
        reader, NULL,
        (Orientation){rotate, exp2(cents / 100), rotate + (reflect ? -angle : angle), 1, reflect});
    reader_take(reader, "bailout.iterations", "iterations", "1024");
    reader_take(reader, "bailout.escape_radius", "bailout", "625");
    read_size(reader, "image.width", "image.height");
    refuse_the_rest(reader);
    reader_ignore_unless(reader, "image.subframes", 1);
    reader_ignore_rest(reader, harmless);
}

static void read_rust_fractal(Reader *reader)
{
    static const char *const harmless[] = {
        "approximation", "glitch", "probe", "series", "auto_adjust", "frame", "zoom_scale",
        "export",        "remove", "show",  "window", "data",        NULL};
    const Item *type = reader_find(reader, "fractal_type");
    const bool ship = type && same_word(type->value, "burningship");
    if (type && !ship && !same_word(type->value, "mandelbrot"))
        reader_fail(reader, type->line, "the formula '%s' is not supported",
                    excerpt(type->value).text);
    const int power = reader_whole(reader, "fractal_power", 2, 2, POLYNOMIAL_MAX_DEGREE);
    set_folds(reader, type, &(Fold){.abs_re = ship, .abs_im = ship, .power = power}, 1);
    read_zoomed_view(reader, "real", "imag", "zoom");
    const double rotate = reader_real(reader, "rotate", 0, -1e9, 1e9);
    set_orientation(reader, NULL, (Orientation){.rotate = -rotate, .stretch = 1, .flip = true});
    reader_take(reader, "iterations", "iterations", NULL);
    read_size(reader, "image_width", "image_height");
    reader_ignore_rest(reader, harmless);
}

void read_toml(Reader *reader)
{
    static const char *const signs[] = {"location.", "bailout.", "transform.", "formula.",
                                        "image."};
    read_toml_items(reader);
    bool fraktaler = starts_with_word(reader_text(reader, "program", ""), "fraktaler");
    for (int i = 0; i < COUNT_OF(signs); i++)
        fraktaler |= first_below(reader, signs[i]) != NULL;
    const Item *flat = reader_find(reader, "real");
    flat = flat ? flat : reader_find(reader, "zoom");
    if (fraktaler && flat)
        reader_fail(reader, flat->line, "%s stands outside [location], in a Fraktaler 3 file",
                    flat->key);
    else if (fraktaler)
        read_fraktaler(reader);
    else if (flat)
        read_rust_fractal(reader);
    else
        reader_fail(reader, NO_LINE, "no location of Fraktaler 3 or rust-fractal was found");
}
