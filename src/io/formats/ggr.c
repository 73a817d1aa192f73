/* GIMP's .ggr: segments, each with its own curve and color model, sampled into stops. */
#include <string.h>

#include "io/formats/colors.h"
#include "io/formats/formats.h"
#include "number/number.h"
#include "number/spelling.h"

enum { MAX_SEGMENTS = PALETTE_MAX_STOPS / 4, STEPS_IN_ALL = 128 };

/* The numbers of a segment's line, where each end's color is R, G, B, A. */
enum { LEFT, MIDDLE, RIGHT, FROM, TO = FROM + 4, BLEND = TO + 4, MODEL, NUMBERS };
enum { LINEAR, CURVED, SINE, SPHERE_UP, SPHERE_DOWN, STEP };
enum { RGB, HSV_ANTICLOCKWISE, HSV_CLOCKWISE };

/* How far the color has changed at x, where x and `middle` are shares of the segment. */
static double blend(int kind, double middle, double x)
{
    middle = fmin(fmax(middle, 1e-9), 1 - 1e-9);
    const double linear = x <= middle ? x / middle / 2 : 0.5 + (x - middle) / (1 - middle) / 2;
    switch (kind) {
    case CURVED:
        return pow(x, log(0.5) / log(middle));
    case SINE:
        return (1 - cos(M_PI * linear)) / 2;
    case SPHERE_UP:
        return sqrt(fmax(0, linear * (2 - linear)));
    case SPHERE_DOWN:
        return 1 - sqrt(fmax(0, 1 - linear * linear));
    case STEP:
        return x >= middle;
    default:
        return linear;
    }
}

/* Hue is in sixths of a turn. */
static void to_hsv(const double *rgb, double *hsv)
{
    const int top = rgb[0] >= fmax(rgb[1], rgb[2]) ? 0 : rgb[1] >= rgb[2] ? 1 : 2;
    const double chroma = rgb[top] - fmin(rgb[0], fmin(rgb[1], rgb[2]));
    hsv[0] =
        chroma > 0 ? fmod(6 + 2 * top + (rgb[(top + 1) % 3] - rgb[(top + 2) % 3]) / chroma, 6) : 0;
    hsv[1] = chroma > 0 ? chroma / rgb[top] : 0;
    hsv[2] = rgb[top];
}

static void mix_hsv(const double *segment, double share, double *rgb)
{
    double from[3], to[3];
    to_hsv(segment + FROM, from);
    to_hsv(segment + TO, to);
    if (segment[MODEL] == HSV_ANTICLOCKWISE && to[0] <= from[0])
        to[0] += 6;
    if (segment[MODEL] == HSV_CLOCKWISE && to[0] >= from[0])
        from[0] += 6;
    double hsv[3];
    for (int i = 0; i < 3; i++)
        hsv[i] = from[i] + (to[i] - from[i]) * share;
    for (int i = 0; i < 3; i++) {
        const double k = fmod(5 - 2 * i + hsv[0], 6);
        rgb[i] = hsv[2] * (1 - hsv[1] * fmax(0, fmin(1, fmin(k, 4 - k))));
    }
}

static uint32_t color_at(const double *segment, double share)
{
    double rgb[3];
    for (int i = 0; i < 3; i++)
        rgb[i] = segment[FROM + i] + (segment[TO + i] - segment[FROM + i]) * share;
    if (segment[MODEL] != RGB)
        mix_hsv(segment, share, rgb);
    uint32_t color = 0;
    for (int i = 0; i < 3; i++)
        color = color << 8 | (uint32_t)lround(255 * fmax(0, fmin(1, rgb[i])));
    return color;
}

static void add_segment(Reader *reader, Palette *colors, const double *segment, int line)
{
    const double width = segment[RIGHT] - segment[LEFT];
    const bool flat = segment[MODEL] == RGB && color_at(segment, 0) == color_at(segment, 1);
    const int steps = flat ? 1 : 2 + (int)(width * STEPS_IN_ALL);
    for (int i = 0; width > 0 && i <= steps; i++) {
        const double x = (double)i / steps, middle = (segment[MIDDLE] - segment[LEFT]) / width;
        const uint32_t color = color_at(segment, blend((int)segment[BLEND], middle, x));
        const double position = round((segment[LEFT] + x * width) * 1e6) / 1e6;
        const ColorStop *last = colors->count ? &colors->stops[colors->count - 1] : NULL;
        if (!last || last->color != color || last->position < position)
            colors_add(reader, colors, color, last ? fmax(position, last->position) : position,
                       line);
    }
}

static bool parse_segment(char *line, double reached, double *segment, Error *error)
{
    /* With no space or semicolon on the line, commas can only be what parts the numbers. */
    const char *separators = strpbrk(line, " ;") ? " ;" : ",";
    for (int i = 0; i < NUMBERS; i++) {
        const char *word = cut_word(&line, separators);
        if (!word)
            return fail_input(error, "a segment needs %d numbers", NUMBERS);
        const double high = i == BLEND ? STEP : i == MODEL ? HSV_CLOCKWISE : 1.001;
        if (!parse_real(word, -0.001, high, &segment[i], error))
            return false;
        segment[i] = i < BLEND ? fmax(0, fmin(1, segment[i])) : round(segment[i]);
    }
    return (segment[LEFT] > reached - 0.001 && segment[LEFT] <= segment[RIGHT]) ||
           fail_input(error, "the segments are out of order");
}

void read_ggr(Reader *reader)
{
    Palette colors = {0};
    int64_t promised = 0, found = 0;
    double segment[NUMBERS] = {0};
    for (int i = 0; i < reader->text.count && reader_ok(reader); i++) {
        char *line = reader->text.lines[i];
        Error error;
        if (!*line || *line == '#' || (!promised && (!is_digit(*line) || has_words(line))))
            continue;
        if (!promised) {
            if (!parse_count(cut_word(&line, ";"), 1, MAX_SEGMENTS, &promised, &error))
                reader_fail(reader, i, "the number of segments: %s", error.message);
        } else if (parse_segment(line, segment[RIGHT], segment, &error)) {
            add_segment(reader, &colors, segment, i);
            if (segment[FROM + 3] < 1 || segment[TO + 3] < 1)
                reader_ignore(reader, "opacity");
            found++;
        } else {
            reader_fail(reader, i, "%s", error.message);
        }
    }
    if (found != promised)
        reader_fail(reader, NO_LINE, "%d segments are promised, but %d follow", (int)promised,
                    (int)found);
    colors_set(reader, &colors);
}
