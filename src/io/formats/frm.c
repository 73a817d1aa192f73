/*
 * The formula is run once, on terms. A variable whose value is known, as a constant or as c, costs
 * no statement until a step or a condition may change it. The operators, from the loosest:
 *
 *     =      && ||      < <= > >= == !=      + -      * /      ^ and a sign, from the left
 */
#include "io/formats/frm.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr.h"
#include "io/formats/frm_tokens.h"
#include "io/reader.h"
#include "number/spelling.h"

enum { MAX_VARIABLES = 200 };

typedef struct Variable {
    char name[FRM_MAX_NAME + 1], ours[FRM_MAX_NAME + 2];
    Term value;     /* its own name, unless the value is known */
    bool unwritten; /* no statement has given it that value */
    bool written;   /* a statement has given it some value */
    bool set;       /* by the formula, or beforehand */
} Variable;

typedef struct Translator {
    const FrmSource *source;
    const FrmToken *at, *statement_end;
    int copies; /* that the present statement has made */
    Terms terms;
    Variable variables[MAX_VARIABLES];
    int count;
    Buffer *out;
    int conditions; /* how many enclose the statement, of those that are decided only later */
    int skipped;    /* and of those that are known to fail */
    int nesting;
    bool stepping;     /* nothing that is assigned is known */
    bool has_lastsqr;  /* which every sqr sets */
    bool tests_within; /* the last statement is an `if`, so that the test is in its branches */
    Term last;         /* the value of the last statement */
    Error *error;
} Translator;

static void refuse(Translator *t, const char *format, ...) PRINTF_LIKE(2, 3);

static void refuse(Translator *t, const char *format, ...)
{
    if (t->error->kind != ERROR_NONE)
        return;
    t->error->kind = ERROR_INPUT;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(t->error->message, sizeof t->error->message, format, arguments);
    va_end(arguments);
}

static bool going(const Translator *t)
{
    return t->error->kind == ERROR_NONE;
}

/* Unless it refuses, the caller counts `nesting` down again. */
static bool descend(Translator *t)
{
    if (t->nesting > READER_MAX_NESTING) {
        refuse(t, "it is nested deeper than %d, which is the limit", READER_MAX_NESTING);
        return false;
    }
    t->nesting++;
    return true;
}

static bool is(const FrmToken *token, const char *text)
{
    return strcmp(token->text, text) == 0;
}

static bool take(Translator *t, const char *text)
{
    const bool next = is(t->at, text);
    t->at += next;
    return next;
}

static void expect(Translator *t, const char *what, bool found)
{
    if (!found)
        refuse(t, "expected %s before %s%s%s", what, *t->at->text ? "'" : "",
               t->at->kind == FRM_END ? "the end"
               : *t->at->text         ? t->at->text
                                      : "a number",
               *t->at->text ? "'" : "");
}

static void name_variable(Variable *variable, int number)
{
    const char *name = variable->name;
    const size_t length = strlen(name);
    Error unused;
    const bool taken = same_word(name, "outside") || same_word(name, "inside") ||
                       (!same_word(name, "z") && !expr_check_parameter_name(name, &unused));
    if (*name == '_' || name[length - 1] == '_' || length >= EXPR_MAX_NAME ||
        starts_with_word(name, "orbit"))
        snprintf(variable->ours, sizeof variable->ours, "v%d__", number);
    else
        snprintf(variable->ours, sizeof variable->ours, "%.*s%s", EXPR_MAX_NAME, name,
                 taken ? "_" : "");
}

/* A new one is 0. */
static Variable *variable_named(Translator *t, const char *name)
{
    for (int k = 0; k < t->count; k++)
        if (strcmp(t->variables[k].name, name) == 0)
            return &t->variables[k];
    if (t->count == MAX_VARIABLES) {
        refuse(t, "it has more than %d names, which is the limit", MAX_VARIABLES);
        return t->variables;
    }
    Variable *variable = &t->variables[t->count];
    *variable = (Variable){.value = term_constant(0, 0), .unwritten = true};
    snprintf(variable->name, sizeof variable->name, "%s", name);
    name_variable(variable, t->count++);
    return variable;
}

