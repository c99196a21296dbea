//! Making one grain from the mask.

use std::f32::consts::{LN_2, LOG2_10, TAU};

use super::mask::{self, Mask, Tendency};
use super::settings::{GlissonDirection, GrainSource, Settings};
use crate::dsp::{
    Grain, GrainBuffer, GrainFilter, GrainWork, LiveBuffer, Random, Sample, Wave, Waveform, Window,
    WindowShape, fast, lerp, top_hz,
};
use crate::voices::VoiceInputs;
use crate::voices::common::window;

/// The frequency at which a sample plays at its own pitch, and that the couplings count from.
const NEUTRAL_HZ: f32 = 440.0;
/// Below this overlap, grains are heard one by one and are not made louder still.
const MIN_OVERLAP: f32 = 0.35;
/// A filter rings until it is 80 dB down, but no longer than this.
const MAX_RING_SECONDS: f32 = 10.0;
/// How far back `position` reaches in the live buffer.
const LIVE_REACH_SECONDS: f64 = 4.0;
/// The most that one grain may read of the live buffer.
const MAX_LIVE_READ_SECONDS: f64 = 3.5;
const _: () = assert!(LIVE_REACH_SECONDS + MAX_LIVE_READ_SECONDS < LiveBuffer::READ_SECONDS as f64);
/// The drawn envelope comes after the stored masks.
pub const ENVELOPE_DRAWING: usize = mask::STORED.len();
/// The most grains that a voice holds.
pub const GRAIN_CAPACITY: usize = 2_432;
/// The most grains that sound at once on average. The rest of the capacity is for random peaks, and for grains that have
/// only just ended.
const MAX_GRAINS: f32 = 2_150.0;
const SYNTHETIC_GAIN: f32 = 0.22;
const RECORDED_GAIN: f32 = 0.5;

/// What the grains need to know of the note.
#[derive(Clone, Copy, Default)]
pub struct NoteState {
    pub pitch: f32,
    pub beats_per_second: f32,
    pub scanned_seconds: f64,
}

/// The mean of 2^(octaves·u), for u from -1 to 1.
fn mean_factor(octaves: f32) -> f32 {
    let x = (octaves * LN_2).max(1e-3);
    x.sinh() / x
}

/// All that the grains of one block have in common.
pub struct GrainSpawner<'a> {
    c: &'a Settings,
    inputs: &'a VoiceInputs<'a>,
    rate: f32,
    mask: Mask,
    /// The pitch ratio from the key, the tuning and the wheel.
    pitch: f32,
    /// How far `scan` has moved the position, in seconds of the sample.
    scanned_seconds: f64,
    window: Window,
    gain: f32,
    gap_scale: f32,
    pub grains_per_second: f32,
    /// The work that the cloud would do in a second, if it were not thinned to its limit.
    pub wanted_work: f32,
    /// Whether the grains may add up to a DC offset. Sines all start the same way up, so many short ones do. Many live
    /// grains multiply any offset in what they read.
    pub may_add_offset: bool,
}

