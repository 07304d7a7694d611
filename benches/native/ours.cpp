// bsrefine through its C ABI, with each result allocated and freed.
#include "contender.hpp"

namespace {

// Copies the knots of `count` bases and the points of `net` into `outcome`.
void record(Outcome &outcome, const bs_basis *bases, size_t count, const bs_net &net) {
    for (size_t i = 0; i < count; ++i)
        outcome.knots.insert(outcome.knots.end(), bases[i].knots,
                             bases[i].knots + bases[i].knot_count);
    outcome.points.assign(net.points, net.points + net.point_count * net.dim);
}

// Any operation on a curve.
struct Curve final : Contender {
    bs_curve *curve = nullptr;
    Operation operation;
    bs_refinement wanted;
    double tolerance;
    const bs_options *options;

    Curve(const Job &job, const bs_options *options)
        : operation(job.operation), wanted(job.refinements[0]), tolerance(job.tolerance),
          options(options) {
        bs_curve_new(job.bases, &job.net, &curve);
    }
    ~Curve() override { bs_curve_free(curve); }

    // Calls the function that does the job's operation.
    bs_status make(bs_curve **out) const {
        double bound;
        switch (operation) {
        case Operation::insert_one: return bs_insert_knot(curve, wanted.knots[0], 1, out);
        case Operation::simplify: return bs_simplify(curve, tolerance, options, out, &bound);
        default:
            return bs_elevate_refine(curve, wanted.raise_by, wanted.knots, wanted.knot_count,
                                     options, out);
        }
    }

    bool run(Outcome *outcome) override {
        bs_curve *out;
        if (make(&out) != BS_OK) return false;
        bs_basis basis;
        bs_net net;
        if (outcome && bs_curve_get(out, &basis, &net) == BS_OK) record(*outcome, &basis, 1, net);
        bs_curve_free(out);
        return true;
    }
};

// Degree elevation and knot insertion on a surface.
struct Surface final : Contender {
    bs_patch *patch = nullptr;
    Job job;
    const bs_options *options;

    Surface(const Job &job, const bs_options *options) : job(job), options(options) {
        bs_patch_new(job.bases, 2, &job.net, &patch);
    }
    ~Surface() override { bs_patch_free(patch); }

    bool run(Outcome *outcome) override {
        bs_patch *out;
        if (bs_patch_elevate_refine(patch, job.refinements, 2, options, &out) != BS_OK)
            return false;
        bs_basis bases[2];
        bs_net net;
        if (outcome && bs_patch_get(out, bases, 2, &net) == BS_OK) record(*outcome, bases, 2, net);
        bs_patch_free(out);
        return true;
    }
};

} // namespace

std::unique_ptr<Contender> prepare_ours(const Job &job, const bs_options *options) {
    if (job.basis_count == 1) return std::make_unique<Curve>(job, options);
    return std::make_unique<Surface>(job, options);
}
