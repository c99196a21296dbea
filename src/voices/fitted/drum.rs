//! A table made ready to play: its modes as columns, and the measures that the knobs work from.

use std::f32::consts::LN_10;

use super::bands;
use super::curve::Curve;
use super::table::{Table, TableMode};
use crate::dsp::{MAX_MODES, PerBand, PerMode, db_to_gain};

/// A decay of 60 dB, as a natural logarithm.
pub const NEPERS_IN_60_DB: f32 = 3.0 * LN_10;
/// Modes shorter than this are the sound of the beater, which a change of decay should leave alone.
const BEATER_SECONDS: f32 = 0.05;
/// The power below which a tail counts as quiet: -35 dB.
const QUIET_TAIL_POWER: f32 = 3e-4;
/// The energy of the noise is summed over this many steps between each two of its points.
const NOISE_STEPS: usize = 8;

/// The modes as a structure of arrays. `octaves` count from 1 Hz.
pub struct ModeColumns {
    pub octaves: PerMode,
    pub hz: PerMode,
    /// Each mode's loss, in nepers a second.
    pub losses: PerMode,
    /// How far a change of decay acts on each mode, from 0 to 1.
    pub decay_shares: PerMode,
    pub reals: PerMode,
    pub imaginaries: PerMode,
    pub band_positions: PerMode,
}

pub struct FittedDrum {
    pub table: Table,
    /// The modes, with the longest lived first, so that the bank can shrink as they die.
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
    /// When the noise is loudest, and when the modes' envelope is. A change of decay acts only after these times.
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

fn loss_of(mode: &TableMode) -> f32 {
    NEPERS_IN_60_DB / mode.decay_seconds
}

/// Returns a mode's energy under the modes' envelope, and the mean time of that energy, by Gauss-Laguerre quadrature.
fn energy_and_seconds(mode: &TableMode, envelope: &Curve) -> (f32, f32) {
    const NODES_AND_WEIGHTS: [(f32, f32); 3] = [(0.416, 0.711), (2.294, 0.279), (6.29, 0.010)];
    let time_constant = 0.5 / loss_of(mode);
    let (share, nodes) =
        NODES_AND_WEIGHTS.iter().fold((f32::MIN_POSITIVE, 0.0), |(share, nodes), (node, weight)| {
            let part = weight * envelope.at(node * time_constant).unwrap_or(1.0).powi(2);
            (share + part, nodes + part * node)
        });
    (0.5 * db_to_gain(2.0 * mode.level_db) * time_constant * share, time_constant * nodes / share)
}

impl FittedDrum {
    pub fn new(table: Table) -> Self {
        let band_octaves = bands::centres_hz().map(f32::log2);
        let mut moments = Moments::default();
        let noise_peak_seconds = add_noise(&table, &band_octaves, &mut moments);
        let noise_energy = moments.energy;
        let mut strongest = None;
        for mode in &table.modes {
            let (energy, seconds) = energy_and_seconds(mode, &table.envelope);
            moments.add(energy, mode.hz.log2(), seconds);
            strongest = strongest.filter(|&(max_energy, _)| max_energy >= energy).or(Some((energy, mode.hz)));
        }

        let mean = |sum: f64, or: f32| if moments.energy > 0.0 { (sum / moments.energy) as f32 } else { or };
        let centre_octaves = mean(moments.octaves, 10.0);
        let seconds = (2.0 * NEPERS_IN_60_DB * mean(moments.seconds, 0.0)).max(0.01);
        let (centres_hz, widths_hz) = (bands::centres_hz(), bands::widths_hz());
        Self {
            columns: columns_of(&table.modes, BEATER_SECONDS.min(0.25 * seconds)),
            band_octaves,
            band_widths: std::array::from_fn(|band| widths_hz[band] / centres_hz[band]),
            centre_octaves,
            pitch_octaves: strongest.map_or(centre_octaves, |(_, hz)| hz.log2()),
            seconds,
            noise_share: mean(noise_energy, 0.0),
            noise_peak_seconds,
            rise_seconds: table.envelope.extreme().map_or(0.0, |point| point.seconds),
            busy_seconds: busy_seconds(&table),
            table,
        }
    }
}

/// Returns the length of the modes' envelope, less a last fade that only ends a quiet tail.
fn busy_seconds(table: &Table) -> f32 {
    let points = &table.envelope.0;
    let fade =
        points.windows(2).rposition(|pair| pair[1].value >= pair[0].value).map_or(0, |before| before + 1);
    let Some(start) = points.get(fade) else { return 0.0 };
    let power = |mode: &TableMode| {
        0.5 * db_to_gain(2.0 * (mode.level_db - 60.0 * start.seconds / mode.decay_seconds))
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

fn columns_of(modes: &[TableMode], beater_seconds: f32) -> Box<ModeColumns> {
    let lifetime = |mode: &TableMode| (mode.level_db + 100.0) * mode.decay_seconds;
    let mut modes = modes.to_vec();
    modes.sort_by(|a, b| lifetime(b).total_cmp(&lifetime(a)));
    let column = |value: &dyn Fn(&TableMode) -> f32| -> [f32; MAX_MODES] {
        std::array::from_fn(|index| modes.get(index).map_or(0.0, value))
    };
    Box::new(ModeColumns {
        octaves: column(&|mode| mode.hz.log2()),
        hz: column(&|mode| mode.hz),
        losses: column(&loss_of),
        decay_shares: column(&|mode| (mode.decay_seconds / beater_seconds).min(1.0)),
        reals: column(&|mode| db_to_gain(mode.level_db) * mode.phase_degrees.to_radians().cos()),
        imaginaries: column(&|mode| db_to_gain(mode.level_db) * mode.phase_degrees.to_radians().sin()),
        band_positions: column(&|mode| bands::position_of(mode.hz)),
    })
}
