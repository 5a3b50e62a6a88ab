"""The live matplotlib painter, which needs nothing but core ipywidgets in the browser."""

import base64
import itertools
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path

import ipywidgets

from .figure import as_png, paint
from .painter import Position
from .scene import Reading, Scene, Tile


class ImagePainter:
    """Shows each scene as a PNG, with its readings as text."""

    follows_drags = False
    reduced_motion = False

    def __init__(self) -> None:
        self.widget = ipywidgets.HTML().add_class("isrs-image")

    def connect(self, sliders: Mapping[str, ipywidgets.Widget]) -> None:
        """Do nothing: with no script in the browser, every picture comes from the kernel."""

    def offer(self, scenes: Iterable[tuple[Scene, Position]]) -> None:
        """Do nothing, for the same reason."""

    def show(self, scene: Scene, position: Position) -> None:
        png = base64.b64encode(as_png(paint(scene, with_readings=False), dpi=130)).decode()
        self.widget.value = (
            f'<img src="data:image/png;base64,{png}" alt="{escape(scene.description)}">'
            f'<div class="isrs-tiles">{"".join(map(_tile, scene.tiles))}</div>'
            f'<div class="isrs-messages"><div class="isrs-caption">{escape(scene.caption)}</div>'
            f'<div class="isrs-notice" role="status">{escape(scene.notice)}</div></div>'
        )

    def save(self, png: bytes, name: str) -> str:
        for count in itertools.count(1):
            path = Path(f"{name}-{count}.png")
            try:
                with path.open("xb") as file:
                    file.write(png)
            except FileExistsError:
                continue
            except OSError as error:
                return f"The picture could not be saved: {error.strerror}."
            break
        return f"Saved as {path}, beside the notebook."


def _tile(tile: Tile) -> str:
    def number(reading: Reading) -> str:
        return f'<span data-reading="{escape(reading.name)}">{escape(reading.text)}</span>'

    error = f" ± {number(tile.error)}" if tile.error else ""
    reference = f"{escape(tile.reference_label)} {number(tile.reference)}" if tile.reference else ""
    return (
        f'<div class="isrs-tile"><div>{escape(tile.label)}</div>'
        f"<div>{number(tile.reading)}{error}</div><div>{reference}</div></div>"
    )
