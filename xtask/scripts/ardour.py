"""Plays Squall in Ardour 7 without a window: scan, play MIDI, save, reopen, add the effect, export and compare.

Usage: ardour.py SQUALL.vst3 SQUALL [FOLDER]. Ardour gets a home folder of its own, so the user's
settings and plugins are left alone. Given a FOLDER, the project stays there.
"""

import os
import shutil
import sys
import tempfile
import xml.etree.ElementTree as xml
from pathlib import Path

import mido
import numpy as np
import soundfile
from ardour_setup import SCRIPT, TICKS_PER_BEAT, run, run_task, use_home

RATE = 48_000
SECONDS = 8
BEATS = 16
LIMIT = 1e-6
# Ardour's unit of time.
SUPERCLOCKS_PER_SECOND = 282_240_000
LIBRARIES = Path("/usr/lib/ardour7")
FLOAT_FORMAT = Path("/usr/share/ardour7/export/BWAV 32float Export.format")
# The snare, a tom, the ride, the cloud and the pulsar, none of which the preset's own pattern plays.
KEYS = [38, 45, 38, 51, 91, 38, 92]


def install(vst3: Path, squall: Path, home: Path) -> None:
    bundle = shutil.copytree(vst3, home / ".vst3" / vst3.name)
    # Ardour trusts only a scan that is newer than the module, in whole seconds.
    for module in bundle.rglob("*.so"):
        os.utime(module, (0, module.stat().st_mtime - 60))
    run("env", f"LD_LIBRARY_PATH={LIBRARIES}", LIBRARIES / "ardour-vst3-scanner", bundle)
    presets, exports = home / ".vst3/presets/Squall/Squall", home / ".config/ardour7/export"
    for folder in presets, exports:
        folder.mkdir(parents=True)
    run(squall, "convert", "groove/house", "-o", presets / "house.vstpreset")
    export = xml.Element("ExportPreset", id="0a5c1d5e-0000-4000-8000-000000000001", name="float")
    xml.SubElement(export, "ExportFormat", id=xml.parse(FLOAT_FORMAT).getroot().attrib["id"])
    xml.ElementTree(export).write(exports / "float.preset")


def add_notes(project: Path) -> Path:
    """Ardour's Lua cannot import MIDI without a window, so the region is written into the project."""
    track = mido.MidiTrack()
    for key in KEYS:
        track.append(mido.Message("note_on", channel=9, note=key, velocity=100, time=TICKS_PER_BEAT // 2))
        track.append(mido.Message("note_off", channel=9, note=key, time=TICKS_PER_BEAT))
    midi = project.parent / "interchange/song/midifiles/notes.mid"
    mido.MidiFile(type=0, tracks=[track], ticks_per_beat=TICKS_PER_BEAT).save(midi)

    tree = xml.parse(project)
    source = {"name": midi.name, "type": "midi", "flags": "", "id": "90001", "origin": ""}
    region = {"name": "notes", "type": "midi", "id": "90002", "source-0": "90001", "master-source-0": "90001"}
    place = {"start": "b0", "length": f"b{BEATS * TICKS_PER_BEAT}@b0"}
    song = {"id": "90003", "name": "session", "flags": "IsSessionRange", "locked": "0", "start": "a0"}
    for parent, tag, attributes in [
        ("Sources", "Source", source),
        ("Playlists/Playlist", "Region", region | place),
        ("Locations", "Location", song | {"end": f"a{SECONDS * SUPERCLOCKS_PER_SECOND}"}),
    ]:
        xml.SubElement(tree.findall(parent)[0], tag, attributes)
    tree.write(project)
    return midi


def check(what: str, path: Path, reference: Path, from_seconds: int = 0) -> None:
    audio, expected = (soundfile.read(file, start=from_seconds * RATE)[0] for file in (path, reference))
    difference = np.abs(audio - expected).max()
    print(f"{what}: {difference:.1e} at most, under a peak of {np.abs(expected).max():.2f}")
    if not difference <= LIMIT or np.abs(expected).max() < 0.1:
        sys.exit(f"that is silent, or more than {LIMIT}")


def main(vst3: Path, squall: Path, folder: Path) -> None:
    use_home(folder / "home")
    install(vst3, squall, folder / "home")
    run("ardour7-lua", SCRIPT, "create", folder)
    midi = add_notes(folder / "song/song.ardour")
    for task in "edit", "reopen":
        run_task(task, folder)
    played, reopened, rendered = (folder / f"{name}.wav" for name in ("played", "reopened", "rendered"))
    options = f"--bars 4 --seconds {SECONDS} --rate {RATE} --bits 32 --set snare.tone=-0.5"
    run(squall, "render", "groove/house", "--midi", midi, *options.split(), "-o", rendered)
    check("The reopened project differs from the one that was saved by", reopened, played)
    check("It differs from the command line by", reopened, rendered)
    run_task("effect", folder)
    run(squall, "render", "--input", reopened, "--seconds", SECONDS, "--bits", 32, "-o", rendered)
    # In Ardour the cloud's drone has been sounding before the song starts. That note and its echoes must die away.
    what = "With Squall FX on the track, from 3 s on it differs from the command line by"
    check(what, folder / "granulated.wav", rendered, from_seconds=3)


if __name__ == "__main__":
    vst3, squall, *kept = (Path(argument).resolve() for argument in sys.argv[1:])
    with tempfile.TemporaryDirectory() as name:
        main(vst3, squall, kept[0] if kept else Path(name))
