/* Pieces that several controls are made of. */
#pragma once

#include "explorer/state.h"
#include "scene/palette.h"

float margin(void);

/* The width wanted, or what the panel leaves of it. */
float fit_width(const Explorer *explorer, float wanted);

/* The width of each of `count` buttons that fill a line. */
float share_of_line(int count);

/* Runs the action if it is pressed. */
void action_button(Explorer *explorer, const char *name, float width);

/* A line of them. */
#define ACTION_BUTTONS(explorer, ...)                                                              \
    action_buttons(explorer, (const char *const[]){__VA_ARGS__, NULL})
void action_buttons(Explorer *explorer, const char *const *names);

bool begin_menu(const char *label, const char *shown);

/* The index of the word that was picked for an option, or -1. */
int pick_choice(const Explorer *explorer, const char *name);
void show_choice(Explorer *explorer, const char *name);

void show_swatch(const Palette *palette, bool stepped, float width, float height);

/* A window in the middle, with a title; returns the height that is left for its contents. */
float begin_dialog(Explorer *explorer, const char *title, float ems);
