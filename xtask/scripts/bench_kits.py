"""Times kits whose sixteen parts all play one model."""

from pathlib import Path

from bench_dearest import DEAREST, STRIP
from timing import percent_of_a_core, run, squall

PARTS = [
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
# The part of `kit/acoustic` whose hit each part plays as a file.
RECORDED = [*PARTS[:9], "snare", "closed_hat", "kick", "tom", "clap", "perc", "open_hat"]
# The crashes and rides of public packs mostly last between 1 and 5 s, and that of `kit/acoustic` 17.
CYMBAL_SECONDS = 4


def clouds(command: str, folder: Path) -> None:
    """Each part has the dearest settings of a cloud, its strip in use, and a long stereo sample."""
    sample = folder / "long.wav"
    run([command, "render", "groove/house", "--seconds", 20, "--rate", 44100, "-o", sample])
    print("Sixteen clouds, in percent of a core for 1 and 16 notes on each")
    for settings in (settings for part, settings in DEAREST if part == "cloud"):
        pairs = f"model=cloud choke=0 {STRIP} {settings}".split()
        options = [f"--set {part}.{pair}" for part in PARTS for pair in pairs]
        options += [f"--sample {part}.sample={sample}" for part in PARTS]
        options += [f"--input {sample} --rate 48000"] if "source=live" in settings else []
        jobs = (
            squall(command, " ".join(["init", *options] + [f"--hit {part}" for part in PARTS] * notes))
            for notes in (1, 16)
        )
        print("".join(f"{percent_of_a_core(job, folder, (1, 4)):6.1f}" for job in jobs), f" {settings}")


def samples(command: str, folder: Path, length: str) -> None:
    """The files are stereo and at 44.1 kHz, so that every frame is resampled. `length` may cut the cymbals short."""
    for part in set(RECORDED):
        options = f"--hit {part} --rate 44100 {length if part in ('crash', 'ride') else ''}".split()
        run([command, "render", "kit/acoustic", *options, "-o", folder / f"{part}.wav"])
    kit = "".join(
        f'[{part}]\nmodel = "sample"\nsample = "{file}.wav"\n'
        for part, file in zip(PARTS, RECORDED, strict=True)
    )
    steps = ["".join("x" if step == index else "." for step in range(16)) for index in range(16)]
    tracks = "".join(f'[pattern.1.{part}]\nsteps = "{own}"\n' for part, own in zip(PARTS, steps, strict=True))
    preset = folder / "samples.toml"
    preset.write_text(f"format = 3\n{kit}{tracks}")
    for what, patterns in [
        ("each struck once in a bar", ""),
        ("playing groove/house", "--patterns groove/house"),
        ("playing groove/rock", "--patterns groove/rock"),
    ]:
        share = percent_of_a_core(squall(command, f"{preset} {patterns}"), folder, (1, 61))
        print(f"Sixteen samples, {what}, cymbals {length or 'whole'}: {share:.2f} % of a core")


def main(command: str, folder: Path) -> None:
    for length in f"--seconds {CYMBAL_SECONDS}", "":
        samples(command, folder, length)
    clouds(command, folder)
