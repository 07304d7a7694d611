"""Knot insertion and degree elevation for B-splines and NURBS, exact to rounding.

>>> line = Curve(Basis(1, [0, 0, 1, 1]), [0, 8])
>>> line.elevate_refine(1, [0.5]).points
array([0., 2., 6., 8.])

Long calls release the GIL, and every object can be pickled.
"""

from ._error import Error
from ._native import (
    Basis,
    Curve,
    Hierarchy,
    Multipatch,
    Patch,
    Plan,
    Refinement,
    knots_from_multiplicities,
    knots_from_short,
    knots_to_multiplicities,
    knots_to_short,
    points_from_homogeneous,
    points_to_homogeneous,
)
from ._native import version as _version
from ._options import Options
from ._results import (
    Approximation,
    BezierOperators,
    BezierPieces,
    Csr,
    Extraction,
    Extractions,
    Interface,
    Multiplicities,
    OnePeriod,
    Points,
    Removal,
    Side,
    Stored,
)

__version__ = _version()
__all__ = [
    "Approximation",
    "Basis",
    "BezierOperators",
    "BezierPieces",
    "Csr",
    "Curve",
    "Error",
    "Extraction",
    "Extractions",
    "Hierarchy",
    "Interface",
    "Multipatch",
    "Multiplicities",
    "OnePeriod",
    "Options",
    "Patch",
    "Plan",
    "Points",
    "Refinement",
    "Removal",
    "Side",
    "Stored",
    "knots_from_multiplicities",
    "knots_from_short",
    "knots_to_multiplicities",
    "knots_to_short",
    "points_from_homogeneous",
    "points_to_homogeneous",
]

# Pickles name all of these by their public place, so they outlast any change to the private ones.
for _name in __all__:
    globals()[_name].__module__ = __name__
