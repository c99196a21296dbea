//! A table made ready to play: its modes as columns, and the measures that the knobs work from.

use super::bands;
use super::columns::{ModeColumns, StruckMode};
use super::table::{NEPERS_IN_60_DB, Table, TableMode};
use crate::dsp::{PerBand, db_to_gain};

/// Modes shorter than this are the sound of the beater.
const BEATER_SECONDS: f32 = 0.05;
/// The power below which a tail counts as quiet: -35 dB.
const QUIET_TAIL_POWER: f32 = 3e-4;
/// The energy of the noise is summed over this many steps between each two of its points.
const NOISE_STEPS: usize = 8;
const MODE_STEPS: usize = 32;

pub struct FittedDrum {
    pub table: Table,
    pub columns: Box<ModeColumns>,
    pub band_octaves: PerBand,
    /// Each band's width over its centre.
    pub band_widths: PerBand,
    /// The mean frequency of the drum's energy.
    pub centre_octaves: f32,
    /// The frequency of the strongest mode, or else the centre.
    pub pitch_octaves: f32,
    /// The time that an even decay with the same mean delay of energy takes to fall 60 dB.
    pub seconds: f32,
    /// The noise's share of the drum's energy.
    pub noise_share: f32,
    /// The mean of the noise's bands, by their energies.
    pub noise_position: f32,
    /// The time of the strike whose modes have the most energy.
    pub main_strike_seconds: f32,
    /// When the noise is loudest, and when the modes' envelope is. With several strikes, both are at the main one. A
    /// change of decay acts only after these times.
    pub noise_peak_seconds: f32,
    pub rise_seconds: f32,
    /// How far along the modes' envelope a strike must be before the next can take its place.
    pub busy_seconds: f32,
}

impl PartialEq for FittedDrum {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.table == other.table
    }
}

impl std::fmt::Debug for FittedDrum {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.table.fmt(formatter)
    }
}

/// Sums for means that are weighted by energy.
#[derive(Default)]
struct Moments {
    energy: f64,
    octaves: f64,
    seconds: f64,
}

impl Moments {
    fn add(&mut self, energy: f32, octaves: f32, seconds: f32) {
        self.energy += f64::from(energy);
        self.octaves += f64::from(energy * octaves);
        self.seconds += f64::from(energy * seconds);
    }
}

/// Returns a mode's energy under the modes' envelope, and the mean time of that energy, by Gauss-Laguerre quadrature.
/// That suits an envelope that only rises and fades, as those of tables without a `loudness` do.
fn estimated_energy_and_seconds(mode: &TableMode, table: &Table) -> (f32, f32) {
    const NODES_AND_WEIGHTS: [(f32, f32); 3] = [(0.416, 0.711), (2.294, 0.279), (6.29, 0.010)];
    let time_constant = 0.5 / mode.loss();
    let (share, nodes) =
        NODES_AND_WEIGHTS.iter().fold((f32::MIN_POSITIVE, 0.0), |(share, nodes), (node, weight)| {
            let part = weight * table.envelope.at(node * time_constant).unwrap_or(1.0).powi(2);
            (share + part, nodes + part * node)
        });
    (0.5 * db_to_gain(2.0 * mode.level_db) * time_constant * share, time_constant * nodes / share)
}

/// Returns a mode's energy under any envelope, until the next strike, and the mean time of that energy.
pub fn energy_and_seconds(mode: &TableMode, table: &Table, strikes: &[f32]) -> (f32, f32) {
    let next_strike = strikes.iter().copied().find(|&seconds| seconds > mode.delay_seconds);
    let silence = table.envelope.0.last().filter(|last| last.value == 0.0).map(|last| last.seconds);
    let end = next_strike.into_iter().chain(silence).fold(f32::MAX, f32::min);
    let step = (end - mode.delay_seconds).clamp(0.0, 5.0 / mode.loss()) / MODE_STEPS as f32;
    let kept = (-2.0 * mode.loss() * step).exp();
    let mut power = 0.5 * db_to_gain(2.0 * mode.level_db) * kept.sqrt();
    let (mut energy, mut moment) = (f32::MIN_POSITIVE, 0.0);
    for seconds in (0..MODE_STEPS).map(|index| mode.delay_seconds + (index as f32 + 0.5) * step) {
        let part = power * step * table.envelope.at(seconds).unwrap_or(1.0).powi(2);
        energy += part;
        moment += part * seconds;
        power *= kept;
    }
    (energy, moment / energy)
}

