#include "media/wrapper.h"

#include "core/memory.h"

static const struct {
    const char *signature; /* in which ? stands for any byte */
    const char *advice;
} wrappers[] = {
    {"PK\x03\x04", "a zip archive; unzip it first"},
    {"PK\x05\x06", "an empty zip archive"},
    {"\x1F\x8B\x08", "compressed with gzip; unpack it first"},
    {"BZh?1AY&SY", "compressed with bzip2; unpack it first"},
    {"\3757zXZ", "compressed with xz; unpack it first"},
    {"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it first"},
    {"P*M\x18\x18", "a snapshot or a journal, for --restore or --replay"},
    {"7z\xBC\xAF\x27\x1C", "a 7-Zip archive; unpack it first"},
    {"Rar!\x1A\x07", "a RAR archive; unpack it first"},
    {"version https://git-lfs", "a Git LFS pointer, not the file itself; run 'git lfs pull'"},
};

static bool begins_with(const uint8_t *bytes, size_t size, const char *signature)
{
    for (size_t i = 0; signature[i]; i++)
        if (i == size || (signature[i] != '?' && (uint8_t)signature[i] != bytes[i]))
            return false;
    return true;
}

bool check_not_wrapped(const char *name, const uint8_t *bytes, size_t size, Error *error)
{
    for (size_t i = 0; i < COUNT_OF(wrappers); i++)
        if (begins_with(bytes, size, wrappers[i].signature))
            return error_set(error, "%s: this is %s", name, wrappers[i].advice);
    return true;
}
