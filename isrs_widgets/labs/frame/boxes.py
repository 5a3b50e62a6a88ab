"""The text boxes, each with a line that says how it was read, and the menu that fills one."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import ipywidgets

from ...distributions.from_text import from_text
from ...errors import SamplingError, collecting_warnings
from ...inputs.formula import formula
from ...plotting.axis import show_number
from . import own_problem

# Each box's label, and its hint when it is empty.
LABELS = {
    "target_text": ("target p ∝", "a formula, or a name such as Beta(2, 5)"),
    "support_text": ("on", "-inf, inf"),
    "proposal_text": ("proposal q", "a name such as t(3), or a formula"),
    "integrand_text": ("integrand f", "a formula, such as x > 3"),
}
AS_GIVEN = "as given"


class Boxes:
    """`add(name, label, widget)` makes each box, and the menu of families, a control of the lab."""

    def __init__(self, names: Sequence[str], add: Callable[[str, str, Any], Any]) -> None:
        self.inputs = {
            name: add(name, LABELS[name][0], _text_box(LABELS[name][1])) for name in names
        }
        self.captions = {name: ipywidgets.HTML().add_class("isrs-read") for name in names}
        self.doubts: dict[str, str] = {}
        has_menu = "proposal_text" in names
        self.menu = add("family", "family of q", ipywidgets.Dropdown()) if has_menu else None

    @property
    def texts(self) -> dict[str, str]:
        """What the boxes hold."""
        return {name: box.value for name, box in self.inputs.items()}

    def show(self, problem: Any, families: Sequence[str], family: str) -> None:
        """Fill in the boxes for a problem."""
        texts = own_problem.texts(problem.example)
        for name, box in self.inputs.items():
            box.value = texts[name]
            reading, self.doubts[name] = as_read(name, texts[name])
            self.captions[name].value = reading_html(reading, self.doubts[name])
        if self.menu:
            with self.menu.hold_sync():
                self.menu.options = (AS_GIVEN, *families)
                self.menu.value = family
            if not texts["proposal_text"]:
                source = (
                    "chosen to suit the target" if problem.example.proposal is None else "given"
                )
                self.captions["proposal_text"].value = escape(f"{source}: {problem.q.name}")


def _text_box(hint: str) -> ipywidgets.Text:
    return ipywidgets.Text(placeholder=hint, continuous_update=False)  # it reports on Enter


def as_read(name: str, text: str) -> tuple[str, str]:
    """Return how the text in a box was read, and what is ambiguous about it, if anything."""
    if not text.strip():
        return "", ""
    with collecting_warnings() as doubts:
        if name == "support_text":
            reading = "from {} to {}".format(*map(show_number, own_problem.parse_support(text)))
        else:
            reading = formula(text).reading if name == "integrand_text" else from_text(text)[1]
    return reading, " ".join(doubts)


def reading_html(reading: str, doubt: str) -> str:
    """Return the line under a box, escaped."""
    if doubt:
        return f'<div class="isrs-doubt" role="alert">{escape(doubt)}</div>'
    return f"read as <code>{escape(reading)}</code>" if reading else ""


def mistake_html(error: SamplingError) -> str:
    """Return the error as escaped HTML, with the place in a formula highlighted."""
    headline, *quote = str(error).split("\n")
    if len(quote) == 2 and quote[1].strip() == "^":
        text, at = quote[0] + " ", len(quote[1]) - 1
        parts = text[4:at], text[at : at + 1], text[at + 1 :]
        quoted = " <code>{}<mark>{}</mark>{}</code>".format(*map(escape, parts))
        return f'<div class="isrs-mistake" role="alert">{escape(headline)}{quoted}</div>'
    return f'<div class="isrs-mistake" role="alert">{escape(str(error))}</div>'
