/* The formats that load.h reads and writes. docs/formats.md says what is taken from each. */
#pragma once

#include "io/reader.h"

/* Locations. Each starts from the default scene. */
void read_fatou(Reader *reader);
void read_kfr(Reader *reader);
void read_toml(Reader *reader);
void read_par(Reader *reader);
void read_frm(Reader *reader);
void read_xpf(Reader *reader);

/* Each sets only the palette. read_map also reads .gpl, which adds nothing but a heading. */
void read_map(Reader *reader);
void read_ugr(Reader *reader);
void read_ggr(Reader *reader);
void read_kfp(Reader *reader);
void read_toml_palette(Reader *reader);

/* Sets only the path. */
void read_points(Reader *reader);

enum { KFR_COLOR_STEPS = 1024 }; /* to a turn of its palette */

enum { KFR_FIRST_NOVA = 97 }; /* from this type on, orbits end by arriving */

/* Our function for a FractalType from 5 on, for the caller to free; NULL for an unknown one. */
char *kfr_function(int type, int power, const char *factor);

/* The text of a .kfr file, for the caller to free; NULL for a scene that it cannot hold. */
char *kfr_text(const Scene *scene, Buffer *warnings, Error *error);
