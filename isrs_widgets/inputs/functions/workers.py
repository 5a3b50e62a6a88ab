"""Calling a black box on its draws, here or on an executor's workers."""

import copy
import gc
import io
import os
import pickle
import random
import traceback
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from ..._types import Array
from ...errors import SamplingError

MOST_TASKS = 256  # for one batch: enough to keep many workers busy, and to show progress
FEWEST_IN_A_BATCH = 16
_MARK = "ISRS_RESEEDED"


class Failure(NamedTuple):
    """An exception, and the draw that caused it. If no one draw does, these are the suspects."""

    draws: Array
    kind: str
    message: str
    note: str
    error: BaseException | None


def outcomes(
    f: Callable[..., Any], x: Array, vectorized: bool, executor: Executor | None, key: str
) -> Iterator[tuple[Array, Any]]:
    """Yield the draws in order, some at a time, each lot with f's results or a `Failure`.

    `key` names f, so that a worker gives it fresh random numbers only once.
    """
    run = _runner(f, vectorized, key)
    batches = min(len(x) // FEWEST_IN_A_BATCH, MOST_TASKS // 8) if executor else 1
    tasks = max(batches, 1) if vectorized else MOST_TASKS
    lots, futures = np.array_split(x, min(tasks, len(x))), []
    if executor and not isinstance(executor, ThreadPoolExecutor):
        run = _Shipped(run)
    try:
        # Dask runs equal tasks only once, but a random function must run for each.
        futures += [executor.submit(run, lot, uuid.uuid4().hex) for lot in lots] if executor else []
    except Exception as error:
        raise SamplingError(f"The executor takes no work: {error}") from error
    try:
        for i, lot in enumerate(lots):
            try:
                results, failure = futures[i].result() if futures else run(lot, "")
            except Exception as error:  # not f's own: a worker died, or could not load f
                suspects = np.concatenate(lots[i:]) if isinstance(error, BrokenExecutor) else lot
                failure = suspects, type(error).__name__, str(error), "", error
            yield lot, results if failure is None else Failure(*failure)
    finally:
        for future in futures:
            future.cancel()


def _runner(f: Callable[..., Any], vectorized: bool, key: str) -> Callable[[Array, str], Any]:
    """Return what a worker runs. It is sent whole, so the worker need not have this package."""
    home = os.getpid()

    def call(x: Any) -> Any:
        is_new = os.getpid() != home and os.environ.get(_MARK) != (mark := f"{os.getpid()} {key}")
        if is_new:
            os.environ[_MARK] = mark
            reseed()
        with np.errstate(all="ignore"):
            result = f(x)
        if is_new:  # for any generator that the first call made
            reseed()
        try:
            return copy.deepcopy(result)  # since f may use its array again
        except Exception:  # it is no number, and could not be sent home
            return repr(result)

    def reseed() -> None:
        """Every worker starts with a copy of the same generators, wherever they are kept."""
        for value in gc.get_objects():
            if issubclass(type(value), np.random.BitGenerator):
                value.state = type(value)().state
            elif type(value) is random.Random:
                value.seed()

    def run(x: Array, _: str) -> tuple[Any, Any]:
        results: list[Any] = []
        try:
            if vectorized:
                return call(x.copy()), None
            for point in x.tolist() if x.ndim == 1 and x.dtype.kind in "iu" else x.copy():
                results.append(call(point))
        except (Exception, SystemExit) as error:
            if not vectorized:
                return None, failed(x[len(results)][None], error)
            halves = (run(half, "")[1] for half in np.array_split(x, 2) if len(x) > 1)
            return None, next(filter(None, halves), None) or failed(x, error)
        return results, None

    def failed(x: Array, error: BaseException) -> tuple[Any, ...]:
        about = x, type(error).__name__, str(error)
        if os.getpid() == home:
            return *about, "", error
        note = "On the worker:\n" + "".join(traceback.format_exception(error))
        try:
            return *about, note, pickle.loads(pickle.dumps(error))
        except Exception:  # it would break the pool on its way home
            return *about, note, None

    return run


class _Shipped:
    """A function that travels by value, as a lambda or one from a notebook's cell must."""

    def __init__(self, function: Callable[..., Any]) -> None:
        import cloudpickle  # most runs never need it

        class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
            def reducer_override(self, value: object) -> Any:
                # A copy of a generator would give every task the same random numbers.
                if isinstance(value, np.random.Generator):
                    return np.random.default_rng, ()
                if type(value) in (np.random.RandomState, random.Random):
                    return type(value), ()
                return super().reducer_override(value)

        self._function, file = function, io.BytesIO()
        try:
            Pickler(file).dump(function)
        except Exception as error:
            raise SamplingError(
                f"The black box cannot be sent to the executor's workers: {error}. Open files and "
                "connections inside the function, or use a ThreadPoolExecutor."
            ) from error
        self._data = file.getvalue()

    def __call__(self, *args: Any) -> Any:
        return self._function(*args)

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (self._data,)
