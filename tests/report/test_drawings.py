"""A figure is kept so that it can be drawn again."""

import pickle

from matplotlib.figure import Figure

from storagelab.report.drawings import frozen


def test_an_axis_of_categories_is_kept_and_goes_on_counting():
    (figure := Figure()).subplots().bar(["wind", "sun"], [1, 2])
    (axes,) = pickle.loads(frozen(figure, b"")[1]).axes
    assert axes.xaxis.convert_units(["sun", "diesel"]).tolist() == [1, 2]
