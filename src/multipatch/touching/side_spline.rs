//! One side of a patch as a curve or a surface of its own, and the nearest point on a part of it.

use crate::basis::{Span, count_below, count_to};
use crate::evaluation::Evaluation;
use crate::multipatch::Side;
use crate::spline::patch::Patch;
use crate::storage::Storage;
use crate::storage::net::distance;
use crate::support::error::Result;
use crate::support::memory;

/// The parameters of a point on a side. An edge has only the first.
pub(in crate::multipatch) type Site = [f64; 2];

/// A box of parameters on a side. A direction whose span has no length is held fixed.
pub(in crate::multipatch) type Region = [Span; 2];

/// The Gauss-Newton steps for a nearest point. Where the target is on the side, each doubles the digits.
const MOST_STEPS: usize = 24;

/// A step that brings the point no nearer is halved at most this often.
const MOST_HALVINGS: usize = 4;

/// Setting up an evaluation takes about as long as this many multiplications.
const WORK_OF_AN_EVALUATION: usize = 256;

/// The region that holds only `site`.
pub(super) fn only(site: Site) -> Region {
    site.map(|x| Span { start: x, end: x })
}

/// The site at these `fractions` of `region`.
pub(super) fn site_at(region: Region, fractions: [f64; 2]) -> Site {
    [0, 1].map(|i| {
        let Span { start, end } = region[i];
        (start + (end - start) * fractions[i]).min(end)
    })
}

/// The scalar product of two vectors.
pub(in crate::multipatch) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A site, and how far its point is from some target.
#[derive(Clone, Copy)]
pub(super) struct Foot {
    pub(super) site: Site,
    pub(super) distance: f64,
}

/// A side, on the domains that it has in its patch.
pub(in crate::multipatch) struct SideSpline {
    pub(in crate::multipatch) side: Side,
    pub(in crate::multipatch) spline: Storage,
}

impl SideSpline {
    /// The shape of one `side` of a clamped `patch`.
    pub(in crate::multipatch) fn of(patch: &Patch, side: Side) -> Result<Self> {
        let (start, end) = patch.basis(side.direction)?.domain();
        let spline = patch.along(side.direction)?.slice([start, end][side.end])?;
        Ok(Self { side, spline })
    }

    /// 1 for the edge of a surface, and 2 for the face of a volume.
    pub(in crate::multipatch) fn directions(&self) -> usize {
        self.spline.basis_count()
    }

    /// The regions on which the side is one polynomial or rational piece.
    pub(super) fn elements(&self) -> Result<Vec<Region>> {
        let mut across = Vec::new();
        match self.directions() {
            1 => memory::push(&mut across, Span { start: 0.0, end: 0.0 })?,
            _ => memory::extend(&mut across, self.spline.basis(1).spans())?,
        }
        let along = self.spline.basis(0);
        let mut elements = Vec::new();
        for second in across {
            memory::extend(&mut elements, along.spans().map(|first| [first, second]))?;
        }
        Ok(elements)
    }

    /// The control points whose convex hull holds `element`.
    pub(super) fn hull(&self, element: Region) -> impl Iterator<Item = &[f64]> {
        let indices = |direction: usize| {
            if direction >= self.directions() {
                return 0..1;
            }
            let basis = self.spline.basis(direction);
            let span = basis.span(element[direction].start);
            span - basis.degree..span + 1
        };
        let net = self.spline.net();
        let row_length = self.spline.basis(0).point_count();
        let along = indices(0);
        indices(1).flat_map(move |j| along.clone().map(move |i| net.point(i + j * row_length)))
    }

    /// The next knot after `x` in one `direction`, going up or down. There is none at the end.
    pub(super) fn next_knot(&self, direction: usize, x: f64, goes_up: bool) -> Option<f64> {
        let knots = self.spline.basis(direction).knots;
        if goes_up {
            knots.get(count_to(knots, x)).copied()
        } else {
            knots[..count_below(knots, x)].last().copied()
        }
    }

    /// The point at `site`.
    pub(in crate::multipatch) fn point(&self, site: Site) -> Result<Vec<f64>> {
        Evaluation::of_patch(&self.spline, &site[..self.directions()], 0)?.to_vec()
    }

    /// The point at `site`, and after it the derivative in each direction.
    pub(super) fn point_and_tangents(&self, site: Site) -> Result<Vec<f64>> {
        Evaluation::of_patch(&self.spline, &site[..self.directions()], 1)?.to_vec()
    }

    /// About the multiplications that [`nearest`](Self::nearest) costs.
    pub(super) fn work_of_nearest(&self) -> usize {
        let points: usize = self.spline.bases().map(|basis| basis.degree + 1).product();
        (4 * points + MOST_STEPS)
            * (points * self.spline.net().dim).saturating_add(WORK_OF_AN_EVALUATION)
    }

