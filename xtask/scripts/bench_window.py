"""Times the window's layout on its busiest pages, in DawDreamer, and checks that it rests when it is left alone.

Usage: bench_window.py VST3 SQUALL. It needs what screenshots.py does.
"""

import multiprocessing
import os
import re
import sys
import tempfile
import time
from pathlib import Path
from statistics import quantiles

from screenshots import PADS, ROUTES, Window, host, run

PAGES = [
    ("closed_hat", "sequencer"),
    ("ride", "sound"),
    ("cloud", "sound"),
    ("deep_note", "sound"),
    ("kick", "mixer"),
    ("kick", "modulation"),
]


def full_pattern() -> str:
    """Every step of every track has a hit with a probability."""
    tracks = (
        f'[pattern.1.{part}]\nsteps = "{"Xxox" * 8}"\nprobability = 0.5\nlanes.pan = [-1, 1, 0]\n'
        for part in PADS
    )
    return "format = 2\n" + "".join(tracks)


def printing_host(vst3: str, preset: Path, log: Path) -> None:
    os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND), sys.stderr.fileno())
    os.environ["SQUALL_PRINT_FRAME_TIMES"] = "1"
    host(vst3, preset)


def take_milliseconds(log: Path) -> list[float]:
    times = [float(text) for text in re.findall(r"frame in ([\d.]+) ms", log.read_text())]
    log.write_text("")
    return times


def main(vst3: str, squall: str, folder: Path) -> None:
    os.environ["SQUALL_PRESETS"] = str(folder)
    log, text, preset = folder / "log", folder / "full.txt", folder / "full.vstpreset"
    log.touch()
    text.write_text(full_pattern())
    run(squall, "convert", text, *(f"--route={route}" for route in ROUTES), "-o", preset)
    process = multiprocessing.Process(target=printing_host, args=(vst3, preset, log))
    process.start()
    try:
        window = Window(1200, 760)
        for part, page in PAGES:
            window.open_page(part, page)
            time.sleep(1)
            take_milliseconds(log)
            for step in range(120):
                run(
                    "xdotool",
                    "mousemove",
                    "--window",
                    window.id,
                    50 + 9 * step,
                    300 + 3 * step,
                    "sleep",
                    0.02,
                )
            time.sleep(3)
            shares = quantiles(take_milliseconds(log), n=20)
            time.sleep(2)
            print(
                f"The {page} page of {part}: median {shares[9]:.2f} ms, 95th percentile {shares[18]:.2f} ms,",
                end=" ",
            )
            print(f"and then {len(take_milliseconds(log))} frames in two idle seconds")
    finally:
        process.kill()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(sys.argv[1], sys.argv[2], Path(name))
