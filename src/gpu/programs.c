#include "gpu/programs.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/thread.h"

enum {
    ENTRIES = 64, /* the one unused for longest makes room */
    WISHES = 4,
};

/* Between looks at a Control; and how long closing waits for the compiler. */
static const double WAIT_SECONDS = 0.02, GRACE_SECONDS = 0.05;

typedef enum EntryState { ENTRY_FREE, ENTRY_LINKING, ENTRY_DONE } EntryState;

typedef struct Entry {
    EntryState state;
    char *name, *defines, *generated;
    uint64_t last_use;
    GpuProgram program;
    Error error; /* if it is done and has no program */
} Entry;

typedef struct Wish {
    Scene scene;
    PlanOptions options;
} Wish;

struct Programs {
    PlanCompiler *compile;
    void *compile_context;
    GpuContext context;
    bool started;
    pthread_t thread;
    Control control; /* cancelled when the thread is to end */

    pthread_mutex_t lock; /* of all that follows */
    pthread_cond_t changed;
    Entry entries[ENTRIES];
    uint64_t uses;
    const Entry *in_use;
    Wish wishes[WISHES];
    int wish_count;
    Entry *urgent; /* for the thread to link next */
    bool idle;
};

Programs *programs_new(PlanCompiler *compile, void *context)
{
    Programs *programs = allocate(1, sizeof *programs);
    programs->compile = compile;
    programs->compile_context = context;
    pthread_mutex_init(&programs->lock, NULL);
    pthread_cond_init(&programs->changed, NULL);
    return programs;
}

void programs_lend(Programs *programs, GpuContext context)
{
    programs->context = context;
}

bool programs_have_context(const Programs *programs)
{
    return programs->context.handle;
}

static bool same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static void clear_entry(Entry *entry, bool current)
{
    if (current)
        glDeleteProgram(entry->program.name);
    free(entry->name);
    free(entry->defines);
    free(entry->generated);
    *entry = (Entry){0};
}

/* True if the entry is new, and so the caller's to link. The lock is held. */
static bool find_entry(Programs *programs, const ShaderSource *source, Entry **found)
{
    Entry *oldest = NULL;
    for (Entry *entry = programs->entries; entry < programs->entries + ENTRIES; entry++) {
        if (same_text(entry->name, source->name) && same_text(entry->defines, source->defines) &&
            same_text(entry->generated, source->generated)) {
            entry->last_use = ++programs->uses;
            *found = entry;
            return false;
        }
        if (entry->state != ENTRY_LINKING && entry != programs->in_use &&
            (!oldest || entry->last_use < oldest->last_use))
            oldest = entry;
    }
    clear_entry(oldest, true);
    *oldest = (Entry){ENTRY_LINKING, duplicate(source->name), duplicate(source->defines),
                      duplicate(source->generated), .last_use = ++programs->uses};
    *found = oldest;
    return true;
}

/* The lock is held before and after. */
static void link_entry(Programs *programs, Entry *entry, bool on_compiler)
{
    pthread_mutex_unlock(&programs->lock);
    const ShaderSource source = {entry->name, entry->defines, entry->generated};
    entry->program.name = shader_link(&source, 1, &entry->error);
    /* Only then may another context use it. */
    if (on_compiler)
        glFinish();
    pthread_mutex_lock(&programs->lock);
    entry->state = ENTRY_DONE;
    pthread_cond_broadcast(&programs->changed);
}

void programs_prepare(Programs *programs, const ShaderSource *source)
{
    pthread_mutex_lock(&programs->lock);
    Entry *entry;
    if (!control_cancelled(&programs->control) && find_entry(programs, source, &entry))
        link_entry(programs, entry, true);
    pthread_mutex_unlock(&programs->lock);
}

static Wish take_wish(Programs *programs)
{
    const Wish oldest = programs->wishes[0];
    memmove(programs->wishes, programs->wishes + 1, (size_t)--programs->wish_count * sizeof oldest);
    return oldest;
}

