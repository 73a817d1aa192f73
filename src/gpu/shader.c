#include "gpu/shader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "gpu/arithmetic.h"

static const struct {
    const char *name, *text;
} embedded[] = {
#include "shaders.inc"
};

typedef struct Assembly {
    const ShaderSource *source;
    Buffer *text;
    bool included[COUNT_OF(embedded)];
} Assembly;

/* Leaves `text` empty unless FATOU_SHADER_DIR holds a file of this name. */
static void read_override(const char *name, Buffer *text)
{
    const char *folder = getenv("FATOU_SHADER_DIR");
    if (!folder || !*folder)
        return;
    Buffer path = {0};
    buffer_printf(&path, "%s/%s", folder, name);
    FILE *file = fopen(path.text, "rb");
    buffer_free(&path);
    if (!file)
        return;
    char chunk[4096];
    for (size_t length; (length = fread(chunk, 1, sizeof chunk, file)) > 0;)
        buffer_add_bytes(text, chunk, length);
    fclose(file);
}

static bool add_file(Assembly *assembly, const char *name, Error *error);

static bool add_lines(Assembly *assembly, const char *text, Error *error)
{
    while (*text) {
        const size_t length = strcspn(text, "\n");
        char name[64];
        if (*text == '#' && sscanf(text, "#include \"%63[^\"\n]\"", name) == 1) {
            if (!add_file(assembly, name, error))
                return false;
        } else {
            buffer_add_bytes(assembly->text, text, length);
            buffer_add(assembly->text, "\n");
        }
        if (strncmp(text, "#version", strlen("#version")) == 0 && assembly->source->defines)
            buffer_add(assembly->text, assembly->source->defines);
        text += length + (text[length] == '\n');
    }
    return true;
}

static bool add_file(Assembly *assembly, const char *name, Error *error)
{
    if (assembly->source->generated && strcmp(name, "generated") == 0)
        return add_lines(assembly, assembly->source->generated, error);

    int index = 0;
    while (index < COUNT_OF(embedded) && strcmp(embedded[index].name, name) != 0)
        index++;
    if (index == COUNT_OF(embedded))
        return fail_run(error, "there is no shader named '%s'", excerpt(name).text);
    if (assembly->included[index])
        return true;
    assembly->included[index] = true;

    Buffer override = {0};
    read_override(name, &override);
    const bool ok =
        add_lines(assembly, override.text ? override.text : embedded[index].text, error);
    buffer_free(&override);
    return ok;
}

bool shader_assemble(const ShaderSource *source, Buffer *text, Error *error)
{
    Assembly assembly = {.source = source, .text = text};
    return add_file(&assembly, source->name, error);
}

void shader_define(Buffer *defines, const char *name, int value)
{
    buffer_printf(defines, "#define %s %d\n", name, value);
}

static void log_source(const char *text)
{
    for (int line = 1; *text; line++) {
        const size_t length = strcspn(text, "\n");
        fprintf(stderr, "%4d  %.*s\n", line, (int)length, text);
        text += length + (text[length] == '\n');
    }
}

static GLenum stage_of(const char *name)
{
    if (strstr(name, ".vert"))
        return GL_VERTEX_SHADER;
    return strstr(name, ".frag") ? GL_FRAGMENT_SHADER : GL_COMPUTE_SHADER;
}

static bool attach_stage(GLuint program, const ShaderSource *source, Error *error)
{
    Buffer text = {0};
    GLint compiled = GL_FALSE;
    if (shader_assemble(source, &text, error) && arithmetic_adapt(&text, error)) {
        const GLuint shader = glCreateShader(stage_of(source->name));
        glShaderSource(shader, 1, (const GLchar *const *)&text.text, NULL);
        glCompileShader(shader);
        glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
        if (compiled) {
            glAttachShader(program, shader);
        } else {
            char log[800] = "";
            glGetShaderInfoLog(shader, sizeof log, NULL, log);
            log_source(text.text);
            error_set(error, ERROR_RUN, "the driver cannot compile %s: %s", source->name, log);
        }
        glDeleteShader(shader);
    }
    buffer_free(&text);
    return compiled;
}

static bool link_stages(GLuint program, const ShaderSource *stages, int count, Error *error)
{
    for (int k = 0; k < count; k++)
        if (!attach_stage(program, &stages[k], error))
            return false;
    GLint linked = GL_FALSE;
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (linked)
        return true;
    char log[800] = "";
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    return fail_run(error, "the driver cannot link %s: %s", stages[0].name, log);
}

GLuint shader_link(const ShaderSource *stages, int count, Error *error)
{
    const GLuint program = glCreateProgram();
    if (link_stages(program, stages, count, error))
        return program;
    glDeleteProgram(program);
    return 0;
}
