#include "case_file.h"

#include <stdlib.h>
#include <string.h>

#include "asm/assembler.h"
#include "asm/linker.h"
#include "case_text.h"
#include "unit.h"

static Buffer source_of(const char *statements)
{
    Buffer source = {0};

    buffer_printf(&source,
                  "CASE START 0\n USING CASE,0\nA EQU CASE+X'400'\nB EQU CASE+X'500'\n"
                  " ORG CASE+%d\n",
                  CASE_ORIGIN);
    buffer_printf(&source, "%sENDCASE SVC 0\n LTORG\n END\n", statements);
    return source;
}

/* For System/370 if it can be, so that an older model can be shown an instruction that it lacks. */
static void assemble(Case *item, const char *path)
{
    item->language =
        ibm_model_named(strcmp(buffer_text(&item->models), " nssc2 ") == 0 ? "nssc2" : "s370");

    AssemblerOptions options = {.model = item->language, .source_map = true};
    Buffer source = source_of(buffer_text(&item->statements));
    Modules modules = {0};
    Diagnostics diagnostics = {0};
    Program program = {0};

    if (!assemble_text("case", buffer_text(&source), &options, &modules, &diagnostics) ||
        !link_modules(&modules, LINK_AS_ASSEMBLED, &program, &diagnostics)) {
        diagnostics_format(&diagnostics, &source);
        fail_msg("%s:%zu: does not assemble:\n%s", path, item->line, buffer_text(&source));
    }

    size_t skipped = CASE_ORIGIN - program.origin;

    buffer_append(&item->code, program.image.bytes + skipped, program.image.length - skipped);
    item->end = program_symbol_named(&program, "ENDCASE")->address;
    program_free(&program);
    diagnostics_free(&diagnostics);
    modules_free(&modules);
    buffer_free(&source);
}

Cases cases_read(const char *path)
{
    CaseTexts texts = case_texts_read(path);
    Cases cases = {0};

    for (const CaseText *text = texts.items; text < texts.items + texts.count; text++) {
        Case item = {.line = text->line,
                     .models = text->heading,
                     .statements = text->statements,
                     .given = text->given,
                     .results = text->results};

        assemble(&item, path);
        ARRAY_PUSH(&cases, item);
    }
    free(texts.items);
    return cases;
}

void cases_free(Cases *cases)
{
    for (Case *item = cases->items; item < cases->items + cases->count; item++) {
        buffer_free(&item->models);
        buffer_free(&item->statements);
        buffer_free(&item->given);
        buffer_free(&item->results);
        buffer_free(&item->code);
    }
    free(cases->items);
}
