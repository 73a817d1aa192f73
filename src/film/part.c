#include "film/part.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "io/png_read.h"
#include "number/number.h"

static const char *const kinds[] = {"film", "poster", NULL};

bool shard_parse(const char *text, Shard *shard, Error *error)
{
    char *copy = duplicate(text), *rest = copy;
    const char *first = strsep(&rest, "/");
    int64_t number, count;
    const bool ok = rest && parse_count(rest, 1, SHARD_MAX_COUNT, &count, error) &&
                    parse_count(first, 1, count, &number, error);
    free(copy);
    if (!ok)
        return fail_input(error, "shard: '%s' is not K/N with K from 1 to N, and N at most %d",
                          excerpt(text).text, SHARD_MAX_COUNT);
    *shard = (Shard){(int)number, (int)count};
    return true;
}

/* FNV-1a */
static uint64_t hash_text(uint64_t hash, const char *text)
{
    for (; *text; text++)
        hash = (hash ^ (unsigned char)*text) * UINT64_C(0x100000001B3);
    return hash;
}

void job_identify(Job *job, const char *scene_text, const PlanOptions *options, int variant)
{
    Buffer way = {0};
    buffer_printf(&way, "%s %d %d", precision_names[options->precision], options->general, variant);
    job->print = hash_text(hash_text(UINT64_C(0xCBF29CE484222325), scene_text), way.text);
    buffer_free(&way);
}

bool job_equal(const Job *a, const Job *b)
{
    return a->kind == b->kind && a->count == b->count && a->measure == b->measure &&
           a->print == b->print;
}

const char *job_part_name(const Job *job)
{
    return job->kind == JOB_FILM ? "frame" : "part";
}

char *part_text(const Job *job, int64_t index)
{
    Buffer text = {0};
    buffer_printf(&text, "%s %" PRId64 " %" PRId64 " %.17g %016" PRIx64, kinds[job->kind], index,
                  job->count, job->measure, job->print);
    return buffer_take(&text);
}

static bool parse_part(const char *text, Job *job, int64_t *index)
{
    char *copy = duplicate(text), *rest = copy, *words[5];
    for (int i = 0; i < COUNT_OF(words); i++)
        words[i] = strsep(&rest, " ");
    Error ignored;
    int kind;
    const bool ok =
        words[4] && parse_choice(words[0], kinds, &kind, &ignored) &&
        parse_count(words[2], 1, JOB_MAX_PARTS, &job->count, &ignored) &&
        parse_count(words[1], 0, job->count - 1, index, &ignored) &&
        parse_real(words[3], kind == JOB_FILM ? 1e-9 : 1, SCENE_MAX_SIDE, &job->measure, &ignored);
    if (ok) {
        job->kind = (JobKind)kind;
        job->print = strtoull(words[4], NULL, 16);
    }
    free(copy);
    return ok;
}

PartState part_inspect(const char *path, Job *job, int64_t *index)
{
    if (!png_is_whole(path))
        return PART_MISSING;
    Error ignored;
    PngReader *reader = png_reader_open(path, &ignored);
    const char *text = reader ? png_reader_options(reader).part_text : NULL;
    const bool ours = text && parse_part(text, job, index);
    png_reader_close(reader);
    return ours ? PART_WHOLE : PART_FOREIGN;
}
