/* Fractint's escape-time types, as formulas. */
#include "base/memory.h"
#include "io/formats/par.h"
#include "number/spelling.h"

static const char square[] = "z = z^2 + seed", fourth[] = "z = z^4 + seed";
static const char any_power[] = "z = z^p2 + seed";
static const char self_power[] = "z = z^z + z^trunc(real(p2)) + seed";
static const char logistic[] = "z = seed*z*(1 - z)";
static const char manowar[] = "t = z^2 + y + seed, y = z, z = t";
static const char marks[] = "z = k*z^2 + seed";
static const char fn_and_square[] = "z = fn1(z) + z^2 + seed";
static const char fn_and_exp[] = "z = fn1(z) + exp(z) + seed";
static const char fn_or_fn_plus[] =
    "if (|z| < p2), z = fn1(z) + seed, else, z = fn2(z) + seed, endif";
static const char fn_or_fn_times[] = "if (|z| < p2), z = fn1(z)*seed, else, z = fn2(z)*seed, endif";
static const char barnsley1[] = "z = (z + 1 - 2*(z >= 0))*seed";
static const char barnsley2[] = "z = (z + 1 - 2*(imag(z*seed) >= 0))*seed";
static const char barnsley3[] = "z = z^2 - 1 + (z <= 0)*real(z)*seed";

/* The tests of these look at z before the step. Which part they look at depends on fn1. */
#define LAMBDA_START                                                                               \
    "r = sqrt(limit), f = imag(fn1((1,1))), grows = f == imag(exp((1,1))), "                       \
    "if (grows), wide = 8 + 632*(release <= 2002), high = 1000 + 1e8*(release <= 2002), "          \
    "else, wide = r, high = r, endif, across = f == imag(sinh((1,1))) || f == imag(cosh((1,1))), " \
    "up = f == imag(sin((1,1))) || f == imag(cosxx((1,1)))"
static const char lambda_fn[] =
    "t = z, z = seed*fn1(z), (up || abs(t) < wide) && (across || abs(imag(t)) < high) && "
    "(grows == 0 || t < limit || cos(imag(t)) < 0)";

/* Orbits also end at the attractor 1. */
#define NEAR_ONE ", |z| < limit && |z - 1| >= 1/32768"
static const char magnet1[] = "z = ((z^2 + seed - 1)/(2*z + seed - 2))^2" NEAR_ONE;
static const char magnet2[] = "k = (seed - 1)*(seed - 2), z = ((z^3 + 3*(seed - 1)*z + k)/"
                              "(3*z^2 + 3*(seed - 2)*z + k + 1))^2" NEAR_ONE;

static const char phoenix_real[] = "p = real(seed), q = imag(seed), d = trunc(real(p2))";
static const char phoenix_complex[] = "p = seed, q = p2, d = trunc(real(p3))";
static const char phoenix[] =
    "if (d >= 2), t = z^(d - 1)*(z + p), elseif (d <= -3), t = z^(-d - 2)*(z^2 + p), else, "
    "t = z^2 + p, endif, t = t + q*y, y = z, z = t";

/* z and w are the two halves of a number of four parts. */
static const char quaternion[] =
    "m = |z| + |w|, t = z^2 - |w| + seed, w = 2*real(z)*w + p2, z = t, m <= limit";
static const char hypercomplex[] =
    "a = fn1(z + (0,1)*w), b = fn1(z - (0,1)*w), z = (a + b)/2 + seed, "
    "w = (a - b)*(0,-0.5) + p2, |z| + |w| <= limit";

static const char newton_start[] = "d = trunc(real(p1)), if (d < 2), d = 3, endif";
static const char newton[] =
    "t = z^(d - 1), w = t*z, z = ((d - 1)*w + 1)/(d*t), |w - 1| >= 0.3*pi/d";
static const char complex_newton[] =
    "t = z^(p1 - 1), w = t*z, z = ((p1 - 1)*w + p2)/(p1*t), |w - p2| >= 0.001";
