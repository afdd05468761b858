/* The control statements that a program gives to CSF$, and its questions about files. */
#include <stdlib.h>
#include <string.h>

#include "hosted/exec8/executive.h"
#include "media/word_file.h"

#define REFUSED WORD_BIT(35)
#define FIELD_IN_ERROR (REFUSED | WORD_BIT(34))
#define ALREADY_ASSIGNED WORD_BIT(33)
#define ALREADY_CATALOGUED (REFUSED | WORD_BIT(32))
#define NO_SUCH_FILE (REFUSED | WORD_BIT(21))

enum {
    STATEMENT_COLUMNS = 84, /* when the program gives no length */
    LONGEST_STATEMENT = 63, /* words */
    USUAL_MOST_GRANULES = 128,
    EQUIPMENT_MASS_STORAGE = 036,
    EQUIPMENT_WORD_ADDRESSED = 026,
};

/* The packet of FITEM$, of which FACIL$ fills all but the last word. */
enum {
    ITEM_FILE = 2,
    ITEM_QUALIFIER = 4,
    ITEM_EQUIPMENT = 6,
    ITEM_OPTIONS,
    ITEM_GRANULES, /* (initial, most) */
    ITEM_HIGHEST,  /* (track written, granule assigned) */
    ITEM_WORDS,
};

/* Returns the status for A0. `name` is the first operand. */
typedef Word Command(Executive *exec, const ControlStatement *statement, FullName *name);

/* F is addressed by sectors and D by words. The other types are tapes and devices. */
static bool is_mass_storage(const char *type)
{
    return strchr("FD/", *type) != NULL;
}

/* The type field is TYPE/RESERVE/GRANULE/MOST. */
static uint32_t most_granules(const char *type)
{
    for (int slashes = 0; *type && slashes < 3; type++)
        slashes += *type == '/';

    unsigned long most = strtoul(type, NULL, 10);

    return (uint32_t)MIN(most, HALF_MASK);
}

static File *create(Executive *exec, const ControlStatement *statement, FullName *name)
{
    const char *type = statement->fields[2];

    resolve_use_name(exec, name);

    File *file = is_mass_storage(type)
                     ? file_create(exec, name->parts[PART_QUALIFIER], name->parts[PART_FILE])
                     : NULL;

    if (file) {
        file->is_word_addressed = *type == 'D';
        file->most_granules = most_granules(type);
    }
    return file;
}

static Word assign(Executive *exec, const ControlStatement *statement, FullName *name)
{
    uint32_t options = statement->options;
    bool is_to_be_catalogued = has_option(options, 'C') || has_option(options, 'U');
    File *file = file_meant(exec, name);

    if (file && file->is_assigned)
        return ALREADY_ASSIGNED;
    if (file && is_to_be_catalogued && !*name->parts[PART_FILE_CYCLE])
        return ALREADY_CATALOGUED;
    if (!file && has_option(options, 'A'))
        return NO_SUCH_FILE;
    if (!file && !(file = create(exec, statement, name)))
        return FIELD_IN_ERROR;
    file->is_assigned = true;
    file->is_catalogued |= is_to_be_catalogued;
    file->options = options;
    return 0;
}

static Word catalogue(Executive *exec, const ControlStatement *statement, FullName *name)
{
    File *file = file_meant(exec, name);

    if (file)
        return *name->parts[PART_FILE_CYCLE] ? 0 : ALREADY_CATALOGUED;
    if (!(file = create(exec, statement, name)))
        return FIELD_IN_ERROR;
    file->is_catalogued = true;
    return 0;
}

static Word use(Executive *exec, const ControlStatement *statement, FullName *name)
{
    FullName target;
    Error error;

    if (!*name->parts[PART_FILE] ||
        !full_name_parse(&target, statement->fields[2], PART_FILE, &error) ||
        !*target.parts[PART_FILE])
        return FIELD_IN_ERROR;
    resolve_use_name(exec, &target);

    UseName *place = use_name_find(exec, name->parts[PART_FILE]);

    if (!place && !(place = use_name_find(exec, "")))
        return REFUSED;
    memcpy(place->name, name->parts[PART_FILE], NAME_SIZE);
    memcpy(place->qualifier, target.parts[PART_QUALIFIER], NAME_SIZE);
    memcpy(place->file, target.parts[PART_FILE], NAME_SIZE);
    return 0;
}

