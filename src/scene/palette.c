#include "scene/palette.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "number/decimal.h"
#include "number/number.h"
#include "number/spelling.h"

static const char gaps[] = " \t,;";

bool color_parse(const char *text, uint32_t *color, Error *error)
{
    const char *digits = same_word(text, "black")   ? "000"
                         : same_word(text, "white") ? "fff"
                                                    : text + (text[0] == '#');
    const size_t length = strspn(digits, "0123456789abcdefABCDEF");
    if (digits[length] != '\0' || (length != 3 && length != 6))
        return fail_input(error, "'%s' is not a color such as #ff8000", excerpt(text).text);
    const uint32_t value = (uint32_t)strtoul(digits, NULL, 16);
    *color =
        length == 6 ? value : 0x11 * ((value & 0xF00) << 8 | (value & 0xF0) << 4 | (value & 0xF));
    return true;
}

static bool add_stop(Palette *palette, char *word, Error *error)
{
    if (palette->count == PALETTE_MAX_STOPS)
        return fail_input(error, "a palette may have at most %d stops", PALETTE_MAX_STOPS);
    ColorStop *stop = &palette->stops[palette->count++];
    char *at = strchr(word, '@');
    stop->position = NAN;
    if (at)
        *at = '\0';
    return color_parse(word, &stop->color, error) &&
           (!at || parse_real(at + 1, 0, 1, &stop->position, error));
}

/* Spreads stops without a position between their neighbors; the loop closes at 1. */
static bool place_stops(Palette *palette, Error *error)
{
    ColorStop *stops = palette->stops;
    if (isnan(stops[0].position))
        stops[0].position = 0;
    for (int from = 0, to = 1; to <= palette->count; to++) {
        const double end = to < palette->count ? stops[to].position : 1;
        if (isnan(end))
            continue;
        const double start = stops[from].position;
        if (end < start)
            return fail_input(error, "stop %d of the palette lies before stop %d", to + 1,
                              from + 1);
        for (int k = from + 1; k < to; k++)
            stops[k].position = start + (end - start) * (k - from) / (to - from);
        from = to;
    }
    return true;
}

static bool parse_stops(Palette *palette, const char *text, Error *error)
{
    const size_t most = strlen(text) / 4 + 2; /* a stop and its gap take four characters or more */
    *palette = (Palette){.stops = allocate(most < PALETTE_MAX_STOPS ? most : PALETTE_MAX_STOPS,
                                           sizeof *palette->stops)};
    char *words = duplicate(text), *rest = NULL;
    bool ok = true;
    for (char *word = strtok_r(words, gaps, &rest); ok && word; word = strtok_r(NULL, gaps, &rest))
        ok = add_stop(palette, word, error);
    free(words);
    ok = ok && (palette->count > 0 || fail_input(error, "the palette has no colors")) &&
         place_stops(palette, error);
    if (!ok)
        palette_free(palette);
    return ok;
}

static bool is_name(const char *text)
{
    return !strpbrk(text, "#@") && !strpbrk(text, gaps);
}

static bool parse_plain(Palette *palette, const char *text, Error *error)
{
    int index;
    if (!*text || !is_name(text))
        return parse_stops(palette, text, error);
    return parse_choice(text, palette_names, &index, error) &&
           parse_stops(palette, palette_stops[index], error);
}

/* The texts of a blend's palettes. A plain palette is a blend of one. */
typedef struct Blend {
    int count;
    char *texts[PALETTE_MAX_PARTS];
    double weights[PALETTE_MAX_PARTS], total;
} Blend;

static bool add_part(Blend *blend, char *part, Error *error)
{
    if (blend->count == PALETTE_MAX_PARTS)
        return fail_input(error, "a blend may have at most %d palettes", PALETTE_MAX_PARTS);
    double weight = 1;
    if (strchr(part, '*') && !parse_real(strsep(&part, "*"), 0, 1e9, &weight, error)) {
        error_prefix(error, "the weight ");
        return false;
    }
    blend->total += weight;
    blend->weights[blend->count] = weight;
    blend->texts[blend->count++] = plain_spacing(part);
    return true;
}

