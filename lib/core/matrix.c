#include "core/matrix.h"

#include <math.h>

/* A pivot this small beside its diagonal element is rounding error, not information. */
#define SINGULAR_RATIO 1e-11

void cairn_normal_add(double *matrix, size_t stride, struct cairn_vec3 direction,
                      size_t clock_column, double weight)
{
    struct cairn_vec3 weighted = cairn_vec3_scale(direction, weight);
    matrix[0] += weighted.x * direction.x;
    matrix[stride] += weighted.y * direction.x;
    matrix[stride + 1] += weighted.y * direction.y;
    matrix[2 * stride] += weighted.z * direction.x;
    matrix[2 * stride + 1] += weighted.z * direction.y;
    matrix[2 * stride + 2] += weighted.z * direction.z;
    if (!clock_column)
        return;
    double *clock = matrix + clock_column * stride;
    clock[0] += weighted.x;
    clock[1] += weighted.y;
    clock[2] += weighted.z;
    clock[clock_column] += weight;
}

bool cairn_cholesky(double *matrix, size_t order, size_t stride)
{
    for (size_t i = 0; i < order; i++) {
        double *row = matrix + i * stride;
        for (size_t j = 0; j <= i; j++) {
            const double *upper = matrix + j * stride;
            double rest = row[j];
            for (size_t k = 0; k < j; k++)
                rest -= row[k] * upper[k];
            if (j < i)
                row[j] = rest / upper[j];
            else if (rest > 0 && rest > SINGULAR_RATIO * row[i])
                row[i] = sqrt(rest);
            else
                return false;
        }
    }
    return true;
}

void cairn_cholesky_solve(const double *factor, size_t order, size_t stride, double *vector)
{
    for (size_t i = 0; i < order; i++) {
        for (size_t k = 0; k < i; k++)
            vector[i] -= factor[i * stride + k] * vector[k];
        vector[i] /= factor[i * stride + i];
    }
    for (size_t i = order; i-- > 0;) {
        for (size_t k = i + 1; k < order; k++)
            vector[i] -= factor[k * stride + i] * vector[k];
        vector[i] /= factor[i * stride + i];
    }
}

/* Divides a row by its pivot. */
static void scale(double *row, double pivot, size_t count)
{
    double inverse = 1 / pivot;
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        row[i] *= inverse;
}

void cairn_cholesky_solve_columns(const double *factor, size_t order, size_t stride,
                                  double *columns, size_t count, size_t columns_stride)
{
    for (size_t i = 0; i < order; i++) {
        double *row = columns + i * columns_stride;
        for (size_t k = 0; k < i; k++)
            cairn_row_subtract(row, row, columns + k * columns_stride, factor[i * stride + k],
                               count);
        scale(row, factor[i * stride + i], count);
    }
    for (size_t i = order; i-- > 0;) {
        double *row = columns + i * columns_stride;
        for (size_t k = i + 1; k < order; k++)
            cairn_row_subtract(row, row, columns + k * columns_stride, factor[k * stride + i],
                               count);
        scale(row, factor[i * stride + i], count);
    }
}

bool cairn_normal_variances(double *matrix, size_t order, size_t stride,
                            struct cairn_vec3 *variances)
{
    if (order < 3 || order > CAIRN_LARGEST_ORDER || !cairn_cholesky(matrix, order, stride))
        return false;
    double *out[] = {&variances->x, &variances->y, &variances->z};
    for (size_t axis = 0; axis < 3; axis++) {
        double column[CAIRN_LARGEST_ORDER] = {0};
        column[axis] = 1;
        cairn_cholesky_solve(matrix, order, stride, column);
        *out[axis] = column[axis];
    }
    return true;
}
