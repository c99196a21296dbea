"""Plays a song of several metres in Ardour 7, and checks that a chain keeps to its bars.

Usage: ardour_metres.py SQUALL FOLDER, where FOLDER is what ardour.py has left. The project is not changed.
"""

import sys
from pathlib import Path

import numpy as np
import soundfile  # type: ignore[import-untyped]
from ardour_setup import TICKS_PER_BEAT, run, run_task, use_home

RATE = 48_000
FRAMES_PER_BEAT = RATE // 2
# So many bars of a time signature.
METRES = [(4, 4, 4), (3, 3, 4), (2, 6, 8), (3, 7, 8), (1, 2, 4), (2, 4, 4), (2, 7, 8), (2, 3, 4)]
# A hit on the first step of each bar: on the left, then on the right.
PRESET = """format = 2
chain = [1, 2]
sequencer = { on = true, song = true }
kick = { decay = 0.05, pan = -1, reverb_send = 0 }
tom = { decay = 0.05, pan = 1, reverb_send = 0 }
pattern.1.kick.steps = "x... .... .... ...."
pattern.2.tom.steps = "x... .... .... ...."
"""


def onsets(audio: np.ndarray) -> list[tuple[int, int]]:
    """The frame and the channel of each hit."""
    sounding = np.flatnonzero(np.abs(audio).max(axis=1) > 1e-4)
    starts = sounding[np.diff(sounding, prepend=-RATE) > RATE // 10]
    return [(int(start), int(np.abs(audio[start : start + 1_000]).max(axis=0).argmax())) for start in starts]


def main(squall: Path, folder: Path) -> None:
    use_home(folder / "home")
    (folder / "bars.toml").write_text(PRESET)
    run(
        squall,
        "convert",
        folder / "bars.toml",
        "-o",
        folder / "home/.vst3/presets/Squall/Squall/bars.vstpreset",
    )
    beat, lines, changes = 0.0, [], []
    for bars, count, unit in METRES:
        changes.append(f"{round(beat * TICKS_PER_BEAT)}:{count}/{unit}")
        for _ in range(bars):
            lines.append(round(beat * FRAMES_PER_BEAT))
            beat += 4 * count / unit
    run_task("metres", folder, round(beat * FRAMES_PER_BEAT) - 100, *changes)

    hits = onsets(soundfile.read(folder / "metres.wav")[0])
    errors = [abs(frame - line) for (frame, _), line in zip(hits, lines, strict=False)]
    print(f"{len(hits)} hits in {len(lines)} bars of changing metres are at most {max(errors)} frames out")
    if [channel for _, channel in hits] != [bar % 2 for bar in range(len(lines))] or max(errors) > 16:
        sys.exit(f"they are {hits}, and the bars start at {lines}")


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
