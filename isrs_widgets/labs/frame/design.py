"""What a lab must supply."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

from ...plotting.axis import Axis
from ...plotting.scene import Mark, Panel, Tile
from .controls import Control
from .problem import Example, Problem
from .state import State


@dataclass(frozen=True)
class Slow:
    """A panel too slow to follow a drag. If `key` changes, it is rebuilt when the hand pauses."""

    key: Hashable
    build: Callable[[], Panel]


@dataclass(frozen=True)
class Draft:
    """A scene whose slow panels are still to be built."""

    panels: Sequence[Panel | Slow]
    tiles: Sequence[Tile]
    caption: str = ""
    notice: str = ""


@dataclass(frozen=True)
class Design:
    """A lab: its examples, its controls besides `n` and `seed`, and how to draw them.

    `plays` is "draws" if they can arrive one by one, or the name of a slider to animate.
    `handles` adds any that must stay in the density's panel when a setting cannot work.
    """

    examples: Sequence[Example]
    controls: Callable[[Problem], Sequence[Control]]
    draw: Callable[[State], Draft]
    takes_proposal: bool = True
    plays: str | None = None
    handles: Callable[[State, Axis], Sequence[Mark]] | None = None
