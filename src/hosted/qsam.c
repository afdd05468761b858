/* Sequential files, through data control blocks (DCBs) laid out as macros/dcbd.mac shows. */
#include <stdlib.h>

#include "hosted/supervisor.h"

enum {
    DCB_EODAD = 33,
    DCB_RECFM = 36,
    DCB_DDNAME = 40,
    DCB_OFLGS = 48, /* while it is open, the rest of this word addresses GET or PUT */
    DCB_MACRF = 50,
    DCB_BLKSIZE = 62,
    DCB_LRECL = 82,
    DCBE_EODAD = 40, /* in the extension that its first word may address */

    OFLGS_CLOSED = 0x02,
    OFLGS_OPEN = 0x12,
    MACRF_LOCATE = 0x08, /* in the first byte for GET, the second for PUT */
};

/* The first byte of an entry in the list for OPEN. */
enum {
    OPEN_MODE = 0x0F,
    OPEN_INPUT = 0x00,
    OPEN_EXTEND = 0x0E,
    OPEN_OUTPUT = 0x0F,
};

enum {
    PRINT_LINE = 133,
    NOT_OPENED = 8,                    /* a return code */
    BUFFER_SUBPOOL = LAST_SUBPOOL + 1, /* so that the program cannot free a buffer */
};

OpenFile *qsam_file(const Supervisor *supervisor, uint32_t dcb)
{
    OpenFile *file = supervisor->files;

    while (file && (!dcb || file->dcb != dcb))
        file = file->next;
    return file;
}

OpenFile *qsam_open(Supervisor *supervisor, OpenFile wanted, Direction direction)
{
    size_t count = 0;

    for (const OpenFile *other = supervisor->files; other; other = other->next)
        count++;
    if (count == MOST_OPEN_FILES) {
        abend(supervisor, SYSTEM_CODE(0x013), "%zu files are open, which is the limit.", count);
        return NULL;
    }
    if (direction != DIRECTION_INPUT) {
        wanted.writer = writer_open(supervisor, wanted.definition, direction == DIRECTION_EXTEND);
        if (!wanted.writer)
            return NULL;
    } else if (!reader_open(supervisor, &wanted.reader, wanted.definition, wanted.format)) {
        reader_close(&wanted.reader);
        return NULL;
    }

    OpenFile *file = memory_allocate(1, sizeof *file);

    *file = wanted;
    file->next = supervisor->files;
    return supervisor->files = file;
}

/* Takes each attribute from the DCB, or else from --dd, or else as for cards or print lines. */
static RecordFormat merge_format(const uint8_t *dcb, RecordFormat given)
{
    RecordFormat format = {dcb[DCB_RECFM], load_be16(dcb + DCB_LRECL)};
    uint32_t block = load_be16(dcb + DCB_BLKSIZE);

    if (records_are(format, 0))
        format.recfm |= given.recfm ? given.recfm : RECFM_FIXED;
    if (records_are(format, RECFM_UNDEFINED))
        format.lrecl = block ? block : MAX(format.lrecl, given.lrecl);
    if (!format.lrecl)
        format.lrecl = given.lrecl;
    if (!format.lrecl && records_are(format, RECFM_FIXED) && !(format.recfm & RECFM_BLOCKED))
        format.lrecl = block;
    if (!format.lrecl && records_are(format, RECFM_FIXED))
        format.lrecl = format.recfm & RECFM_ASA ? PRINT_LINE : CARD_COLUMNS;
    if (!format.lrecl)
        format.lrecl = LONGEST_RECORD - DESCRIPTOR_LENGTH;
    return format;
}

static bool complete_dcb(Supervisor *supervisor, OpenFile *file)
{
    RecordFormat format = file->format;
    uint32_t dcb = file->dcb;
    uint32_t block = format.lrecl + (records_are(format, RECFM_VARIABLE) ? DESCRIPTOR_LENGTH : 0);

    if (file->macrf >> (file->writer ? 0 : 8) & MACRF_LOCATE) {
        file->buffer = task_obtain(supervisor, format.lrecl, DOUBLEWORD, BUFFER_SUBPOOL);
        if (!file->buffer)
            return abend(supervisor, SYSTEM_CODE(0x80A),
                         "There is no storage for the buffer of %s.", file->definition->name);
    }
    if (!load_be16(storage_at(supervisor, dcb + DCB_BLKSIZE)))
        task_store_number(supervisor, dcb + DCB_BLKSIZE, 2, block);
    task_store_number(supervisor, dcb + DCB_RECFM, 1, format.recfm);
    task_store_number(supervisor, dcb + DCB_LRECL, 2, format.lrecl);
    return task_store_number(supervisor, dcb + DCB_OFLGS, 4,
                             OFLGS_OPEN << 24 | (file->writer ? ROUTINE_PUT : ROUTINE_GET));
}

