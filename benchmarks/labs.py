"""From key press to painted picture, in real JupyterLab, and what a lab costs in memory.

    python -m benchmarks.labs [PATTERN] [--tuned] [--brief]

A lab is timed in two states. It is ready once the hand has rested on a slider and the kernel has
sent frames ahead. It is cold if nothing has been sent ahead, so each frame costs a round trip.

step      one press of an arrow key
burst     from the last of 100 rapid presses to the final picture
interact  a step with the same scene through ipywidgets.interact and inline matplotlib
empty     a slider that only sets a label: the cost of any round trip to the kernel
"""

import argparse
import re
import statistics
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from isrs_widgets.course.launch import SERVER_SETTINGS
from tests.browser.jupyter import Server, chromium, knob
from tests.labs.catalogue import LABS, main_slider, stepped

NOTEBOOKS = Path(__file__).parent.parent / "notebooks"
ROUNDS = 5

MAKE_LAB = """
import ipywidgets, matplotlib.pyplot as plt
import isrs_widgets as isrs
from isrs_widgets.plotting.figure import paint

ipywidgets.Widget.close_all()
lab, name, values = isrs.{lab}(), "{slider}", {values}
slider, start = lab.controls[name], values[0]
"""
RIVALS = """
def redraw(step):
    paint(lab._scenes.peek(lab._state(**{name: values[step % 2]})), plt.figure())
    plt.show()

usual = ipywidgets.interactive(redraw, step=ipywidgets.IntSlider(10, max=20)).add_class("usual")
bare, echo = ipywidgets.IntSlider(10, max=20), ipywidgets.Label("10")
bare.observe(lambda change: setattr(echo, "value", str(change["new"])), "value")
empty = ipywidgets.VBox([bare, echo]).add_class("empty")

def restart(ready, offer=lab._painter.offer):
    lab._painter.offer = offer if ready else lambda scenes: None
    lab._settings.loads += 1  # so that the browser forgets the frames that it holds
    lab.set(**{name: start})
"""
KNOT_RIVAL = """
ipywidgets.Widget.close_all()
lab = isrs.{code}

def redraw(step):
    state = lab._state(**{{next(iter(lab._settings.sliders)): step / 100}})
    paint(lab._scenes.peek(state), plt.figure())
    plt.show()

usual = ipywidgets.interactive(redraw, step=ipywidgets.IntSlider(10, max=20)).add_class("usual")
"""
KNOTS = {
    "ImportanceLab(sketch=True)": "knot 7",
    "OptimalProposalLab(sketch=True)": "knot 7",
    "RejectionLab(sketch=True)": "knot 7",
    "PlaneLab()": "length and angle",
}
ON_SHOW = "print(slider.value, *(r.text for tile in lab._scene.tiles for r in tile.readings))"
RESIDENT = """
import gc, psutil
def resident():
    gc.collect()
    return psutil.Process().memory_info().rss / 1e6
"""
UPDATES = """
lab.figure()
before = resident()
for step in range(2000):
    with lab._change(hurried=True):
        slider.value = values[step % len(values)]
    if step % 100 == 0:
        lab._on_pause(name, values)
grown, sizes = resident() - before, []
for n in (1000, 100_000):
    lab.set(n=n, **({} if name == "n" else {name: start}))
    sent = lab._painter.channel.frame
    sizes.append(len(sent["text"].encode()) + len(sent["numbers"]))
print(grown, max(sizes) / 1000)
"""

# The clock runs from the key's event to the end of the screen refresh that shows the result.
ARM = """(root, kind) => {
  const look = {
    canvas: () => root.querySelector("[data-frame]").dataset.frame,
    image: () => root.querySelector("img")?.src,
    label: () => root.querySelector(".widget-label:last-child").textContent,
  }[kind];
  const before = look();
  window.timing = new Promise((resolve, reject) => {
    let start;
    setTimeout(() => reject(new Error("The key brought no picture.")), 30_000);
    const once = { capture: true, once: true };
    document.addEventListener("keydown", (event) => (start = event.timeStamp), once);
    const watcher = new MutationObserver(async () => {
      if (!look() || look() === before) return;
      watcher.disconnect();
      if (start === undefined) return resolve(null);  // a late frame, from before the key
      if (kind === "image") await root.querySelector("img").decode();
      await new Promise(requestAnimationFrame);
      setTimeout(() => resolve(performance.now() - start));
    });
    const all = { subtree: true, childList: true, attributes: true, characterData: true };
    watcher.observe(root, all);
  });
}"""
# A hundred presses 4 ms apart, which end where none before has been. The clock runs from the last
# until the readings and the first panel stop changing: a slow panel may follow later.
BURST = """async (handle, [forth, back]) => {
  const canvas = handle.closest(".isrs-lab").querySelector("[data-frame]");
  const [panel, tiles] = ["[role=img]", ".isrs-tiles"].map((part) => canvas.querySelector(part));
  const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));
  let [last, changed, end] = ["", 0, 0];
  const stop = () => (changed = performance.now());
  const watcher = new MutationObserver(() => {
    const shown = panel.ariaLabel + tiles.textContent;
    if (shown !== last) requestAnimationFrame(() => setTimeout(stop));
    last = shown;
  });
  watcher.observe(canvas, { attributeFilter: ["data-frame"] });
  for (let i = 0; i < 100; i++) {
    const key = i > 96 || i % 4 > 1 ? forth : back;
    end = performance.now();
    handle.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    await sleep(4);
  }
  while (changed < end || performance.now() - changed < 500) {
    if (performance.now() - end > 30_000) throw new Error("The last value was never painted.");
    await sleep(50);
  }
  watcher.disconnect();
  return changed - end;
}"""