/* To be freed also on failure. */
static bool blend_read(Blend *blend, const char *text, Error *error)
{
    *blend = (Blend){0};
    char *copy = duplicate(text ? text : "auto"), *rest = copy;
    bool ok = true;
    for (char *part; ok && (part = strsep(&rest, "|"));)
        ok = add_part(blend, part, error);
    free(copy);
    return ok && (blend->total > 0 || fail_input(error, "a blend needs a weight above 0"));
}

static void blend_free(Blend *blend)
{
    for (int k = 0; k < blend->count; k++)
        free(blend->texts[k]);
}

bool palette_parse_or(Palette *palette, const char *text, const char *usual, Error *error)
{
    *palette = (Palette){0};
    Blend blend;
    bool ok = blend_read(&blend, text, error);
    Palette *part = palette;
    for (int k = 0; ok && k < blend.count; k++) {
        if (k > 0)
            part = part->next = allocate(1, sizeof *part);
        ok = parse_plain(part, same_word(blend.texts[k], "auto") ? usual : blend.texts[k], error);
        part->weight = blend.weights[k] / blend.total;
    }
    blend_free(&blend);
    if (!ok)
        palette_free(palette);
    return ok;
}

bool palette_parse(Palette *palette, const char *text, Error *error)
{
    return palette_parse_or(palette, text, palette_names[0], error);
}

void palette_free(Palette *palette)
{
    Palette *part = palette->next;
    free(palette->stops);
    palette->stops = NULL;
    palette->next = NULL;
    palette->count = 0;
    for (Palette *next; part; part = next) {
        next = part->next;
        free(part->stops);
        free(part);
    }
}

/* Each stop ends in a comma, which also tells a single color from a name. */
static void add_word(Buffer *word, char *text)
{
    const char *end = is_name(text) ? "" : ",";
    char *rest = NULL;
    for (char *stop = strtok_r(text, gaps, &rest); stop; stop = strtok_r(NULL, gaps, &rest))
        buffer_printf(word, "%s%s", stop + (*stop == '#'), end);
}

static void add_share(Buffer *word, const char *text, double share)
{
    Blend blend;
    Error unused;
    const bool ok = blend_read(&blend, text, &unused);
    for (int k = 0; ok && k < blend.count; k++) {
        char *weight = real_text(share * blend.weights[k] / blend.total);
        buffer_add(word, word->length ? "|" : "");
        if (strcmp(weight, "1") != 0)
            buffer_printf(word, "%s*", weight);
        add_word(word, blend.texts[k]);
        free(weight);
    }
    blend_free(&blend);
}

char *palette_blend(const char *from, const char *to, double way)
{
    Buffer word = {0};
    add_share(&word, from, 1 - way);
    add_share(&word, to, way);
    return buffer_take(&word);
}

char *palette_as_word(const char *text)
{
    Buffer word = {0};
    add_share(&word, text, 1);
    return buffer_take(&word);
}

bool palette_same(const char *one, const char *other)
{
    char *a = palette_as_word(one), *b = palette_as_word(other);
    const bool same = same_word(a, b);
    free(a);
    free(b);
    return same;
}

char *palette_text(const Palette *palette)
{
    bool even = true;
    for (int k = 0; k < palette->count; k++)
        even &= palette->stops[k].position == (double)k / palette->count;

    Buffer text = {0};
    Decimal position = {0};
    for (int k = 0; k < palette->count; k++) {
        buffer_printf(&text, "%s#%06x", k > 0 ? " " : "", (unsigned)palette->stops[k].color);
        if (!even) {
            decimal_from_double(&position, palette->stops[k].position);
            buffer_printf(&text, "@%s", decimal_text(&position));
        }
    }
    decimal_free(&position);
    return buffer_take(&text);
}
