//! Finding a table's modes: band by band from the lowest, and then those of the first milliseconds.

use super::atom::AtomFitter;
use super::progress::Progress;
use super::pursuit::Pursuit;
use super::recorded_hit::Ending;
use super::signal::{RATE, RunningSum, Transforms, difference, energy, frames_in, padded_size, power_to_db};
use super::subband::{BandSpec, Subband};
use super::time_axis::TimeAxis;
use crate::files::Error;
use crate::voices::fitted::{NEPERS_IN_60_DB, Table};

const fn band(from_hz: f32, to_hz: f32, decimation: usize) -> BandSpec {
    BandSpec { hz: from_hz..to_hz, decimation }
}

const BANDS: [BandSpec; 10] = [
    band(18.0, 280.0, 32),
    band(280.0, 800.0, 16),
    band(800.0, 1_800.0, 8),
    band(1_800.0, 3_500.0, 8),
    band(3_500.0, 5_500.0, 8),
    band(5_500.0, 7_500.0, 8),
    band(7_500.0, 9_500.0, 8),
    band(9_500.0, 11_500.0, 8),
    band(11_500.0, 15_500.0, 4),
    band(15_500.0, 20_000.0, 4),
];
/// A band smears the attack over its own resolution. These modes, over the whole spectrum, mend that.
const ATTACK_BAND: BandSpec = band(18.0, 20_000.0, 1);
const ATTACK_SECONDS: f32 = 0.02;
const ATTACK_LOSSES: [f32; 2] = [350.0, 12_000.0];
const ATTACK_MODES: usize = 24;
const FIRST_MODES: usize = 3;
const FIRST_MAX_LOSS: f32 = 100.0;
const MAX_HZ: f32 = 20_000.0;
const MAX_DECAY_SECONDS: f32 = 30.0;
/// A recording that falls this far needs no mode that is longer than itself.
const FALL_OF_EQUAL_LENGTH_DB: f32 = 105.0;
/// The smallest share of the energy around it that a mode must explain, where the hit is strongest.
const MIN_VALUE: f32 = 0.000_15;
/// The same for the bands from this frequency up, where modes would take the place of noise that is new on each hit.
const MIN_HIGH_VALUE: f32 = 0.000_5;
const HIGH_HZ: f32 = 3_500.0;
/// Loudness grows as about this power of energy.
const IMPORTANCE_EXPONENT: f32 = 0.35;
/// High bands have more modes in each octave, by this power of their frequency.
const CLAIM_EXPONENT: f32 = 0.3;
/// Few bands use all their claim, so each may have this many times as many modes.
const CLAIM_FACTOR: f32 = 1.3;
const MAX_PER_BAND: usize = 160;
/// The smallest loss of a mode whose envelope holds its decay: 60 dB in a minute.
pub const SUSTAINED_LOSS: f32 = NEPERS_IN_60_DB / 59.0;
/// An envelope that moves for this long does more than start the modes.
const MAX_RISE_SECONDS: f32 = 0.02;

/// How much each frequency matters, from its energy against that of the strongest.
struct Importance {
    /// The importance of each sixth of an octave.
    values: Vec<f32>,
}

impl Importance {
    const MIN_HZ: f32 = 15.0;
    const STEPS: usize = 64;

    fn new(hit: &[f32], transforms: &Transforms) -> Self {
        let size = padded_size(hit.len());
        let energies =
            RunningSum::new(transforms.forward(hit.to_vec(), size).iter().map(|bin| bin.norm_sqr()));
        let around = |step: usize| {
            let [from, hz, to] =
                [-1.0, 0.0, 1.0].map(|offset| Self::MIN_HZ * ((step as f32 + offset) / 6.0).exp2());
            // The ear is less keen in the bass.
            energies.between(from * size as f32 / RATE, to * size as f32 / RATE) * hz / (hz + 300.0)
        };
        let energies: Vec<_> = (0..Self::STEPS).map(around).collect();
        let max_energy = energies.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        Self {
            values: energies.iter().map(|energy| (energy / max_energy).powf(IMPORTANCE_EXPONENT)).collect(),
        }
    }

    fn at(&self, hz: f32) -> f32 {
        self.values[((6.0 * (hz / Self::MIN_HZ).log2() + 0.5) as usize).min(Self::STEPS - 1)]
    }

    /// A band's claim to the modes that are left.
    fn claim(&self, band: &BandSpec) -> f32 {
        let steps = (0..Self::STEPS).map(|step| Self::MIN_HZ * (step as f32 / 6.0).exp2());
        steps.filter(|hz| band.hz.contains(hz)).map(|hz| self.at(hz) * hz.powf(CLAIM_EXPONENT)).sum()
    }
}

struct ModeFitter<'a> {
    table: &'a mut Table,
    hit: &'a [f32],
    residual: Vec<f32>,
    importance: Importance,
    transforms: &'a Transforms,
}

