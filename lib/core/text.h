/* Text as people type and save it. */
#ifndef CAIRN_CORE_TEXT_H
#define CAIRN_CORE_TEXT_H

#include "core/error.h"

#include <stddef.h>

/*
 * A whole text file of at most `limit_bytes`, read as in reader.h, with every kind of line end
 * turned into "\n". Release it with free(). NULL if the file is missing, empty, too long or not
 * text.
 */
char *cairn_text_load(const char *path, size_t limit_bytes, struct cairn_error *error);

/* Cuts blanks, no-break spaces among them, from both ends, in place. */
char *cairn_text_trim(char *text);

bool cairn_text_starts(const char *text, const char *prefix);

/* Turns control characters into '?', so that text from outside cannot steer a terminal. */
char *cairn_text_tame(char *text);

/* Reads all of `text` as one finite decimal number. */
bool cairn_text_number(const char *text, double *value);

/* Reads exactly `count` numbers with blanks or commas between them. */
bool cairn_text_numbers(const char *text, double *values, size_t count);

/* The place of `word` in a list of words with blanks between them, ignoring case; or -1. */
int cairn_text_choice(const char *choices, const char *word);

/* The edits that turn one word into the other, ignoring case: for "did you mean". */
size_t cairn_text_distance(const char *a, const char *b);

/* Writes four characters for each three bytes or part of three, and a zero. */
void cairn_text_base64(const void *bytes, size_t size, char *out);

/* The length of the UTF-8 character at `text`, or 0 if the bytes there are not one. */
size_t cairn_text_utf8_length(const char *text);

#endif
