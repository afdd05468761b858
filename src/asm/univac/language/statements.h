/* Carries out lines. */
#pragma once

#include "asm/univac/language/state.h"

/* `text` begins with the label field. */
void ua_run_statement(Assembler *as, const char *text);

/* Goes on from the current frame's next line, until its limit or until its flow is not FLOW_ON. */
void ua_run_lines(Assembler *as);

/* Makes the frame the current one until its END or its limit. */
void ua_run_frame(Assembler *as, Frame *frame);

/* Shows a value beside the current line, if that is in the main text. */
void ua_list_value(Assembler *as, Quantity value);