impl ModeFitter<'_> {
    /// Adds modes from one band of the residual, and subtracts their sound from the residual.
    fn add(
        &mut self,
        band: Subband,
        losses: [f32; 2],
        max_modes: usize,
        progress: &Progress,
    ) -> Result<(), Error> {
        let min_value = if band.hz.start < HIGH_HZ { MIN_VALUE } else { MIN_HIGH_VALUE };
        let mut pursuit = Pursuit {
            fitter: AtomFitter::new(band, losses),
            transforms: self.transforms,
            importance: &|hz| self.importance.at(hz),
            min_value,
            is_by_energy: false,
        };
        let modes = pursuit.run(max_modes, progress)?.into_iter().map(|atom| atom.to_mode()).collect();
        let found = Table { modes, ..self.table.clone() };
        self.residual = difference(&self.residual, &found.render(self.hit.len(), RATE, 0));
        self.table.modes.extend(found.modes);
        Ok(())
    }
}

/// The part of a band that the pitch curve keeps within hearing, if any.
fn audible(spec: &BandSpec, axis: &TimeAxis) -> Option<BandSpec> {
    let hz = spec.hz.start..spec.hz.end.min(MAX_HZ / axis.highest_ratio);
    (hz.end > 1.05 * hz.start).then_some(BandSpec { hz, ..*spec })
}

/// Returns whether the envelope of a table without modes gives the sound its shape, so that the modes need not decay.
pub fn is_sustained(table: &Table) -> bool {
    table.envelope.seconds() > MAX_RISE_SECONDS
}

/// A mode can outlast the recording, and the louder the recording ends, the longer the mode may be.
fn max_decay_seconds(hit: &[f32], ending: Ending) -> f32 {
    let end = &hit[hit.len() * 9 / 10..];
    let fall_db = -power_to_db(energy(end) / end.len() as f32).min(-1.0);
    let factor = if ending == Ending::DiedAway {
        1.5
    } else {
        (FALL_OF_EQUAL_LENGTH_DB / fall_db).powi(2).clamp(1.5, 12.0)
    };
    (factor * hit.len() as f32 / RATE).min(MAX_DECAY_SECONDS)
}

/// Gives a table up to `max_modes` modes for a hit that peaks at 1.
pub fn fit(
    table: &mut Table,
    (hit, ending): (&[f32], Ending),
    max_modes: usize,
    transforms: &Transforms,
    progress: &Progress,
) -> Result<(), Error> {
    let axis = TimeAxis::new(table, hit.len());
    let min_loss =
        if is_sustained(table) { SUSTAINED_LOSS } else { NEPERS_IN_60_DB / max_decay_seconds(hit, ending) };
    let importance = Importance::new(hit, transforms);
    let mut fitter = ModeFitter { table, hit, residual: hit.to_vec(), importance, transforms };
    let attack_modes = ATTACK_MODES.min(max_modes / 4);

    let recording = axis.spectrum(hit, transforms);
    let specs = BANDS.iter().filter_map(|spec| audible(spec, &axis)).collect::<Vec<_>>();
    let claims: Vec<_> = specs.iter().map(|spec| fitter.importance.claim(spec)).collect();
    // The strongest modes go first. A band below them would take their skirts for modes, which later ones would have to
    // cancel, and such pairs click and come apart when they are tuned.
    let bin = |hz: f32| ((2.0 * hz / RATE * recording.len() as f32) as usize).min(recording.len());
    let top = |spec: &&BandSpec| {
        recording[bin(spec.hz.start)..bin(spec.hz.end)].iter().map(|bin| bin.norm_sqr()).fold(0.0, f32::max)
    };
    if let Some(spec) = specs.iter().max_by(|a, b| top(a).total_cmp(&top(b))) {
        let band = Subband::new(spec, &recording, &recording, &axis, transforms);
        let losses = [min_loss, FIRST_MAX_LOSS.max(min_loss)];
        fitter.add(band, losses, FIRST_MODES.min(max_modes / 4), &progress.stage(0.0..0.0))?;
    }
    for (index, spec) in specs.iter().enumerate() {
        let share = claims[index] / claims[index..].iter().sum::<f32>().max(f32::MIN_POSITIVE);
        let room = max_modes - attack_modes - fitter.table.modes.len();
        let max_modes = ((CLAIM_FACTOR * share).min(1.0) * room as f32) as usize;
        if max_modes == 0 {
            continue;
        }
        let band =
            Subband::new(spec, &recording, &axis.spectrum(&fitter.residual, transforms), &axis, transforms);
        let max_loss = 0.25 * band.rate;
        let [from, to] = [index, index + 1].map(|done| done as f32 / (specs.len() + 1) as f32);
        fitter.add(band, [min_loss, max_loss], max_modes.min(MAX_PER_BAND), &progress.stage(from..to))?;
    }

    let frames = hit.len().min(frames_in(fitter.table.delay_seconds + ATTACK_SECONDS));
    let axis = TimeAxis::new(fitter.table, frames);
    if let Some(spec) = audible(&ATTACK_BAND, &axis).filter(|_| attack_modes > 0) {
        let [recording, residual] = [hit, &fitter.residual].map(|signal| axis.spectrum(signal, transforms));
        let band = Subband::new(&spec, &recording, &residual, &axis, transforms);
        fitter.add(band, ATTACK_LOSSES, attack_modes, &progress.stage(0.95..1.0))?;
    }
    table.modes.sort_by(|a, b| a.hz.total_cmp(&b.hz));
    Ok(())
}
