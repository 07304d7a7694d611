// Part of bsrefine.hpp: refinement into the caller's arrays.
#ifndef BSREFINE_ARRAYS_HPP
#define BSREFINE_ARRAYS_HPP

#include "options.hpp"

namespace bsrefine {

using Sizes = bs_sizes;

// The lengths of the arrays that elevate_refine_into needs, for points with `dim` coordinates.
inline Sizes elevate_refine_sizes(const Basis &basis, std::size_t dim, const Refinement &refinement,
                                  const Options &options = {}) {
    const bs_basis c_basis = detail::to_c(basis);
    const bs_refinement wanted = detail::to_c(refinement);
    Sizes sizes{};
    detail::throw_if_failed(
        bs_elevate_refine_sizes(&c_basis, dim, &wanted, options.handle(), &sizes));
    return sizes;
}

// Raises the degree and inserts knots, with no allocation. Gives the lengths that it has written.
inline Sizes elevate_refine_into(const Basis &basis, const Net &net, const Refinement &refinement,
                                 const Options &options, Span<double> workspace, Span<double> knots,
                                 Span<double> points, Span<double> weights = {}) {
    const bs_basis c_basis = detail::to_c(basis);
    const bs_net c_net = detail::to_c(net);
    const bs_refinement wanted = detail::to_c(refinement);
    Sizes sizes{};
    detail::throw_if_failed(bs_elevate_refine_into(&c_basis, &c_net, &wanted, options.handle(),
                                                   workspace.data(), workspace.size(), knots.data(),
                                                   knots.size(), points.data(), points.size(),
                                                   weights.data(), weights.size(), &sizes));
    return sizes;
}

// Inserts one knot, with no allocation. The result has one more knot and one more point.
inline void insert_knot_into(const Basis &basis, const Net &net, double knot, Span<double> knots,
                             Span<double> points, Span<double> weights = {}) {
    const bs_basis c_basis = detail::to_c(basis);
    const bs_net c_net = detail::to_c(net);
    detail::throw_if_failed(bs_insert_knot_into(&c_basis, &c_net, knot, knots.data(), knots.size(),
                                                points.data(), points.size(), weights.data(),
                                                weights.size()));
}

} // namespace bsrefine

#endif
