/*
 * How well a device divides and takes roots, and a switch that makes a software renderer as bad at
 * it as GLSL allows. FATOU_GL_COARSE=1 puts float quotients up to 2.5 last places off, gives
 * quotients and roots of doubles the accuracy of floats, and flushes denormals. With 2, the shaders
 * also leave out what mends that.
 */
#pragma once

#include <stdbool.h>

#include "base/buffer.h"

typedef enum Coarseness { COARSE_OFF, COARSE_MENDED, COARSE_UNMENDED } Coarseness;

Coarseness arithmetic_coarseness(void);

/* Fits an assembled shader to the current context, and to that switch. */
bool arithmetic_adapt(Buffer *text, Error *error);

/* Adds GLSL to `out` with each divisor d that is no constant changed to coarse_divisor(d). */
void arithmetic_wrap_divisors(const char *text, Buffer *out);

/*
 * A software renderer's threads keep the floating-point mode of the one that loaded it: call the
 * first before that, and the second after it with what the first returned.
 */
unsigned arithmetic_before_driver(void);
void arithmetic_after_driver(unsigned mode);
