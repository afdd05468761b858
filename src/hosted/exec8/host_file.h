/* A file of the host that the user has given to an EXEC 8 program. */
#pragma once

#include <stdbool.h>

#include "core/error.h"
#include "hosted/exec8/statement.h"
#include "media/fieldata.h"

typedef struct HostFile {
    char qualifier[NAME_SIZE]; /* empty to answer to any */
    char name[NAME_SIZE];
    char *path;
    bool is_writable;
    bool tolerates_damage; /* what is sound of it will do */
} HostFile;

/* Empty when zeroed. */
typedef ARRAY(HostFile) HostFiles;

/* Takes [QUALIFIER*]NAME=FILE, perhaps followed by ",write". */
bool host_files_add(HostFiles *files, const char *text, Error *error);

/* Adds a read-only file, unless the name is taken or is none that EXEC 8 could have. */
void host_files_offer(HostFiles *files, const char *name, const char *path);
void host_files_free(HostFiles *files);

/* Wrapped words come as they are, and text in system data format. A writable file may be absent. */
bool host_file_read(const HostFile *file, WordArray *words, Error *error);

/* As text if that is what the words hold, unless the file has wrapped words now. */
bool host_file_write(const HostFile *file, const WordArray *words, Error *error);
