#include "io/formats/colors.h"

#include <stdlib.h>

#include "base/memory.h"
#include "number/number.h"

void colors_add(Reader *reader, Palette *colors, uint32_t color, double position, int line)
{
    if (!colors->stops)
        colors->stops = allocate(PALETTE_MAX_STOPS, sizeof *colors->stops);
    if (colors->count < PALETTE_MAX_STOPS)
        colors->stops[colors->count++] = (ColorStop){position, color};
    else
        reader_fail(reader, line, "more than %d colors, which is the limit", PALETTE_MAX_STOPS);
}

void colors_spread(Palette *colors)
{
    for (int i = 0; i < colors->count; i++)
        colors->stops[i].position = (double)i / colors->count;
}

void colors_set(Reader *reader, Palette *colors)
{
    if (colors->count == 0)
        reader_fail(reader, NO_LINE, "no colors were found");
    char *text = palette_text(colors);
    reader_set(reader, NULL, "palette", text);
    free(text);
    palette_free(colors);
}

uint32_t color_between(uint32_t from, uint32_t to, double share)
{
    uint32_t color = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        const double level = (from >> shift & 0xFF) * (1 - share) + (to >> shift & 0xFF) * share;
        color |= (uint32_t)lround(level) << shift;
    }
    return color;
}

bool cut_color(char **rest, uint32_t *color, Error *error)
{
    *color = 0;
    for (int i = 0; i < 3; i++) {
        const char *word = cut_word(rest, " ,;\"#");
        double level;
        if (!word)
            return fail_input(error, "a color needs three numbers");
        /* Real files hold 256, from programs that scaled by it. */
        if (!parse_real(word, 0, 256, &level, error))
            return false;
        if (level != floor(level))
            return fail_input(error, "'%s' is not a whole number from 0 to 255",
                              excerpt(word).text);
        *color = *color << 8 | (uint32_t)fmin(level, 255);
    }
    return true;
}
