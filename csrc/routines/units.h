/* Printing, through the units that X04AAF and X04ABF hold. */
#ifndef G03_UNITS_H
#define G03_UNITS_H

typedef enum { G03_ERROR_UNIT, G03_ADVISORY_UNIT } g03_unit;

/* Prints one line, unless the unit is negative. */
void g03_write_unit(g03_unit unit, const char *line);

#endif
