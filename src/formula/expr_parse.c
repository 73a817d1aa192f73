/*
 * Expressions, by recursive descent:
 *
 *     expression = either ["?" expression ":" expression]
 *     either     = both {"or" both}
 *     both       = relation {"and" relation}
 *     relation   = {"not"} sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum]
 *     sum        = product {("+" | "-") product}
 *     product    = signed {("*" | "/") signed | power}
 *     signed     = ("+" | "-") signed | power
 *     power      = atom {superscript} ["^" signed]
 *     atom       = number | name | "(" expression ")" | "|" expression "|"
 *                | function "(" expression ["," expression] ")"
 */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr_functions.h"
#include "formula/expr_parser.h"

static int parse_signed(Parser *parser);

static int refuse(const Parser *parser, const char *at, const char *reason)
{
    parser_refuse(parser, at, reason);
    return NO_NODE;
}

static bool next_is(const Parser *parser, ExprOp op)
{
    return parser->source.token.kind == TOKEN_OPERATOR && parser->source.token.which == (int)op;
}

static int parse_number(Parser *parser)
{
    const Token token = parser->source.token;
    char *digits = allocate((size_t)(token.end - token.start) + 1, 1), *out = digits;
    for (const char *at = token.start; at < token.end; at++)
        if ((unsigned char)*at < 0x80)
            *out++ = *at;
        else if ((unsigned char)*at >= 0xC0)
            *out++ = '-'; /* the first byte of a Unicode minus */
    return parser_add(parser, token.start, (ExprNode){EXPR_NUMBER, -1, -1, .digits = digits});
}

/* One expression, or two with a comma, between brackets or bars. */
static bool parse_group(Parser *parser, bool two, int values[2])
{
    Source *source = &parser->source;
    const Token open = source->token;
    const char close = strchr("()[]{}||", *open.start)[1];
    const bool outer = source->in_bars;
    source->in_bars = open.kind == TOKEN_BAR;
    for (int k = 0; k <= two; k++) {
        if (!(k ? parser_expect(parser, TOKEN_COMMA, "a comma and a second argument")
                : parser_advance(parser)))
            return false;
        values[k] = parse_expression(parser);
        if (values[k] < 0)
            return false;
    }
    source->in_bars = outer;
    if (source->token.kind == TOKEN_END)
        return syntax_error(source->text, open.start, parser->error, "this %c is never closed",
                            *open.start);
    return parser_expect(parser, *source->token.start == close ? source->token.kind : TOKEN_END,
                         (char[]){close, '\0'});
}

/* A definition is assignments and then an expression, in names of its own. */
static int write_out(Parser *parser, const char *at, const char *definition, const int arguments[2])
{
    Lexicon lexicon = {{"x", "y", "r", "s"}, .count = 4};
    Scope scope = {{[NAME_FIRST_OWN] = arguments[0], arguments[1]}};
    const Source outer = parser->source;
    const char *call = parser->call;
    const int nesting = parser->nesting;
    parser->text = call ? parser->text : outer.text;
    parser->call = call ? call : at;
    parser->nesting = 0;
    parser->source = (Source){definition, {.end = definition}, &lexicon, &scope, false};
    int value = 0;
    while (value >= 0 && strchr(parser->source.token.end, ';')) {
        parser_advance(parser);
        const int name = parser->source.token.which;
        parser_advance(parser);
        parser_advance(parser);
        value = scope.values[name] = parse_expression(parser);
    }
    if (value >= 0 && parser_advance(parser))
        value = parse_expression(parser);
    parser->source = outer;
    parser->call = call;
    parser->nesting = nesting;
    return value;
}

static int parse_call(Parser *parser)
{
    const Token token = parser->source.token;
    const ExprFunction *function = &expr_functions[token.which];
    int arguments[2] = {NO_NODE, NO_NODE};
    if (!parser_advance(parser))
        return NO_NODE;
    if (parser->source.token.kind != TOKEN_OPEN) {
        syntax_error(parser->source.text, parser->source.token.start, parser->error,
                     "%s needs brackets, as in %s(z)", function->name, function->name);
        return NO_NODE;
    }
    if (!parse_group(parser, function->binary, arguments))
        return NO_NODE;
    return function->definition ? write_out(parser, token.start, function->definition, arguments)
                                : parser_unary(parser, token.start, function->op, arguments[0]);
}

static int parse_atom(Parser *parser)
{
    const Token token = parser->source.token;
    int values[2];
    switch (token.kind) {
    case TOKEN_NUMBER:
        values[0] = parse_number(parser);
        break;
    case TOKEN_CONSTANT:
        values[0] =
            parser_add(parser, token.start, (ExprNode){(ExprOp)token.which, -1, .right = -1});
        break;
    case TOKEN_NAME:
        values[0] = parser_read(parser, token.start, token.which);
        break;
    case TOKEN_FUNCTION:
        return parse_call(parser);
    case TOKEN_OPEN:
        return parse_group(parser, false, values) ? values[0] : NO_NODE;
    case TOKEN_BAR:
        return parse_group(parser, false, values)
                   ? parser_unary(parser, token.start, EXPR_ABS, values[0])
                   : NO_NODE;
    default:
        return refuse(parser, token.start, "expected a number, a name or (");
    }
    return values[0] >= 0 && parser_advance(parser) ? values[0] : NO_NODE;
}