impl FittedDrum {
    pub fn new(table: Table) -> Self {
        let band_octaves = bands::centres_hz().map(f32::log2);
        let mut moments = Moments::default();
        let noise_peak_seconds = add_noise(&table, &band_octaves, &mut moments);
        let noise_energy = moments.energy;
        let noise_octaves = if noise_energy > 0.0 { (moments.octaves / noise_energy) as f32 } else { 10.0 };
        let strikes = table.strikes();
        let mut strike_energies = vec![0.0; strikes.len()];
        let mut strongest = None;
        for mode in &table.modes {
            let (energy, seconds) = if table.loudness.is_some() || strikes.len() > 1 {
                energy_and_seconds(mode, &table, &strikes)
            } else {
                estimated_energy_and_seconds(mode, &table)
            };
            moments.add(energy, mode.hz.log2(), seconds);
            strike_energies[StruckMode::new(*mode, &strikes).strike] += energy;
            strongest = strongest.filter(|&(max_energy, _)| max_energy >= energy).or(Some((energy, mode.hz)));
        }

        let mean = |sum: f64, or: f32| if moments.energy > 0.0 { (sum / moments.energy) as f32 } else { or };
        let centre_octaves = mean(moments.octaves, 10.0);
        let seconds = (2.0 * NEPERS_IN_60_DB * mean(moments.seconds, 0.0)).max(0.01);
        let (centres_hz, widths_hz) = (bands::centres_hz(), bands::widths_hz());
        let main_strike = strikes.iter().zip(strike_energies).max_by(|a, b| a.1.total_cmp(&b.1));
        let main_strike_seconds = main_strike.map_or(0.0, |(&seconds, _)| seconds);
        let mut rise_seconds = table.envelope.extreme().map_or(0.0, |point| point.seconds);
        if strikes.len() > 1 {
            rise_seconds = rise_seconds.max(main_strike_seconds);
        }
        let mut modes = Vec::from_iter(table.modes.iter().map(|&mode| StruckMode::new(mode, &strikes)));
        modes.sort_by(|a, b| b.lifetime().total_cmp(&a.lifetime()));
        Self {
            band_octaves,
            band_widths: std::array::from_fn(|band| widths_hz[band] / centres_hz[band]),
            centre_octaves,
            pitch_octaves: strongest.map_or(centre_octaves, |(_, hz)| hz.log2()),
            seconds,
            noise_share: mean(noise_energy, 0.0),
            noise_position: bands::position_of(noise_octaves.exp2()),
            main_strike_seconds,
            noise_peak_seconds: if strikes.len() > 1 {
                table.delay_seconds + rise_seconds
            } else {
                noise_peak_seconds
            },
            rise_seconds,
            busy_seconds: busy_seconds(&table),
            columns: ModeColumns::new(&modes, strikes, beater_seconds(seconds)),
            table,
        }
    }

    /// Returns the times of the main strike and of the peak, along the modes' envelope.
    pub fn mode_marks(&self) -> [f32; 2] {
        [self.main_strike_seconds, self.rise_seconds]
    }

    /// Returns the same along the noise.
    pub fn noise_marks(&self) -> [f32; 2] {
        let delay = if self.main_strike_seconds > 0.0 { self.table.delay_seconds } else { 0.0 };
        [delay + self.main_strike_seconds, self.noise_peak_seconds]
    }

    pub fn has_later_strikes(&self) -> bool {
        self.columns.strike_seconds.len() > 1
    }
}

/// Returns the decay under which a mode is the sound of the beater, for a drum of some length.
pub fn beater_seconds(drum_seconds: f32) -> f32 {
    BEATER_SECONDS.min(0.25 * drum_seconds)
}

/// Returns the length of the modes' envelope, less a last fade that only ends a quiet tail.
fn busy_seconds(table: &Table) -> f32 {
    let points = &table.envelope.0;
    let fade =
        points.windows(2).rposition(|pair| pair[1].value >= pair[0].value).map_or(0, |before| before + 1);
    let Some(start) = points.get(fade) else { return 0.0 };
    let power = |mode: &TableMode| {
        let seconds = (start.seconds - mode.delay_seconds).max(0.0);
        0.5 * db_to_gain(2.0 * (mode.level_db - 60.0 * seconds / mode.decay_seconds))
    };
    if start.value.powi(2) * table.modes.iter().map(power).sum::<f32>() > QUIET_TAIL_POWER {
        return table.envelope.seconds();
    }
    points[..fade].iter().rev().take_while(|point| point.value == start.value).last().unwrap_or(start).seconds
}

/// Adds the noise to the `moments`, and returns the time at which it is loudest.
fn add_noise(table: &Table, band_octaves: &PerBand, moments: &mut Moments) -> f32 {
    let (mut max_power, mut peak_seconds) = (0.0, 0.0);
    for pair in table.noise.windows(2) {
        let step = (pair[1].seconds - pair[0].seconds) / NOISE_STEPS as f32;
        for seconds in (0..NOISE_STEPS).map(|index| pair[0].seconds + (index as f32 + 0.5) * step) {
            let Some(levels_db) = table.noise_at(seconds) else { continue };
            let burst_db = table.bursts.at(seconds).unwrap_or(0.0);
            let powers = levels_db.map(|level_db| db_to_gain(2.0 * (level_db + burst_db)));
            powers
                .iter()
                .zip(band_octaves)
                .for_each(|(power, &octaves)| moments.add(power * step, octaves, seconds));
            if powers.iter().sum::<f32>() > max_power {
                max_power = powers.iter().sum();
                peak_seconds = seconds;
            }
        }
    }
    peak_seconds
}
