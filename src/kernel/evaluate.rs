//! Values and derivatives of basis functions.

use crate::basis::Basis;

/// Writes derivative `order` of the `degree + 1` basis functions that are alive on `span`, at `x`.
///
/// The low levels are Cox-de Boor steps, and the top `order` levels are their derivatives.
pub(crate) fn basis_functions(
    basis: Basis<'_>,
    span: usize,
    x: f64,
    order: usize,
    out: &mut [f64],
) {
    let (degree, knots) = (basis.degree, basis.knots);
    out[..=degree].fill(0.0);
    if order > degree {
        return;
    }
    out[0] = 1.0;
    for d in 1..=degree {
        let mut carry = 0.0;
        for i in 0..d {
            let (left, right) = (knots[span + 1 + i - d], knots[span + 1 + i]);
            let (down, up) =
                if d + order > degree { (-(d as f64), d as f64) } else { (right - x, x - left) };
            let entry = out[i];
            out[i] = carry + entry * (down / (right - left));
            carry = entry * (up / (right - left));
        }
        out[d] = carry;
    }
}
