"""Uses Squall's window in Ardour 7 as a musician would, and deletes the plugin while it plays.

Usage: ardour_window.py FOLDER [ROUNDS], where FOLDER is what ardour.py has left. It needs an X display
of its own with a window manager, xdotool and ImageMagick. `cargo xtask ardour` supplies the display.
"""

import shutil
import subprocess
import sys
import time
import xml.etree.ElementTree as xml
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ardour_setup import TICKS_PER_BEAT, use_home

Place = tuple[int, int]

MAX_WAIT_SECONDS = 120
SETTINGS = """<Ardour>
<Config>
  <Option name="try-autostart-engine" value="1"/><Option name="hide-dummy-backend" value="0"/>
</Config>
<Extra><AudioMIDISetup><EngineStates>
  <State backend="None (Dummy)" driver="Normal Speed" device="Silence" input-device="" output-device=""
    sample-rate="48000" buffer-size="1024" n-periods="0" input-latency="0" output-latency="0"
    input-channels="0" output-channels="0" active="1" use-buffered-io="0"
    midi-option="1 in, 1 out, Silence" lru="1"><MIDIDevices/></State>
</EngineStates></AudioMIDISetup></Extra>
</Ardour>"""
# In Ardour's window, with the track's strip on show.
PLAY_BUTTON: Place = (149, 35)
STOP_BUTTON: Place = (174, 35)
TRACK_HEADER: Place = (200, 344)
PLUGIN_SLOT: Place = (80, 169)
# In Squall's.
HEADER: Place = (2, 2)
HEADER_COLOUR = (0x1B, 0x20, 0x27)
SNARE_PAD: Place = (190, 86)


def xdotool(*arguments: object) -> str:
    return subprocess.run(
        ["xdotool", *map(str, arguments)], check=False, capture_output=True, text=True
    ).stdout


def find_window(name: str) -> str:
    """Empty if there is none."""
    return xdotool("search", "--onlyvisible", "--name", name).partition("\n")[0]


def colour_at(window: str, place: Place) -> tuple[int, ...]:
    command = [
        "import",
        "-silent",
        "-window",
        window,
        "-crop",
        "1x1+{}+{}".format(*place),
        "-depth",
        "8",
        "rgb:-",
    ]
    return tuple(subprocess.run(command, check=False, capture_output=True, timeout=MAX_WAIT_SECONDS).stdout)


def click(window: str, place: Place, times: int = 1) -> None:
    xdotool(
        "mousemove", "--window", window, *place, "sleep", 0.5, "click", "--repeat", times, "--delay", 60, 1
    )
    time.sleep(1)


class Ardour:
    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        self.process = process
        self.window = self.wait_for_window("song - Ardour")
        xdotool("windowmove", self.window, 0, 0)
        self.wait_until("its transport shows", lambda: self.is_lit(STOP_BUTTON))

    def wait_until(self, what: str, is_done: Callable[[], object]) -> None:
        deadline = time.monotonic() + MAX_WAIT_SECONDS
        while self.process.poll() is None and not is_done():
            if time.monotonic() > deadline:
                sys.exit(f"Gave up waiting until {what}")
            time.sleep(0.2)
        if self.process.poll() is not None:
            sys.exit(f"Ardour ended with status {self.process.returncode} before {what}")

    def wait_for_window(self, name: str) -> str:
        """A search can fail while other windows come and go, so the first answer is kept."""
        found: list[str] = []

        def is_found() -> str:
            found.append(find_window(name))
            return found[-1]

        self.wait_until(f"a window called {name} opens", is_found)
        return found[-1]

    def is_lit(self, button: Place) -> bool:
        red, green, _ = colour_at(self.window, button) or (0, 0, 0)
        return green > red + 60

    def press_space(self, then_lit: Place) -> None:
        xdotool("key", "space")
        self.wait_until("the space bar has worked the transport", lambda: self.is_lit(then_lit))

    def open_squall(self) -> str:
        xdotool("windowactivate", "--sync", self.window, "key", "shift+e", "sleep", 2)
        click(self.window, TRACK_HEADER)
        time.sleep(2)
        click(self.window, PLUGIN_SLOT, times=2)
        squall = self.wait_for_window("^Squall$")
        xdotool("windowmove", self.wait_for_window("Drums: Squall"), 396, 150)
        self.wait_until("Squall's window is drawn", lambda: colour_at(squall, HEADER) == HEADER_COLOUR)
        return squall

    def delete_squall(self) -> None:
        click(self.window, PLUGIN_SLOT)
        xdotool("key", "Delete")
        time.sleep(3)
        self.wait_until("Squall's window closes", lambda: not find_window("Drums: Squall"))


def add_automation(project: Path) -> None:
    """Moves the snare's tone up and down with every beat, for ten minutes."""
    tree = xml.parse(project)
    index = tree.findall(".//Controllable[@name='Snare Tone']")[0].attrib["parameter"]
    lane = tree.findall(f".//AutomationList[@automation-id='parameter-{index}']")[0]
    lane.set("state", "Play")
    points = (f"b{beat * TICKS_PER_BEAT} {0.2 + 0.6 * (beat % 2)}\n" for beat in range(1_200))
    xml.SubElement(lane, "events").text = "".join(points)
    tree.write(project)


@contextmanager
def start_ardour(folder: Path) -> Iterator[Ardour]:
    """On a new copy of the project."""
    copy, settings = folder / "copy", folder / "home/.config/ardour7"
    shutil.rmtree(copy, ignore_errors=True)
    project = shutil.copytree(folder / "song", copy) / "song.ardour"
    (settings / "instant.xml").unlink(missing_ok=True)
    (settings / "config").write_text(SETTINGS)
    # It marks the first-run questions as answered.
    (settings / ".a7").touch()
    add_automation(project)
    use_home(folder / "home")
    with (folder / "ardour.log").open("w") as log:
        command = ["ardour", "--no-announcements", "--no-splash", str(project)]
        process = subprocess.Popen(command, stdout=log, stderr=log)
    try:
        yield Ardour(process)
    finally:
        process.kill()
        process.wait()


def main(folder: Path, rounds: int) -> None:
    for number in range(1, rounds + 1):
        with start_ardour(folder) as ardour:
            squall = ardour.open_squall()
            xdotool("mousemove", "--window", squall, *SNARE_PAD, "sleep", 0.5)
            ardour.press_space(PLAY_BUTTON)
            click(squall, SNARE_PAD)
            ardour.press_space(STOP_BUTTON)
            ardour.press_space(PLAY_BUTTON)
            time.sleep(2)
            ardour.delete_squall()
            ardour.press_space(STOP_BUTTON)
        print(f"Round {number}: the space bar worked over Squall, and Ardour outlived it", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), int(sys.argv[2]) if len(sys.argv) > 2 else 10)