def setting_up(name):
    """Return code that makes a lab, the slider to time, and the keys that move it out and back."""
    lab = LABS[name]()
    slider = "shift" if "shift" in lab.controls else main_slider(lab)
    direction = 1 if stepped(lab, slider, 2) != stepped(lab, slider, 1) else -1
    values = [stepped(lab, slider, direction * steps) for steps in (0, 1, 2, -1, -2)]
    code = MAKE_LAB.format(lab=name, slider=slider, values=values)
    return code, slider, ["ArrowRight", "ArrowLeft"][::direction]


def settle(tab, handle, code=""):
    """Rest the hand on a slider. Whatever follows from that must be over before a clock starts."""
    handle.focus()
    run(tab, code)
    tab.wait_for_quiet()
    tab.page.wait_for_function("!document.querySelector('.isrs-stale')")


def press(tab, root, handle, kind, key):
    """Return the milliseconds from one key press to its picture, or None if that is unclear."""
    settle(tab, handle)
    root.evaluate(ARM, kind)
    tab.page.keyboard.press(key)
    return tab.page.evaluate("window.timing")


def burst(tab, lab, slider, keys):
    """Return the milliseconds from the last key of a burst to a picture that is then checked."""
    time = knob(lab, slider).evaluate(BURST, keys)
    value, *readings = tab.execute(ON_SHOW).split()
    number = float(lab.locator(f".isrs-control-{slider} .widget-readout").text_content())
    shown = " ".join(lab.locator("[data-reading]").all_text_contents()).split()
    if shown != readings or abs(number - float(value)) > 0.005 * abs(number) + 1e-9:
        raise RuntimeError("A burst did not end on the last value.")
    return time


def run(tab, code):
    if complaint := tab.execute(code):
        raise RuntimeError(complaint)


def time_lab(tab, name):
    """Return the median times. The rivals take turns, so a busy spell slows them all alike."""
    code, slider, keys = setting_up(name)
    run(tab, code + RIVALS)
    tab.run_cell("display(lab, usual, empty)")
    lab, usual, empty = tab.lab(), tab.page.locator(".usual"), tab.page.locator(".empty")
    usual.locator("img").wait_for()
    handle, times = knob(lab, slider), defaultdict(list)
    for _ in range(ROUNDS):
        for state in ("ready", "cold"):
            settle(tab, handle, f"restart({state == 'ready'})")
            times[state] += [press(tab, lab, handle, "canvas", key) for key in keys * 2]
            settle(tab, handle)
            times[f"{state} burst"].append(burst(tab, lab, slider, keys))
        for column, root, kind in (("interact", usual, "image"), ("empty", empty, "label")):
            rival = root.locator(".noUi-handle")
            times[column] += [press(tab, root, rival, kind, key) for key in keys]
    return {column: statistics.median(filter(None, found)) for column, found in times.items()}


def time_knot(tab, code, name):
    """Return the median times of a step of a knot, which is never sent ahead, and of its rival."""
    run(tab, KNOT_RIVAL.format(code=code))
    tab.run_cell("display(lab, usual)")
    lab, usual = tab.lab(), tab.page.locator(".usual")
    usual.locator("img").wait_for()
    knot, rival, times = (
        lab.locator(f'[data-handle="{name}"]'),
        usual.locator(".noUi-handle"),
        ([], []),
    )
    for _ in range(2):
        times[0].extend(
            press(tab, lab, knot, "canvas", key) for key in ["ArrowUp", "ArrowDown"] * 2
        )
        times[1].extend(
            press(tab, usual, rival, "image", key) for key in ("ArrowRight", "ArrowLeft")
        )
    return [statistics.median(filter(None, found)) for found in times]