/* Returns how many there were. */
static size_t visit_use_names(Executive *exec, const File *file, bool forget)
{
    size_t count = 0;

    for (UseName *use = exec->use_names; use < exec->use_names + MOST_USE_NAMES; use++) {
        if (!*use->name || file_named(exec, use->qualifier, use->file) != file)
            continue;
        count++;
        if (forget)
            *use = (UseName){0};
    }
    return count;
}

static void close_alternate(File *file)
{
    file->is_printing = false;
    file->reading = (SdfCursor){0};
}

/* A releases only the name, B the file too if it has no other, and R the file but not its names. */
static Word release(Executive *exec, const ControlStatement *statement, FullName *name)
{
    uint32_t options = statement->options;
    File *file = file_meant(exec, name);
    UseName *use =
        *name->parts[PART_QUALIFIER] ? NULL : use_name_find(exec, name->parts[PART_FILE]);

    if (use && (has_option(options, 'A') || !has_option(options, 'R')))
        *use = (UseName){0};
    if (!file || !file->is_assigned)
        return use ? 0 : ALREADY_ASSIGNED;
    if (has_option(options, 'A') && !has_option(options, 'R'))
        return 0;
    if (has_option(options, 'B') && visit_use_names(exec, file, false))
        return 0;
    visit_use_names(exec, file, !has_option(options, 'R'));
    close_alternate(file);
    file->is_assigned = false;
    if (!file->is_catalogued || has_option(options, 'D'))
        file_delete(exec, file);
    return 0;
}

/* "@BRKPT PRINT$/FILE" turns the printer to a file, and any other name closes an alternate file. */
static Word break_point(Executive *exec, const ControlStatement *statement, FullName *name)
{
    bool is_printer = strcmp(name->parts[PART_FILE], "PRINT$") == 0;
    const char *target = is_printer ? name->parts[PART_READ_KEY] : name->parts[PART_FILE];
    File *file = file_assigned_as(exec, *target ? target : statement->fields[2]);

    if (file)
        close_alternate(file);
    if (is_printer)
        exec->print_file = file ? file_number(exec, file) : 0;
    return is_printer && *target && !file ? REFUSED : 0;
}

static Word send_to_printer(Executive *exec, const ControlStatement *statement, FullName *name)
{
    const File *file = file_meant(exec, name);

    (void)statement;
    if (file)
        print_whole_file(exec, file);
    return file || strcmp(name->parts[PART_FILE], "PRINT$") == 0 ? 0 : NO_SUCH_FILE;
}

static Word add(Executive *exec, const ControlStatement *statement)
{
    ErrorCode code;
    Error error;

    if (run_stream_add(exec, statement, &code, &error))
        return 0;
    exec_warn_once(exec, "%s", error.message);
    return code == ERROR_ADD_FILE ? NO_SUCH_FILE : REFUSED;
}

static Command *command_of(const ControlStatement *statement)
{
    static const struct {
        const char *name;
        Command *command;
    } commands[] = {
        {"ASG", assign},   {"CAT", catalogue},     {"USE", use},
        {"FREE", release}, {"BRKPT", break_point}, {"SYM", send_to_printer},
    };

    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (statement_is(statement, commands[i].name))
            return commands[i].command;
    return NULL;
}

static bool has_no_effect(const ControlStatement *statement)
{
    static const char *const names[] = {"LOG", "MODE", "QUAL", "CKPT", "CKPAR", "MSG", "HDG"};

    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (statement_is(statement, names[i]))
            return true;
    return false;
}

