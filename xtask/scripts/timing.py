"""Timing commands.

Each job runs at two lengths, and only the difference counts, so that starting up costs nothing.
"""

import math
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

RUNS = 3
# Gives the command that renders this many seconds, after writing what it needs into a folder.
Job = Callable[[Path, int], list[object]]


def run(command: list[object]) -> tuple[float, float]:
    """The seconds of CPU time and the megabytes that a command took."""
    process = subprocess.Popen([*map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def percents_of_a_core(
    jobs: dict[str, Job], folder: Path, lengths: tuple[int, int], rounds: int = RUNS
) -> dict[str, float]:
    """The jobs take turns, so that a slow spell of the machine does not fall on all the runs of one."""
    best = {(name, seconds): math.inf for name in jobs for seconds in lengths}
    for _ in range(rounds):
        for (name, seconds), least in best.items():
            best[name, seconds] = min(least, run(jobs[name](folder, seconds))[0])
    short, long = lengths
    return {name: 100 * (best[name, long] - best[name, short]) / (long - short) for name in jobs}


def percent_of_a_core(job: Job, folder: Path, lengths: tuple[int, int]) -> float:
    return percents_of_a_core({"": job}, folder, lengths)[""]


def squall(command: str, options: str) -> Job:
    """In `options`, CRASHES stands for a MIDI file that strikes the crash twice a second."""

    def job(folder: Path, seconds: int) -> list[object]:
        track = b"\0\x99\x31\x7f" + b"\x60\x31\x7f" * 2 * seconds + b"\0\xff\x2f\0"
        midi = folder / "crashes.mid"
        midi.write_bytes(b"MThd\0\0\0\6\0\0\0\1\0\x60MTrk" + len(track).to_bytes(4) + track)
        words = [midi if word == "CRASHES" else word for word in options.split()]
        return [command, "render", *words, "--seconds", seconds, "--bits", 32, "-o", folder / "out.wav"]

    return job