    /// The site in `region`, which lies in one element, whose point is nearest to `target`.
    ///
    /// It starts from the best of a few samples and takes Gauss-Newton steps. So it finds a target
    /// that lies on the side, and for any other gives a point that is only fairly near.
    pub(super) fn nearest(&self, target: &[f64], region: Region) -> Result<Foot> {
        let mut best = self.nearest_sample(target, region)?;
        for _ in 0..MOST_STEPS {
            let Some(better) = self.improved(target, region, best)? else { break };
            best = better;
        }
        Ok(best)
    }

    /// The nearest to `target` in a grid of 2 p + 1 samples along each free direction of `region`.
    fn nearest_sample(&self, target: &[f64], region: Region) -> Result<Foot> {
        let [first_gaps, second_gaps] = [0, 1].map(|i| {
            if region[i].start < region[i].end { 2 * self.spline.basis(i).degree } else { 0 }
        });
        let fraction = |i: usize, gaps: usize| i as f64 / gaps.max(1) as f64;
        let mut sites = Vec::new();
        for j in 0..=second_gaps {
            let row = (0..=first_gaps).map(|i| [fraction(i, first_gaps), fraction(j, second_gaps)]);
            memory::extend(&mut sites, row.map(|fractions| site_at(region, fractions)))?;
        }
        let parameters =
            memory::collect(sites.iter().flat_map(|site| &site[..self.directions()]).copied())?;
        let points = Evaluation::of_patch(&self.spline, &parameters, 0)?.to_vec()?;
        let mut best = Foot { site: sites[0], distance: f64::INFINITY };
        for (&site, point) in sites.iter().zip(points.chunks_exact(target.len())) {
            let distance = distance(point, target);
            if distance < best.distance {
                best = Foot { site, distance };
            }
        }
        Ok(best)
    }

    /// A site in `region` that is nearer to `target` than `foot` is, if one step finds any.
    fn improved(&self, target: &[f64], region: Region, foot: Foot) -> Result<Option<Foot>> {
        if foot.distance == 0.0 {
            return Ok(None);
        }
        let mut step = self.newton_step(target, region, foot)?;
        for _ in 0..=MOST_HALVINGS {
            let site =
                [0, 1].map(|i| (foot.site[i] + step[i]).clamp(region[i].start, region[i].end));
            if site == foot.site || site.iter().any(|x| x.is_nan()) {
                break;
            }
            let distance = distance(&self.point(site)?, target);
            if distance < foot.distance {
                return Ok(Some(Foot { site, distance }));
            }
            step = step.map(|x| x / 2.0);
        }
        Ok(None)
    }

    /// The change of parameters that takes the tangent plane at `foot` nearest to `target`. A
    /// direction that is held, or that would leave `region`, stays as it is.
    fn newton_step(&self, target: &[f64], region: Region, foot: Foot) -> Result<Site> {
        let widths = region.map(|span| span.end - span.start);
        // Just inside the region, the tangents are its own and do not vanish with a retracted handle.
        let inside = [0, 1].map(|i| {
            let margin = 1e-9 * widths[i];
            foot.site[i].min(region[i].end - margin).max(region[i].start + margin)
        });
        let mut values = self.point_and_tangents(inside)?;
        let dim = target.len();
        let point = self.point(foot.site)?;
        // In units of the distance and of the region's widths, no product below can overflow.
        for (c, slot) in values[..dim].iter_mut().enumerate() {
            *slot = (target[c] - point[c]) / foot.distance;
        }
        for (tangent, width) in values[dim..].chunks_exact_mut(dim).zip(widths) {
            for x in tangent {
                *x = *x * width / foot.distance;
            }
        }
        let (miss, tangents) = values.split_at(dim);
        let (u, v) = tangents.split_at(dim);
        let [uu, uv, vv] = [dot(u, u), dot(u, v), dot(v, v)];
        let pull = [dot(u, miss), dot(v, miss)];
        let is_free = |i: usize, square: f64| {
            let bound = if pull[i] > 0.0 { region[i].end } else { region[i].start };
            square > 0.0 && foot.site[i] != bound
        };
        let determinant = uu * vv - uv * uv;
        let fractions = match (is_free(0, uu), is_free(1, vv)) {
            (true, true) if determinant > 0.0 => [
                (pull[0] * vv - pull[1] * uv) / determinant,
                (pull[1] * uu - pull[0] * uv) / determinant,
            ],
            (true, _) => [pull[0] / uu, 0.0],
            (false, true) => [0.0, pull[1] / vv],
            (false, false) => [0.0; 2],
        };
        Ok([0, 1].map(|i| fractions[i].clamp(-1.0, 1.0) * widths[i]))
    }
}
