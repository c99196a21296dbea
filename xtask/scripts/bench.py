"""Times `squall render`. It takes the command, and perhaps another that is held to AVX2."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import bench_dearest
import bench_kits
import bench_sorting
import timing
from bench_peers import compare, grains, modes
from timing import RUNS, Job, percent_of_a_core, run

BYTES_PER_SECOND = 48_000 * 2 * 4


def squall(options: str) -> Job:
    return timing.squall(sys.argv[1], options)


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
    morph = folder / "morph.toml"
    run([sys.argv[1], "morph", "kit/acoustic", "--to", "kit/drum-machine", "--macro", 8, "-o", morph])
    seconds = min(run(squall(str(morph))(folder, 1))[0] for _ in range(RUNS))
    print(f"Starting up, and a second of its morph to kit/drum-machine: {seconds:.2f} s")
    routes = [f"--route lfo_1:{part}.fit_morph=0.4" for part in ["kick", "snare", "closed_hat", "ride"]]
    for what, options in [("halfway", []), ("under an LFO", routes)]:
        job = squall(" ".join([f"{morph} --set macro_8=0.5", *options]))
        print(f"That morph, {what}: {percent_of_a_core(job, folder, (1, 61)):.2f} % of a core")

    def share(midi: Path) -> float:
        output = folder / "out.wav"
        seconds, _ = run([sys.argv[1], "render", "kit/acoustic", "--midi", midi, "--bits", 32, "-o", output])
        return 100 * seconds * BYTES_PER_SECOND / output.stat().st_size

    data = os.environ.get("SQUALL_TEST_DATA")
    shares = sorted(map(share, Path(data, "midi", "groove").glob("*.mid"))) if data else []
    if shares:
        print(f"kit/acoustic, played by drummers: median {median(shares):.2f} %, most {shares[-1]:.2f} %")


def main(folder: Path) -> None:
    compare(dict(zip(["Squall", "Squall with AVX2"], sys.argv[1:], strict=False)), folder)
    bench_dearest.main(sys.argv[1], folder)
    bench_kits.main(sys.argv[1], folder)
    bench_sorting.main(sys.argv[1], folder)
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
        costs = [percent_of_a_core(squall(options), folder, (1, 21)) for options in (few, many)]
        print(f"Ten times the {what}: {costs[1] / costs[0]:.1f} times the cost")
    short, long = (min(run(house(folder, seconds)) for _ in range(RUNS)) for seconds in (20, 200))
    print(
        f"Ten times the length: {long[0] / short[0]:.1f} times the cost, {short[1]:.0f} then {long[1]:.0f} MB"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
