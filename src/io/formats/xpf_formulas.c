/* XaoS's built-in formulas. Constants have the digits that it gives them. */
#include "base/memory.h"
#include "io/formats/xpf.h"
#include "number/spelling.h"

#define SETTLES "norm(z-prev) <= 1e-6"
#define NEAR_ONE "norm(z) >= 10000 or norm(z-1) <= 0.04/B"

/* A triangle on the corners 0, 1 and k. Points below it are put beyond its third side. */
#define TRIANGLE                                                                                   \
    "k = z == c ? 0.5+0.8660254i : re(c)+i*abs(im(c))\n"                                           \
    "z = im(k*conj(z)) < 0 or im(z) < 0 ? 2k+2 : z"
#define BEYOND_TRIANGLE "im(k)*re(z)+(1-re(k))*im(z) >= im(k)"

/* These never end far out. An orbit that gets there is drawn back, and keeps its direction. */
#define HELD "norm(z) > 1e24 ? z/1000 : z\n"

static const XaosFormula formulas[] = {
    {"mandel", "z^2+c", .power = 2, .center = {-0.75, 0}},
    {"mandel3", "z^3+c", .power = 3},
    {"mandel4", "z^4+c", .power = 4},
    {"mandel5", "z^5+c", .power = 5},
    {"mandel6", "z^6+c", .power = 6},
    {"mandel9", "z^9+c", .power = 9},
    {"newton", "0.66666666z+0.3333333333/z^2+c", SETTLES, .from_zero = true, .swapped = true,
     .banded = true, .seed = {1.0199502202048319698, 0}},
    {"newton4", "(3z+1/z^3)/4+c", SETTLES, .from_zero = true, .swapped = true, .banded = true,
     .seed = {1.0199502202048319698, 0}},
    {"barnsley", "(z < 0 ? z+1 : z-1)*c", .julia = true, .from_zero = true, .seed = {-0.6, 1.1}},
    {"barnsley2", "(im(z*c) < 0 ? z+1 : z-1)*c", .julia = true, .from_zero = true,
     .seed = {-0.6, 1.1}, .height = 5.5},
    {"barnsley3", "z^2-1+(z > 0 ? 0 : re(z)*c)", .julia = true, .from_zero = true, .seed = {0, 0.4},
     .height = 3.5},
    {"symbarn", "(z+(z < 0 ? 1 : -1)+(im(z) < 0 ? i : -i))*c", "norm(z) >= 4*B", .julia = true,
     .banded = true, .seed = {1.3, 1.3}, .width = 8, .height = 1},
    {"octo", "t = z^3+w\nw = z+c\nz = t", "norm(w) >= B", .from_zero = true, .swapped = true},
    {"phoenix", "z^2+re(c)+im(c)*prev", .julia = true, .seed = {0.56667, -0.5}},
    {"magnet", "((z^2+c-1)/(2z+c-2))^2", NEAR_ONE, .from_zero = true, .magnetic = true,
     .center = {1.5, 0}, .width = 3, .height = 4.4},
    {"magnet2", "((z^3+3(c-1)*z+(c-1)*(c-2))/(3z^2+3(c-2)*z+(c-1)*(c-2)+1))^2", NEAR_ONE,
     .from_zero = true, .magnetic = true, .center = {1, 0}, .width = 3, .height = 3.2},
    {"trice", "(z^2+z)/2+c", .height = 4.5},
    {"catseye", "c/z+z/c", "norm(z) >= B+1e-8", .height = 4.5},
    {"mbar", "conj(z)^2+c", .height = 3.5},
    {"mlambda", "c*z*(1-z)", .julia = true, .swapped = true, .seed = {0.5, 0}, .height = 5.5},
    {"manowar", "z^2+c+prev", .start = "prev = z"},
    {"spider", "z^2+k\nk = k/2+z", .start = "k = c", .height = 4.5},
    {"beryl", "t = z+w\nw = z*w\nz = t", "norm(z) >= 9 and norm(w) >= 4norm(z)", "w = c",
     .julia = true, .banded = true, .seed = {1, 0}, .center = {-0.6, 0}, .width = 2, .height = 2},
    {"sier", "2z\nz-(im(k*conj(z)) > im(k))\nz-(im(z) > im(k) ? k : 0)", BEYOND_TRIANGLE, TRIANGLE,
     .julia = true, .banded = true, .seed = {0.5, 0.8660254}, .center = {0.5, 0.43}, .width = 1.5,
     .height = 1},
    {"goldsier",
     "1.6180339z\nz-(im(k*conj(z)) > 0.6180339im(k) ? 0.6180339 : 0)\n"
     "z-(im(z) > 0.6180339im(k) ? 0.6180339k : 0)",
     BEYOND_TRIANGLE, TRIANGLE, .julia = true, .banded = true, .seed = {0.5, 0.8660254},
     .center = {0.5, 0.43}, .width = 1.5, .height = 1},
    {"carpet", "3z\nz-re(k)*((z > k)+(z > 2k))-i*im(k)*((im(z) > im(k))+(im(z) > 2im(k)))",
     "abs(re(z-k/2)) <= k/6 and abs(im(z-k/2)) <= im(k)/6",
     "k = z == c ? 1+i : fold(c)\nz = z < 0 or z > k or im(z) < 0 or im(z) > im(k) ? k/2 : z",
     .julia = true, .banded = true, .seed = {1, 1}, .center = {0.5, 0.5}, .width = 1.5,
     .height = 1.5},
    {"koch", HELD "3z-2i*exp(i*pi/3*round(arg(-i*z)*3/pi))",
     "(im(z) >= -0.5 and 1.5abs(re(z)) <= 0.8660254038(1-im(z))) or "
     "(im(z) <= 0.5 and 1.5abs(re(z)) <= 0.8660254038(1+im(z)))",
     .banded = true},
    {"hornflake", HELD "(1.5-0.866i)*z-0.866-1.5i",
     "z < 0 and im(z) > 0 and 1.732050808im(z)-z < 1.732050808", "z = re(c)+i*abs(im(c))",
     .banded = true, .center = {-0.75, 0}, .width = 3.8756, .height = 3.8756},
    {"circle7", "w = 3z-2i*exp(i*pi/3*round(arg(-i*z)*3/pi))\nnorm(w) < 1 ? w : 3z", "norm(z) >= 1",
     .julia = true, .banded = true},
    {"user", "(abs(re(z))+i*abs(im(z)))^2+c", .width = 5, .height = 5},
};

const XaosFormula *xaos_formula(const char *name)
{
    for (int k = 0; k < COUNT_OF(formulas); k++)
        if (same_word(name, formulas[k].name))
            return &formulas[k];
    return NULL;
}