def time_cold(tab, name):
    """Return the median times of a cold step and of its rival, and nothing else."""
    code, slider, keys = setting_up(name)
    run(tab, code + RIVALS)
    tab.run_cell("display(lab, usual)")
    lab, usual = tab.lab(), tab.page.locator(".usual")
    usual.locator("img").wait_for()
    settle(tab, handle := knob(lab, slider), "restart(False)")
    steps = [press(tab, lab, handle, "canvas", key) for key in keys * 3]
    rivals = [press(tab, usual, usual.locator(".noUi-handle"), "image", key) for key in keys]
    return [statistics.median(filter(None, found)) for found in (steps, rivals)]


def quick():
    """Time cold steps and knots alone, with the settings of isrs-course."""
    print("| Lab | `interact` | Step | Ratio |\n|:--|--:|--:|--:|")
    good = True
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder), JUPYTER_CONFIG_PATH=str(SERVER_SETTINGS)) as server,
        chromium() as browser,
        server.open(browser, server.write(""), height=1350) as tab,
    ):
        for name in [*LABS, *KNOTS]:
            step, usual = (
                time_cold(tab, name) if name in LABS else time_knot(tab, name, KNOTS[name])
            )
            good &= name in KNOTS or usual >= 10 * step
            print(f"| `{name}` | {usual:.0f} | {step:.0f} | {usual / step:.1f} |", flush=True)
    return good


def speeds(names, tuned):
    good = True
    print("Median ms. Goals: a ready step 10 times faster than interact, and each burst within")
    print("3 steps of its own kind. The cold columns have look-ahead turned off. With the")
    print("settings of isrs-course, a cold step must be 10 times faster too.\n")
    print("| Lab | `interact` | Empty | Ready step | Ratio | Burst | Cold step | Ratio | Burst |")
    print("|:--|" + "--:|" * 8)
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder), JUPYTER_CONFIG_PATH=str(SERVER_SETTINGS) if tuned else "") as server,
        chromium() as browser,
        server.open(browser, server.write(""), height=1350) as tab,
    ):
        for name in names:
            times = time_lab(tab, name)
            met = times["interact"] >= 10 * times["cold" if tuned else "ready"]
            cells = [f"`{name}`", f"{times['interact']:.0f}", f"{times['empty']:.0f}"]
            for state in ("ready", "cold"):
                step, last = times[state], times[f"{state} burst"]
                cells += [f"{step:.0f}", f"{times['interact'] / step:.1f}", f"{last:.0f}"]
                met &= last <= 3 * step
            print(f"| {' | '.join(cells)} |{'' if met else ' MISSED'}", flush=True)
            good &= met
    return good


def numbers_from_kernel(cells):
    """Run cells in a kernel of their own, and return the numbers that the last one prints."""
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    with tempfile.TemporaryDirectory() as folder:
        resources = {"metadata": {"path": folder}}
        NotebookClient(notebook, store_widget_state=False, resources=resources).execute()
    printed = "".join(out.text for out in notebook.cells[-1].outputs if out.get("name") == "stdout")
    return [float(number) for number in printed.split()]


def lab_memory(name):
    return [setting_up(name)[0], RESIDENT, UPDATES]


def lecture_memory(path):
    code = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    return [*code, RESIDENT, "print(resident())"]


def memory():
    good, lectures = True, sorted(NOTEBOOKS.glob("*.ipynb"))
    with ThreadPoolExecutor(2) as pool:
        labs = pool.map(numbers_from_kernel, list(map(lab_memory, LABS)))
        kernels = pool.map(numbers_from_kernel, list(map(lecture_memory, lectures)))
        print("\nGrowth over 2,000 updates (goal: under 20 MB), and largest frame (under 100 kB)")
        for name, (grown, size) in zip(LABS, labs, strict=True):
            good &= (met := grown < 20 and size < 100)
            print(f"{name:30}{grown:6.1f} MB{size:6.0f} kB  {'' if met else 'MISSED'}", flush=True)
        print("\nThe kernel after a whole lecture (goal: under 400 MB)")
        for path, (resident,) in zip(lectures, kernels, strict=True):
            good &= (met := resident < 400)
            print(f"{path.stem:40}{resident:5.0f} MB  {'' if met else 'MISSED'}", flush=True)
    return good


def main(only=None, tuned=False, brief=False) -> bool:
    if brief:
        return quick()
    if only:
        return speeds([name for name in LABS if re.search(only, name)], tuned)
    return speeds(LABS, tuned) & quick() & memory()


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("only", nargs="?", help="time just the labs that match this pattern")
    parser.add_argument(
        "--tuned", "--untracked", action="store_true", help="set the server up as isrs-course does"
    )
    parser.add_argument("--brief", action="store_true", help="time only cold steps and knots")
    raise SystemExit(not main(**vars(parser.parse_args())))
