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
# The rate of the files, that of the output, and the semitones by which every part is tuned.
SPEEDS = [
    (48_000, 48_000, 0),
    (44_100, 48_000, 0),
    (48_000, 44_100, 0),
    (48_000, 48_000, -2),
    (48_000, 48_000, 2),
]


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


def samples(command: str, folder: Path, file_rate: int, rate: int, semitones: int) -> None:
    """The files are stereo, and the cymbals have their whole tails of up to 17 s."""
    for part in set(RECORDED):
        run(
            [
                command,
                "render",
                "kit/acoustic",
                "--hit",
                part,
                "--rate",
                file_rate,
                "-o",
                folder / f"{part}.wav",
            ]
        )
    kit = "".join(
        f'[{part}]\nmodel = "sample"\nsample = "{file}.wav"\ntune = {semitones}\n'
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
        share = percent_of_a_core(squall(command, f"{preset} {patterns} --rate {rate}"), folder, (1, 61))
        print(
            f"Sixteen samples of {file_rate} Hz at {rate} Hz, {semitones:+} st, {what}: {share:.2f} % of a core"
        )


def main(command: str, folder: Path) -> None:
    for speed in SPEEDS:
        samples(command, folder, *speed)
    clouds(command, folder)
