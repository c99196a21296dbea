//! Measuring how loud a drum is as its knobs turn and as it morphs, so that the voice can make up for that.

use std::sync::Arc;

use super::blend::{Blend, Drums};
use super::curve::Curve;
use super::drum::FittedDrum;
use super::ends::{PerEnd, between, by_ratio};
use super::loudness::{Loudness, LoudnessKnob, ModesAndNoise};
use super::noise::Noise;
use super::offline::{FULL_STRIKES, shapings};
use super::pairing::{Pairing, SHARES};
use super::settings::Settings;
use super::synth::SHORT_STEP_FRAMES;
use super::table::{Table, TableMode};
use super::tone::Tone;
use super::tuning::Detuning;
use crate::dsp::{BLOCK_FRAMES, MAX_MODES, db_to_gain};
use crate::params::Controls;

const RATE: f32 = 48_000.0;
/// A hit's loudness is the power of its loudest tenth of a second, which is looked for in steps of a tenth of that.
const SPAN_FRAMES: usize = 480;
const SPANS_PER_WINDOW: usize = 10;
/// The loudest window is looked for until this long after a hit has risen and faded in.
const SEARCHED_SECONDS: f32 = 0.125;
/// The modes begin with so many of the voice's short steps, in which the shortest of them die.
const SHORT_STEPS: usize = 12;
/// The noise is read in short steps for so many spans. It is then read this often, which catches its bursts, or this
/// often in a long rise.
const SHORT_NOISE_SPANS: usize = 3;
const NOISE_STEP_FRAMES: [usize; 2] = [24, 160];
/// Noise peaks at about this many times its RMS level.
const NOISE_CREST: f32 = 2.5;
/// The most that a morph is lowered and raised to keep its loudness even.
const MORPH_GAINS: [f32; 2] = [0.01, 8.0];
/// The noise knob raises the peak by no more than this.
const MAX_NOISE_KNOB_PEAK_DB: f32 = 5.0;
/// A slighter noise is a few low rumbles, whose level is a matter of chance on each hit.
const MAX_HEADROOM_DB: f32 = 24.0;
/// Hardness raises the highs by the first of these that leaves the peak within a limit, at the same loudness.
const BOOSTS_DB: [f32; 4] = [15.0, 12.0, 9.0, 6.0];
const MAX_HARD_PEAK_DB: f32 = 7.0;
/// Where a morph or another knob would raise the peak by more than the first of these, up to the second of the loudness is given up.
const FREE_PEAK_DB: f32 = 2.0;
const MAX_GIVEN_UP_DB: f32 = 1.5;
/// A knob is also measured halfway between two values whose loudness differs by more than this step, a few times over,
/// unless both are too quiet to be made up for.
const MAX_STEP_DB: f32 = 5.0;
const MAX_ADDED_VALUES: usize = 4;
const MIN_CHANGE_DB: f32 = -24.0;
/// Of a drum that rises for this long, one mode in so many is measured.
const LONG_RISE_SECONDS: f32 = 0.8;
const THINNING: usize = 6;

/// Returns the values at which a knob is measured. At 0, each changes nothing.
fn measured_values(knob: LoudnessKnob) -> &'static [f32] {
    match knob {
        LoudnessKnob::Tune => {
            &[-48.0, -36.0, -24.0, -12.0, -6.0, 0.0, 6.0, 12.0, 18.0, 24.0, 30.0, 36.0, 42.0, 48.0]
        }
        LoudnessKnob::Hardness => &[-1.0, -0.4, 0.0, 0.4, 1.0],
        LoudnessKnob::Attack => &[0.0, 0.01, 0.04, 0.2, 1.0],
        LoudnessKnob::Damping => &[0.0, 0.3, 0.6, 1.0],
        LoudnessKnob::Stretch => &[-1.0, -0.3, 0.0, 0.3, 1.0],
        LoudnessKnob::Drop => &[-48.0, -12.0, 0.0, 12.0, 24.0, 48.0],
    }
}

/// Returns a ratio of powers in decibels, rounded so that the preset stays readable.
fn decibels(ratio: f32) -> f32 {
    (100.0 * ratio.log10()).round().clamp(-990.0, 990.0) / 10.0 + 0.0
}

/// Returns the factor of power by which the loudness gives way to a peak that has risen by so much.
fn given_up(peak_db: f32) -> f32 {
    db_to_gain(2.0 * (peak_db - FREE_PEAK_DB).clamp(0.0, MAX_GIVEN_UP_DB))
}

/// What one full hit measures, before the noise knob acts.
struct Levels {
    /// The power of the loudest tenth of a second.
    power: f32,
    /// The same for each alone.
    powers: ModesAndNoise<f32>,
    peaks: ModesAndNoise<f32>,
}

