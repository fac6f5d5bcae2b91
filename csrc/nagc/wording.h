/* The routines word their messages for Fortran. This puts one into the terms of a C function. */
#ifndef G03_NAGC_WORDING_H
#define G03_NAGC_WORDING_H

#include <stdbool.h>
#include <stddef.h>

/* An enum argument. Its members count up from `first`, in the order of Fortran's letters. */
typedef struct {
    int given, first;
    const char *letters;
} nagc_choice;

/* What Fortran would have passed, or '?' if the value is no member. */
int nagc_letter(nagc_choice choice);

/* A name in capitals goes into lower case. A term is for an argument that needs more than that. */
typedef struct {
    const char *fortran; /* a name or a phrase; NULL ends a list */
    const char *c;       /* if it differs by more than its case */
    const char *stride;  /* of a matrix: its name in subscripts, and in place of LD<name> */
    nagc_choice choice;  /* of an enum: its members stand in for the quoted letters that follow */
} nagc_term;

/* Appends to `text`, and cuts what does not fit the room. */
void nagc_reword(const char *message, const nagc_term *terms, bool by_rows, char *text,
                 size_t room);

#endif
