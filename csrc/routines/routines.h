/* The routines for a front end that has no IFAIL, and so calls g03_run itself. Each takes the
 * struct of its own name in calls.h, but for G02BXF. G03CAF has a header to itself.
 */
#ifndef G03_ROUTINES_H
#define G03_ROUTINES_H

#include "routines/door.h"

/* G02BXF's arguments, and those that only its C form has. */
typedef struct {
    const g02bxf_call *call;
    isize ldr;
    g03_array sx, sw; /* the columns to take, and the sum of the weights; either may be unusable */
} g02bxf_request;

extern const g03_routine g02bxf_routine, g03aaf_routine, g03baf_routine, g03bcf_routine,
    g03bdf_routine, g03ccf_routine, g03zaf_routine, x04caf_routine;

#endif
