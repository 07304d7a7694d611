/* Each kind of bad input gets its own status and message, and no output is written. */
#include "expect.h"

static const double KNOTS[] = {0, 0, 1, 2, 2}, POINTS[] = {0, 1, 4};

static bs_status make(size_t degree, const double *knots, size_t knot_count, uint32_t flags,
                      bs_net net) {
    bs_curve *out = (bs_curve *)&failures;
    const bs_status status =
        bs_curve_new(&(bs_basis){degree, knots, knot_count, flags}, &net, &out);
    if (status == BS_OK) bs_curve_free(out);
    else EXPECT(out == (bs_curve *)&failures);
    return status;
}

static void bad_curves(void) {
    const bs_net net = {1, 3, POINTS, NULL};
    double *one = exactly(1, KNOTS);
    REFUSED(make(3, one, 1, 0, (bs_net){1, 1, one, NULL}), BS_ERR_COUNT, "point_count is 1");
    REFUSED(make(1, one, 9, 0, (bs_net){1, 3, one, NULL}), BS_ERR_COUNT, "knot_count is 9");
    REFUSED(make(1, one, 5, 0, (bs_net){(size_t)1 << 29, 3, one, NULL}), BS_ERR_LIMIT,
            "above the limit");
    REFUSED(make(1, one, 5, 0, (bs_net){SIZE_MAX / 2, 3, one, NULL}), BS_ERR_LIMIT, "overflows");
    free(one);
    REFUSED(make(1, NULL, 5, 0, net), BS_ERR_NULL, "knots is NULL");
    REFUSED(make(1, KNOTS, 5, 0, (bs_net){1, 3, NULL, NULL}), BS_ERR_NULL, "points is NULL");
    REFUSED(make(1, (const double *)((uintptr_t)KNOTS + 1), 5, 0, net), BS_ERR_ARGUMENT,
            "not aligned");
    REFUSED(make(1, KNOTS, 5, 6, net), BS_ERR_ARGUMENT, "flags is 6");
    REFUSED(make(65, KNOTS, 5, 0, net), BS_ERR_DEGREE, "65");
    REFUSED(make(1, (const double[]){0, 0, NAN, 2, 2}, 5, 0, net), BS_ERR_NOT_FINITE,
            "knots[2] is NaN");
    REFUSED(make(1, (const double[]){0, 0, 3, 2, 2}, 5, 0, net), BS_ERR_KNOT_ORDER,
            "knots[3] = 2.0");
    REFUSED(make(1, (const double[]){0, 1, 1, 1, 2}, 5, 0, net), BS_ERR_EMPTY_DOMAIN, "[1.0, 1.0]");
    REFUSED(make(1, (const double[]){0, 0, 0, 2, 2}, 5, 0, net), BS_ERR_MULTIPLICITY,
            "multiplicity 3");
    REFUSED(make(1, KNOTS, 5, 0, (bs_net){1, 3, POINTS, POINTS}), BS_ERR_WEIGHT,
            "weights[0] = 0.0");
    REFUSED(make(1, KNOTS, 5, 0, (bs_net){1, 3, (const double[]){0, 1e308, 0}, NULL}), BS_ERR_RANGE,
            "points[1]");
    REFUSED(make(1, (const double[]){-1, 0, 1, 2, 3}, 5, BS_PERIODIC, net), BS_ERR_PERIODIC,
            "points[2] = 4.0");
    REFUSED(make(3, (const double[]){0, 1, 2, 3, 4}, 5, BS_PERIODIC, (bs_net){1, 4, KNOTS, NULL}),
            BS_ERR_COUNT, "bs_curve_from_one_period");
}

static void bad_calls(const bs_curve *curve) {
    bs_curve *out = NULL;
    bs_plan *plan = NULL;
    bs_basis basis;
    bs_net net;
    double value = 7, array[8] = {0};
    size_t removed = 7;
    REFUSED(bs_insert_knot(NULL, 0.5, 1, &out), BS_ERR_NULL, "curve is NULL");
    REFUSED(bs_insert_knot(curve, 0.5, 1, NULL), BS_ERR_NULL, "out is NULL");
    REFUSED(bs_insert_knot(curve, 2.5, 1, &out), BS_ERR_DOMAIN,
            "2.5 lies outside the domain [0.0, 2.0]");
    REFUSED(bs_insert_knot(curve, 1, 2, &out), BS_ERR_MULTIPLICITY, "1.0");
    REFUSED(bs_elevate_refine(curve, 0, NULL, 1, NULL, &out), BS_ERR_NULL, "new knots");
    REFUSED(bs_elevate_refine(curve, 0, &value, ((size_t)1 << 30) + 1, NULL, &out), BS_ERR_LIMIT,
            "new knots");
    REFUSED(bs_curve_evaluate(curve, KNOTS, 2, 0, &value, 1), BS_ERR_CAPACITY,
            "room for 1 values, but 2");
    REFUSED(bs_simplify(curve, 1, NULL, &out, NULL), BS_ERR_NULL, "error_bound");
    REFUSED(bs_remove_knot(curve, 0, 1, 1, NULL, &out, &removed, &value), BS_ERR_NO_SUCH_KNOT,
            "0.0");
    REFUSED(bs_reduce_degree(curve, 1, 0, NULL, &out, &value), BS_ERR_TOLERANCE, "cannot be met");
    REFUSED(bs_curve_get(curve, &basis, NULL), BS_ERR_NULL, "net");
    OK(bs_curve_get(curve, &basis, &net));
    REFUSED(
        bs_plan_between(&basis, &(bs_basis){1, (const double[]){0, 0, 2, 2}, 4, 0}, NULL, &plan),
        BS_ERR_NOT_NESTED, "knot 1.0");
    EXPECT(!out && !plan && value == 7 && removed == 7);
    OK(bs_plan_between(&basis, &basis, NULL, &plan));
    REFUSED(bs_plan_apply(plan, &(bs_net){1, 3, array, NULL}, array + 2, 3, NULL, 0),
            BS_ERR_ARGUMENT, "points overlaps");
    OK(bs_plan_apply(plan, &(bs_net){1, 3, array + 3, NULL}, array, 3, NULL, 0));
    EXPECT(strstr(bs_last_error(), "points overlaps"));
    bs_plan_free(plan);
}

static void names_and_null(void) {
    EXPECT(!strcmp(bs_status_name(BS_OK), "BS_OK") &&
           !strcmp(bs_status_name(BS_ERR_DOMAIN), "BS_ERR_DOMAIN"));
    EXPECT(!strcmp(bs_status_name(-1), "BS_UNKNOWN") && bs_version()[0] == '1' &&
           sizeof(bs_status) == 4);
    REFUSED(bs_options_set_method(NULL, 0), BS_ERR_NULL, "options");
    bs_curve_free(NULL);
    bs_patch_free(NULL);
    bs_plan_free(NULL);
    bs_options_free(NULL);
}

int main(int argc, char **argv) {
    (void)argc, (void)argv;
    bs_curve *curve = NULL;
    bad_curves();
    if (OK(bs_curve_new(&(bs_basis){1, KNOTS, 5, 0}, &(bs_net){1, 3, POINTS, NULL}, &curve)))
        bad_calls(curve);
    bs_curve_free(curve);
    names_and_null();
    return failures;
}
