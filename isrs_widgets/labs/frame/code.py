"""The line of Python that brings a lab back as it is."""

from typing import Any

from . import own_problem
from .control_panel import ControlPanel
from .design import Design
from .example import Example


def code_for(lab: str, design: Design[Any], control_panel: ControlPanel) -> str:
    """Return the call. What came in as a Python object is a name that starts with `missing_`."""
    example, values = control_panel.problem.example, control_panel.values
    origin = next((e for e in design.examples if e.name == example.name), None)
    if origin:  # as it was given, so only what has been moved need be said
        starts = {k: origin.settings.get(k, spec.start) for k, spec in control_panel.specs.items()}
        values = {
            k: v for k, v in values.items() if k not in starts or v != starts[k] or k == "tails"
        }
        arguments = {}
    else:
        del values["example"]
        arguments = _problem(design, example)
        values |= design.space.units(control_panel.problem)
    if "knots" not in values:
        values.pop("tails", None)
    values.pop("sketch", None)  # which knots imply
    arguments |= {name: repr(_plain(value)) for name, value in values.items()}
    return f"isrs.{lab}({', '.join(f'{name}={value}' for name, value in arguments.items())})"


def _problem(design: Design[Any], example: Example) -> dict[str, str]:
    """Return the arguments that set the reader's own problem."""
    texts = own_problem.texts(example)
    if example.origin:
        arguments = {"example": repr(example.origin)}
        if example.support_text and not example.target_text:  # the example's own target, cut down
            arguments["support_text"] = repr(example.support_text)
    elif example.target_text and not example.support_text:
        arguments = {"target": repr(example.target_text)}
    else:
        arguments = (
            {"target_text": repr(example.target_text)}
            if example.target_text
            else {"target": "missing_target"}
        )
        arguments |= {"support_text": repr(example.support_text)} if example.support_text else {}
    given = next((e for e in design.examples if e.name == example.origin), None)
    for name in ("proposal", "integrand") if design.takes_proposal else ("integrand",):
        value, text = getattr(example, name), texts[f"{name}_text"]
        if given and value is getattr(given, name):
            continue
        if value is not None and not text:
            arguments[name] = f"missing_{name}"
        elif text and "target" in arguments:
            arguments[name] = repr(text)
        elif "target" not in arguments:
            arguments[f"{name}_text"] = repr(text)
    return arguments


def _plain(value: Any) -> Any:
    """Return a float as Python's own, and a whole one without its point."""
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else float(value)
    return value
