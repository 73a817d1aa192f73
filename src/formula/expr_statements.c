/*
 * A whole function. Statements are parted by ";".
 *
 *     function  = {parameter} ["plane" expression] {"init" statement}
 *                 block {"then" block} ["until" expression]
 *     parameter = "param" name "=" expression
 *     block     = statement {statement}
 *     statement = [name "="] expression
 *               | "if" expression block {"elseif" expression block} ["else" block] "end"
 */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr_build.h"
#include "formula/expr_parser.h"

static bool parse_block(Parser *parser);

static Scope empty_scope(void)
{
    Scope scope;
    for (int k = 0; k < NAME_COUNT; k++)
        scope.values[k] = NO_NODE;
    return scope;
}

static bool next_is(const Parser *parser, TokenKind kind)
{
    return parser->source.token.kind == kind;
}

static bool ends_block(const Parser *parser)
{
    return next_is(parser, TOKEN_END) || next_is(parser, TOKEN_ELSEIF) ||
           next_is(parser, TOKEN_ELSE) || next_is(parser, TOKEN_ENDIF) ||
           next_is(parser, TOKEN_THEN) || next_is(parser, TOKEN_UNTIL);
}

/* A word that ends a block needs no semicolon before it. */
static bool end_statement(Parser *parser)
{
    if (next_is(parser, TOKEN_CLOSE))
        return parser_refuse(parser, parser->source.token.start, "this closes nothing");
    return ends_block(parser) || parser_expect(parser, TOKEN_SEMICOLON, "an operator or ;");
}

static bool skip_semicolon(Parser *parser)
{
    return !next_is(parser, TOKEN_SEMICOLON) || parser_advance(parser);
}

/* Each name takes its value from `yes` where the condition holds, and else keeps the one it has. */
static bool merge(Parser *parser, const char *at, int condition, Scope *yes)
{
    Scope *scope = parser->source.scope;
    for (int name = 0; name < NAME_COUNT; name++) {
        if (yes->values[name] == scope->values[name])
            continue;
        parser->source.scope = yes;
        const int first = parser_read(parser, at, name);
        parser->source.scope = scope;
        scope->values[name] =
            parser_choose(parser, at, condition, first, parser_read(parser, at, name));
        if (scope->values[name] < 0)
            return false;
    }
    return true;
}

/* From an "if" or "elseif" to its "end". */
static bool parse_if(Parser *parser)
{
    const char *at = parser->source.token.start;
    if (!parser_descend(parser) || !parser_advance(parser))
        return false;
    const Scope before = *parser->source.scope;
    const int condition = parser_truth(parser, at, parse_expression(parser));
    if (condition < 0 || !parser_expect(parser, TOKEN_SEMICOLON, "; after the condition") ||
        !parse_block(parser))
        return false;
    Scope yes = *parser->source.scope;
    *parser->source.scope = before;
    bool ok = true;
    if (next_is(parser, TOKEN_ELSEIF)) {
        ok = parse_if(parser);
    } else {
        if (next_is(parser, TOKEN_ELSE))
            ok = parser_advance(parser) && skip_semicolon(parser) && parse_block(parser);
        ok = ok && parser_expect(parser, TOKEN_ENDIF, "'end', to close the 'if'");
    }
    parser->nesting--;
    return ok && merge(parser, at, condition, &yes);
}

/* Moves past "name =" and gives the name. Where they are not next, it is NAME_Z. */
static bool parse_target(Parser *parser, int *name)
{
    const Source before = parser->source;
    *name = NAME_Z;
    if (!next_is(parser, TOKEN_NAME))
        return true;
    if (!parser_advance(parser))
        return false;
    if (!next_is(parser, TOKEN_ASSIGN)) {
        parser->source = before;
        return true;
    }
    *name = before.token.which;
    return parser_advance(parser);
}

static const char *assignment_objection(const Parser *parser, int name)
{
    if (name == NAME_C)
        return "c cannot be assigned; 'plane 1/c' maps the plane";
    if (name == NAME_PREV && parser->section == SECTION_STEP)
        return "prev follows z, and can be assigned only after 'init'";
    return parser->parameters[name] >= 0 ? "a parameter cannot be assigned" : NULL;
}

static bool parse_statement(Parser *parser)
{
    const char *at = parser->source.token.start;
    if (next_is(parser, TOKEN_IF))
        return parse_if(parser) && end_statement(parser);
    if (next_is(parser, TOKEN_PARAM) || next_is(parser, TOKEN_PLANE) || next_is(parser, TOKEN_INIT))
        return parser_refuse(parser, at,
                             "the order is 'param', 'plane', 'init', and then the step");
    int name;
    if (!parse_target(parser, &name))
        return false;
    if (assignment_objection(parser, name))
        return parser_refuse(parser, at, assignment_objection(parser, name));
    const int value = parse_expression(parser);
    parser->source.scope->values[name] = value;
    return value >= 0 && end_statement(parser);
}

