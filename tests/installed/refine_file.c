/* Refines the splines of one file into another, so that tests/api/foreign.rs can judge a build for
 * another platform. Both files are lists of doubles, in which an array is its length and its
 * values.
 *
 * A job is the method, the instruction set, the number of bases and dim; for each basis its degree,
 * flags, knots, raise and new knots; and the points and weights. A result is the knots of each
 * basis, and the points and weights. */
#include "../c/expect.h"

static double input[1 << 22];
static const double *next = input;
static FILE *output;

static size_t number(void) { return (size_t)*next++; }

static const double *array(size_t *length) {
    *length = number();
    next += *length;
    return *length ? next - *length : NULL;
}

static void put(const double *values, size_t length) {
    const double count = (double)length;
    EXPECT(fwrite(&count, sizeof count, 1, output) == 1);
    EXPECT(!length || fwrite(values, sizeof *values, length, output) == length);
}

static void one_job(bs_options *options) {
    OK(bs_options_set_method(options, (uint32_t)number()));
    OK(bs_options_set_instruction_set(options, (uint32_t)number()));
    const size_t count = number();
    bs_basis bases[3];
    bs_refinement wanted[3];
    bs_net net = {number(), 0, NULL, NULL};
    for (size_t i = 0; i < count; ++i) {
        bases[i].degree = number();
        bases[i].flags = (uint32_t)number();
        bases[i].knots = array(&bases[i].knot_count);
        wanted[i].raise_by = number();
        wanted[i].knots = array(&wanted[i].knot_count);
    }
    size_t values, weights;
    net.points = array(&values);
    net.weights = array(&weights);
    net.point_count = values / net.dim;

    bs_curve *curve = NULL, *fine_curve = NULL;
    bs_patch *patch = NULL, *fine_patch = NULL;
    if (count == 1 ? OK(bs_curve_new(bases, &net, &curve)) &&
                         OK(bs_elevate_refine(curve, wanted->raise_by, wanted->knots,
                                              wanted->knot_count, options, &fine_curve)) &&
                         OK(bs_curve_get(fine_curve, bases, &net))
                   : OK(bs_patch_new(bases, count, &net, &patch)) &&
                         OK(bs_patch_elevate_refine(patch, wanted, count, options, &fine_patch)) &&
                         OK(bs_patch_get(fine_patch, bases, count, &net))) {
        for (size_t i = 0; i < count; ++i) put(bases[i].knots, bases[i].knot_count);
        put(net.points, net.point_count * net.dim);
        put(net.weights, net.weights ? net.point_count : 0);
    }
    bs_curve_free(curve), bs_curve_free(fine_curve);
    bs_patch_free(patch), bs_patch_free(fine_patch);
}

int main(int count, char **arguments) {
    FILE *jobs = count == 3 ? fopen(arguments[1], "rb") : NULL;
    if (!jobs || !(output = fopen(arguments[2], "wb"))) return 2;
    const double *end = input + fread(input, sizeof *input, COUNT(input), jobs);
    bs_options *options = NULL;
    if (EXPECT(feof(jobs)) && OK(bs_options_new(&options)))
        while (next < end) one_job(options);
    bs_options_free(options);
    return fclose(jobs) || fclose(output) || failures;
}
