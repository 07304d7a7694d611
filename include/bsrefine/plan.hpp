// Part of bsrefine.hpp: refinement operators.
#ifndef BSREFINE_PLAN_HPP
#define BSREFINE_PLAN_HPP

#include "options.hpp"

namespace bsrefine {

// The matrix of a refinement. Copies share it.
class Plan {
public:
    using CType = bs_plan;

    // Takes ownership of a handle of the C ABI.
    explicit Plan(bs_plan *owned) : handle_(detail::Owner<bs_plan>(owned)) {}
    Plan(const Basis &basis, const Refinement &refinement, const Options &options = {})
        : Plan(load(bs_plan_new, basis, refinement, options)) {}
    static Plan between(const Basis &source, const Basis &target, const Options &options = {}) {
        return load(bs_plan_between, source, target, options);
    }

    const bs_plan *handle() const noexcept { return handle_.get(); }
    // These borrow from the plan.
    Basis source() const { return detail::from_c(get().source); }
    Basis target() const { return detail::from_c(get().target); }

    // Into the caller's arrays, with no allocation.
    void apply(const Net &net, Span<double> points, Span<double> weights = {}) const {
        const bs_net c_net = detail::to_c(net);
        detail::throw_if_failed(bs_plan_apply(handle(), &c_net, points.data(), points.size(),
                                              weights.data(), weights.size()));
    }
    // Into new arrays.
    Points apply(const Net &net) const {
        Points out = detail::points_like(net, net.points.empty() ? 0 : target().point_count());
        apply(net, out.points, out.weights);
        return out;
    }
    // Multiplies `dim` values at each target point by the transposed matrix.
    void apply_transpose(std::size_t dim, Values fine, Span<double> coarse) const {
        detail::throw_if_failed(bs_plan_apply_transpose(handle(), dim, fine.data(),
                                                        detail::to_c(Net(dim, fine)).point_count,
                                                        coarse.data(), coarse.size()));
    }
    // The number of entries of the matrix that are not zero.
    std::size_t nonzero_count() const {
        std::size_t count = 0;
        detail::throw_if_failed(bs_plan_nonzero_count(handle(), &count));
        return count;
    }
    // The matrix, with a row for each target point. It acts on homogeneous points.
    Csr to_csr() const {
        const std::size_t count = nonzero_count();
        Csr csr{std::vector<std::size_t>(target().point_count() + 1),
                std::vector<std::size_t>(count), std::vector<double>(count)};
        detail::throw_if_failed(bs_plan_to_csr(handle(), csr.row_starts.data(),
                                               csr.row_starts.size(), csr.columns.data(), count,
                                               csr.values.data(), count));
        return csr;
    }

    // The doubles of workspace that the next two functions need.
    static std::size_t tensor_workspace(Span<const Plan> plans, std::size_t dim) {
        std::size_t count = 0;
        detail::throw_if_failed(
            bs_plan_tensor_workspace(Directions(plans).handles, plans.size(), dim, &count));
        return count;
    }
    // Refines a tensor-product net by one plan a direction, with no allocation.
    static void apply_tensor(Span<const Plan> plans, const Net &net, Span<double> workspace,
                             Span<double> points, Span<double> weights = {}) {
        const bs_net c_net = detail::to_c(net);
        detail::throw_if_failed(bs_plan_apply_tensor(
            Directions(plans).handles, plans.size(), &c_net, workspace.data(), workspace.size(),
            points.data(), points.size(), weights.data(), weights.size()));
    }
    // Multiplies by the transposed matrix of one plan a direction, with no allocation.
    static void apply_transpose_tensor(Span<const Plan> plans, std::size_t dim, Values fine,
                                       Span<double> workspace, Span<double> coarse) {
        detail::throw_if_failed(bs_plan_apply_transpose_tensor(
            Directions(plans).handles, plans.size(), dim, fine.data(),
            detail::to_c(Net(dim, fine)).point_count, workspace.data(), workspace.size(),
            coarse.data(), coarse.size()));
    }
    // The number of entries of to_csr_tensor.
    static std::size_t nonzero_count_tensor(Span<const Plan> plans) {
        std::size_t count = 0;
        detail::throw_if_failed(
            bs_plan_nonzero_count_tensor(Directions(plans).handles, plans.size(), &count));
        return count;
    }
    // The Kronecker product of one plan a direction, with the first direction running fastest.
    static Csr to_csr_tensor(Span<const Plan> plans) {
        const std::size_t count = nonzero_count_tensor(plans);
        std::size_t rows = 1;
        for (const Plan &plan : plans) rows *= plan.target().point_count();
        Csr csr{std::vector<std::size_t>(rows + 1), std::vector<std::size_t>(count),
                std::vector<double>(count)};
        detail::throw_if_failed(
            bs_plan_to_csr_tensor(Directions(plans).handles, plans.size(), csr.row_starts.data(),
                                  rows + 1, csr.columns.data(), count, csr.values.data(), count));
        return csr;
    }

private:
    // The C calls refuse more than three plans before they read any.
    struct Directions {
        const bs_plan *handles[3] = {};
        explicit Directions(Span<const Plan> plans) {
            for (std::size_t i = 0; i < plans.size() && i < 3; ++i) handles[i] = plans[i].handle();
        }
    };
    template <class Function, class Second>
    static Plan load(Function function, const Basis &basis, const Second &second,
                     const Options &options) {
        const bs_basis c_basis = detail::to_c(basis);
        const auto c_second = detail::to_c(second);
        return detail::make<Plan>(function, &c_basis, &c_second, options.handle());
    }
    struct Bases {
        bs_basis source;
        bs_basis target;
    };
    Bases get() const {
        Bases bases{};
        detail::throw_if_failed(bs_plan_get(handle(), &bases.source, &bases.target));
        return bases;
    }
    std::shared_ptr<const bs_plan> handle_;
};

} // namespace bsrefine

#endif
