/* The 256 colors of a Fractint entry. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/formats/colors.h"
#include "io/formats/entries.h"
#include "io/formats/formats.h"
#include "io/formats/par.h"
#include "io/output.h"

enum { UNSET_LEVEL = 40 }; /* of the colors that a list leaves out */

/* From the six bits of a VGA card. */
static uint32_t from_levels(const int levels[3])
{
    uint32_t color = 0;
    for (int k = 0; k < 3; k++)
        color = color << 8 | (uint32_t)(levels[k] * 255 + 31) / 63;
    return color;
}

/* A VGA card's own: 16 basic colors, 16 grays, nine rings of 24 hues, and black. */
static uint32_t vga_color(int index)
{
    static const int grays[] = {0, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 56, 63};
    static const int rings[][5] = {{0, 16, 31, 47, 63}, {31, 39, 47, 55, 63}, {45, 49, 54, 58, 63},
                                   {0, 7, 14, 21, 28},  {14, 17, 21, 24, 28}, {20, 22, 24, 26, 28},
                                   {0, 4, 8, 12, 16},   {8, 10, 12, 14, 16},  {11, 12, 13, 15, 16}};
    int levels[3] = {0};
    for (int k = 0; k < 3 && index < 32 + 24 * COUNT_OF(rings); k++) {
        const int turn = (index + 16 + 16 * k) % 24, rise = turn < 12 ? turn : 16 - turn;
        levels[k] = index < 16   ? (index >> (2 - k) & 1) * 42 + index / 8 * 21
                    : index < 32 ? grays[index - 16]
                                 : rings[(index - 32) / 24][rise < 0   ? 0
                                                            : rise > 4 ? 4
                                                                       : rise];
    }
    levels[1] = index == 6 ? 21 : levels[1]; /* brown */
    return from_levels(levels);
}

/* Three characters of six bits each, or "#rrggbb". Returns how many it took; 0 for no color. */
static int unpack_color(const char *text, uint32_t *color)
{
    static const char digits[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz";
    if (*text == '#' && strnlen(text, 7) == 7) {
        char hex[7] = {0};
        Error error;
        return color_parse(memcpy(hex, text + 1, 6), color, &error) ? 7 : 0;
    }
    int levels[3];
    for (int k = 0; k < 3; k++) {
        const char *digit = text[k] ? strchr(digits, text[k]) : NULL;
        if (!digit)
            return 0;
        levels[k] = (int)(digit - digits);
    }
    *color = from_levels(levels);
    return 3;
}

/* `step` of `steps` along the way, in six bits. */
static uint32_t levels_between(uint32_t from, uint32_t to, int step, int steps)
{
    int levels[3];
    for (int k = 0; k < 3; k++) {
        const int shift = 18 - 8 * k, low = (int)(from >> shift & 63),
                  high = (int)(to >> shift & 63);
        levels[k] = (step * high + (steps - step) * low + steps / 2) / steps;
    }
    return from_levels(levels);
}

static void unpack_colors(Reader *reader, const Item *item, Palette *colors)
{
    for (const char *at = item->value; *at && reader_ok(reader);) {
        int between = 0;
        const size_t digits = *at == '<' ? strspn(at + 1, "0123456789") : 0;
        if (digits > 0 && digits <= 3 && at[digits + 1] == '>' && colors->count > 0) {
            between = (int)strtol(at + 1, NULL, 10);
            at += digits + 2;
        }
        uint32_t color;
        const int length = unpack_color(at, &color);
        if (length == 0) {
            reader_fail(reader, item->line, "colors: no color at '%s'", excerpt(at).text);
            return;
        }
        const uint32_t last = colors->count > 0 ? colors->stops[colors->count - 1].color : color;
        for (int i = 1; i <= between; i++)
            colors_add(reader, colors,
                       *at == '#' ? color_between(last, color, i / (between + 1.0))
                                  : levels_between(last, color, i, between + 1),
                       0, item->line);
        colors_add(reader, colors, color, 0, item->line);
        at += length;
    }
}

static void read_map_file(Reader *reader, const char *name, Palette *colors)
{
    Scene scene;
    scene_init(&scene);
    Reader map = {.scene = &scene};
    char *path = find_companion(reader, name, ".map", "map");
    Palette found = {0};
    Error error;
    if (path && text_read(&map.text, path, &error) && reader_run(&map, read_map, &error))
        palette_parse(&found, scene.palette, &error);
    for (int k = 0; k < found.count; k++)
        colors_add(reader, colors, found.stops[k].color, 0, NO_LINE);
    Buffer note = {0};
    buffer_printf(&note, "colors (cannot read %s)", name);
    if (colors->count == 0)
        reader_ignore(reader, note.text);
    buffer_free(&note);
    palette_free(&found);
    free(path);
    scene_free(&scene);
}

void read_par_colors(const Par *par)
{
    Reader *reader = par->reader;
    const Item *item = reader_find(reader, "colors"), *map = reader_find(reader, "map");
    Palette colors = {0};
    if (item && item->value[0] != '@')
        unpack_colors(reader, item, &colors);
    else if (item || map)
        read_map_file(reader, item ? item->value + 1 : map->value, &colors);
    const uint32_t gray = from_levels((const int[]){UNSET_LEVEL, UNSET_LEVEL, UNSET_LEVEL});
    for (const bool given = colors.count > 0; colors.count < PAR_COLORS;)
        colors_add(reader, &colors, given ? gray : vga_color(colors.count), 0, NO_LINE);
    colors.count = PAR_COLORS;
    const int last = read_par_ranges(par), inside = par_fixed_color(par, "inside");
    reader->scene->inside = colors.stops[inside >= 0 ? inside : last].color;
    reader_set(reader, item, "coloring", "indexed");
    colors_spread(&colors);
    colors_set(reader, &colors);
}
