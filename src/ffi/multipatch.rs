//! Models of many patches.

use super::pointers::{self, Handle, Out, OutArray, array, fill, produce_boxed, read};
use super::status::guard;
use super::{bs_matrix, bs_options, bs_patch, bs_refinement, bs_status};
use crate::support::{check, memory};
use crate::{DEFAULT_MAX_VALUES, Interface, Multipatch, Side};

/// Surfaces or volumes whose sides conform where they meet. It never changes. Since 1.1.
pub struct bs_multipatch(pub(super) Multipatch);

/// What a model holds. Since 1.1.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bs_multipatch_summary {
    /// The number of patches.
    pub patch_count: usize,
    /// The number of interfaces.
    pub interface_count: usize,
    /// The number of boundary sides.
    pub boundary_count: usize,
    /// The number of distinct points.
    pub point_count: usize,
    /// A true bound on the distance of each patch from the one that was given.
    pub error_bound: f64,
}

/// Where a direction of a patch starts or ends. Since 1.1.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bs_side {
    /// The patch's place in the model.
    pub patch: usize,
    /// The direction that is held.
    pub direction: usize,
    /// 0 at the start of its domain, 1 at the end.
    pub end: usize,
}

/// Two whole sides that agree. A side's own directions are its patch's others, in order. Since 1.1.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bs_interface {
    /// The lower side.
    pub first: bs_side,
    /// The higher side.
    pub second: bs_side,
    /// 1 if the first direction of one face meets the second of the other, and otherwise 0.
    pub transposed: u32,
    /// Bit i is set if the partner of the first side's direction i runs the other way.
    pub reversed: u32,
}

/// Two sides that lie on one another, in whole or in part, and are not joined. Since 1.2.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bs_contact {
    /// The lower side.
    pub first: bs_side,
    /// The higher side, or the same one if it lies on itself.
    pub second: bs_side,
}

/// What to do to one direction of one patch, and so to its class. Since 1.1.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bs_patch_refinement {
    /// The patch's place in the model.
    pub patch: usize,
    /// Its direction.
    pub direction: usize,
    /// The raise, and the new knots in that patch's own parameter.
    pub refinement: bs_refinement,
}

/// A side as C sees it.
fn c_side(side: Side) -> bs_side {
    bs_side { patch: side.patch, direction: side.direction, end: side.end }
}

/// An interface as C sees it.
fn c_interface(interface: &Interface) -> bs_interface {
    bs_interface {
        first: c_side(interface.sides[0]),
        second: c_side(interface.sides[1]),
        transposed: interface.transposed.into(),
        reversed: u32::from(interface.reversed[0]) | u32::from(interface.reversed[1]) << 1,
    }
}

/// Finds the whole sides of surfaces, or of volumes, that agree, and makes them conform.
/// Unclamped and periodic directions are clamped first. Since 1.1.
///
/// @param patches `count` patches, none of them NULL, all surfaces or all volumes. They are copied.
/// @param count The number of patches, at least 1.
/// @param tolerance The distance within which two sides agree.
/// @param options The settings, or NULL for the defaults.
/// @param out Receives the new model, which the caller releases with bs_multipatch_free. Not NULL.
///
/// Fails with BS_ERR_COUNT for no patches or mixed dimensions, BS_ERR_TOLERANCE if a side
/// matches ambiguously, BS_ERR_UNSUPPORTED at degree 0, BS_ERR_ARGUMENT for a bad tolerance or
/// a patch of one direction, or as bs_with_domain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_new(
    patches: *const *const bs_patch,
    count: usize,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_multipatch,
) -> bs_status {
    // SAFETY: the caller vouches for `count` live patches, for `options` and for `out`.
    unsafe {
        produce_boxed(out, || {
            let model = bs_patch::with_all(patches, count, |patches| {
                Multipatch::new(patches, tolerance, pointers::options(options)?)
            })?;
            Ok(bs_multipatch(model))
        })
    }
}

