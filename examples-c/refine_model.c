/* Refines one block of a model, and shows how far that spreads. The model is an L of five square
 * blocks, of which every second one has its directions swapped and reversed. */
#include "check.h"

enum { BLOCKS = 5, CHOSEN = 1 };

/* The bilinear unit square with its lower left corner at (x, y). */
static bs_patch *block(double x, double y, int is_turned) {
    static const double knots[] = {0, 0, 1, 1};
    const bs_basis bases[] = {{1, knots, 4, 0}, {1, knots, 4, 0}};
    const double plain[] = {x, y, x + 1, y, x, y + 1, x + 1, y + 1};
    const double turned[] = {x, y + 1, x, y, x + 1, y + 1, x + 1, y};
    const bs_net net = {.dim = 2, .point_count = 4, .points = is_turned ? turned : plain};
    bs_patch *patch;
    check(bs_patch_new(bases, 2, &net, &patch));
    return patch;
}

/* Prints the counts of a model, and each direction of a block that has been refined. */
static void describe(const char *name, const bs_multipatch *model) {
    bs_multipatch_summary summary;
    const bs_patch *patches[BLOCKS];
    check(bs_multipatch_get(model, &summary));
    check(bs_multipatch_patches(model, patches, BLOCKS));
    printf("%s: %d interfaces, %d distinct points\n", name, (int)summary.interface_count,
           (int)summary.point_count);
    for (int i = 0; i < BLOCKS; ++i) {
        bs_basis bases[2];
        bs_net net;
        check(bs_patch_get(patches[i], bases, 2, &net));
        for (int direction = 0; direction < 2; ++direction) {
            const bs_basis *basis = &bases[direction];
            if (basis->knot_count > 4)
                printf("  block %d, direction %d: degree %d, a knot at %g\n", i, direction,
                       (int)basis->degree, basis->knots[basis->degree + 1]);
        }
    }
}

int main(int argc, char **argv) {
    (void)argc;
    (void)argv;
    static const double corners[BLOCKS][2] = {{0, 0}, {1, 0}, {2, 0}, {0, 1}, {0, 2}};
    bs_patch *blocks[BLOCKS];
    for (int i = 0; i < BLOCKS; ++i) blocks[i] = block(corners[i][0], corners[i][1], i % 2);

    bs_multipatch *model, *fine;
    check(bs_multipatch_new((const bs_patch *const *)blocks, BLOCKS, 1e-9, NULL, &model));
    describe("given", model);

    /* Both directions of one block: raise by 1, and insert a knot. */
    const double knot = 0.25;
    const bs_patch_refinement wanted[] = {{CHOSEN, 0, {1, &knot, 1}}, {CHOSEN, 1, {1, &knot, 1}}};
    check(bs_multipatch_elevate_refine(model, wanted, 2, NULL, &fine));
    describe("refined in block 1", fine);

    bs_multipatch_free(fine);
    bs_multipatch_free(model);
    for (int i = 0; i < BLOCKS; ++i) bs_patch_free(blocks[i]);
    return 0;
}
