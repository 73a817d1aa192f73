#include "support/deep.h"

#define PLANE "function"
#define JULIA "fractal", "julia", "function"
#define DEEPEST "radius", "1e-400"
#define DISTANCE "method", "distance"

#define SMALL_SHIP                                                                                 \
    ("-1.9999123456700000000000000000000000000000000000000041557844331933816658152228297924798588" \
     "6992266282817828989711122609816")

/* Newton's map for cos z swaps this point and its opposite about pi / 2. */
#define COSINE_CYCLE "0.4052351415876853123974037136811907729640458519945"

/* clang-format off */
const DeepView deep_map_views[] = {
    {"a miniature ship", SHOWS_DETAIL,
     .settings = {PLANE, "fold(z)^2+c", "center", SMALL_SHIP, "radius", "1e-100", "iterations", "2500"}},
    {"turns", SHOWS_DETAIL,
     .settings = {PLANE, "z^2+c then conj(z)^2+c then z^2+c", "center", "-2", DEEPEST, "rotate", "20"}},
    {"a start in c", SHOWS_DETAIL,
     .settings = {PLANE, "z^2+c z", "start", "-c/2", "center", "4", DEEPEST, DISTANCE}},
    {"a repelling fixed point, where steps are short", SHOWS_DETAIL,
     .settings = {JULIA, "z^2", "ending", "arrival", "center", "1", DEEPEST}},
    {"an orbit on the bailout circle", SHOWS_DETAIL,
     .settings = {JULIA, "z^2+z", "bailout", "6", "center", "2", "radius", "1e-25"}},
    {"the inside", SHOWS_CYCLES,
     .settings = {PLANE, "fold(z)^2+c", "center", "-0.1+0.1i", "radius", "1e-60", "iterations", "600"}},
    {"a fixed point at 0", SHOWS_DETAIL,
     .settings = {PLANE, "c z(1-z)", "start", "1/2", "center", "4", DEEPEST}},
    {"a sine", SHOWS_DETAIL,
     .settings = {JULIA, "c sin(z)", "c", "3e9+2e9i", "center", "0", DEEPEST, "bailout", "1e12", DISTANCE,
                  "iterations", "44"}},
    {"a critical point other than 0", SHOWS_DETAIL,
     .settings = {JULIA, "z^3-3z", "center", "1", "radius", "1e-200", DISTANCE}},
    {"a map of the plane", SHOWS_DETAIL,
     .settings = {PLANE, "plane 1/c; z^2+c", "center", "-i", DEEPEST, DISTANCE}},
    {"a parameter that is an exponent", SHOWS_DETAIL,
     .settings = {PLANE, "param p=2; c-z^p", "center", "2", "radius", "1e-40"}},
    {"a root finder", SHOWS_DETAIL,
     .settings = {"fractal", "newton", "function", "cos(z)", "center", COSINE_CYCLE, "radius", "1e-40",
                  "iterations", "200"}},
    {"poles", SHOWS_DETAIL,
     .settings = {JULIA, "z^2+c/z^2", "c", "-0.0625", "bailout", "64", "radius", "1e-30", "center",
                  ("0.809832261828128893714417576248132505851184064,"
                   "0.432271482626061216301447082520863949019972500")}},
    {0},
};
/* clang-format on */
