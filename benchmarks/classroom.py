"""Memory per student and frame time, with 20 kernels moving labs at once.

Each kernel gets the messages that a browser would send. A frame is timed from the slider's
message to the kernel's reply, so the network, the server's relay and the painting are left out.
The tables are Markdown, for docs/hosting.md.
"""

import asyncio
import itertools
import json
import os
import tempfile
import time
from pathlib import Path

import nbformat
import numpy as np
import psutil
from jupyter_client import AsyncKernelManager

from tests.browser.jupyter import Server

STUDENTS = 20
SECONDS = 15
LABS = ("ImportanceLab", "OptimalProposalLab", "UnnormalizedLab", "RejectionLab")
LECTURE = Path(__file__).parent.parent / "notebooks" / "02_importance_sampling.ipynb"
PATIENCE = 300

OPEN_LAB = """
import json
import isrs_widgets as isrs
lab = isrs.{name}()
display(lab)
slider = lab.controls["shift"]
values = [slider.value + steps * slider.step for steps in (*range(-10, 10), *range(10, -10, -1))]
values = [min(max(value, slider.min), slider.max) for value in values]
print(json.dumps([slider.model_id, lab._painter.channel.model_id, values]))
"""


class Student:
    """A kernel with one lab, and a hand on its slider."""

    def __init__(self, folder, number):
        self.manager = AsyncKernelManager(transport="ipc", ip=str(folder / f"kernel-{number}"))
        self.lab = LABS[number % len(LABS)]

    async def arrive(self):
        await self.manager.start_kernel()
        self.client = self.manager.client()
        self.client.start_channels()
        await self.client.wait_for_ready(PATIENCE)
        said = await self.run(OPEN_LAB.format(name=self.lab))
        self.slider, self.channel, values = json.loads(said)
        self.nearby = values[:20]
        self.values = (value for value, _ in itertools.groupby(itertools.cycle(values)))

    async def leave(self):
        if hasattr(self, "client"):
            self.client.stop_channels()
        if self.manager.has_kernel:
            await self.manager.shutdown_kernel(now=True)

    async def run(self, code):
        said = ""
        async for kind, content in self.replies(self.client.execute(code)):
            if kind == "stream" and content["name"] == "stdout":
                said += content["text"]
        return said

    async def replies(self, request):
        """Yield what the kernel sends in answer to a request, until it is idle again."""
        while True:
            message = await self.client.get_iopub_msg(timeout=PATIENCE)
            kind, content = message["msg_type"], message["content"]
            if message["parent_header"].get("msg_id") != request:
                continue
            if kind == "error":
                raise RuntimeError(f"{content['ename']}: {content['evalue']}")
            if content.get("execution_state") == "idle":
                return
            yield kind, content

    async def change(self, widget, **state):
        """Change a widget as the browser does. Return the seconds to a new frame, if one comes."""
        data = {"method": "update", "state": state, "buffer_paths": []}
        message = self.client.session.msg("comm_msg", {"comm_id": widget, "data": data})
        start, elapsed = time.perf_counter(), None
        self.client.shell_channel.send(message)
        async for kind, content in self.replies(message["header"]["msg_id"]):
            if (
                elapsed is None
                and kind == "comm_msg"
                and "frame" in content["data"].get("state", ())
            ):
                elapsed = time.perf_counter() - start
        return elapsed

    async def move(self):
        elapsed = await self.change(self.slider, value=next(self.values))
        if elapsed is None:
            raise RuntimeError(f"{self.lab} sent no frame when its slider moved")
        return elapsed

    async def rest(self):
        """Pause, and ask once for frames ahead. The lab then does its slow work too."""
        await self.change(self.channel, pause=["shift", self.nearby, time.perf_counter()])

    async def drag(self, seconds):
        """Move again as soon as each frame arrives."""
        end, times = time.perf_counter() + seconds, []
        while time.perf_counter() < end:
            times.append(await self.move())
        return times

    async def tap(self, seconds, rng):
        """Move one step and rest, with a second's thought in between on average."""
        end, times = time.perf_counter() + seconds, []
        while time.perf_counter() < end:
            await asyncio.sleep(rng.uniform(0, 2))
            times.append(await self.move())
            await self.rest()
        return times

    @property
    def memory(self):
        return megabytes(psutil.Process(self.manager.provisioner.pid))


def megabytes(process):
    """Return a process's resident memory, and the part of it that no other process shares."""
    memory = process.memory_full_info()
    return memory.rss / 1e6, memory.uss / 1e6


def print_times(label, runs):
    times = 1000 * np.concatenate(runs)
    median, slow = np.percentile(times, [50, 95])
    print(f"| {label} | {median:.0f} ms | {slow:.0f} ms | {len(times):,} |", flush=True)


async def measure(folder):
    students = [Student(folder, number) for number in range(STUDENTS)]
    try:
        async with asyncio.TaskGroup() as arrivals:
            for student in students:
                arrivals.create_task(student.arrive())

        print("| Who is moving a slider | Median frame | 95th percentile | Frames timed |")
        print("|:--|--:|--:|--:|")
        alone = [await student.drag(SECONDS / len(LABS)) for student in students[: len(LABS)]]
        print_times("One student, dragging", alone)
        rngs = np.random.default_rng(0).spawn(STUDENTS)
        taps = (student.tap(SECONDS, rng) for student, rng in zip(students, rngs, strict=True))
        print_times(f"{STUDENTS} students, a step each second", await asyncio.gather(*taps))
        drags = (student.drag(SECONDS) for student in students)
        print_times(f"{STUDENTS} students, all dragging", await asyncio.gather(*drags))

        with_lab = np.mean([student.memory for student in students], axis=0)
        for cell in nbformat.read(LECTURE, as_version=4).cells:
            if cell.cell_type == "code":
                await students[0].run(cell.source)
        return {
            f"A kernel with one lab, mean of {STUDENTS}": with_lab,
            "A kernel that has also run lecture 2": students[0].memory,
        }
    finally:
        await asyncio.gather(*(student.leave() for student in students))


def main() -> bool:
    """Print the tables. There is no goal to miss: they are for sizing a hub."""
    print(f"{os.cpu_count()} cores, with a load of {psutil.getloadavg()[0]:.1f} at the start\n")
    with tempfile.TemporaryDirectory() as folder:
        memory = asyncio.run(measure(Path(folder)))
        with Server(Path(folder)):
            (server,) = (p for p in psutil.Process().children() if "jupyterlab" in p.cmdline())
            memory["An idle JupyterLab server"] = megabytes(server)
    print("\n| Process | Resident | Not shared |\n|:--|--:|--:|")
    for label, (resident, own) in memory.items():
        print(f"| {label} | {resident:.0f} MB | {own:.0f} MB |")
    return True


if __name__ == "__main__":
    raise SystemExit(not main())
