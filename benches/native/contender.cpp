// What the Rust harness calls.
#include "contender.hpp"

// This mirrors `NativeLibrary` in src/contender.rs.
enum class Library : int { ours, sisl, relinked, occt };

extern "C" {

// Prepares `job` for `library`. The arrays of the job, and the options, must outlive the result.
Contender *contender_new(Library library, const Job *job, const bs_options *options) {
    switch (library) {
    case Library::ours: return prepare_ours(*job, options).release();
    case Library::sisl: return prepare_sisl(*job, false).release();
    case Library::relinked: return prepare_sisl(*job, true).release();
    default: return prepare_occt(*job).release();
    }
}

void contender_free(Contender *contender) { delete contender; }

// Runs each contender once, and drops its result. This is the call that is timed.
void contenders_run(Contender *const *contenders, size_t count) {
    for (size_t i = 0; i < count; ++i) contenders[i]->run(nullptr);
}

// Runs the contender, and hands the knots and then the points of its result to `take`. Returns
// false if the library refuses the job.
bool contender_outcome(Contender *contender, void (*take)(void *, const double *, size_t),
                       void *knots, void *points) {
    Outcome outcome;
    if (!contender->run(&outcome)) return false;
    take(knots, outcome.knots.data(), outcome.knots.size());
    take(points, outcome.points.data(), outcome.points.size());
    return true;
}
}
