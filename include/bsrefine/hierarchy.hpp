// Part of bsrefine.hpp: truncated hierarchical B-splines.
#ifndef BSREFINE_HIERARCHY_HPP
#define BSREFINE_HIERARCHY_HPP

#include "patch.hpp"

namespace bsrefine {

// The functions on a cell, and a row of Bernstein coefficients for each.
struct Extraction {
    std::vector<std::size_t> functions;
    std::vector<double> matrix;
};

// A truncated hierarchical basis. Copies share it.
class Hierarchy {
public:
    using CType = bs_hierarchy;

    // Takes ownership of a handle of the C ABI.
    explicit Hierarchy(bs_hierarchy *owned) : handle_(detail::Owner<bs_hierarchy>(owned)) {}
    explicit Hierarchy(Span<const Basis> bases)
        : Hierarchy(detail::make<Hierarchy>(bs_hierarchy_new, detail::all_to_c(bases).data(),
                                            bases.size())) {}
    static Hierarchy from_cells(Span<const Basis> bases, Span<const std::uint64_t> cells) {
        const std::size_t width = 1 + bases.size();
        detail::require_count(cells.size() % width == 0,
                              "there is not a level, and a span a direction, for each cell");
        return detail::make<Hierarchy>(bs_hierarchy_from_cells, detail::all_to_c(bases).data(),
                                       bases.size(), cells.data(), cells.size() / width);
    }

    const bs_hierarchy *handle() const noexcept { return handle_.get(); }
    // These borrow from the hierarchy.
    std::vector<Basis> bases() const {
        return detail::map(detail::list<bs_basis>(directions(), bs_hierarchy_bases, handle()),
                           [](const bs_basis &own) { return detail::from_c(own); });
    }
    std::size_t level_count() const { return summary().level_count; }
    std::size_t cell_count() const { return summary().cell_count; }
    std::size_t function_count() const { return summary().function_count; }
    std::vector<std::uint64_t> cells() const {
        return detail::list<std::uint64_t>(cell_count() * (1 + directions()), bs_hierarchy_cells,
                                           handle());
    }
    std::vector<std::uint64_t> functions() const {
        return detail::list<std::uint64_t>(function_count() * (1 + directions()),
                                           bs_hierarchy_functions, handle());
    }
    std::vector<double> cell_box(std::size_t cell) const {
        return detail::list<double>(2 * directions(), bs_hierarchy_cell_box, handle(), cell);
    }
    std::size_t cell_at(Values site) const {
        std::size_t cell = 0;
        detail::throw_if_failed(bs_hierarchy_cell_at(handle(), site.data(), site.size(), &cell));
        return cell;
    }
    std::vector<std::size_t> side_functions(std::size_t direction, std::size_t end) const {
        std::size_t count = function_count();
        std::vector<std::size_t> found(count);
        detail::throw_if_failed(bs_hierarchy_side_functions(handle(), direction, end, found.data(),
                                                            found.size(), &count));
        found.resize(count);
        return found;
    }

    Hierarchy refine(Span<const std::size_t> cell_numbers, std::size_t admissibility = 0) const {
        return detail::make<Hierarchy>(bs_hierarchy_refine, handle(), cell_numbers.data(),
                                       cell_numbers.size(), admissibility);
    }
    Extraction extraction(std::size_t cell) const {
        const std::size_t columns = summary().bernstein_count, most = level_count() * columns;
        Extraction out{std::vector<std::size_t>(most),
                       std::vector<double>(detail::capacity_for(most, columns))};
        std::size_t count = 0;
        detail::throw_if_failed(bs_hierarchy_extraction(handle(), cell, out.functions.data(), most,
                                                        out.matrix.data(), out.matrix.size(),
                                                        &count));
        out.functions.resize(count);
        out.matrix.resize(count * columns);
        return out;
    }
    std::vector<double> evaluate(const Net &net, Values parameters,
                                 std::size_t derivatives = 0) const {
        const bs_net c_net = detail::to_c(net);
        return detail::at_sites(directions(), net.dim, parameters, derivatives,
                                bs_hierarchy_evaluate, handle(), &c_net);
    }
    Csr prolongation(const Hierarchy &finer) const {
        return detail::matrix(bs_hierarchy_prolongation, handle(), finer.handle());
    }
    Points prolong(const Hierarchy &finer, const Net &net) const {
        const bs_net c_net = detail::to_c(net);
        Points out = detail::points_like(net, net.points.empty() ? 0 : finer.function_count());
        detail::throw_if_failed(bs_hierarchy_prolong(handle(), finer.handle(), &c_net,
                                                     out.points.data(), out.points.size(),
                                                     out.weights.data(), out.weights.size()));
        return out;
    }
    std::vector<Patch> to_patches(const Net &net) const {
        const bs_net c_net = detail::to_c(net);
        std::size_t capacity = cell_count(), count = 0;
        return detail::make_many<Patch>(capacity, [&](bs_patch **out) {
            return bs_hierarchy_to_patches(handle(), &c_net, out, capacity, &count);
        });
    }

private:
    bs_hierarchy_summary summary() const {
        bs_hierarchy_summary found{};
        detail::throw_if_failed(bs_hierarchy_get(handle(), &found));
        return found;
    }
    std::size_t directions() const { return summary().basis_count; }
    std::shared_ptr<const bs_hierarchy> handle_;
};

} // namespace bsrefine

#endif
