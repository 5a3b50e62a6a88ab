"""Where each widget of a lab goes. The picture gets the room, and the boxes fold away."""

from collections.abc import Iterator, Sequence

import ipywidgets
from ipywidgets import Box, Widget

from ...plotting import assets
from .control_panel import ControlPanel

_CSS = assets.read("painter/painter.css", "jupyter/controls.css")
_AT_THE_TOP = ("example", "family", "sketch", "tails", "seed")


def lay_out(
    control_panel: ControlPanel,
    buttons: Sequence[Widget],
    playback: Sequence[Widget],
    picture: Widget,
) -> tuple[list[Widget], list[Widget]]:
    """Return a lab's children, and every widget inside them."""
    controls, boxes = control_panel.controls, control_panel.boxes
    pairs = [_box("box", box, boxes.captions[name]) for name, box in boxes.inputs.items()]
    folded = _box("boxes", *pairs, controls["seed"])
    toggle = ipywidgets.ToggleButton(description="Formulas" if pairs else "Seed")
    toggle.observe(lambda change: _unfold(folded, change["new"]), "value")

    def show_any_doubt(_: object = None) -> None:
        toggle.value = toggle.value or any(boxes.doubts.values())

    _unfold(folded, False)
    show_any_doubt()
    for caption in boxes.captions.values():
        caption.observe(show_any_doubt, "value")

    dials = [controls[name] for name in control_panel.specs if name not in _AT_THE_TOP]
    for name in list(control_panel.sliders)[:2]:
        controls[name].add_class("isrs-main")
    top = [controls[name] for name in _AT_THE_TOP[:-1] if name in controls]
    children = [
        ipywidgets.HTML(f"<style>{_CSS}</style>").add_class("isrs-unseen"),
        _box("row", *top, _box("buttons", toggle, *buttons)),
        folded,
        control_panel.note,
        _box("sliders", *dials, *([_box("playback", *playback)] if playback else [])),
        picture,
    ]
    return children, list(_within(children))


def _box(name: str, *children: Widget) -> Box:
    return Box(children).add_class(f"isrs-{name}")


def _unfold(box: Box, is_open: bool) -> None:
    (box.remove_class if is_open else box.add_class)("isrs-unseen")


def _within(widgets: Sequence[Widget]) -> Iterator[Widget]:
    for widget in widgets:
        yield widget
        yield from _within(getattr(widget, "children", ()))