static int whole_power(Parser *parser, const char *at, int base, int exponent)
{
    return parser_add(parser, at, (ExprNode){EXPR_POWI, base, -1, .exponent = exponent});
}

/* Moves past an operator, and parses its right side. */
static int parse_after(Parser *parser, int (*parse)(Parser *))
{
    return parser_advance(parser) ? parse(parser) : NO_NODE;
}

static int parse_power(Parser *parser)
{
    int base = parse_atom(parser);
    while (base >= 0 && parser->source.token.kind == TOKEN_SUPERSCRIPT) {
        const Token token = parser->source.token;
        if (abs(token.which) > EXPR_MAX_EXPONENT)
            return refuse(parser, token.start, "write an exponent this large with ^");
        base = whole_power(parser, token.start, base, token.which);
        if (base >= 0 && !parser_advance(parser))
            return NO_NODE;
    }
    if (base < 0 || !next_is(parser, EXPR_POW))
        return base;

    const char *at = parser->source.token.start;
    const int right = parse_after(parser, parse_signed);
    if (right < 0)
        return NO_NODE;
    const ExprNode exponent = parser->heap->nodes[right];
    const bool whole = exponent.whole || (exponent.tunable && parser->context->whole_powers &&
                                          expr_constant_is_whole(parser->heap, right));
    if (exponent.uses || !whole || fabs(exponent.value.re) > EXPR_MAX_EXPONENT)
        return parser_binary(parser, at, EXPR_POW, base, right);
    return whole_power(parser, at, base, (int)lround(exponent.value.re));
}

static int parse_signed(Parser *parser)
{
    const char *at = parser->source.token.start;
    if (!parser_descend(parser))
        return NO_NODE;
    const bool minus = next_is(parser, EXPR_SUB);
    const int value = minus || next_is(parser, EXPR_ADD) ? parse_after(parser, parse_signed)
                                                         : parse_power(parser);
    parser->nesting--;
    return minus ? parser_unary(parser, at, EXPR_NEG, value) : value;
}

static int parse_product(Parser *parser)
{
    int left = parse_signed(parser);
    while (left >= 0) {
        const Token token = parser->source.token;
        const bool implied = token.kind == TOKEN_NAME || token.kind == TOKEN_CONSTANT ||
                             token.kind == TOKEN_FUNCTION || token.kind == TOKEN_OPEN ||
                             (token.kind == TOKEN_BAR && !parser->source.in_bars);
        /* z2 is more often a power that lost its ^ than a product. */
        if (token.kind == TOKEN_NUMBER)
            return refuse(parser, token.start, "expected an operator, such as * or ^");
        if (!implied && !next_is(parser, EXPR_MUL) && !next_is(parser, EXPR_DIV))
            break;
        const int right = implied ? parse_signed(parser) : parse_after(parser, parse_signed);
        left = parser_binary(parser, token.start, implied ? EXPR_MUL : (ExprOp)token.which, left,
                             right);
    }
    return left;
}

static int parse_sum(Parser *parser)
{
    int left = parse_product(parser);
    while (left >= 0 && (next_is(parser, EXPR_ADD) || next_is(parser, EXPR_SUB))) {
        const Token token = parser->source.token;
        left = parser_binary(parser, token.start, (ExprOp)token.which, left,
                             parse_after(parser, parse_product));
    }
    return left;
}

static int parse_relation(Parser *parser)
{
    const char *at = parser->source.token.start;
    int negations = 0;
    for (; parser->source.token.kind == TOKEN_NOT; negations++)
        if (!parser_advance(parser))
            return NO_NODE;
    int value = parse_sum(parser);
    const Token token = parser->source.token;
    if (value >= 0 && token.kind == TOKEN_RELATION) {
        value =
            parser_compare(parser, token.start, token.which, value, parse_after(parser, parse_sum));
        if (value >= 0 && parser->source.token.kind == TOKEN_RELATION)
            return refuse(parser, parser->source.token.start, "join two comparisons with 'and'");
    }
    for (; negations > 0; negations--)
        value = parser_not(parser, at, value);
    return value;
}

static int parse_both(Parser *parser)
{
    int left = parse_relation(parser);
    while (left >= 0 && parser->source.token.kind == TOKEN_AND) {
        const char *at = parser->source.token.start;
        left = parser_and(parser, at, left, parse_after(parser, parse_relation));
    }
    return left;
}

static int parse_either(Parser *parser)
{
    int left = parse_both(parser);
    while (left >= 0 && parser->source.token.kind == TOKEN_OR) {
        const char *at = parser->source.token.start;
        left = parser_or(parser, at, left, parse_after(parser, parse_both));
    }
    return left;
}

int parse_expression(Parser *parser)
{
    const int condition = parse_either(parser);
    const char *at = parser->source.token.start;
    if (condition < 0 || parser->source.token.kind != TOKEN_QUESTION)
        return condition;
    if (!parser_descend(parser))
        return NO_NODE;
    const int yes = parse_after(parser, parse_expression);
    const int no = yes >= 0 && parser_expect(parser, TOKEN_COLON, ": and the value otherwise")
                       ? parse_expression(parser)
                       : NO_NODE;
    parser->nesting--;
    return parser_choose(parser, at, condition, yes, no);
}
