/* Many threads on small stacks share one curve and one plan of degree 64, and each sees only its
 * own error text. */
#include "../c/expect.h"

#include <pthread.h>

enum { THREADS = 8, DEGREE = 64, COUNT = DEGREE + 2, STACK = 128 * 1024 };

static double knots[COUNT + DEGREE + 1], points[COUNT], weights[COUNT], expected[COUNT + 1];
static bs_curve *curve;
static bs_plan *plan;
static pthread_barrier_t all_have_failed;

/* The deepest calls: each method and instruction set at the degrees where their kernels change. */
static int go_deep(void) {
    const size_t degrees[] = {8, 25, 63};
    bs_options *options;
    int good = bs_options_new(&options) == BS_OK;
    for (uint32_t i = 0; good && i < 36; ++i) {
        const size_t degree = degrees[i / 12], count = degree + 2;
        const bs_basis basis = {degree, knots + DEGREE - degree, count + degree + 1, 0};
        const bs_basis bases[] = {basis, {0, knots + DEGREE, 2, 0}};
        const bs_net net = {1, count, points, weights};
        const bs_refinement wanted[] = {{DEGREE - degree, NULL, 0}, {1, NULL, 0}};
        bs_curve *own = NULL, *made[3] = {NULL, NULL, NULL};
        bs_patch *patch = NULL, *fine = NULL;
        double bound, values[3];
        if (bs_options_set_instruction_set(options, i % 4) == BS_ERR_UNSUPPORTED) continue;
        good = bs_options_set_method(options, i / 4 % 3) == BS_OK &&
               bs_curve_new(&basis, &net, &own) == BS_OK &&
               bs_elevate_refine(own, DEGREE - degree, NULL, 0, options, &made[0]) == BS_OK;
        if (good && i % 12 == 0)
            good = bs_simplify(made[0], 100, options, &made[1], &bound) == BS_OK &&
                   bs_reduce_degree(made[0], 1, 100, options, &made[2], &bound) == BS_OK &&
                   bs_patch_new(bases, 2, &net, &patch) == BS_OK &&
                   bs_patch_elevate_refine(patch, wanted, 2, options, &fine) == BS_OK &&
                   bs_patch_evaluate(fine, (const double[]){0.5, 0.5}, 1, 1, values, 3) == BS_OK;
        bs_curve_free(own), bs_curve_free(made[0]), bs_curve_free(made[1]), bs_curve_free(made[2]);
        bs_patch_free(patch), bs_patch_free(fine);
    }
    if (!good) fprintf(stderr, "%s\n", bs_last_error());
    bs_options_free(options);
    return good;
}

static void *work(void *number) {
    const size_t own = (size_t)number;
    int good = bs_last_error()[0] == '\0';
    char words[32];
    bs_curve *out = NULL;
    snprintf(words, sizeof words, "= %zu.5 lies", 100 + own);
    good &= bs_insert_knot(curve, 100.5 + (double)own, 1, &out) == BS_ERR_DOMAIN;
    pthread_barrier_wait(&all_have_failed);
    for (int round = 0; round < 20; ++round) {
        double fine[COUNT + 1], fine_weights[COUNT + 1];
        bs_basis basis;
        bs_net net;
        good &= bs_plan_apply(plan, &(bs_net){1, COUNT, points, weights}, fine, COUNT + 1,
                              fine_weights, COUNT + 1) == BS_OK &&
                close_to(fine, expected, COUNT + 1, 0) &&
                bs_insert_knot(curve, 0.25, 1, &out) == BS_OK &&
                bs_curve_get(out, &basis, &net) == BS_OK &&
                close_to(net.points, expected, COUNT + 1, 2e-14);
        bs_curve_free(out);
    }
    good &= strstr(bs_last_error(), words) != NULL && (own > 0 || go_deep());
    return good ? curve : NULL;
}

int main(void) {
    double unused[COUNT + 1];
    for (size_t i = 0; i < COUNT + DEGREE + 1; ++i)
        knots[i] = i <= DEGREE ? 0 : i == DEGREE + 1 ? 1 : 2;
    for (size_t i = 0; i < COUNT; ++i) points[i] = sin((double)i), weights[i] = 2 + cos((double)i);
    const bs_basis basis = {DEGREE, knots, COUNT + DEGREE + 1, 0};
    const bs_net net = {1, COUNT, points, weights};
    OK(bs_curve_new(&basis, &net, &curve));
    OK(bs_plan_new(&basis, &(bs_refinement){0, (const double[]){0.25}, 1}, NULL, &plan));
    OK(bs_plan_apply(plan, &net, expected, COUNT + 1, unused, COUNT + 1));

    pthread_attr_t small;
    pthread_t threads[THREADS];
    EXPECT(!pthread_attr_init(&small) && !pthread_attr_setstacksize(&small, STACK));
    EXPECT(!pthread_barrier_init(&all_have_failed, NULL, THREADS));
    for (size_t i = 0; i < THREADS; ++i)
        EXPECT(!pthread_create(&threads[i], &small, work, (void *)i));
    for (size_t i = 0; i < THREADS; ++i) {
        void *result = NULL;
        EXPECT(!pthread_join(threads[i], &result) && result);
    }
    EXPECT(bs_last_error()[0] == '\0');
    pthread_attr_destroy(&small);
    bs_curve_free(curve);
    bs_plan_free(plan);
    return failures;
}
