"""Gathers the one-shots from which `kinds.py` trains. A sound's kind comes from its name or its General MIDI key."""

import re
import struct
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import soundfile  # type: ignore[import-untyped]
from numpy.typing import NDArray

Signal = NDArray[np.floating[Any]]

RATE = 44_100
SECONDS = 4
# The order is that of `KINDS` in src/fit/kind_odds.rs.
KINDS = ["kick", "snare", "clap", "closed_hat", "tom", "open_hat", "crash", "ride", "other"]
# The first pattern that a name matches gives its kind. A sound is left out if that is empty, or if none matches.
NAMES = [
    (
        "",
        (
            r"roll|loop|choke|flink|swish|semi|half|rimshot-|snare.*rim|snareoff|brush|_cup|-cup|ride.*bell|paistebell"
            r"|crashride|cymbal_(hard|soft|madness)|snare&|opclo|fx_|shaker_ride|eno's|like_a_low|reverse|^bell-"
            r"|^sn3_|stomach|trimo|woodsy"
        ),
    ),
    (
        "other",
        (
            r"^perc-|cowbell|_cow|conga|_cga|bongo|clav|tamb|shake|shaaka|maraca|linn_cab|agogo|wood(?!en)"
            r"|stick(?!y)|_stk|rim|tabla|djembe|cajon|timbale|triangle|guiro|cuica|fingersnap|perc_snap"
            r"|^(cb|cl|ma|rs|mc_cb_.*)$|elec_(b|p|ti|tw)|glitch_perc|waterglass|(ni|ban|ba)1 bell|^zap\d"
        ),
    ),
    ("snare", r"snare|snr|(^|_)(sn\d?|sd)(_|\d|$)|^s_"),
    ("clap", r"clap|_clp|^cp$"),
    ("kick", r"kick|kik|bass_?drum|drum_bass|(^|_)bd|^k_|hse_k"),
    (
        "open_hat",
        r"open.*(hat|hh)|(hat|hh|^h_|cymbal_).*open|hat.{0,3}[-_ ]op?(\d|_|$)|ohh|(^|_)oh(\d|$)|^(ho|hh2)_",
    ),
    ("ride", r"ride|^r[cd]2?_"),
    ("crash", r"crash|splash|china|cym(?!bal_(closed|pedal))|^cy\d|^c[bc]2?_|^cra_"),
    ("closed_hat", r"(?<![tw])hat(?!_(ring|low|rattle))|hh(?!3_)|closed|pedal|^ch$"),
    ("tom", r"tom(?!ita|_c$)|^[hml]t\d|^(ft|t1|t2|tm2?)_"),
]
KEYS = {
    "kick": [35, 36],
    "snare": [38, 40],
    "clap": [39],
    "closed_hat": [42, 44],
    "tom": [41, 43, 45, 47, 48, 50],
    "open_hat": [46],
    "crash": [49, 52, 55, 57],
    "ride": [51, 59],
    "other": [37, 54, 56, *range(60, 71), 73, 75, 76, 77, 80, 81, 82, 85],
}
KIND_ON_KEY = {key: kind for kind, keys in KEYS.items() for key in keys}
# These programs are the kits of Roland's GS standard that keep the drums on their keys.
PROGRAMS = [0, 8, 16, 24, 25, 32]
FONTS = ["FluidR3_GM", "MuseScore_General_Full", "TimGM6mb", "sf_GMbank"]
# Each recipe has a kind, the part that plays it, and settings. Those with two values are drawn from between them.
SUB = "model=sub click=0.02:0.6 click_frequency=800:6000 drive=0.01:0.4"
NOISE = "model=noise tone=0 bandwidth=0.5:3 frequency=4500:11000 curve=-8:-3"
RING = "model=ring tone=0.3:0.8 frequency=4000:9000 pitch=300:1500 ratio=1.2:2.7 q=1:6 swell=0.05:0.9 curve=-8:-3"
METAL = "cymbal=1:999 tune=-3:5 damping=0.15:0.55 clang=-20:0 bite=0:14 sheen=6:18"
RECIPES = [
    ("kick", "kick", f"{SUB} frequency=42:72 decay=0.1:0.9 drop=5:40 drop_time=0.02:0.2 skin=0.01:0.4"),
    ("tom", "tom", f"{SUB} frequency=70:220 decay=0.3:1.4 drop=2:14 drop_time=0.15:1.2 skin=0.01:0.3"),
    (
        "tom",
        "tom",
        f"{SUB} frequency=65:190 decay=0.4:1.4 drop=5:16 drop_time=0.3:1.5 skin=0.2:1 skin_frequency=500:4000",
    ),
    ("other", "tom", f"{SUB} frequency=230:2000 decay=0.04:0.35 drop=0.1:2 drop_time=0.01:0.1 skin=0.01:0.1"),
    (
        "snare",
        "snare",
        "frequency=150:330 decay=0.08:0.4 drop=0.5:12 overtone_level=0.05:0.8 snap=0.25:0.9 snap_decay=0.12:0.7 snap_start=5000:18000 snap_end=2000:12000 snap_low_cut=200:2500",
    ),
    (
        "snare",
        "snare",
        "frequency=140:300 decay=0.15:0.6 drop=4:16 overtone_level=0.02:0.3 snap=0.45:0.95 snap_decay=0.2:0.9 snap_start=4000:18000 snap_end=1500:9000 snap_low_cut=100:1200",
    ),
    (
        "clap",
        "clap",
        "frequency=850:2400 bandwidth=0.8:3 bursts=2:5 spacing=0.006:0.016 burst_decay=0.015:0.06 tail=0.1:0.8 decay=0.15:0.9",
    ),
    ("closed_hat", "open_hat", f"{NOISE} decay=0.04:0.18"),
    ("closed_hat", "open_hat", f"{RING} decay=0.04:0.18"),
    ("open_hat", "open_hat", f"{NOISE} decay=0.3:1.2"),
    ("open_hat", "open_hat", f"{RING} decay=0.3:1.2"),
    ("other", "open_hat", f"{NOISE} decay=0.05:0.2 attack=0.01:0.05"),
    ("crash", "crash", f"{METAL} decay=2:8 build=0.01:0.15 wash=0:12"),
    ("ride", "ride", f"{METAL} decay=3:14"),
]
DRAWS = 60