impl Levels {
    /// Returns how much louder the whole gets, if the modes and the noise get so much louder.
    fn total_change_db(&self, changes_db: ModesAndNoise<f32>) -> f32 {
        let [modes, noise] = [0, 1].map(|half| self.powers[half] * db_to_gain(2.0 * changes_db[half]));
        decibels((modes + noise) / (self.powers[0] + self.powers[1]))
    }

    /// Returns the power of the highest peak.
    fn peak_power(&self) -> f32 {
        (self.peaks[0].powi(2) + self.peaks[1].powi(2)).max(1e-12)
    }

    /// Returns how much higher the hit would peak than another, at that one's loudness.
    fn peak_change_db(&self, usual: &Self) -> f32 {
        decibels(self.peak_power() / self.power * usual.power / usual.peak_power())
    }

    fn of(drum: &FittedDrum, settings: Settings, semitones: f32) -> Self {
        let drums = Drums::One(drum);
        Self::of_blend(&Blend::new(drums, &shapings(drums, settings, semitones), 0.0), settings.fit_attack)
    }

    fn of_blend(blend: &Blend, attack_seconds: f32) -> Self {
        let rise_seconds = blend.mix(|_, end| {
            end.drum.noise_peak_seconds.max(end.drum.table.delay_seconds + end.drum.rise_seconds)
        });
        let spans = ((rise_seconds + attack_seconds + SEARCHED_SECONDS) * RATE) as usize / SPAN_FRAMES;
        let (mut tone, mut noise) = (Tone::new(RATE), Noise::new(RATE));
        tone.strike(FULL_STRIKES, Detuning::default(), blend);
        noise.strike(FULL_STRIKES, 0, blend);
        let later_step = NOISE_STEP_FRAMES[usize::from(rise_seconds >= LONG_RISE_SECONDS)];
        let mut peaks = [0.0_f32; 2];
        let mut measure_span = |span: usize| {
            let mut samples = [0.0; SPAN_FRAMES];
            let mut start = 0;
            while start < SPAN_FRAMES && !tone.is_done() {
                let is_early = span == 0 && start < SHORT_STEPS * SHORT_STEP_FRAMES;
                let max_frames = if is_early { SHORT_STEP_FRAMES } else { BLOCK_FRAMES };
                let (frames, _) = tone.begin_step(max_frames.min(SPAN_FRAMES - start), blend);
                tone.render(blend, &mut samples[start..start + frames]);
                start += frames;
            }
            peaks[0] = samples.iter().fold(peaks[0], |peak, sample| peak.max(sample.abs()));
            let step = if span < SHORT_NOISE_SPANS { SHORT_STEP_FRAMES } else { later_step };
            let noise_powers = (0..SPAN_FRAMES / step).map(|_| noise.skip_step(step, blend));
            let noise_powers =
                noise_powers.inspect(|power| peaks[1] = peaks[1].max(NOISE_CREST * power.sqrt()));
            [
                samples.iter().map(|sample| sample * sample).sum::<f32>(),
                step as f32 * noise_powers.sum::<f32>(),
            ]
        };
        let energies = Vec::from_iter((0..spans).map(&mut measure_span));
        let loudest = |energy: fn(&ModesAndNoise<f32>) -> f32| {
            let windows = energies.windows(SPANS_PER_WINDOW).map(|window| window.iter().map(energy).sum());
            windows.fold(1e-12, f32::max) / (SPANS_PER_WINDOW * SPAN_FRAMES) as f32
        };
        Self {
            power: loudest(|[modes, noise]| modes + noise),
            powers: [loudest(|[modes, _]| *modes), loudest(|[_, noise]| *noise)],
            peaks,
        }
    }
}

impl Pairing {
    /// Pairs two drums, and finds the gains by which the loudness goes evenly from one's to the other's. That takes some
    /// milliseconds.
    pub fn new(drums: PerEnd<Arc<FittedDrum>>) -> Self {
        let mut pairing = Self::unlevelled(drums);
        let drums = Drums::Two(&pairing);
        let shapings = shapings(drums, Settings::defaults(), 0.0);
        let levels: [Levels; SHARES] = std::array::from_fn(|index| {
            Levels::of_blend(&Blend::new(drums, &shapings, Self::share_of(index)), 0.0)
        });
        let ends = [&levels[0], &levels[SHARES - 1]];
        for (index, own) in levels.iter().enumerate().take(SHARES - 1).skip(1) {
            let share = Self::share_of(index);
            let power = by_ratio(ends.map(|end| end.power), share);
            // The modes and the noise each glide in amplitude, and the two together have the blend's power.
            let shares = [0, 1]
                .map(|half| between(ends.map(|end| (end.powers[half] / end.power).sqrt()), share).powi(2));
            let total = between(ends.map(|end| (end.powers[0] + end.powers[1]) / end.power), share);
            let factors =
                [0, 1].map(|half| power * total * shares[half] / (shares[0] + shares[1]) / own.powers[half]);
            let peak_power: f32 =
                own.peaks.iter().zip(factors).map(|(peak, factor)| factor * peak * peak).sum();
            let given_up = given_up(decibels(peak_power / ends[0].peak_power().max(ends[1].peak_power())));
            pairing.gains[index] =
                factors.map(|factor| (factor / given_up).sqrt().clamp(MORPH_GAINS[0], MORPH_GAINS[1]));
        }
        pairing
    }
}

