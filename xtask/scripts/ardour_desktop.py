"""In Ardour 7, reads Squall's window as a screen reader does, drops files on it, and drags files out of it.

Usage: ardour_desktop.py FOLDER, where FOLDER is what ardour.py has left. Besides what ardour_window.py needs, it takes
a session bus, and Debian's own Python with python3-pyatspi, python3-gi and gir1.2-gtk-3.0.
"""

import shutil
import subprocess
import sys
from pathlib import Path

from accessible import Place, click, drag, find, place, start_screen_reader, wait_for, widgets, xdotool
from ardour_window import Ardour, start_ardour

# On the screen: the middle of the GTK window, and a place in Ardour's editor below its tracks.
PEER: Place = (150, 900)
EDITOR: Place = (360, 600)


def drop(path: Path, widget: str, folder: Path) -> None:
    (folder / "offered").write_text(str(path))
    drag(PEER, place(widget, 0.5, 0.3))


def drag_out(widget: str, end: Place) -> None:
    drag(place(widget, 0.5, 0.3), end, lambda: find("Exported *"))


def wait_out_notice() -> None:
    wait_for("the last notice to expire", lambda: all(widget.name != "Dismiss" for widget in widgets()))


def read_and_turn_a_knob() -> None:
    click("Kick pad")
    knob = find("Kick Decay")
    before = knob.queryValue().currentValue
    print(f"A screen reader finds the {knob.getRoleName()} {knob.name!r} at {before:.3f}: {knob.description}")
    knob.queryComponent().grabFocus()
    xdotool("sleep", 1, "key", "Up", "sleep", 0.5, "key", "Escape")
    wait_for("the key to turn the knob", lambda: find("Kick Decay").queryValue().currentValue > before)


def drop_files(folder: Path) -> None:
    drop(Path(shutil.copy(folder / "rendered.wav", folder / "a bar, 100%.wav")), "Sampler A pad", folder)
    find("Sampler A now has a bar, 100%.wav")
    (folder / "notes.txt").write_text("This is no recording.")
    drop(folder / "notes.txt", "Sampler A pad", folder)
    print("A file that was dropped from GTK was loaded. A wrong one got:", find(f"{folder}/notes.txt*").name)
    find("Next sample")


def drag_files_out(ardour: Ardour, folder: Path) -> None:
    click("Sequencer")
    for widget, magic in [("Drag as MIDI", b"MThd"), ("Drag as audio", b"RIFF"), ("Snare pad", b"RIFF")]:
        (folder / "received").unlink(missing_ok=True)
        wait_out_notice()
        drag_out(widget, PEER)
        wait_for("the drop", (folder / "received").exists)
        path = Path((folder / "received").read_text())
        if not path.read_bytes().startswith(magic):
            sys.exit(f"{path} is of the wrong kind")
        print(f"GTK received {path.name}")
    wait_out_notice()
    drag_out("Drag as audio", EDITOR)
    ardour.wait_until("it has imported the pattern", lambda: [*(folder / "copy").rglob("*pattern*.wav")])
    print("Ardour imported a pattern that was dragged into its editor")


def main(folder: Path) -> None:
    start_screen_reader()
    with start_ardour(folder) as ardour:
        ardour.open_squall()
        peer = subprocess.Popen([sys.executable, "-B", Path(__file__).with_name("gtk_peer.py"), folder])
        try:
            xdotool("windowmove", ardour.wait_for_window("^Files$"), PEER[0] - 40, PEER[1] - 60)
            read_and_turn_a_knob()
            drop_files(folder)
            drag_files_out(ardour, folder)
        finally:
            peer.kill()


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
