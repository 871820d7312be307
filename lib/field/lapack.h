/* The routines of LAPACK and BLAS that the solver uses. */
#ifndef BP_FIELD_LAPACK_H
#define BP_FIELD_LAPACK_H

#include "base/context.h"

/* Call this before any of the others. Matrices are stored by columns. */
BP_MUST_CHECK bp_status bp_lapack_load(bp_context *context);

/* WAYS has a letter for each factor: N, or T to transpose it. */
void bp_multiply(const char *ways, int rows, int columns, int inner, const double *left, int left_stride,
                 const double *right, int right_stride, double *product, int stride);

/* Cholesky's factorisation in place, and solving with it. Each column of a band starts at the diagonal and goes REACH
   rows down. False unless the matrix is positive definite. */
BP_MUST_CHECK bool bp_banded_factorise(double *band, int count, int reach);
void bp_banded_solve(const double *band, int count, int reach, double *values);
BP_MUST_CHECK bool bp_dense_factorise(double *matrix, int count);
void bp_dense_solve(const double *matrix, int count, double *values);

/* Replaces STIFFNESS by its eigenvectors, orthonormal by MASS. The VALUES ascend. Columns are LEADING apart. */
BP_MUST_CHECK bool bp_find_modes(bp_pool *pool, double *stiffness, double *mass, int size, int leading, double *values);

#endif
