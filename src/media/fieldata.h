/*
 * Text in 36-bit words: six Fieldata characters or four ASCII ones, from the left.
 * The codes are those of the 1100/80 manual's Appendix D.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "core/memory.h"

enum {
    FIELDATA_BLANK = 005,
    FIELDATA_STOP = 077, /* ends a printed line; elsewhere it stands for '_' */
};

/* Its value is that of the code's mark in a symbolic element. */
typedef enum CharacterCode {
    CODE_FIELDATA,
    CODE_ASCII,
} CharacterCode;

/* Each word is in the low 36 bits of an item. */
typedef ARRAY(uint64_t) WordArray;

static inline unsigned characters_per_word(CharacterCode code)
{
    return code == CODE_ASCII ? 4 : 6;
}

/* Only the low six bits count. */
char fieldata_to_ascii(unsigned code);

/* The code of exactly this character, or -1. */
int fieldata_code(uint32_t character);

/* As the operating system converts: small letters are folded, and what has no code becomes '?'. */
unsigned fieldata_from_ascii(uint32_t character);

/* The first six characters of `text`, filled with blanks. */
uint64_t fieldata_word(const char *text);

/* Appends the characters of some words, blanks and control codes included. */
void text_from_words(CharacterCode code, const uint64_t *words, size_t count, Buffer *text);

/* Appends UTF-8 as whole words, the last filled with blanks. What has no code becomes '?'. */
void text_to_words(CharacterCode code, const char *text, WordArray *words);

/* The column of the first character that would become '?' so, or 0. */
size_t text_column_without_code(CharacterCode code, const char *text);

/* Appends a line as a terminal would send it: tabs expanded, and no blanks at the end. */
void text_as_typed(const char *line, Buffer *typed);