static void write_line(Translator *t, const char *first, const char *second, const char *third)
{
    buffer_printf(t->out, "%s%s%s%s", first, second, third, t->conditions > 0 ? "; " : "\n");
    t->terms.too_long |= t->out->length > EXPR_MAX_LENGTH;
    if (t->terms.too_long)
        refuse(t, "it is too long: a function has at most %d bytes", EXPR_MAX_LENGTH);
}

static void write_value(Translator *t, Variable *variable)
{
    if (variable->unwritten)
        write_line(t, variable->ours, " = ", term_text(&t->terms, variable->value, BINDS_LOGIC));
    variable->written |= variable->unwritten;
    variable->unwritten = false;
}

static void begin_statement(Translator *t)
{
    const FrmToken *end = t->at;
    for (int depth = 0; end->kind != FRM_END && (depth > 0 || !is_listed(", :", end->text)); end++)
        depth += is(end, "(") - is(end, ")");
    t->statement_end = end;
    t->copies = 0;
}

static bool may_assign(const FrmToken *token, const Variable *variable)
{
    if (is(token + 1, "="))
        return is(token, variable->name);
    return same_word(variable->name, "lastsqr") && is_listed("sqr fn1 fn2 fn3 fn4", token->text);
}

/* A term is worked out only when its statement ends. What may change before then is copied. */
static Term read_variable(Translator *t, const Variable *variable)
{
    const FrmToken *token = t->at;
    while (token < t->statement_end && !may_assign(token, variable))
        token++;
    if (token >= t->statement_end || t->skipped > 0 || variable->value.text != variable->ours)
        return variable->value;
    const Term copy = term_numbered(&t->terms, "orbit_copy", t->copies++);
    write_line(t, copy.text, " = ", variable->ours);
    return copy;
}

static Term assign(Translator *t, Variable *variable, Term value)
{
    if (t->skipped > 0)
        return value;
    variable->value = value;
    variable->set = variable->unwritten = true;
    if (t->stepping || t->conditions > 0 || (value.text && strcmp(value.text, "c") != 0)) {
        write_value(t, variable);
        variable->value = term_name(variable->ours);
    }
    return read_variable(t, variable);
}

/* Calls `visit` for each variable that the tokens may assign. */
static void each_assigned(Translator *t, const FrmToken *from, const FrmToken *end,
                          void (*visit)(Translator *, Variable *))
{
    for (const FrmToken *token = from; token < end; token++)
        if (token->kind == FRM_NAME && is(token + 1, "="))
            visit(t, variable_named(t, token->text));
    if (t->has_lastsqr)
        visit(t, variable_named(t, "lastsqr"));
    if (t->tests_within)
        visit(t, variable_named(t, "going_"));
}

static void forget_value(Translator *t, Variable *variable)
{
    write_value(t, variable);
    variable->value = term_name(variable->ours);
    variable->set = true;
}

static Term parse_expression(Translator *t);

static Term parse_enclosed(Translator *t, const char *closing)
{
    const Term term = parse_expression(t);
    expect(t, *closing == ')' ? "')'" : "'|'", take(t, closing));
    return term;
}

/* Moves past a number that may have a sign, and then the text `after`. */
static bool take_part(Translator *t, double *part, const char *after)
{
    const bool minus = take(t, "-");
    if (t->at->kind != FRM_NUMBER)
        return false;
    *part = minus ? -t->at->number : t->at->number;
    t->at++;
    return take(t, after);
}

static Term parse_bracket(Translator *t)
{
    const FrmToken *inner = t->at;
    double re, im;
    if (take_part(t, &re, ",") && take_part(t, &im, ")"))
        return term_constant(re, im);
    t->at = inner;
    return parse_enclosed(t, ")");
}

static const FrmFunction *function_named(const Translator *t, const char *name)
{
    const bool variable = starts_with_word(name, "fn") && name[2] >= '1' && name[2] <= '4';
    return variable && !name[3] ? t->source->functions[name[2] - '1'] : frm_function(name);
}

