/* Resets, staged by standing between the back end and the driver. */
#include <glad/egl.h>

#include "gpu/fixture.h"
#include "render/pipeline.h"
#include "render/recovery.h"

enum { WIDTH = 40, ROWS = 8, STRIPS = 4 };

typedef enum Fault {
    FAULT_RESET,   /* the driver says so, once */
    FAULT_HANG,    /* no fence signals again */
    FAULT_GARBAGE, /* it says nothing, and buffers hold anything */
} Fault;

/* From one dispatch on, the context that made it executes nothing. */
static struct {
    Fault fault;
    int dispatches, fatal, then_every;
    EGLContext lost;
    bool told;
    PFNGLDISPATCHCOMPUTEPROC dispatch;
    PFNGLCLIENTWAITSYNCPROC wait;
    PFNGLGETBUFFERSUBDATAPROC read;
} driver;

static bool suffers(Fault fault)
{
    return driver.fault == fault && driver.lost == eglGetCurrentContext();
}

static void GLAD_API_PTR dispatch(GLuint x, GLuint y, GLuint z)
{
    if (++driver.dispatches == driver.fatal) {
        driver.lost = eglGetCurrentContext();
        driver.told = false;
        driver.fatal += driver.then_every;
    }
    if (driver.lost != eglGetCurrentContext())
        driver.dispatch(x, y, z);
}

static GLenum GLAD_API_PTR reset_status(void)
{
    const bool tells = suffers(FAULT_RESET) && !driver.told;
    driver.told = driver.told || tells;
    return tells ? GL_UNKNOWN_CONTEXT_RESET_ARB : GL_NO_ERROR;
}

static GLenum GLAD_API_PTR wait_for(GLsync fence, GLbitfield flags, GLuint64 timeout)
{
    return suffers(FAULT_HANG) ? GL_TIMEOUT_EXPIRED : driver.wait(fence, flags, timeout);
}

static void GLAD_API_PTR read_buffer(GLenum target, GLintptr offset, GLsizeiptr size, void *data)
{
    driver.read(target, offset, size, data);
    if (suffers(FAULT_GARBAGE))
        memset(data, 0xA5, (size_t)size);
}

typedef struct Studio {
    Backend *backend;
    Frame *frame;
    Image want, slots[PIPELINE_SLOTS];
    int written, wrong;
    unsigned cpu_only; /* a bit for each strip whose plan is to say so */
} Studio;

static int set_up(void **state)
{
    static Studio studio;
    Error error;
    Backend *reference = test_backend((BackendOptions){.kind = BACKEND_REFERENCE});
    Scene scene = test_scene(SETTINGS("size", "40x32", "iterations", "200"));
    const PlanOptions options = {.precision = PRECISION_F32};
    Backend *gpu = test_backend((BackendOptions){.kind = BACKEND_GPU});
    studio.want = test_image(reference, &scene, options);
    studio.frame = frame_new(gpu, &scene, &(FrameOptions){.plan = options}, NULL, &error);
    assert_ok(studio.frame, &error);
    for (int k = 0; k < PIPELINE_SLOTS; k++)
        assert_ok(image_init(&studio.slots[k], WIDTH, ROWS, studio.want.format, &error), &error);
    scene_free(&scene);
    backend_close(reference);
    backend_close(gpu);

    assert_true(GLAD_GL_ARB_robustness);
    driver.dispatch = glad_glDispatchCompute;
    driver.wait = glad_glClientWaitSync;
    driver.read = glad_glGetBufferSubData;
    glad_glDispatchCompute = dispatch;
    glad_glClientWaitSync = wait_for;
    glad_glGetBufferSubData = read_buffer;
    glad_glGetGraphicsResetStatusARB = reset_status;
    *state = &studio;
    return 0;
}

static int tear_down(void **state)
{
    Studio *studio = *state;
    frame_free(studio->frame);
    image_free(&studio->want);
    for (int k = 0; k < PIPELINE_SLOTS; k++)
        image_free(&studio->slots[k]);
    return 0;
}

