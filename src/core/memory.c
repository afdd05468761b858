#include "core/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static void *require(void *memory)
{
    if (!memory) {
        fputs("ferrite: out of memory\n", stderr);
        abort();
    }
    return memory;
}

void *memory_allocate(size_t count, size_t size)
{
    return require(calloc(MAX(count, 1), MAX(size, 1)));
}

char *memory_copy_string(const char *text)
{
    return require(strdup(text));
}

void *memory_reserve(void *items, size_t *capacity, size_t needed, size_t size)
{
    if (items && needed <= *capacity)
        return items;
    *capacity = MAX(needed, *capacity * 2 + 8);
    return require(reallocarray(items, *capacity, size));
}

void *memory_map(size_t size)
{
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

    return pages == MAP_FAILED ? NULL : pages;
}

void memory_unmap(void *pages, size_t size)
{
    if (pages)
        munmap(pages, size);
}
