// Part of bsrefine.hpp: truncated hierarchical B-splines.
#ifndef BSREFINE_HIERARCHY_HPP
#define BSREFINE_HIERARCHY_HPP

#include "multipatch.hpp"
#include "patch.hpp"

namespace bsrefine {

// The functions on a cell, and a row of Bernstein coefficients for each.
struct Extraction {
    std::vector<std::size_t> functions;
    std::vector<double> matrix;
};

// The Extraction of every cell. Cell c has the entries from starts[c] up to starts[c + 1], and each
// is a function and the number of a row of `table`. Since 1.2.
struct Extractions {
    std::vector<std::size_t> starts;
    std::vector<std::size_t> functions;
    std::vector<std::size_t> rows;
    std::vector<double> table;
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
    // Restores a hierarchy from its cells, in any order.
    static Hierarchy from_cells(Span<const Basis> bases, Span<const std::uint64_t> cells) {
        const std::size_t width = 1 + bases.size();
        detail::require_count(cells.size() % width == 0,
                              "there is not a level, and a span a direction, for each cell");
        return detail::make<Hierarchy>(bs_hierarchy_from_cells, detail::all_to_c(bases).data(),
                                       bases.size(), cells.data(), cells.size() / width);
    }
    // On a whole model, with no cell split. Since 1.2.
    static Hierarchy from_model(const Multipatch &model) {
        return detail::make<Hierarchy>(bs_hierarchy_from_model, model.handle(), nullptr,
                                       std::size_t{0});
    }
    // Restores a hierarchy on a model from its cells. Since 1.2.
    static Hierarchy from_model(const Multipatch &model, Span<const std::uint64_t> cells) {
        const std::size_t width = from_model(model).row_width();
        detail::require_count(!cells.empty() && cells.size() % width == 0,
                              "there is not a level, a patch and a span a direction for each cell");
        return detail::make<Hierarchy>(bs_hierarchy_from_model, model.handle(), cells.data(),
                                       cells.size() / width);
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
        return detail::list<std::uint64_t>(cell_count() * row_width(), bs_hierarchy_cells,
                                           handle());
    }
    std::vector<std::uint64_t> functions() const {
        return detail::list<std::uint64_t>(function_count() * row_width(), bs_hierarchy_functions,
                                           handle());
    }
    std::vector<double> cell_box(std::size_t cell) const {
        return detail::list<double>(2 * directions(), bs_hierarchy_cell_box, handle(), cell);
    }
    std::size_t cell_at(Values site) const {
        std::size_t cell = 0;
        detail::throw_if_failed(bs_hierarchy_cell_at(handle(), site.data(), site.size(), &cell));
        return cell;
    }
    // The functions that reach the start (`end` 0) or the end (1) of `direction`.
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
    // The functions that are not zero on a cell, as sums of its Bernstein polynomials.
    Extraction extraction(std::size_t cell) const {
        const std::size_t columns = bernstein_count();
        const std::size_t max_functions = level_count() * columns;
        Extraction out{std::vector<std::size_t>(max_functions),
                       std::vector<double>(detail::capacity_for(max_functions, columns))};
        std::size_t count = 0;
        detail::throw_if_failed(bs_hierarchy_extraction(handle(), cell, out.functions.data(),
                                                        max_functions, out.matrix.data(),
                                                        out.matrix.size(), &count));
        out.functions.resize(count);
        out.matrix.resize(count * columns);
        return out;
    }
    // Points and derivatives of the spline with `net`, laid out as by Patch::evaluate.
    std::vector<double> evaluate(const Net &net, Values parameters,
                                 std::size_t derivatives = 0) const {
        const bs_net c_net = detail::to_c(net);
        return detail::at_sites(directions(), net.dim, parameters, derivatives,
                                bs_hierarchy_evaluate, handle(), &c_net);
    }
    Csr prolongation(const Hierarchy &finer) const {
        return detail::matrix(bs_hierarchy_prolongation, handle(), finer.handle());
    }
    // The control points on `finer` of the spline that has `net` here.
    Points prolong(const Hierarchy &finer, const Net &net) const {
        const bs_net c_net = detail::to_c(net);
        Points out = detail::points_like(net, net.points.empty() ? 0 : finer.function_count());
        detail::throw_if_failed(bs_hierarchy_prolong(handle(), finer.handle(), &c_net,
                                                     out.points.data(), out.points.size(),
                                                     out.weights.data(), out.weights.size()));
        return out;
    }
    // The spline with `net`, as tensor patches that tile the domain.
    std::vector<Patch> to_patches(const Net &net) const {
        const bs_net c_net = detail::to_c(net);
        std::size_t capacity = cell_count(), count = 0;
        return detail::make_many<Patch>(capacity, [&](bs_patch **out) {
            return bs_hierarchy_to_patches(handle(), &c_net, out, capacity, &count);
        });
    }

    // All that follows is there since 1.2.

