"""Imports each MIDI file of a folder, plays it with `--midi-out`, and counts the drum hits that come back.

Usage: import_songs.py SQUALL FOLDER. It needs mido.
"""

import subprocess
import sys
import tempfile
from bisect import bisect_left
from collections import defaultdict
from pathlib import Path

import mido

DRUM_CHANNEL = 9
TOLERANCE_SECONDS = 0.004
# The keys that the standard key map plays as other keys.
SAME_SOUND = {22: 42, 26: 46, 35: 36, 40: 38}

Hit = tuple[float, int]


def read(path: Path) -> tuple[list[Hit], list[float]]:
    """Returns the beat and the key of each distinct hit, and the seconds in a beat at each."""
    file = mido.MidiFile(path, clip=True)
    tick, beat_seconds = 0, 0.5
    hits: dict[Hit, float] = {}
    for message in mido.merge_tracks(file.tracks):
        tick += message.time
        if message.type == "set_tempo":
            beat_seconds = message.tempo / 1e6
        elif message.type == "note_on" and message.velocity > 0 and message.channel == DRUM_CHANNEL:
            hits[tick / file.ticks_per_beat, SAME_SOUND.get(message.note, message.note)] = beat_seconds
    return list(hits), list(hits.values())


def count_matches(wanted: list[Hit], played: list[Hit], shift: float) -> int:
    """Counts the wanted hits that were played `shift` seconds later. A played hit counts once."""
    times: dict[int, list[float]] = defaultdict(list)
    for seconds, key in played:
        times[key].append(seconds - shift)
    count = 0
    for seconds, key in wanted:
        index = bisect_left(times[key], seconds - TOLERANCE_SECONDS)
        if index < len(times[key]) and times[key][index] <= seconds + TOLERANCE_SECONDS:
            del times[key][index]
            count += 1
    return count


def share_kept(squall: str, path: Path, folder: Path) -> float:
    """A song whose tempo changes is compared at the tempo that it is imported with."""
    preset, export = folder / "song.toml", folder / "song.mid"
    render = ["render", preset, "--rate", 8000, "--midi-out", export, "-o", folder / "song.wav"]
    for arguments in [["convert", path, "-o", preset], render]:
        if subprocess.run([squall, *map(str, arguments)], capture_output=True, check=False).returncode:
            return 0.0
    (hits, tempos), (back, [tempo, *_]) = read(path), read(export)
    own_tempo = tempos[0] if len(set(tempos)) == 1 else tempo
    wanted = [(beat * own_tempo, key) for beat, key in hits]
    played = [(beat * tempo, key) for beat, key in back]
    # The import moves a song to leave out its leading silence, or to make room for a pickup.
    keys = {key for _, key in played}
    shift = played[0][0] - next(seconds for seconds, key in wanted if key in keys)
    return count_matches(wanted, played, shift) / len(wanted)


def main(squall: str, songs: Path, folder: Path) -> None:
    shares = []
    for path in sorted(songs.glob("*.mid")):
        shares.append(share_kept(squall, path, folder))
        if shares[-1] < 1:
            print(f"{path.name}: {shares[-1]:.1%}", flush=True)
    nearly, whole = (sum(share >= least for share in shares) for least in [0.99, 1])
    print(f"Of {len(shares)} songs, {nearly} keep 99% of their hits, and {whole} keep all")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(sys.argv[1], Path(sys.argv[2]), Path(name))