impl Table {
    /// Measures the drum under each of its knobs, so that they will keep its loudness.
    pub fn measure_loudness(&mut self) {
        self.loudness = Some(Loudness::default());
        let mut drum = thinned(FittedDrum::new(self.clone()));
        let usual = Levels::of(&drum, Settings::defaults(), 0.0);
        for boost_db in BOOSTS_DB {
            drum.table.loudness = Some(Loudness { max_boost_db: Some(boost_db), ..Loudness::default() });
            let hardest = Levels::of(&drum, Settings { fit_hardness: 1.0, ..Settings::defaults() }, 0.0);
            if hardest.peak_change_db(&usual) <= MAX_HARD_PEAK_DB {
                break;
            }
        }
        let changes_db = |knob: LoudnessKnob, value: f32| {
            if value == 0.0 {
                return [0.0; 2];
            }
            let (mut settings, mut semitones) = (Settings::defaults(), 0.0);
            *knob.value(&mut settings, &mut semitones) = value;
            let levels = Levels::of(&drum, settings, semitones);
            // The modes and the noise may be loudest at different times, so their changes are scaled to the whole's.
            let scale = levels.power / usual.power * usual.powers.iter().sum::<f32>()
                / levels.powers.iter().sum::<f32>()
                * given_up(levels.peak_change_db(&usual));
            [0, 1].map(|half| decibels(scale * levels.powers[half] / usual.powers[half]))
        };
        let changes = LoudnessKnob::ALL.map(|knob| {
            let mut rows =
                Vec::from_iter(measured_values(knob).iter().map(|&value| (value, changes_db(knob, value))));
            let mut index = 1;
            while let Some(&[(from, before), (to, after)]) = rows.get(index - 1..=index) {
                let [low, high] = [before, after].map(|changes| usual.total_change_db(changes));
                let is_steep = (high - low).abs() > MAX_STEP_DB && low.max(high) > MIN_CHANGE_DB;
                if is_steep && rows.len() < measured_values(knob).len() + MAX_ADDED_VALUES {
                    let value = (500.0 * (from + to)).round() / 1_000.0;
                    rows.insert(index, (value, changes_db(knob, value)));
                } else {
                    index += 1;
                }
            }
            rows.dedup_by_key(|(value, _)| *value);
            [0, 1].map(|half| Curve::from_iter(rows.iter().map(|(value, changes)| (*value, changes[half]))))
        });
        self.loudness = drum.table.loudness.map(|loudness| Loudness { changes, ..loudness });
        self.measure_balance();
    }

    /// Measures again how the modes and the noise stand to each other, as after an edit of either.
    pub fn measure_balance(&mut self) {
        let Some(loudness) = self.loudness.clone() else { return };
        let usual = Levels::of(&FittedDrum::new(self.clone()), Settings::defaults(), 0.0);
        let headroom = |peak: f32| {
            (decibels(usual.peak_power() / (peak * peak)).round() + MAX_NOISE_KNOB_PEAK_DB)
                .min(MAX_HEADROOM_DB)
        };
        let balance = usual.powers.map(|power| decibels(power / usual.power));
        self.loudness = Some(Loudness { balance, headroom: usual.peaks.map(headroom), ..loudness });
    }
}

/// Returns a drum that is quicker to measure, if it has many modes that ring all through a long rise. A share of them
/// then stands for all.
fn thinned(drum: FittedDrum) -> FittedDrum {
    if drum.rise_seconds < LONG_RISE_SECONDS
        || drum.table.modes.len() < MAX_MODES / 2
        || drum.has_later_strikes()
    {
        return drum;
    }
    let raised =
        |&mode: &TableMode| TableMode { level_db: mode.level_db + decibels(THINNING as f32), ..mode };
    FittedDrum::new(Table {
        modes: drum.table.modes.iter().step_by(THINNING).map(raised).collect(),
        ..drum.table
    })
}
