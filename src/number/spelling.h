/* What the readers of numbers share: the many ways to type one, reduced to plain ASCII. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline char lower_case(char c)
{
    return c >= 'A' && c <= 'Z' ? (char)(c - 'A' + 'a') : c;
}

/* Equality in any letter case. Unlike strcasecmp, it holds under a Turkish locale too. */
bool same_word(const char *a, const char *b);
bool starts_with_word(const char *text, const char *start);

/* A copy to free: trimmed, with one plain space for each run of spaces and - for each dash. */
char *plain_spacing(const char *text);

/* Removes brackets that enclose the whole of a text of plain spacing. */
void strip_brackets(char *text);

int count_char(const char *text, char wanted);

/* The length of the unsigned number, such as 1.5e-3, that a text starts with; 0 for none. */
size_t numeral_length(const char *at);
