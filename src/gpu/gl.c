/* Loading GL, and hearing of its errors. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gpu/cards.h"
#include "gpu/shader.h"

bool gl_debugging(void)
{
    const char *value = getenv("FATOU_GL_DEBUG");
    return value && *value && strcmp(value, "0") != 0;
}

static void GLAD_API_PTR on_message(GLenum source, GLenum type, GLuint id, GLenum severity,
                                    GLsizei length, const GLchar *message, const void *context)
{
    (void)id, (void)length, (void)context;
    /* shader_link reports what the compiler has to say. */
    if (severity == GL_DEBUG_SEVERITY_NOTIFICATION || source == GL_DEBUG_SOURCE_SHADER_COMPILER ||
        type == GL_DEBUG_TYPE_PERFORMANCE)
        return;
    fprintf(stderr, "fatou: GL: %s\n", message);
    if (type == GL_DEBUG_TYPE_ERROR || type == GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR)
        abort();
}

int gl_load(GpuLoader *loader)
{
    /*
     * The entry points dispatch on the current context, so all contexts share glad's one table.
     * Once complete it is left alone, since other threads may be calling through it.
     */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    const bool loaded = GLAD_GL_VERSION_4_3 || gladLoadGL(loader);
    pthread_mutex_unlock(&lock);

    const char *text = loaded ? (const char *)glGetString(GL_VERSION) : NULL;
    const int version = text && strlen(text) >= 3 ? 10 * (text[0] - '0') + (text[2] - '0') : 0;
    if (version >= 43 && gl_debugging()) {
        glEnable(GL_DEBUG_OUTPUT);
        glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
        glDebugMessageCallback(on_message, NULL);
    }
    return version;
}

bool gl_is_software(void)
{
    return card_named((const char *)glGetString(GL_RENDERER)).kind == CARD_SOFTWARE;
}

bool gl_was_reset(void)
{
    return GLAD_GL_ARB_robustness && glGetGraphicsResetStatusARB() != GL_NO_ERROR;
}

bool gl_check(Error *error)
{
    const GLenum code = glGetError();
    if (code == GL_NO_ERROR)
        return true;
    /* There is a flag for each kind of error, and a lost context may never clear its own. */
    for (int flags = 0; flags < 8 && glGetError() != GL_NO_ERROR;)
        flags++;
    if (code == CONTEXT_LOST)
        return fail_run(error, "the driver reset the GPU; try again, or use --backend cpu");
    if (code == GL_OUT_OF_MEMORY)
        return fail_run(error, "the GPU is out of memory; use a smaller size or --backend cpu");
    if (gl_debugging()) {
        fprintf(stderr, "fatou: GL error 0x%04X\n", code);
        abort();
    }
    return fail_run(error, "OpenGL error 0x%04X; FATOU_GL_DEBUG=1 shows its cause", code);
}
