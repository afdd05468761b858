#include "media/wrapper.h"

#include <string.h>

#include "core/memory.h"

static const struct {
    const char *signature;
    const char *advice;
} wrappers[] = {
    {"PK\x03\x04", "a zip archive; unzip it first"},
    {"PK\x05\x06", "an empty zip archive"},
    {"\x1F\x8B\x08", "compressed with gzip; unpack it first"},
    {"BZh91AY&SY", "compressed with bzip2; unpack it first"},
    {"\3757zXZ", "compressed with xz; unpack it first"},
    {"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it first"},
    {"P*M\x18\x18", "a snapshot or a journal, for --restore or --replay"},
    {"7z\xBC\xAF\x27\x1C", "a 7-Zip archive; unpack it first"},
    {"version https://git-lfs", "a Git LFS pointer, not the file itself; run 'git lfs pull'"},
};

bool check_not_wrapped(const char *name, const uint8_t *bytes, size_t size, Error *error)
{
    for (size_t i = 0; i < COUNT_OF(wrappers); i++) {
        size_t length = strlen(wrappers[i].signature);

        if (size >= length && memcmp(bytes, wrappers[i].signature, length) == 0)
            return error_set(error, "%s: this is %s", name, wrappers[i].advice);
    }
    return true;
}
