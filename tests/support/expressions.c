#include "support/expressions.h"

#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/random.h"

typedef struct Writer {
    Buffer text;
    uint32_t seed, counter;
    FunctionKind kind;
} Writer;

static int draw(Writer *writer, int choices)
{
    return (int)(random_bits(writer->seed, 0, writer->counter++) % (uint32_t)choices);
}

/* In a form, # stands for a part that uses z, and ? for any part. */
static void write_form(Writer *writer, const char *form, int depth)
{
    static const char *const leaves[] = {"z", "c", "0.7", "2", "i", "(0.3-0.6i)", "pi", "e"};
    static const char *const forms[] = {
        "(#+?)",   "(?-#)",   "(#(?))",    "(?*#)",       "(?/#)",   "(#/?)",   "(#)^2",
        "(#)^3",   "(#)^-2",  "(-#)",      "exp(#)",      "log(#)",  "sqrt(#)", "sin(#)",
        "cos(#)",  "tan(#)",  "sinh(#)",   "cosh(#)",     "tanh(#)", "(#)^1.5", "(z+3)^(#)",
        "conj(#)", "abs(#)z", "(re(#)+z)", "(2z-i im(#))"};
    const int available[] = {10, 21, COUNT_OF(forms)};
    for (; *form; form++) {
        if (*form != '#' && *form != '?')
            buffer_add_bytes(&writer->text, form, 1);
        else if (*form == '?' && (depth == 0 || draw(writer, 2) == 0))
            buffer_add(&writer->text, leaves[draw(writer, COUNT_OF(leaves))]);
        else if (depth == 0)
            buffer_add(&writer->text, draw(writer, 3) == 0 ? "(z+c)" : "(z)");
        else
            write_form(writer, forms[draw(writer, available[writer->kind])], depth - 1);
    }
}

char *random_function(uint32_t seed, FunctionKind kind, int depth)
{
    static const char *const tops[] = {"#+c", "c*#+0.3", "#+c*z^2", "z^2+0.2*#+c"};
    Writer writer = {.seed = seed, .kind = kind};
    write_form(&writer, tops[draw(&writer, COUNT_OF(tops))], depth);
    return buffer_take(&writer.text);
}

/* In a form, # stands for a value, $ for a condition and @ for a statement. */
static void write_statements(Writer *writer, const char *form, int depth)
{
    static const char *const leaves[] = {"z", "z", "c", "prev", "u", "w", "p", "0.5", "(0.3-0.6i)"};
    static const char *const values[] = {"(#+#)",       "(#-#)",        "(#*#)",     "(#)^2",
                                         "($ ? # : #)", "floor(4*#)/4", "min(#, #)", "fold(#)",
                                         "flip(#)",     "#/(3+#)"};
    static const char *const conditions[] = {"# < #", "im(#) >= 0.1", "norm(#) > 1",
                                             "($ and not $)", "($ or $)"};
    static const char *const statements[] = {
        "u = #", "w = #", "z = z+0.1*#", "if $; @; end", "if $; @; elseif $; @; else @; end",
        "@; @"};
    for (; *form; form++) {
        const int more = depth - 1;
        if (*form == '#' && (depth <= 0 || draw(writer, 3) == 0))
            buffer_add(&writer->text, leaves[draw(writer, COUNT_OF(leaves))]);
        else if (*form == '#')
            write_statements(writer, values[draw(writer, COUNT_OF(values))], more);
        else if (*form == '$')
            write_statements(writer, conditions[draw(writer, depth > 0 ? COUNT_OF(conditions) : 3)],
                             more);
        else if (*form == '@')
            write_statements(writer, statements[draw(writer, depth > 0 ? COUNT_OF(statements) : 3)],
                             more);
        else
            buffer_add_bytes(&writer->text, form, 1);
    }
}

char *random_statements(uint32_t seed, int depth)
{
    static const char *const steps[] = {"@; z^2+c+0.1*#; u = u/2; w = w/2",
                                        "@; z^2+c+0.1u; u = z then w = #; z^2+c+0.1w",
                                        "u = #; w = #; z^2+c+0.1*# then z^2+c then @; z^3+c",
                                        "@; z^2+c+0.1*#; u = z; w = u until $"};
    Writer writer = {.seed = seed};
    buffer_add(&writer.text, "param p = 0.25; ");
    if (draw(&writer, 4) == 0)
        buffer_add(&writer.text, "plane c^2-p; ");
    if (draw(&writer, 2) == 0)
        write_statements(&writer, "init u = #; init if $; w = #; prev = #; end; ", depth - 1);
    write_statements(&writer, steps[draw(&writer, COUNT_OF(steps))], depth);
    return buffer_take(&writer.text);
}

char *mutated_function(uint32_t seed)
{
    // clang-format off
    static const char *const words[] = {
        "", "(", ")", "|", "^", "**", "-", "−", "²", "⁻", "e", "1e308", "1e-999999999", "9^", "^1024",
        "^-1024", "0", ".", "/", "c", "z", "sin", "exp(", "tan(1e3i", "%s", "\xE2\x81", "  ", "]",
        ";", "=", "==", "<", "≥", "?", ":", ",", " if ", " elseif ", " else ", " end ", " then ",
        " until ", "; init ", "; param ", "; plane ", " not ", " and ", "; u=", "; p=", "prev", "+mod(",
        "+asinh(z)", "; u=u^1024u"};
    // clang-format on
    char *valid = seed % 5 < 2 ? random_statements(seed, (int)(seed % 3))
                               : random_function(seed, FUNCTIONS_ANY, (int)(seed % 4));
    const uint32_t length = (uint32_t)strlen(valid);
    Buffer text = {0};
    for (uint32_t k = 0; k < length; k++) {
        const uint32_t bits = random_bits(seed, 1, k), choice = random_bits(seed, 2, k);
        const bool changes = bits % length < 1 + seed % 3;
        if (changes && choice % 8 == 0)
            buffer_add_bytes(&text, &(unsigned char){1 + (choice >> 8) % 255}, 1);
        else if (changes)
            buffer_add(&text, words[(choice >> 8) % COUNT_OF(words)]);
        if (!changes || choice >> 31)
            buffer_add_bytes(&text, valid + k, 1);
    }
    free(valid);
    return buffer_take(&text);
}
