/*
 * Small allocations, which abort when memory is gone, as GMP's do. A buffer whose size a user
 * chooses is taken with malloc instead, and its failure reported.
 */
#pragma once

#include <stddef.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Zeroed memory for `count` items. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull, malloc));
void *reallocate(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));

/* Memory that is not cleared, aligned for any vector. `size` is a multiple of 64. */
void *allocate_aligned(size_t size) __attribute__((returns_nonnull, malloc));

/* Like malloc, for what will be written all over: it asks for huge pages where they pay. */
void *try_allocate_large(size_t size);

/* A copy to free; NULL for NULL. */
char *duplicate(const char *text);
