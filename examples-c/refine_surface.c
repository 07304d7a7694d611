/* k-refines a quarter ring, as isogeometric analysis does: raises the degree, and cuts each span
 * into four with simple knots. Then checks that its points still lie at their radii. */
#include "check.h"

#include <math.h>

/* How far the ring strays from the radius 1 + v, on a grid of parameters (u, v). */
static double largest_radius_error(const bs_patch *ring) {
    double worst = 0;
    for (int j = 0; j <= 10; ++j) {
        for (int i = 0; i <= 10; ++i) {
            const double site[] = {i / 10.0, j / 10.0};
            double point[2];
            check(bs_patch_evaluate(ring, site, 1, 0, point, 2));
            const double radius = hypot(point[0], point[1]);
            worst = fmax(worst, fabs(radius - (1 + site[1])));
        }
    }
    return worst;
}

int main(int argc, char **argv) {
    (void)argc;
    (void)argv;
    const double angular[] = {0, 0, 0, 1, 1, 1};
    const double radial[] = {0, 0, 1, 1};
    const double points[] = {1, 0, 1, 1, 0, 1, 2, 0, 2, 2, 0, 2};
    const double weights[] = {1, sqrt(0.5), 1, 1, sqrt(0.5), 1};
    const bs_basis bases[] = {{2, angular, 6, 0}, {1, radial, 4, 0}};
    const bs_net net = {.dim = 2, .point_count = 6, .points = points, .weights = weights};

    double cuts[2][3];
    bs_refinement to_cubic[2];
    for (int d = 0; d < 2; ++d) {
        to_cubic[d] = (bs_refinement){3 - bases[d].degree, cuts[d], 0};
        check(bs_uniform_knots(&bases[d], 4, cuts[d], 3, &to_cubic[d].knot_count));
    }
    bs_patch *ring, *refined;
    check(bs_patch_new(bases, 2, &net, &ring));
    check(bs_patch_elevate_refine(ring, to_cubic, 2, NULL, &refined));

    bs_basis new_bases[2];
    bs_net new_net;
    check(bs_patch_get(refined, new_bases, 2, &new_net));
    const double worst = largest_radius_error(refined);
    printf("degrees %zu and %zu, %zu points, radii right to %.1e\n", new_bases[0].degree,
           new_bases[1].degree, new_net.point_count, worst);
    bs_patch_free(ring);
    bs_patch_free(refined);
    return new_net.point_count == 49 && worst <= 2e-14 ? EXIT_SUCCESS : EXIT_FAILURE;
}
