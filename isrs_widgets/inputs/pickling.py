"""Pickling what holds the reader's own code: a lambda, or a function from a notebook's cell.

Such code is stored by value, so that it is there in another process or on another day. If it
cannot be stored or restored, all else still is, and only a use of the code itself is an error.
"""

import contextlib
import pickle
import sys
from typing import Any, NamedTuple, NoReturn

from ..errors import SamplingError


class Packed(NamedTuple):
    """A pickle inside a pickle. Bytecode runs only on the version of `python` that made it."""

    data: bytes
    python: tuple[int, ...] | None


class Lost:
    """Stands in for code that did not survive."""

    def __call__(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise SamplingError(
            "This needs a function that was lost in pickling: it held something that cannot be "
            "pickled, or was saved by another version of Python. Make the distribution again."
        )

    def __getattr__(self, name: str) -> "Lost":
        if name.startswith("_"):
            raise AttributeError(name)
        return self


def packed(state: dict[str, Any], *names: str) -> dict[str, Any]:
    """Return an object's state, with those of its attributes that may hold such code packed."""
    return state | {name: _pack(state[name]) for name in names if state.get(name) is not None}


def unpacked(state: dict[str, Any]) -> dict[str, Any]:
    """Undo `packed`."""
    return {k: _unpack(v) if isinstance(v, Packed) else v for k, v in state.items()}


def _pack(value: Any) -> Packed | Lost:
    import cloudpickle  # most runs never need it

    try:
        data = cloudpickle.dumps(value)
    except Exception:
        return Lost()
    return Packed(data, tuple(sys.version_info[:2]) if b"_make_function" in data else None)


def _unpack(value: Packed) -> Any:
    if value.python in (None, tuple(sys.version_info[:2])):
        with contextlib.suppress(Exception):
            return pickle.loads(value.data)
    return Lost()
