"""Times the dearest settings that are known for each part, with one note, with eight and with sixteen."""

from pathlib import Path

from timing import percent_of_a_core, run, squall

STRIP = "polyphony=16 drive=0.7 tone=-0.2 crush=0.3 eq_mid=3"
DENSE = "density=20000 length=0.11 frequency_spread=2 position=0.5 position_spread=0.5"
OVERLAPPING = "fundamental=2000 formant=300 formant_2=300 formant_3=300 cycles=32 convolution=0.5"
PITCHED_UP = "looping=on tune=11"
DEAREST = [
    ("cloud", f"{DENSE} source=filtered q=300 rate=1.5"),
    ("cloud", f"{DENSE} source=filtered q=1 rate=1.5"),
    ("cloud", f"{DENSE} source=sample envelope=sinc"),
    ("cloud", f"{DENSE} source=live envelope=sinc"),
    ("cloud", f"{DENSE} source=glisson glisson_wave=saw envelope=sinc"),
    ("cloud", f"{DENSE} source=glisson envelope=sinc"),
    ("cloud", f"{DENSE} source=fm envelope=sinc"),
    ("cloud", f"{DENSE} second_chance=1"),
    ("cloud", f"{DENSE} source=sample length=0.002 custom_envelope=on"),
    ("cloud", f"{DENSE} source=filtered q=1 length=0.0001"),
    ("pulsar", f"{OVERLAPPING} pulsaret=saw envelope=sinc"),
    ("pulsar", f"{OVERLAPPING} pulsaret=sample envelope=sinc"),
    ("pulsar", f"{OVERLAPPING} pulsaret=sample fundamental=4000 tune=24 custom_envelope=on cycles=1"),
    ("waveset", f"{PITCHED_UP} transform=averaging factor=16"),
    ("waveset", f"{PITCHED_UP} transform=harmonic_distortion"),
    ("waveset", f"{PITCHED_UP} transform=interpolation"),
    ("waveset", f"{PITCHED_UP} transform=distortion"),
    ("waveset", f"{PITCHED_UP} transform=averaging factor=16 tune=48 repeats=1 shuffle=1000"),
    ("waveset", f"{PITCHED_UP} group=256 shuffle=1000 softest=0"),
    ("deep_note", "oscillators=96 hold=3600"),
    ("sampler_a", "tune=11 looping=region"),
    ("bass", "model=saw"),
    ("bass", "model=pluck decay=20"),
    ("crash", "modes=512 decay=30"),
    ("crash", "model=fitted"),
    ("open_hat", "model=ring decay=20"),
    ("snare", "model=spring spring_decay=4"),
    ("kick", "model=overtone decay=8"),
]


def main(command: str, folder: Path) -> None:
    """Every sample is stereo, and long enough not to fit in a cache. Notes are a semitone apart."""
    sample = folder / "long.wav"
    run([command, "render", "groove/house", "--seconds", 20, "--rate", 44100, "-o", sample])
    slots = {"pulsar": ["pulsar", "pulsar.impulse"]}
    slots |= {part: [part] for part in ["cloud", "waveset", "sampler_a", "open_hat", "snare"]}
    print("The dearest settings, in percent of a core for 1, 8 and 16 notes")
    for part, settings in DEAREST:
        options = [f"--set keys={part}"] + [f"--set {part}.{pair}" for pair in f"{STRIP} {settings}".split()]
        options += [f"--sample {slot}={sample}" for slot in slots.get(part, [])]
        options += [f"--input {sample} --rate 48000"] if "source=live" in settings else []
        shares = []
        for count in [1, 8, 16]:
            notes = [f"--note {60 - count // 2 + note}" for note in range(count)]
            shares.append(percent_of_a_core(squall(command, " ".join(options + notes)), folder, (1, 5)))
        print("".join(f"{share:6.1f}" for share in shares), f" {part}: {settings.replace(DENSE, 'dense')}")
