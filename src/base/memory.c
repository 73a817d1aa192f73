#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static void *checked(void *memory)
{
    if (!memory) {
        fputs("fatou: out of memory\n", stderr);
        abort();
    }
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size));
}

void *reallocate(void *memory, size_t count, size_t size)
{
    return checked(reallocarray(memory, count ? count : 1, size));
}

void *allocate_aligned(size_t size)
{
    return checked(aligned_alloc(64, size));
}

void *try_allocate_large(size_t size)
{
#ifdef MADV_HUGEPAGE
    /* Touching a megabyte for the first time, a small page at a time, costs as much as drawing it.
     */
    const size_t page = (size_t)2 << 20, whole = (size + page / 2) / page * page;
    void *memory = NULL;
    if (whole == 0)
        return malloc(size);
    if (posix_memalign(&memory, page, size > whole ? size : whole) != 0)
        return NULL;
    madvise(memory, whole, MADV_HUGEPAGE);
    return memory;
#else
    return malloc(size);
#endif
}

char *duplicate(const char *text)
{
    return text ? checked(strdup(text)) : NULL;
}
