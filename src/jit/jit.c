#include "jit/jit.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    SLOT_COUNT = 1 << JIT_SLOT_BITS
};

static uint8_t *view_or_null(void *view)
{
    return view == MAP_FAILED ? NULL : view;
}

static void map_file(Jit *jit, size_t size)
{
    int file = memfd_create("ferrite-code", MFD_CLOEXEC);

    if (file < 0)
        return;
    if (ftruncate(file, (off_t)size) == 0) {
        jit->space.writable =
            view_or_null(mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0));
        jit->executable =
            view_or_null(mmap(NULL, size, PROT_READ | PROT_EXEC, MAP_SHARED, file, 0));
    }
    close(file);
}

/* `perf` consults its map only for memory that has no file behind it. */
static void map_anonymous(Jit *jit, size_t size)
{
    jit->space.writable =
        view_or_null(mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));
    if (jit->space.writable)
        jit->executable = view_or_null(mremap(jit->space.writable, 0, size, MREMAP_MAYMOVE));
    if (jit->executable && mprotect(jit->executable, size, PROT_READ | PROT_EXEC) != 0) {
        memory_unmap(jit->executable, size);
        jit->executable = NULL;
    }
}

/* The name is the one that `perf` looks for. The folder is public, so the file must be new. */
static FILE *open_perf_map(void)
{
    char name[32];

    snprintf(name, sizeof name, "/tmp/perf-%d.map", getpid());
    return fopen(name, "wxe");
}

static bool map_views(Jit *jit, size_t size, Error *error)
{
    if (getenv("FERRITE_PERF_MAP")) {
        jit->perf_map = open_perf_map();
        map_anonymous(jit, size);
    } else {
        map_file(jit, size);
    }
    return (jit->space.writable && jit->executable) ||
           error_set(error, "the host refuses executable memory: %s", strerror(errno));
}

bool jit_check_host(Error *error)
{
#ifdef __x86_64__
    (void)error;
    return true;
#else
    return error_set(error, "there is no translator for this kind of processor");
#endif
}

bool jit_open(Jit *jit, size_t size, int32_t counter_home, Error *error)
{
    *jit =
        (Jit){.space = {.size = size, .used = SLOT_COUNT * sizeof(void *), .level = host_level()}};
    if (!map_views(jit, size, error) ||
        !(backend_start(&jit->space, counter_home) ||
          error_set(error, "there is no translator for this kind of processor"))) {
        jit_close(jit);
        return false;
    }
    jit->first_unit = jit->space.used;
    jit_flush(jit);
    return true;
}

void jit_close(Jit *jit)
{
    if (jit->perf_map)
        fclose(jit->perf_map);
    memory_unmap(jit->space.writable, jit->space.size);
    memory_unmap(jit->executable, jit->space.size);
}

void jit_flush(Jit *jit)
{
    const uint8_t **slots = (const uint8_t **)jit->space.writable;

    for (size_t slot = 0; slot < SLOT_COUNT; slot++)
        slots[slot] = jit->executable + jit->space.leave;
    jit->space.used = jit->first_unit;
}

JitCode jit_compile(Jit *jit, Ir *ir, uint32_t key)
{
    ir_optimize(ir);
    ir_flatten(ir);

    JitCode code = backend_compile(&jit->space, ir, key);

    if (code)
        __builtin___clear_cache((char *)jit->executable + code,
                                (char *)jit->executable + jit->space.used);
    return code;
}

void jit_name(const Jit *jit, JitCode code, const char *family, uint32_t key)
{
    if (jit->perf_map)
        fprintf(jit->perf_map, "%" PRIxPTR " %zx %s_%08X\n", (uintptr_t)(jit->executable + code),
                jit->space.used - code, family, key);
}

void jit_publish(Jit *jit, uint32_t key, JitCode code)
{
    *jit_slot_of(jit, key) = jit->executable + code;
}

void jit_withdraw(Jit *jit, uint32_t key, JitCode code)
{
    if (*jit_slot_of(jit, key) == jit->executable + code)
        jit_publish(jit, key, jit->space.leave);
}
