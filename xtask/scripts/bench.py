"""Times `squall render` beside SuperCollider and Csound, and prints the ratios.

Each job runs at two lengths, and only the difference counts, so that starting up costs nothing.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import peers
from peers import Job

RUNS = 3
BYTES_PER_SECOND = 48_000 * 2 * 4


def run(command: list[object]) -> tuple[float, float]:
    """The seconds of CPU time and the megabytes that a command took."""
    process = subprocess.Popen([*map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def percent_of_a_core(job: Job, folder: Path, lengths: tuple[int, int]) -> float:
    def best(seconds: int) -> float:
        command = job(folder, seconds)
        return min(run(command)[0] for _ in range(RUNS))

    short, long = lengths
    return 100 * (best(long) - best(short)) / (long - short)


def squall(options: str) -> Job:
    """In `options`, CRASHES stands for a MIDI file that strikes the crash twice a second."""

    def job(folder: Path, seconds: int) -> list[object]:
        track = b"\0\x99\x31\x7f" + b"\x60\x31\x7f" * 2 * seconds + b"\0\xff\x2f\0"
        midi = folder / "crashes.mid"
        midi.write_bytes(b"MThd\0\0\0\6\0\0\0\1\0\x60MTrk" + len(track).to_bytes(4) + track)
        words = [midi if word == "CRASHES" else word for word in options.split()]
        return [sys.argv[1], "render", *words, "--seconds", seconds, "--bits", 32, "-o", folder / "out.wav"]

    return job


def modes(count: int) -> Job:
    return squall(f"study/modal-crash --midi CRASHES --set crash.modes={count}")


def grains(preset: str, count: int) -> Job:
    return squall(f"study/{preset} --hit cloud --set cloud.density={10 * count} --set cloud.length=0.1")


def modulated_house() -> Job:
    """Every effect is on, on every part, and 32 routes keep moving controls of the parts that play."""
    listed = subprocess.run([sys.argv[1], "params"], check=True, capture_output=True, text=True).stdout
    parts = [line.split(".")[0] for line in listed.splitlines() if line.split()[0].endswith(".duck")]
    effects = [
        "crush=0.3",
        "eq_low=3",
        "eq_mid=-4",
        "eq_high=3",
        "duck=0.4",
        "delay_send=0.2",
        "gated_send=0.2",
    ]
    settings = [f"{part}.{setting}" for part in parts for setting in effects]
    settings += ["master.compressor_ratio=4", "master.compressor_threshold=-24", "master.delay_depth=0.001"]
    settings += ["lfo_1.rate=3", "lfo_2.sync=1/4", "lfo_2.shape=triangle", "lfo_3.shape=random_walk"]
    own = {
        "kick": "decay",
        "closed_hat": "frequency",
        "perc": "pitch",
        "crash": "frequency",
        "bass": "damping",
    }
    own |= {"sampler_a": "tune", "deep_note": "brightness"}
    targets = [f"{part}.{key}" for part in own for key in [own[part], "tone", "pan", "eq_mid_frequency"]]
    targets += [
        f"master.{key}" for key in ["reverb_decay", "gated_level", "delay_feedback", "compressor_threshold"]
    ]
    routes = [f"lfo_{1 + index % 3}:{target}=0.1" for index, target in enumerate(targets)]
    options = [f"--set {setting}" for setting in settings] + [f"--route {route}" for route in routes]
    return squall(" ".join(["groove/house", *options]))


def fitted_drums(folder: Path) -> None:
    """The recordings are hits of a factory kit. The performances are timed if their files are at hand."""
    for part in ["kick", "snare", "tom", "crash", "ride"]:
        hit = folder / "hit.wav"
        run([sys.argv[1], "render", "kit/acoustic", "--hit", part, "-o", hit])
        seconds = min(run([sys.argv[1], "fit", hit, "-o", folder / "fit.toml"])[0] for _ in range(RUNS))
        print(f"Fitting a {part}: {seconds:.1f} s")
    print(f"kit/acoustic: {percent_of_a_core(squall('kit/acoustic'), folder, (1, 61)):.2f} % of a core")

    def share(midi: Path) -> float:
        output = folder / "out.wav"
        seconds, _ = run([sys.argv[1], "render", "kit/acoustic", "--midi", midi, "--bits", 32, "-o", output])
        return 100 * seconds * BYTES_PER_SECOND / output.stat().st_size

    data = os.environ.get("SQUALL_TEST_DATA")
    shares = sorted(map(share, Path(data, "midi", "groove").glob("*.mid"))) if data else []
    if shares:
        print(f"kit/acoustic, played by drummers: median {median(shares):.2f} %, most {shares[-1]:.2f} %")


def main(folder: Path) -> None:
    has_peers = all(map(shutil.which, ["sclang", "scsynth", "csound"]))
    if not has_peers:
        print("No peers are timed: install supercollider-server, supercollider-language and csound.")
    swarm = squall("study/deep-note --hit deep_note --set deep_note.hold=3600")
    for work, ours, theirs, lengths in [
        ("256 modes", modes(256), peers.MODES, (1, 61)),
        ("1000 sine grains", grains("gabor-cloud", 1000), peers.SINE_GRAINS, (1, 9)),
        ("1000 sample grains", grains("sample-cloud", 1000), peers.SAMPLE_GRAINS, (1, 9)),
        ("30 oscillators", swarm, peers.SWARM, (1, 61)),
    ]:
        own = percent_of_a_core(ours, folder, lengths)
        print(f"{work}\n  {'Squall':24}{own:7.3f} % of a core")
        for name, job in theirs.items() if has_peers else []:
            share = percent_of_a_core(job, folder, lengths)
            print(f"  {name:24}{share:7.3f} %, or {share / own:.2f} times as much")

    fitted_drums(folder)
    house = squall("groove/house")
    print(f"groove/house: {percent_of_a_core(house, folder, (1, 61)):.3f} % of a core")
    modulated = percent_of_a_core(modulated_house(), folder, (1, 61))
    print(f"groove/house with 32 moving routes and every effect: {modulated:.3f} % of a core")
    for what, few, many in [
        ("modes", modes(51), modes(510)),
        ("sine grains", grains("gabor-cloud", 200), grains("gabor-cloud", 2000)),
        ("sample grains", grains("sample-cloud", 200), grains("sample-cloud", 2000)),
    ]:
        costs = [percent_of_a_core(job, folder, (1, 21)) for job in (few, many)]
        print(f"Ten times the {what}: {costs[1] / costs[0]:.1f} times the cost")
    short, long = (min(run(house(folder, seconds)) for _ in range(RUNS)) for seconds in (20, 200))
    print(
        f"Ten times the length: {long[0] / short[0]:.1f} times the cost, {short[1]:.0f} then {long[1]:.0f} MB"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
