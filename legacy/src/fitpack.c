/* FITPACK's `insert`, on top of bsrefine. It allocates nothing.
 *
 * Dierckx's own code has default REAL, and SciPy's has double precision, under one symbol. So this
 * is built twice, once with BS_FITPACK_SINGLE. Either way the arithmetic is in doubles. */
#include <bsrefine.h>

#include <float.h>
#include <math.h>
#include <string.h>

#ifdef BS_FITPACK_SINGLE
typedef float real;
#define MOST_MAGNITUDE (FLT_MAX / 4)
#else
typedef double real;
#define MOST_MAGNITUDE 1e307
#endif

/* bsrefine's limit on the order. */
enum { MOST_ORDER = 65 };
/* FITPACK's only failure. */
enum { BAD_INPUT = 10 };

/* Inserts `x` in the span whose `2 * degree + 2` knots start at `knots`. Writes the `degree + 2`
 * coefficients that replace `old` to `fresh`, and returns whether it succeeded.
 *
 * Only the one span is handed on, because FITPACK lets other knots exceed full multiplicity. For
 * the same reason, a knot that is already full takes a copy of the coefficient beside it. */
static int refine_span(size_t degree, const double *knots, const double *old, double x,
                       double *fresh) {
    const size_t order = degree + 1;
    if (x == knots[0] || x == knots[2 * order - 1]) {
        const int at_start = x == knots[0];
        memcpy(fresh + at_start, old, order * sizeof(double));
        fresh[at_start ? 0 : order] = old[at_start ? 0 : degree];
        return 1;
    }
    const bs_basis basis = {degree, knots, 2 * order, 0};
    const bs_net net = {1, order, old, NULL};
    double refined[2 * MOST_ORDER + 1];
    return bs_insert_knot_into(&basis, &net, x, refined, 2 * order + 1, fresh, order + 1, NULL,
                               0) == BS_OK;
}

/* Whether `value` is small enough to be moved by a period without overflow. NaN is not. */
static int in_range(double value) { return islessequal(fabs(value), MOST_MAGNITUDE); }

/* Whether the `n` knots `t` are in order round a domain that is not empty, and they and the
 * coefficients `c` are in range. */
static int is_spline(const real *t, size_t n, const real *c, size_t degree) {
    for (size_t i = 0; i < n; ++i) {
        if (!in_range(t[i])) return 0;
        if (i > 0 && t[i] < t[i - 1]) return 0;
        if (i + degree + 1 < n && !in_range(c[i])) return 0;
    }
    return t[degree] < t[n - degree - 1];
}

/* Makes one end of a periodic spline follow the other, where the knot at `at` has changed it. */
static void wrap(real *t, size_t n, real *c, size_t degree, size_t at) {
    const size_t distinct = n - 2 * degree - 1;
    const real period = t[degree + distinct] - t[degree];
    for (size_t i = 0; i < degree; ++i) {
        if (at >= distinct) {
            c[i] = c[i + distinct];
            t[degree - 1 - i] = t[degree - 1 - i + distinct] - period;
        } else if (at <= 2 * degree) {
            c[i + distinct] = c[i];
            t[degree + 1 + i + distinct] = t[degree + 1 + i] + period;
        }
    }
}

/* Inserts `x` in the spline of knots `t` and coefficients `c`, and writes the result to `tt` and
 * `cc`. Returns whether it succeeded, and writes nothing otherwise. */
static int insert(int periodic, const real *t, size_t n, const real *c, size_t degree, real x,
                  real *tt, real *cc) {
    if (!is_spline(t, n, c, degree) || !isfinite(x) || x < t[degree] || x > t[n - degree - 1])
        return 0;
    /* The index that the new knot will have. */
    size_t at = degree + 1;
    while (t[at] <= x && t[at] < t[n - degree - 1]) ++at;
    /* As in FITPACK, a periodic insertion may reach one end of the period, but not both. */
    if (periodic && at <= 2 * degree && at + 2 * degree >= n) return 0;
    const size_t first = at - degree - 1;
    double knots[2 * MOST_ORDER], old[MOST_ORDER], fresh[MOST_ORDER + 1];
    for (size_t i = 0; i < 2 * degree + 2; ++i) knots[i] = t[first + i];
    for (size_t i = 0; i <= degree; ++i) old[i] = c[first + i];
    if (!refine_span(degree, knots, old, x, fresh)) return 0;

    /* The outputs may be the inputs, so the tails move first. */
    memmove(tt + at + 1, t + at, (n - at) * sizeof(real));
    memmove(tt, t, at * sizeof(real));
    tt[at] = x;
    memmove(cc + at + 1, c + at, (n - degree - 1 - at) * sizeof(real));
    memmove(cc, c, first * sizeof(real));
    for (size_t i = 0; i < degree + 2; ++i) cc[first + i] = (real)fresh[i];
    if (periodic) wrap(tt, n + 1, cc, degree, at);
    return 1;
}

/* The Fortran entry point, with FITPACK's names. `iopt` is not 0 for a periodic spline, `k` is the
 * degree, `nest` is the room in the outputs, `nn` the new number of knots, and `ier` the status. */
void insert_(const int *iopt, const real *t, const int *n, const real *c, const int *k,
             const real *x, real *tt, int *nn, real *cc, const int *nest, int *ier) {
    if (!ier) return;
    const int are_all_given = iopt && t && n && c && k && x && tt && nn && cc && nest;
    const int do_sizes_fit =
        are_all_given && *k >= 0 && *k < MOST_ORDER && *n >= 2 * *k + 2 && *nest > *n;
    if (!do_sizes_fit || !insert(*iopt != 0, t, (size_t)*n, c, (size_t)*k, *x, tt, cc)) {
        *ier = BAD_INPUT;
        return;
    }
    *nn = *n + 1;
    *ier = 0;
}