static Term parse_call(Translator *t, const FrmToken *name)
{
    const FrmFunction *function = function_named(t, name->text);
    const Term argument = parse_bracket(t);
    if (!function) {
        refuse(t, "the function %s is not supported", name->text);
        return argument;
    }
    if (!t->has_lastsqr || !same_word(function->name, "sqr"))
        return term_call(&t->terms, function, argument);
    assign(t, variable_named(t, "lastsqr"), term_norm(&t->terms, argument));
    return term_call(&t->terms, function, argument);
}

static Term parse_name(Translator *t)
{
    static const char *const unknowable[] = {"rand",   "whitesq", "scrnpix", "scrnmax",
                                             "center", "magxmag", "rotskew"};
    const FrmToken *name = t->at++;
    if (take(t, "("))
        return parse_call(t, name);
    Variable *variable = variable_named(t, name->text);
    if (take(t, "="))
        return assign(t, variable, parse_expression(t));
    for (int k = 0; k < COUNT_OF(unknowable); k++)
        if (is(name, unknowable[k]) && !variable->set && t->skipped == 0)
            refuse(t, "it uses %s, which depends on the screen or on chance", name->text);
    return read_variable(t, variable);
}

static Term parse_signed(Translator *t)
{
    Term term = term_constant(0, 0);
    if (!descend(t))
        return term;
    if (take(t, "-")) /* a negative number has no -0 for its other part */
        term = t->at->kind == FRM_NUMBER ? term_constant(-t->at++->number, 0)
                                         : term_negative(&t->terms, parse_signed(t));
    else if (take(t, "+"))
        term = parse_signed(t);
    else if (take(t, "("))
        term = parse_bracket(t);
    else if (take(t, "|"))
        term = term_norm(&t->terms, parse_enclosed(t, "|"));
    else if (t->at->kind == FRM_NUMBER)
        term = term_constant(t->at++->number, 0);
    else if (t->at->kind == FRM_NAME)
        term = parse_name(t);
    else
        expect(t, "a number, a name or '('", false);
    t->nesting--;
    return term;
}

static Term parse_level(Translator *t, int level)
{
    static const char *const levels[] = {"&& ||", "< <= > >= == !=", "+ -", "* /", "^"};
    if (level == COUNT_OF(levels))
        return parse_signed(t);
    Term left = parse_level(t, level + 1);
    while (going(t) && t->at->kind == FRM_SIGN && is_listed(levels[level], t->at->text)) {
        const char *operation = t->at++->text;
        left = term_binary(&t->terms, operation, left, parse_level(t, level + 1));
    }
    return left;
}

static Term parse_expression(Translator *t)
{
    return parse_level(t, 0);
}

static bool ends_block(const FrmToken *token)
{
    return token->kind == FRM_END || is_listed(": else elseif endif", token->text);
}

static const FrmToken *find_endif(const FrmToken *token)
{
    for (int depth = 1; token->kind != FRM_END; token++)
        if ((depth += is(token, "if") - is(token, "endif")) == 0)
            break;
    return token;
}

static void parse_block(Translator *t);
static void parse_if(Translator *t);

/* What follows the first branch, with the endif. */
static void parse_otherwise(Translator *t)
{
    if (take(t, "elseif")) {
        parse_if(t);
        return;
    }
    if (take(t, "else"))
        parse_block(t);
    expect(t, "endif", take(t, "endif"));
}

/* One of ours has at least one statement. */
static void parse_branch(Translator *t, void (*parse)(Translator *))
{
    const size_t before = t->out->length;
    parse(t);
    if (t->out->length == before)
        write_line(t, "z = z", "", "");
}

static void parse_if(Translator *t)
{
    begin_statement(t);
    const Term condition = term_real(&t->terms, parse_expression(t));
    if (!descend(t) || !going(t))
        return;
    if (!condition.text || t->skipped > 0) {
        const bool taken = condition.value.re != 0;
        t->skipped += !taken;
        parse_block(t);
        t->skipped += taken - !taken;
        parse_otherwise(t);
        t->skipped -= taken;
    } else {
        each_assigned(t, t->at, find_endif(t->at), forget_value);
        t->conditions++;
        write_line(t, "if ", condition.text, "");
        parse_branch(t, parse_block);
        if (!is(t->at, "endif"))
            write_line(t, "else", "", "");
        if (!take(t, "endif"))
            parse_branch(t, parse_otherwise);
        t->conditions--;
        write_line(t, "end", "", "");
    }
    t->nesting--;
}

