/*
 * What is known of graphics cards, by the name that their driver gives. Nothing is measured: a
 * timing needs a shader in doubles, which a card that emulates them may never finish compiling.
 */
#pragma once

#include "backend/backend.h"

/* By falling preference. */
typedef enum CardKind { CARD_DISCRETE, CARD_UNKNOWN, CARD_INTEGRATED, CARD_SOFTWARE } CardKind;

typedef struct Card {
    char name[160];
    CardKind kind;
    Doubles doubles;
} Card;

extern const char *const card_kind_names[];
extern const char *const doubles_names[];

/* `renderer` is GL_RENDERER. */
Card card_named(const char *renderer);

/*
 * The one of `count` cards that a user means: by its number, or else the first whose name holds
 * those words. A refusal lists the cards.
 */
bool card_find(const Card *cards, int count, const char *wanted, int *index, Error *error);

enum { MAX_CARDS = 16 };

/* Fills in the devices that offer GL 4.3, the default first, and returns their number. */
int gpu_list_cards(Card cards[MAX_CARDS]);

/* The OpenGL version of what gpu_open returned, which names the driver too. The driver owns it. */
const char *gpu_driver(Backend *backend);