/* A scene that cannot be planned needs no shader. */
static void grant_wish(Programs *programs)
{
    Wish wish = take_wish(programs);
    pthread_mutex_unlock(&programs->lock);
    Error ignored;
    Plan *plan = plan_new(&wish.scene, &wish.options, &programs->control, &ignored);
    if (plan)
        programs->compile(programs->compile_context, plan);
    plan_free(plan);
    scene_free(&wish.scene);
    pthread_mutex_lock(&programs->lock);
}

static void *run(void *argument)
{
    Programs *programs = argument;
    if (!programs->context.enter(programs->context.handle))
        return NULL;
    pthread_mutex_lock(&programs->lock);
    while (!control_cancelled(&programs->control)) {
        Entry *urgent = programs->urgent;
        programs->urgent = NULL;
        programs->idle = !urgent && programs->wish_count == 0;
        if (urgent)
            link_entry(programs, urgent, true);
        else if (!programs->idle)
            grant_wish(programs);
        else
            pthread_cond_wait(&programs->changed, &programs->lock);
    }
    pthread_mutex_unlock(&programs->lock);
    programs->context.leave(programs->context.handle);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return NULL;
}

void programs_wish(Programs *programs, const Scene *scene, const PlanOptions *options)
{
    if (!programs->started && programs_have_context(programs))
        programs->started = pthread_create(&programs->thread, NULL, run, programs) == 0;
    if (!programs->started)
        return;
    pthread_mutex_lock(&programs->lock);
    if (programs->wish_count == WISHES) {
        Wish stale = take_wish(programs);
        scene_free(&stale.scene);
    }
    Wish *wish = &programs->wishes[programs->wish_count++];
    scene_clone(&wish->scene, scene);
    wish->options = *options;
    wish->options.pool = NULL;
    wish->options.previous = NULL;
    pthread_cond_broadcast(&programs->changed);
    pthread_mutex_unlock(&programs->lock);
}

GpuProgram *programs_find(Programs *programs, const ShaderSource *source, const Control *control,
                          Error *error)
{
    pthread_mutex_lock(&programs->lock);
    Entry *entry;
    const bool is_new = find_entry(programs, source, &entry);
    programs->in_use = entry;
    if (is_new && control && programs->idle) {
        programs->urgent = entry;
        programs->idle = false;
        pthread_cond_broadcast(&programs->changed);
    } else if (is_new) {
        link_entry(programs, entry, false);
    }
    while (entry->state == ENTRY_LINKING && !control_cancelled(control)) {
        const struct timespec deadline = thread_deadline(WAIT_SECONDS);
        pthread_cond_timedwait(&programs->changed, &programs->lock, &deadline);
    }
    const bool done = entry->state == ENTRY_DONE;
    pthread_mutex_unlock(&programs->lock);
    if (done && entry->program.name)
        return &entry->program;
    if (done)
        *error = entry->error;
    else
        (void)fail_cancelled(error);
    return NULL;
}

bool programs_stop(Programs *programs)
{
    pthread_mutex_lock(&programs->lock);
    programs->control.cancelled = true;
    /* An idle thread only has to let go of its context. */
    const double grace = programs->idle ? 20 * GRACE_SECONDS : GRACE_SECONDS;
    pthread_cond_broadcast(&programs->changed);
    pthread_mutex_unlock(&programs->lock);
    return !programs->started || thread_join_or_abandon(programs->thread, grace);
}

void programs_free(Programs *programs, bool current)
{
    for (int k = 0; k < ENTRIES; k++)
        clear_entry(&programs->entries[k], current);
    for (int k = 0; k < programs->wish_count; k++)
        scene_free(&programs->wishes[k].scene);
    pthread_cond_destroy(&programs->changed);
    pthread_mutex_destroy(&programs->lock);
    free(programs);
}