class Sound(NamedTuple):
    source: str
    name: str
    kind: str
    samples: Signal


def kind_named(name: str) -> str:
    return next((kind for kind, pattern in NAMES if re.search(pattern, name.lower())), "")


def resampled(samples: Signal, ratio: float) -> Signal:
    """Returns a sound with `ratio` times as many samples."""
    size = 1 << (len(samples) + 256).bit_length()
    changed = np.fft.irfft(np.fft.rfft(samples, size), 512 * max(1, round(size * ratio / 512)))
    return changed[: int(len(samples) * len(changed) / size) + 1].astype(np.float32)


def read(path: Path) -> Signal:
    frames, rate = soundfile.read(path, dtype="float32", always_2d=True)
    louder: Signal = frames[:, np.argmax(np.square(frames).sum(axis=0))]
    return louder if rate == RATE else resampled(louder[: SECONDS * rate], RATE / rate)


def run(*command: object) -> str:
    return subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True).stdout


def recordings(folder: Path) -> Iterator[Sound]:
    for path in sorted(folder.rglob("*")):
        if path.suffix.lower() in (".wav", ".flac", ".ogg", ".aiff") and (kind := kind_named(path.stem)):
            # A few of LMMS's files are in a format that libsndfile lacks.
            with suppress(soundfile.LibsndfileError):
                yield Sound(path.parent.name, path.stem, kind, read(path))


