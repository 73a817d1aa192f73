/* The numbered formulas of Kalles Fraktaler, after its first five. */
#include "base/memory.h"
#include "io/formats/formats.h"

/* Factors of the parts of z^3, z^4 and z^5. */
#define CUBE_RE "(X^2-3Y^2)"
#define CUBE_IM "(3X^2-Y^2)"
#define FOURTH_RE "(X^4+Y^4-6X^2*Y^2)"
#define SQUARE_RE "(X^2-Y^2)"
#define FIFTH_RE "(X^4+5Y^4-10X^2*Y^2)"
#define FIFTH_IM "(5X^4+Y^4-10X^2*Y^2)"

#define CELTIC(w) "w = " w "; abs(re(w))+i*im(w)"
#define QUASI(w, sign) "w = " w "; re(w)" sign "i*abs(im(w))"
#define SIMON "w = X*|X|-Y*|Y|-X+i*(Y*|X|+X*|Y|-Y); "

/* A step of a search for a root of w^P - 1, moved so that it starts at z = 0. */
#define NOVA(step) "w = z+1; f = w^P-1; g = P*w^(P-1); h = P*(P-1)*w^(P-2); z-" step

/* Each is followed by +c. X and Y are the parts of z, A is FactorA, and P is Power. */
static const char *const steps[] = {
    [5] = CELTIC("conj(z)^2"),
    "(|X|-i*Y)^2",
    "(X-i*|Y|)^2",
    CELTIC("(|X|-i*Y)^2"),
    CELTIC("(X-i*|Y|)^2"),
    [10] = QUASI("(|X|+i*Y)^3", "-"),
    "(|X|+i*Y)^3",
    "(X+i*|Y|)^3",
    QUASI("z^3", "+"),
    "|X|*" CUBE_RE "-i*Y*abs" CUBE_IM,
    [15] = "(X+i*|Y|)^4",
    "(|X|+i*Y)^4",
    "(|X|-i*Y)^4",
    CELTIC("(X+i*|Y|)^4"),
    CELTIC("(|X|+i*Y)^4"),
    [20] = CELTIC("(|X|-i*Y)^4"),
    QUASI("z^4", "+"),
    CELTIC("conj(z)^4"),
    FOURTH_RE "-4i*X*Y*abs" SQUARE_RE,
    FOURTH_RE "+4i*X*Y*abs" SQUARE_RE,
    [25] = "abs" FOURTH_RE "-4i*X*Y*abs" SQUARE_RE,
    "abs" FOURTH_RE "+4i*X*Y*abs" SQUARE_RE,
    "(|X|+i*Y)^5",
    "(|X|-i*Y)^5",
    CELTIC("conj(z)^5"),
    [30] = QUASI("(|X|+i*Y)^5", "-"),
    "|X|*" FIFTH_RE "-i*Y*abs" FIFTH_IM,
    "|X|*" FIFTH_RE "+i*Y*abs" FIFTH_IM,
    "z^2*fold(z)^2",
    FOURTH_RE "+4i*X*abs(Y*" SQUARE_RE ")",
    [35] = FOURTH_RE "-4i*Y*abs(X*" SQUARE_RE ")",
    FOURTH_RE "+4i*Y*abs(X*" SQUARE_RE ")",
    "abs" FOURTH_RE "+4i*X*abs(Y*" SQUARE_RE ")",
    "abs" FOURTH_RE "-4i*Y*abs(X*" SQUARE_RE ")",
    "abs" FOURTH_RE "+4i*Y*abs(X*" SQUARE_RE ")",
    [40] = "z^3*fold(z)^3",
    "fold(z)^2-fold(z)",
    "A*z^2+z^3",
    "A*z^2-z^3",
    "2z^2-z^3",
    [45] = "A*z^2+z^4",
    "A*z^2-z^4",
    "A*z^2+z^5",
    "A*z^2-z^5",
    "A*z^2+z^6",
    [50] = "A*z^2-z^6",
    "z^2*fold(z^2)",
    "X^2-Y^2+i*(2re(A)*X*Y+im(A)*X^2)",
    "X^2+Y^2+i*(2re(A)*X*Y+im(A)*X^2)",
    "z*fold(z)",
    [55] = "z*fold(z)^2",
    "z^2*fold(z)",
    "z*fold(z)^3",
    "z^2*fold(z)^2",
    "z^3*fold(z)",
    [60] = "z*fold(z)^4",
    "z^2*fold(z)^3",
    "z^3*fold(z)^2",
    "z^4*fold(z)",
    "z*fold(z)^5",
    [65] = "z^2*fold(z)^4",
    "z^3*fold(z)^3",
    "z^4*fold(z)^2",
    "z^5*fold(z)",
    "X^2-Y^2+i*(2re(A)*abs(X*Y)+im(A)*X^2)",
    [70] = "X^2+Y^2+i*(2re(A)*abs(X*Y)+im(A)*X^2)",
    "z^2*exp(2A/z)",
    "X^2-Y^2+2i*X*Y*(1-sin(2X*Y))",
    "X^2-Y^2+i*re(A)*X*Y*(im(A)+cos(re(A)*X*Y))",
    "z^P*norm(z)^(re(A)/2)",
    [75] = "X^2-Y*|Y|+2i*X*Y",
    "-X*" CUBE_RE "-i*Y*abs" CUBE_IM,
    "X^2-Y^2*(3+4Y)+2i*X*Y",
    "X^2-Y*|Y|+2i*X*|Y|",
    "(z+A/z)^2",
    [80] = SIMON "w^2",
    SIMON "fold(w)^2",
    SIMON "abs(re(w^2))+i*im(w^2)",
    SIMON "fold(w^2)",
    "abs(X*" CUBE_RE ")-i*Y*abs" CUBE_IM,
    [85] = "|Y|*" CUBE_IM "-i*X*abs" CUBE_RE,
    "abs(Y*" CUBE_IM ")-i*X*abs" CUBE_RE,
    "|Y|*" FIFTH_IM "-i*X*abs" FIFTH_RE,
    "abs(Y*" FIFTH_IM ")-i*abs(X*" FIFTH_RE ")",
    "abs(X*" FIFTH_RE ")-i*Y*abs" FIFTH_IM,
    [90] = "abs(X*" FIFTH_RE ")+i*Y*abs" FIFTH_IM,
    "w = abs(X+7/4)-7/4; w^2-Y^2-77/16-2i*w*Y",
    "exp(z)",
    "cos(z)",
    "sin(z)",
    [95] = "z^P/(1+z^(P-1))",
    "z^4/(4(z+1)^2)+z^2/(z+1)",
    [KFR_FIRST_NOVA] = "(2z^3/3-2z-1)/(z+1)^2+1",
    NOVA("f/g"),
    NOVA("2f*g/(2g^2-f*h)"),
    [100] = NOVA("f*g/(g^2-f*h)"),
    NOVA("(6f*g^2-3f^2*h)/(6g^3-6f*g*h+f^2*(P-2)*h/w)"),
    NOVA("f*(2g^2+f*h)/(2g^3)"),
};

char *kfr_function(int type, int power, const char *factor)
{
    if (type >= COUNT_OF(steps) || !steps[type])
        return NULL;
    Buffer text = {0};
    for (const char *at = steps[type]; *at; at++) {
        if (*at == 'P')
            buffer_printf(&text, "%d", power);
        else if (*at == 'A')
            buffer_printf(&text, "(%s)", factor);
        else if (*at == 'X' || *at == 'Y')
            buffer_add(&text, *at == 'X' ? "re(z)" : "im(z)");
        else
            buffer_add_bytes(&text, at, 1);
    }
    buffer_add(&text, "+c");
    return buffer_take(&text);
}
