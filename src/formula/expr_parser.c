/* The nodes that the parser makes. All of logic and choice is made from EXPR_WHEN. */
#include "formula/expr_parser.h"

#include <stdio.h>

#include "base/memory.h"
#include "formula/expr_build.h"

bool parser_advance(Parser *parser)
{
    Source *source = &parser->source;
    return token_read(source->text, source->token.end, source->lexicon, &source->token,
                      parser->error);
}

bool parser_refuse(const Parser *parser, const char *at, const char *reason)
{
    if (parser->call)
        return syntax_error(parser->text, parser->call, parser->error, "%s", reason);
    return syntax_error(parser->source.text, at, parser->error, "%s", reason);
}

bool parser_expect(Parser *parser, TokenKind kind, const char *expected)
{
    const Token token = parser->source.token;
    if (token.kind == kind)
        return parser_advance(parser);
    if (token.kind == TOKEN_COMMA)
        return parser_refuse(parser, token.start,
                             "a comma has no meaning here; write 0.5, or 1+2i");
    if (token.kind == TOKEN_ASSIGN)
        return parser_refuse(parser, token.start,
                             "only a name can stand before =; write == to compare, and z^3-1 for "
                             "z^3 = 1");
    return syntax_error(parser->source.text, token.start, parser->error, "expected %s", expected);
}

bool parser_descend(Parser *parser)
{
    return parser->nesting++ <= EXPR_MAX_NESTING ||
           syntax_error(parser->source.text, parser->source.token.start, parser->error,
                        "the function is nested too deeply: at most %d levels", EXPR_MAX_NESTING);
}

int parser_add(Parser *parser, const char *at, ExprNode node)
{
    const int index = expr_append(parser->heap, node);
    char reason[100] = "";
    if (index < 0) {
        snprintf(reason, sizeof reason,
                 "the function is too long: at most %d numbers, names and operations",
                 EXPR_MAX_NODES);
        parser_refuse(parser, at, reason);
        return NO_NODE;
    }
    const ExprNode *nodes = parser->heap->nodes;
    if (node.op == EXPR_DIV && !nodes[node.right].uses && complex_abs(nodes[node.right].value) == 0)
        parser_refuse(parser, at, "division by zero");
    else if (!isfinite(nodes[index].value.re) || !isfinite(nodes[index].value.im))
        parser_refuse(parser, at, "this constant is infinite, or beyond 1e308");
    else
        return index;
    return NO_NODE;
}

static int add_digits(Parser *parser, const char *at, const char *digits)
{
    return parser_add(parser, at, (ExprNode){EXPR_NUMBER, -1, -1, .digits = duplicate(digits)});
}

int parser_number(Parser *parser, const char *at, int number)
{
    char digits[16];
    snprintf(digits, sizeof digits, "%d", number);
    return add_digits(parser, at, digits);
}

int parser_unary(Parser *parser, const char *at, ExprOp op, int left)
{
    return left < 0 ? NO_NODE : parser_add(parser, at, (ExprNode){op, left, .right = -1});
}

int parser_binary(Parser *parser, const char *at, ExprOp op, int left, int right)
{
    if (left < 0 || right < 0)
        return NO_NODE;
    /* Back ends multiply by the inverse of a constant, and so this inverse must be tunable too. */
    if (op == EXPR_DIV && parser->heap->nodes[left].uses && parser->heap->nodes[right].tunable)
        return parser_binary(parser, at, EXPR_MUL, left,
                             parser_binary(parser, at, op, parser_number(parser, at, 1), right));
    return parser_add(parser, at, (ExprNode){op, left, .right = right});
}

/* A node whose value is known to be 0 or 1. */
static int add_truth(Parser *parser, const char *at, ExprOp op, int left, int right)
{
    const int node = parser_binary(parser, at, op, left, right);
    if (node >= 0)
        parser->truth[node] = true;
    return node;
}

static int is_positive(Parser *parser, const char *at, int node)
{
    return node < 0 ? NO_NODE
                    : add_truth(parser, at, EXPR_WHEN, parser_number(parser, at, 1), node);
}

int parser_truth(Parser *parser, const char *at, int node)
{
    if (node < 0 || parser->truth[node])
        return node;
    return is_positive(parser, at, parser_unary(parser, at, EXPR_ABS, node));
}