static bool open_defined(Supervisor *supervisor, uint32_t dcb, const DataDefinition *definition,
                         uint32_t mode)
{
    const uint8_t *fields = storage_at(supervisor, dcb);
    RecordFormat format = merge_format(fields, definition->format);
    OpenFile wanted = {dcb, definition, format, .macrf = load_be16(fields + DCB_MACRF),
                       .link_at_open = supervisor->cpu->gr[14]};
    uint32_t least = records_are(format, RECFM_VARIABLE) ? DESCRIPTOR_LENGTH + 1 : 1;

    if (mode != OPEN_INPUT && mode != OPEN_OUTPUT && mode != OPEN_EXTEND)
        return abend(supervisor, SYSTEM_CODE(0x013),
                     "%s can be opened only for INPUT, OUTPUT or EXTEND.", definition->name);
    if (format.lrecl < least || format.lrecl > LONGEST_RECORD)
        return abend(supervisor, SYSTEM_CODE(0x013), "The LRECL of %s is %u, not from %u to %d.",
                     definition->name, format.lrecl, least, LONGEST_RECORD);

    OpenFile *file = qsam_open(supervisor, wanted,
                               mode == OPEN_INPUT    ? DIRECTION_INPUT
                               : mode == OPEN_OUTPUT ? DIRECTION_OUTPUT
                                                     : DIRECTION_EXTEND);

    return file && complete_dcb(supervisor, file);
}

/* As in OS/360, a DCB with no definition is left closed, and the program may test for that. */
static bool open_dcb(Supervisor *supervisor, uint32_t dcb, uint32_t options, uint32_t *code)
{
    if (qsam_file(supervisor, dcb))
        return true;
    if (!task_check(supervisor, dcb, DCB_LENGTH, ACCESS_STORE))
        return false;

    Buffer name = {0};

    task_name(supervisor, dcb + DCB_DDNAME, &name);

    const DataDefinition *definition =
        data_definition_named(supervisor->options.definitions, buffer_text(&name));

    if (!definition) {
        task_warn(supervisor, "OPEN found no file for DDNAME=%s; give --dd %s=FILE",
                  buffer_text(&name), buffer_text(&name));
        *code = NOT_OPENED;
    }
    buffer_free(&name);
    return !definition || open_defined(supervisor, dcb, definition, options & OPEN_MODE);
}

static FirstCharacter first_character(const Supervisor *supervisor, const OpenFile *file)
{
    if (file->format.recfm & RECFM_ASA)
        return FIRST_CONTROLS;
    return file->writer == supervisor->printer || strcmp(file->definition->name, "SYSPRINT") == 0
               ? FIRST_MAY_CONTROL
               : FIRST_IS_DATA;
}

static bool put_record(Supervisor *supervisor, const OpenFile *file, uint32_t address)
{
    bool is_variable = records_are(file->format, RECFM_VARIABLE);
    uint32_t least = is_variable ? DESCRIPTOR_LENGTH : 0;
    uint32_t length = file->format.lrecl;

    if (!records_are(file->format, RECFM_FIXED) &&
        !task_fetch_number(supervisor, is_variable ? address : file->dcb + DCB_LRECL, 2, &length))
        return false;
    if (length < least || length > file->format.lrecl)
        return abend(supervisor, SYSTEM_CODE(0x002),
                     "The record for %s has the length %u in %s, which is not from %u to %u.",
                     file->definition->name, length,
                     is_variable ? "its first halfword" : "DCBLRECL", least, file->format.lrecl);

    const uint8_t *record = task_fetch(supervisor, address, length);
    uint32_t skipped = file->writer->definition->binary ? 0 : least;

    return record && writer_put(supervisor, file->writer, record + skipped, length - skipped,
                                first_character(supervisor, file));
}

bool qsam_close(Supervisor *supervisor, OpenFile *file)
{
    OpenFile **link = &supervisor->files;
    bool good = !file->buffer_is_lent || put_record(supervisor, file, file->buffer);

    if (file->writer)
        good &= writer_close(supervisor, file->writer);
    if (file->buffer)
        heap_release(&supervisor->heap, file->buffer, file->format.lrecl, BUFFER_SUBPOOL);
    if (file->dcb) {
        task_store_number(supervisor, file->dcb + DCB_OFLGS, 4, OFLGS_CLOSED << 24 | file->macrf);
        task_store_number(supervisor, file->dcb + DCB_LRECL, 2, file->format.lrecl);
    }
    while (*link != file)
        link = &(*link)->next;
    *link = file->next;
    reader_close(&file->reader);
    free(file);
    return good;
}

/* CLOSE may leave anything in register 14. A program that never saved it gets it back. */
static bool close_dcb(Supervisor *supervisor, uint32_t dcb)
{
    OpenFile *file = qsam_file(supervisor, dcb);

    if (file && supervisor->cpu->gr[14] == file->last_link)
        supervisor->cpu->gr[14] = file->link_at_open;
    return !file || qsam_close(supervisor, file);
}

/* Each entry has a byte of options and the address of a DCB. */
static bool serve_list(Supervisor *supervisor, bool opens)
{
    uint32_t code = 0;
    uint32_t entry = 0;

    for (uint32_t i = 0; i < LONGEST_LIST && !(entry >> 24 & LAST_IN_LIST); i++) {
        if (!task_fetch_number(supervisor, address_in(supervisor, 1) + 4 * i, 4, &entry))
            return false;
        if (opens ? !open_dcb(supervisor, entry & ADDRESS_MASK, entry >> 24, &code)
                  : !close_dcb(supervisor, entry & ADDRESS_MASK))
            return false;
    }
    supervisor->cpu->gr[15] = code;
    return true;
}