/// Makes a model of surfaces, or of volumes, that need not conform. Since 1.2.
///
/// Sides that overlap in part, under a linear map of their parameters, are split at the
/// junctions, and the splits are carried through the model. Any number of surfaces may share an
/// edge. Knots that are nearly equal become one wherever the move fits in the tolerance, and a
/// patch that is a point is left out. See bs_multipatch_origins and bs_multipatch_contacts.
///
/// @param patches `count` patches, none of them NULL, all surfaces or all volumes. They are copied.
/// @param count The number of patches, at least 1.
/// @param tolerance The distance within which two sides agree.
/// @param options The settings, or NULL for the defaults.
/// @param out Receives the new model, which the caller releases with bs_multipatch_free. Not NULL.
///
/// Fails as bs_multipatch_new. BS_ERR_TOLERANCE then means that two volumes overlap at a face, or
/// that the tolerance is as wide as a patch, and the message names them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_sew(
    patches: *const *const bs_patch,
    count: usize,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_multipatch,
) -> bs_status {
    // SAFETY: the caller vouches for `count` live patches, for `options` and for `out`.
    unsafe {
        produce_boxed(out, || {
            let model = bs_patch::with_all(patches, count, |patches| {
                Multipatch::sew(patches, tolerance, pointers::options(options)?)
            })?;
            Ok(bs_multipatch(model))
        })
    }
}

/// Releases a model, and the patches that it has lent. Since 1.1.
///
/// @param model The model, or NULL to do nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_free(model: *mut bs_multipatch) {
    // SAFETY: the caller vouches that `model` is NULL or live, and does not use it again.
    unsafe { pointers::free_boxed(model) };
}

/// Describes a model. Since 1.1.
///
/// @param model The model. Not NULL.
/// @param summary Receives its counts and its error bound. Not NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_get(
    model: *const bs_multipatch,
    summary: *mut bs_multipatch_summary,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches that `model` is live.
        let bs_multipatch(model) = unsafe { read("model", model) }?;
        // SAFETY: the caller vouches that `summary` can be written.
        let out = unsafe { Out::new("summary", summary) }?;
        out.set(bs_multipatch_summary {
            patch_count: model.patches().len(),
            interface_count: model.interfaces().len(),
            boundary_count: model.boundary().len(),
            point_count: model.point_count(),
            error_bound: model.error_bound(),
        });
        Ok(())
    })
}

/// Lends the patches, in their given order. Since 1.1.
///
/// @param model The model. Not NULL.
/// @param patches Receives the patches. They are the model's own and last until it is released,
/// so the caller does not free them. Not NULL.
/// @param capacity The length of `patches`: at least the summary's patch_count.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_patches(
    model: *const bs_multipatch,
    patches: *mut *const bs_patch,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches that `model` is live.
        let bs_multipatch(model) = unsafe { read("model", model) }?;
        // SAFETY: the caller vouches that `patches` has room for `capacity` elements.
        let out = unsafe { OutArray::new("patches", patches, capacity, model.patches().len()) }?;
        out.set(model.patches().iter().map(|patch| patch.0.as_raw().cast()));
        Ok(())
    })
}

/// Lists the interfaces, in the order of their first sides. Since 1.1.
///
/// @param model The model. Not NULL.
/// @param interfaces Receives the interfaces. It may be NULL if there are none.
/// @param capacity The length of `interfaces`: at least the summary's interface_count.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_interfaces(
    model: *const bs_multipatch,
    interfaces: *mut bs_interface,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches that `model` is live.
        let bs_multipatch(model) = unsafe { read("model", model) }?;
        // SAFETY: the caller vouches that `interfaces` has room for `capacity` elements.
        let out =
            unsafe { OutArray::new("interfaces", interfaces, capacity, model.interfaces().len()) }?;
        out.set(model.interfaces().iter().map(c_interface));
        Ok(())
    })
}

/// Lists the sides that are in no interface and are not collapsed, in order. Since 1.1.
///
/// @param model The model. Not NULL.
/// @param sides Receives the sides. It may be NULL if there are none.
/// @param capacity The length of `sides`: at least the summary's boundary_count.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_boundary(
    model: *const bs_multipatch,
    sides: *mut bs_side,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches that `model` is live.
        let bs_multipatch(model) = unsafe { read("model", model) }?;
        // SAFETY: the caller vouches that `sides` has room for `capacity` elements.
        let out = unsafe { OutArray::new("sides", sides, capacity, model.boundary().len()) }?;
        out.set(model.boundary().iter().copied().map(c_side));
        Ok(())
    })
}

