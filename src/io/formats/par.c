/* Fractint's .par and .frm. par.h lists the parts that read an entry. */
#include "io/formats/par.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/formats/entries.h"
#include "io/formats/formats.h"
#include "io/formats/location.h"
#include "number/number.h"
#include "number/spelling.h"

Numbers read_numbers(Reader *reader, const char *key, const char *absent)
{
    Numbers numbers = {.item = reader_find(reader, key)};
    char *list = duplicate(numbers.item ? numbers.item->value : absent);
    for (char *rest = list; rest && *rest && numbers.count < PAR_MAX_NUMBERS; numbers.count++) {
        const char *word = strsep(&rest, "/");
        Error error;
        if (*word && !decimal_parse(&numbers.at[numbers.count], word, &error))
            reader_blame(reader, numbers.item, &error);
    }
    free(list);
    return numbers;
}

void numbers_free(Numbers *numbers)
{
    for (int i = 0; i < numbers->count; i++)
        decimal_free(&numbers->at[i]);
}

double number_at(const Numbers *numbers, int index)
{
    return fmax(-1e100, fmin(1e100, decimal_to_double(&numbers->at[index])));
}

static void refuse_other_pictures(Reader *reader)
{
    const Item *solid = reader_find(reader, "3d"), *passes = reader_find(reader, "passes");
    if (solid && !starts_with_word(solid->value, "n"))
        reader_fail(reader, solid->line, "the transform '3d' is not supported");
    if (passes && starts_with_word(passes->value, "o"))
        reader_fail(reader, passes->line, "passes=o plots orbits, which is not supported");
}

/* A bare `reset` was written by version 17. */
static int read_release(Reader *reader)
{
    const char *text = reader_text(reader, "reset", "2004");
    const int release = *text ? (int)reader_real(reader, "reset", 2004, 0, 9999) : 0;
    return release > 0 ? release : 1730;
}

/* Frees the formula, which is NULL for the other types. */
static void read_picture(Reader *reader, const ParType *type, char *formula)
{
    Par par = {reader, type, read_numbers(reader, "params", type->params),
               .release = read_release(reader)};
    par.most = read_maxiter(reader, 150, 2);
    par.limit = reader_real(reader, "bailout", 0, 0, 1e60);
    if (par.limit == 0)
        par.limit = reader_whole(reader, "biomorph", -1, -1, INT32_MAX) >= 0 ? 100 : type->limit;
    read_par_view(reader, type);
    if (reader_ok(reader))
        read_par_function(&par, formula);
    if (reader_ok(reader))
        read_par_colors(&par);
    numbers_free(&par.params);
    free(formula);
}

void read_par(Reader *reader)
{
    /* Speed, sound, files and the screen; and what this type has no use for. */
    static const char harmless[] =
        "float periodicity bfdigits mathtolerance sound hertz volume attenuate polyphony wavetype "
        "attack decay sustain srelease scalemap orbitdelay orbitinterval orbitsave showorbit "
        "showdot video viewwindows cyclerange cyclelimit savename overwrite batch comment rseed "
        "formulafile formulaname bailoutest initorbit proximity nobof";
    reader->last_wins = true;
    read_entry(reader);
    for (int i = 0; i < reader->count; i++) {
        const Item *item = &reader->items[i];
        if (!*item->value && !is_listed("reset center-mag corners", item->key))
            reader_fail(reader, item->line, "'%s' is not of the form key=value",
                        excerpt(item->key).text);
    }
    const Item *name = reader_find(reader, "type");
    const ParType *type = par_type(name ? name->value : "mandel");
    if (name && !type)
        reader_fail(reader, name->line, "the Fractint type '%s' is not supported",
                    excerpt(name->value).text);
    refuse_other_pictures(reader);
    if (!type || !reader_ok(reader))
        return;
    read_picture(reader, type, *type->step ? NULL : read_par_formula(reader));
    read_par_symmetry(reader);
    reader_sort_rest(reader, harmless, "potential fillcolor olddemmcolors truecolor truemode");
}

void read_frm(Reader *reader)
{
    char *formula = read_formula_entry(reader);
    for (const char *at = formula; at && *at; at++)
        if (lower_case(*at) == 'p' && at[1] >= '1' && at[1] <= '5')
            reader_doubt(reader, "its parameters, which are 0 unless a .par gives them");
    if (formula)
        read_picture(reader, par_type("formula"), formula);
}
