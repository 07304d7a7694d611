//! Refinement in exact rational arithmetic, by a method that the library does not use.
//!
//! On each span, the basis functions are expanded in powers of x with integer coefficients over one
//! denominator. A new control point is the blossom of its span's polynomial at the new knots, and
//! the blossom of degree q of x^r is the r-th elementary symmetric function over binomial(q, r).

use crate::shape::{Shape, largest, span_of};
use bsrefine::Basis;
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// The accuracy contract.
pub const CONTRACT: f64 = 1e-14;

/// `value` as an odd integer and a power of two.
fn split(value: f64) -> (i64, i32) {
    assert!(value.is_finite(), "{value} is not finite");
    let (field, fraction) =
        ((value.to_bits() >> 52 & 0x7ff) as i32, value.to_bits() as i64 & ((1 << 52) - 1));
    let whole = if field == 0 { fraction } else { fraction | 1 << 52 };
    if whole == 0 {
        return (0, 1024);
    }
    let zeros = whole.trailing_zeros() as i32;
    ((whole >> zeros) * value.signum() as i64, field.max(1) - 1075 + zeros)
}

/// `values` as integers times one power of two.
fn integers(values: &[f64]) -> (Vec<IBig>, i32) {
    let exponent = values.iter().map(|&value| split(value).1).min().unwrap_or(0);
    let scaled = |&value: &f64| IBig::from(split(value).0) << (split(value).1 - exponent) as usize;
    (values.iter().map(scaled).collect(), exponent)
}

/// |`value` - 2^`exponent` `above` / `below`| / `scale`.
fn error(value: f64, above: &IBig, below: &IBig, exponent: i32, scale: f64) -> f64 {
    let (whole, own) = split(value);
    let low = own.min(exponent);
    let difference =
        ((below * whole) << (own - low) as usize) - (above << (exponent - low) as usize);
    if difference == IBig::ZERO {
        return 0.0;
    }
    let log2 = |number: &IBig| {
        let magnitude = number.unsigned_abs();
        let dropped = magnitude.bit_len().saturating_sub(60);
        (u64::try_from(magnitude >> dropped).unwrap() as f64).log2() + dropped as f64
    };
    (log2(&difference) - log2(below) + f64::from(low) - scale.log2()).exp2()
}

/// The polynomials of the basis functions that are alive on `span`, over one denominator.
fn polynomials(degree: usize, knots: &[IBig], span: usize) -> (Vec<Vec<IBig>>, IBig) {
    let (mut level, mut denominator) = (vec![vec![IBig::ONE]], IBig::ONE);
    for d in 1..=degree {
        let ends: Vec<_> =
            (0..d).map(|i| (&knots[span + 1 + i - d], &knots[span + 1 + i])).collect();
        let common = ends.iter().fold(UBig::ONE, |common, (left, right)| {
            let width = (*right - *left).unsigned_abs();
            &common / (&common).gcd(&width) * width
        });
        let mut next = vec![vec![IBig::ZERO; d + 1]; d + 1];
        for (i, (left, right)) in ends.into_iter().enumerate() {
            let factor = &common / (right - left);
            for (r, coefficient) in level[i].iter().enumerate() {
                let term = coefficient * &factor;
                next[i][r] += &term * right;
                next[i][r + 1] -= &term;
                next[i + 1][r] -= &term * left;
                next[i + 1][r + 1] += term;
            }
        }
        (level, denominator) = (next, denominator * common);
    }
    (level, denominator)
}

/// An exact row of a refinement matrix.
struct Row {
    output: usize,
    first: usize,
    entries: Vec<IBig>,
    denominator: IBig,
}

/// The rows of the outputs that touch the domain and, if the target is periodic, repeat no other.
fn rows(source: Basis<'_>, target: Basis<'_>) -> Vec<Row> {
    let (all, _) = integers(&[source.knots, target.knots].concat());
    let (old, new) = all.split_at(source.knots.len());
    let (p, q, (start, end)) = (source.degree, target.degree, target.domain());
    let period = target.knots.iter().filter(|&knot| (start..end).contains(knot)).count();
    let factorial = |n: usize| (1..=n).map(IBig::from).product::<IBig>();
    let inverse_binomials: Vec<IBig> = (0..=p).map(|r| factorial(r) * factorial(q - r)).collect();
    let alive = (0..target.point_count())
        .filter(|&j| target.knots[j] < end && target.knots[j + q + 1] > start);
    let (mut current, mut piece) = (usize::MAX, (Vec::new(), IBig::ONE));
    alive
        .take(if target.periodic { period } else { usize::MAX })
        .map(|j| {
            let span = span_of(source, target.knots[j].max(start));
            if std::mem::replace(&mut current, span) != span {
                piece = polynomials(p, old, span);
            }
            let mut symmetric = vec![IBig::ZERO; p + 1];
            symmetric[0] = IBig::ONE;
            for x in &new[j + 1..=j + q] {
                for r in (1..=p).rev() {
                    symmetric[r] = &symmetric[r] + &symmetric[r - 1] * x;
                }
            }
            symmetric
                .iter_mut()
                .zip(&inverse_binomials)
                .for_each(|(value, factor)| *value *= factor);
            let blossom =
                |function: &Vec<IBig>| function.iter().zip(&symmetric).map(|(a, b)| a * b).sum();
            Row {
                output: j,
                first: span - p,
                entries: piece.0.iter().map(blossom).collect(),
                denominator: &piece.1 * factorial(q),
            }
        })
        .collect()
}

