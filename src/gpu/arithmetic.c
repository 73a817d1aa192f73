#include "gpu/arithmetic.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "gpu/shader.h"

Coarseness arithmetic_coarseness(void)
{
    const char *value = getenv("FATOU_GL_COARSE");
    if (!value || !*value || strcmp(value, "0") == 0)
        return COARSE_OFF;
    return strcmp(value, "2") == 0 ? COARSE_UNMENDED : COARSE_MENDED;
}

static bool in_word(char letter)
{
    return isalnum((unsigned char)letter) || letter == '_';
}

/* Past a unary expression, such as -f(x).y[2], or with `whole` past all up to the statement's end.
 */
static const char *operand_end(const char *at, bool whole)
{
    at += strspn(at, " \n\\+-~");
    for (int depth = 0; *at; at++) {
        if (*at == '(' || *at == '[')
            depth++;
        else if (*at == ')' || *at == ']')
            depth--;
        else if (depth == 0 && (whole ? *at == ';' || *at == ',' : !in_word(*at) && *at != '.'))
            break;
        if (depth < 0)
            break;
    }
    return at;
}

/* Constants are named in capitals, and a constant expression may call no function of ours. */
static bool has_variable(const char *from, const char *to)
{
    for (const char *at = from; at < to; at++) {
        if (!islower((unsigned char)*at) || (at > from && (in_word(at[-1]) || at[-1] == '.')))
            continue;
        while (in_word(*at))
            at++;
        if (*at != '(')
            return true;
    }
    return false;
}

static void wrap_range(const char *at, const char *end, Buffer *out)
{
    while (at < end) {
        const bool comment = at[0] == '/' && at[1] == '/', division = at[0] == '/' && !comment;
        const bool assigns = division && at[1] == '=';
        const size_t length = comment ? strcspn(at, "\n") : 1 + (size_t)assigns;
        buffer_add_bytes(out, at, length);
        at += length;
        const char *after = division ? operand_end(at, assigns) : at;
        if (has_variable(at, after)) {
            buffer_add(out, " coarse_divisor(");
            wrap_range(at + strspn(at, " "), after, out);
            buffer_add(out, ")");
            at = after;
        }
    }
}

void arithmetic_wrap_divisors(const char *text, Buffer *out)
{
    wrap_range(text, text + strlen(text), out);
}

/* Past the lines that must come before any declaration. */
static const char *after_directives(const char *text)
{
    const char *last = text;
    for (const char *at = text; (at = strstr(at + 1, "\n#extension"));)
        last = at + 1;
    last += strcspn(last, "\n");
    return last + (*last == '\n');
}

bool arithmetic_adapt(Buffer *text, Error *error)
{
    const bool computes = strstr(text->text, "local_size_x") != NULL;
    const Coarseness coarseness = computes ? arithmetic_coarseness() : COARSE_OFF;
    /* llvmpipe divides as C does, and would pay for the mending though it never takes the branch.
     */
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    const bool exact = coarseness == COARSE_OFF && strstr(renderer, "llvmpipe") == renderer;

    Buffer adapted = {0};
    const char *body = after_directives(text->text);
    buffer_add_bytes(&adapted, text->text, (size_t)(body - text->text));
    if (exact || coarseness == COARSE_UNMENDED)
        shader_define(&adapted, "EXACT_DIVISION", 1);
    bool ok = true;
    if (coarseness == COARSE_OFF) {
        buffer_add(&adapted, body);
    } else {
        ok = shader_assemble(&(ShaderSource){.name = "coarse.glsl"}, &adapted, error);
        arithmetic_wrap_divisors(body, &adapted);
    }
    buffer_free(text);
    *text = adapted;
    return ok;
}

#if defined(__x86_64__)
enum { FLUSH_DENORMALS = 0x8040 }; /* of results, and of operands */
#define GET_MODE __builtin_ia32_stmxcsr
#define SET_MODE __builtin_ia32_ldmxcsr
#elif defined(__aarch64__) && !defined(__clang__)
enum { FLUSH_DENORMALS = 1 << 24 };
#define GET_MODE __builtin_aarch64_get_fpcr
#define SET_MODE __builtin_aarch64_set_fpcr
#else
enum { FLUSH_DENORMALS = 0 };
#define GET_MODE() 0U
#define SET_MODE (void)
#endif

unsigned arithmetic_before_driver(void)
{
    const unsigned mode = GET_MODE();
    if (arithmetic_coarseness() != COARSE_OFF)
        SET_MODE(mode | FLUSH_DENORMALS);
    return mode;
}

void arithmetic_after_driver(unsigned mode)
{
    SET_MODE(mode);
}
