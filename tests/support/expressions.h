/* Seeded random functions of z and c. */
#pragma once

#include <stdint.h>

/* Each kind may also use all that those before it use. */
typedef enum FunctionKind {
    FUNCTIONS_RATIONAL,
    FUNCTIONS_HOLOMORPHIC,
    FUNCTIONS_ANY,
} FunctionKind;

/* A function that uses z and c, nested about `depth` deep, for the caller to free. */
char *random_function(uint32_t seed, FunctionKind kind, int depth);

/* One with variables, conditions, turns and the rest, that only adds, multiplies and divides. */
char *random_statements(uint32_t seed, int depth);

/* A random function with pieces replaced by other words and by arbitrary bytes, to free. */
char *mutated_function(uint32_t seed);
