/* The .toml of Fraktaler 3, the flat one of rust-fractal, and DeepDrill's .ini, which is alike. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr.h"
#include "io/formats/colors.h"
#include "io/formats/formats.h"
#include "io/formats/hybrid.h"
#include "io/formats/location.h"
#include "io/formats/toml.h"
#include "io/output.h"
#include "number/number.h"
#include "number/spelling.h"

enum { MAX_FORMULAS = 256, MAX_OPCODES = 64 };

#define UNIT ((Complex){1, 0})

/* Opcodes gather in one fold for as long as they fit. */
typedef struct Machine {
    HybridStep step;
    Fold fold;
    char *stored;     /* NULL before the first "store" */
    int stored_power; /* of `fold`, if that is what was stored; else 0 */
} Machine;

/* Applies the fold, and begins the next. */
static void flush(Machine *machine, Complex factor)
{
    hybrid_become(&machine->step, hybrid_term(&machine->step, machine->fold, factor), 0, NULL);
    machine->fold = (Fold){.power = 1};
    machine->stored_power = 0;
}

/* "rot{DEGREES}". The angle, its cosine and its sine are each rounded to a float. */
static bool parse_rotation(char *opcode, Complex *factor)
{
    char *close = strchr(opcode, '}');
    if (!starts_with_word(opcode, "rot{") || !close || close[1])
        return false;
    *close = '\0';
    Error error;
    double degrees;
    if (!parse_real(opcode + strlen("rot{"), -1e6, 1e6, &degrees, &error))
        return false;
    const double radians = (float)degrees * (float)M_PI / 180.0F;
    *factor = (Complex){(float)cos(radians), (float)sin(radians)};
    return true;
}

static bool apply_sign(Machine *machine, const char *opcode)
{
    const bool re = same_word(opcode, "absx") || same_word(opcode, "negx");
    if (!re && !same_word(opcode, "absy") && !same_word(opcode, "negy"))
        return false;
    Fold *fold = &machine->fold;
    if (fold->power > 1)
        flush(machine, UNIT);
    machine->stored_power = 0;
    const bool absolute = starts_with_word(opcode, "abs");
    bool *negated = re ? &fold->negate_re : &fold->negate_im;
    *(re ? &fold->abs_re : &fold->abs_im) |= absolute;
    *negated = !absolute && !*negated;
    return true;
}

static bool apply_opcode(Machine *machine, char *opcode)
{
    Fold *fold = &machine->fold;
    Complex factor;
    if (same_word(opcode, "store")) {
        free(machine->stored);
        machine->stored = hybrid_term(&machine->step, *fold, UNIT);
        machine->stored_power = fold->power;
    } else if (same_word(opcode, "sqr")) {
        fold->power *= 2;
    } else if (same_word(opcode, "mul") && machine->stored_power > 0) {
        fold->power += machine->stored_power;
    } else if (same_word(opcode, "mul") && machine->stored) {
        flush(machine, UNIT);
        hybrid_become(&machine->step, duplicate(machine->step.z), '*', duplicate(machine->stored));
    } else if (parse_rotation(opcode, &factor)) {
        flush(machine, factor);
    } else {
        return apply_sign(machine, opcode);
    }
    return fold->power <= POLYNOMIAL_MAX_DEGREE && strlen(machine->step.z) < EXPR_MAX_LENGTH;
}

static void run_opcodes(Reader *reader, const Item *item, Machine *machine)
{
    char *text = duplicate(item->value), *rest = text, *opcode = cut_word(&rest, " ");
    for (int k = 0; k < MAX_OPCODES && opcode && apply_opcode(machine, opcode); k++)
        opcode = cut_word(&rest, " ");
    if (!opcode || !same_word(opcode, "add") || *rest)
        reader_fail(reader, item->line, "the formula '%s' is not supported",
                    excerpt(item->value).text);
    free(text);
}

