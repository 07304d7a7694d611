/* A long call that is cancelled returns BS_ERR_CANCELLED and writes nothing. */
#include "../c/expect.h"

enum { DEGREE = 3, POINTS = 400, KNOTS = POINTS + DEGREE + 1 };

/* The state of the callback, which cancels the call at the question numbered `cancel_at`. */
typedef struct {
    size_t asked;
    size_t cancel_at;
} questions;

static int answer(void *context) {
    questions *state = (questions *)context;
    return ++state->asked == state->cancel_at;
}

typedef bs_status (*long_call)(const bs_curve *, const bs_options *, bs_curve **, double *);

static bs_status to_polynomial(const bs_curve *curve, const bs_options *options, bs_curve **out,
                               double *bound) {
    return bs_to_polynomial(curve, DEGREE, 1e-3, options, out, bound);
}

static bs_status reduce_degree(const bs_curve *curve, const bs_options *options, bs_curve **out,
                               double *bound) {
    return bs_reduce_degree(curve, 1, 1e-3, options, out, bound);
}

static bs_status simplify(const bs_curve *curve, const bs_options *options, bs_curve **out,
                          double *bound) {
    return bs_simplify(curve, 1e-3, options, out, bound);
}

/* Runs `call` to its end, and then cancels it at its first, middle and last question. */
static void check(long_call call, bs_curve *curve) {
    questions state = {0, 0};
    bs_options *options = NULL;
    bs_curve *out = NULL;
    double bound = 0;
    OK(bs_options_new(&options));
    OK(bs_options_set_cancel(options, answer, &state));
    OK(call(curve, options, &out, &bound));
    bs_curve_free(out);
    EXPECT(state.asked > 0);

    const size_t places[] = {1, (state.asked + 1) / 2, state.asked};
    for (size_t i = 0; i < COUNT(places); ++i) {
        state = (questions){0, places[i]};
        out = curve;
        bound = -1;
        REFUSED(call(curve, options, &out, &bound), BS_ERR_CANCELLED, "cancel");
        EXPECT(out == curve && bound == -1);
        EXPECT(state.asked == places[i]);
    }

    state = (questions){0, 1};
    OK(bs_options_set_cancel(options, NULL, NULL));
    if (OK(call(curve, options, &out, &bound))) bs_curve_free(out);
    EXPECT(state.asked == 0);
    bs_options_free(options);
}

int main(void) {
    static double knots[KNOTS], points[POINTS], weights[POINTS];
    for (int i = 0; i < KNOTS; ++i) knots[i] = i < DEGREE ? DEGREE : i > POINTS ? POINTS : i;
    for (int i = 0; i < POINTS; ++i) {
        points[i] = sin(0.1 * i);
        weights[i] = 2 + cos(0.07 * i);
    }
    bs_curve *curve = NULL;
    OK(bs_curve_new(&(bs_basis){DEGREE, knots, KNOTS, 0}, &(bs_net){1, POINTS, points, weights},
                    &curve));
    check(to_polynomial, curve);
    check(reduce_degree, curve);
    check(simplify, curve);
    bs_curve_free(curve);
    return failures;
}