static void parse_block(Translator *t)
{
    while (going(t) && !ends_block(t->at)) {
        begin_statement(t);
        if (take(t, "if")) {
            parse_if(t);
        } else if (!take(t, ",")) {
            const Term value = parse_expression(t);
            expect(t, "an operator or a comma", ends_block(t->at) || is(t->at, ","));
            t->last = t->skipped > 0 ? t->last : value;
            if (t->tests_within)
                assign(t, variable_named(t, "going_"), value);
        }
    }
}

/* Runs the step from `from`, and returns its test. */
static Term run_step(Translator *t, const FrmToken *from, Buffer *out, Buffer *until)
{
    t->at = from;
    t->out = out;
    t->last = term_constant(0, 0);
    parse_block(t);
    expect(t, "a statement", t->at->kind == FRM_END);
    const Term test =
        term_real(&t->terms, t->tests_within ? variable_named(t, "going_")->value : t->last);
    if (test.text || test.value.re == 0)
        buffer_printf(until, "not %s", term_text(&t->terms, test, BINDS_ATOM));
    return test;
}

static void translate(Translator *t, Iteration *iteration)
{
    const FrmToken *step = t->at, *end = t->at;
    for (; end->kind != FRM_END; end++) {
        t->has_lastsqr |= is(end, "lastsqr");
        step = is(end, ":") && step == t->at ? end + 1 : step;
    }
    t->out = &iteration->start;
    if (step > t->at) {
        parse_block(t);
        expect(t, "a colon", take(t, ":"));
    }
    while (end > step && is(end - 1, ","))
        end--;
    t->tests_within = end > step && is(end - 1, "endif");

    Variable *z = variable_named(t, "z");
    iteration->fixed = !z->value.text && !z->written;
    iteration->z = z->value.value;
    t->terms.infinite |= iteration->fixed && !isfinite(complex_norm(iteration->z));
    z->unwritten &= !iteration->fixed;
    write_value(t, z);
    each_assigned(t, step, end, write_value);

    t->terms.zero_power = false;
    run_step(t, step, &iteration->first, &iteration->first_until);
    iteration->zero_power = t->terms.zero_power;
    forget_value(t, z);
    each_assigned(t, step, end, forget_value);

    t->stepping = true;
    iteration->limit = run_step(t, step, &iteration->step, &iteration->until).limit;
}

bool frm_translate(const FrmSource *source, Iteration *iteration, Error *error)
{
    *iteration = (Iteration){0};
    *error = (Error){0};
    FrmToken *tokens = frm_tokens(source->text, error);
    if (!tokens)
        return false;
    Translator *t = allocate(1, sizeof *t);
    t->source = source;
    t->at = tokens;
    t->error = error;
    for (const FrmName *name = source->names; name->name; name++) {
        Variable *variable = variable_named(t, name->name);
        variable->value = name->value;
        variable->set = true;
    }
    if (source->julia) {
        Variable *z = variable_named(t, "z");
        z->value = term_name(z->ours);
        z->unwritten = false;
    }
    translate(t, iteration);
    if (t->terms.infinite)
        refuse(t, "with these params, a constant in it is infinite, as by a division by zero");
    if (t->terms.too_long)
        refuse(t, "it is too long: a function has at most %d bytes", EXPR_MAX_LENGTH);
    terms_free(&t->terms);
    free(t);
    free(tokens);
    return error->kind == ERROR_NONE;
}

void iteration_free(Iteration *iteration)
{
    buffer_free(&iteration->start);
    buffer_free(&iteration->first);
    buffer_free(&iteration->step);
    buffer_free(&iteration->until);
    buffer_free(&iteration->first_until);
}
