"""Knot insertion and degree elevation for B-splines and NURBS, exact to rounding.

>>> line = Curve(Basis(1, [0, 0, 1, 1]), [0, 8])
>>> line.elevate_refine(1, [0.5]).points
array([0., 2., 6., 8.])

Calls release the GIL, and every object can be pickled.
"""

from ._basis import Basis, Refinement
from ._curve import Curve
from ._library import Error
from ._library import version as _version
from ._options import Options
from ._patch import Patch
from ._plan import Plan
from ._spline import Approximation, BezierPieces, Removal

__version__ = _version()
__all__ = [
    "Approximation",
    "Basis",
    "BezierPieces",
    "Curve",
    "Error",
    "Options",
    "Patch",
    "Plan",
    "Refinement",
    "Removal",
]

# Pickles name these classes by their public place, so they outlast any change to the private ones.
for _name in __all__:
    globals()[_name].__module__ = __name__
