"""Times `squall kit` on folders of 5,000 files."""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from timing import RUNS, run

FILES = 5_000
PARTS = ["kick", "snare", "closed_hat", "open_hat", "clap", "tom", "crash", "ride"]
KITS = ["acoustic", "club", "drum-machine", "techno", "jazz"]
LAYOUTS: dict[str, Callable[[str, int], str]] = {
    "in a folder for each drum": lambda part, number: f"{part}/Pack {number}.wav",
    "named, in one folder": lambda part, number: f"{part} {number}.wav",
    "numbered, in one folder": lambda _, number: f"{number}.wav",
}


def main(command: str, folder: Path) -> None:
    """The files are links to forty hits. The time is on the clock, and includes writing the preset."""
    hits = [(part, folder / f"{kit} {part}.wav", kit) for kit in KITS for part in PARTS]
    for part, path, kit in hits:
        run([command, "render", f"kit/{kit}", "--hit", part, "--seconds", 4, "-o", path])
    for index, (layout, name_of) in enumerate(LAYOUTS.items()):
        pack = folder / f"pack {index}"
        for number in range(FILES):
            part, path, _ = hits[number % len(hits)]
            link = pack / name_of(part, number)
            link.parent.mkdir(parents=True, exist_ok=True)
            os.link(path, link)
        times = []
        for _ in range(RUNS):
            start = time.monotonic()
            run([command, "kit", pack, "-o", folder / "kit.vstpreset"])
            times.append(time.monotonic() - start)
        print(f"A kit from {FILES} files, {layout}: {max(times):.1f} s at most")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(sys.argv[1], Path(name))
