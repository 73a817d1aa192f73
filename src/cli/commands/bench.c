#include "cli/bench.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "number/number.h"
#include "render/backends.h"

#define ENTRY(name) extern const Suite suite_##name;
#include "suites.inc"
#undef ENTRY

static int by_rank(const void *a, const void *b)
{
    return (*(const Suite *const *)a)->rank - (*(const Suite *const *)b)->rank;
}

static bool run_suite(Bench *bench, const Suite *suite, Error *error)
{
    bench->suite = suite->name;
    bench->device[0] = '\0';
    if (!bench->call->json)
        printf("%s: %s\n", suite->name, suite->summary);
    return suite->run(bench, error);
}

static bool run(Invocation *call, Error *error)
{
#define ENTRY(name) &suite_##name,
    const Suite *suites[] = {
#include "suites.inc"
        NULL};
#undef ENTRY
    enum { COUNT = COUNT_OF(suites) - 1 };
    const char *names[COUNT + 1] = {NULL};
    bool chosen[COUNT + 1];
    qsort(suites, COUNT, sizeof(const Suite *), by_rank);
    for (int i = 0; i < COUNT; i++) {
        names[i] = suites[i]->name;
        chosen[i] = call->word_count == 0 && !suites[i]->on_request;
    }
    for (int i = 0, index; i < call->word_count; i++) {
        if (!parse_choice(call->words[i], names, &index, error))
            return false;
        chosen[index] = true;
    }

    Bench bench = {.call = call};
    bool ok = true;
    if (call->json)
        json_array(&bench.json, NULL);
    for (int i = 0; ok && i < COUNT; i++) {
        if (chosen[i])
            ok = run_suite(&bench, suites[i], error);
        else if (call->word_count == 0 && !call->json)
            printf("%s: run on request, by fatou bench %s\n", names[i], names[i]);
    }
    if (call->json)
        json_end(&bench.json);
    for (int i = 0; i < COUNT_OF(bench.backends); i++)
        backend_close(bench.backends[i]);
    return ok;
}

const Command command_bench = {
    .name = "bench",
    .arguments = "[SUITE...]",
    .summary = "Measure each kernel beside its ceiling",
    .description = "Runs benchmarks on this machine, each beside a yardstick measured in the same "
                   "run. Rates count only iterations that were really executed. The suites are "
                   "cpu, gpu, deep, cliffs, rule, formula, film, zoom, samples and explorer.",
    .examples = (const char *const[]){"fatou bench cpu gpu",
                                      "fatou bench cpu --simd sse2 --threads 1", NULL},
    .rank = 70,
    .takes = TAKES_TUNING | TAKES_WORDS,
    .options =
        (const OptionInfo[]){
            {"quick", NULL, .help = "Take small pictures: enough to see that all runs."}, {0}},
    .run = run,
};
