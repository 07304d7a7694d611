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

/// A double, exactly: `mantissa` times 2 to the power `exponent`.
struct Dyadic {
    /// Odd, or zero.
    mantissa: i64,
    exponent: i32,
}

impl Dyadic {
    /// Takes the bits of a finite `value` apart.
    fn of(value: f64) -> Self {
        assert!(value.is_finite(), "{value} is not finite");
        let biased_exponent = (value.to_bits() >> 52 & 0x7ff) as i32;
        let fraction = value.to_bits() as i64 & ((1 << 52) - 1);
        let is_subnormal = biased_exponent == 0;
        let magnitude = if is_subnormal { fraction } else { fraction | 1 << 52 };
        if magnitude == 0 {
            // Above every other exponent, so that a zero never lowers the common one of an array.
            return Self { mantissa: 0, exponent: 1024 };
        }
        let zeros = magnitude.trailing_zeros() as i32;
        Self {
            mantissa: (magnitude >> zeros) * value.signum() as i64,
            exponent: biased_exponent.max(1) - 1075 + zeros,
        }
    }
}

/// An array of doubles, exactly: `integers` times 2 to the power `exponent`.
struct Scaled {
    integers: Vec<IBig>,
    exponent: i32,
}

impl Scaled {
    fn of(values: &[f64]) -> Self {
        let values: Vec<Dyadic> = values.iter().map(|&value| Dyadic::of(value)).collect();
        let exponent = values.iter().map(|value| value.exponent).min().unwrap_or(0);
        let integer =
            |value: &Dyadic| IBig::from(value.mantissa) << (value.exponent - exponent) as usize;
        Self { integers: values.iter().map(integer).collect(), exponent }
    }
}

/// An exact value: `numerator` over `denominator`, times 2 to the power `exponent`.
struct Fraction<'a> {
    numerator: &'a IBig,
    denominator: &'a IBig,
    exponent: i32,
}

impl Fraction<'_> {
    /// How far `value` is from this, in units of `scale`. The difference is exact, and is then divided
    /// through logarithms, which cannot overflow.
    fn error_of(&self, value: f64, scale: f64) -> f64 {
        let value = Dyadic::of(value);
        let common = value.exponent.min(self.exponent);
        let found = (self.denominator * value.mantissa) << (value.exponent - common) as usize;
        let difference = found - (self.numerator << (self.exponent - common) as usize);
        if difference == IBig::ZERO {
            return 0.0;
        }
        (log2(&difference) - log2(self.denominator) + f64::from(common) - scale.log2()).exp2()
    }

    /// The magnitude, as a double.
    fn magnitude(&self) -> f64 {
        self.error_of(0.0, 1.0)
    }
}

/// The binary logarithm of the magnitude of `number`, from its leading 60 bits.
fn log2(number: &IBig) -> f64 {
    let magnitude = number.unsigned_abs();
    let dropped = magnitude.bit_len().saturating_sub(60);
    (u64::try_from(magnitude >> dropped).unwrap() as f64).log2() + dropped as f64
}

/// The basis functions that are not zero on one span, as polynomials over one denominator.
struct SpanPolynomials {
    /// The index of the knot at which the span starts.
    span: usize,
    /// For each function, its coefficients from the constant term up.
    numerators: Vec<Vec<IBig>>,
    denominator: IBig,
}