def patches(folder: Path) -> Iterator[Sound]:
    """Reads the first wave of each Gravis Ultrasound patch."""
    for path in sorted(folder.glob("*.pat")):
        data = path.read_bytes()
        size, rate, modes = struct.unpack_from("<I8xH33xB", data, 247)
        if modes & 1 and (kind := KIND_ON_KEY.get(int(path.name[:3]))):
            wave = np.frombuffer(data, "<u2" if modes & 2 else "<i2", size // 2, 335).astype(np.float32)
            yield Sound("freepats", path.stem, kind, resampled(wave - wave.mean(), RATE / rate))


def font_kit(font: Path, program: int, scratch: Path) -> Iterator[Sound]:
    track = bytes([0, 0xC9, program])
    for key in KIND_ON_KEY:
        # A second has 128 ticks. Each note comes after a second's rest, and is ended by "all sound off".
        track += bytes([0x81, 0, 0x99, key, 112, 0x80 + SECONDS, 0, 0xB9, 120, 0])
    track += b"\0\xff\x2f\0"
    midi, wave = scratch / "keys.mid", scratch / "keys.wav"
    midi.write_bytes(struct.pack(">4sI3H4sI", b"MThd", 6, 0, 1, 64, b"MTrk", len(track)) + track)
    dry = ["-ni", "-R0", "-C0", "-Ofloat", "-o", "synth.dynamic-sample-loading=1"]
    run("fluidsynth", *dry, "-r", RATE, "-F", wave, font, midi)
    played = read(wave)
    for index, (key, kind) in enumerate(KIND_ON_KEY.items()):
        start = int((index * (SECONDS + 1) + 0.9) * RATE)
        yield Sound(font.stem, f"{program} {key}", kind, played[start:][: SECONDS * RATE])


def drum_synth(folder: Path, scratch: Path) -> Iterator[Sound]:
    """Has LMMS play the DrumSynth patches in a folder, one in each bar."""
    paths = [path for path in sorted(folder.glob("*.ds")) if kind_named(path.stem) and "&" not in path.name]
    tracks = "".join(
        '<track type="0"><instrumenttrack vol="50" basenote="57"><instrument name="audiofileprocessor">'
        f'<audiofileprocessor src="{path}" amp="100" sframe="0" eframe="1"/></instrument></instrumenttrack>'
        f'<pattern type="1" pos="{192 * bar}" len="192"><note key="57" vol="100" pos="0" len="190"/></pattern></track>'
        for bar, path in enumerate(paths)
    )
    project, wave = scratch / "patches.mmp", scratch / "patches.wav"
    project.write_text(
        f'<lmms-project version="1.0" creatorversion="1.2.2" type="song"><head bpm="{240 // SECONDS}"/>'
        f'<song><trackcontainer type="song">{tracks}</trackcontainer></song></lmms-project>'
    )
    if paths:
        run("lmms", "--allowroot", "render", project, "--float", "-o", wave)
        played = read(wave)
        for bar, path in enumerate(paths):
            hit = played[bar * SECONDS * RATE :][: (SECONDS * RATE * 39) // 40]
            yield Sound(f"drumsynth {folder.name[:4]}", path.stem, kind_named(path.stem), hit)


def factory(squall: str, scratch: Path) -> Iterator[Sound]:
    wave = scratch / "hit.wav"
    for preset in re.findall(r"^(init|kit/(?!hand)\S+)\s+factory", run(squall, "presets"), re.MULTILINE):
        for part in KINDS[:-1]:
            run(squall, "render", preset, "--hit", part, "--seconds", SECONDS, "--rate", RATE, "-o", wave)
            yield Sound("squall", f"{preset} {part}", part, read(wave))


def synthesized(squall: str, scratch: Path) -> Iterator[Sound]:
    dice, wave = np.random.default_rng(0), scratch / "hit.wav"

    def drawn(setting: str) -> str:
        name, *ends = re.split("[=:]", setting)
        if len(ends) == 1:
            return setting
        low, high = map(float, ends)
        value = low * (high / low) ** dice.random() if low > 0 else dice.uniform(low, high)
        return f"{name}={round(value) if name in ('cymbal', 'bursts') else value}"

    for kind, part, recipe in RECIPES * DRAWS:
        settings = [f"--set={part}.{drawn(setting)}" for setting in [*recipe.split(), "reverb_send=0"]]
        run(squall, "render", "--hit", part, *settings, "--seconds", SECONDS, "--rate", RATE, "-o", wave)
        yield Sound("synthesized", recipe, kind, read(wave))


def gather(squall: str, share: Path, folders: list[Path], scratch: Path) -> Iterator[Sound]:
    """`share` is where Debian's packages put their data."""
    yield from factory(squall, scratch)
    yield from synthesized(squall, scratch)
    for folder in [*folders, share / "hydrogen", share / "lmms/samples/drums", share / "sonic-pi"]:
        yield from recordings(folder)
    yield from patches(share / "midi/freepats/Drum_000")
    for font in FONTS:
        for program in PROGRAMS:
            yield from font_kit(share / f"sounds/sf2/{font}.sf2", program, scratch)
    for folder in sorted((share / "lmms/samples/drumsynth").iterdir()):
        if folder.name not in ("effects", "instrument", "misc_bass", "misc_fx", "misc_synth"):
            # Its cymbals are hardly different from open hats.
            yield from (sound for sound in drum_synth(folder, scratch) if sound.kind not in ("crash", "ride"))
