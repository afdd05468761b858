#include "core/huge_page.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

void *huge_page_allocate(void)
{
    void *page = aligned_alloc(HUGE_PAGE, HUGE_PAGE);

    if (!page)
        abort();
    huge_page_advise(page, HUGE_PAGE);
    return page;
}

void huge_page_advise(void *bytes, size_t size)
{
    size_t before = (uintptr_t)bytes % (size_t)sysconf(_SC_PAGESIZE);

    madvise((uint8_t *)bytes - before, size + before, MADV_HUGEPAGE);
}