impl SpanPolynomials {
    /// Runs the recurrence of Cox and de Boor on polynomials. Function i of degree d - 1 gives the
    /// share (right - x) / (right - left) of itself to function i of degree d, and the rest to i + 1.
    fn new(degree: usize, knots: &[IBig], span: usize) -> Self {
        let mut numerators = vec![vec![IBig::ONE]];
        let mut denominator = IBig::ONE;
        for d in 1..=degree {
            let lefts = &knots[span + 1 - d..=span];
            let rights = &knots[span + 1..=span + d];
            let mut common_multiple = UBig::ONE;
            for (left, right) in lefts.iter().zip(rights) {
                let width = (right - left).unsigned_abs();
                common_multiple = &common_multiple / (&common_multiple).gcd(&width) * width;
            }
            let mut next = vec![vec![IBig::ZERO; d + 1]; d + 1];
            for (i, (left, right)) in lefts.iter().zip(rights).enumerate() {
                let factor = &common_multiple / (right - left);
                for (power, coefficient) in numerators[i].iter().enumerate() {
                    let term = coefficient * &factor;
                    next[i][power] += &term * right;
                    next[i][power + 1] -= &term;
                    next[i + 1][power] -= &term * left;
                    next[i + 1][power + 1] += term;
                }
            }
            numerators = next;
            denominator *= common_multiple;
        }
        Self { span, numerators, denominator }
    }
}

/// The elementary symmetric functions of `arguments`, of the orders 0 to `highest`.
fn symmetric_functions(arguments: &[IBig], highest: usize) -> Vec<IBig> {
    let mut functions = vec![IBig::ZERO; highest + 1];
    functions[0] = IBig::ONE;
    for x in arguments {
        for order in (1..=highest).rev() {
            functions[order] = &functions[order] + &functions[order - 1] * x;
        }
    }
    functions
}

fn factorial(n: usize) -> IBig {
    (1..=n).map(IBig::from).product()
}

/// An exact row of a refinement matrix.
struct Row {
    /// The target point that it computes.
    output: usize,
    /// The source point that its first entry weighs.
    first: usize,
    entries: Vec<IBig>,
    denominator: IBig,
}

/// The rows of the outputs that touch the domain and, if the target is periodic, repeat no other.
fn rows(source: Basis<'_>, target: Basis<'_>) -> Vec<Row> {
    let all_knots = Scaled::of(&[source.knots, target.knots].concat()).integers;
    let (source_knots, target_knots) = all_knots.split_at(source.knots.len());
    let p = source.degree;
    let q = target.degree;
    let (start, end) = target.domain();
    let per_period = target.knots.iter().filter(|&knot| (start..end).contains(knot)).count();
    let outputs = (0..target.point_count())
        .filter(|&j| target.knots[j] < end && target.knots[j + q + 1] > start)
        .take(if target.periodic { per_period } else { usize::MAX });
    // Each is q! over binomial(q, r).
    let inverse_binomials: Vec<IBig> = (0..=p).map(|r| factorial(r) * factorial(q - r)).collect();

    let mut rows = Vec::new();
    let mut latest: Option<SpanPolynomials> = None;
    for j in outputs {
        let span = span_of(source, target.knots[j].max(start));
        latest.take_if(|polynomials| polynomials.span != span);
        let polynomials = latest.get_or_insert_with(|| SpanPolynomials::new(p, source_knots, span));
        let mut blossoms_of_powers = symmetric_functions(&target_knots[j + 1..=j + q], p);
        for (blossom, factor) in blossoms_of_powers.iter_mut().zip(&inverse_binomials) {
            *blossom *= factor;
        }
        let blossom = |function: &Vec<IBig>| {
            function.iter().zip(&blossoms_of_powers).map(|(a, b)| a * b).sum()
        };
        rows.push(Row {
            output: j,
            first: span - p,
            entries: polynomials.numerators.iter().map(blossom).collect(),
            denominator: &polynomials.denominator * factorial(q),
        });
    }
    rows
}

/// Applies `rows` along one direction of `values`. That direction has `count` points, which are
/// `stride` values apart.
fn apply(rows: &[Row], values: &[IBig], count: usize, stride: usize) -> Vec<IBig> {
    let mut refined = Vec::new();
    for line in values.chunks(stride * count) {
        for row in rows {
            for offset in 0..stride {
                let sources = line[row.first * stride + offset..].iter().step_by(stride);
                refined.push(
                    row.entries.iter().zip(sources).map(|(entry, value)| entry * value).sum(),
                );
            }
        }
    }
    refined
}

/// A point of the result that is checked.
struct CheckedPoint {
    /// Its index in the result's net.
    index: usize,
    /// What its homogeneous values must be divided by.
    denominator: IBig,
}

