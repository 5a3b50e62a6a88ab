"""Axes hold still while a slider moves, so some values leave them. None may do so unseen."""

from dataclasses import replace
from typing import Literal

import numpy as np

from .scene import Bars, Mark, Panel, Points

_DIRECTIONS: tuple[Literal[-1, 1], ...] = (-1, 1)
_SLACK = 0.01  # of the panel's height: a marker that is out by less still shows


def with_arrows(panel: Panel) -> Panel:
    """Return the panel with an arrowhead at its edge for each point or bar off the scale."""
    arrows: list[Mark] = []
    for mark in panel.marks:
        if isinstance(mark, Points):
            x, y = mark.x, mark.y
        elif isinstance(mark, Bars):
            x, y = (mark.edges[:-1] + mark.edges[1:]) / 2, mark.heights
        else:
            continue
        heights = panel.y.to_unit(y) - 0.5
        for direction in _DIRECTIONS:
            places = x[direction * heights > 0.5 + _SLACK]
            places = places[(places >= panel.x.lower) & (places <= panel.x.upper)]
            if places.size:
                edge = np.full(places.size, panel.y.from_unit(0.5 + 0.478 * direction))
                arrows.append(Points(mark.role, places, edge, radius=3.5, arrow=direction))
    if not arrows:
        return panel
    words = f"{panel.description} Arrows mark values off the scale."
    return replace(panel, marks=(*panel.marks, *arrows), description=words)
