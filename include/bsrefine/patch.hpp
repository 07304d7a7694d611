// Part of bsrefine.hpp: surfaces and volumes.
#ifndef BSREFINE_PATCH_HPP
#define BSREFINE_PATCH_HPP

#include "curve.hpp"

#include <variant>

namespace bsrefine {

// A surface or a volume. The methods that it shares with Curve are in spline.hpp.
class Patch : public detail::SplineOperations<Patch, std::size_t> {
public:
    using CType = bs_patch;

    // Takes ownership of a handle of the C ABI.
    explicit Patch(bs_patch *owned) noexcept : handle_(owned) {}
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
        detail::require_count(counts.size() == bases.size(),
                              "there is not one count for each basis");
        const bs_net c_net = detail::to_c(net);
        return detail::stored<Patch>(bs_patch_from_stored, detail::all_to_c(bases).data(),
                                     counts.data(), bases.size(), &c_net, tolerance);
    }

    const bs_patch *handle() const noexcept { return handle_.get(); }
    // These borrow from the patch.
    std::vector<Basis> bases() const {
        return detail::map(get().bases, [](const bs_basis &own) { return detail::from_c(own); });
    }
    Basis basis(std::size_t direction) const {
        const std::vector<Basis> all = bases();
        if (direction >= all.size())
            throw Error(BS_ERR_ARGUMENT, "the patch has no direction " + std::to_string(direction));
        return all[direction];
    }
    Net net() const { return detail::from_c(get().net); }

    std::vector<double> evaluate(Values parameters, std::size_t derivatives = 0) const {
        return detail::at_sites(bases().size(), net().dim, parameters, derivatives,
                                bs_patch_evaluate, handle());
    }
    Patch elevate_refine(Span<const Refinement> per_basis, const Options &options = {}) const {
        return detail::make<Patch>(bs_patch_elevate_refine, handle(),
                                   detail::all_to_c(per_basis).data(), per_basis.size(),
                                   options.handle());
    }
    Patch permute(Span<const std::size_t> order) const {
        return detail::make<Patch>(bs_patch_permute, handle(), order.data(), order.size());
    }
    // A surface gives a Curve, and a volume a Patch.
    std::variant<Curve, Patch> slice(std::size_t direction, double parameter) const {
        bs_curve *curve = nullptr;
        bs_patch *section = nullptr;
        detail::throw_if_failed(bs_patch_slice(handle(), direction, parameter, &curve, &section));
        if (curve) return Curve(curve);
        return Patch(section);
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

    // `refinements` holds one a direction, for one patch after another.
    static std::vector<BatchItem<Patch>> elevate_refine_batch(Span<const Patch> patches,
                                                              Span<const Refinement> refinements,
                                                              const Options &options = {},
                                                              const Progress &progress = {}) {
        const std::size_t count = patches.size(), each = count ? refinements.size() / count : 1;
        detail::require_count(refinements.size() == each * count,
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
    struct Parts {
        std::vector<bs_basis> bases;
        bs_net net;
    };
    Parts get() const {
        std::size_t count = 0;
        detail::throw_if_failed(bs_patch_basis_count(handle(), &count));
        Parts parts{std::vector<bs_basis>(count), bs_net{}};
        detail::throw_if_failed(bs_patch_get(handle(), parts.bases.data(), count, &parts.net));
        return parts;
    }
    detail::Owner<bs_patch> handle_;
};

} // namespace bsrefine

#endif
