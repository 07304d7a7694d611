/* The three algorithms of The NURBS Book, with a point type and a dimension of the caller's. */
#include "../c/expect.h"

static int dim = 2;
#define BS_NURBSBOOK_DIM dim
#include <bsrefine_nurbsbook.h>

typedef struct {
    double x, w;
} point;

int main(void) {
    const double U[] = {0, 0, 0, 1, 2, 2, 2};
    const point Pw[] = {{0, 1}, {8, 2}, {16, 4}, {8, 1}};
    double knots[12] = {0};
    point Qw[8];
    int n = -1;

    OK(CurveKnotIns(3, 2, U, Pw, 1, 3, 1, 1, &n, knots, Qw));
    EXPECT(n == 4 && close_to(knots, (double[]){0, 0, 0, 1, 1, 2, 2, 2}, 8, 0));
    EXPECT(close_to((double *)Qw, (double[]){0, 1, 8, 2, 12, 3, 16, 4, 8, 1}, 10, 0));

    OK(RefineKnotVectCurve(3, 2, U, Pw, (double[]){0.5, 1.5}, 1, knots, Qw));
    EXPECT(close_to(knots, (double[]){0, 0, 0, 0.5, 1, 1.5, 2, 2, 2}, 9, 0));
    EXPECT(
        close_to((double *)Qw, (double[]){0, 1, 4, 1.5, 10, 2.5, 14, 3.5, 12, 2.5, 8, 1}, 12, 0));
    OK(RefineKnotVectCurve(3, 2, U, Pw, NULL, -1, knots, Qw));

    /* In place, and in another dimension. */
    dim = 1;
    double values[6] = {0, 6, 12, 6};
    OK(DegreeElevateCurve(3, 2, knots, values, 1, &n, knots, values));
    EXPECT(n == 5 && close_to(knots, (double[]){0, 0, 0, 0, 1, 1, 2, 2, 2, 2}, 10, 0));
    EXPECT(close_to(values, (double[]){0, 4, 7, 11, 10, 6}, 6, 12e-14));

    knots[0] = 7;
    EXPECT(CurveKnotIns(3, 2, U, Pw, 1, 2, 1, 1, &n, knots, Qw) == BS_ERR_ARGUMENT);
    EXPECT(CurveKnotIns(3, 2, U, Pw, 1, 3, 0, 1, &n, knots, Qw) == BS_ERR_ARGUMENT);
    EXPECT(CurveKnotIns(3, 2, U, Pw, 1, 99, 1, 1, &n, knots, Qw) == BS_ERR_ARGUMENT);
    EXPECT(CurveKnotIns(3, 2, U, Pw, 1, 3, 1, 3, &n, knots, Qw) == BS_ERR_MULTIPLICITY);
    EXPECT(CurveKnotIns(3, 2, U, Pw, 1, 3, 1, -1, &n, knots, Qw) == BS_ERR_COUNT);
    EXPECT(RefineKnotVectCurve(3, 2, U, Pw, (double[]){NAN}, 0, knots, Qw) == BS_ERR_NOT_FINITE);
    EXPECT(DegreeElevateCurve(3, 2, U, Pw, -1, &n, knots, Qw) == BS_ERR_DEGREE);
    EXPECT(DegreeElevateCurve(-1, 2, U, Pw, 1, &n, knots, Qw) == BS_ERR_COUNT);
    EXPECT(DegreeElevateCurve(3, 2, U, Pw, 1, &n, knots, NULL) == BS_ERR_NULL);
    EXPECT(n == 5 && knots[0] == 7);
    return failures;
}
