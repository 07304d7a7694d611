// Part of bsrefine.hpp: questions about a basis.
#ifndef BSREFINE_BASIS_HPP
#define BSREFINE_BASIS_HPP

#include "detail.hpp"

namespace bsrefine {

inline Domain Basis::domain() const {
    detail::require_count(knots.size() > degree, "there are no more knots than the degree");
    return {knots[degree], knots[point_count()]};
}

inline std::size_t Basis::span_count() const {
    const bs_basis basis = detail::to_c(*this);
    std::size_t count = 0;
    detail::throw_if_failed(bs_span_count(&basis, &count));
    return count;
}

inline std::vector<double> Basis::uniform_knots(std::size_t parts) const {
    const bs_basis basis = detail::to_c(*this);
    std::vector<double> cuts(detail::capacity_for(span_count(), parts - 1));
    std::size_t count = 0;
    detail::throw_if_failed(bs_uniform_knots(&basis, parts, cuts.data(), cuts.size(), &count));
    cuts.resize(count);
    return cuts;
}

inline std::vector<double> Basis::greville() const {
    const bs_basis basis = detail::to_c(*this);
    std::vector<double> abscissae(point_count());
    detail::throw_if_failed(bs_greville(&basis, abscissae.data(), abscissae.size()));
    return abscissae;
}

inline BezierOperators Basis::bezier_operators() const {
    const bs_basis basis = detail::to_c(*this);
    const std::size_t count = span_count();
    BezierOperators out{std::vector<std::size_t>(count), std::vector<double>(detail::capacity_for(
                                                             count, (degree + 1) * (degree + 1)))};
    detail::throw_if_failed(bs_bezier_operators(&basis, out.first.data(), count,
                                                out.matrices.data(), out.matrices.size()));
    return out;
}

} // namespace bsrefine

#endif
