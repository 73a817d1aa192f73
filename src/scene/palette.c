#include "scene/palette.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "number/decimal.h"
#include "number/number.h"
#include "number/spelling.h"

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
    static const char *const gaps = " \t,;";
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

bool palette_parse(Palette *palette, const char *text, Error *error)
{
    int index;
    if (strpbrk(text, "#@ \t,;"))
        return parse_stops(palette, text, error);
    return parse_choice(text, palette_names, &index, error) &&
           parse_stops(palette, palette_stops[index], error);
}

void palette_free(Palette *palette)
{
    free(palette->stops);
    *palette = (Palette){0};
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
