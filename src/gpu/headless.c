#include "gpu/headless.h"

#include <dirent.h>
#include <dlfcn.h>
#include <glad/egl.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include "gpu/cards.h"
#include "gpu/shader.h"

/* The devices that offer GL 4.3, by falling preference, each with a context. */
typedef struct Candidates {
    GpuLoader *loader;
    int count;
    Card cards[MAX_CARDS];
    Headless contexts[MAX_CARDS];
} Candidates;

/*
 * libEGL and its displays stay for the life of the process: every back end on a device gets the
 * same display, and terminating it would end the others' contexts.
 */
static GpuLoader *load_egl(void)
{
    void *library = dlopen("libEGL.so.1", RTLD_LAZY | RTLD_LOCAL);
    GpuLoader *loader = library ? (GpuLoader *)dlsym(library, "eglGetProcAddress") : NULL;
    if (!loader || GLAD_EGL_VERSION_1_4)
        return loader;
    /* gladLoadEGL needs a display to learn the version, and these are needed to get a display. */
    glad_eglQueryDevicesEXT = (PFNEGLQUERYDEVICESEXTPROC)loader("eglQueryDevicesEXT");
    glad_eglQueryDeviceStringEXT =
        (PFNEGLQUERYDEVICESTRINGEXTPROC)loader("eglQueryDeviceStringEXT");
    glad_eglGetPlatformDisplayEXT =
        (PFNEGLGETPLATFORMDISPLAYEXTPROC)loader("eglGetPlatformDisplayEXT");
    glad_eglInitialize = (PFNEGLINITIALIZEPROC)loader("eglInitialize");
    return eglGetPlatformDisplayEXT && eglInitialize ? loader : NULL;
}

static EGLContext create_context(const Headless *headless, int major, int minor, EGLContext shared)
{
    EGLDisplay display = headless->display;
    const EGLint attributes[][2] = {
        {EGL_CONTEXT_MAJOR_VERSION, major},
        {EGL_CONTEXT_MINOR_VERSION, minor},
        {EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT},
        {EGL_CONTEXT_FLAGS_KHR, gl_debugging() ? EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR : 0},
        {headless->notices_resets ? EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY : EGL_NONE,
         EGL_LOSE_CONTEXT_ON_RESET},
        {EGL_NONE, 0},
    };
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT,
                             EGL_NONE};
    EGLConfig config = NULL;
    EGLint count = 0;
    if (!eglChooseConfig(display, wanted, &config, 1, &count) || count == 0)
        config = NULL;
    return eglCreateContext(display, config, shared, (const EGLint *)attributes);
}

/* Says what a display that has no GL 4.3 offers instead. */
static void explain_version(Headless *headless, Error *error)
{
    headless->context = create_context(headless, 2, 0, EGL_NO_CONTEXT);
    if (!headless->context)
        return;
    if (headless_enter(headless, error) && gl_load(headless->loader))
        error_set(error, ERROR_RUN,
                  "the gpu back end needs OpenGL 4.3 for compute shaders, and %s offers only %s",
                  (const char *)glGetString(GL_RENDERER), (const char *)glGetString(GL_VERSION));
    headless_close(headless);
}

static bool open_display(Headless *headless, EGLenum platform, void *native, Error *error)
{
    EGLDisplay display = eglGetPlatformDisplayEXT(platform, native, NULL);
    if (!display || !eglInitialize(display, NULL, NULL) ||
        !(GLAD_EGL_VERSION_1_4 || gladLoadEGL(display, headless->loader)) ||
        !eglBindAPI(EGL_OPENGL_API))
        return false;
    headless->display = display;
    headless->notices_resets = true;
    headless->context = create_context(headless, 4, 3, EGL_NO_CONTEXT);
    if (!headless->context) {
        headless->notices_resets = false;
        headless->context = create_context(headless, 4, 3, EGL_NO_CONTEXT);
    }
    if (!headless->context) {
        explain_version(headless, error);
        return false;
    }
    if (headless_enter(headless, error) && gl_load(headless->loader))
        return true;
    headless_close(headless);
    return false;
}

