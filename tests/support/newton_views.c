#include "support/newton_views.h"

#define NEWTON "fractal", "newton", "function"
#define WILKINSON "(z-1)(z-2)(z-3)(z-4)(z-5)(z-6)(z-7)(z-8)(z-9)(z-10)(z-11)(z-12)(z-13)(z-14)"
#define SIXFOLD "z^7-5z^6+9z^5-5z^4-5z^3+9z^2-5z+1" /* (z-1)^6 (z+1) */
#define TWINS "(z-1)(z-1.00000000000000000001)(z+1)"

/* clang-format off */
const DeepView hard_newton_views[] = {
    {"a sixfold root", SHOWS_DETAIL, .settings = {NEWTON, SIXFOLD}},
    {"a sixfold root, deep", SHOWS_DETAIL, {NEWTON, SIXFOLD}, .dive = 12},
    {"a sixfold root, finely", SHOWS_DETAIL, .settings = {NEWTON, SIXFOLD, "tolerance", "1e-14"}},
    {"Wilkinson's", SHOWS_DETAIL, .settings = {NEWTON, WILKINSON, "center", "7", "radius", "5"}},
    {"Wilkinson's, deep", SHOWS_DETAIL, {NEWTON, WILKINSON, "center", "7.5"}, .dive = 8},
    {"roots that doubles merge", SHOWS_DETAIL, .settings = {NEWTON, TWINS}},
    {"between them", SHOWS_DETAIL,
     .settings = {NEWTON, TWINS, "center", "1.000000000000000000005", "radius", "2e-20"}},
    {"roots of all sizes", SHOWS_DETAIL,
     .settings = {NEWTON, "(z^2-1e-16)(z^2+1)(z-1e8)", "radius", "3e-8"}},
    {"tiny roots", SHOWS_DETAIL, .settings = {NEWTON, "z^3-1e-150", "radius", "2e-50"}},
    {"huge roots", SHOWS_DETAIL, .settings = {NEWTON, "z^3-1e150", "radius", "2e50"}},
    {"roots far from 0", SHOWS_DETAIL, .settings = {NEWTON, "(z-1e20)^3-1", "center", "1e20"}},
    {"steps beyond floats", SHOWS_DETAIL, .settings = {NEWTON, "z^16-1", "radius", "0.02"}},
    {"multiple poles off center", SHOWS_DETAIL,
     .settings = {NEWTON, "(z^2-1)^5-1", "center", "1", "radius", "0.05"}},
    {"cubic convergence, finely", SHOWS_DETAIL,
     .settings = {NEWTON, "z^3-z", "radius", "0.4", "tolerance", "1e-14"}, .blur = 0.4F},
    {"slow convergence", SHOWS_DETAIL, .settings = {NEWTON, "z^3-1", "omega", "0.51+0.5i"}},
    /* 2^(1/3) + 0.001 */
    {"the edge of an irrational root's disc", SHOWS_DETAIL,
     .settings = {NEWTON, "z^3-2", "center", "1.2609210498948731647672106072782283505702514647015",
                  "radius", "1e-30"}},
    {0},
};
/* clang-format on */
