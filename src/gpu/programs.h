/*
 * The linked compute shaders of one back end, and a thread that compiles them ahead on a context of
 * its own. All calls are for the back end's thread.
 */
#pragma once

#include "gpu/shader.h"
#include "gpu/speed.h"

typedef struct Programs Programs;

typedef struct GpuProgram {
    GLuint name;
    Speed speed;
} GpuProgram;

/* Called on the compiler's thread, to pass the plan's shaders to programs_prepare. */
typedef void PlanCompiler(void *context, const Plan *plan);

Programs *programs_new(PlanCompiler *compile, void *context);

/* The thread starts with the first wish, and only if it has been lent a context. */
void programs_lend(Programs *programs, GpuContext context);
bool programs_have_context(const Programs *programs);

/* Has the scene planned and its shaders compiled, unless later wishes crowd it out. */
void programs_wish(Programs *programs, const Scene *scene, const PlanOptions *options);

/* For a PlanCompiler. */
void programs_prepare(Programs *programs, const ShaderSource *source);

/*
 * The program, which stays valid while it is among those used last. With a Control, an idle
 * compiler thread gets the work, so that waiting for it can be cancelled.
 */
GpuProgram *programs_find(Programs *programs, const ShaderSource *source, const Control *control,
                          Error *error);

/* False if the thread has been abandoned (base/thread.h): nothing may then be freed. */
bool programs_stop(Programs *programs);

/* After that. `current` says whether the context is there to delete the programs from. */
void programs_free(Programs *programs, bool current);
