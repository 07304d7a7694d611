/* Every kernel on heap arrays of exactly the stated size, for valgrind to watch. The three ways to
 * refine must also agree. native/guard_pages.c runs this with other arrays. */
#include "expect.h"

static void refine_three_ways(const bs_basis *basis, const bs_net *net, const bs_refinement *wanted,
                              const bs_options *options) {
    bs_curve *curve = NULL, *fine = NULL;
    bs_plan *plan = NULL;
    bs_basis fine_basis;
    bs_net fine_net;
    bs_sizes sizes;
    if (!OK(bs_curve_new(basis, net, &curve)) ||
        !OK(bs_elevate_refine(curve, wanted->raise_by, wanted->knots, wanted->knot_count, options,
                              &fine)) ||
        !OK(bs_curve_get(fine, &fine_basis, &fine_net)) ||
        !OK(bs_plan_new(basis, wanted, options, &plan)) ||
        !OK(bs_elevate_refine_sizes(basis, net->dim, wanted, options, &sizes)))
        exit(EXIT_FAILURE);
    const size_t values = sizes.point_count * net->dim,
                 weight_count = net->weights ? sizes.point_count : 0;
    double *workspace = exactly(sizes.workspace, NULL), *knots = exactly(sizes.knot_count, NULL);
    double *points = exactly(values, NULL), *weights = exactly(weight_count, NULL);
    OK(bs_elevate_refine_into(basis, net, wanted, options, workspace, sizes.workspace, knots,
                              sizes.knot_count, points, values, weights, weight_count, &sizes));
    EXPECT(close_to(knots, fine_basis.knots, fine_basis.knot_count, 0) &&
           close_to(points, fine_net.points, values, 0));
    OK(bs_plan_apply(plan, net, points, values, weights, weight_count));
    EXPECT(close_to(points, fine_net.points, values, 2e-14) &&
           close_to(weights, fine_net.weights, weight_count, 6e-14));
    free(workspace), free(knots), free(points), free(weights);
    bs_plan_free(plan);
    bs_curve_free(curve);
    bs_curve_free(fine);
}

static void one_curve(size_t degree, size_t dim, int variant, const bs_options *options) {
    const size_t count = degree + 1 + (size_t)variant * 3, knot_count = count + degree + 1;
    double *knots = exactly(knot_count, NULL), *points = exactly(count * dim, NULL),
           *weights = exactly(count, NULL);
    for (size_t i = 0; i < knot_count; ++i)
        knots[i] = (double)(variant % 2 ? i : i < degree ? degree : i > count ? count : i);
    for (size_t i = 0; i < count * dim; ++i) points[i] = sin((double)i);
    for (size_t i = 0; i < count; ++i) weights[i] = 2 + cos((double)i);
    const bs_basis basis = {degree, knots, knot_count, 0};
    size_t added = 2 * (count - degree);
    double *thirds = exactly(added, NULL);
    OK(bs_uniform_knots(&basis, 3, thirds, added, &added));
    for (size_t raise_by = 0; raise_by < 3; ++raise_by)
        refine_three_ways(&basis, &(bs_net){dim, count, points, variant < 2 ? NULL : weights},
                          &(bs_refinement){raise_by, thirds, raise_by == 1 ? 0 : added}, options);
    free(knots), free(points), free(weights), free(thirds);
}

int main(int argc, char **argv) {
    (void)argc, (void)argv;
    const size_t degrees[] = {0, 1, 2, 3, 5, 8, 14}, dims[] = {1, 2, 3, 5, 9};
    bs_options *options = NULL;
    OK(bs_options_new(&options));
    for (uint32_t path = 0; path < 9; ++path) {
        const uint32_t set = BS_INSTRUCTIONS_PORTABLE + path / 3;
        if (bs_options_set_instruction_set(options, set) == BS_ERR_UNSUPPORTED && path >= 3)
            continue;
        OK(bs_options_set_method(options, path % 3));
        for (size_t i = 0; i < COUNT(degrees) * COUNT(dims); ++i)
            for (int variant = 0; variant < 4; ++variant)
                one_curve(degrees[i / COUNT(dims)], dims[i % COUNT(dims)], variant, options);
    }
    bs_options_free(options);
    return failures;
}
