"""A progress bar that appears only once a run has lasted a second."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

PATIENCE = 1.0  # seconds


@contextlib.contextmanager
def progress(
    total: float, unit: str = "draws", advice: str = ""
) -> Iterator[Callable[[int], None]]:
    """Yield a function to call with the number of draws just finished. `total` may be inf."""
    start, done, bar = time.monotonic(), 0, None

    def advance(count: int) -> None:
        nonlocal done, bar
        done += count
        if bar is not None:
            bar.update(count)
        elif done < total and time.monotonic() - start > PATIENCE:
            from tqdm import tqdm  # most runs never need it

            if sys.platform == "emscripten":  # Pyodide has no threads
                tqdm.monitor_interval = 0
            look = {"unit": f" {unit}", "unit_scale": unit == "draws", "leave": False}
            bar = tqdm(total=total, initial=done, file=_place(advice), **look)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()


class _InNotebook:
    """A line that is an output of its own, and ends empty. stderr would leave a pink strip."""

    encoding = "utf-8"

    def __init__(self, display: Callable[..., Any], advice: str) -> None:
        self._display, self._advice = display, advice
        self._handle: Any = None

    def write(self, text: str) -> None:
        self._handle = self._handle or self._display({}, raw=True, display_id=True)
        shown = {"text/plain": f"{self._advice}\n{text.strip()}".strip()}
        self._handle.update(shown if text.strip() else {}, raw=True)

    def flush(self) -> None:
        """Each write has been sent already."""


def _place(advice: str) -> Any:
    ipython = sys.modules.get("IPython")
    if ipython and getattr(ipython.get_ipython(), "kernel", None):
        return _InNotebook(ipython.display.display, advice)
    if advice:
        print(advice, file=sys.stderr)
    return sys.stderr
