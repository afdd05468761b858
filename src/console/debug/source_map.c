#include "console/debug/source_map.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "console/words.h"
#include "media/file.h"

enum {
    MOST_OVERLAYS = 256 /* ORG lets short fields lie over a long one */
};

/* Consecutive lines mostly have one file, and the instructions of a macro call one text. */
static void add_line(SourceMap *map, MapLine line, size_t file_length)
{
    const MapLine *last = map->lines.count ? &map->lines.items[map->lines.count - 1] : NULL;
    bool has_same_file =
        last && strncmp(last->file, line.file, file_length) == 0 && !last->file[file_length];
    size_t length = strlen(line.text);

    while (length && line.text[length - 1] == ' ')
        length--;
    line.file = has_same_file ? last->file : arena_copy(&map->strings, line.file, file_length);
    line.text = has_same_file && last->number == line.number
                    ? last->text
                    : arena_copy(&map->strings, line.text, length);
    ARRAY_PUSH(&map->lines, line);
}

static bool begins_with_label(const char *text, const char *name)
{
    size_t length = strlen(name);

    return strncasecmp(text, name, length) == 0 && !isalnum((unsigned char)text[length]);
}

static const char *operation_in(const char *text)
{
    text += strcspn(text, BLANKS);
    return text + strspn(text, BLANKS);
}

/* ---- From IBM's assembler ---- */

/* The macros for ASSIST's instructions, whose names begin with X, make them of constants. */
static bool is_executed(const SourceLine *line)
{
    return line->content == CONTENT_CODE ||
           (line->address % 2 == 0 && toupper((unsigned char)*operation_in(line->text)) == 'X');
}

static void add_symbol(SourceMap *map, const Program *program, const SourceSymbol *symbol)
{
    const SourceLine *line = program_line_at(program, symbol->address);
    uint32_t item = MAX(symbol->length, 1);
    bool is_own =
        line && line->address == symbol->address && begins_with_label(line->text, symbol->name);

    ARRAY_PUSH(&map->labels,
               (MapLabel){.name = arena_copy_string(&map->strings, symbol->name),
                          .address = symbol->address,
                          .length = is_own ? MAX(item, line->length) : item,
                          .item = item,
                          .type = symbol->type,
                          .is_data = symbol->type != 'J' && line && !is_executed(line)});
}

void source_map_add_program(SourceMap *map, const Program *program)
{
    const SourceLine *first_code = NULL;

    for (size_t i = 0; i < program->lines.count; i++) {
        const SourceLine *line = &program->lines.items[i];
        bool is_code = is_executed(line);
        bool goes_on =
            first_code && first_code->line == line->line && first_code->file == line->file;

        add_line(map,
                 (MapLine){line->address, line->length, line->line, line->file, line->text, is_code,
                           is_code && (!goes_on || line->address == first_code->address)},
                 strlen(line->file));
        first_code = is_code && !goes_on ? line : first_code;
    }
    for (size_t i = 0; i < program->symbols.count; i++)
        add_symbol(map, program, &program->symbols.items[i]);
}

/* ---- From the 1100's, which does not tell instructions from other words ---- */

static bool has_mnemonic(const char *text)
{
    return isalpha((unsigned char)*operation_in(text));
}

static const AbsoluteBank *bank_at(const Absolute *absolute, uint32_t address)
{
    for (size_t i = 0; i < absolute->banks.count; i++)
        if (address - absolute->banks.items[i].first < absolute->banks.items[i].words.count)
            return &absolute->banks.items[i];
    return NULL;
}

static bool is_in_data_bank(const Absolute *absolute, uint32_t address)
{
    const AbsoluteBank *bank = bank_at(absolute, address);

    return bank && bank->is_data && bank != bank_at(absolute, absolute->start);
}

