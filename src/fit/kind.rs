//! Guessing which drum a recording is of, from where its energy lies and how long it lasts.

use super::band_energy::BandEnergy;
use super::recorded_hit::RecordedHit;
use super::signal::{RATE, Transforms, frames_holding_energy, power_to_db};
use crate::kit::DrumKind;
use crate::voices::fitted::{FittedDrum, bands};

struct Features {
    /// Shares of the energy in decibels: under 450 Hz, up to 4 kHz, and above.
    bass_db: f32,
    mid_db: f32,
    high_db: f32,
    /// The times by which half of the energy is spent, and all but a thousandth of it.
    half_seconds: f32,
    seconds: f32,
    pitch_hz: f32,
}

impl Features {
    fn of(hit: &RecordedHit, drum: &FittedDrum, transforms: &Transforms) -> Self {
        let totals = BandEnergy::new(&hit.samples, transforms).totals();
        let share_db = |hz: std::ops::Range<f32>| {
            let inside =
                totals.iter().zip(bands::centres_hz()).filter(|(_, centre_hz)| hz.contains(centre_hz));
            power_to_db(inside.map(|(energy, _)| energy).sum::<f32>() / totals.iter().sum::<f32>())
        };
        let time_to_spend = |share: f32| frames_holding_energy(&hit.samples, share) as f32 / RATE;
        Self {
            bass_db: share_db(0.0..450.0),
            mid_db: share_db(450.0..4_000.0),
            high_db: share_db(4_000.0..RATE),
            half_seconds: time_to_spend(0.5),
            seconds: time_to_spend(0.999),
            pitch_hz: drum.pitch_octaves.exp2(),
        }
    }
}

pub fn guess(hit: &RecordedHit, drum: &FittedDrum, transforms: &Transforms) -> DrumKind {
    let Features { bass_db, mid_db, high_db, half_seconds, seconds, pitch_hz } =
        Features::of(hit, drum, transforms);
    let is_noisy = drum.noise_share > 0.07;
    if bass_db > -6.0 {
        match pitch_hz {
            _ if pitch_hz < 60.0 || (pitch_hz < 100.0 && seconds < 0.3) => DrumKind::Kick,
            120.0..350.0 if high_db > -15.0 || (mid_db > -10.0 && high_db > -25.0 && seconds < 0.3) => {
                DrumKind::Snare
            }
            ..200.0 => DrumKind::Tom,
            _ => DrumKind::Other,
        }
    } else if seconds > 1.3 && high_db > -10.0 && drum.noise_share > 0.02 {
        // A crash swells, where a ride spends half of its energy on the stick.
        if half_seconds > 0.035 * seconds { DrumKind::Crash } else { DrumKind::Ride }
    } else if high_db > -2.5 && drum.noise_share > 0.02 {
        if seconds < 0.25 { DrumKind::ClosedHat } else { DrumKind::OpenHat }
    } else if is_noisy && mid_db > -3.0 && (0.01..0.045).contains(&half_seconds) {
        DrumKind::Clap
    } else {
        DrumKind::Other
    }
}