/// The exact control points of a spline on other bases.
pub struct Exact {
    dim: usize,
    /// For each point that is checked, its index and the denominator of its weight.
    places: Vec<(usize, IBig)>,
    /// Their homogeneous numerators, then that of the mean magnitude, and the weight last.
    values: Vec<IBig>,
    exponents: (i32, i32),
    size: f64,
    knots: Vec<Vec<f64>>,
}

impl Exact {
    /// `source` on the bases of `result`.
    pub fn new<'a>(source: impl Into<Shape<'a>>, result: impl Into<Shape<'a>>) -> Self {
        let (Shape { bases, net }, targets) = (source.into(), result.into().bases);
        let (points, point_exponent) = integers(net.points);
        let (weights, weight_exponent) =
            integers(&net.weights.map_or(vec![1.0; net.point_count()], <[f64]>::to_vec));
        let homogeneous = points.chunks(net.dim).zip(&weights).flat_map(|(point, w)| {
            let magnitude = point.iter().map(|x| x.unsigned_abs()).max().unwrap();
            point.iter().map(move |x| x * w).chain([magnitude * w, w.clone()])
        });
        let mut values: Vec<IBig> = homogeneous.collect();
        let (mut places, mut stride) = (vec![(0, IBig::ONE)], 1);
        for (&basis, &target) in bases.iter().zip(&targets) {
            let (rows, inner) = (rows(basis, target), places.len() * (net.dim + 2));
            let combine = |line: &[IBig], row: &Row, i: usize| {
                row.entries
                    .iter()
                    .enumerate()
                    .map(|(k, entry)| entry * &line[(row.first + k) * inner + i])
                    .sum()
            };
            let lines = values.chunks(inner * basis.point_count());
            values = lines
                .flat_map(|line| {
                    rows.iter().flat_map(move |row| (0..inner).map(move |i| combine(line, row, i)))
                })
                .collect();
            places = rows
                .iter()
                .flat_map(|row| {
                    places.iter().map(move |(at, below)| {
                        (at + row.output * stride, below * &row.denominator)
                    })
                })
                .collect();
            stride *= target.point_count();
        }
        let knots = targets.iter().map(|target| target.knots.to_vec()).collect();
        Self {
            dim: net.dim,
            places,
            values,
            exponents: (point_exponent, weight_exponent),
            size: largest(net.points),
            knots,
        }
    }

    /// The worst error of `result`: of a coordinate relative to the largest of the source, or of a
    /// weight relative to itself.
    pub fn error<'a>(&self, result: impl Into<Shape<'a>>) -> f64 {
        self.worst(result.into(), |_, _| self.size)
    }

    /// As [`error`](Self::error), with each point held to its own size: the mean, by its own shares,
    /// of the largest coordinate of each source point.
    pub fn own_error<'a>(&self, result: impl Into<Shape<'a>>) -> f64 {
        self.worst(result.into(), |magnitude, weight| {
            error(0.0, magnitude, weight, self.exponents.0, 1.0)
        })
    }

    fn worst(&self, Shape { bases, net }: Shape<'_>, size: impl Fn(&IBig, &IBig) -> f64) -> f64 {
        assert!(bases.iter().map(|basis| basis.knots).eq(&self.knots) && !self.places.is_empty());
        let mut worst = 0.0_f64;
        for ((at, denominator), values) in self.places.iter().zip(self.values.chunks(self.dim + 2))
        {
            let (weight, found) =
                (&values[self.dim + 1], net.weights.map_or(1.0, |weights| weights[*at]));
            worst = worst.max(error(found, weight, denominator, self.exponents.1, found.abs()));
            let size = size(&values[self.dim], weight);
            for (&x, exact) in net.points[at * self.dim..].iter().zip(&values[..self.dim]) {
                worst = worst.max(error(x, exact, weight, self.exponents.0, size));
            }
        }
        worst
    }
}

/// The worst error of `result` as a refinement of `source`.
pub fn refinement_error<'a>(
    source: impl Into<Shape<'a>>,
    result: impl Into<Shape<'a>> + Clone,
) -> f64 {
    Exact::new(source, result.clone()).error(result)
}