static void obey(Executive *exec, const char *text)
{
    ControlStatement statement;
    FullName name;
    Error error;
    bool is_sound = statement_parse(&statement, text, &error);
    Command *command = command_of(&statement);
    Word *a0 = exec_a(exec, 0);

    if (has_no_effect(&statement))
        *a0 = 0;
    else if (!is_sound ||
             (command && !full_name_parse(&name, statement.fields[1], PART_FILE, &error)))
        raise_error(exec, ERROR_CSF_SYNTAX, "CSF$ of '%.80s': %s", text, error.message);
    else if (command)
        *a0 = *name.parts[PART_FILE] ? command(exec, &statement, &name) : FIELD_IN_ERROR;
    else if (statement_is(&statement, "ADD"))
        *a0 = add(exec, &statement);
    else if (statement_is(&statement, "START") || statement_is(&statement, "RSTRT"))
        *a0 = REFUSED;
    else
        raise_error(exec, ERROR_CSF_COMMAND, "CSF$ does not take @%s", statement.fields[0]);
}

void serve_csf(Executive *exec)
{
    CharacterCode code = request_code(exec);
    Word a0 = *exec_a(exec, 0);
    uint32_t count = word_h1(a0) ? word_h1(a0) : STATEMENT_COLUMNS / characters_per_word(code);
    Buffer text = {0};

    if (!can_read(exec, word_h2(a0), 1, ERROR_CSF_IMAGE))
        return;
    peek_text(exec, code, word_h2(a0), MIN(count, LONGEST_STATEMENT), &text);
    obey(exec, buffer_text(&text));
    buffer_free(&text);
}

static void describe_file(const File *file, Word item[ITEM_WORDS])
{
    size_t highest = file->words.count ? (file->words.count - 1) / TRACK_WORDS : 0;
    size_t most = file->most_granules ? file->most_granules : USUAL_MOST_GRANULES;
    Word first_cycle = 1;

    name_to_words(file->name, item + ITEM_FILE);
    name_to_words(file_qualifier(file), item + ITEM_QUALIFIER);
    item[ITEM_EQUIPMENT] =
        with_sixth(first_cycle, 1,
                   file->is_word_addressed ? EQUIPMENT_WORD_ADDRESSED : EQUIPMENT_MASS_STORAGE);
    item[ITEM_OPTIONS] = file->options;
    item[ITEM_GRANULES] = MAX(most, highest + 1);
    item[ITEM_HIGHEST] = word_of_halves(highest, highest);
}

static void fill_item(Executive *exec, uint32_t length)
{
    uint32_t packet = word_h2(*exec_a(exec, 0));
    Word item[ITEM_WORDS] = {0};
    char name[NAME_SIZE];

    if (!can_write(exec, packet, length, ERROR_PACKET))
        return;
    peek_name(exec, packet, name);

    const File *file = file_assigned_as(exec, name);
    const UseName *use = *name ? use_name_find(exec, name) : NULL;

    if (file) {
        describe_file(file, item);
    } else if (use) {
        name_to_words(use->file, item + ITEM_FILE);
        name_to_words(*use->qualifier > ' ' ? use->qualifier : RUN_NAME, item + ITEM_QUALIFIER);
    }
    poke_words(exec, packet + ITEM_FILE, item + ITEM_FILE, length - ITEM_FILE);
}

void serve_facil(Executive *exec)
{
    fill_item(exec, ITEM_WORDS - 1);
}

void serve_fitem(Executive *exec)
{
    uint32_t length = word_h1(*exec_a(exec, 0));

    fill_item(exec, length ? MAX(MIN(length, ITEM_WORDS), ITEM_FILE) : ITEM_WORDS - 1);
}

/* A negative A0 is how the request refuses. */
void serve_mscon(Executive *exec)
{
    exec_warn_once(exec, "MSCON$ is refused: there is no master file directory");
    *exec_a(exec, 0) |= REFUSED;
}

void serve_tape_request(Executive *exec)
{
    raise_error(exec, ERROR_NO_TAPE, "%s is for tapes, and no tape is assigned",
                request_name((uint32_t)exec->fault.status));
}
