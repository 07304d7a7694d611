/* An ordinary SISL program, which knows nothing of bsrefine. It reads splines from standard input,
 * refines each in several ways, and writes every result as doubles to standard output.
 *
 * A spline is: directions, dim, kind; for each direction order, count, openness and the knots; then
 * the coefficients. A result is four lengths, and then that many values of structure, knots,
 * Cartesian and homogeneous coefficients. */
#include <sisl.h>

#include <stdio.h>
#include <stdlib.h>

static double *take(int count) {
    double *values = malloc((size_t)count * sizeof(double));
    if (!values || fread(values, sizeof(double), (size_t)count, stdin) != (size_t)count) exit(2);
    return values;
}

static void put(const double *values, int count) {
    if (count) fwrite(values, sizeof(double), (size_t)count, stdout);
}

static void put_result(const double *head, int head_count, const double *knots[2],
                       const int knot_counts[2], const double *cartesian, const double *homogeneous,
                       int count, int dim) {
    const int extra = homogeneous ? count * (dim + 1) : 0;
    put((double[]){head_count, knot_counts[0] + knot_counts[1], count * dim, extra}, 4);
    put(head, head_count), put(knots[0], knot_counts[0]), put(knots[1], knot_counts[1]);
    put(cartesian, count * dim), put(homogeneous, extra);
}

static void put_curve(SISLCurve *c, int status) {
    if (status < 0) {
        put((double[]){1, 0, 0, 0, status}, 5);
        return;
    }
    put_result((double[]){status, c->ik, c->in, c->ikind, c->idim, c->cuopen, c->icopy > 0}, 7,
               (const double *[]){c->et, NULL}, (int[]){c->in + c->ik, 0}, c->ecoef, c->rcoef,
               c->in, c->idim);
    freeCurve(c);
}

static void put_surface(SISLSurf *s, int status, const SISLSurf *source) {
    if (status < 0) {
        put((double[]){1, 0, 0, 0, status}, 5);
        return;
    }
    put_result((double[]){status, s->ik1, s->ik2, s->in1, s->in2, s->ikind, s->idim, s->cuopen_1,
                          s->cuopen_2, s->icopy > 0, s == source},
               11, (const double *[]){s->et1, s->et2}, (int[]){s->in1 + s->ik1, s->in2 + s->ik2},
               s->ecoef, s->rcoef, s->in1 * s->in2, s->idim);
    if (s != source) freeSurf(s);
}

/* The middle of each span that has room for one. */
static int halves(const double *t, int order, int count, double *out) {
    int made = 0;
    for (int i = order - 1; i < count; ++i)
        if (t[i] < (t[i] + t[i + 1]) / 2 && (t[i] + t[i + 1]) / 2 < t[i + 1])
            out[made++] = (t[i] + t[i + 1]) / 2;
    return made;
}

/* SISL's s1017 leaves the status alone on a periodic curve, so it starts at 0. */
#define CURVE(call)                                                                                \
    do {                                                                                           \
        SISLCurve *out = NULL;                                                                     \
        int status = 0;                                                                            \
        call;                                                                                      \
        put_curve(out, status);                                                                    \
    } while (0)
#define SURFACE(call)                                                                              \
    do {                                                                                           \
        SISLSurf *out = NULL;                                                                      \
        int status = 0;                                                                            \
        call;                                                                                      \
        put_surface(out, status, s);                                                               \
    } while (0)

static void refine_curve(SISLCurve *c) {
    static double cuts[4096];
    const int count = halves(c->et, c->ik, c->in, cuts);
    const double start = c->et[c->ik - 1], last = c->et[c->in + c->ik - 1];
    for (int order = c->ik - 1; order <= c->ik + 2; ++order) CURVE(s1750(c, order, &out, &status));
    CURVE(s1017(c, &out, cuts[count / 2], &status));
    CURVE(s1017(c, &out, start, &status));
    CURVE(s1017(c, &out, last + 1, &status));
    CURVE(s1018(c, cuts, count, &out, &status));
    /* SISL takes no knots for a periodic curve as a failed allocation. */
    if (c->cuopen != -1) CURVE(s1018(c, cuts, 0, &out, &status));
    /* Outside the domain of an open curve, SISL's new weights can be zero. */
    if (c->et[0] < start && !c->rcoef) CURVE(s1017(c, &out, (c->et[0] + start) / 2, &status));

    /* The output in the input's variable, and a routine that raises the order inside SISL. */
    SISLCurve *raised = c;
    int status = 0;
    s1750(raised, c->ik + 1, &raised, &status);
    if (c->cuopen != -1) CURVE(s1715(c, raised, 1, 0, &out, &status));
    put_curve(raised, status);
}

static void refine_surface(SISLSurf *s) {
    static double first[4096], second[4096];
    const int counts[] = {halves(s->et1, s->ik1, s->in1, first),
                          halves(s->et2, s->ik2, s->in2, second)};
    SURFACE(s1387(s, s->ik1 + 1, s->ik2 + 1, &out, &status));
    SURFACE(s1387(s, s->ik1, s->ik2 + 2, &out, &status));
    SURFACE(s1387(s, s->ik1, s->ik2, &out, &status));
    SURFACE(s1387(s, s->ik1 - 1, s->ik2, &out, &status));
    SURFACE(s1025(s, first, counts[0], second, counts[1], &out, &status));
    SURFACE(s1025(s, first, 1, second, 0, &out, &status));
    SURFACE(s1025(s, &s->et1[s->ik1 - 1], 1, second, 1, &out, &status));
    SURFACE(s1025(s, first, 0, (double[]){s->et2[0] - 1}, 1, &out, &status));
}

int main(void) {
    for (double head[3]; fread(head, sizeof(double), 3, stdin) == 3;) {
        const int directions = (int)head[0], dim = (int)head[1], kind = (int)head[2];
        int order[2] = {0, 0}, count[2] = {1, 1}, open[2] = {0, 0};
        double *knots[2] = {NULL, NULL};
        for (int d = 0; d < directions; ++d) {
            double *sizes = take(3);
            order[d] = (int)sizes[0], count[d] = (int)sizes[1], open[d] = (int)sizes[2];
            knots[d] = take(order[d] + count[d]);
            free(sizes);
        }
        double *coefficients = take(count[0] * count[1] * (dim + (kind % 2 == 0)));
        if (directions == 1) {
            SISLCurve *c = newCurve(count[0], order[0], knots[0], coefficients, kind, dim, 1);
            c->cuopen = open[0];
            refine_curve(c);
            freeCurve(c);
        } else {
            SISLSurf *s = newSurf(count[0], count[1], order[0], order[1], knots[0], knots[1],
                                  coefficients, kind, dim, 1);
            s->cuopen_1 = open[0], s->cuopen_2 = open[1];
            refine_surface(s);
            freeSurf(s);
        }
        free(knots[0]), free(knots[1]), free(coefficients);
    }
    return 0;
}