/* The step of the opcodes, or where there are none, of the fold. */
static char *write_step(Reader *reader, const Item *opcodes, Fold fold)
{
    const bool listed = opcodes && *opcodes->value;
    Machine machine = {hybrid_step(), .fold = listed ? (Fold){.power = 1} : fold};
    if (listed)
        run_opcodes(reader, opcodes, &machine);
    flush(&machine, UNIT);
    free(machine.stored);
    return hybrid_finish(&machine.step);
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

static char *read_formula(Reader *reader, int index)
{
    const Fold fold = {
        .abs_re = reader_switch(reader, formula_key(index, ".abs_x").text),
        .abs_im = reader_switch(reader, formula_key(index, ".abs_y").text),
        .negate_re = reader_switch(reader, formula_key(index, ".neg_x").text),
        .negate_im = reader_switch(reader, formula_key(index, ".neg_y").text),
        .power =
            reader_whole(reader, formula_key(index, ".power").text, 2, 2, POLYNOMIAL_MAX_DEGREE),
    };
    return write_step(reader, reader_find(reader, formula_key(index, ".opcodes").text), fold);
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
    HybridTurn turns[MAX_FORMULAS];
    const Item *last = NULL;
    int count = 0;
    for (; count < MAX_FORMULAS; count++) {
        const Item *item = reader_find(reader, formula_key(count, "").text);
        item = item ? item : first_below(reader, formula_key(count, ".").text);
        if (!item)
            break;
        last = item;
        turns[count] = (HybridTurn){read_formula(reader, count), 1};
    }
    set_turns(reader, last, turns, count, 0);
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
    static const char harmless[] = "program version reference.* algorithm.* render.* newton.* "
                                   "opencl.* image.dpi bailout.maximum_* bailout.inscape_radius";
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
    if (reader_differs(reader, "image.subframes", 1))
        reader_ignore(reader, "image.subframes");
    reader_sort_rest(reader, harmless,
                     "colour* image.subsampling image.supersampling postprocessing*");
}

/* "palette = [R, G, B, R, G, B, ...]" */
static void read_colors(Reader *reader)
{
    Buffer levels = {0};
    const Item *first = first_below(reader, "palette.");
    for (int i = 0; i < reader->count; i++) {
        Item *item = &reader->items[i];
        if (starts_with_word(item->key, "palette.") && is_digit(item->key[strlen("palette.")])) {
            buffer_printf(&levels, " %s", item->value);
            item->used = true;
        }
    }
    Palette colors = {0};
    for (char *rest = levels.text; rest && *rest && reader_ok(reader);) {
        uint32_t color;
        Error error;
        if (cut_color(&rest, &color, &error))
            colors_add(reader, &colors, color, 0, first->line);
        else
            reader_fail(reader, first->line, "palette: %s", error.message);
    }
    colors.count -=
        colors.count > 1 && colors.stops[colors.count - 1].color == colors.stops[0].color;
    colors_spread(&colors);
    colors_set(reader, &colors);
    buffer_free(&levels);
}

void read_toml_palette(Reader *reader)
{
    read_toml_items(reader);
    read_colors(reader);
}

static void read_rust_fractal(Reader *reader)
{
    static const char harmless[] =
        "approximation* glitch* probe* series* valid_* auto_adjust* frame* zoom_scale export "
        "remove_centre show_output display_glitches window* data_* jitter*";
    const Item *type = reader_find(reader, "fractal_type");
    const bool ship = type && same_word(type->value, "burningship");
    if (type && !ship && !same_word(type->value, "mandelbrot"))
        reader_fail(reader, type->line, "the formula '%s' is not supported",
                    excerpt(type->value).text);
    const int power = reader_whole(reader, "fractal_power", 2, 2, POLYNOMIAL_MAX_DEGREE);
    const Item *opcodes = reader_find(reader, "opcodes");
    char *step =
        write_step(reader, opcodes, (Fold){.abs_re = ship, .abs_im = ship, .power = power});
    set_turns(reader, opcodes ? opcodes : type, &(HybridTurn){step, 1}, 1, 0);
    read_zoomed_view(reader, "real", "imag", "zoom");
    const double rotate = reader_real(reader, "rotate", 0, -1e9, 1e9);
    set_orientation(reader, NULL, (Orientation){.rotate = -rotate, .stretch = 1, .flip = true});
    reader_take(reader, "iterations", "iterations", NULL);
    read_size(reader, "image_width", "image_height");
    if (first_below(reader, "palette.")) {
        read_colors(reader);
        reader_take(reader, "palette_iteration_span", "color-period", "100");
        reader_take(reader, "palette_offset", "color-offset", NULL);
    }
    reader_sort_rest(reader, harmless,
                     "palette* iteration_offset iteration_division coloring_type distance_* "
                     "analytic_derivative lighting* stripe_scale");
}

static void read_drill(Reader *reader)
{
    static const char harmless[] = "map.* mapfile.* video.* gpu.* perturbation.* approximation.* "
                                   "areacheck.* attractorcheck.* periodcheck.*";
    read_zoomed_view(reader, "location.real", "location.imag", "location.zoom");
    set_orientation(reader, NULL, (Orientation){.stretch = 1, .flip = true});
    reader_take(reader, "location.depth", "iterations", "800");
    const double radius = reader_real(reader, "location.escape", 0, 1, INFINITY);
    if (radius > 0)
        reader_set_real(reader, NULL, "bailout", fmin(radius, 1e30));
    read_size(reader, "image.width", "image.height");
    reader_sort_rest(reader, harmless,
                     "palette.* colors.* texture.* lighting.* distance.* image.*");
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
    else if (first_below(reader, "location.depth") ||
             (fraktaler && path_has_extension(reader->text.origin, ".ini")))
        read_drill(reader);
    else if (fraktaler)
        read_fraktaler(reader);
    else if (flat)
        read_rust_fractal(reader);
    else
        reader_fail(reader, NO_LINE, "no location of Fraktaler 3 or rust-fractal was found");
}
