/* What the parts of the reader of XaoS's .xpf share. */
#pragma once

#include "io/reader.h"

/* Its texts are in our language, with one statement to a line and B for the squared bailout. */
typedef struct XaosFormula {
    const char *name;
    const char *step;
    const char *until; /* NULL: |z|^2 reaches B */
    const char *start; /* or NULL */
    int power;         /* where it is z^power + c */
    bool julia;        /* the mode that it opens in */
    bool from_zero;    /* the parameter plane starts at the perturbation, and not at c plus it */
    bool swapped;      /* z and c change places */
    bool banded;       /* it has no smooth coloring */
    bool magnetic;     /* escapes are counted down from the limit */
    Complex seed, center;
    double width, height; /* of its usual view; 0 stands for 2.5 */
} XaosFormula;

/* NULL for one that is not known. The step of `user` is left to translate_user_formula. */
const XaosFormula *xaos_formula(const char *name);

/* Our spelling, for the caller to free, in which `steps` counts those taken. NULL on an error. */
char *translate_user_formula(const char *text, Error *error);

enum { XAOS_SMOOTH = 9 }; /* among the modes of the outside */

/* How a position is colored. */
typedef struct XaosModes {
    int inside, outside;
    int64_t most; /* maxiter */
} XaosModes;

XaosModes read_xaos_modes(Reader *reader, const XaosFormula *formula);

/* Adds the statements that set `outside` and `inside` from z and `steps`; none if counts do. */
void add_xaos_values(Buffer *text, const XaosModes *modes, const XaosFormula *formula);

/* Sets the palette and the coloring. `shift` is XaoS's count less ours. */
void read_xaos_colors(Reader *reader, const XaosModes *modes, bool by_value, int shift);

/* Reads a command's `count` numbers, for the caller to free; they stay as they are without it. */
const Item *read_arguments(Reader *reader, const char *name, Decimal *numbers, int count);