static void add_display(Candidates *found, EGLenum platform, void *native, Error *error)
{
    Headless headless = {.loader = found->loader};
    if (found->count == MAX_CARDS || !open_display(&headless, platform, native, error))
        return;
    const Card card = card_named((const char *)glGetString(GL_RENDERER));
    /* Mesa puts its software renderer behind any device that it has no driver for. */
    const bool twins_are_one = card.kind == CARD_SOFTWARE || !native;
    for (int k = 0; k < found->count; k++) {
        if (twins_are_one && strcmp(found->cards[k].name, card.name) == 0) {
            headless_close(&headless);
            return;
        }
    }
    int at = found->count++;
    for (; at > 0 && found->cards[at - 1].kind > card.kind; at--) {
        found->cards[at] = found->cards[at - 1];
        found->contexts[at] = found->contexts[at - 1];
    }
    found->cards[at] = card;
    found->contexts[at] = headless;
}

static void add_devices(Candidates *found, bool software, Error *error)
{
    EGLDeviceEXT devices[MAX_CARDS];
    EGLint count = 0;
    if (!eglQueryDevicesEXT || !eglQueryDeviceStringEXT ||
        !eglQueryDevicesEXT(MAX_CARDS, devices, &count))
        return;
    for (int k = 0; k < count; k++) {
        const char *extensions = eglQueryDeviceStringEXT(devices[k], EGL_EXTENSIONS);
        if ((extensions && strstr(extensions, "EGL_MESA_device_software")) == software)
            add_display(found, EGL_PLATFORM_DEVICE_EXT, devices[k], error);
    }
}

/* Unless `all` are wanted, it stops once the first is settled. */
static bool find_candidates(Candidates *found, bool all, Error *error)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    *found = (Candidates){.loader = load_egl()};
    Error why = {ERROR_RUN, "the gpu back end needs libEGL.so.1 (Debian's libegl1)"};
    if (found->loader) {
        error_set(&why, ERROR_RUN, "the gpu back end needs OpenGL 4.3, and EGL finds no GL driver");
        add_devices(found, false, &why);
        /* The surfaceless platform finds drivers that list no device, or else takes software. */
        if (found->count == 0 || found->cards[0].kind == CARD_SOFTWARE)
            add_display(found, EGL_PLATFORM_SURFACELESS_MESA, NULL, &why);
        if (found->count == 0 || all)
            add_devices(found, true, &why);
    }
    pthread_mutex_unlock(&lock);
    if (found->count == 0)
        *error = why;
    return found->count > 0;
}

int gpu_list_cards(Card cards[MAX_CARDS])
{
    Candidates found;
    Error unused;
    find_candidates(&found, true, &unused);
    for (int k = 0; k < found.count; k++) {
        cards[k] = found.cards[k];
        headless_close(&found.contexts[k]);
    }
    return found.count;
}

bool headless_open(Headless *headless, const char *device, Error *error)
{
    Candidates found;
    int chosen = 0;
    const bool ok = find_candidates(&found, device != NULL, error) &&
                    (!device || card_find(found.cards, found.count, device, &chosen, error)) &&
                    headless_enter(&found.contexts[chosen], error);
    for (int k = 0; k < found.count; k++)
        if (!ok || k != chosen)
            headless_close(&found.contexts[k]);
    if (ok)
        *headless = found.contexts[chosen];
    return ok;
}

bool headless_share(const Headless *first, Headless *second, Error *error)
{
    *second = *first;
    second->context =
        eglBindAPI(EGL_OPENGL_API) ? create_context(first, 4, 3, first->context) : NULL;
    return second->context || fail_run(error, "cannot share the GL context: EGL error 0x%04X",
                                       (unsigned)eglGetError());
}

bool headless_enter(const Headless *headless, Error *error)
{
    /* Each thread has its own choice of API, which starts as OpenGL ES. */
    eglBindAPI(EGL_OPENGL_API);
    if (eglGetCurrentContext() == headless->context ||
        eglMakeCurrent(headless->display, EGL_NO_SURFACE, EGL_NO_SURFACE, headless->context))
        return true;
    return fail_run(error, "cannot use the GL context: EGL error 0x%04X", (unsigned)eglGetError());
}

void headless_close(const Headless *headless)
{
    if (eglGetCurrentContext() == headless->context)
        eglMakeCurrent(headless->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(headless->display, headless->context);
}

bool gpu_may_exist(void)
{
    /* The nodes of the open drivers, of NVIDIA's, and of WSL's. */
    bool any = access("/dev/nvidiactl", F_OK) == 0 || access("/dev/dxg", F_OK) == 0;
    DIR *folder = opendir("/dev/dri");
    if (!folder)
        return any;
    for (const struct dirent *node; !any && (node = readdir(folder));)
        any = strncmp(node->d_name, "renderD", strlen("renderD")) == 0;
    closedir(folder);
    return any;
}
