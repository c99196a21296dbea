//! Making the result as tonal as the recording.
//!
//! A cymbal has more modes than a table can hold, and their frequencies wander. Least squares therefore makes the
//! table's modes too weak and too short, and the noise that fills in is heard as hiss. Where the recording's
//! spectrum is more peaked than the result's, the modes are raised or lengthened, and the noise gives way.

use super::band_energy::BandEnergy;
use super::signal::{RATE, Transforms, power_to_db, rounded, significant};
use crate::dsp::{BANDS, PerBand, fast};
use crate::voices::fitted::{Table, bands};

/// The stretches, as shares of the hit. The first sets the modes' levels, the second their decays, and the last only
/// limits both.
const EARLY: [f32; 2] = [0.0, 0.2];
const LATE: [f32; 2] = [0.15, 0.6];
const LAST: [f32; 2] = [0.6, 0.95];
/// A band is judged only where it has this many independent values, or chance would decide.
const MIN_VALUES: f32 = 40.0;
/// The modes' gain for each decibel of peakiness that is missing, beyond the first few tenths.
const DB_PER_DB: f32 = 2.0;
const TOLERANCE_DB: f32 = 0.25;
const DB_PER_DOUBLING: f32 = 10.0 * std::f32::consts::LOG10_2;
const MAX_STEP_DB: f32 = 4.0;
/// The modes may take this share of a band's energy.
const MAX_TONE_SHARE: f32 = 0.95;

/// How far each band's spectrum stands out from smooth noise over a stretch, in decibels.
fn peakiness(signal: &[f32], [from, to]: [f32; 2], transforms: &Transforms) -> PerBand {
    let stretch = &signal[(from * signal.len() as f32) as usize..(to * signal.len() as f32) as usize];
    let size = stretch.len().next_power_of_two().max(2);
    let length = stretch.len() as f32;
    let windowed =
        stretch.iter().zip(0..).map(|(sample, frame)| sample * fast::sine(0.5 * frame as f32 / length));
    let powers: Vec<_> =
        transforms.forward(windowed.collect(), size).iter().map(|bin| bin.norm_sqr()).collect();
    std::array::from_fn(|band| {
        let [low_hz, high_hz] = [-1.0, 1.0].map(|edge| bands::hz_at(band as f32 + edge).min(20_000.0));
        if (high_hz - low_hz) * length / RATE < MIN_VALUES {
            return 0.0;
        }
        let powers = &powers[(low_hz / RATE * size as f32) as usize..(high_hz / RATE * size as f32) as usize];
        let count = powers.len() as f32;
        power_to_db(powers.iter().sum::<f32>() / count)
            - DB_PER_DOUBLING * powers.iter().map(|&power| fast::log2(power + 1e-30)).sum::<f32>() / count
    })
}

/// What the result is compared with.
pub struct Texture<'a> {
    energy: &'a BandEnergy,
    /// The recording's peakiness, early and late.
    wanted: [PerBand; 2],
    seconds: f32,
    transforms: &'a Transforms,
}

impl<'a> Texture<'a> {
    pub fn of(hit: &[f32], energy: &'a BandEnergy, transforms: &'a Transforms) -> Self {
        let wanted = [EARLY, LATE].map(|stretch| peakiness(hit, stretch, transforms));
        Self { energy, wanted, seconds: hit.len() as f32 / RATE, transforms }
    }

    /// Takes one step, and returns whether the table changed. `tone` is the modes' energy, and `whole` is the table's sound.
    pub fn improve(&self, table: &mut Table, tone: &BandEnergy, whole: &[f32]) -> bool {
        let seconds = self.seconds;
        let headroom_db = |band: usize, [from, to]: [f32; 2]| {
            let [recording, tone] =
                [self.energy, tone].map(|energy| energy.between(band, from * seconds, to * seconds));
            (power_to_db(MAX_TONE_SHARE * recording) - power_to_db(tone)).max(0.0)
        };
        let [early_db, late_db] =
            [(EARLY, self.wanted[0]), (LATE, self.wanted[1])].map(|(stretch, wanted)| -> PerBand {
                let reached = peakiness(whole, stretch, self.transforms);
                let step_db = |band: usize| {
                    (DB_PER_DB * (wanted[band] - reached[band] - TOLERANCE_DB)).clamp(0.0, MAX_STEP_DB)
                };
                std::array::from_fn(|band| step_db(band).min(headroom_db(band, stretch)))
            });
        let gains_db: PerBand = std::array::from_fn(|band| {
            early_db[band].min(headroom_db(band, LATE)).min(headroom_db(band, LAST))
        });
        // The slopes are in decibels a second. Each stretch has most of its energy near its start.
        let slopes: PerBand = std::array::from_fn(|band| {
            let slope = |room_db: f32, [from, to]: [f32; 2]| {
                (room_db - gains_db[band]) / (seconds * (0.7 * from + 0.3 * to))
            };
            slope(late_db[band], LATE)
                .min(slope(headroom_db(band, LAST), LAST))
                .min(slope(headroom_db(band, EARLY) + 1.0, EARLY))
                .max(0.0)
        });
        for mode in &mut table.modes {
            let position = bands::position_of(mode.hz);
            let db_per_second = 60.0 / mode.decay_seconds;
            let lessened = db_per_second - bands::value_at(&slopes, position).min(0.25 * db_per_second);
            mode.level_db = rounded(mode.level_db + bands::value_at(&gains_db, position), 1).min(36.0);
            mode.decay_seconds = significant(60.0 / lessened, 3).min(mode.decay_seconds.max(2.0 * seconds));
        }
        (0..BANDS).any(|band| gains_db[band] > 0.0 || slopes[band] > 0.0)
    }
}
