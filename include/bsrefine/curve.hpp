// Part of bsrefine.hpp: curves.
#ifndef BSREFINE_CURVE_HPP
#define BSREFINE_CURVE_HPP

#include "basis.hpp"
#include "spline.hpp"

namespace bsrefine {

// A B-spline or NURBS curve. The methods that it shares with Patch are in spline.hpp.
class Curve : public detail::SplineOperations<Curve> {
public:
    using CType = bs_curve;

    // Takes ownership of a handle of the C ABI.
    explicit Curve(bs_curve *owned) noexcept : handle_(owned) {}
    Curve(const Basis &basis, const Net &net) : Curve(load(bs_curve_new, basis, net)) {}
    Curve(const Curve &other) : Curve(detail::make<Curve>(bs_curve_clone, other.handle())) {}
    Curve(Curve &&) noexcept = default;
    Curve &operator=(const Curve &other) { return *this = Curve(other); }
    Curve &operator=(Curve &&) noexcept = default;
    static Curve from_one_period(const Basis &basis, const Net &net) {
        return load(bs_curve_from_one_period, basis, net);
    }
    static Stored<Curve> from_stored(const Basis &basis, const Net &net, double tolerance) {
        const bs_basis c_basis = detail::to_c(basis);
        const bs_net c_net = detail::to_c(net);
        return detail::stored<Curve>(bs_curve_from_stored, &c_basis, &c_net, tolerance);
    }

    const bs_curve *handle() const noexcept { return handle_.get(); }
    // These borrow from the curve.
    Basis basis() const { return detail::from_c(get().basis); }
    Net net() const { return detail::from_c(get().net); }

    std::vector<double> evaluate(Values parameters, std::size_t derivatives = 0) const {
        std::vector<double> values(detail::capacity_for(
            parameters.size(), detail::capacity_for(derivatives + 1, net().dim)));
        detail::throw_if_failed(bs_curve_evaluate(handle(), parameters.data(), parameters.size(),
                                                  derivatives, values.data(), values.size()));
        return values;
    }
    Curve elevate_refine(std::size_t raise_by, Values knots = {},
                         const Options &options = {}) const {
        return detail::make<Curve>(bs_elevate_refine, handle(), raise_by, knots.data(),
                                   knots.size(), options.handle());
    }
    OnePeriod to_one_period() const {
        return detail::one_period({basis()}, net(),
                                  [&](double *knots, std::size_t capacity, OnePeriod &form,
                                      std::size_t *counts, std::size_t *points) {
                                      return bs_curve_to_one_period(
                                          handle(), knots, capacity, form.points.data(),
                                          form.points.size(), form.weights.data(),
                                          form.weights.size(), counts, points);
                                  });
    }

    static std::vector<BatchItem<Curve>> elevate_refine_batch(Span<const Curve> curves,
                                                              Span<const Refinement> refinements,
                                                              const Options &options = {},
                                                              const Progress &progress = {}) {
        detail::require_count(refinements.size() == curves.size(),
                              "there is not one refinement for each curve");
        return detail::batch<Curve>(
            curves.size(), progress,
            [&](bs_progress report, void *context, bs_curve **out, bs_status *statuses) {
                return bs_elevate_refine_batch(
                    detail::handles(curves).data(), detail::all_to_c(refinements).data(),
                    curves.size(), options.handle(), report, context, out, statuses, curves.size());
            });
    }

private:
    static Curve load(decltype(bs_curve_new) *function, const Basis &basis, const Net &net) {
        const bs_basis c_basis = detail::to_c(basis);
        const bs_net c_net = detail::to_c(net);
        return detail::make<Curve>(function, &c_basis, &c_net);
    }
    struct Parts {
        bs_basis basis;
        bs_net net;
    };
    Parts get() const {
        Parts parts{};
        detail::throw_if_failed(bs_curve_get(handle(), &parts.basis, &parts.net));
        return parts;
    }
    detail::Owner<bs_curve> handle_;
};

} // namespace bsrefine

#endif
