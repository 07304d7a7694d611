/* Ordinary input raises no invalid, divide-by-zero or overflow flag, and runs with those traps
 * unmasked. No mode of the host's has any effect on a call, or is changed by one. */
#include "../c/expect.h"

#include <fenv.h>
#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

enum { SAMPLES = 9, TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

static double random_share(void) { return rand() / (RAND_MAX + 1.0); }

/* Checks `*made` against `curve`, and releases it. */
static void expect_near(const bs_curve *curve, bs_status status, bs_curve **made,
                        const double *bound) {
    double parameters[SAMPLES], before[3 * SAMPLES], after[3 * SAMPLES], derivatives[9];
    bs_basis basis;
    bs_net net;
    if (!OK(status) || !OK(bs_curve_get(*made, &basis, &net))) return;
    const double start = basis.knots[basis.degree], end = basis.knots[net.point_count];
    for (int i = 0; i < SAMPLES; ++i) parameters[i] = start + (end - start) * (i + 0.37) / SAMPLES;
    OK(bs_curve_evaluate(curve, parameters, SAMPLES, 0, before, 3 * SAMPLES));
    OK(bs_curve_evaluate(*made, parameters, SAMPLES, 0, after, 3 * SAMPLES));
    OK(bs_curve_evaluate(*made, &end, 1, 2, derivatives, 9));
    EXPECT(close_to(before, after, net.dim * SAMPLES, 1e-12 + (bound ? *bound : 0)));
    bs_curve_free(*made);
}

static void one_curve(int round, const bs_options *options) {
    const size_t degree = (size_t)(round % 37 == 0 ? 27 : rand() % 10),
                 dim = 1 + (size_t)rand() % 3, spans = 1 + (size_t)rand() % 12;
    const int form = rand() % 3, flat = rand() % 8 == 0;
    double knots[200], points[600], weights[200], added[12], at = 0;
    size_t count = 0;
    for (size_t i = 0; i <= spans + (form == 1 ? 2 * degree : 0); ++i, at += 0.1 + random_share()) {
        const int is_end = i == 0 || i == spans;
        for (size_t times = form == 1 ? 1
                            : is_end  ? (form == 0 ? degree + 1 : 1)
                                      : 1 + (size_t)rand() % (degree % 8 + 1);
             times--;)
            knots[count++] = at;
    }
    const size_t point_count = form == 2 ? count - 1 : count - degree - 1;
    for (size_t i = 0; i < point_count * dim; ++i) points[i] = flat ? 0 : random_share();
    for (size_t i = 0; i < point_count; ++i) weights[i] = 0.5 + random_share();
    bs_basis basis = {degree, knots, count, form == 2 ? BS_PERIODIC : 0};
    bs_net net = {dim, point_count, points, rand() % 2 ? weights : NULL};
    bs_curve *curve, *made[3], *fine;
    if (!OK(bs_curve_from_one_period(&basis, &net, &curve)) ||
        !OK(bs_curve_get(curve, &basis, &net)))
        return;
    const double start = basis.knots[degree], end = basis.knots[net.point_count];
    for (size_t i = 0; i < COUNT(added); ++i)
        added[i] = start + (end - start) * (0.01 + 0.98 * random_share());
    const bs_refinement wanted = {(size_t)rand() % 3, added, (size_t)rand() % COUNT(added)};

    double bound;
    expect_near(curve,
                bs_elevate_refine(curve, wanted.raise_by, added, wanted.knot_count, options, made),
                made, NULL);
    expect_near(curve, bs_insert_knot(curve, added[0], 1, made), made, NULL);
    expect_near(curve, bs_trim(curve, start, added[0], options, made), made, NULL);
    expect_near(curve, bs_simplify(curve, 0.2, options, made, &bound), made, &bound);
    if (degree > 1 && degree < 6)
        expect_near(curve, bs_reduce_degree(curve, 1, 0.05, options, made, &bound), made, &bound);
    if (degree < 10 && OK(bs_elevate_refine(curve, 1, added, wanted.knot_count, options, &fine))) {
        expect_near(curve, bs_simplify(fine, 1e-10, options, made, &bound), made, &bound);
        expect_near(curve, bs_reduce_degree(fine, 1, 1e-10, options, made, &bound), made, &bound);
        expect_near(curve,
                    bs_make_compatible((const bs_curve *[]){curve, fine}, 2, NULL, options, made, 2,
                                       &bound),
                    made, &bound);
        bs_curve_free(made[1]);
        bs_curve_free(fine);
    }
    bs_patch *patch, *fine_patch;
    if (OK(bs_patch_new((bs_basis[]){basis, {0, (double[]){0, 1}, 2, 0}}, 2, &net, &patch))) {
        if (OK(bs_patch_elevate_refine(patch, (bs_refinement[]){wanted, {1, NULL, 0}}, 2, options,
                                       &fine_patch)))
            bs_patch_free(fine_patch);
        bs_patch_free(patch);
    }
    bs_curve_free(curve);
}

static void many_curves(void) {
    bs_options *options = NULL;
    OK(bs_options_new(&options));
    for (int round = 0; round < 1200; ++round) {
        OK(bs_options_set_method(options, (uint32_t)round % 3));
        if (bs_options_set_instruction_set(options, (uint32_t)round % 4) != BS_ERR_UNSUPPORTED)
            one_curve(round, options);
    }
    bs_options_free(options);
}

#if defined(__x86_64__)
/* Every trap unmasked, tiny values flushed, and rounding towards zero. */
enum { USUAL = _MM_MASK_MASK, STRANGE = 0xe040 };
static unsigned get_mode(void) { return _mm_getcsr(); }
static void set_mode(unsigned mode) { _mm_setcsr(mode); }
#else
/* AArch64: tiny values flushed, and rounding towards zero. */
enum { USUAL = 0, STRANGE = 1 << 24 | 3 << 22 };
static unsigned get_mode(void) { return __builtin_aarch64_get_fpcr(); }
static void set_mode(unsigned mode) { __builtin_aarch64_set_fpcr(mode); }
#endif

static int note_mode(size_t done, size_t total, void *mode) {
    *(unsigned *)mode = get_mode();
    return done > total;
}

/* Refines subnormal data on two threads, and has a NaN refused, all in `mode`. */
static bs_curve *refine_in(unsigned mode) {
    static const double knots[] = {0, 0, 3e-320, 3e-320}, points[] = {1e-310, 0.1, 7e-310, 0.7},
                        added = 1e-320, not_a_number = NAN;
    const bs_refinement wanted[] = {{2, &added, 1}, {0, &not_a_number, 1}};
    bs_curve *curve = NULL, *out[2] = {NULL, NULL};
    bs_options *options = NULL;
    bs_status statuses[2];
    unsigned seen = 0;
    const unsigned before = get_mode();
    set_mode(mode);
    const int failed =
        bs_options_new(&options) || bs_options_set_threads(options, 2) ||
        bs_curve_new(&(bs_basis){1, knots, 4, 0}, &(bs_net){2, 2, points, NULL}, &curve) ||
        bs_elevate_refine_batch((const bs_curve *[]){curve, curve}, wanted, 2, options, note_mode,
                                &seen, out, statuses, 2);
    const unsigned after = get_mode();
    set_mode(before);
    EXPECT(!failed && statuses[0] == BS_OK && statuses[1] == BS_ERR_NOT_FINITE);
    EXPECT(mode != STRANGE || (seen == STRANGE && after == STRANGE));
    bs_options_free(options);
    bs_curve_free(curve);
    return out[0];
}

static void strange_mode(void) {
    bs_curve *results[] = {refine_in(USUAL), refine_in(STRANGE)};
    bs_basis basis;
    bs_net nets[2];
    if (OK(bs_curve_get(results[0], &basis, &nets[0])) &&
        OK(bs_curve_get(results[1], &basis, &nets[1])))
        EXPECT(nets[1].points[2] > 1e-310 &&
               !memcmp(nets[0].points, nets[1].points, 2 * nets[0].point_count * sizeof(double)));
    bs_curve_free(results[0]), bs_curve_free(results[1]);
}

int main(void) {
    many_curves();
    EXPECT(!fetestexcept(TRAPS));
    const int traps = feenableexcept(TRAPS) != -1;
    many_curves();
    EXPECT(!traps || fegetexcept() == TRAPS);
    strange_mode();
    return failures;
}