static bool parse_block(Parser *parser)
{
    bool ok = parse_statement(parser);
    while (ok && !ends_block(parser))
        ok = parse_statement(parser);
    return ok;
}

static bool parse_parameter(Parser *parser)
{
    int name;
    if (!parser_advance(parser))
        return false;
    const char *at = parser->source.token.start;
    if (!parse_target(parser, &name))
        return false;
    if (name < NAME_FIRST_OWN || parser->parameters[name] >= 0 ||
        parser->source.scope->values[name] >= 0)
        return parser_refuse(parser, at, "expected a new name and its value, as in param p = 1");
    parser->section = SECTION_STEP; /* so that no variable passes for the constant 0 */
    const int usual = parse_expression(parser);
    parser->section = SECTION_INIT;
    if (usual >= 0 && parser->heap->nodes[usual].uses)
        return parser_refuse(parser, at, "a parameter's value must be constant");
    return usual >= 0 && parser_define(parser, at, name, usual) >= 0 && end_statement(parser);
}

/* In the map of the plane, z and c both stand for the sample. */
static bool parse_plane(Parser *parser)
{
    const int sample = parser->context->julia ? NAME_Z : NAME_C;
    int *values = parser->source.scope->values;
    values[NAME_Z] = values[NAME_C] = parser_read(parser, parser->source.token.start, sample);
    parser->section = SECTION_PLANE;
    const int mapped =
        values[sample] >= 0 && parser_advance(parser) ? parse_expression(parser) : NO_NODE;
    parser->section = SECTION_INIT;
    values[NAME_Z] = values[NAME_C] = NO_NODE;
    (sample == NAME_Z ? values : parser->steady)[sample] = mapped;
    return mapped >= 0 && end_statement(parser);
}

static bool check_length(const char *text, Error *error)
{
    return strnlen(text, EXPR_MAX_LENGTH + 1) <= EXPR_MAX_LENGTH ||
           fail_input(error, "the function is too long: at most %d bytes", EXPR_MAX_LENGTH);
}

static bool parse_start(Parser *parser, const char *text)
{
    const Source outer = parser->source;
    parser->source = (Source){text, {.end = text}, outer.lexicon, outer.scope, false};
    parser->section = SECTION_START;
    const int z = check_length(text, parser->error) && parser_advance(parser)
                      ? parse_expression(parser)
                      : NO_NODE;
    const bool ok = z >= 0 && parser_expect(parser, TOKEN_END, "an operator");
    outer.scope->values[NAME_Z] = z;
    parser->source = outer;
    parser->section = SECTION_INIT;
    if (!ok)
        error_prefix(parser->error, "in the start, ");
    return ok;
}

static bool parse_prelude(Parser *parser)
{
    bool ok = true;
    parser->section = SECTION_INIT;
    while (ok && next_is(parser, TOKEN_PARAM))
        ok = parse_parameter(parser);
    if (ok && next_is(parser, TOKEN_PLANE))
        ok = parse_plane(parser);
    if (ok && parser->context->start && !parser->context->julia)
        ok = parse_start(parser, parser->context->start);
    while (ok && next_is(parser, TOKEN_INIT))
        ok = parser_advance(parser) && parse_statement(parser);
    return ok;
}

/* The phase counts the turns. Each turn is taken from its number on, unless a later one is. */
static bool parse_turns(Parser *parser)
{
    Expr *heap = parser->heap;
    Scope *scope = parser->source.scope, earlier;
    do {
        const char *at = parser->source.token.start;
        const int turn = heap->turn_count;
        if (turn == EXPR_MAX_TURNS)
            return syntax_error(parser->source.text, at, parser->error,
                                "there are too many turns: at most %d", EXPR_MAX_TURNS);
        earlier = *scope;
        *scope = empty_scope();
        if ((turn > 0 && !parser_advance(parser)) || !parse_block(parser))
            return false;
        heap->turns[heap->turn_count++] = parser_read(parser, at, NAME_Z);
        if (heap->turns[turn] < 0)
            return false;
        if (turn == 0)
            continue;
        const int phase = parser_read(parser, at, NAME_PHASE);
        const int waits =
            parser_compare(parser, at, IS_LESS, phase, parser_number(parser, at, turn));
        if (waits < 0 || !merge(parser, at, waits, &earlier))
            return false;
        if (!next_is(parser, TOKEN_THEN)) {
            const int later =
                parser_binary(parser, at, EXPR_ADD, phase, parser_number(parser, at, 1));
            scope->values[NAME_PHASE] = parser_binary(parser, at, EXPR_WHEN, later, waits);
            return scope->values[NAME_PHASE] >= 0;
        }
    } while (next_is(parser, TOKEN_THEN));
    return true;
}