/// The exact control points of a spline on other bases.
pub struct Exact {
    dim: usize,
    checked: Vec<CheckedPoint>,
    /// For each checked point, `dim + 2` numerators: the weighted coordinates, the weighted size that
    /// [`own_error`](Self::own_error) uses, and the weight.
    values: Vec<IBig>,
    point_exponent: i32,
    weight_exponent: i32,
    /// The largest coordinate of the source.
    size: f64,
    /// The knots of the result, to check that it is the one that is judged.
    knots: Vec<Vec<f64>>,
}

impl Exact {
    /// `source` on the bases of `result`.
    pub fn new<'a>(source: impl Into<Shape<'a>>, result: impl Into<Shape<'a>>) -> Self {
        let Shape { bases, net } = source.into();
        let targets = result.into().bases;
        let points = Scaled::of(net.points);
        let weights =
            Scaled::of(&net.weights.map_or(vec![1.0; net.point_count()], <[f64]>::to_vec));

        let mut values = Vec::new();
        for (point, weight) in points.integers.chunks(net.dim).zip(&weights.integers) {
            let size = point.iter().map(|x| x.unsigned_abs()).max().unwrap();
            values.extend(point.iter().map(|x| x * weight));
            values.extend([size * weight, weight.clone()]);
        }

        let mut checked = vec![CheckedPoint { index: 0, denominator: IBig::ONE }];
        let mut target_stride = 1;
        for (&basis, &target) in bases.iter().zip(&targets) {
            let rows = rows(basis, target);
            values = apply(&rows, &values, basis.point_count(), checked.len() * (net.dim + 2));
            let mut with_direction = Vec::new();
            for row in &rows {
                with_direction.extend(checked.iter().map(|point| CheckedPoint {
                    index: point.index + row.output * target_stride,
                    denominator: &point.denominator * &row.denominator,
                }));
            }
            checked = with_direction;
            target_stride *= target.point_count();
        }
        Self {
            dim: net.dim,
            checked,
            values,
            point_exponent: points.exponent,
            weight_exponent: weights.exponent,
            size: largest(net.points),
            knots: targets.iter().map(|target| target.knots.to_vec()).collect(),
        }
    }

    /// The worst error of `result`: of a coordinate relative to the largest of the source, or the
    /// relative error of a weight.
    pub fn error<'a>(&self, result: impl Into<Shape<'a>>) -> f64 {
        self.worst(result.into(), |_| self.size)
    }

    /// As [`error`](Self::error), with each point held to its own size. That is the mean, weighted as
    /// the point itself is, of the largest coordinate of each source point.
    pub fn own_error<'a>(&self, result: impl Into<Shape<'a>>) -> f64 {
        self.worst(result.into(), |own_size| own_size.magnitude())
    }

    /// The worst error, with coordinates measured in the unit that `scale` makes of a point's own size.
    fn worst(&self, Shape { bases, net }: Shape<'_>, scale: impl Fn(Fraction<'_>) -> f64) -> f64 {
        assert!(bases.iter().map(|basis| basis.knots).eq(&self.knots) && !self.checked.is_empty());
        let mut worst = 0.0_f64;
        for (point, values) in self.checked.iter().zip(self.values.chunks(self.dim + 2)) {
            let weight = &values[self.dim + 1];
            let found_weight = net.weights.map_or(1.0, |weights| weights[point.index]);
            let exact_weight = Fraction {
                numerator: weight,
                denominator: &point.denominator,
                exponent: self.weight_exponent,
            };
            worst = worst.max(exact_weight.error_of(found_weight, found_weight.abs()));

            let cartesian = |numerator| Fraction {
                numerator,
                denominator: weight,
                exponent: self.point_exponent,
            };
            let scale = scale(cartesian(&values[self.dim]));
            for (&found, exact) in
                net.points[point.index * self.dim..].iter().zip(&values[..self.dim])
            {
                worst = worst.max(cartesian(exact).error_of(found, scale));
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
