// Part of bsrefine.hpp: curves.
#ifndef BSREFINE_CURVE_HPP
#define BSREFINE_CURVE_HPP

#include "basis.hpp"
#include "options.hpp"

namespace bsrefine {

class Curve {
public:
    using CType = bs_curve;

    // Takes ownership of a handle of the C ABI.
    explicit Curve(bs_curve *handle) noexcept : handle_(handle) {}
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
    Basis basis() const { return detail::from_c(get().first); }
    Net net() const { return detail::from_c(get().second); }

    std::vector<double> evaluate(Values parameters, std::size_t derivatives = 0) const {
        std::vector<double> values(
            detail::room(parameters.size(), detail::room(derivatives + 1, net().dim)));
        detail::check(bs_curve_evaluate(handle(), parameters.data(), parameters.size(), derivatives,
                                        values.data(), values.size()));
        return values;
    }
    Curve derivative() const { return detail::make<Curve>(bs_curve_derivative, handle()); }
    Curve insert_knot(double knot, std::size_t times = 1) const {
        return detail::make<Curve>(bs_insert_knot, handle(), knot, times);
    }
    Curve elevate_refine(std::size_t raise_by, Values knots = {},
                         const Options &options = {}) const {
        return detail::make<Curve>(bs_elevate_refine, handle(), raise_by, knots.data(),
                                   knots.size(), options.handle());
    }
    Removal<Curve> remove_knot(double knot, std::size_t times, double tolerance,
                               const Options &options = {}) const {
        return detail::remove<Curve>(bs_remove_knot, handle(), knot, times, tolerance,
                                     options.handle());
    }
    Approximation<Curve> simplify(double tolerance, const Options &options = {}) const {
        return detail::approximate<Curve>(bs_simplify, handle(), tolerance, options.handle());
    }
    Approximation<Curve> reduce_degree(std::size_t lower_by, double tolerance,
                                       const Options &options = {}) const {
        return detail::approximate<Curve>(bs_reduce_degree, handle(), lower_by, tolerance,
                                          options.handle());
    }
    Approximation<Curve> to_polynomial(std::size_t degree, double tolerance,
                                       const Options &options = {}) const {
        return detail::approximate<Curve>(bs_to_polynomial, handle(), degree, tolerance,
                                          options.handle());
    }
    Approximation<Curve> make_periodic(double tolerance, const Options &options = {}) const {
        return detail::approximate<Curve>(bs_make_periodic, handle(), tolerance, options.handle());
    }
    Curve reverse() const { return detail::make<Curve>(bs_reverse, handle()); }
    Curve with_domain(double start, double end) const {
        return detail::make<Curve>(bs_with_domain, handle(), start, end);
    }
    Curve move_seam(double parameter, const Options &options = {}) const {
        return detail::make<Curve>(bs_move_seam, handle(), parameter, options.handle());
    }
    Curve extend(double start, double end, const Options &options = {}) const {
        return detail::make<Curve>(bs_extend, handle(), start, end, options.handle());
    }
    BezierPieces bezier_pieces() const {
        return detail::bezier(basis(), net(), bs_bezier_pieces, handle());
    }
    std::vector<Curve> split(Values parameters, const Options &options = {}) const {
        std::size_t capacity = parameters.size() + 1, count = 0;
        return detail::make_many<Curve>(capacity, [&](bs_curve **out) {
            return bs_split(handle(), parameters.data(), parameters.size(), options.handle(), out,
                            capacity, &count);
        });
    }
    Curve trim(double start, double end, const Options &options = {}) const {
        return detail::make<Curve>(bs_trim, handle(), start, end, options.handle());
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

    static Approximation<Curve> join(Span<const Curve> curves, double tolerance,
                                     const Options &options = {}) {
        return detail::approximate<Curve>(bs_join, detail::handles(curves).data(), curves.size(),
                                          tolerance, options.handle());
    }
    static Approximation<std::vector<Curve>> make_compatible(Span<const Curve> curves,
                                                             std::optional<Domain> domain = {},
                                                             const Options &options = {}) {
        return detail::compatible(bs_make_compatible, curves, domain, options.handle());
    }
    static std::vector<BatchItem<Curve>> elevate_refine_batch(Span<const Curve> curves,
                                                              Span<const Refinement> refinements,
                                                              const Options &options = {},
                                                              const Progress &progress = {}) {
        detail::require(refinements.size() == curves.size(),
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
    std::pair<bs_basis, bs_net> get() const {
        std::pair<bs_basis, bs_net> parts{};
        detail::check(bs_curve_get(handle(), &parts.first, &parts.second));
        return parts;
    }
    detail::Owner<bs_curve> handle_;
};

} // namespace bsrefine

#endif
