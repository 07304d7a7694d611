// Part of bsrefine.hpp: other systems' storage forms.
#ifndef BSREFINE_CONVERT_HPP
#define BSREFINE_CONVERT_HPP

#include "detail.hpp"

namespace bsrefine {

inline std::vector<double> knots_from_multiplicities(Values values,
                                                     Span<const std::size_t> multiplicities) {
    detail::require_count(values.size() == multiplicities.size(),
                          "there is not one multiplicity for each value");
    std::size_t count = 0;
    for (std::size_t times : multiplicities) count += times <= 65 ? times : 0;
    std::vector<double> knots(count);
    detail::throw_if_failed(bs_knots_from_multiplicities(
        values.data(), multiplicities.data(), values.size(), knots.data(), knots.size(), &count));
    return knots;
}

inline Multiplicities knots_to_multiplicities(Values knots) {
    std::size_t count = knots.size();
    Multiplicities out{std::vector<double>(count), std::vector<std::size_t>(count)};
    detail::throw_if_failed(bs_knots_to_multiplicities(knots.data(), knots.size(),
                                                       out.values.data(), out.multiplicities.data(),
                                                       knots.size(), &count));
    out.values.resize(count);
    out.multiplicities.resize(count);
    return out;
}

inline std::vector<double> knots_from_short(const Basis &basis) {
    const bs_basis c_basis = detail::to_c(basis);
    std::vector<double> knots(basis.knots.size() + 2);
    detail::throw_if_failed(bs_knots_from_short(&c_basis, knots.data(), knots.size()));
    return knots;
}

inline std::vector<double> knots_to_short(const Basis &basis) {
    const bs_basis c_basis = detail::to_c(basis);
    std::vector<double> knots(basis.knots.size());
    detail::throw_if_failed(bs_knots_to_short(&c_basis, knots.data(), knots.size()));
    knots.resize(knots.size() - 2);
    return knots;
}

// Takes every whole point of `homogeneous`.
inline Points points_from_homogeneous(Values homogeneous, std::size_t dim, std::size_t stride) {
    const std::size_t count =
        stride > dim && homogeneous.size() > dim ? (homogeneous.size() - dim - 1) / stride + 1 : 0;
    Points out{std::vector<double>(count * dim), std::vector<double>(count)};
    detail::throw_if_failed(bs_points_from_homogeneous(homogeneous.data(), dim, stride, count,
                                                       out.points.data(), out.points.size(),
                                                       out.weights.data(), count));
    return out;
}

inline void points_to_homogeneous(const Net &net, std::size_t stride, Span<double> homogeneous) {
    const bs_net c_net = detail::to_c(net);
    detail::throw_if_failed(
        bs_points_to_homogeneous(&c_net, stride, homogeneous.data(), homogeneous.size()));
}

} // namespace bsrefine

#endif
