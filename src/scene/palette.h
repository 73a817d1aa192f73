/*
 * Palettes as a scene holds them: a built-in name, or stops such as "#001030 #ffffff@0.4 #ff8000".
 * A stop's position runs from 0 to 1 and never falls; stops without one are spread evenly. A
 * palette is a loop. One with different colors at 0 and 1 runs there and back, and one turn of it
 * is both ways. A blend of palettes lists them with their weights: "0.75*dawn | 0.25*ember".
 */
#pragma once

#include <stdint.h>

#include "base/error.h"

enum { PALETTE_MAX_STOPS = 4096, PALETTE_MAX_PARTS = 32 };

typedef struct ColorStop {
    double position;
    uint32_t color; /* sRGB, 0xRRGGBB */
} ColorStop;

typedef struct Palette {
    int count;
    ColorStop *stops;
    struct Palette *next; /* of a blend, or NULL */
    double weight;        /* in a blend; they add up to 1 */
} Palette;

/* NULL, and "auto" in a blend, stand for the default palette, or for the built-in one `usual`. */
bool palette_parse(Palette *palette, const char *text, Error *error);
bool palette_parse_or(Palette *palette, const char *text, const char *usual, Error *error);
void palette_free(Palette *palette);

/* These take the texts of valid palettes, with NULL for auto. Results are the caller's to free. */
char *palette_blend(const char *from, const char *to, double way);
char *palette_as_word(const char *text); /* without spaces, # or ;, as keyframes hold it */
bool palette_same(const char *one, const char *other);

/* The stops of a palette that is no blend, as text to free, which reads back exactly. */
char *palette_text(const Palette *palette);

/* "#rrggbb" or "#rgb", with or without the #, or "black" or "white". */
bool color_parse(const char *text, uint32_t *color, Error *error);

/* The built-in palettes, NULL-terminated; the first is the default. */
extern const char *const palette_names[];
extern const char *const palette_stops[];
