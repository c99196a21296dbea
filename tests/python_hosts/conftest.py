"""The built VST3 plugin and command line, as `cargo xtask test` names them."""

import os
import subprocess
from pathlib import Path

import mido
import pytest
import soundfile

# The tests open no window, so the hosts are given no X display. JUCE would otherwise connect to `:0`, and
# end the process if that server has no window manager, as when the stress test is running.
os.environ["DISPLAY"] = "none"


@pytest.fixture(scope="session")
def vst3():
    bundle = Path(os.environ["SQUALL_BUNDLES"], "Squall.vst3")
    # On Windows, JUCE loads the library and not the folder around it.
    return str(next(bundle.glob("Contents/*-win/Squall.vst3"), bundle))


class CommandLine:
    def __init__(self, folder):
        self.folder = folder

    def run(self, name, *arguments):
        path = self.folder / name
        subprocess.run([os.environ["SQUALL_COMMAND"], *map(str, arguments), "-o", path], check=True)
        return str(path)

    def render(self, *arguments):
        """The audio, a channel a row."""
        path = self.run("out.wav", "render", *arguments, "--bits", 32)
        return soundfile.read(path, dtype="float32")[0].T

    def vstpreset(self, preset):
        return self.run("preset.vstpreset", "convert", preset)

    def preset_file(self, text):
        path = self.folder / "preset.toml"
        path.write_text(f"format = 1\n{text}")
        return str(path)

    def midi_file(self, *messages):
        """Delta times are in ticks of 1/960 s."""
        path = self.folder / "song.mid"
        mido.MidiFile(tracks=[mido.MidiTrack(messages)], ticks_per_beat=480).save(path)
        return str(path)


@pytest.fixture
def squall(tmp_path):
    return CommandLine(tmp_path)
