/*
 * The files of shaders/, embedded in the program, and GL programs made from them.
 *
 * A shader's first line is its #version. A line `#include "name"` is replaced by that file the
 * first time it is met, whatever #if surrounds it, and dropped after that. Files in the folder
 * FATOU_SHADER_DIR take the place of embedded ones of the same name.
 */
#pragma once

#include <glad/gl.h>

#include "base/buffer.h"
#include "gpu/gpu.h"

enum { CONTEXT_LOST = 0x0507 }; /* GL_CONTEXT_LOST, which the 4.3 header lacks */

typedef struct ShaderSource {
    const char *name;      /* ends in .comp, .vert or .frag */
    const char *defines;   /* lines to put after #version, or NULL */
    const char *generated; /* what `#include "generated"` stands for, or NULL */
} ShaderSource;

/*
 * Loads the GL functions for the current context, on any thread, and turns on debug output if
 * FATOU_GL_DEBUG asks for it. Returns the version, such as 43, or 0.
 */
int gl_load(GpuLoader *loader);

/* Whether FATOU_GL_DEBUG is set: contexts should then be created with the debug flag. */
bool gl_debugging(void);

/* Whether the current context runs shaders on the processor. */
bool gl_is_software(void);

/* Whether the current context has been lost to a reset. A driver may say so only once. */
bool gl_was_reset(void);

/* Reports, and clears, any GL error since the last call. */
bool gl_check(Error *error);

bool shader_assemble(const ShaderSource *source, Buffer *text, Error *error);

/* A program for the caller to delete, or 0. Source that fails to compile goes to standard error. */
GLuint shader_link(const ShaderSource *stages, int count, Error *error);

/* Adds a line `#define name value`. */
void shader_define(Buffer *defines, const char *name, int value);
