// A job, prepared in the form that one library takes, so that a run times only the library.
#pragma once

#include <bsrefine.h>

#include <memory>
#include <vector>

// This mirrors `Operation` in src/job.rs.
enum class Operation : int { refine, insert_one, simplify };

// A curve or a surface, and what to do to it. This mirrors `NativeJob` in src/contender.rs.
struct Job {
    Operation operation;
    size_t basis_count;
    bs_basis bases[2];
    bs_refinement refinements[2];
    bs_net net;
    double tolerance;
};

// The knots of one direction after another, and Cartesian points.
struct Outcome {
    std::vector<double> knots;
    std::vector<double> points;
};

// One job, ready for one library to run any number of times.
struct Contender {
    virtual ~Contender() = default;
    // Does the job once, and fills `outcome` if there is one. False if the library refuses it.
    virtual bool run(Outcome *outcome) = 0;
};

// Each prepares a job for one library. With `relinked`, the drop-in layer stands in for SISL's
// routines.
std::unique_ptr<Contender> prepare_ours(const Job &job, const bs_options *options);
std::unique_ptr<Contender> prepare_sisl(const Job &job, bool relinked);
std::unique_ptr<Contender> prepare_occt(const Job &job);

inline size_t point_count(const bs_basis &basis) { return basis.knot_count - basis.degree - 1; }
