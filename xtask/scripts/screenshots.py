"""Opens the VST3's window in DawDreamer, clicks through it, and saves a picture of each page.

It needs an X display of its own, xdotool and ImageMagick. `cargo xtask screenshots` supplies the rest.
"""

import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PADS: list[str] = [
    "kick",
    "tom",
    "snare",
    "clap",
    "closed_hat",
    "open_hat",
    "perc",
    "crash",
    "ride",
    "sampler_a",
    "sampler_b",
    "bass",
    "cloud",
    "pulsar",
    "waveset",
    "deep_note",
]
TABS: dict[str, int] = {"sound": 40, "sequencer": 115, "mixer": 190, "modulation": 265}
# The name of each picture, its part and its page.
PICTURES: list[tuple[str, str, str]] = [
    ("drum", "kick", "sound"),
    ("cymbal", "ride", "sound"),
    ("sampler", "sampler_a", "sound"),
    ("layers", "tom", "sound"),
    ("cloud", "cloud", "sound"),
    ("pulsar", "pulsar", "sound"),
    ("deep-note", "deep_note", "sound"),
    ("sequencer", "closed_hat", "sequencer"),
    ("mixer", "kick", "mixer"),
    ("modulation", "kick", "modulation"),
]
# The file, and the lowest and the highest velocity, of each layer on the Tom pad.
LAYERS: list[tuple[str, int, int]] = [
    ("soft.wav", 1, 50),
    ("medium.wav", 51, 90),
    ("hard 1.wav", 91, 127),
    ("hard 2.wav", 91, 127),
]
# The files of a sample pack, each with the note that it is made from.
PACK: dict[str, str] = {
    **{f"Kicks/BD {number}": "36" for number in range(1, 6)},
    **{f"Snare v{number}": f"38:{40 * number}" for number in range(1, 4)},
    "Rim": "37",
    "Cl Hat": "42",
    "OH": "46",
    "Tom 1": "48",
    "Tom 2": "45",
    "Floor Tom": "41",
    "Crash": "49",
    "Cowbell": "56",
    "Shaker": "82",
}
ROUTES: list[str] = [
    "macro_5:kick.decay=0.25",
    "macro_5:bass.reverb_send=0.5",
    "velocity:kick.click=0.3",
    "lfo_1:closed_hat.pan=0.3",
    "lfo_2:perc.delay_send=0.4",
    "envelope_1:bass.tone=-0.3",
    "mod_wheel:master.reverb_decay=0.4",
]


def run(*arguments: object) -> str:
    return subprocess.run([*map(str, arguments)], check=True, capture_output=True, text=True).stdout


def host(vst3: str, preset: Path) -> None:
    import dawdreamer

    engine = dawdreamer.RenderEngine(48000, 512)
    plugin = engine.make_plugin_processor("squall", vst3)
    plugin.load_vst3_preset(str(preset))
    plugin.open_editor()


class Window:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.id = run(
            "timeout", 60, "xdotool", "search", "--sync", "--onlyvisible", "--name", "^Squall$"
        ).split()[-1]
        time.sleep(2)

    def click(self, x: float, y: float, button: int = 1) -> None:
        run(
            "xdotool",
            "mousemove",
            "--window",
            self.id,
            round(x),
            round(y),
            "sleep",
            0.2,
            "click",
            button,
            "sleep",
            0.2,
        )

    def pad(self, part: str) -> tuple[float, float]:
        return 8 + (PADS.index(part) + 0.5) * (self.width - 16) / len(PADS), 84

    def open_page(self, part: str, page: str) -> None:
        self.click(*self.pad(part))
        self.click(TABS[page], 149)

    def fit(self, recording: Path) -> None:
        self.click(60, 186)
        run("xdotool", "sleep", 0.5, "key", "ctrl+a", "type", recording)
        run("xdotool", "key", "Return", "sleep", 6)

    def open_kit(self, pack: Path) -> None:
        """The preset browser must be open."""
        self.click(0.38 * self.width + 365, self.height - 45)
        run("xdotool", "sleep", 0.5, "key", "ctrl+a", "type", pack)
        run("xdotool", "key", "Return", "sleep", 1)
        self.click(0.5 * self.width + 5, 0.5 * self.height + 220)
        time.sleep(4)

    def save(self, path: Path, pointer: tuple[float, float] = (40, 20)) -> None:
        run("xdotool", "mousemove", "--window", self.id, *map(round, pointer), "sleep", 1.2)
        run("import", "-window", self.id, "-depth", 8, "-strip", f"PNG24:{path}")


def make_pack(squall: str, folder: Path) -> Path:
    for name, note in PACK.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        run(squall, "render", "kit/club", "--note", note, "--seconds", 2, "-o", folder / f"{name}.wav")
    return folder


def main(vst3: str, squall: str, output: Path, width: int, height: int) -> None:
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        os.environ["SQUALL_PRESETS"] = str(folder / "presets")
        (folder / "presets").mkdir()
        (folder / "presets/window.json").write_text(json.dumps({"size": [width, height]}))
        for seed, (name, _, velocity) in enumerate(LAYERS):
            hit = ["--hit", f"snare:{velocity}", "--seed", seed, "--seconds", 0.6]
            run(squall, "render", "kit/acoustic", *hit, "-o", folder / name)
        run(
            squall,
            "convert",
            "groove/house",
            *(f"--sample=tom:{low}-{high}={folder / name}" for name, low, high in LAYERS),
            *("--set=tom.name=Real snare", "--set=tom.follows=clap"),
            *(f"--route={route}" for route in ROUTES),
            "-o",
            folder / "house.vstpreset",
        )
        process = multiprocessing.Process(target=host, args=(vst3, folder / "house.vstpreset"))
        process.start()
        try:
            window = Window(width, height)
            for picture, part, page in PICTURES:
                window.open_page(part, page)
                window.save(output / f"{picture}.png")
            window.open_page("kick", "sound")
            x, y = window.pad("kick")
            window.click(x, y, button=3)
            window.save(output / "pad-menu.png", (x + 30, y + 16))
            window.click(40, 20)
            run(squall, "render", "kit/club", "--hit", "snare", "-o", folder / "snare.wav")
            window.open_page("snare", "sound")
            window.fit(folder / "snare.wav")
            window.save(output / "fit.png")
            window.click(200, 24)
            time.sleep(1)
            window.save(output / "browser.png")
            window.open_kit(make_pack(squall, folder / "Club Pack"))
            window.save(output / "kit.png")
        finally:
            process.kill()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], Path(sys.argv[3]), *map(int, sys.argv[4:] or (1200, 760)))
