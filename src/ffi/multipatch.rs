//! Models of many patches.

use super::pointers::{self, Handle, Out, OutArray, array, fill, produce_boxed, read};
use super::status::guard;
use super::{bs_matrix, bs_options, bs_patch, bs_refinement, bs_status};
use crate::support::{check, memory};
use crate::{DEFAULT_MAX_VALUES, Multipatch, Side};

/// Surfaces or volumes whose sides conform where they meet. It never changes. Since 1.1.
pub struct bs_multipatch(Multipatch);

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

fn c_side(Side { patch, direction, end }: Side) -> bs_side {
    bs_side { patch, direction, end }
}

/// Finds the whole sides of `count` surfaces, or volumes, that agree within the distance
/// `tolerance`, and makes them conform. Unclamped and periodic directions are clamped first.
/// Release the result with bs_multipatch_free. Since 1.1.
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
    produce_boxed(out, || {
        bs_patch::with_all(patches, count, |patches| {
            Multipatch::new(patches, tolerance, pointers::options(options)?)
        })
        .map(bs_multipatch)
    })
}

/// Releases a model. NULL is allowed. Since 1.1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_free(model: *mut bs_multipatch) {
    pointers::free_boxed(model);
}

/// Describes a model. Since 1.1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_get(
    model: *const bs_multipatch,
    summary: *mut bs_multipatch_summary,
) -> bs_status {
    guard(|| {
        let model = &read("model", model)?.0;
        Out::new("summary", summary)?.set(bs_multipatch_summary {
            patch_count: model.patches().len(),
            interface_count: model.interfaces().len(),
            boundary_count: model.boundary().len(),
            point_count: model.point_count(),
            error_bound: model.error_bound(),
        });
        Ok(())
    })
}

/// Lends the patches, in their given order. They are the model's own, and last until it is
/// released. Since 1.1.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_patches(
    model: *const bs_multipatch,
    patches: *mut *const bs_patch,
    capacity: usize,
) -> bs_status {
    guard(|| {
        let own = read("model", model)?.0.patches();
        OutArray::new("patches", patches, capacity, own.len())?
            .set(own.iter().map(|patch| patch.0.as_raw().cast()));
        Ok(())
    })
}

/// The interfaces, in the order of their first sides. Since 1.1.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_interfaces(
    model: *const bs_multipatch,
    interfaces: *mut bs_interface,
    capacity: usize,
) -> bs_status {
    guard(|| {
        let own = read("model", model)?.0.interfaces();
        OutArray::new("interfaces", interfaces, capacity, own.len())?.set(own.iter().map(|own| {
            bs_interface {
                first: c_side(own.sides[0]),
                second: c_side(own.sides[1]),
                transposed: own.transposed.into(),
                reversed: u32::from(own.reversed[0]) | u32::from(own.reversed[1]) << 1,
            }
        }));
        Ok(())
    })
}

/// The sides that are in no interface and are not collapsed, in order. Since 1.1.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_boundary(
    model: *const bs_multipatch,
    sides: *mut bs_side,
    capacity: usize,
) -> bs_status {
    guard(|| {
        let own = read("model", model)?.0.boundary();
        OutArray::new("sides", sides, capacity, own.len())?.set(own.iter().copied().map(c_side));
        Ok(())
    })
}

/// The number of each point of one patch, in the order of its net. Points with one number are
/// equal bit for bit. Since 1.1.
///
/// Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a patch that the model lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_numbering(
    model: *const bs_multipatch,
    patch: usize,
    numbers: *mut usize,
    capacity: usize,
) -> bs_status {
    guard(|| fill("numbers", numbers, capacity, &read("model", model)?.0.numbering(patch)?))
}

/// Applies each of `count` refinements, and carries it through its class. A class that is named
/// more than once takes the highest raise, and each knot as often as any asks for it. Release
/// the result with bs_multipatch_free. Since 1.1.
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
    produce_boxed(out, || {
        let wanted = array(
            "refinements",
            refinements,
            check::size("the refinements", count, DEFAULT_MAX_VALUES)?,
        )?;
        let wanted = memory::try_collect(
            wanted.iter().map(|own| Ok((own.patch, own.direction, own.refinement.view()?))),
        )?;
        read("model", model)?
            .0
            .elevate_refine(&wanted, pointers::options(options)?)
            .map(bs_multipatch)
    })
}

/// Raises every direction by `raise_by`, and cuts every span into `parts` equal parts. Release
/// the result with bs_multipatch_free. Since 1.1.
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
    produce_boxed(out, || {
        read("model", model)?
            .0
            .refine_uniformly(raise_by, parts, pointers::options(options)?)
            .map(bs_multipatch)
    })
}

/// The matrix that takes a model's points to those of `finer`, a refinement of it, with a row
/// or column for each number. For rational patches it acts on homogeneous points. Release it
/// with bs_matrix_free. Since 1.1.
///
/// Fails with BS_ERR_NOT_NESTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_multipatch_prolongation(
    model: *const bs_multipatch,
    finer: *const bs_multipatch,
    out: *mut *mut bs_matrix,
) -> bs_status {
    produce_boxed(out, || {
        let model = &read("model", model)?.0;
        Ok(bs_matrix {
            csr: model.prolongation(&read("finer", finer)?.0)?,
            column_count: model.point_count(),
        })
    })
}
