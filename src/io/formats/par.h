/* What the parts of the reader of Fractint's .par share. */
#pragma once

#include "io/formats/frm.h"
#include "io/reader.h"

enum { PAR_MAX_NUMBERS = 10, PAR_COLORS = 256 };

/* The numbers of a value such as "1/2/3"; those that are left out are 0. */
typedef struct Numbers {
    const Item *item;
    Decimal at[PAR_MAX_NUMBERS];
    int count;
} Numbers;

Numbers read_numbers(Reader *reader, const char *key, const char *absent);
void numbers_free(Numbers *numbers);

/* Within 1e100. */
double number_at(const Numbers *numbers, int index);

/* An escape-time type. Its texts are in Fractint's formula language. */
typedef struct ParType {
    const char *name;
    /* Where z begins in the parameter plane, before p1 moves it. NULL: z is the pixel. */
    const char *origin;
    const char *start, *step; /* `seed` is the pixel, or else p1; `limit` is the bailout */
    const char *params;       /* by default */
    double limit;             /* by default */
    bool tests;               /* the step ends in a test of its own */
    double center, radius;    /* of the usual view; 0 stands for a radius of 1.5 */
    int power;                /* where it is z^power + seed; -1 where p2 is that power */
    bool restarts;            /* inside=bof60 and bof61 begin its orbits a step earlier */
} ParType;

/* NULL for one that is not supported. */
const ParType *par_type(const char *name);

/* An entry, while it is read. */
typedef struct Par {
    Reader *reader;
    const ParType *type;
    Numbers params;
    int release;   /* of the Fractint that wrote it, times 100 */
    int64_t most;  /* maxiter: a point is inside unless its count is less */
    double limit;  /* of |z|^2 */
    int first;     /* the count of an orbit that ends at its first step */
    int shift;     /* Fractint's count less ours */
    bool by_value; /* colors go by the variables outside and inside, and not by our count */
} Par;

/* What inside= and outside= add to the function, one statement to a line. */
typedef struct ParModes {
    Buffer start, step; /* empty where the count is enough */
    Buffer until;       /* a further ending, or empty */
} ParModes;

/* Sets center, radius and orientation. */
void read_par_view(Reader *reader, const ParType *type);

/* The text of the formula that the entry names, for the caller to free; NULL after a refusal. */
char *read_par_formula(Reader *reader);

/* Sets the fractal, its function and its limits; and `first`, `shift` and `by_value`. */
void read_par_function(Par *par, const char *formula);

/* `ends` is the condition on which the formula itself ends an orbit. */
ParModes read_par_modes(const Par *par, const char *ends);
void par_modes_free(ParModes *modes);
bool par_shows_nearest(const Par *par);    /* inside=bof60 or bof61 */
bool par_shows_last_alone(const Par *par); /* a flat inside, and an outside by the last point */

/* The number of the one color that inside= or outside= names; else -1. */
int par_fixed_color(const Par *par, const char *key);

/* Sets which color each count takes. Returns the color of maxiter itself. */
int read_par_ranges(const Par *par);

/* Sets the coloring, the palette and the color of the inside. */
void read_par_colors(const Par *par);

/* Forces a `symmetry` that the picture, as it is set, does not have. */
void read_par_symmetry(Reader *reader);
