#include "hosted/exec8/statement.h"

#include <ctype.h>
#include <string.h>

#include "media/fields.h"

enum {
    CALL_TABLE_MARK = 051, /* in bits 35-26 of its first word */
};

static const char *after_blanks(const char *text)
{
    return text + strspn(text, " \t");
}

static const char *after_label(const char *text)
{
    size_t length = strcspn(text, ":, \t");

    return text[length] == ':' ? after_blanks(text + length + 1) : text;
}

/* A blank ends a field unless it follows a slash. */
static bool take_field(ControlStatement *statement, const char **cursor, Error *error)
{
    const char *at = *cursor;

    if (statement->field_count == MOST_FIELDS)
        return error_set(error, "there are more than %d fields", MOST_FIELDS - 1);

    char *field = statement->fields[statement->field_count++];

    for (size_t length = 0; !strchr(", \t", *at); length++) {
        if (length == FIELD_SIZE - 1)
            return error_set(error, "a field has more than %d characters", FIELD_SIZE - 1);
        field[length] = (char)toupper((unsigned char)*at);
        at = *at == '/' ? after_blanks(at + 1) : at + 1;
    }
    *cursor = at;
    return true;
}

static bool take_options(ControlStatement *statement, const char **cursor, Error *error)
{
    const char *at = after_blanks(*cursor + 1);

    for (; isalpha((unsigned char)*at); at++)
        statement->options |= UINT32_C(1) << ('Z' - toupper((unsigned char)*at));
    if (!strchr("/, \t", *at))
        return error_set(error, "an option is a letter, and '%c' is none", *at);
    *cursor = at + strcspn(at, " \t");
    return true;
}

static bool is_comment(const char *text)
{
    return !*text || (*text == '.' && strchr(" \t", text[1]));
}

bool statement_parse(ControlStatement *statement, const char *text, Error *error)
{
    const char *at = after_blanks(text);

    memset(statement, 0, sizeof *statement);
    at = after_label(after_blanks(at + (*at == '@')));
    if (is_comment(at))
        return error_set(error, "there is no command");
    if (!take_field(statement, &at, error) || (*at == ',' && !take_options(statement, &at, error)))
        return false;
    for (at = after_blanks(at); !is_comment(at); at = after_blanks(at + 1)) {
        if (!take_field(statement, &at, error))
            return false;
        if (*at != ',')
            break;
    }
    return true;
}

bool statement_is(const ControlStatement *statement, const char *command)
{
    return strcmp(statement->fields[0], command) == 0;
}

/* The part that follows a mark, or 0 if the mark has no place there. */
static NamePart part_after(NamePart part, char mark)
{
    bool is_of_file = part < PART_ELEMENT;

    if (mark == '*')
        return part == PART_QUALIFIER ? PART_FILE : 0;
    if (mark == '.')
        return is_of_file ? PART_ELEMENT : 0;
    if (mark == '(')
        return part == PART_FILE                          ? PART_FILE_CYCLE
               : !is_of_file && part < PART_ELEMENT_CYCLE ? PART_ELEMENT_CYCLE
                                                          : 0;
    if (part == PART_FILE || part == PART_FILE_CYCLE)
        return PART_READ_KEY;
    return part == PART_READ_KEY || part == PART_ELEMENT ? part + 1 : 0;
}

static NamePart first_part(const char *field, NamePart bare)
{
    char mark = field[strcspn(field, "*./(")];

    if (mark == '*')
        return PART_QUALIFIER;
    return strchr(field, '.') ? PART_FILE : bare;
}

bool full_name_parse(FullName *name, const char *field, NamePart bare, Error *error)
{
    NamePart part = first_part(field, bare);

    *name = (FullName){.carries_over = *field == '.'};
    if (*field == '*')
        name->parts[PART_QUALIFIER][0] = ' ';
    for (const char *at = field; *at; at++) {
        size_t length = strlen(name->parts[part]);
        bool is_cycle = part == PART_FILE_CYCLE || part == PART_ELEMENT_CYCLE;

        if (strchr("./(", *at) || (*at == '*' && part == PART_QUALIFIER)) {
            part = part_after(part, *at);
            if (!part)
                return error_set(error, "'%s' is not the name of a file or an element", field);
        } else if (length == NAME_SIZE - 1) {
            return error_set(error, "'%s' has a name of more than %d characters", field,
                             NAME_SIZE - 1);
        } else if (*at != ')' || !is_cycle) {
            name->parts[part][length] = *at;
        }
    }
    return true;
}

static void add_item(WordArray *table, size_t field, NamePart part, const FullName *name)
{
    size_t length = strlen(name->parts[part]);
    uint64_t descriptor = with_sixth(with_sixth(0, 1, field > 0), 2, MAX(field, 1));

    descriptor = with_sixth(descriptor, 3, part);
    if (name->carries_over)
        descriptor = with_sixth(descriptor, 4, fieldata_from_ascii('.'));
    descriptor = with_sixth(descriptor, 5, (length - 1) % 6 + 1);
    ARRAY_PUSH(table, with_sixth(descriptor, 6, (length + 5) / 6));
    text_to_words(CODE_FIELDATA, name->parts[part], table);
}

bool statement_call_table(const ControlStatement *statement, WordArray *table, Error *error)
{
    ARRAY_PUSH(table, (uint64_t)CALL_TABLE_MARK << 26 | statement->options);
    for (size_t field = 0; field < statement->field_count; field++) {
        FullName name;

        if (!full_name_parse(&name, statement->fields[field], PART_ELEMENT, error))
            return false;
        for (NamePart part = PART_QUALIFIER; part < PART_COUNT; part++)
            if (*name.parts[part])
                add_item(table, field, part, &name);
    }
    return true;
}

void name_from_words(const uint64_t words[2], char name[NAME_SIZE])
{
    size_t length = NAME_SIZE - 1;

    for (unsigned i = 0; i < length; i++)
        name[i] = fieldata_to_ascii(sixth_of(words[i / 6], 1 + i % 6));
    while (length && strchr(" @", name[length - 1]))
        length--;
    memset(name + length, 0, NAME_SIZE - length);
}

void name_to_words(const char *name, uint64_t words[2])
{
    words[0] = fieldata_word(name);
    words[1] = fieldata_word(name + strnlen(name, 6));
}
