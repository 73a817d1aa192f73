#include "io/formats/hybrid.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr.h"

/* A longer expression gets a name, or folding it again and again would double the text each time.
 */
enum { LONGEST_REPEATED = 12 };

HybridStep hybrid_step(void)
{
    return (HybridStep){.z = duplicate("z")};
}

static void shorten(HybridStep *step)
{
    if (strlen(step->z) <= LONGEST_REPEATED)
        return;
    Buffer name = {0};
    buffer_printf(&name, "w%d", ++step->names);
    buffer_printf(&step->statements, "%s=%s; ", name.text, step->z);
    free(step->z);
    step->z = buffer_take(&name);
}

char *hybrid_term(HybridStep *step, Fold fold, Complex factor)
{
    Buffer text = {0};
    /* A place deep in a set is lost if a constant differs from the other program's in any digit. */
    if (factor.im != 0)
        buffer_printf(&text, "(%.99g%+.99gi)*", factor.re, factor.im);
    else if (factor.re != 1)
        buffer_printf(&text, "(%.99g)*", factor.re);
    if (fold.power == 0) {
        buffer_add(&text, "1");
        return buffer_take(&text);
    }
    const bool in_parts = fold.abs_re || fold.abs_im || fold.negate_re;
    if (in_parts)
        shorten(step);
    const char *z = step->z;
    const bool bare = !strpbrk(z, "^*/+-") || (fold.power == 1 && text.length == 0);
    if (in_parts)
        buffer_printf(&text, "(%s%sre(%s)%s%si*%sim(%s)%s)", fold.negate_re ? "-" : "",
                      fold.abs_re ? "abs(" : "", z, fold.abs_re ? ")" : "",
                      fold.negate_im ? "-" : "+", fold.abs_im ? "abs(" : "", z,
                      fold.abs_im ? ")" : "");
    else if (fold.negate_im)
        buffer_printf(&text, "conj(%s)", z);
    else
        buffer_printf(&text, bare ? "%s" : "(%s)", z);
    if (fold.power != 1)
        buffer_printf(&text, "^%d", fold.power);
    return buffer_take(&text);
}

void hybrid_become(HybridStep *step, char *left, char operation, char *right)
{
    Buffer text = {0};
    if (right)
        buffer_printf(&text, "(%s)%c(%s)", left, operation, right);
    else
        buffer_add(&text, left);
    free(left);
    free(right);
    free(step->z);
    step->z = buffer_take(&text);
}

char *hybrid_finish(HybridStep *step)
{
    buffer_printf(&step->statements, "%s+c", step->z);
    free(step->z);
    return buffer_take(&step->statements);
}

/* For what "then" cannot say: k counts the steps, and goes back to where the loop begins. */
static void add_counted(Buffer *text, const HybridTurn *turns, int count, int loop)
{
    long long end = 0, first = 0;
    buffer_add(text, "init k=0; ");
    for (int k = 0; k < count; k++) {
        first = k == loop ? end : first;
        end += turns[k].repeats;
        buffer_printf(text, "%s k<%lld; %s; ", k ? "elseif" : "if", end, turns[k].step);
    }
    buffer_printf(text, "end; k=k<%lld ? k+1 : %lld", end - 1, first);
}

void set_turns(Reader *reader, const Item *source, HybridTurn *turns, int count, int loop)
{
    int64_t steps = 0;
    bool alike = true;
    for (int k = 0; k < count; k++) {
        steps += turns[k].repeats;
        alike &= strcmp(turns[k].step, turns[0].step) == 0;
    }
    Buffer text = {0};
    if (alike)
        buffer_add(&text, count ? turns[0].step : "z^2+c");
    else if (loop > 0 || steps > EXPR_MAX_TURNS)
        add_counted(&text, turns, count, loop);
    else
        for (int k = 0; k < count; k++)
            for (int repeat = 0; repeat < turns[k].repeats; repeat++)
                buffer_printf(&text, "%s%s", text.length ? " then " : "", turns[k].step);
    if (strcmp(text.text, "z^2+c") != 0)
        reader_set(reader, source, "function", text.text);
    buffer_free(&text);
    for (int k = 0; k < count; k++)
        free(turns[k].step);
}

void set_folds(Reader *reader, const Item *source, const Fold *folds, int count)
{
    HybridStep step = hybrid_step();
    for (int k = 0; k < count; k++)
        hybrid_become(&step, hybrid_term(&step, folds[k], (Complex){1, 0}), 0, NULL);
    set_turns(reader, source, &(HybridTurn){hybrid_finish(&step), 1}, 1, 0);
}
