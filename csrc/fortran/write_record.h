#ifndef G03_WRITE_RECORD_H
#define G03_WRITE_RECORD_H

/* Writes one line on a unit, and flushes it: write_record.f90, or else write_stream.c. */
void g03_write_record(int unit, const char *text, int length);

#endif
