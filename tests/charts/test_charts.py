from itertools import combinations

import numpy as np
import pytest

from kragten import Budget, Input, Source, evaluate
from kragten.charts.canvas import Canvas
from kragten.charts.causes import draw_causes
from kragten.charts.contributions import draw_contributions
from kragten.charts.symbol_text import symbol_text
from kragten.views.bars import bars


def crowded(count, sources=0):
    own = [Source(f"A rather long name for $source$ {n}", "standard", u=1) for n in range(sources)]
    inputs = [Input(f"quantity_{n}", 1, None if own else n + 1, sources=own) for n in range(count)]
    return evaluate(Budget("y = " + " + ".join(item.name for item in inputs), inputs))


def labels(canvas):
    """The texts, once it is sure that all are inside the picture and none touches another."""
    canvas.pixels()
    boxes = [(text.get_text(), text.get_window_extent()) for text in canvas.figure.axes[0].texts if text.get_text()]
    assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []
    assert [
        text for text, box in boxes if box.x0 < 0 or box.y0 < 0 or box.x1 > canvas.width or box.y1 > canvas.height
    ] == []
    return [text for text, _box in boxes]


@pytest.mark.parametrize("size", [(960, 190), (658, 250), (1300, 600)])
@pytest.mark.parametrize(("count", "sources"), [(1, 3), (7, 8), (12, 3)])
def test_no_cause_overlaps_another(size, count, sources):
    canvas = Canvas(*size)
    draw_causes(canvas, crowded(count, sources), "y")
    assert sum(text.startswith("quant") for text in labels(canvas)) == count


def test_beyond_twelve_causes_the_small_ones_are_folded():
    canvas = Canvas(1200, 400)
    draw_causes(canvas, crowded(20), "y")
    assert {"9 others", "quantity_19"} <= set(labels(canvas))


def test_thirty_bars_stay_readable():
    chart = bars(crowded(30), "y")
    canvas = Canvas(700, chart.height())
    draw_contributions(canvas, chart)
    assert sum(text.startswith("quant") for text in labels(canvas)) == 30


def test_a_subscript_is_drawn_below_the_line():
    def lowest_ink(names):
        canvas = Canvas(200, 100)
        symbol_text(canvas.blank_axes(), 20, 50, "VT" if names is None else "V_T", names or (), fontsize=30)
        pixels, width, height = canvas.pixels()
        ink = np.frombuffer(pixels, np.uint8).reshape(height, width, 4)[:, :, 0] < 128
        return np.flatnonzero(ink.any(axis=1))[-1], np.flatnonzero(ink.any(axis=0))[-1]

    (low, right), (plain_low, plain_right) = lowest_ink(["V_T"]), lowest_ink(None)
    assert low > plain_low + 4 and right < plain_right


def test_an_updated_chart_is_the_one_that_would_be_drawn_afresh():
    reused = Canvas()
    for options in ({}, {"shares": True}, {"shares": True, "by_size": False}):
        for evaluation in (crowded(3), crowded(3, 2), crowded(3, 3)):
            fresh = Canvas()
            for canvas in (reused, fresh):
                draw_contributions(canvas, bars(evaluation, "y", **options))
            assert reused.pixels() == fresh.pixels()
