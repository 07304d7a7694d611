// SISL's routines, or the drop-in layer in their place. Both allocate their results.
#include "contender.hpp"

#include <sisl.h>

// The build script compiles the drop-in layer under these names.
extern "C" {
decltype(s1017) relinked_s1017;
decltype(s1018) relinked_s1018;
decltype(s1750) relinked_s1750;
decltype(s1025) relinked_s1025;
decltype(s1387) relinked_s1387;
}

namespace {

// SISL's numbers for the kinds of spline, and for having it copy the arrays that it is given.
constexpr int polynomial_kind = 1;
constexpr int rational_kind = 2;
constexpr int copy_arrays = 1;

int kind_of(const bs_net &net) { return net.weights ? rational_kind : polynomial_kind; }

// SISL takes arrays that it only reads through pointers that are not const.
double *unconst(const double *values) { return const_cast<double *>(values); }

// The control points as SISL takes them: homogeneous if the spline is rational.
std::vector<double> coefficients(const bs_net &net) {
    if (!net.weights) return {net.points, net.points + net.point_count * net.dim};
    std::vector<double> homogeneous(net.point_count * (net.dim + 1));
    bs_points_to_homogeneous(&net, net.dim + 1, homogeneous.data(), homogeneous.size());
    return homogeneous;
}

// Raises the degree of a curve, and then inserts its knots.
struct Curve final : Contender {
    SISLCurve *curve;
    bs_refinement wanted;
    bool inserts_one;
    bool relinked;

    Curve(const Job &job, bool relinked)
        : wanted(job.refinements[0]), inserts_one(job.operation == Operation::insert_one),
          relinked(relinked) {
        curve = newCurve(job.net.point_count, job.bases[0].degree + 1, unconst(job.bases[0].knots),
                         coefficients(job.net).data(), kind_of(job.net), job.net.dim, copy_arrays);
    }
    ~Curve() override { freeCurve(curve); }

    bool run(Outcome *outcome) override {
        const auto raise_order = relinked ? relinked_s1750 : s1750;
        const auto insert_knot = relinked ? relinked_s1017 : s1017;
        const auto insert_knots = relinked ? relinked_s1018 : s1018;
        SISLCurve *raised = curve;
        SISLCurve *out = nullptr;
        int status = 0;
        if (wanted.raise_by) raise_order(curve, curve->ik + wanted.raise_by, &raised, &status);
        if (status < 0) return false;
        if (inserts_one) {
            insert_knot(raised, &out, wanted.knots[0], &status);
        } else if (wanted.knot_count) {
            insert_knots(raised, unconst(wanted.knots), wanted.knot_count, &out, &status);
        }
        const SISLCurve *last = out ? out : raised;
        if (outcome && status >= 0) {
            outcome->knots.assign(last->et, last->et + last->in + last->ik);
            outcome->points.assign(last->ecoef, last->ecoef + last->in * last->idim);
        }
        if (raised != curve) freeCurve(raised);
        if (out) freeCurve(out);
        return status >= 0;
    }
};

// Raises the degrees of a surface, and then inserts its knots.
struct Surface final : Contender {
    SISLSurf *surface;
    bs_refinement u;
    bs_refinement v;
    bool relinked;

    Surface(const Job &job, bool relinked)
        : u(job.refinements[0]), v(job.refinements[1]), relinked(relinked) {
        const bs_basis *bases = job.bases;
        surface = newSurf(point_count(bases[0]), point_count(bases[1]), bases[0].degree + 1,
                          bases[1].degree + 1, unconst(bases[0].knots), unconst(bases[1].knots),
                          coefficients(job.net).data(), kind_of(job.net), job.net.dim, copy_arrays);
    }
    ~Surface() override { freeSurf(surface); }

    bool run(Outcome *outcome) override {
        const auto raise_orders = relinked ? relinked_s1387 : s1387;
        const auto insert_knots = relinked ? relinked_s1025 : s1025;
        SISLSurf *raised = surface;
        SISLSurf *out = nullptr;
        int status = 0;
        if (u.raise_by || v.raise_by)
            raise_orders(surface, surface->ik1 + u.raise_by, surface->ik2 + v.raise_by, &raised,
                         &status);
        if (status < 0) return false;
        if (u.knot_count || v.knot_count)
            insert_knots(raised, unconst(u.knots), u.knot_count, unconst(v.knots), v.knot_count,
                         &out, &status);
        const SISLSurf *last = out ? out : raised;
        if (outcome && status >= 0) {
            outcome->knots.assign(last->et1, last->et1 + last->in1 + last->ik1);
            outcome->knots.insert(outcome->knots.end(), last->et2,
                                  last->et2 + last->in2 + last->ik2);
            outcome->points.assign(last->ecoef, last->ecoef + last->in1 * last->in2 * last->idim);
        }
        if (raised != surface) freeSurf(raised);
        if (out) freeSurf(out);
        return status >= 0;
    }
};

} // namespace

std::unique_ptr<Contender> prepare_sisl(const Job &job, bool relinked) {
    if (job.basis_count == 1) return std::make_unique<Curve>(job, relinked);
    return std::make_unique<Surface>(job, relinked);
}
