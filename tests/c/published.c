/* The worked examples of the two source texts. */
#include "expect.h"

static void expect_curve(bs_curve *curve, size_t degree, const double *knots, const double *points,
                         size_t count, double size) {
    bs_basis basis;
    bs_net net;
    if (OK(bs_curve_get(curve, &basis, &net)) &&
        EXPECT(basis.degree == degree && net.point_count == count)) {
        EXPECT(basis.knot_count == count + degree + 1 &&
               close_to(basis.knots, knots, basis.knot_count, 0));
        EXPECT(close_to(net.points, points, count * net.dim, 1e-14 * size));
    }
    bs_curve_free(curve);
}

/* Huang, Hu and Martin, figure 1: order 4 to order 5. */
static void figure_1(void) {
    const double knots[] = {0, 0, 0, 0, 0.5, 0.5, 1, 1, 1, 1};
    const double points[] = {260, 100, 100, 260, 260, 420, 420, 420, 580, 260, 420, 100};
    const double raised_knots[] = {0, 0, 0, 0, 0, 0.5, 0.5, 0.5, 1, 1, 1, 1, 1};
    const double raised_points[] = {260, 100, 140, 220, 180, 340, 280, 420,
                                    400, 420, 500, 340, 540, 220, 420, 100};
    /* The paper's first derivative coefficients, times the degree. */
    const double slopes[] = {-960, 960, 960, 960, 480, 0, 960, -960, -960, -960};
    bs_curve *curve = NULL, *result = NULL;
    bs_options *options = NULL;
    OK(bs_curve_new(&(bs_basis){3, knots, 10, 0}, &(bs_net){2, 6, points, NULL}, &curve));
    OK(bs_options_new(&options));
    for (uint32_t method = BS_METHOD_AUTO; method <= BS_METHOD_BLEND; ++method) {
        OK(bs_options_set_method(options, method));
        if (OK(bs_elevate_refine(curve, 1, NULL, 0, options, &result)))
            expect_curve(result, 4, raised_knots, raised_points, 8, 580);
    }
    if (OK(bs_curve_derivative(curve, &result))) expect_curve(result, 2, knots + 1, slopes, 5, 960);
    bs_options_free(options);
    bs_curve_free(curve);
}

/* Inserts 0.5 into a curve whose points are the unit vectors, so that the result's coordinates are
 * its coefficients. Points `first` on are cut with `ratios`; the others only move. */
static void insert_a_half(size_t degree, const double *knots, size_t count, size_t first,
                          const double *ratios) {
    double points[12 * 12] = {0}, expected[13 * 12] = {0}, refined[18];
    for (size_t i = 0; i < count; ++i) points[i * count + i] = 1;
    for (size_t i = 0; i <= count; ++i) {
        const double a = i < first ? 1 : i < first + degree ? ratios[i - first] : 0;
        if (a > 0) expected[i * count + i] = a;
        if (a < 1) expected[i * count + i - 1] = 1 - a;
    }
    for (size_t i = 0; i < count + degree + 2; ++i)
        refined[i] = i < first + degree ? knots[i] : i == first + degree ? 0.5 : knots[i - 1];
    bs_curve *curve = NULL, *result = NULL;
    OK(bs_curve_new(&(bs_basis){degree, knots, count + degree + 1, 0},
                    &(bs_net){count, count, points, NULL}, &curve));
    if (OK(bs_insert_knot(curve, 0.5, 1, &result)))
        expect_curve(result, degree, refined, expected, count + 1, 1);
    bs_curve_free(curve);
}

int main(int argc, char **argv) {
    (void)argc, (void)argv;
    figure_1();
    /* The course note on Boehm's rule: inside a span, and at a simple knot. */
    const double cubic[] = {0, 0, 0, 0, 0.2, 0.4, 0.6, 0.8, 1, 1, 1, 1};
    const double quartic[] = {0,     0,    0,     0, 0, 0.125, 0.25, 0.375, 0.5,
                              0.625, 0.75, 0.875, 1, 1, 1,     1,    1};
    insert_a_half(3, cubic, 8, 3, (const double[]){5.0 / 6, 0.5, 1.0 / 6});
    insert_a_half(4, quartic, 12, 5, (const double[]){0.75, 0.5, 0.25, 0});
    return failures;
}
