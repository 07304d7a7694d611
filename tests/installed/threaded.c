/* The library's own threads give the bits that one thread gives. */
#include "../c/expect.h"

enum { CURVES = 2000 };

int main(void) {
    static const double knots[] = {0, 0, 0, 1, 1, 1}, points[] = {0, 0, 6, 12, 12, 0};
    static const bs_curve *curves[CURVES];
    static bs_curve *made[CURVES];
    static bs_refinement wanted[CURVES];
    static bs_status statuses[CURVES];
    static double added[CURVES];
    bs_curve *arch = NULL;
    bs_options *options = NULL;
    OK(bs_curve_new(&(bs_basis){2, knots, 6, 0}, &(bs_net){2, 3, points, NULL}, &arch));
    OK(bs_options_new(&options));
    OK(bs_options_set_threads(options, 4));
    for (size_t i = 0; i < CURVES; ++i) {
        curves[i] = arch, added[i] = (i + 0.5) / CURVES;
        wanted[i] = (bs_refinement){i % 9, &added[i], 1};
    }
    OK(bs_elevate_refine_batch(curves, wanted, CURVES, options, NULL, NULL, made, statuses,
                               CURVES));
    for (size_t i = 0; i < CURVES; ++i) {
        bs_curve *alone = NULL;
        bs_basis basis;
        bs_net ours, theirs;
        if (OK(bs_elevate_refine(arch, i % 9, &added[i], 1, NULL, &alone)) &&
            OK(bs_curve_get(alone, &basis, &theirs)) && OK(bs_curve_get(made[i], &basis, &ours)))
            EXPECT(!memcmp(ours.points, theirs.points, 2 * ours.point_count * sizeof(double)));
        bs_curve_free(alone), bs_curve_free(made[i]);
    }
    bs_options_free(options), bs_curve_free(arch);
    return failures;
}
