"""Varies a one-shot as other drums, microphones, producers and old drum machines would."""

import numpy as np
from kinds_sounds import RATE, SECONDS, Signal
from numpy.random import Generator

# Each kind has a spread of tunings in octaves, and a range of lengths in seconds to which a machine may cut it.
VARIATIONS = {
    "kick": (0.18, 0.08, 0.5),
    "snare": (0.25, 0.09, 0.5),
    "clap": (0.2, 0.1, 0.5),
    "closed_hat": (0.22, 0.04, 0.16),
    "tom": (0.25, 0.13, 0.8),
    "open_hat": (0.2, 0.15, 0.8),
    "crash": (0.2, 0.55, 2.2),
    "ride": (0.2, 0.4, 2.0),
    "other": (0.25, 0.06, 0.6),
}


def trimmed(samples: Signal) -> Signal:
    samples = samples / float(np.abs(samples).max())
    start = int(np.flatnonzero(np.abs(samples) > 0.01)[0])
    end = int(np.flatnonzero(np.abs(samples) > 5e-4)[-1])
    return samples[max(0, start - 40) : end + 1][: SECONDS * RATE]


def between(dice: Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** dice.random())


def coloured(samples: Signal, kind: str, dice: Generator) -> Signal:
    """Applies a random equaliser and a limit to the bandwidth, and sometimes a room."""
    size = 1 << (len(samples) + RATE // 10).bit_length()
    hz = np.geomspace(10, RATE / 2, 100)
    db = np.interp(np.log(hz), np.linspace(3, 10, 9), dice.normal(0, 3, 9))
    db += dice.normal(0, 1) * np.log2(hz / 1_000)
    if dice.random() < 0.4:
        db -= 10 * np.log10(1 + (hz / between(dice, 5_000, 16_000)) ** dice.choice([4, 16]))
    if dice.random() < 0.4:
        highest = {"kick": 50, "tom": 80, "snare": 400, "other": 200, "clap": 600}.get(kind, 3_000)
        db -= 10 * np.log10(1 + (between(dice, highest / 8, highest) / hz) ** 4)
    # The filter has minimum phase, so that nothing sounds before the onset.
    cepstrum = np.fft.irfft(np.interp(np.fft.rfftfreq(4_096, 1 / RATE), hz, db.clip(-70) / 8.686))
    cepstrum[1:2_048] *= 2
    response = np.fft.irfft(np.exp(np.fft.rfft(cepstrum[:2_049], 4_096)))
    if dice.random() < 0.25:
        frames = int(between(dice, 0.1, 0.9) * RATE)
        room = np.convolve(dice.normal(size=frames), np.ones(dice.integers(1, 6)), "same")
        room *= np.exp(-7 * np.arange(frames) / frames)
        room *= between(dice, 0.1, 0.6) / np.linalg.norm(room)
        room[0] = 1
        size *= 1 + (len(samples) + frames > size)
        samples = np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(room.astype(np.float32), size))
    bins = np.fft.rfft(samples, size) * np.fft.rfft(response.astype(np.float32), size)
    return trimmed(np.fft.irfft(bins))


def layered(samples: Signal, other: Signal, gain: float) -> Signal:
    layers = np.zeros(max(len(samples), len(other)), np.float32)
    layers[: len(samples)] = samples
    layers[: len(other)] += gain * other
    return layers


def variant(samples: Signal, other: Signal, kind: str, dice: Generator) -> tuple[Signal, float]:
    """Returns the samples and their rate, which sets the tuning. `other` is a sound of the same kind."""
    if kind not in ("tom", "other") and dice.random() < 0.3:
        samples = layered(samples, other, between(dice, 0.2, 1))
    octaves, shortest, longest = VARIATIONS[kind]
    rate = RATE * 2 ** float(np.clip(dice.normal(), -2, 2) * octaves)
    cut = int(between(dice, shortest, longest) * rate) if dice.random() < 0.45 else len(samples)
    samples = coloured(samples[: cut + 2_000], kind, dice)
    if dice.random() < 0.35:
        blocks = np.square(np.pad(samples, (0, -len(samples) % 1_024))).reshape(-1, 1_024).mean(axis=1)
        gains = (np.maximum.accumulate(blocks[::-1])[::-1] / blocks.max() + 1e-3) ** -dice.uniform(0, 0.25)
        samples = samples * np.interp(np.arange(len(samples)) / 1_024, np.arange(len(gains)), gains)
    if dice.random() < 0.25:
        samples = samples * np.exp(-np.arange(len(samples)) / (between(dice, 0.4, 2) * longest * rate))
    if cut < len(samples):
        samples = samples[:cut] * (1 - np.linspace(0, 1, cut) ** between(dice, 0.8, 12))
    if dice.random() < 0.3:
        samples = np.tanh(between(dice, 1, 5) * samples / np.abs(samples).max())
    samples = trimmed(samples)
    if dice.random() < 0.15:
        steps = between(dice, 40, 500)
        samples = np.round(samples * steps) / steps
    if dice.random() < 0.2:
        samples = np.pad(samples, (0, int(dice.integers(RATE // 2))))
        samples = samples + between(dice, 1e-4, 2e-3) * dice.standard_normal(len(samples), np.float32)
    if dice.random() < 0.2:
        hum = np.cos(
            np.arange(len(samples), dtype=np.float32) * (dice.choice([0, 50, 100]) * 2 * np.pi / rate)
        )
        samples = samples + between(dice, 3e-4, 6e-3) * hum
    return samples[: int(SECONDS * rate)].astype(np.float32), rate
