"""Run the benchmarks that are named, or all of them. The exit status is 1 if a goal is missed."""

import importlib
import os
import sys

NAMES = (
    "library",
    "workers",
    "peers",
    "calibration",
    "hard_cases",
    "sweep",
    "adaptive",
    "sequential",
    "exercises",
    "pictures",
    "labs",
    "classroom",
    "site",
)

if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"  # progress bars would break up the tables
    good = True
    for name in sys.argv[1:] or NAMES:
        print(f"\n== {name} ==", flush=True)
        good &= importlib.import_module(f"benchmarks.{name}").main()
    raise SystemExit(not good)