int parser_not(Parser *parser, const char *at, int node)
{
    node = parser_truth(parser, at, node);
    return node < 0 ? NO_NODE : add_truth(parser, at, EXPR_SUB, parser_number(parser, at, 1), node);
}

int parser_and(Parser *parser, const char *at, int left, int right)
{
    if (left < 0 || right < 0)
        return NO_NODE;
    left = parser_truth(parser, at, left);
    return add_truth(parser, at, EXPR_WHEN, left, parser_truth(parser, at, right));
}

int parser_or(Parser *parser, const char *at, int left, int right)
{
    if (left < 0 || right < 0)
        return NO_NODE;
    left = parser_truth(parser, at, left);
    return is_positive(parser, at,
                       parser_binary(parser, at, EXPR_ADD, left, parser_truth(parser, at, right)));
}

int parser_compare(Parser *parser, const char *at, int relation, int left, int right)
{
    if (relation & IS_EQUAL)
        return parser_not(
            parser, at,
            parser_compare(parser, at, relation ^ (IS_LESS | IS_EQUAL | IS_MORE), left, right));
    const int gap = relation == IS_LESS ? parser_binary(parser, at, EXPR_SUB, right, left)
                                        : parser_binary(parser, at, EXPR_SUB, left, right);
    return (relation == (IS_LESS | IS_MORE) ? parser_truth : is_positive)(parser, at, gap);
}

/* One term is exactly 0, so the sum rounds nothing, and an overflow in the other is not seen. */
int parser_choose(Parser *parser, const char *at, int condition, int yes, int no)
{
    if (condition < 0 || yes < 0 || no < 0)
        return NO_NODE;
    if (yes == no)
        return yes;
    condition = parser_truth(parser, at, condition);
    const int first = parser_binary(parser, at, EXPR_WHEN, yes, condition);
    return parser_binary(
        parser, at, EXPR_ADD, first,
        parser_binary(parser, at, EXPR_WHEN, no, parser_not(parser, at, condition)));
}

int parser_define(Parser *parser, const char *at, int name, int usual)
{
    const DecimalComplex *setting = parser->settings[name];
    const int re = setting ? add_digits(parser, at, decimal_text(&setting->re)) : usual;
    int im = add_digits(parser, at, setting ? decimal_text(&setting->im) : "0");
    if (setting && decimal_sign(&setting->im))
        im = parser_binary(parser, at, EXPR_MUL, im,
                           parser_add(parser, at, (ExprNode){EXPR_I, -1, .right = -1}));
    if (re < 0 || im < 0)
        return NO_NODE;
    const ExprNode sum = {EXPR_ADD, re, im, .tunable = true};
    return parser->parameters[name] = parser_add(parser, at, sum);
}

/* A parameter without a value stands for one at which nothing special happens. */
static int read_parameter(Parser *parser, const char *at, int name)
{
    if (parser->parameters[name] >= 0)
        return parser->parameters[name];
    char digits[24];
    snprintf(digits, sizeof digits, "0.%d7137", 100 + name * name);
    return parser_define(parser, at, name, add_digits(parser, at, digits));
}

int parser_read(Parser *parser, const char *at, int name)
{
    if (parser->call)
        return parser->source.scope->values[name];
    if (name >= NAME_FIRST_OWN && (parser->parameters[name] >= 0 || !parser->assigned[name]))
        return read_parameter(parser, at, name);
    if (parser->section == SECTION_START && name != NAME_C) {
        parser_refuse(parser, at, "a start can depend only on c and on parameters");
        return NO_NODE;
    }
    if (parser->section == SECTION_PLANE && name > NAME_C) {
        parser_refuse(parser, at, "a plane can depend only on its point and on parameters");
        return NO_NODE;
    }
    if (parser->source.scope->values[name] >= 0)
        return parser->source.scope->values[name];
    if (parser->steady[name] >= 0)
        return parser->steady[name];
    if (parser->section == SECTION_INIT && name > NAME_C)
        return parser_number(parser, at, 0);
    const ExprOp op = name == NAME_Z ? EXPR_Z : name == NAME_C ? EXPR_C : EXPR_VARIABLE;
    if (parser->leaves[name] < 0)
        parser->leaves[name] =
            parser_add(parser, at, (ExprNode){op, -1, -1, .whole = name == NAME_PHASE});
    return parser->leaves[name];
}
