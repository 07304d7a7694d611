// Part of bsrefine.hpp: models of many patches.
#ifndef BSREFINE_MULTIPATCH_HPP
#define BSREFINE_MULTIPATCH_HPP

#include "patch.hpp"

namespace bsrefine {

using Side = bs_side;
using Interface = bs_interface;
using Contact = bs_contact;

// What to do to one direction of one patch, and so to its class.
struct PatchRefinement {
    std::size_t patch;
    std::size_t direction;
    Refinement refinement;
};

// Surfaces or volumes whose sides conform where they meet. Copies share them.
class Multipatch {
public:
    using CType = bs_multipatch;

    // Takes ownership of a handle of the C ABI.
    explicit Multipatch(bs_multipatch *handle) : handle_(detail::Owner<bs_multipatch>(handle)) {}
    // Finds the whole sides that agree within the distance `tolerance`, and makes them conform.
    Multipatch(Span<const Patch> patches, double tolerance, const Options &options = {})
        : Multipatch(detail::make<Multipatch>(bs_multipatch_new, detail::handles(patches).data(),
                                              patches.size(), tolerance, options.handle())) {}
    // A model of patches that need not conform. See bs_multipatch_sew. Since 1.2.
    static Multipatch sew(Span<const Patch> patches, double tolerance,
                          const Options &options = {}) {
        return detail::make<Multipatch>(bs_multipatch_sew, detail::handles(patches).data(),
                                        patches.size(), tolerance, options.handle());
    }

    const bs_multipatch *handle() const noexcept { return handle_.get(); }
    // The number of distinct points.
    std::size_t point_count() const { return summary().point_count; }
    // A true bound on the distance of each patch from the one that was given.
    double error_bound() const { return summary().error_bound; }
    // Copies of the patches, in their given order.
    std::vector<Patch> patches() const {
        return detail::map(
            lent(), [](const bs_patch *own) { return detail::make<Patch>(bs_patch_clone, own); });
    }
    // The pairs of sides that meet, in the order of their first sides.
    std::vector<Interface> interfaces() const {
        return detail::list<Interface>(summary().interface_count, bs_multipatch_interfaces,
                                       handle());
    }
    // The sides that are in no interface and are not collapsed.
    std::vector<Side> boundary() const {
        return detail::list<Side>(summary().boundary_count, bs_multipatch_boundary, handle());
    }
    // For each patch, the index of the given patch that it is, or is a part of. Since 1.2.
    std::vector<std::size_t> origins() const {
        return detail::list<std::size_t>(summary().patch_count, bs_multipatch_origins, handle());
    }
    // The pairs of sides that lie on one another and are not joined. Since 1.2.
    std::vector<Contact> contacts(const Options &options = {}) const {
        std::size_t count = 0;
        detail::throw_if_failed(bs_multipatch_contact_count(handle(), options.handle(), &count));
        return detail::list<Contact>(count, bs_multipatch_contacts, handle(), options.handle());
    }
    // For each patch, the number of each of its points.
    std::vector<std::vector<std::size_t>> numbering() const {
        const std::vector<const bs_patch *> patches = lent();
        std::vector<std::vector<std::size_t>> numbers;
        for (std::size_t index = 0; index < patches.size(); ++index) {
            bs_basis bases[3];
            bs_net net{};
            detail::throw_if_failed(bs_patch_get(patches[index], bases, 3, &net));
            numbers.push_back(detail::list<std::size_t>(net.point_count, bs_multipatch_numbering,
                                                        handle(), index));
        }
        return numbers;
    }

    // Applies each refinement, and carries it through the directions that meet the named one.
    Multipatch elevate_refine(Span<const PatchRefinement> refinements,
                              const Options &options = {}) const {
        const auto wanted = detail::map(refinements, [](const PatchRefinement &own) {
            return bs_patch_refinement{own.patch, own.direction, detail::to_c(own.refinement)};
        });
        return detail::make<Multipatch>(bs_multipatch_elevate_refine, handle(), wanted.data(),
                                        wanted.size(), options.handle());
    }
    // Raises every direction by `raise_by`, and cuts every span into `parts` equal parts.
    Multipatch refine_uniformly(std::size_t raise_by, std::size_t parts,
                                const Options &options = {}) const {
        return detail::make<Multipatch>(bs_multipatch_refine_uniformly, handle(), raise_by, parts,
                                        options.handle());
    }
    // The matrix that takes the numbered points to those of `finer`. For rational patches it acts
    // on homogeneous points, so it applies only where each number has one weight.
    Csr prolongation(const Multipatch &finer) const {
        return detail::matrix(bs_multipatch_prolongation, handle(), finer.handle());
    }
    // The matrix that takes Cartesian points, or any coefficients of the rational basis, to those
    // of `finer`. Since 1.2.
    Csr rational_prolongation(const Multipatch &finer) const {
        return detail::matrix(bs_multipatch_rational_prolongation, handle(), finer.handle());
    }

private:
    bs_multipatch_summary summary() const {
        bs_multipatch_summary found{};
        detail::throw_if_failed(bs_multipatch_get(handle(), &found));
        return found;
    }
    // The model's own patches, which last as long as it does.
    std::vector<const bs_patch *> lent() const {
        return detail::list<const bs_patch *>(summary().patch_count, bs_multipatch_patches,
                                              handle());
    }
    std::shared_ptr<const bs_multipatch> handle_;
};

} // namespace bsrefine

#endif
