/*
 * Small symmetric positive-definite systems, stored by rows `stride` apart. GSL's factorisation
 * reports a singular matrix through a process-wide handler that aborts; here it is an everyday
 * answer.
 */
#ifndef CAIRN_CORE_MATRIX_H
#define CAIRN_CORE_MATRIX_H

#include "core/vector.h"

#include <stdbool.h>
#include <stddef.h>

/*
 * Adds one range to the lower triangle of a normal matrix. Its row is `direction` in columns 0 to 2
 * and, unless `clock_column` is 0, a one in that column.
 */
void cairn_normal_add(double *matrix, size_t stride, struct cairn_vec3 direction,
                      size_t clock_column, double weight);

/* to = from - factor row; `to` may be `from`. */
static inline void cairn_row_subtract(double *to, const double *from, const double *row,
                                      double factor, size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        to[i] = from[i] - factor * row[i];
}

/* Replaces the lower triangle by its Cholesky factor. False if singular or not finite. */
bool cairn_cholesky(double *matrix, size_t order, size_t stride);

/* Replaces `vector` by the solution of the factored system. */
void cairn_cholesky_solve(const double *factor, size_t order, size_t stride, double *vector);

/* The same for each of `count` columns of a matrix whose rows are `columns_stride` apart. */
void cairn_cholesky_solve_columns(const double *factor, size_t order, size_t stride,
                                  double *columns, size_t count, size_t columns_stride);

#define CAIRN_LARGEST_ORDER 32

/* Factors a normal matrix, and gives the variances of its first three unknowns. */
bool cairn_normal_variances(double *matrix, size_t order, size_t stride,
                            struct cairn_vec3 *variances);

#endif