impl<'a> GrainSpawner<'a> {
    pub fn new(c: &'a Settings, inputs: &'a VoiceInputs, rate: f32, mask: Mask, note: NoteState) -> Self {
        let Tendency { centre: hz, spread: hz_spread } = mask.frequency;
        let Tendency { centre: seconds, spread: length_spread } = mask.length;
        let Tendency { centre: density, spread: density_spread } = mask.density;
        let centre_hz = hz * note.pitch;
        let follow =
            (centre_hz / NEUTRAL_HZ).powf(c.density_follow) / mean_factor(hz_spread * c.density_follow.abs());
        let wanted = (c.sync.0.map_or(density, |per_beat| per_beat * note.beats_per_second) * follow)
            .min(mask::DENSITY.max);

        let seconds = if c.cycles > 0.0 { c.cycles / centre_hz * mean_factor(hz_spread) } else { seconds };
        let seconds = (seconds * mean_factor(length_spread)).clamp(mask::LENGTH.min, mask::LENGTH.max);
        let ring_seconds = if c.source == GrainSource::Filtered {
            ring_seconds(centre_hz / mean_factor(hz_spread), c.q)
        } else {
            0.0
        };
        // Thinning the stream keeps a dense cloud even, where a full voice would make it pulse.
        let wanted = wanted.min(MAX_GRAINS / (seconds + ring_seconds));
        let window = window(c.envelope, c.envelope_width, c.custom_envelope);
        let drawing = inputs.drawing(ENVELOPE_DRAWING);
        let work = source_work(c, inputs, rate, Tendency { centre: centre_hz, spread: hz_spread })
            .under(window.shape, drawing, seconds * rate)
            .of_one(seconds * rate, ring_seconds * rate);
        let grains_per_second = wanted.min(inputs.max_work / work);

        // Unrelated grains add in power.
        let power = (grains_per_second * seconds).max(MIN_OVERLAP) * mean_power(c, window, drawing).max(0.15);
        let source_gain = match c.source {
            GrainSource::Sine | GrainSource::Fm => SYNTHETIC_GAIN,
            GrainSource::Glisson => SYNTHETIC_GAIN * c.glisson_wave.form().1,
            GrainSource::Sample | GrainSource::Live => RECORDED_GAIN,
            // A narrow band lets little through.
            GrainSource::Filtered => RECORDED_GAIN * c.q.sqrt(),
        };
        let may_add_offset = match c.source {
            GrainSource::Live => source_gain * power.sqrt() > 1.0,
            source => source.is_synthetic() && grains_per_second * seconds > 0.5,
        };
        Self {
            c,
            inputs,
            rate,
            mask,
            pitch: note.pitch,
            scanned_seconds: note.scanned_seconds,
            window,
            wanted_work: wanted * work,
            gain: source_gain / power.sqrt(),
            gap_scale: 1.0 / (mean_factor(density_spread) * mean_factor(hz_spread * c.density_follow.abs())),
            grains_per_second,
            may_add_offset,
        }
    }

    /// A grain that starts `onset` frames into the block, unless it could not be heard, and the
    /// length of the gap after it against the usual one.
    #[inline]
    pub fn spawn(&self, onset: f32, random: &mut Random) -> (Option<Grain>, f32) {
        let Mask { frequency, density, level, pan, .. } = self.mask;
        let c = self.c;
        let octaves = frequency.spread * random.bipolar();
        let centre_hz = frequency.centre * self.pitch;
        let hz = centre_hz * fast::exp2(octaves);
        let gap = self.gap_scale * fast::exp2(density.spread * random.bipolar() - c.density_follow * octaves);

        let seconds = if c.cycles > 0.0 { c.cycles / hz } else { self.mask.length.centre }
            * fast::exp2(self.mask.length.spread * random.bipolar());
        let length = seconds.clamp(mask::LENGTH.min, mask::LENGTH.max) * self.rate;
        let above_neutral =
            if c.pan_follow != 0.0 || c.loudness > 0.0 { (hz / NEUTRAL_HZ).log2() } else { 0.0 };
        let loudness =
            if c.source.is_synthetic() { (-0.33 * c.loudness * above_neutral).min(1.0) } else { 0.0 };
        let gain =
            self.gain * fast::exp2((level.centre - level.spread * random.unit()) * LOG2_10 / 20.0 + loudness);
        let pan = (pan.centre + pan.spread * random.bipolar() + 0.5 * c.pan_follow * above_neutral)
            .clamp(-1.0, 1.0);

        let is_filtered = c.source == GrainSource::Filtered;
        let grain = self.wave([hz, centre_hz], length, random).map(|wave| Grain {
            hz,
            onset,
            length,
            lifetime: length + if is_filtered { ring_seconds(hz, c.q) * self.rate } else { 0.0 },
            window: self.choose_window(random),
            wave,
            resonance: is_filtered.then(|| [hz / self.rate, c.q]),
            gains: [1.0 - pan, 1.0 + pan]
                .map(|side| gain * std::f32::consts::SQRT_2 * fast::sine(0.125 * side)),
        });
        (grain, gap)
    }

