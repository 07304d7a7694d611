/* Algorithms A5.1, A5.4 and A5.9 of The NURBS Book, with the book's argument lists, on top of
 * bsrefine. Include this header in place of your own versions, and link bsrefine.
 *
 * A point is BS_NURBSBOOK_DIM doubles, homogeneous or not; any struct of just those will do. The
 * default is 4. Define it before including this header, as a constant or as any expression.
 *
 * As in the book, `n` is the index of the last point, and the caller sizes the outputs, which may
 * be the inputs. Each function returns a bs_status, and writes its outputs only on BS_OK.
 */
#ifndef BSREFINE_NURBSBOOK_H
#define BSREFINE_NURBSBOOK_H

#include <bsrefine.h>

#include <string.h>

#ifndef BS_NURBSBOOK_DIM
#define BS_NURBSBOOK_DIM 4
#endif

/* Not part of the interface: the dimension, read where no local name can hide the caller's. */
static inline int bs_nurbsbook_dim(void) { return (int)(BS_NURBSBOOK_DIM); }

/* Not part of the interface: checks and copies the book's form of a curve. */
static inline bs_status bs_nurbsbook_load(int n, int p, const double *U, const void *Pw,
                                          bs_curve **curve) {
    const int dim = bs_nurbsbook_dim();
    if (p < 0) return BS_ERR_DEGREE;
    if (n < 0 || dim < 1) return BS_ERR_COUNT;
    const bs_basis basis = {(size_t)p, U, (size_t)n + (size_t)p + 2, 0};
    const bs_net net = {(size_t)dim, (size_t)n + 1, (const double *)Pw, NULL};
    return bs_curve_new(&basis, &net, curve);
}

/* Not part of the interface: if `status` is BS_OK, writes `result` out. Releases both curves. */
static inline bs_status bs_nurbsbook_store(bs_status status, bs_curve *source, bs_curve *result,
                                           int *n, double *U, void *Pw) {
    bs_basis basis;
    bs_net net;
    if (status == BS_OK) status = n && U && Pw ? bs_curve_get(result, &basis, &net) : BS_ERR_NULL;
    if (status == BS_OK) {
        memcpy(U, basis.knots, basis.knot_count * sizeof(double));
        memcpy(Pw, net.points, net.point_count * net.dim * sizeof(double));
        *n = (int)net.point_count - 1;
    }
    bs_curve_free(source);
    bs_curve_free(result);
    return status;
}

/* Not part of the interface: whether `u` lies in span `k` of the valid knots `U`, and occurs `s`
 * times among them. The end of the domain belongs to the last span. */
static inline int bs_nurbsbook_is_located(int n, int p, const double *U, double u, int k, int s) {
    int multiplicity = 0;
    for (int i = 0; i <= n + p + 1; ++i) multiplicity += U[i] == u;
    if (s != multiplicity || k < p || k > n) return 0;
    const int is_domain_end = k == n && u == U[k + 1];
    return U[k] <= u && (u < U[k + 1] || is_domain_end);
}

/* A5.1: inserts `u`, which lies in span `k` and has multiplicity `s`, `r` times. A span or
 * multiplicity that is not that of `u` gives BS_ERR_ARGUMENT. */
static inline bs_status CurveKnotIns(int np, int p, const double *UP, const void *Pw, double u,
                                     int k, int s, int r, int *nq, double *UQ, void *Qw) {
    bs_curve *source = NULL;
    bs_curve *result = NULL;
    bs_status status = r < 0 ? BS_ERR_COUNT : bs_nurbsbook_load(np, p, UP, Pw, &source);
    if (status == BS_OK) status = bs_insert_knot(source, u, (size_t)r, &result);
    if (status == BS_OK && !bs_nurbsbook_is_located(np, p, UP, u, k, s)) status = BS_ERR_ARGUMENT;
    return bs_nurbsbook_store(status, source, result, nq, UQ, Qw);
}

/* A5.4: inserts X[0] to X[r], which here may come in any order. */
static inline bs_status RefineKnotVectCurve(int n, int p, const double *U, const void *Pw,
                                            const double *X, int r, double *Ubar, void *Qw) {
    bs_curve *source = NULL;
    bs_curve *result = NULL;
    int last_index; /* The book does not return it. */
    bs_status status = r < -1 ? BS_ERR_COUNT : bs_nurbsbook_load(n, p, U, Pw, &source);
    if (status == BS_OK) status = bs_elevate_refine(source, 0, X, (size_t)r + 1, NULL, &result);
    return bs_nurbsbook_store(status, source, result, &last_index, Ubar, Qw);
}

/* A5.9: raises the degree by `t`. The result has at most `t` more points for each span. */
static inline bs_status DegreeElevateCurve(int n, int p, const double *U, const void *Pw, int t,
                                           int *nh, double *Uh, void *Qw) {
    bs_curve *source = NULL;
    bs_curve *result = NULL;
    bs_status status = t < 0 ? BS_ERR_DEGREE : bs_nurbsbook_load(n, p, U, Pw, &source);
    if (status == BS_OK) status = bs_elevate_refine(source, (size_t)t, NULL, 0, NULL, &result);
    return bs_nurbsbook_store(status, source, result, nh, Uh, Qw);
}

#endif
