/* The syntax of Fractint's and Ultra Fractal's files: many "name { key=value ... }". */
#pragma once

#include "io/reader.h"

/*
 * Makes items of the words of the entry that the reader asks for, or of the only one. Where that
 * does not settle which, the refusal lists them. A word without = gets an empty value.
 */
void read_entry(Reader *reader);

/*
 * The same choice among the formulas of a .frm file. Gives the text within its braces, for the
 * caller to free, and makes its name the item `formulaname`. NULL after a refusal.
 */
char *read_formula_entry(Reader *reader);

/* The text of the formula of this name, for the caller to free; NULL if there is none. */
char *find_formula(const Text *text, const char *name);

/*
 * The path of a file that an entry names, for the caller to free, or NULL. It is sought beside the
 * entry's own, and in the folders `../KIND` and `../KINDs`. The extension is added where it has
 * none.
 */
char *find_companion(const Reader *reader, const char *name, const char *extension,
                     const char *kind);