/// Gives, for each patch, the index of the given patch that it is, or is a part of, on the same
/// parameters. Only bs_multipatch_sew splits patches or leaves them out. Since 1.2.
///
/// @param model The model. Not NULL.
/// @param origins Receives an index for each patch. Not NULL.
/// @param capacity The length of `origins`: at least the summary's patch_count.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_origins(
    model: *const bs_multipatch,
    origins: *mut usize,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches that `model` is live.
        let bs_multipatch(model) = unsafe { read("model", model) }?;
        // SAFETY: the caller vouches that `origins` has room for `capacity` elements.
        unsafe { fill("origins", origins, capacity, model.origins()) }
    })
}

/// Counts the contacts that bs_multipatch_contacts lists. The first of the two calls searches for
/// them, and the model keeps what it found. Since 1.2.
///
/// @param model The model. Not NULL.
/// @param options The settings of the search, or NULL for the defaults.
/// @param count Receives the number of contacts. Not NULL.
///
/// Fails with BS_ERR_RANGE if a derivative of a side overflows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_contact_count(
    model: *const bs_multipatch,
    options: *const bs_options,
    count: *mut usize,
) -> bs_status {
    // SAFETY: the caller vouches for `model`, `options` and `count`.
    unsafe {
        pointers::measure(count, || {
            let bs_multipatch(model) = read("model", model)?;
            Ok(model.contacts(pointers::options(options)?)?.len())
        })
    }
}

/// Lists the pairs of sides that lie on one another within the model's tolerance, in whole or in
/// part, and are not joined. Such a side may be listed as boundary, and yet lie inside the domain.
/// They are found by sampling. Since 1.2.
///
/// @param model The model. Not NULL.
/// @param options The settings of the search, or NULL for the defaults.
/// @param contacts Receives the pairs, in order. It may be NULL if there are none.
/// @param capacity The length of `contacts`: at least bs_multipatch_contact_count.
///
/// Fails with BS_ERR_CAPACITY, or BS_ERR_RANGE if a derivative of a side overflows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_contacts(
    model: *const bs_multipatch,
    options: *const bs_options,
    contacts: *mut bs_contact,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches that `model` is live.
        let bs_multipatch(model) = unsafe { read("model", model) }?;
        // SAFETY: the caller passes live options, or NULL.
        let found = model.contacts(unsafe { pointers::options(options) }?)?;
        // SAFETY: the caller vouches that `contacts` has room for `capacity` elements.
        let out = unsafe { OutArray::new("contacts", contacts, capacity, found.len()) }?;
        out.set(
            found.iter().map(|&[first, second]| bs_contact {
                first: c_side(first),
                second: c_side(second),
            }),
        );
        Ok(())
    })
}

/// Gives the number of each point of one patch. Points with one number are equal bit for bit.
/// Since 1.1.
///
/// @param model The model. Not NULL.
/// @param patch The patch's place in the model, from 0.
/// @param numbers Receives a number for each point, in the order of the patch's net. Not NULL.
/// @param capacity The length of `numbers`: at least the patch's number of points.
///
/// Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a patch that the model lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_numbering(
    model: *const bs_multipatch,
    patch: usize,
    numbers: *mut usize,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches that `model` is live.
        let bs_multipatch(model) = unsafe { read("model", model) }?;
        let numbering = model.numbering(patch)?;
        // SAFETY: the caller vouches that `numbers` has room for `capacity` elements.
        unsafe { fill("numbers", numbers, capacity, &numbering) }
    })
}

