#include "explorer/model/gradient.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "color/coloring.h"
#include "color/oklab.h"
#include "color/srgb.h"

enum { PLACES = 200 };

bool gradient_of(const Scene *scene, Palette *palette, Error *error)
{
    if (!palette_parse(palette, coloring_palette(scene), error))
        return false;
    if (palette->next)
        palette_free(palette->next);
    free(palette->next);
    palette->next = NULL;
    palette->weight = 1;
    return true;
}

static bool runs_there_and_back(const Palette *palette)
{
    const ColorStop first = palette->stops[0], last = palette->stops[palette->count - 1];
    return first.position == 0 && last.position == 1 && first.color != last.color;
}

void gradient_colors(const Palette *palette, bool stepped, uint32_t *colors, int count)
{
    const int turn = (count - 1) * (runs_there_and_back(palette) ? 2 : 1);
    Oklab *samples = allocate((size_t)turn, sizeof *samples);
    palette_sample(palette, stepped, samples, turn);
    for (int i = 0; i < count; i++) {
        uint16_t linear[3];
        oklab_to_linear(samples[i % turn], linear);
        colors[i] = 0;
        for (int part = 0; part < 3; part++)
            colors[i] = colors[i] << 8 | srgb_to_byte(srgb_encoding()[linear[part]]);
    }
    free(samples);
}

/* Short of 1, where a stop would turn a loop into a palette that runs there and back. */
static int place_of(double position)
{
    return (int)fmin(fmax(round(position * PLACES), 0), PLACES - 1);
}

int gradient_move(Palette *palette, int index, double position)
{
    ColorStop *stops = palette->stops;
    const ColorStop stop = {(double)place_of(position) / PLACES, stops[index].color};
    for (; index > 0 && stops[index - 1].position > stop.position; index--)
        stops[index] = stops[index - 1];
    for (; index + 1 < palette->count && stops[index + 1].position < stop.position; index++)
        stops[index] = stops[index + 1];
    stops[index] = stop;
    return index;
}

int gradient_add(Palette *palette, double position)
{
    if (palette->count == PALETTE_MAX_STOPS)
        return 0;
    uint32_t colors[PLACES + 1];
    gradient_colors(palette, false, colors, PLACES + 1);
    palette->stops = reallocate(palette->stops, (size_t)palette->count + 1, sizeof *palette->stops);
    palette->stops[palette->count++] = (ColorStop){1, colors[place_of(position)]};
    return gradient_move(palette, palette->count - 1, position);
}

int gradient_remove(Palette *palette, int index)
{
    if (palette->count == 1)
        return 0;
    memmove(palette->stops + index, palette->stops + index + 1,
            (size_t)(--palette->count - index) * sizeof *palette->stops);
    return index > 0 ? index - 1 : 0;
}
