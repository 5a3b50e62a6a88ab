"""A costly black box on two processes, against the same on one."""

import time
from concurrent.futures import ProcessPoolExecutor

from scipy import stats

import isrs_widgets as isrs

from .library import side_by_side

DRAWS, MOST = 200, 0.6


def model(x):
    """Keep a core busy for 10 ms."""
    until = time.process_time() + 0.01
    while time.process_time() < until:
        pass
    return x**2


def on(executor):
    f = isrs.black_box(model, executor=executor)
    return lambda rng: isrs.monte_carlo(f, stats.norm(), DRAWS, rng=rng)


def main() -> bool:
    with ProcessPoolExecutor(2) as pool:
        two, one = side_by_side(on(pool), on(None), rounds=3)
    met = two <= MOST * one
    print(
        f"{DRAWS} calls of 10 ms: {two:.2f} s on two processes and {one:.2f} s on one, a ratio of "
        f"{two / one:.2f} (at most {MOST})  {'' if met else 'MISSED'}"
    )
    return met


if __name__ == "__main__":
    raise SystemExit(not main())
