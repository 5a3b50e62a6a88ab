"""Controls as plain data, and the ipywidgets that they become."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

import ipywidgets

from ...errors import SamplingError
from ...inputs.arguments import as_count, as_number
from ...plotting.axis import on_step, round_step
from .problem import Problem

MOST_DRAWS = 100_000
COUNTS = (*(m * 10**k for k in range(1, 5) for m in (1, 2, 5)), MOST_DRAWS)


@dataclass(frozen=True)
class Slider:
    """A number. On a `log` slider, the step is in powers of ten."""

    name: str
    label: str
    lower: float
    upper: float
    step: float
    start: float
    log: bool = False
    enabled: bool = True

    def build(self) -> ipywidgets.ValueWidget:
        return (ipywidgets.FloatLogSlider if self.log else ipywidgets.FloatSlider)()

    def configure(self, widget: ipywidgets.ValueWidget) -> None:
        lower, upper = (math.log10(x) if self.log else x for x in (self.lower, self.upper))
        widget.max = max(widget.max, upper)  # at no moment may min pass max
        widget.min, widget.max, widget.step = lower, upper, self.step
        widget.disabled = not self.enabled

    def readout_format(self, value: float) -> str:
        """Return how to write a value. One that lies between steps gets up to two more decimals."""
        decimals, value = max(-math.floor(math.log10(self.step)), 0), self.tidy(value)
        if self.log:
            return ".3g" if value < 999.5 else ".0f"
        if decimals > 4:
            return ".1e"
        enough = (d for d in (decimals, decimals + 1) if round(value, d) == value)
        return f".{next(enough, decimals + 2)}f"

    def tidy(self, value: float) -> float:
        """Remove the rounding error of a browser's slider, which sends 4e-16 for 0."""
        nearest = self.nearest(value)
        close = abs(value - nearest) < 1e-6 * self.step * (value if self.log else 1)
        return nearest if close else value

    def check(self, value: Any) -> float:
        number = as_number(value, self.name)
        if not self.enabled and number != self.start:
            raise SamplingError(f"{self.name} does not apply to this problem.")
        if not self.lower <= number <= self.upper:
            raise SamplingError(
                f"{self.name} must be between {self.lower:g} and {self.upper:g}, not {number:g}."
            )
        return number

    def nearest(self, value: float) -> float:
        """Return the step that is nearest to `value`."""
        value = min(max(value, self.lower), self.upper)
        stepped = round((math.log10(value) if self.log else value) / self.step) * self.step
        value = 10**stepped if self.log else float(f"{stepped:.12g}")
        return min(max(value, self.lower), self.upper)

    def stops(self, stride: int) -> list[float]:
        """Return the ends, and the multiples of so many steps that lie between them."""
        gap = stride * self.step
        lower, upper = (math.log10(x) if self.log else x for x in (self.lower, self.upper))
        inner = (k * gap for k in range(math.ceil(lower / gap), math.floor(upper / gap) + 1))
        values = (self.nearest(10**x if self.log else x) for x in inner)
        return sorted({self.lower, *values, self.upper})

    def text(self, value: float) -> str:
        return format(value, self.readout_format(value)).replace("-", "−")


@dataclass(frozen=True)
class Choice:
    """One of a few named things. The first is the default."""

    name: str
    label: str
    options: tuple[str, ...]

    @property
    def start(self) -> str:
        return self.options[0]

    def build(self) -> ipywidgets.ValueWidget:
        return ipywidgets.Dropdown()

    def configure(self, widget: ipywidgets.ValueWidget) -> None:
        widget.options = self.options

    def check(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise SamplingError(
                f"{self.name} must be one of {', '.join(map(repr, self.options))}, not {value!r}."
            )
        return value


@dataclass(frozen=True)
class Switch:
    """On or off."""

    name: str
    label: str
    start: bool = False
    enabled: bool = True

    def build(self) -> ipywidgets.ValueWidget:
        return ipywidgets.Checkbox(indent=False)

    def configure(self, widget: ipywidgets.ValueWidget) -> None:
        widget.disabled = not self.enabled

    def check(self, value: Any) -> bool:
        if value not in (True, False):
            raise SamplingError(f"{self.name} must be True or False, not {value!r}.")
        if value and not self.enabled:
            raise SamplingError(f"{self.name} does not apply to this problem.")
        return bool(value)


class _CountSlider(ipywidgets.SelectionSlider):  # type: ignore[misc]
    """A slider over round counts, which makes room for any other count that it is given."""

    options: Any

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "value" and value is not None and self.comm and value not in self.options:
            value = Count().check(value)
            with self.hold_trait_notifications():
                self.options = sorted({*COUNTS, self.value, value})
        super().__setattr__(name, value)


@dataclass(frozen=True)
class Count:
    """The number of draws."""

    name: str = "n"
    label: str = "draws n"
    start: int = 1000
    options: ClassVar[Sequence[int]] = COUNTS

    def build(self) -> ipywidgets.ValueWidget:
        return _CountSlider(options=self.options)

    def check(self, value: Any) -> int:
        n = as_count(value)
        if n > MOST_DRAWS:
            raise SamplingError(f"A lab takes at most {MOST_DRAWS:,} draws, not {n:,}.")
        return n

    def nearest(self, value: float) -> int:
        """Return the count that a browser means by `value`."""
        return self.check(round(value))

    def stops(self, stride: int) -> list[float]:
        """Return the ends, and one in so many of the counts between them."""
        return sorted({*self.options[::stride], self.options[-1]})

    def text(self, value: float) -> str:
        return f"{value:,}"


@dataclass(frozen=True)
class Seed:
    """The seed of the random numbers."""

    name: str = "seed"
    label: str = "seed"
    start: int = 1

    def build(self) -> ipywidgets.ValueWidget:
        return ipywidgets.BoundedIntText(min=0, max=2**32 - 1)

    def check(self, value: Any) -> int:
        number = as_number(value, "seed")
        if not (0 <= number < 2**32 and number.is_integer()):
            raise SamplingError(f"seed must be a whole number from 0 to 2³² − 1, not {value!r}.")
        return int(number)


Control: TypeAlias = Slider | Choice | Switch | Count | Seed


def proposal_sliders(problem: Problem) -> list[Slider]:
    """Return the sliders that shift and stretch the proposal. A discrete one only shifts."""
    window, discrete = problem.x_axis, problem.q.discrete
    pivot, start = problem.pivot_and_spread[0], problem.example.settings.get("shift", 0)
    ends = window.lower - pivot, window.upper - pivot, start
    step = round_step(max((window.upper - window.lower) / 150, max(map(abs, ends)) / 5000))
    step = max(step, discrete)
    left, right = min(*ends[:2], start - step, -10 * step), max(*ends[:2], start + step, 10 * step)
    lower, upper = (on_step(end, step) for end in (left, right))
    return [
        Slider("shift", "shift q", lower, upper, step, 0),
        Slider("scale", "stretch q", 0.1, 4, 0.05, 1, enabled=not discrete),
    ]


def button(label: str, tooltip: str, action: Callable[[], None]) -> ipywidgets.Button:
    """Return a button that calls `action`."""
    widget = ipywidgets.Button(description=label, tooltip=tooltip)
    widget.on_click(lambda _: action())
    return widget
