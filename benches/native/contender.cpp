// What the Rust harness calls.
#include "contender.hpp"

extern "C" {

Contender *contender_new(int library, const Job *job, const bs_options *options) {
    switch (library) {
    case 0: return prepare_ours(*job, options).release();
    case 1: return prepare_sisl(*job, false).release();
    case 2: return prepare_sisl(*job, true).release();
    default: return prepare_occt(*job).release();
    }
}

void contender_free(Contender *contender) { delete contender; }

void contenders_run(Contender *const *contenders, size_t count) {
    for (size_t i = 0; i < count; ++i) contenders[i]->run(nullptr);
}

// Hands the knots and then the points to `take`.
bool contender_outcome(Contender *contender, void (*take)(void *, const double *, size_t),
                       void *knots, void *points) {
    Outcome outcome;
    if (!contender->run(&outcome)) return false;
    take(knots, outcome.knots.data(), outcome.knots.size());
    take(points, outcome.points.data(), outcome.points.size());
    return true;
}
}