static const char halley_start[] =
    "d = trunc(real(p1)), if (d < 2), d = 2, endif, r = imag(p1) + flip(imag(p2))";
static const char halley[] = "m = |z|, t = z^(d - 1), f = (t*z - 1)*z, g = (d + 1)*t*z - 1, "
                             "z = z - r*f/(g - (d + 1)*d*t*f/(2*g)), abs(|z| - m) >= p2";

static const ParType types[] = {
    {"formula", NULL, "", "", "", .limit = 4, .tests = true},
    {"mandel", "pixel", "", square, "", .limit = 4, .center = -0.5, .power = 2, .restarts = true},
    {"julia", NULL, "", square, "0.3/0.6", .limit = 4, .power = 2},
    {"mandel4", "pixel", "", fourth, "", .limit = 4, .power = 4, .restarts = true},
    {"julia4", NULL, "", fourth, "0.6/0.55", .limit = 4, .power = 4},
    {"manzpower", "pixel", "", any_power, "0/0/2", .limit = 4, .power = -1},
    {"julzpower", NULL, "", any_power, "0.3/0.6/2", .limit = 4, .power = -1},
    {"manzzpwr", "pixel", "", self_power, "0/0/2", .limit = 4, .center = -0.5},
    {"julzzpwr", NULL, "", self_power, "-0.3/0.3/2", .limit = 4},
    {"mandellambda", "0.5", "", logistic, "", .limit = 4, .center = 1, .radius = 3,
     .restarts = true},
    {"lambda", NULL, "", logistic, "0.85/0.6", .limit = 4, .center = 0.5},
    {"manowar", "pixel", "y = pixel", manowar, "", .limit = 4, .center = -0.5, .restarts = true},
    {"manowarj", NULL, "y = z", manowar, "", .limit = 4, .center = -0.5},
    {"spider", "pixel", "k = pixel", "z = z^2 + k, k = k/2 + z", "", .limit = 4, .center = -0.5,
     .restarts = true},
    {"tetrate", "pixel", "", "z = seed^z", "", .limit = 4},
    {"dividebrot5", "-p1", "", "z = z^2/(z^trunc(2 - real(p1)) + imag(p1) + 1e-20) + seed", "2/0",
     .limit = 16, .center = -0.5},
    {"marksmandel", "pixel", "k = z^(trunc(real(p2)) - 1)", marks, "0/0/1", .limit = 4},
    {"marksjulia", NULL, "k = seed^(trunc(real(p2)) - 1)", marks, "0.1/0.9/1", .limit = 4},
    {"cmplxmarksmand", "pixel", "k = seed^(p2 - 1)", marks, "0/0/1", .limit = 4},
    {"cmplxmarksjul", NULL, "k = seed^(p2 - 1)", marks, "0.3/0.6/1", .limit = 4},
    {"marksmandelpwr", "pixel", "k = z^(z - 1)", "z = k*fn1(z) + seed", "", .limit = 4,
     .center = -0.5, .restarts = true},
    {"manfn+zsqrd", "pixel", "", fn_and_square, "", .limit = 4, .center = -0.5, .restarts = true},
    {"julfn+zsqrd", NULL, "", fn_and_square, "-0.5/0.5", .limit = 4},
    {"manfn+exp", "pixel", "", fn_and_exp, "", .limit = 4, .radius = 6},
    {"julfn+exp", NULL, "", fn_and_exp, "", .limit = 4, .radius = 3},
    {"mandelfn", "pixel", LAMBDA_START, lambda_fn, "", .limit = 64, .tests = true, .radius = 6},
    {"lambdafn", NULL, LAMBDA_START " || f == imag(cos((1,1)))", lambda_fn, "1/0.4", .limit = 64,
     .tests = true, .radius = 3},
    {"mandel(fn||fn)", "pixel", "", fn_or_fn_plus, "0/0/0.5", .limit = 64, .radius = 3},
    {"julia(fn||fn)", NULL, "", fn_or_fn_plus, "0/0/8", .limit = 64, .radius = 3},
    {"manlam(fn||fn)", "pixel", "", fn_or_fn_times, "0/0/10", .limit = 64, .radius = 3},
    {"lambda(fn||fn)", NULL, "", fn_or_fn_times, "1/0.1/1", .limit = 64, .radius = 3},
    {"fn(z)+fn(pix)", "pixel", "", "z = fn1(z) + p2*fn2(seed)", "0/0/1", .limit = 64,
     .radius = 2.7},
    {"fn(z*z)", NULL, "", "z = fn1(z^2)", "", .limit = 4, .radius = 3},
    {"fn*fn", NULL, "", "z = fn1(z)*fn2(z)", "", .limit = 64, .radius = 3},
    {"fn+fn", NULL, "", "z = seed*fn1(z) + p2*fn2(z)", "1/0/1", .limit = 64, .radius = 3},
    {"fn*z+z", NULL, "", "z = seed*z*fn1(z) + p2*z", "1/0/1", .limit = 64, .radius = 3},
    {"sqr(fn)", NULL, "", "z = fn1(z)^2", "", .limit = 64, .radius = 3},
    {"sqr(1/fn)", NULL, "", "z = 1/fn1(z)^2", "", .limit = 64, .radius = 3},
    {"barnsleym1", "pixel", "", barnsley1, "", .limit = 4},
    {"barnsleyj1", NULL, "", barnsley1, "0.6/1.1", .limit = 4},
    {"barnsleym2", "pixel", "", barnsley2, "", .limit = 4},
    {"barnsleyj2", NULL, "", barnsley2, "0.6/1.1", .limit = 4},
    {"barnsleym3", "pixel", "", barnsley3, "", .limit = 4},
    {"barnsleyj3", NULL, "", barnsley3, "0.1/0.36", .limit = 4},
    {"sierpinski", NULL, "", "z = 2*z - (imag(z) > 0.5)*(0,1) - (imag(z) <= 0.5 && z > 0.5)", "",
     .limit = 127, .center = 0.4},
    {"magnet1m", "0", "", magnet1, "", .limit = 100, .tests = true, .radius = 3, .restarts = true},
    {"magnet1j", NULL, "", magnet1, "", .limit = 100, .tests = true, .radius = 6},
    {"magnet2m", "0", "", magnet2, "", .limit = 100, .tests = true, .center = 1.1, .radius = 1.95,
     .restarts = true},
    {"magnet2j", NULL, "", magnet2, "", .limit = 100, .tests = true, .radius = 6},
    {"mandphoenix", "pixel", phoenix_real, phoenix, "", .limit = 4, .center = -0.5},
    {"phoenix", NULL, phoenix_real, phoenix, "0.56667/-0.5", .limit = 4},
    {"mandphoenixclx", "pixel", phoenix_complex, phoenix, "0/0/0.5", .limit = 4, .center = -0.5},
    {"phoenixcplx", NULL, phoenix_complex, phoenix, "0.2/0/0.3", .limit = 4},
    {"quat", "-p1", "", quaternion, "", .limit = 64, .tests = true},
    {"quatjul", NULL, "w = p3", quaternion, "-0.745/0/0.113/0.05", .limit = 64, .tests = true},
    {"hypercomplex", "-p1", "", hypercomplex, "", .limit = 64, .tests = true},
    {"hypercomplexj", NULL, "w = p3", hypercomplex, "-0.745/0/0.113/0.05", .limit = 64,
     .tests = true},
    {"newton", NULL, newton_start, newton, "3", .limit = 4, .tests = true},
    {"newtbasin", NULL, newton_start, newton, "3", .limit = 4, .tests = true},
    {"complexnewton", NULL, "", complex_newton, "3/0/1", .limit = 4, .tests = true},
    {"halley", NULL, halley_start, halley, "6/1/0.0001", .limit = 4, .tests = true},
};

const ParType *par_type(const char *name)
{
    name = same_word(name, "mandelfp") ? "mandel" : same_word(name, "juliafp") ? "julia" : name;
    for (int k = 0; k < COUNT_OF(types); k++)
        if (same_word(name, types[k].name))
            return &types[k];
    return NULL;
}