/* What the step never assigns, and does not begin from z, need not be carried along. */
static bool find_steady(Parser *parser, const Scope *init)
{
    bool changes[NAME_COUNT] = {0};
    if (!lexicon_gather(parser->source.lexicon, parser->source.token.start, changes, parser->error))
        return false;
    for (int name = NAME_FIRST_OWN; name < NAME_COUNT; name++) {
        const int value = init->values[name];
        if (!changes[name] && value >= 0 && !(parser->heap->nodes[value].uses & USES_Z))
            parser->steady[name] = value;
    }
    return true;
}

static bool parse_until(Parser *parser)
{
#define DIGITS_OF(number) #number
#define DIGITS(name) DIGITS_OF(name)
    const char *at = parser->source.token.start;
    const int condition = parser_advance(parser) ? parse_expression(parser) : NO_NODE;
    if (condition < 0)
        return false;
    const ExprNode vast = {EXPR_NUMBER, -1, -1, .digits = duplicate(DIGITS(EXPR_ENDED))};
    const int ended = parser_add(parser, at, vast);
    const int z = parser_choose(parser, at, condition, ended, parser_read(parser, at, NAME_Z));
    parser->source.scope->values[NAME_Z] = z;
    parser->heap->until = true;
    return z >= 0 && end_statement(parser) &&
           parser_expect(parser, TOKEN_END, "nothing after the condition of 'until'");
}

static bool parse_step(Parser *parser)
{
    parser->section = SECTION_STEP;
    const int before = parser_read(parser, parser->source.token.start, NAME_Z);
    if (before < 0 || !parse_turns(parser))
        return false;
    parser->source.scope->values[NAME_PREV] = before;
    if (next_is(parser, TOKEN_UNTIL))
        return parse_until(parser);
    return next_is(parser, TOKEN_END) ||
           parser_refuse(parser, parser->source.token.start, "this belongs to no 'if'");
}

/* The variables that last, while they are found. */
typedef struct Lasting {
    const Scope *step;
    bool marked[EXPR_MAX_NODES]; /* the nodes that a result needs */
    int names[EXPR_MAX_VARIABLES];
} Lasting;

/* The number of the variable that has this name; -1 if it is not known to last. */
static int lasting_number(const Parser *parser, const Lasting *lasting, int name)
{
    int number = parser->heap->variables - 1;
    while (number >= 0 && lasting->names[number] != name)
        number--;
    return number;
}

/* A variable lasts if a result needs the value that it had when the step began. */
static bool add_needed(Parser *parser, Lasting *lasting)
{
    Expr *heap = parser->heap;
    for (int before = -1; before < heap->variables;) {
        before = heap->variables;
        expr_mark_operands(heap, lasting->marked, false);
        for (int name = NAME_PREV; name < NAME_COUNT; name++) {
            const int leaf = parser->leaves[name], value = lasting->step->values[name];
            if (leaf < 0 || !lasting->marked[leaf] || lasting_number(parser, lasting, name) >= 0)
                continue;
            if (heap->variables == EXPR_MAX_VARIABLES)
                return syntax_error(parser->source.text, parser->source.text, parser->error,
                                    "too many variables last from step to step: at most %d",
                                    EXPR_MAX_VARIABLES);
            const int number = heap->variables++;
            lasting->names[number] = name;
            heap->next[number] = value >= 0 ? value : leaf;
            lasting->marked[heap->next[number]] = true;
            heap->nodes[leaf].exponent = number;
            heap->phase = name == NAME_PHASE ? number : heap->phase;
        }
    }
    return true;
}

static bool add_shown(Parser *parser, Lasting *lasting, Shown shown)
{
    static const char *const words[] = {[SHOWN_OUTSIDE] = "outside", [SHOWN_INSIDE] = "inside"};
    const Lexicon *lexicon = parser->source.lexicon;
    for (int k = 0; parser->context->shows && k < lexicon->count; k++) {
        const int name = NAME_FIRST_OWN + k;
        if (!parser->assigned[name] || parser->parameters[name] >= 0 ||
            strcmp(lexicon->names[k], words[shown]) != 0)
            continue;
        if (parser->leaves[name] < 0)
            parser->leaves[name] =
                parser_add(parser, parser->source.text, (ExprNode){EXPR_VARIABLE, -1, .right = -1});
        if (parser->leaves[name] < 0)
            return false;
        lasting->marked[parser->leaves[name]] = true;
        if (!add_needed(parser, lasting))
            return false;
        parser->heap->shown[shown] = lasting_number(parser, lasting, name);
    }
    return true;
}

