"""The particle filter on the Nile: its speed, its bias, and how often its intervals hold.

`particles` needs NumPy 1, so it runs in an environment of its own. That is made under `build/`,
unless ISRS_PARTICLES_PYTHON names a Python that has it.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from scipy import stats

import isrs_widgets as isrs
from isrs_widgets.errors import collecting_warnings
from isrs_widgets.labs.models.nile_level import River

NILE = River(isrs.nile_flows())
LOG_LIKELIHOOD, LAST_LEVEL = -638.9525003398, 798.3702926084  # from statsmodels' Kalman filter

# It answers each line "form n" with the seconds taken and the log likelihood. The usual form is
# that of its tutorials. The bare one has the same NumPy arithmetic as our own model.
PEER = """
import sys, time
import numpy as np, particles
from particles import distributions as dists, state_space_models as ssm
from particles.collectors import Moments

flows, rng = np.array(sys.argv[1:], dtype=float), np.random.default_rng(0)

class Usual(ssm.StateSpaceModel):
    def PX0(self): return dists.Normal(1000.0, 200.0)
    def PX(self, t, xp): return dists.Normal(xp, 1469.1**0.5)
    def PY(self, t, xp, x): return dists.Normal(x, 15099**0.5)

class Bare(particles.FeynmanKac):
    def M0(self, n): return rng.normal(1000, 200, n)
    def M(self, t, xp): return xp + 1469.1**0.5 * rng.standard_normal(len(xp))
    def logG(self, t, xp, x): return (flows[t] - x)**2 / -30198 - np.log(np.pi * 30198) / 2

for line in sys.stdin:
    form, n = line.split()
    model = ssm.Bootstrap(Usual(), flows) if form == "usual" else Bare(100)
    begun = time.perf_counter()
    run = particles.SMC(fk=model, N=int(n), collect=[Moments(mom_func=lambda w, x: w @ x)])
    run.run()
    print(time.perf_counter() - begun, run.logLt, flush=True)
"""


def peer_python() -> str:
    if named := os.environ.get("ISRS_PARTICLES_PYTHON"):
        return named
    folder = Path(__file__).parents[1] / "build" / "particles"
    python = str(folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    if not folder.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    subprocess.run([python, "-m", "pip", "install", "-q", "particles==0.4"], check=True)
    return python


def library(n, step=NILE.step):
    return isrs.sequential_sample(NILE.start, step, 100, n, rng=0).log_normalizer


def step_with_scipy(t, x, rng):
    x = x + rng.normal(0, 1469.1**0.5, len(x)) if t else x
    return x, stats.norm.logpdf(NILE.flows[t], x, 15099**0.5)


def by_hand(n):
    rng, means = np.random.default_rng(0), []
    x, log_w = NILE.start(n, rng), np.zeros(n)
    for t in range(100):
        x, log_factor = NILE.step(t, x, rng)
        log_w += log_factor
        largest = log_w.max()
        w = np.exp(log_w - largest)
        total = w.sum()
        means.append(w @ x / total)
        log_likelihood = largest + np.log(total / n)
        if total**2 / (w @ w) < n / 2:
            x = x[np.searchsorted(w.cumsum() / total, (np.arange(n) + rng.random()) / n)]
            log_w = np.full(n, log_likelihood)
    return log_likelihood


def timed(run, *arguments):
    begun = time.perf_counter()
    result = run(*arguments)
    return time.perf_counter() - begun, result


def speeds(peer) -> bool:
    def ask(form, n):
        print(form, n, file=peer.stdin, flush=True)
        return tuple(map(float, peer.stdout.readline().split()))

    good = True
    print(f"{'100 years':52}{'ms':>7}{'ms':>7}{'ratio':>8}{'at most':>9}")
    for n, rounds in ((1000, 25), (100_000, 5)):
        turns = [
            (
                timed(library, n),
                timed(library, n, step_with_scipy),
                ask("usual", n),
                ask("bare", n),
                timed(by_hand, n),
            )
            for _ in range(rounds)
        ]
        seconds, results = np.moveaxis(turns, 2, 0)
        assert np.abs(results - LOG_LIKELIHOOD).max() < 60 / n**0.5  # six standard errors
        ours, with_scipy, usual, bare, hand = seconds.min(axis=0)
        for name, first, second, most in [
            ("against particles", ours, usual, 0.5),
            ("both with SciPy's logpdf", with_scipy, usual, None),
            ("both with the model in bare NumPy", ours, bare, None),
            ("against NumPy by hand", ours, hand, 1.3 if n > 1000 else None),
        ]:
            met = most is None or first <= most * second
            print(
                f"{f'n = {n:,}, {name}':52}{1e3 * first:7.1f}{1e3 * second:7.1f}"
                f"{first / second:8.2f}{most or '':>9}  {'' if met else 'MISSED'}"
            )
            good &= met
    return good


def calibration(runs=400) -> bool:
    good = True
    print(f"\n{f'{runs} runs':24}{'estimate/exact':>16}{'holds log Z':>13}{'level':>7}{'warn':>6}")
    for n, method in [(1000, "systematic"), (1000, "multinomial"), (5000, "systematic")]:
        rows = []
        for seed in range(runs):
            with collecting_warnings() as said:
                run = isrs.sequential_sample(NILE.start, NILE.step, 100, n, method=method, rng=seed)
                miss, level = run.log_normalizer - LOG_LIKELIHOOD, run.sample.mean()
                holds = abs(miss) < 1.96 * run.log_normalizer_error
            held = abs(level.value - LAST_LEVEL) < 1.96 * level.std_error
            rows.append((np.exp(miss), holds, held, bool(said)))
        ratio, holds, held, warned = np.mean(rows, axis=0)
        error = np.std(rows, axis=0)[0] / runs**0.5
        met = abs(ratio - 1) < 3 * error and min(holds, held) >= 0.9
        print(
            f"{f'n = {n:,}, {method}':24}{ratio:8.3f} ± {error:.3f}{holds:13.1%}{held:7.1%}"
            f"{warned:6.1%}  {'' if met else 'MISSED'}"
        )
        good &= met
    return good


def main() -> bool:
    command = [peer_python(), "-c", PEER, *map(str, NILE.flows)]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as peer:
        good = speeds(peer)
    return good & calibration()


if __name__ == "__main__":
    raise SystemExit(not main())
