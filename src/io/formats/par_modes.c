/*
 * Fractint's ways to color the inside and the outside, as statements that follow each step. What an
 * orbit gathers leaves out the step that escapes, so `outside` is set before the rest.
 */
#include <stdlib.h>

#include "base/memory.h"
#include "io/formats/par.h"
#include "number/number.h"
#include "number/spelling.h"

int par_fixed_color(const Par *par, const char *key)
{
    int64_t index;
    Error unused;
    const char *text = reader_text(par->reader, key, same_word(key, "inside") ? "1" : "iter");
    return parse_count(text, 0, INT32_MAX, &index, &unused)
               ? (int)(index < PAR_COLORS ? index : (index - 1) % (PAR_COLORS - 1) + 1)
               : -1;
}

static bool has_mode(const Par *par, const char *key, const char *modes)
{
    return is_listed(modes, reader_text(par->reader, key, ""));
}

bool par_shows_nearest(const Par *par)
{
    return has_mode(par, "inside", "bof60 bof61") &&
           !starts_with_word(reader_text(par->reader, "nobof", "n"), "y");
}

bool par_shows_last_alone(const Par *par)
{
    return has_mode(par, "outside", "real imag mult summ atan") &&
           (par_fixed_color(par, "inside") >= 0 || has_mode(par, "inside", "maxiter"));
}

static double proximity(const Par *par)
{
    const double given = reader_real(par->reader, "proximity", 0.01, -1e9, 1e9);
    return fabs(given) < 1e-100 ? 1e-100 : given;
}

static void add_angle(Buffer *text, const Par *par)
{
    buffer_printf(text, "floor(abs(arg(z))*%d/pi)", par->release > 2002 ? PAR_COLORS : 180);
}

static void add_nearness(Buffer *text, const Par *par)
{
    buffer_printf(text, "floor(orbit_near*%d/(%.15g))", PAR_COLORS, proximity(par));
}

/* Each of these sets `outside`, which holds the count, anew. */
static void add_basin(Buffer *text, const Par *par)
{
    const double given = floor(number_at(&par->params, 0)), degree = given < 2 ? 3 : given;
    const bool stripes = number_at(&par->params, 1) != 0;
    buffer_printf(text, "outside = 1+mod(mod(round(arg(z)*%.17g/(2pi)), %.17g), %d)%s\n", degree,
                  degree, stripes ? 8 : INT32_MAX, stripes ? "+8mod(outside, 2)" : "");
}

static void add_outside_mode(Buffer *text, const Par *par)
{
    static const char *const simple[][2] = {{"real", "outside+trunc(re(z))+7"},
                                            {"imag", "outside+trunc(im(z))+7"},
                                            {"mult", "floor(outside*re(z)/im(z))"},
                                            {"summ", "outside+trunc(re(z)+im(z))"},
                                            {"tdis", "floor(orbit_length)"}};
    if (!has_mode(par, "outside", "real imag mult summ tdis atan fmod"))
        return;
    buffer_add(text, "outside = ");
    for (int k = 0; k < COUNT_OF(simple); k++)
        buffer_add(text, has_mode(par, "outside", simple[k][0]) ? simple[k][1] : "");
    if (has_mode(par, "outside", "atan"))
        add_angle(text, par);
    if (has_mode(par, "outside", "fmod"))
        add_nearness(text, par);
    else
        buffer_printf(text, "\noutside = outside > 0 and outside <= %lld ? outside : %d",
                      (long long)par->most, par->release > 1960);
    buffer_add(text, "\n");
}

static void add_sectors(Buffer *text, const Par *par)
{
    Numbers numbers = read_numbers(par->reader, "decomp", "");
    const double sectors = number_at(&numbers, 0);
    const int biomorph = reader_whole(par->reader, "biomorph", -1, -1, INT32_MAX);
    if (sectors == 2)
        buffer_add(text, "outside = im(z) < 0 ? 2 : 1\n");
    else if (sectors > 2)
        buffer_printf(text, "outside = floor(frac(arg(z)/(2pi))*%.0f)+%d\n",
                      fmin(sectors, PAR_COLORS), sectors < PAR_COLORS);
    else if (biomorph >= 0)
        buffer_printf(text, "outside = min(abs(re(z)), abs(im(z))) < %.15g ? %d : outside\n",
                      sqrt(par->limit), biomorph);
    numbers_free(&numbers);
}