/* An orbit that cycles never shows `outside`, so what only that needs, as a counter, comes last. */
static bool find_lasting(Parser *parser, Lasting *lasting, int z)
{
    Expr *heap = parser->heap;
    lasting->marked[z] = true;
    for (int k = 0; k < heap->turn_count; k++)
        lasting->marked[heap->turns[k]] = true;
    if (!add_needed(parser, lasting) || !add_shown(parser, lasting, SHOWN_INSIDE))
        return false;
    const int watched = heap->variables;
    if (!add_shown(parser, lasting, SHOWN_OUTSIDE))
        return false;
    heap->unwatched = heap->variables - watched;
    return true;
}

/* False if it is too long. */
static bool cut_start(Parser *parser, Scope *init, const int *names, Expr *step)
{
    const char *at = parser->source.text;
    Expr *heap = parser->heap;
    step->moves_z = init->values[NAME_Z] >= 0;
    bool needed = step->moves_z;
    for (int k = 0; k < step->variables; k++)
        needed |= init->values[names[k]] >= 0;
    if (!needed)
        return true;
    parser->section = SECTION_INIT;
    parser->source.scope = init;
    for (int k = 0; k < step->variables; k++) {
        heap->next[k] = parser_read(parser, at, names[k]);
        if (heap->next[k] < 0)
            return false;
    }
    heap->turn_count = 0;
    heap->until = false;
    step->start = expr_cut(heap, parser_read(parser, at, NAME_Z)); /* the step has made its leaf */
    if (step->start)
        step->uses |= step->start->uses & USES_C;
    return step->start != NULL;
}

static void list_parameters(const Parser *parser, Expr *expr)
{
    const Lexicon *lexicon = parser->source.lexicon;
    expr->parameters = allocate((size_t)lexicon->count + 1, sizeof *expr->parameters);
    for (int k = 0; k < lexicon->count; k++) {
        const int node = parser->parameters[NAME_FIRST_OWN + k];
        if (node < 0)
            continue;
        ExprParameter *parameter = &expr->parameters[expr->parameter_count++];
        memcpy(parameter->name, lexicon->names[k], sizeof parameter->name);
        parameter->value = parser->heap->nodes[node].value;
    }
}

/* The name's number; below NAME_FIRST_OWN after an error. */
static int add_parameter_name(Lexicon *lexicon, const char *word, Error *error)
{
    const char *objection = "this name has a meaning of its own";
    const int name = lexicon_add(lexicon, word, strlen(word), &objection);
    if (name < NAME_FIRST_OWN)
        error_set(error, ERROR_INPUT, "'%s' cannot be a parameter: %s", excerpt(word).text,
                  objection);
    return name;
}

bool expr_check_parameter_name(const char *name, Error *error)
{
    return add_parameter_name(&(Lexicon){0}, name, error) >= NAME_FIRST_OWN;
}

static bool add_settings(Parser *parser)
{
    for (int k = 0; k < parser->context->setting_count; k++) {
        const ExprSetting *setting = &parser->context->settings[k];
        const int name = add_parameter_name(parser->source.lexicon, setting->name, parser->error);
        if (name < NAME_FIRST_OWN)
            return false;
        parser->settings[name] = setting->value;
    }
    return true;
}

static Expr *parse_function(Parser *parser, Scope *init, Scope *step)
{
    Source *source = &parser->source;
    source->scope = init;
    if (!check_length(source->text, parser->error) ||
        !lexicon_gather(source->lexicon, source->text, parser->assigned, parser->error) ||
        !add_settings(parser) || !parser_advance(parser) || !parse_prelude(parser) ||
        !find_steady(parser, init))
        return NULL;
    source->scope = step;
    Lasting lasting = {.step = step};
    if (!parse_step(parser))
        return NULL;
    const int z = parser_read(parser, source->text, NAME_Z);
    if (!find_lasting(parser, &lasting, z))
        return NULL;
    Expr *expr = expr_cut(parser->heap, z);
    if (expr && cut_start(parser, init, lasting.names, expr)) {
        list_parameters(parser, expr);
        return expr;
    }
    expr_free(expr);
    parser_refuse(parser, source->text, "the function is too long");
    return NULL;
}

Expr *expr_parse_in(const char *text, const ExprContext *context, Error *error)
{
    Lexicon lexicon = {.open = context->lenient};
    Scope init = empty_scope(), step = init;
    Parser parser = {.source = {text, {.end = text}, .lexicon = &lexicon},
                     .context = context,
                     .heap = expr_new(),
                     .error = error};
    for (int k = 0; k < NAME_COUNT; k++)
        parser.parameters[k] = parser.leaves[k] = parser.steady[k] = NO_NODE;
    Expr *expr = parse_function(&parser, &init, &step);
    expr_free(parser.heap);
    return expr;
}

Expr *expr_parse(const char *text, Error *error)
{
    return expr_parse_in(text, &(ExprContext){0}, error);
}
