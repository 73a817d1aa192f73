#include "io/fields.h"

#include <math.h>
#include <string.h>

const char *const field_names[] = {"count", "smooth", "distance",   "root",
                                   "final", "period", "multiplier", NULL};

Detail field_detail(FieldKind kind)
{
    static const Detail details[] = {[FIELD_DISTANCE] = DETAIL_DISTANCE,
                                     [FIELD_ROOT] = DETAIL_ROOT,
                                     [FIELD_FINAL] = DETAIL_POINT,
                                     [FIELD_PERIOD] = DETAIL_PERIOD,
                                     [FIELD_MULTIPLIER] = DETAIL_MULTIPLIER};
    return details[kind];
}

const char *field_type(FieldKind kind)
{
    static const char *const types[] = {"i4", "f8", "f4", "i4", "c8", "i4", "c8"};
    return types[kind];
}

size_t field_size(FieldKind kind)
{
    return (size_t)(field_type(kind)[1] - '0');
}

size_t field_store(FieldKind kind, Sample sample, void *to)
{
    const bool counted = sample.count >= 0;
    union {
        int32_t whole;
        double real;
        float parts[2];
    } value = {.parts = {0, 0}};
    if (kind == FIELD_COUNT)
        value.whole = public_count(sample.count);
    else if (kind == FIELD_SMOOTH)
        value.real = counted ? sample.count + (double)sample.fraction : -1;
    else if (kind == FIELD_DISTANCE)
        value.parts[0] = counted ? hypotf(sample.a, sample.b) : 0;
    else if (kind == FIELD_ROOT)
        value.whole = counted ? (int32_t)sample.a : sample.count;
    else if (kind == FIELD_PERIOD)
        value.whole = sample_period(sample);
    else if (kind == FIELD_FINAL || !counted)
        memcpy(value.parts, (float[]){sample.a, sample.b}, sizeof value.parts);
    const bool wide = field_size(kind) == sizeof value;
    if (wide)
        memcpy(to, &value, sizeof value);
    else
        memcpy(to, &value, sizeof value.whole);
    return field_size(kind);
}
