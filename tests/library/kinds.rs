//! Telling what kind of drum a hit is by its sound.

use std::io::{Read, Write};

use super::measure::Sound;
use super::take::Take;
use crate::fit::Timbre;
use crate::kit::DrumKind::{self, Clap, ClosedHat, Crash, Kick, OpenHat, Ride, Snare, Tom};
use crate::kit::{PARTS, part_for};

const KITS: [&str; 5] = ["init", "kit/acoustic", "kit/arena", "kit/club", "kit/jazz"];

fn hit(kit: &str, kind: DrumKind, rate: f32) -> Vec<f32> {
    Take::of(kit).rate(rate).hit(PARTS[part_for(kind)].id).render(Timbre::SECONDS).left
}

fn guess(samples: &[f32], rate: f32) -> DrumKind {
    Timbre::of(samples, rate).unwrap().likely_kind()
}

#[test]
fn crashes_rides_and_open_hats_are_told_apart() {
    for kit in KITS {
        for kind in [Crash, Ride, OpenHat] {
            assert_eq!(guess(&hit(kit, kind, 48_000.0), 48_000.0), kind, "{kit}");
        }
    }
}

#[test]
fn a_cymbal_that_a_drum_machine_cuts_short_keeps_its_kind() {
    for kit in KITS {
        for kind in [Crash, Ride] {
            let whole = hit(kit, kind, 32_000.0);
            let fade = (0..32_000).map(|frame| 1.0 - (frame as f32 / 32_000.0).powi(2));
            let cut = Vec::from_iter(whole.iter().zip(fade).map(|(sample, gain)| sample * gain));
            assert_eq!(guess(&cut, 32_000.0), kind, "{kit}");
        }
    }
}

#[test]
fn a_hits_rate_level_and_leading_silence_do_not_change_its_kind() {
    for kind in [Kick, Snare, Clap, ClosedHat, Tom, OpenHat, Crash, Ride] {
        for (rate, gain) in [(22_050.0, 1.0), (44_100.0, 0.01), (96_000.0, 30.0)] {
            let mut samples = vec![0.0; 10_000];
            samples.extend(hit("kit/acoustic", kind, rate).iter().map(|sample| gain * sample));
            assert_eq!(guess(&samples, rate), kind, "{rate} Hz");
        }
    }
}

#[test]
fn what_is_no_drum_has_finite_odds() {
    for rate in [200.0, 8_000.0, 384_000.0] {
        for sound in [
            Sound::mono(vec![1.0], rate as f32),
            Sound::at_rate(rate, 0.5, |_| 0.3),
            Sound::at_rate(rate, 5.0, |seconds| (300.0 * seconds).sin() * seconds),
            Sound::at_rate(rate, 2.0, |seconds| f64::from(seconds % 1.0 == 0.0)),
        ] {
            assert!(Timbre::of(&sound.left, rate as f32).unwrap().doubt(Kick).is_finite(), "{rate} Hz");
        }
    }
}

/// Writes a line to the file that `SQUALL_FEATURES` names for each hit on the standard input. A hit is its length, its
/// rate and its samples, all as little-endian floats.
#[test]
#[ignore = "serves xtask/scripts/kinds.py"]
fn write_features_for_training() {
    let Some(path) = std::env::var_os("SQUALL_FEATURES") else { return };
    let mut file = std::fs::File::create(path).unwrap();
    let read = |count: usize| {
        let mut bytes = vec![0; 4 * count];
        std::io::stdin().read_exact(&mut bytes).ok()?;
        Some(Vec::from_iter(bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes)))
    };
    while let Some(header) = read(2) {
        let features = Timbre::features_of(&read(header[0] as usize).unwrap(), header[1]).unwrap();
        writeln!(file, "{}", Vec::from_iter(features.iter().map(f32::to_string)).join(" ")).unwrap();
    }
}