/* Reserved words have no line, and reach to whatever comes next. */
static uint32_t reserved_length(const SourceMap *map, const Absolute *absolute, size_t symbol)
{
    uint32_t address = absolute->symbols.items[symbol].address;
    const AbsoluteBank *bank = bank_at(absolute, address);
    uint32_t end = bank ? bank->first + (uint32_t)bank->words.count : address + 1;

    while (symbol < absolute->symbols.count && absolute->symbols.items[symbol].address == address)
        symbol++;
    if (symbol < absolute->symbols.count)
        end = MIN(end, absolute->symbols.items[symbol].address);
    for (size_t i = 0; i < map->lines.count; i++)
        if (map->lines.items[i].address > address)
            return MIN(end, map->lines.items[i].address) - address;
    return end - address;
}

void source_map_add_absolute(SourceMap *map, const Absolute *absolute)
{
    for (size_t i = 0; i < absolute->lines.count; i++) {
        const AbsoluteLine *line = &absolute->lines.items[i];
        const char *colon = strrchr(line->place, ':');
        bool is_code = has_mnemonic(line->text) && !is_in_data_bank(absolute, line->address);

        add_line(map,
                 (MapLine){line->address, line->count, (uint32_t)strtoul(colon + 1, NULL, 10),
                           line->place, line->text, is_code, is_code},
                 (size_t)(colon - line->place));
    }
    for (size_t i = 0; i < absolute->symbols.count; i++) {
        const AbsoluteSymbol *symbol = &absolute->symbols.items[i];
        const MapLine *line = source_map_line_at(map, symbol->address);

        ARRAY_PUSH(&map->labels,
                   (MapLabel){.name = arena_copy_string(&map->strings, symbol->name),
                              .address = symbol->address,
                              .length = line ? line->address + line->length - symbol->address
                                             : reserved_length(map, absolute, i),
                              .item = 1,
                              .type = 'W',
                              .is_data = !line || !line->is_code});
    }
}

void source_map_free(SourceMap *map)
{
    free(map->lines.items);
    free(map->labels.items);
    arena_free(&map->strings);
    *map = (SourceMap){0};
}

/* ---- Looking up ---- */

const MapLine *source_map_line_at(const SourceMap *map, uint32_t address)
{
    size_t count = program_count_up_to(map->lines.items, map->lines.count, sizeof(MapLine),
                                       offsetof(MapLine, address), address);

    for (size_t back = 1; back <= MIN(count, MOST_OVERLAYS); back++)
        if (address - map->lines.items[count - back].address <
            map->lines.items[count - back].length)
            return &map->lines.items[count - back];
    return NULL;
}

const MapLabel *source_map_label_before(const SourceMap *map, uint32_t address)
{
    size_t count = program_count_up_to(map->labels.items, map->labels.count, sizeof(MapLabel),
                                       offsetof(MapLabel, address), address);
    const MapLabel *label = count ? &map->labels.items[count - 1] : NULL;

    return label && (address - label->address < label->length || source_map_line_at(map, address))
               ? label
               : NULL;
}

const MapLabel *source_map_label_named(const SourceMap *map, const char *name)
{
    for (size_t i = 0; i < map->labels.count; i++)
        if (strcasecmp(map->labels.items[i].name, name) == 0)
            return &map->labels.items[i];
    return NULL;
}

static bool names_file(const char *name, const char *path)
{
    size_t length = strlen(name);
    size_t whole = strlen(path);

    if (length <= whole && strcmp(path + whole - length, name) == 0 &&
        (length == whole || path[whole - length - 1] == '/'))
        return true;
    return is_same_file(name, path);
}

const MapLine *source_map_find_line(const SourceMap *map, const char *file, uint32_t number)
{
    const MapLine *best = NULL;
    const char *judged = NULL;
    bool is_named = false;

    for (size_t i = 0; i < map->lines.count; i++) {
        const MapLine *line = &map->lines.items[i];

        if (line->file != judged)
            is_named = names_file(file, judged = line->file);
        if (is_named && line->is_code && line->number >= number &&
            (!best || line->number < best->number))
            best = line;
    }
    return best;
}
