// Part of bsrefine.hpp: surfaces and volumes.
#ifndef BSREFINE_PATCH_HPP
#define BSREFINE_PATCH_HPP

#include "curve.hpp"

#include <variant>

namespace bsrefine {

class Patch {
public:
    using CType = bs_patch;

    // Takes ownership of a handle of the C ABI.
    explicit Patch(bs_patch *handle) noexcept : handle_(handle) {}
    Patch(Span<const Basis> bases, const Net &net) : Patch(load(bs_patch_new, bases, net)) {}
    Patch(const Patch &other) : Patch(detail::make<Patch>(bs_patch_clone, other.handle())) {}
    Patch(Patch &&) noexcept = default;
    Patch &operator=(const Patch &other) { return *this = Patch(other); }
    Patch &operator=(Patch &&) noexcept = default;
    static Patch from_one_period(Span<const Basis> bases, const Net &net) {
        return load(bs_patch_from_one_period, bases, net);
    }
    static Stored<Patch> from_stored(Span<const Basis> bases, Span<const std::size_t> counts,
                                     const Net &net, double tolerance) {
        detail::require(counts.size() == bases.size(), "there is not one count for each basis");
        const bs_net c_net = detail::to_c(net);
        return detail::stored<Patch>(bs_patch_from_stored, detail::all_to_c(bases).data(),
                                     counts.data(), bases.size(), &c_net, tolerance);
    }

    const bs_patch *handle() const noexcept { return handle_.get(); }
    // These borrow from the patch.
    std::vector<Basis> bases() const {
        return detail::map(get().first, [](const bs_basis &own) { return detail::from_c(own); });
    }
    Basis basis(std::size_t direction) const {
        const std::vector<Basis> all = bases();
        if (direction >= all.size())
            throw Error(BS_ERR_ARGUMENT, "the patch has no direction " + std::to_string(direction));
        return all[direction];
    }
    Net net() const { return detail::from_c(get().second); }

    std::vector<double> evaluate(Values parameters, std::size_t derivatives = 0) const {
        return detail::at_sites(bases().size(), net().dim, parameters, derivatives,
                                bs_patch_evaluate, handle());
    }
    Patch derivative(std::size_t direction) const {
        return detail::make<Patch>(bs_patch_derivative, handle(), direction);
    }
    Patch insert_knot(std::size_t direction, double knot, std::size_t times = 1) const {
        return detail::make<Patch>(bs_patch_insert_knot, handle(), direction, knot, times);
    }
    Patch elevate_refine(Span<const Refinement> per_basis, const Options &options = {}) const {
        return detail::make<Patch>(bs_patch_elevate_refine, handle(),
                                   detail::all_to_c(per_basis).data(), per_basis.size(),
                                   options.handle());
    }
    Removal<Patch> remove_knot(std::size_t direction, double knot, std::size_t times,
                               double tolerance, const Options &options = {}) const {
        return detail::remove<Patch>(bs_patch_remove_knot, handle(), direction, knot, times,
                                     tolerance, options.handle());
    }
    Approximation<Patch> simplify(std::size_t direction, double tolerance,
                                  const Options &options = {}) const {
        return detail::approximate<Patch>(bs_patch_simplify, handle(), direction, tolerance,
                                          options.handle());
    }
    Approximation<Patch> reduce_degree(std::size_t direction, std::size_t lower_by,
                                       double tolerance, const Options &options = {}) const {
        return detail::approximate<Patch>(bs_patch_reduce_degree, handle(), direction, lower_by,
                                          tolerance, options.handle());
    }
    Approximation<Patch> to_polynomial(std::size_t direction, std::size_t degree, double tolerance,
                                       const Options &options = {}) const {
        return detail::approximate<Patch>(bs_patch_to_polynomial, handle(), direction, degree,
                                          tolerance, options.handle());
    }
    Approximation<Patch> make_periodic(std::size_t direction, double tolerance,
                                       const Options &options = {}) const {
        return detail::approximate<Patch>(bs_patch_make_periodic, handle(), direction, tolerance,
                                          options.handle());
    }
    Patch reverse(std::size_t direction) const {
        return detail::make<Patch>(bs_patch_reverse, handle(), direction);
    }
    Patch with_domain(std::size_t direction, double start, double end) const {
        return detail::make<Patch>(bs_patch_with_domain, handle(), direction, start, end);
    }
    Patch move_seam(std::size_t direction, double parameter, const Options &options = {}) const {
        return detail::make<Patch>(bs_patch_move_seam, handle(), direction, parameter,
                                   options.handle());
    }
    Patch extend(std::size_t direction, double start, double end,
                 const Options &options = {}) const {
        return detail::make<Patch>(bs_patch_extend, handle(), direction, start, end,
                                   options.handle());
    }
    Patch permute(Span<const std::size_t> order) const {
        return detail::make<Patch>(bs_patch_permute, handle(), order.data(), order.size());
    }
    // A surface gives a Curve, and a volume a Patch.
    std::variant<Curve, Patch> slice(std::size_t direction, double parameter) const {
        bs_curve *curve = nullptr;
        bs_patch *section = nullptr;
        detail::check(bs_patch_slice(handle(), direction, parameter, &curve, &section));
        if (curve) return Curve(curve);
        return Patch(section);
    }
    BezierPieces bezier_pieces(std::size_t direction) const {
        return detail::bezier(basis(direction), net(), bs_patch_bezier_pieces, handle(), direction);
    }
    std::vector<Patch> split(std::size_t direction, Values parameters,
                             const Options &options = {}) const {
        std::size_t capacity = parameters.size() + 1, count = 0;
        return detail::make_many<Patch>(capacity, [&](bs_patch **out) {
            return bs_patch_split(handle(), direction, parameters.data(), parameters.size(),
                                  options.handle(), out, capacity, &count);
        });
    }
    Patch trim(std::size_t direction, double start, double end, const Options &options = {}) const {
        return detail::make<Patch>(bs_patch_trim, handle(), direction, start, end,
                                   options.handle());
    }
    OnePeriod to_one_period() const {
        return detail::one_period(bases(), net(),
                                  [&](double *knots, std::size_t capacity, OnePeriod &form,
                                      std::size_t *counts, std::size_t *points) {
                                      return bs_patch_to_one_period(
                                          handle(), knots, capacity, form.points.data(),
                                          form.points.size(), form.weights.data(),
                                          form.weights.size(), counts, 3, points);
                                  });
    }

