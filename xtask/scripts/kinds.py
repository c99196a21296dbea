"""Trains the perceptron that guesses what kind of drum a hit is, and writes src/fit/kind_weights.txt.

Usage: kinds.py SQUALL SHARE FOLDER...

SQUALL is the command. Each FOLDER holds the public one-shots that docs/fitting.md credits, named for their kinds.
SHARE is the usr/share that holds these packages of Debian 12: csound-soundfont, fluid-soundfont-gm, freepats,
hydrogen-data, hydrogen-drumkits, lmms-common, musescore-general-soundfont-lossless, sonic-pi-samples and
timgm6mb-soundfont. The script runs `cargo`, `fluidsynth` and `lmms`.

The training uses AdamW (Loshchilov and Hutter, 2019), dropout (Srivastava et al., 2014) and label smoothing
(Szegedy et al., 2016).
"""

import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from kinds_sounds import KINDS, Signal, Sound, gather
from kinds_variants import trimmed, variant
from numpy.typing import NDArray

Matrix = NDArray[np.float64]

VARIANTS = 5_000
# "Other" covers many instruments, so it gets twice as many variants.
DRAWN_KINDS = [*KINDS, "other"]
HIDDEN_UNITS = 120
STEPS = 12_000
BATCH = 128
LEARNING_RATE = 0.004
WEIGHT_DECAY = 0.04
DROPOUT = 0.15
NOISE = 0.4
SMOOTHING = 0.05


def variants(sounds: list[Sound]) -> Iterator[tuple[Signal, float]]:
    """Draws less often from a source with many sounds of a kind, since most are layers of one drum."""
    dice = np.random.default_rng(0)
    counts = Counter((sound.source, sound.kind) for sound in sounds)
    for kind in DRAWN_KINDS:
        own = [sound for sound in sounds if sound.kind == kind]
        odds = np.array(
            [counts[sound.source, kind] ** (-0.3 if sound.source == "synthesized" else -0.6) for sound in own]
        )
        for first, second in dice.choice(len(own), (VARIANTS, 2), p=odds / odds.sum()):
            yield variant(own[first].samples, own[second].samples, kind, dice)


def features_of(hits: Iterator[tuple[Signal, float]], path: Path) -> Matrix:
    command = ["cargo", "quick-test", "--", "--ignored", "write_features_for_training"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, env={**os.environ, "SQUALL_FEATURES": str(path)}
    ) as test:
        assert test.stdin
        for samples, rate in hits:
            test.stdin.write(np.concatenate([[len(samples), rate], samples]).astype("<f4").tobytes())
    return np.loadtxt(path)


def with_ones(inputs: Matrix) -> Matrix:
    return np.hstack([inputs, np.ones((len(inputs), 1))])


def trained(inputs: Matrix, targets: Matrix) -> list[Matrix]:
    """Returns the weights of the two layers. Each has a column for each unit, which ends with its bias."""
    dice = np.random.default_rng(0)
    shapes = [(inputs.shape[1] + 1, HIDDEN_UNITS), (HIDDEN_UNITS + 1, len(KINDS))]
    layers = [dice.normal(0, shape[0] ** -0.5, shape) for shape in shapes]
    moments = [np.zeros((2, *shape)) for shape in shapes]
    for step in range(STEPS):
        rows = dice.integers(len(inputs), size=BATCH)
        batch, wanted = inputs[rows], targets[rows]
        kept = (dice.random(batch.shape) > DROPOUT) / (1 - DROPOUT)
        batch = with_ones(kept * dice.normal(batch, NOISE))
        hidden = with_ones(np.maximum(batch @ layers[0], 0))
        odds = np.exp(hidden @ layers[1])
        errors = odds / odds.sum(axis=1, keepdims=True) - wanted
        slopes = [batch.T @ (errors @ layers[1].T * (hidden > 0))[:, :-1], hidden.T @ errors]
        rate = LEARNING_RATE * min(step / 100, 1 - step / STEPS)
        for layer, (mean, square), slope in zip(layers, moments, slopes, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            layer -= rate * (mean / (np.sqrt(square) + 1e-6) + WEIGHT_DECAY * layer)
    return layers


def write_weights(features: Matrix) -> None:
    kinds = np.repeat([KINDS.index(kind) for kind in DRAWN_KINDS], VARIANTS)
    targets = (1 - SMOOTHING) * np.eye(len(KINDS))[kinds] + SMOOTHING / len(KINDS)
    means, deviations = features.mean(axis=0), features.std(axis=0)
    layers = trained((features - means) / deviations, targets)
    lines = ["# xtask/scripts/kinds.py writes this file, and kind_odds.rs describes it."]
    lines += [" ".join(f"{value:.3g}" for value in row) for row in (means, deviations)]
    lines += [" ".join(str(round(100 * weight)) for weight in unit) for layer in layers for unit in layer.T]
    Path("src/fit/kind_weights.txt").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        share, *folders = (Path(name).resolve() for name in sys.argv[2:])
        found = gather(sys.argv[1], share, folders, Path(scratch))
        heard = [
            sound._replace(samples=trimmed(sound.samples)) for sound in found if sound.samples.max() > 1e-3
        ]
        print(f"Training on {len(heard)} sounds")
        write_weights(features_of(variants(heard), Path(scratch) / "features.txt"))