    // The number of patches of its model, or 0 if it was made from bases.
    std::size_t patch_count() const {
        std::size_t count = 0;
        detail::throw_if_failed(bs_hierarchy_patch_count(handle(), &count));
        return count;
    }
    // The length of a row of an extraction.
    std::size_t bernstein_count() const { return summary().bernstein_count; }
    // The control points that `model` has on this hierarchy.
    Points model_net(const Multipatch &model) const {
        std::size_t dim = 0;
        bool is_rational = false;
        for (const Patch &patch : model.patches()) {
            dim = patch.net().dim;
            is_rational = is_rational || !patch.net().weights.empty();
        }
        Points out{std::vector<double>(detail::capacity_for(function_count(), dim)),
                   std::vector<double>(is_rational ? function_count() : 0)};
        detail::throw_if_failed(bs_hierarchy_model_net(handle(), model.handle(), out.points.data(),
                                                       out.points.size(), out.weights.data(),
                                                       out.weights.size()));
        return out;
    }

    // As their namesakes without `_in`, for one patch of a model.
    std::vector<Basis> bases_in(std::size_t patch) const {
        return detail::map(
            detail::list<bs_basis>(directions(), bs_hierarchy_bases_in, handle(), patch),
            [](const bs_basis &own) { return detail::from_c(own); });
    }
    std::size_t cell_at_in(std::size_t patch, Values site) const {
        std::size_t cell = 0;
        detail::throw_if_failed(
            bs_hierarchy_cell_at_in(handle(), patch, site.data(), site.size(), &cell));
        return cell;
    }
    std::vector<std::size_t> side_functions_in(std::size_t patch, std::size_t direction,
                                               std::size_t end) const {
        std::size_t count = function_count();
        std::vector<std::size_t> found(count);
        detail::throw_if_failed(bs_hierarchy_side_functions_in(handle(), patch, direction, end,
                                                               found.data(), found.size(), &count));
        found.resize(count);
        return found;
    }
    std::vector<double> evaluate_in(std::size_t patch, const Net &net, Values parameters,
                                    std::size_t derivatives = 0) const {
        const bs_net c_net = detail::to_c(net);
        return detail::at_sites(directions(), net.dim, parameters, derivatives,
                                bs_hierarchy_evaluate_in, handle(), patch, &c_net);
    }
    std::vector<Patch> to_patches_in(std::size_t patch, const Net &net) const {
        const bs_net c_net = detail::to_c(net);
        std::size_t capacity = cell_count(), count = 0;
        return detail::make_many<Patch>(capacity, [&](bs_patch **out) {
            return bs_hierarchy_to_patches_in(handle(), patch, &c_net, out, capacity, &count);
        });
    }

    Hierarchy coarsen(Span<const std::size_t> cell_numbers, std::size_t admissibility = 0) const {
        return detail::make<Hierarchy>(bs_hierarchy_coarsen, handle(), cell_numbers.data(),
                                       cell_numbers.size(), admissibility);
    }
    // This is bs_hierarchy_union, whose own name is a keyword.
    Hierarchy union_with(const Hierarchy &other) const {
        return detail::make<Hierarchy>(bs_hierarchy_union, handle(), other.handle());
    }
    // The control points on `target` of a spline near the one that has `net` here.
    Points project(const Hierarchy &target, const Net &net) const {
        const bs_net c_net = detail::to_c(net);
        Points out = detail::points_like(net, net.points.empty() ? 0 : target.function_count());
        detail::throw_if_failed(bs_hierarchy_project(handle(), target.handle(), &c_net,
                                                     out.points.data(), out.points.size(),
                                                     out.weights.data(), out.weights.size()));
        return out;
    }

    // The extraction of every cell. Rows that are equal to rounding are stored once.
    Extractions extractions() const {
        bs_extractions *made = nullptr;
        detail::throw_if_failed(bs_hierarchy_extractions(handle(), &made));
        const detail::Owner<bs_extractions> owner(made);
        bs_extraction_arrays all{};
        detail::throw_if_failed(bs_extractions_get(made, &all));
        const std::size_t entries = all.starts[all.cell_count];
        return {{all.starts, all.starts + all.cell_count + 1},
                {all.functions, all.functions + entries},
                {all.rows, all.rows + entries},
                {all.table, all.table + all.row_count * all.bernstein_count}};
    }
    std::vector<double> cell_boxes() const {
        return detail::list<double>(detail::capacity_for(cell_count(), 2 * directions()),
                                    bs_hierarchy_cell_boxes, handle());
    }
    // These two take the patch 0 for a hierarchy on bases.
    std::vector<std::size_t> cells_at(std::size_t patch, Values parameters) const {
        const std::size_t sites = site_count(parameters);
        return detail::list<std::size_t>(sites, bs_hierarchy_cells_at, handle(), patch,
                                         parameters.data(), sites);
    }
    Csr collocation(std::size_t patch, Values parameters, std::size_t derivatives = 0) const {
        return detail::matrix(bs_hierarchy_collocation, handle(), patch, parameters.data(),
                              site_count(parameters), derivatives);
    }

private:
    // The number of values in a row of `cells` or `functions`.
    std::size_t row_width() const { return (patch_count() > 0 ? 2 : 1) + directions(); }
    std::size_t site_count(Values parameters) const {
        detail::require_count(parameters.size() % directions() == 0,
                              "there is not one parameter a direction for each site");
        return parameters.size() / directions();
    }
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
