/* Each column of data by itself, in one pass that passes over gaps. */
#ifndef G03_COLUMN_SUMMARY_H
#define G03_COLUMN_SUMMARY_H

#include "support/kernels/kernels.h"

/* Adds to `state`, which has a row for each column of x and the columns of g03_summary_field.
 * Rows of weight 0 are not read; weights.data is NULL to read all.
 */
void g03_summarise_columns(matrix x, matrix weights, matrix state);

#endif
