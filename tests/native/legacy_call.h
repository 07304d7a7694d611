/* One call of a legacy layer on hostile input drawn from rand(), with each allocation failing in
 * turn. It gives an error and leaves its outputs alone, or gives finite numbers.
 *
 * Link it and SISL statically, with the linker wrapping malloc and calloc. */
#include "../c/expect.h"

#define BS_NURBSBOOK_DIM 1
#include <bsrefine_nurbsbook.h>
#include <sisl.h>

void insert_(const int *, const double *, const int *, const double *, const int *, const double *,
             double *, int *, double *, const int *, int *);
void *__real_malloc(size_t), *__real_calloc(size_t, size_t);

/* The allocations left before one fails; negative when none is to. */
static long countdown = -1;

void *__wrap_malloc(size_t size) { return countdown-- == 0 ? NULL : __real_malloc(size); }
void *__wrap_calloc(size_t count, size_t size) {
    return countdown-- == 0 ? NULL : __real_calloc(count, size);
}

static double mostly(double ordinary, int odds) {
    const double hostile[] = {NAN, INFINITY, -INFINITY, 1.7e308, -1e307, 5e-324, 0, -3, 1e9};
    return rand() % odds ? ordinary : hostile[(size_t)rand() % COUNT(hostile)];
}

static int mostly_int(int ordinary) {
    const int hostile[] = {-1, 0, 66, -2147483647 - 1, 2147483647};
    return rand() % 24 ? ordinary : hostile[(size_t)rand() % COUNT(hostile)];
}

static int all_finite(const double *values, int count) {
    for (int i = 0; i < count; ++i)
        if (!isfinite(values[i])) return 0;
    return 1;
}

static int successes[9];

static int sisl_call(int routine, SISLCurve *curve, SISLSurf *surface, double *added, int count,
                     int order) {
    SISLCurve *new_curve = NULL;
    SISLSurf *new_surface = NULL;
    int status = 99;
    if (routine == 0) s1017(curve, &new_curve, added[0], &status);
    if (routine == 1) s1018(curve, added, count, &new_curve, &status);
    if (routine == 2) s1750(curve, order, &new_curve, &status);
    if (routine == 3) s1025(surface, added, count, added, 1, &new_surface, &status);
    if (routine == 4) s1387(surface, order, surface->ik2 + 1, &new_surface, &status);
    EXPECT(status <= 0 && (status < 0) == (!new_curve && !new_surface));
    successes[routine] += status == 0;
    if (new_curve)
        EXPECT(all_finite(new_curve->et, new_curve->in + new_curve->ik) &&
               all_finite(new_curve->ecoef, new_curve->in) &&
               (!curve->rcoef || all_finite(new_curve->rcoef, 2 * new_curve->in))),
            freeCurve(new_curve);
    if (new_surface)
        EXPECT(all_finite(new_surface->ecoef, new_surface->in1 * new_surface->in2) &&
               (!surface->rcoef ||
                all_finite(new_surface->rcoef, 2 * new_surface->in1 * new_surface->in2))),
            freeSurf(new_surface);
    return status == -101;
}

static int array_call(int routine, int n, int order, const double *t, const double *c,
                      const double *added, int choice) {
    const int room = routine == 8 ? 3 * (n + order) : n + order + (routine == 7 ? 3 : 1),
              knot_count = n + order, degree = order - 1;
    double *tt = __real_calloc((size_t)room, sizeof(double)),
           *cc = __real_calloc((size_t)(room - order), sizeof(double));
    int count = -7, status = 0, span = degree, times = 0;
    while (span < n - 1 && t[span + 1] <= added[0]) ++span;
    for (int i = 0; i < knot_count; ++i) times += t[i] == added[0];
    tt[0] = cc[0] = -7;
    if (routine == 5)
        insert_((int[]){choice % 2}, t, &knot_count, c,
                (int[]){choice < 0 || choice > 64 ? choice : degree}, added, tt, &count, cc, &room,
                &status);
    if (routine == 6)
        status = CurveKnotIns(n - 1, degree, t, c, added[0], choice == 1 ? span : choice, times, 1,
                              &count, tt, cc);
    if (routine == 7) status = RefineKnotVectCurve(n - 1, degree, t, c, added, 2, tt, cc);
    if (routine == 8) status = DegreeElevateCurve(n - 1, degree, t, c, choice, &count, tt, cc);
    EXPECT(status ? count == -7 && tt[0] == -7 && cc[0] == -7
                  : all_finite(tt, room) && all_finite(cc, room - order));
    successes[routine] += !status;
    free(tt), free(cc);
    return routine != 5 && status == BS_ERR_MEMORY;
}

static void hostile_call(int routine) {
    const int order = 1 + rand() % 4, n = order + rand() % 5, clamped = rand() % 2,
              kind = 1 + (routine < 5 && rand() % 2);
    double *t = exactly((size_t)(n + order), NULL), *c = exactly((size_t)(kind * n * n), NULL),
           *added = exactly(3, NULL);
    for (int i = 0; i < n + order; ++i) t[i] = !clamped ? i : i < order ? order - 1 : i > n ? n : i;
    /* Kind 2 is rational: every other value is a weight. */
    for (int i = 0; i < kind * n * n; ++i) c[i] = sin(i) + 2 * (i % kind);
    SISLCurve *curve = newCurve(n, order, t, c, kind, 1, 0);
    SISLSurf *surface = newSurf(n, n, order, order, t, t, c, kind, 1, 0);
    curve->cuopen = surface->cuopen_1 = rand() % 3 - 1;
    for (int i = 0; i < n + order; ++i)
        t[i] = rand() % 40 || !i ? mostly(t[i], 60)
               : rand() % 2      ? t[i - 1]
                                 : nextafter(t[i - 1], 1e9);
    c[rand() % (kind * n)] = mostly(0.5, kind == 2 ? 3 : 12);
    for (int i = 0; i < 3; ++i)
        added[i] = mostly(rand() % 4 ? order - 1 + rand() % (4 * (n - order + 1) + 1) / 4.0
                                     : t[rand() % (n + order)],
                          20);
    const int choice = mostly_int(rand() % 2), count = choice < 0 ? choice : rand() % 4,
              target = mostly_int(order + 1);
    for (long failing = 0, failed = 1; failed; ++failing) {
        countdown = failing;
        const int reported = routine < 5 ? sisl_call(routine, curve, surface, added, count, target)
                                         : array_call(routine, n, order, t, c, added, choice);
        failed = countdown < 0;
        countdown = -1;
        EXPECT(reported == failed);
    }
    freeCurve(curve), freeSurf(surface);
    free(t), free(c), free(added);
}