/* inside=epsiloncross ends an orbit that comes near an axis, in green or brown. */
static void add_cross(ParModes *modes, const Par *par, const char *ends)
{
    const double reach = fabs(proximity(par));
    buffer_printf(&modes->until, "min(abs(re(z)), abs(im(z))) < %.15g", reach);
    if (proximity(par) > 0)
        buffer_printf(&modes->step,
                      "outside = %s and not (%s) ? (abs(re(z)) < %.15g ? 2 : 6) : outside\n",
                      modes->until.text, *ends ? ends : "0", reach);
}

static void add_gathering(ParModes *modes, const Par *par)
{
    if (has_mode(par, "outside", "tdis")) {
        buffer_add(&modes->start, "orbit_last = z\n");
        buffer_add(&modes->step, "orbit_length = orbit_length+abs(z-orbit_last)\norbit_last = z\n");
    }
    if (has_mode(par, "outside", "fmod") || has_mode(par, "inside", "fmod"))
        buffer_printf(&modes->step, "orbit_near = norm(z) < %.15g ? norm(z) : orbit_near\n",
                      proximity(par));
    if (has_mode(par, "inside", "bof61"))
        buffer_add(&modes->step, "inside = norm(z) < orbit_least ? orbit_count+1 : inside\n");
    if (has_mode(par, "inside", "bof60 bof61")) {
        buffer_add(&modes->start, "orbit_least = 100000\n");
        buffer_add(&modes->step, "orbit_least = min(orbit_least, norm(z))\n");
    }
}

static void add_inside_mode(Buffer *text, const Par *par)
{
    if (!has_mode(par, "inside", "bof60 zmag atan fmod"))
        return;
    buffer_add(text, "inside = ");
    if (has_mode(par, "inside", "bof60"))
        buffer_add(text, "floor(75sqrt(orbit_least))");
    else if (has_mode(par, "inside", "zmag"))
        buffer_printf(text, "floor(norm(z)*%lld)+1", (long long)(par->most / 2));
    else
        (has_mode(par, "inside", "atan") ? add_angle : add_nearness)(text, par);
    buffer_add(text, "\n");
}

static void note_others(const Par *par)
{
    if (par_fixed_color(par, "inside") < 0 &&
        !has_mode(par, "inside", "maxiter -1 bof60 bof61 zmag atan fmod epsiloncross"))
        reader_ignore(par->reader, "inside");
    if (par_fixed_color(par, "outside") < 0 && reader_find(par->reader, "outside") &&
        !has_mode(par, "outside", "iter -1 real imag mult summ tdis atan fmod"))
        reader_ignore(par->reader, "outside");
}

ParModes read_par_modes(const Par *par, const char *ends)
{
    ParModes modes = {0};
    note_others(par);
    buffer_printf(&modes.step, "orbit_count = orbit_count+1\noutside = %s\n",
                  par->first == 0 ? "max(orbit_count, 1)" : "orbit_count");
    const size_t plain = modes.step.length;
    if (same_word(par->type->name, "newtbasin"))
        add_basin(&modes.step, par);
    add_outside_mode(&modes.step, par);
    add_sectors(&modes.step, par);
    const size_t counted = modes.step.length;
    const bool fixed = par_fixed_color(par, "outside") >= 0;
    if (fixed)
        buffer_add(&modes.step, "outside = -1\n"); /* which has a range of its own */
    const size_t outside = modes.step.length;
    if (has_mode(par, "inside", "epsiloncross"))
        add_cross(&modes, par, ends);
    add_gathering(&modes, par);
    add_inside_mode(&modes.step, par);
    if ((fixed || counted == plain) && modes.step.length == outside && modes.until.length == 0)
        buffer_free(&modes.step);
    else if (par->first == 0)
        buffer_add(&modes.start, "orbit_count = -1\n");
    return modes;
}

void par_modes_free(ParModes *modes)
{
    buffer_free(&modes->start);
    buffer_free(&modes->step);
    buffer_free(&modes->until);
}
