/* XaoS's ways to color the inside and the outside, as numbers of entries of its palette. */
#include "base/memory.h"
#include "io/formats/location.h"
#include "io/formats/xpf.h"
#include "number/spelling.h"

enum { INSIDE_BY_ANGLE = 2, TRUE_COLOR = 10 };

/* 20000 / 256 entries to a turn, from the imaginary axis. */
#define BY_ANGLE(z) ("78.125(arg(" z ")/(2pi)+0.75)")

/* Colors that are mixed from the last point have no palette: another mode stands in for them. */
static int read_mode(Reader *reader, const char *key, int substitute)
{
    const int mode = reader_whole(reader, key, 0, 0, 1000);
    if (mode >= TRUE_COLOR)
        reader_ignore(reader, key);
    return mode < TRUE_COLOR ? mode : substitute;
}

XaosModes read_xaos_modes(Reader *reader, const XaosFormula *formula)
{
    XaosModes modes = {.inside = read_mode(reader, "incoloring", INSIDE_BY_ANGLE),
                       .outside = read_mode(reader, "outcoloring", 0)};
    modes.outside = modes.outside == XAOS_SMOOTH && formula->banded ? 0 : modes.outside;
    modes.most = read_maxiter(reader, 170, 1);
    return modes;
}

/* `was` is the size that the test saw a step earlier. */
static void add_smooth(Buffer *text, const XaosFormula *formula)
{
    buffer_printf(text, "size = %s\n", same_word(formula->name, "octo") ? "norm(w)" : "norm(z)");
    buffer_add(text, formula->magnetic ? "low = was/2500+1e-6\nhigh = size/40000+1e-6\n"
                                       : "low = was+1e-6\nhigh = size+1.01e-6\n");
    buffer_add(text, "outside = steps+log(B/low)/log(high/low)\nwas = size\n");
    /* Its unsigned numbers wrap round so. */
    buffer_add(text, "outside = outside < 0 ? outside+768 : outside\n");
}

void add_xaos_values(Buffer *text, const XaosModes *modes, const XaosFormula *formula)
{
    /* In the last point u and the count n, with M for maxiter. */
    static const char *const outsides[XAOS_SMOOTH] = {
        "n",
        "n+re(u)",
        "n+im(u)",
        "n+re(u)/im(u)",
        "n+re(u)+im(u)+re(u)/im(u)",
        "im(u) > 0 ? M-n : n",
        "min(abs(re(u)), abs(im(u))) < 2 ? M-n : n",
        /* 384 is where its numbers overflow to. */
        "n > 0 and norm(u) >= 1 ? 16sqrt(log(norm(u))/max(n, 1)) : 384",

        BY_ANGLE("flip(u)"),
    };
    static const char *const insides[TRUE_COLOR] = {
        NULL,
        "norm(u)*floor(M/2)+1",
        BY_ANGLE("flip(u)"),
        "100/256+10re(u)/im(u)",
        "M/256+64(abs(abs(im(c))-abs(re(u)))+abs(im(c)-abs(im(u))))",
        "256sin(re(u)*im(u)*re(c)*im(c)+mod(floor(10norm(u)), 2)*pi/2)",
        "256norm(u)*cos(re(u)^2)",
        "256sin(re(u^2))",
        "64atan(re(u)*im(u)*re(c)*im(c))",
        BY_ANGLE("mod(floor(40abs(re(u)))+floor(40abs(im(u))), 2) ? flip(u) : u"),
    };
    const bool own_smooth = modes->outside == XAOS_SMOOTH && !formula->until;
    if (modes->inside == 0 && (own_smooth || (modes->outside == 0 && !formula->magnetic)))
        return;
    buffer_add(text, formula->magnetic ? "far = norm(z-1) > 0.04/B\nu = far ? z*0.08/B : z\n"
                                         "n = far ? M-steps-1 : steps\n"
                                       : "u = z\nn = steps\n");
    if (modes->outside == XAOS_SMOOTH)
        add_smooth(text, formula);
    else
        buffer_printf(text, "outside = %s\n", outsides[modes->outside]);
    /* The last point comes a step after the last that may escape. */
    if (modes->inside > 0)
        buffer_printf(text, "inside = %s\noutside = steps < M ? outside : inside\n",
                      insides[modes->inside]);
}