    fn choose_window(&self, random: &mut Random) -> Window {
        let c = self.c;
        let shapes = WindowShape::BUILT_IN;
        if c.second_chance == 0.0 || random.unit() >= c.second_chance {
            return self.window;
        }
        let any = || shapes[(random.unit() * shapes.len() as f32) as usize % shapes.len()];
        Window { shape: c.second_envelope.0.unwrap_or_else(any), ..self.window }
    }

    #[inline]
    fn wave(&self, [hz, centre_hz]: [f32; 2], length: f32, random: &mut Random) -> Option<Wave> {
        let c = self.c;
        let top_hz = top_hz(self.rate);
        let phase = 0.25 * self.c.click;
        let speed = f64::from(c.rate * hz / NEUTRAL_HZ);
        match c.source {
            GrainSource::Sample => self.sample_wave(speed, length, random),
            GrainSource::Live => Some(self.live_wave(speed, length, random)),
            _ if hz >= top_hz => None,
            GrainSource::Filtered => self.sample_wave(c.rate.into(), length, random),
            GrainSource::Sine => Some(Wave::Periodic {
                form: Waveform::Sine,
                phase,
                step: hz / self.rate,
                step_change: 0.0,
                harmonics: 1.0,
            }),
            GrainSource::Fm => {
                // The sidebands reach about the index plus two; they are kept from aliasing.
                let modulator_hz = if c.fm_fixed { c.fm_frequency } else { hz * c.fm_ratio };
                let room = (top_hz - hz) / modulator_hz;
                let index = c.fm_index.min((0.75 * room - 2.0).max(0.02 * (room - 1.0)).max(0.0));
                Some(Wave::Fm {
                    phase,
                    step: hz / self.rate,
                    modulator_step: modulator_hz / self.rate,
                    depth: index / TAU,
                })
            }
            GrainSource::Glisson => {
                let [from, to] = self.glisson(hz, centre_hz, random).map(|hz| hz.min(top_hz) / self.rate);
                let form = c.glisson_wave.form().0;
                let harmonics = (top_hz / self.rate / from.max(to)).max(1.0);
                Some(Wave::Periodic { form, phase, step: from, step_change: (to - from) / length, harmonics })
            }
        }
    }

    fn glisson(&self, hz: f32, centre_hz: f32, random: &mut Random) -> [f32; 2] {
        let range = self.c.glisson_range;
        let inner = || hz * (centre_hz / hz).powf(range.min(1.0));
        match self.c.glisson {
            GlissonDirection::Up => [hz, hz * fast::exp2(range)],
            GlissonDirection::Down => [hz, hz * fast::exp2(-range)],
            GlissonDirection::Both => [hz, hz * fast::exp2(range.copysign(random.bipolar()))],
            GlissonDirection::Converging => [hz, inner()],
            GlissonDirection::Diverging => [inner(), hz],
        }
    }

    /// A position from 0 to 1, and whether to read backwards.
    fn read_position(&self, random: &mut Random) -> (f64, bool) {
        let Tendency { centre, spread } = self.mask.position;
        // Folded at the ends, so that grains do not pile up there.
        let share = 1.0 - (1.0 - (centre + spread * random.bipolar()).abs()).abs();
        (share.into(), random.unit() < self.c.reverse)
    }

    fn sample_wave(&self, speed: f64, length: f32, random: &mut Random) -> Option<Wave> {
        let sample = self.inputs.sample(0)?;
        let (share, is_reversed) = self.read_position(random);
        let (frames, step) = (sample.frames() as f64, speed * sample.rate() / f64::from(self.rate));
        let extent = step * f64::from(length);
        let scanned = self.scanned_seconds * sample.rate();
        let start =
            if scanned == 0.0 { share * frames } else { (share * frames + scanned).rem_euclid(frames) };
        // A grain that ran off the end would click there.
        let start = start.min(frames - extent).max(0.0);
        Some(recorded(false, [start, start + extent], step, is_reversed))
    }

