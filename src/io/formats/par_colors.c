/* The colors of a Fractint entry: packed into its text, or in a .map file that it names. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/formats/colors.h"
#include "io/formats/formats.h"
#include "io/output.h"
#include "number/number.h"
#include "number/spelling.h"

enum { FRACTINT_COLORS = 256 };

/* Three characters of six bits each, or "#rrggbb". Returns how many it took; 0 for no color. */
static int unpack_color(const char *text, uint32_t *color)
{
    static const char digits[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz";
    if (*text == '#' && strnlen(text, 7) == 7) {
        char hex[7] = {0};
        Error error;
        return color_parse(memcpy(hex, text + 1, 6), color, &error) ? 7 : 0;
    }
    *color = 0;
    for (int i = 0; i < 3; i++) {
        const char *digit = text[i] ? strchr(digits, text[i]) : NULL;
        if (!digit)
            return 0;
        *color = *color << 8 | (uint32_t)((digit - digits) * 255 + 31) / 63;
    }
    return 3;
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
        for (int i = 1; i <= between + 1; i++)
            colors_add(reader, colors, color_between(last, color, i / (between + 1.0)), 0,
                       item->line);
        at += length;
    }
}

static bool try_map(const Reader *reader, const char *name, Palette *colors)
{
    Scene scene;
    scene_init(&scene);
    Reader map = {.scene = &scene};
    char *path = reader_neighbor(reader, name);
    Error error;
    const bool ok = !path_is_stream(path) && text_read(&map.text, path, &error) &&
                    reader_run(&map, read_map, &error) &&
                    palette_parse(colors, scene.palette, &error);
    free(path);
    scene_free(&scene);
    return ok;
}

/* Beside the file, or where Fractint and its heirs keep maps. DOS knew no letter case. */
static void find_map(Reader *reader, const char *name, Palette *colors)
{
    static const char *const folders[] = {"", "../map/", "../maps/"};
    for (const char *mark; (mark = strpbrk(name, "/\\:"));)
        name = mark + 1;
    Buffer path = {0};
    for (int i = 0; reader->from_file && colors->count == 0 && i < 2 * COUNT_OF(folders); i++) {
        buffer_printf(&path, "%s%s%s", folders[i / 2], name, strchr(name, '.') ? "" : ".map");
        for (size_t k = 0; i % 2 && k < path.length; k++)
            path.text[k] = lower_case(path.text[k]);
        try_map(reader, path.text, colors);
        buffer_free(&path);
    }
    buffer_printf(&path, "colors (cannot read %s)", name);
    if (colors->count == 0)
        reader_ignore(reader, path.text);
    buffer_free(&path);
}

static void read_inside(Reader *reader, const Palette *colors)
{
    int64_t index;
    Error error;
    if (!parse_count(reader_text(reader, "inside", "1"), 0, FRACTINT_COLORS - 1, &index, &error))
        reader_ignore(reader, "inside");
    else if (colors->count > 0)
        reader->scene->inside = colors->stops[index % colors->count].color;
}

void read_par_colors(Reader *reader)
{
    const Item *item = reader_find(reader, "colors");
    Palette colors = {0};
    if (item && item->value[0] == '@')
        find_map(reader, item->value + 1, &colors);
    else if (item)
        unpack_colors(reader, item, &colors);
    read_inside(reader, &colors);
    if (same_word(reader_text(reader, "type", ""), "newtbasin") || colors.count < 2) {
        if (colors.count > 0)
            reader_ignore(reader, "colors");
        palette_free(&colors);
        return;
    }
    /* Counts start at 1 and wrap round to 1, so color 0 is never an outside color. */
    colors.count = (colors.count < FRACTINT_COLORS ? colors.count : FRACTINT_COLORS) - 1;
    memmove(colors.stops, colors.stops + 1, (size_t)colors.count * sizeof *colors.stops);
    colors_spread(&colors);
    /* Fractint does not count the step from 0 to c. */
    const double first_count = reader->scene->fractal == FRACTAL_MANDELBROT ? 2 : 1;
    reader_set(reader, item, "coloring", "bands");
    reader_set_real(reader, item, "color-period", colors.count);
    reader_set_real(reader, item, "color-offset", -first_count / colors.count);
    colors_set(reader, &colors);
}