bool serve_open(Supervisor *supervisor)
{
    return serve_list(supervisor, true);
}

bool serve_close(Supervisor *supervisor)
{
    return serve_list(supervisor, false);
}

/*
 * A DCB leads to the routine for the way that it was opened, whichever macro the program used. So
 * that a PUT never reads, our macros tell themselves apart by a no-operation after the call.
 */
static OpenFile *file_in_use(Supervisor *supervisor, bool is_output)
{
    enum {
        MARK_OF_GET = 0x0701,
        MARK_OF_PUT = 0x0702,
    };
    OpenFile *file = qsam_file(supervisor, address_in(supervisor, 1));
    uint32_t mark = load_be16(storage_at(supervisor, address_in(supervisor, 14)));

    if (!file || is_output != (file->writer != NULL))
        abend(supervisor, SYSTEM_CODE(0x001), "Register 1 does not address an open DCB.");
    else if (mark == (is_output ? MARK_OF_GET : MARK_OF_PUT))
        abend(supervisor, SYSTEM_CODE(0x001), "%s is open for %s; OPEN it with (dcb,(%s)).",
              file->definition->name, is_output ? "OUTPUT" : "INPUT",
              is_output ? "INPUT" : "OUTPUT");
    else
        file->last_link = supervisor->cpu->gr[14];
    return supervisor->has_ended ? NULL : file;
}

static bool reach_end(Supervisor *supervisor, const OpenFile *file)
{
    uint32_t routine = (uint32_t)load_be(storage_at(supervisor, file->dcb + DCB_EODAD), 3) & ~1U;
    uint32_t extension = load_be32(storage_at(supervisor, file->dcb));

    if (!routine && extension &&
        !task_fetch_number(supervisor, extension + DCBE_EODAD, 4, &routine))
        return false;
    if (!routine)
        return abend(supervisor, SYSTEM_CODE(0x337),
                     "GET has reached the end of %s, and its DCB has no EODAD to go to.",
                     file->definition->name);
    supervisor->cpu->psw.address = routine & ADDRESS_MASK;
    return true;
}

bool serve_get(Supervisor *supervisor)
{
    OpenFile *file = file_in_use(supervisor, false);
    ReadResult reading = file ? reader_next(supervisor, &file->reader, file->format) : READ_FAILED;

    if (reading == READ_FAILED || reading == READ_PUT_OFF)
        return false;
    supervisor->cpu->gr[15] = 0;
    if (reading == READ_AT_END)
        return reach_end(supervisor, file);

    const Buffer *record = &supervisor->record;
    uint32_t area = file->buffer ? file->buffer : address_in(supervisor, 0);
    uint32_t prefix = records_are(file->format, RECFM_VARIABLE) ? DESCRIPTOR_LENGTH : 0;
    uint32_t length = prefix + (uint32_t)record->length;

    if (!task_store_number(supervisor, area, prefix, (uint64_t)length << 16) ||
        !task_store(supervisor, area + prefix, record->bytes, (uint32_t)record->length))
        return false;
    supervisor->cpu->gr[1] = area;
    return task_store_number(supervisor, file->dcb + DCB_LRECL, 2, length);
}

/* In locate mode the program fills the buffer afterwards, so each PUT writes the record before. */
bool serve_put(Supervisor *supervisor)
{
    OpenFile *file = file_in_use(supervisor, true);

    if (!file)
        return false;

    uint32_t area = file->buffer ? file->buffer : address_in(supervisor, 0);
    bool has_record = !file->buffer || file->buffer_is_lent;

    file->buffer_is_lent = false;
    if (has_record && !put_record(supervisor, file, area))
        return false;
    file->buffer_is_lent = file->buffer;
    supervisor->cpu->gr[1] = area;
    supervisor->cpu->gr[15] = 0;
    return true;
}

bool explain_closed_dcb(const Supervisor *supervisor, Buffer *text)
{
    uint32_t dcb = address_in(supervisor, 1);
    const uint8_t *flags = storage_at(supervisor, dcb + DCB_OFLGS);
    Buffer name = {0};

    if (!task_may_access(supervisor, dcb, DCB_LENGTH, ACCESS_STORE) || *flags != OFLGS_CLOSED ||
        (load_be32(flags) & ADDRESS_MASK) != address_in(supervisor, 15))
        return false;
    task_name(supervisor, dcb + DCB_DDNAME, &name);
    buffer_printf(text, "The DCB at ");
    display_address(supervisor, dcb, text);
    if (data_definition_named(supervisor->options.definitions, buffer_text(&name)))
        buffer_printf(text, " is not open; OPEN it before GET or PUT.");
    else
        buffer_printf(text, " is not open, and there is no file for it; give --dd %s=FILE.",
                      buffer_text(&name));
    buffer_free(&name);
    return true;
}
