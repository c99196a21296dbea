"""Times Squall beside SuperCollider and Csound, and prints the ratios."""

import shutil
from pathlib import Path

import peers
from timing import Job, percents_of_a_core, run, squall

SHAPES = [
    "gabor",
    "flat",
    "linear",
    "welch",
    "percussive",
    "reversed_percussive",
    "decay",
    "reversed_decay",
    "sinc",
]
ENVELOPES = {shape: f"--set cloud.envelope={shape}" for shape in SHAPES} | {
    "drawn": "--set cloud.custom_envelope=on",
    "one for each grain": "--set cloud.second_chance=1",
}
ROUNDS = 5
SWARM = "study/deep-note --hit deep_note --set deep_note.hold=3600"


def modes(count: int) -> str:
    return f"study/modal-crash --midi CRASHES --set crash.modes={count}"


def grains(preset: str, count: int) -> str:
    return f"study/{preset} --hit cloud --set cloud.density={10 * count} --set cloud.length=0.1"


def each_envelope(options: str) -> dict[str, str]:
    return {name: f"{options} {setting}" for name, setting in ENVELOPES.items()}


def compare(builds: dict[str, str], folder: Path) -> None:
    """`builds` has the command for each instruction set. A ratio is that of the slowest variant."""
    has_peers = all(map(shutil.which, ["sclang", "scsynth", "csound"]))
    if not has_peers:
        print("No peers are timed: install supercollider-server, supercollider-language and csound.")
    # As long as the peers' buffer.
    stereo = folder / "stereo.wav"
    run([next(iter(builds.values())), "render", "groove/house", "--seconds", 5, "-o", stereo])
    sines, samples = grains("gabor-cloud", 1000), grains("sample-cloud", 1000)
    works: list[tuple[str, dict[str, str], dict[str, Job], int]] = [
        ("256 modes", {"": modes(256)}, peers.MODES, 121),
        ("1000 sine grains", each_envelope(sines), peers.SINE_GRAINS, 9),
        ("1000 FM grains", each_envelope(f"{sines} --set cloud.source=fm"), peers.FM_GRAINS, 9),
        ("1000 grains of a mono sample", each_envelope(samples), peers.SAMPLE_GRAINS, 9),
        ("The same in stereo", each_envelope(f"{samples} --sample cloud={stereo}"), peers.SAMPLE_GRAINS, 9),
        ("30 oscillators", {"": SWARM}, peers.SWARM, 121),
    ]
    for work, variants, theirs, seconds in works:
        print(work)
        theirs = theirs if has_peers else {}
        jobs = theirs | {
            f"{build} {name}": squall(command, options)
            for build, command in builds.items()
            for name, options in variants.items()
        }
        shares = percents_of_a_core(jobs, folder, (1, seconds), ROUNDS)
        for name, share in shares.items():
            print(f"  {name:44}{share:7.3f} % of a core")
        for build in builds if theirs else []:
            slowest = max(shares[f"{build} {name}"] for name in variants)
            print(
                f"  {build} is {min(shares[name] for name in theirs) / slowest:.2f} times as fast as any peer"
            )
