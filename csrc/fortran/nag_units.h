/* Printing for the libraries that run beside a real NAG Library. */
#ifndef G03_NAG_UNITS_H
#define G03_NAG_UNITS_H

/* Writes a line on the unit that NAG's X04AAF or X04ABF holds, in place of g03's own unit. */
void g03_write_on_nags_unit(int own_unit, const char *text, int length);

#endif
