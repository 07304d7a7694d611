//! Refusing volumes that overlap.
//!
//! Volumes that touch lie on opposite sides of their common face. Two that lie on the same side fill
//! the same space. Volumes that pass through each other with no face in common are not seen.

use crate::evaluation::Evaluation;
use crate::multipatch::contacts::joined_group;
use crate::multipatch::side::{Interface, Side};
use crate::multipatch::side_shape::PROBE;
use crate::multipatch::touching::{SideSpline, Site, Touch, dot};
use crate::spline::patch::Patch;
use crate::support::error::{Error, ModelCause, Result};
use crate::support::memory;
use crate::support::options::Options;

/// A direction that leaves a face at less than this sine does not tell on which side the volume lies.
const LEAST_SINE: f64 = 1e-8;

/// Two volumes leave a face on the same side if the cosine between their normals is above this. In
/// three dimensions it is 1 or -1.
const SAME_SIDE: f64 = 0.9;

/// Fails, and names two faces, if the volumes at any of `interfaces` or `touches` overlap.
pub(super) fn check_apart(
    patches: &[Patch],
    interfaces: &[Interface],
    sides: &[SideSpline],
    touches: &[Touch],
    options: &Options,
) -> Result<()> {
    for interface in interfaces {
        options.cancel.poll()?;
        let mut partner_fractions =
            interface.reversed.map(|reversed| if reversed { 1.0 - PROBE } else { PROBE });
        if interface.transposed {
            partner_fractions.reverse();
        }
        let [first, second] = interface.sides;
        let sites =
            [site_at(patches, first, [PROBE; 2]), site_at(patches, second, partner_fractions)];
        if cosine_between(patches, interface.sides, sites)? > SAME_SIDE {
            return Err(overlapping(first, second));
        }
    }
    // Two volumes that both lie opposite a third lie on the same side.
    if let Some([a, b]) = interfaces.windows(2).find(|pair| pair[0].sides[0] == pair[1].sides[0]) {
        return Err(overlapping(a.sides[1], b.sides[1]));
    }
    for touch in touches {
        options.cancel.poll()?;
        let [first, second] = touch.sides.map(|index| sides[index].side);
        let cosine = cosine_between(patches, [first, second], touch.sites)?;
        if cosine > SAME_SIDE {
            return Err(overlapping(first, second));
        }
        // The neighbour across a joined face lies on the other side of it.
        for [own, other] in [[first, second], [second, first]] {
            if let Some(neighbour) = joined_group(own, interfaces).nth(1)
                && cosine < -SAME_SIDE
            {
                return Err(overlapping(neighbour, other));
            }
        }
    }
    Ok(())
}

/// The error for two faces whose volumes overlap.
fn overlapping(first: Side, second: Side) -> Error {
    ModelCause::Overlapping { first: first.name(), second: second.name() }.into()
}

/// The site at these `fractions` of the domains of `face`.
fn site_at(patches: &[Patch], face: Side, fractions: [f64; 2]) -> Site {
    [0, 1].map(|i| {
        let (start, end) = patches[face.patch].0.basis(face.patch_direction(i)).domain();
        start + (end - start) * fractions[i]
    })
}

/// The cosine between the inward normals of two `faces`, each at its site. It is 0 if either has none.
fn cosine_between(patches: &[Patch], faces: [Side; 2], sites: [Site; 2]) -> Result<f64> {
    let first = inward_normal(&patches[faces[0].patch], faces[0], sites[0])?;
    let second = inward_normal(&patches[faces[1].patch], faces[1], sites[1])?;
    Ok(dot(&first, &second))
}

/// The unit normal of `face` at `site` that points into `volume`, or zeros if it is degenerate there.
fn inward_normal(volume: &Patch, face: Side, site: Site) -> Result<Vec<f64>> {
    let (start, end) = volume.basis(face.direction)?.domain();
    let mut parameters = [[start, end][face.end]; 3];
    for (i, &x) in site.iter().enumerate() {
        parameters[face.patch_direction(i)] = x;
    }
    let values = Evaluation::of_patch(&volume.0, &parameters, 1)?.to_vec()?;
    let dim = volume.net().dim;

    // Gram and Schmidt's process on the two tangents and then the derivative across the face.
    let mut frame: Vec<Vec<f64>> = memory::with_capacity(3)?;
    for direction in [face.patch_direction(0), face.patch_direction(1), face.direction] {
        let mut vector = memory::copied(&values[(1 + direction) * dim..][..dim])?;
        normalise(&mut vector);
        for earlier in &frame {
            let along = dot(&vector, earlier);
            for (x, unit) in vector.iter_mut().zip(earlier) {
                *x -= along * unit;
            }
        }
        if normalise(&mut vector) < LEAST_SINE {
            return memory::filled(dim, 0.0);
        }
        frame.push(vector);
    }
    let inwards = if face.end == 0 { 1.0 } else { -1.0 };
    memory::collect(frame[2].iter().map(|x| inwards * x))
}

/// Scales `vector` to length 1, unless it is zero, and gives the length that it had.
fn normalise(vector: &mut [f64]) -> f64 {
    let length = vector.iter().copied().fold(f64::MIN_POSITIVE, f64::hypot);
    for x in vector {
        *x /= length;
    }
    length
}
