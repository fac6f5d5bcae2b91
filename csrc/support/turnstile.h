/* Every call to BLAS or LAPACK passes between these two, which guard OpenBLAS against its callers.
 *
 * It has a fixed table of buffers, one for each call in progress, and crashes when that overflows:
 * so only some threads are let in at a time. Before a fork it stops its own threads, and hangs if
 * they are at work: so a fork waits for the calls in progress, and keeps new ones out.
 */
#ifndef G03_TURNSTILE_H
#define G03_TURNSTILE_H

void g03_enter_blas(void);
void g03_leave_blas(void);

#endif
