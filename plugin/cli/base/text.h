/* Text in the forms that files hold it. */
#ifndef CLI_TEXT_H
#define CLI_TEXT_H

#include "base/arena.h"

typedef struct Bytes {
    const uint8_t *data;
    size_t size;
} Bytes;

bool starts_with(Bytes bytes, const char *prefix);
/* From an encoding of two or four bytes to the letter, by iconv's name. */
bool convert_to_utf8(Arena *arena, const char *encoding, Bytes *text);
/* Turns UTF-16 into UTF-8, and drops a byte-order mark. Anything else stays as it is. */
bool decode_text(Arena *arena, Bytes *text);
bool decode_base64(Arena *arena, const char *text, Bytes *bytes);
char *decode_percents(Arena *arena, const char *text);
/* A copy that is valid UTF-8: stray bytes are read as Latin-1. */
char *valid_text(Arena *arena, const char *text);
/* The same on one line, with nothing that could drive a terminal. */
char *printable_text(Arena *arena, const char *text);
/* Compares regardless of letter case and of how accents are composed. */
bool same_letters(const char *a, const char *b);
/* "a, b" from "a" and "b"; `list` may be NULL. */
const char *append_to_list(Arena *arena, const char *list, const char *item);

#endif
