"""Importance and rejection sampling: a small library, and the labs of a course that runs on it.

The names in `__all__` here and in `exact` are the public API. `__init__.pyi` lists them. Each is
loaded on first use, so a script that only samples imports neither matplotlib nor ipywidgets.
"""

import importlib
import re
from importlib.resources import files

from . import pickles

__version__ = "0.3.0"

_STUB = (files(__name__) / "__init__.pyi").read_text(encoding="utf-8")
_HOMES = {name: home for home, name in re.findall(r"from (\S+) import (\w+) as ", _STUB)}
__all__ = sorted(_HOMES)
pickles.answer_to_old_names()


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if _HOMES[name] == ".":
        return importlib.import_module(f".{name}", __name__)
    return getattr(importlib.import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