static bool draw_strip(void *context, int64_t index, int64_t next, int slot, Error *error)
{
    (void)next;
    const Studio *studio = context;
    const Region strip =
        region_part(plan_region(studio->frame->plan), 0, (int)index * ROWS, WIDTH, ROWS);
    studio->frame->plan->cpu_only = studio->cpu_only >> index & 1;
    return render_image_later(studio->backend, studio->frame, strip, &studio->slots[slot], NULL,
                              error);
}

static bool check_strip(void *context, int64_t index, int slot, Error *error)
{
    (void)error;
    Studio *studio = context;
    const Image want = image_part(&studio->want, 0, (int)index * ROWS, WIDTH, ROWS);
    studio->wrong +=
        index != studio->written++ || image_difference(&studio->slots[slot], &want) > 0;
    return true;
}

/* Leaves the back end open. Each strip takes two dispatches: one iterates and one colors. */
static bool draw_with(Studio *studio, Fault fault, int fatal, int then_every, bool recovers,
                      Error *error)
{
    const BackendOptions options = {.kind = BACKEND_GPU};
    studio->backend = test_backend(options);
    ((Gpu *)studio->backend)->patience = fault == FAULT_HANG ? 20 : INFINITY;
    if (recovers)
        backend_allow_recovery(studio->backend, &options);
    driver.fault = fault;
    driver.dispatches = studio->written = studio->wrong = 0;
    driver.fatal = fatal;
    driver.then_every = then_every;
    driver.lost = NULL;
    const bool ok = pipeline_run(&(Pipeline){studio->backend, STRIPS, studio, .draw = draw_strip,
                                             .write = check_strip, .threaded = true},
                                 error);
    assert_int_equal(studio->wrong, 0);
    return ok;
}

static void assert_survives(Studio *studio, Fault fault, int fatal, int then_every,
                            BackendKind ends_on)
{
    Error error;
    Buffer warnings = {0};
    assert_ok(draw_with(studio, fault, fatal, then_every, true, &error), &error);
    assert_int_equal(studio->written, STRIPS);
    assert_int_equal(backend_current(studio->backend)->kind, ends_on);
    backend_tell_resets(studio->backend, &warnings);
    assert_true(warnings.text && strstr(warnings.text, "reset the GPU"));
    buffer_free(&warnings);
    /* This driver only pretends to hang, so its context can be closed. */
    ((Gpu *)studio->backend)->hung = false;
    backend_close(studio->backend);
}

static void work_outlasts_a_reset_at_any_dispatch(void **state)
{
    for (int fatal = 1; fatal <= 2 * STRIPS; fatal++)
        assert_survives(*state, FAULT_RESET, fatal, 0, BACKEND_GPU);
}

static void after_a_second_reset_the_cpu_goes_on(void **state)
{
    assert_survives(*state, FAULT_RESET, 4, 3, BACKEND_CPU);
}

static void silent_failures_are_resets_too(void **state)
{
    assert_survives(*state, FAULT_HANG, 4, 0, BACKEND_GPU);
    assert_survives(*state, FAULT_GARBAGE, 3, 0, BACKEND_GPU);
}

static void without_recovery_it_is_an_error(void **state)
{
    Studio *studio = *state;
    Error error;
    assert_false(draw_with(studio, FAULT_RESET, 6, 0, false, &error));
    assert_non_null(strstr(error.message, "reset the GPU"));
    assert_int_equal(studio->written, 1);
    backend_close(studio->backend);
}

static void plans_for_the_cpu_go_there(void **state)
{
    Studio *studio = *state;
    Error error;
    studio->cpu_only = 1 << 1 | 1 << 2;
    assert_ok(draw_with(studio, FAULT_RESET, 0, 0, true, &error), &error);
    assert_int_equal(studio->written, STRIPS);
    assert_int_equal(driver.dispatches, 2 * (STRIPS - 2));
    studio->cpu_only = 0;
    backend_close(studio->backend);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(work_outlasts_a_reset_at_any_dispatch),
        cmocka_unit_test(after_a_second_reset_the_cpu_goes_on),
        cmocka_unit_test(silent_failures_are_resets_too),
        cmocka_unit_test(without_recovery_it_is_an_error),
        cmocka_unit_test(plans_for_the_cpu_go_there),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
