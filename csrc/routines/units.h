/* Printing, through the units that X04AAF and X04ABF hold. */
#ifndef G03_UNITS_H
#define G03_UNITS_H

typedef enum { G03_ERROR_UNIT, G03_ADVISORY_UNIT } g03_unit;

/* Fortran's numbers for the two units, until X04AAF or X04ABF changes them. */
enum { G03_STANDARD_ERROR = 0, G03_STANDARD_OUTPUT = 6 };

/* Prints one line, unless the unit is negative. */
void g03_write_unit(g03_unit unit, const char *line);

#endif
