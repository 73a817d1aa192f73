/* Writing the Burning Ship's family, and hybrids of it, as functions of our own. */
#pragma once

#include "io/reader.h"

/* Absolute values, then signs, then a power. */
typedef struct Fold {
    bool abs_re, abs_im, negate_re, negate_im;
    int power;
} Fold;

/* One step, while it is written. */
typedef struct HybridStep {
    Buffer statements;
    int names;
    char *z; /* an expression for what z has become so far */
} HybridStep;

HybridStep hybrid_step(void);

/* The text of factor * fold(z), for the caller to free. The factor keeps every bit. */
char *hybrid_term(HybridStep *step, Fold fold, Complex factor);

/* Makes z a term, or two terms with one of + - * / between them. Frees them; `right` may be NULL.
 */
void hybrid_become(HybridStep *step, char *left, char operation, char *right);

/* Adds c. Frees the step and gives its text. */
char *hybrid_finish(HybridStep *step);

typedef struct HybridTurn {
    char *step;
    int repeats;
} HybridTurn;

/* Sets the function that takes these turns, and then those from `loop` on for ever. Frees them. */
void set_turns(Reader *reader, const Item *source, HybridTurn *turns, int count, int loop);

/* Sets the function that takes z through each fold in turn and adds c. */
void set_folds(Reader *reader, const Item *source, const Fold *folds, int count);