/// Refines directions of a model's patches, and with each its class: all directions that meet it
/// across interfaces. A class that is named more than once takes the highest raise, and each knot
/// as often as any asks for it. Since 1.1.
///
/// @param model The model. Not NULL.
/// @param refinements `count` refinements. It may be NULL if `count` is 0.
/// @param count The number of refinements.
/// @param options The settings, or NULL for the defaults.
/// @param out Receives the new model, which the caller releases with bs_multipatch_free. Not NULL.
///
/// Fails on a bad refinement, with BS_ERR_ARGUMENT for a patch or direction that the model
/// lacks, or with BS_ERR_EMPTY_DOMAIN if a span of the class is too short for its new knots.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_elevate_refine(
    model: *const bs_multipatch,
    refinements: *const bs_patch_refinement,
    count: usize,
    options: *const bs_options,
    out: *mut *mut bs_multipatch,
) -> bs_status {
    // SAFETY: the caller vouches for `model`, `options` and `out`, and for `count` refinements with
    // the knots that each points to.
    unsafe {
        produce_boxed(out, || {
            check::size("the refinements", count, DEFAULT_MAX_VALUES)?;
            let given = array("refinements", refinements, count)?;
            let requests = memory::try_collect(
                given.iter().map(|one| Ok((one.patch, one.direction, one.refinement.view()?))),
            )?;
            let bs_multipatch(model) = read("model", model)?;
            model.elevate_refine(&requests, pointers::options(options)?).map(bs_multipatch)
        })
    }
}

/// Raises the degree of every direction of a model, and cuts every span evenly. Since 1.1.
///
/// @param model The model. Not NULL.
/// @param raise_by How much each degree rises. It may be 0.
/// @param parts The number of equal parts that each span becomes, at least 1.
/// @param options The settings, or NULL for the defaults.
/// @param out Receives the new model, which the caller releases with bs_multipatch_free. Not NULL.
///
/// Fails with BS_ERR_DEGREE, BS_ERR_ARGUMENT for 0 parts, or BS_ERR_EMPTY_DOMAIN if a span is
/// too short.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_refine_uniformly(
    model: *const bs_multipatch,
    raise_by: usize,
    parts: usize,
    options: *const bs_options,
    out: *mut *mut bs_multipatch,
) -> bs_status {
    // SAFETY: the caller vouches for `model`, `options` and `out`.
    unsafe {
        produce_boxed(out, || {
            let bs_multipatch(model) = read("model", model)?;
            model.refine_uniformly(raise_by, parts, pointers::options(options)?).map(bs_multipatch)
        })
    }
}

/// The matrix that takes a model's numbered points to those of a finer model. For rational
/// patches it acts on homogeneous points, so it applies only where each number has one weight,
/// which a pole may not. bs_multipatch_rational_prolongation always applies. Since 1.1.
///
/// @param model The coarse model, with a column for each of its numbers. Not NULL.
/// @param finer A refinement of it, with a row for each of its numbers. Not NULL.
/// @param out Receives the matrix, which the caller releases with bs_matrix_free. Not NULL.
///
/// Fails with BS_ERR_NOT_NESTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_prolongation(
    model: *const bs_multipatch,
    finer: *const bs_multipatch,
    out: *mut *mut bs_matrix,
) -> bs_status {
    // SAFETY: the caller vouches that both models are live, and that `out` can be written.
    unsafe {
        produce_boxed(out, || {
            let bs_multipatch(model) = read("model", model)?;
            let bs_multipatch(finer) = read("finer", finer)?;
            let csr = model.prolongation(finer)?;
            Ok(bs_matrix { csr, column_count: model.point_count() })
        })
    }
}

/// The matrix that takes a model's Cartesian points, or any coefficients of its rational basis,
/// to those of a finer model. Its rows sum to 1. Since 1.2.
///
/// @param model The coarse model, with a column for each of its numbers. Not NULL.
/// @param finer A refinement of it, with a row for each of its numbers. Not NULL.
/// @param out Receives the matrix, which the caller releases with bs_matrix_free. Not NULL.
///
/// Fails with BS_ERR_NOT_NESTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_rational_prolongation(
    model: *const bs_multipatch,
    finer: *const bs_multipatch,
    out: *mut *mut bs_matrix,
) -> bs_status {
    // SAFETY: the caller vouches that both models are live, and that `out` can be written.
    unsafe {
        produce_boxed(out, || {
            let bs_multipatch(model) = read("model", model)?;
            let bs_multipatch(finer) = read("finer", finer)?;
            let csr = model.rational_prolongation(finer)?;
            Ok(bs_matrix { csr, column_count: model.point_count() })
        })
    }
}