    /// The whole grain lies behind the write position, so it is complete even if the live buffer is then frozen.
    fn live_wave(&self, speed: f64, length: f32, random: &mut Random) -> Wave {
        let [reach, max_frames] =
            [LIVE_REACH_SECONDS, MAX_LIVE_READ_SECONDS].map(|seconds| seconds * f64::from(self.rate));
        let (share, is_reversed) = self.read_position(random);
        let step = speed.min(LiveBuffer::MAX_STEP).min(max_frames / f64::from(length));
        let end = self.inputs.live_end - (share * reach).max(GrainBuffer::lag(step));
        recorded(true, [end - step * f64::from(length), end], step, is_reversed)
    }
}

/// How long ago the oldest sound that a live grain plays can have been recorded. A grain reads back from its position
/// for its length at its speed, and a reversed grain plays the oldest sound last.
pub fn live_reach_seconds(c: &Settings, mask: &Mask, pitch: f32) -> f32 {
    let [lowest_hz, highest_hz] =
        [-1.0, 1.0].map(|side| pitch * mask.frequency.centre * (side * mask.frequency.spread).exp2());
    let seconds = if c.cycles > 0.0 { c.cycles / lowest_hz } else { mask.length.centre };
    let seconds = (seconds * mask.length.spread.exp2()).min(mask::LENGTH.max);
    let read_seconds = (seconds * c.rate * highest_hz / NEUTRAL_HZ).min(MAX_LIVE_READ_SECONDS as f32);
    (mask.position.centre + mask.position.spread).min(1.0) * LIVE_REACH_SECONDS as f32
        + read_seconds
        + seconds
}

fn recorded(is_live: bool, [start, end]: [f64; 2], step: f64, is_reversed: bool) -> Wave {
    let (position, step) = if is_reversed { (end, -step) } else { (start, step) };
    Wave::Recorded { is_live, position, step }
}

fn source_work(c: &Settings, inputs: &VoiceInputs, rate: f32, hz: Tendency) -> GrainWork {
    let sample = inputs.sample(0);
    let speed = c.rate * hz.centre / NEUTRAL_HZ;
    let own_step = sample.map_or(1.0, |sample| sample.rate() as f32 / rate);
    let sped_up =
        |step: f32, octaves: f32| (0.5 + 0.5 * fast::log2(step) / octaves.max(1e-6)).clamp(0.0, 1.0);
    let buffer = sample.and_then(Sample::grain_buffer);
    match c.source {
        GrainSource::Sine => GrainWork::SINE,
        GrainSource::Fm => GrainWork::FM,
        GrainSource::Glisson => GrainWork::of_any_pitch(c.glisson_wave.form().0),
        GrainSource::Sample => GrainWork::of_recording(buffer, false, sped_up(speed * own_step, hz.spread)),
        GrainSource::Filtered => GrainWork::of_recording(buffer, true, (c.rate * own_step > 1.0).into()),
        GrainSource::Live => {
            GrainWork::of_recording(Some(inputs.live_buffer.grain_buffer()), false, sped_up(speed, hz.spread))
        }
    }
}

/// Returns the mean power of the first and the second envelope together.
fn mean_power(c: &Settings, first: Window, drawing: &[f32]) -> f32 {
    let power = |shape: WindowShape| Window { shape, ..first }.power(drawing);
    let any = || WindowShape::BUILT_IN.map(power).iter().sum::<f32>() / WindowShape::BUILT_IN.len() as f32;
    lerp(power(first.shape), c.second_envelope.0.map_or_else(any, power), c.second_chance)
}

fn ring_seconds(hz: f32, q: f32) -> f32 {
    (GrainFilter::ring_seconds(hz, q) * 80.0 / 60.0).min(MAX_RING_SECONDS)
}
