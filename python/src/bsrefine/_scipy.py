"""Curves to and from `scipy.interpolate.BSpline`."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import BSpline

from ._error import Error
from ._native import Basis, Curve

# A spline's `axis`, its `extrapolate`, and whether it is complex. Pickles hold it.
Convention = tuple[int, str, bool]
_USUAL: Convention = (0, "yes", False)
_EXTRAPOLATE = {"yes": True, "no": False, "periodic": "periodic"}

# SciPy's periodic coefficients wrap to within this, relative to the largest.
_ROUNDING = 1e-10


def curve_from_scipy(kind: type[Curve], spline: BSpline) -> Curve:
    basis = Basis(spline.k, spline.t, spline.extrapolate == "periodic")
    points = spline.c[: basis.point_count]
    is_complex = np.iscomplexobj(points)
    if is_complex:
        points = np.stack([points.real, points.imag], axis=-1)
    try:
        curve = kind(basis, points)
    except Error:
        size = np.abs(points[np.isfinite(points)]).max(initial=0)
        curve = kind.from_stored(basis, points, tolerance=_ROUNDING * size).result
    extrapolate = "yes" if spline.extrapolate else "no"
    if basis.periodic and not curve.basis.periodic:
        extrapolate = "periodic"
    convention = (int(getattr(spline, "axis", 0)), extrapolate, bool(is_complex))
    if convention != _USUAL:
        curve.__setstate__(convention)
    return curve


def curve_to_scipy(curve: Curve, convention: Convention | None) -> BSpline:
    if curve.weights is not None:
        raise ValueError("a scipy BSpline cannot hold a rational curve")
    axis, extrapolate, is_complex = convention or _USUAL
    basis, points = curve.basis, curve.points
    knots, degree = basis.knots, basis.degree
    if basis.periodic:
        extrapolate = "periodic"
    else:
        # SciPy evaluates the ends in the first and the last span even if those are empty. The
        # points that have no other span do not shape the curve.
        start, end = basis.domain
        first = int(np.searchsorted(knots, start, "right")) - 1 - degree
        count = int(np.searchsorted(knots, end, "left"))
        knots, points = knots[first : count + degree + 1], points[first:count]
    values = points[..., 0] + 1j * points[..., 1] if is_complex else np.array(points)
    return BSpline(
        np.array(knots), np.moveaxis(values, 0, axis), degree, _EXTRAPOLATE[extrapolate], axis
    )