    static Approximation<Patch> join(Span<const Patch> patches, std::size_t direction,
                                     double tolerance, const Options &options = {}) {
        return detail::approximate<Patch>(bs_patch_join, detail::handles(patches).data(),
                                          patches.size(), direction, tolerance, options.handle());
    }
    static Approximation<std::vector<Patch>> make_compatible(Span<const Patch> patches,
                                                             std::size_t direction,
                                                             std::optional<Domain> domain = {},
                                                             const Options &options = {}) {
        return detail::compatible(bs_patch_make_compatible, patches, domain, options.handle(),
                                  direction);
    }
    // `refinements` holds one a direction, for one patch after another.
    static std::vector<BatchItem<Patch>> elevate_refine_batch(Span<const Patch> patches,
                                                              Span<const Refinement> refinements,
                                                              const Options &options = {},
                                                              const Progress &progress = {}) {
        const std::size_t count = patches.size(), each = count ? refinements.size() / count : 1;
        detail::require(refinements.size() == each * count,
                        "there are not equally many refinements for each patch");
        return detail::batch<Patch>(
            count, progress,
            [&](bs_progress report, void *context, bs_patch **out, bs_status *statuses) {
                return bs_patch_elevate_refine_batch(
                    detail::handles(patches).data(), detail::all_to_c(refinements).data(), each,
                    count, options.handle(), report, context, out, statuses, count);
            });
    }

private:
    static Patch load(decltype(bs_patch_new) *function, Span<const Basis> bases, const Net &net) {
        const bs_net c_net = detail::to_c(net);
        return detail::make<Patch>(function, detail::all_to_c(bases).data(), bases.size(), &c_net);
    }
    std::pair<std::vector<bs_basis>, bs_net> get() const {
        std::size_t count = 0;
        detail::check(bs_patch_basis_count(handle(), &count));
        std::pair<std::vector<bs_basis>, bs_net> parts(std::vector<bs_basis>(count), bs_net{});
        detail::check(bs_patch_get(handle(), parts.first.data(), count, &parts.second));
        return parts;
    }
    detail::Owner<bs_patch> handle_;
};

} // namespace bsrefine

#endif
