/* With 1 GiB of address space, a request past a limit is refused as such, and one that is merely
 * too large for the process is refused for memory. Threads that cannot start do no harm. */
#include "../c/expect.h"

#include <sys/resource.h>

int main(void) {
    enum { COUNT = 1000, DIM = 200 };
    EXPECT(!setrlimit(RLIMIT_AS, &(struct rlimit){1 << 30, 1 << 30}));
    static double knots[COUNT + 2], points[COUNT * DIM], many[6000000];
    for (size_t i = 0; i < COUNT + 2; ++i) knots[i] = (double)i;
    for (size_t i = 0; i < COUNT(many); ++i) many[i] = 1.5 + (double)i * 1e-4;
    const bs_basis bases[] = {{1, knots, COUNT + 2, 0}, {1, knots, DIM + 2, 0}};
    bs_curve *curve = NULL, *out = NULL;
    bs_patch *patch = NULL, *fine = NULL;
    bs_options *options = NULL;
    size_t count;
    OK(bs_curve_new(bases, &(bs_net){DIM, COUNT, points, NULL}, &curve));
    OK(bs_patch_new(bases, 2, &(bs_net){1, COUNT * DIM, points, NULL}, &patch));

    REFUSED(bs_elevate_refine(curve, 0, many, COUNT(many), NULL, &out), BS_ERR_LIMIT,
            "above the limit of 1073741824");
    REFUSED(bs_elevate_refine(curve, 0, many, 1000000, NULL, &out), BS_ERR_MEMORY, "out of memory");
    REFUSED(bs_patch_elevate_refine(patch, (bs_refinement[]){{0, many, 40000}, {0, many, 40000}}, 2,
                                    NULL, &fine),
            BS_ERR_LIMIT, "limit");
    REFUSED(bs_patch_elevate_refine(patch, (bs_refinement[]){{0, many, 20000}, {0, many, 20000}}, 2,
                                    NULL, &fine),
            BS_ERR_MEMORY, "bytes");
    REFUSED(bs_uniform_knots(bases, 1 << 21, many, COUNT(many), &count), BS_ERR_LIMIT, "limit");
    REFUSED(bs_uniform_knots(bases, 1 << 20, many, 10, &count), BS_ERR_CAPACITY, "room for 10");
    EXPECT(!out && !fine);

    /* Leaves room for the result, but not for the stacks of 16 threads. */
    OK(bs_options_new(&options));
    OK(bs_options_set_threads(options, 16));
    void *volatile spare = malloc(30 << 20), *volatile hoard = NULL;
    for (void **block; (block = malloc(1 << 20)); hoard = block) *block = hoard;
    free(spare);
    OK(bs_patch_elevate_refine(patch, (bs_refinement[]){{2, NULL, 0}, {2, NULL, 0}}, 2, options,
                               &fine));
    return failures;
}
