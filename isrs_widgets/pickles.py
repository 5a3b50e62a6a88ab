"""Opening pickles that name a class or a function by a module which it has since left."""

import functools
import importlib
import sys
from types import ModuleType
from typing import Any

_MOVED = {
    "distributions.arguments": "inputs.arguments",
    "distributions.families": "distributions.closed_forms",
    "distributions.formula": "inputs.formula",
    "distributions.formula.names": "inputs.formula.names",
    "distributions.formula.tree": "inputs.formula.tree",
    "distributions.functions": "inputs.functions",
    "distributions.functions.horizon": "inputs.functions.search_range",
    "distributions.integrand": "inputs.integrand",
    "distributions.nile": "datasets.nile",
    "distributions.pickling": "inputs.pickling",
    "distributions.typed": "distributions.from_text",
    "numerics.limits": "numerics.extrapolation",
    "numerics.terrain": "numerics.domain",
    "sampling.estimate": "sampling.results.estimate",
    "sampling.pareto": "numerics.pareto",
    "sampling.student": "distributions.student_t",
    "sampling.tally": "sampling.batching.running_sums",
}
_RENAMED = {"Horizon": "SearchRange", "Hump": "Mode", "Tally": "RunningSums", "Terrain": "Domain"}


def answer_to_old_names() -> None:
    """Put a stand-in for each of those modules where `pickle` will look for it."""
    for old, new in _MOVED.items():
        module = sys.modules[f"{__package__}.{old}"] = ModuleType(f"{__package__}.{old}")
        vars(module)["__getattr__"] = functools.partial(_find, new)


def _find(home: str, name: str) -> Any:
    if name.startswith("__"):  # tools that look through all modules must not load these
        raise AttributeError(name)
    return getattr(importlib.import_module(f".{home}", __package__), _RENAMED.get(name, name))
