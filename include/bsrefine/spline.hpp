// Part of bsrefine.hpp: the operations that curves and patches share.
#ifndef BSREFINE_SPLINE_HPP
#define BSREFINE_SPLINE_HPP

#include "options.hpp"

namespace bsrefine::detail {

// The base of Curve and Patch, whose public methods these are. `Direction` is nothing for a curve
// and std::size_t for a patch: curve.trim(start, end), but patch.trim(direction, start, end).
template <class Spline, class... Direction> class SplineOperations {
public:
    Spline derivative(Direction... direction) const {
        return make<Spline>(pick(bs_curve_derivative, bs_patch_derivative), source(), direction...);
    }
    Spline insert_knot(Direction... direction, double knot, std::size_t times = 1) const {
        return make<Spline>(pick(bs_insert_knot, bs_patch_insert_knot), source(), direction...,
                            knot, times);
    }
    Removal<Spline> remove_knot(Direction... direction, double knot, std::size_t times,
                                double tolerance, const Options &options = {}) const {
        return remove<Spline>(pick(bs_remove_knot, bs_patch_remove_knot), source(), direction...,
                              knot, times, tolerance, options.handle());
    }
    Approximation<Spline> simplify(Direction... direction, double tolerance,
                                   const Options &options = {}) const {
        return approximate<Spline>(pick(bs_simplify, bs_patch_simplify), source(), direction...,
                                   tolerance, options.handle());
    }
    Approximation<Spline> reduce_degree(Direction... direction, std::size_t lower_by,
                                        double tolerance, const Options &options = {}) const {
        return approximate<Spline>(pick(bs_reduce_degree, bs_patch_reduce_degree), source(),
                                   direction..., lower_by, tolerance, options.handle());
    }
    Approximation<Spline> to_polynomial(Direction... direction, std::size_t degree,
                                        double tolerance, const Options &options = {}) const {
        return approximate<Spline>(pick(bs_to_polynomial, bs_patch_to_polynomial), source(),
                                   direction..., degree, tolerance, options.handle());
    }
    Approximation<Spline> make_periodic(Direction... direction, double tolerance,
                                        const Options &options = {}) const {
        return approximate<Spline>(pick(bs_make_periodic, bs_patch_make_periodic), source(),
                                   direction..., tolerance, options.handle());
    }
    Spline reverse(Direction... direction) const {
        return make<Spline>(pick(bs_reverse, bs_patch_reverse), source(), direction...);
    }
    Spline with_domain(Direction... direction, double start, double end) const {
        return make<Spline>(pick(bs_with_domain, bs_patch_with_domain), source(), direction...,
                            start, end);
    }
    Spline move_seam(Direction... direction, double parameter, const Options &options = {}) const {
        return make<Spline>(pick(bs_move_seam, bs_patch_move_seam), source(), direction...,
                            parameter, options.handle());
    }
    Spline extend(Direction... direction, double start, double end,
                  const Options &options = {}) const {
        return make<Spline>(pick(bs_extend, bs_patch_extend), source(), direction..., start, end,
                            options.handle());
    }
    Spline trim(Direction... direction, double start, double end,
                const Options &options = {}) const {
        return make<Spline>(pick(bs_trim, bs_patch_trim), source(), direction..., start, end,
                            options.handle());
    }
    std::vector<Spline> split(Direction... direction, Values parameters,
                              const Options &options = {}) const {
        const std::size_t capacity = parameters.size() + 1;
        std::size_t count = 0;
        return make_many<Spline>(capacity, [&](auto **out) {
            return pick(bs_split, bs_patch_split)(source(), direction..., parameters.data(),
                                                  parameters.size(), options.handle(), out,
                                                  capacity, &count);
        });
    }
    BezierPieces bezier_pieces(Direction... direction) const {
        return bezier(self().basis(direction...), self().net(),
                      pick(bs_bezier_pieces, bs_patch_bezier_pieces), source(), direction...);
    }

    static Approximation<Spline> join(Span<const Spline> splines, Direction... direction,
                                      double tolerance, const Options &options = {}) {
        return approximate<Spline>(pick(bs_join, bs_patch_join), handles(splines).data(),
                                   splines.size(), direction..., tolerance, options.handle());
    }
    static Approximation<std::vector<Spline>> make_compatible(Span<const Spline> splines,
                                                              Direction... direction,
                                                              std::optional<Domain> domain = {},
                                                              const Options &options = {}) {
        return compatible(pick(bs_make_compatible, bs_patch_make_compatible), splines, domain,
                          options.handle(), direction...);
    }

private:
    // The one of two C functions that takes this kind of spline.
    template <class ForCurve, class ForPatch>
    static auto pick([[maybe_unused]] ForCurve for_curve, [[maybe_unused]] ForPatch for_patch) {
        if constexpr (sizeof...(Direction) == 0) return for_curve;
        else return for_patch;
    }
    const Spline &self() const { return static_cast<const Spline &>(*this); }
    auto source() const { return self().handle(); }
};

} // namespace bsrefine::detail

#endif
