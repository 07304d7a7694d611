"""What the compiled classes must do as Python objects."""

import copy
import gc
import pickle
import weakref

import numpy as np
import pytest
from bsrefine import Basis, Curve, Error, Hierarchy, Multipatch, Patch, Plan, Refinement
from numpy.testing import assert_array_equal

LINE = Basis(1, [0, 0, 1, 1])


def test_arrays_are_read_only_views_that_outlive_their_spline(patch):
    fine = patch.insert_knot(0, 0.5)
    views = [fine.points, fine.weights, fine.bases[1].knots]
    for view, again in zip(views, [fine.points, fine.weights, fine.basis(1).knots], strict=True):
        assert np.shares_memory(view, again)
        with pytest.raises(ValueError, match="WRITEABLE"):
            view.flags.writeable = True
    copies, gone = [view.copy() for view in views], weakref.ref(fine)
    del fine
    assert gone() is None
    others = [patch.insert_knot(0, 0.25) for _ in range(9)]
    for view, expected in zip(views, copies, strict=True):
        assert_array_equal(view, expected)
    assert not np.shares_memory(views[0], others[0].points)


def test_inputs_are_copied_in_any_layout(patch):
    points = patch.points.copy()
    unaligned = np.frombuffer(b"." + points.tobytes(), offset=1).reshape(points.shape)
    backwards = points[::-1].copy()[::-1]
    layouts = [points, np.asfortranarray(points), patch.points, unaligned, backwards]
    made = [Patch(patch.bases, layout, patch.weights) for layout in layouts]
    points[:] = 0
    assert made == [patch] * len(layouts)


class Named(Curve):
    def __init__(self, name, points):
        super().__init__(LINE, points)
        self.name, self.kept, self.cycle = name, self.points, self


def test_classes_can_derive_and_are_collected():
    curve = Named("edge", [0, 8])
    assert type(curve.reverse()) is Named and curve.name == "edge" and "Named" in repr(curve)
    gone = weakref.ref(curve)
    del curve
    gc.collect()
    assert gone() is None


def test_an_object_is_filled_once():
    with pytest.raises(TypeError, match="has not been called"):
        Curve.__new__(Curve).reverse()
    with pytest.raises(TypeError, match="never changes"):
        LINE.__init__(2, [0, 0, 0, 1, 1, 1])
    with pytest.raises(TypeError, match="unhashable"):
        hash(LINE)
    assert LINE != 1 and copy.deepcopy(LINE) == LINE
    assert pickle.loads(pickle.dumps(Refinement(2, [0.5]))).raise_by == 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: Curve(LINE, np.empty((2, 0))),
        lambda: Curve(LINE, np.empty(0)),
        lambda: Patch([], 1),
        lambda: Plan.apply_tensor([], 1),
        lambda: Plan.apply_transpose_tensor([], 1),
        lambda: Plan(LINE, Refinement()).apply(np.empty((2, 0))),
        lambda: Plan(LINE, Refinement()).apply_transpose([1, 2, 3]),
        lambda: Curve.join([], 1),
        lambda: Multipatch([], 1),
        lambda: Hierarchy([]),
        lambda: Hierarchy([LINE], np.empty((0, 2), int)),
        lambda: Basis(2**62, [0, 1]).greville(),
        lambda: Basis(1, []).bezier_operators(),
        lambda: Curve(LINE, [0, 1]).insert_knot(0.5, 2**62),
        lambda: Patch([LINE], [0, 1]).bezier_pieces(1),
        lambda: Patch([LINE], [0, 1]).evaluate([0.5], 3),
    ],
)
def test_empty_and_absurd_input_is_refused_with_its_cause(call):
    with pytest.raises(ValueError) as caught:
        call()
    assert isinstance(caught.value, Error) and caught.value.status_name != "BS_ERR_INTERNAL"
