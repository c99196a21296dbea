//! Pulsar synthesis: a train of short waveforms, from a rhythm to a tone with formants.
//!
//! ```text
//! fundamental ─ burst and chance masks ─ 3 × [ pulsaret × envelope, at its formant ─ pan ] ─ out
//! ```
//!
//! The technique is Curtis Roads's, as Alberto de Campo describes it in *The SuperCollider Book*.
//! The key moves the fundamental and leaves the formants. Softer notes are darker.

mod curves;
mod presentation;
mod settings;

use super::common::{NATURAL_SECONDS, window};
use super::{BuiltIn, Hit, Model, PlotKind, SamplePurpose, SampleSpec, Voice, VoiceInputs};
use crate::dsp::{
    ArEnvelope, BLOCK_FRAMES, Grain, GrainPlayer, GrainWork, OnePole, Random, Stereo, VelocityFilter, Wave,
    Waveform, pan_gains, top_hz,
};
use crate::params::{Control, Controls, Group, Role, UnusedControls};
pub use curves::DRAWINGS;
use curves::{Curve, Curves, ENVELOPE_DRAWING, TRAINS};
use settings::{Pulsaret, Settings};

pub const MODELS: &[Model] = &[Model::of::<Pulsar>("pulsar")];
pub const SAMPLES: &[SampleSpec] = &[
    SampleSpec::new("sample", Some(BuiltIn::Clap))
        .purpose(SamplePurpose::Grains)
        .needs(Settings::pulsaret.control(), &[Pulsaret::Sample as u8]),
    SampleSpec::new("impulse", Some(BuiltIn::Clap)).purpose(SamplePurpose::Impulse).needs(CONVOLUTION, &[]),
];
/// The engine reads this control, since it convolves the sum of the notes.
pub const CONVOLUTION: Control =
    Control::amount("Convolution", 0.0).key("convolution").group(Group::Trains).role(Role::Convolution).help(
        "From the trains as they are to the trains convolved with the impulse, which each pulse then plays.",
    );

/// The most grains that a voice holds, with room for the pulses that have only just ended.
pub const GRAIN_CAPACITY: usize = 640;
/// A pulse is cut off after this many periods even when it may overlap, so a voice is never full.
const MAX_OVERLAP: f32 = 100.0;
const MAX_PULSE_SECONDS: f32 = 4.0;
/// A lopsided or cut pulse leaves an offset, which the DC cut removes.
const DC_CUT_HZ: f32 = 3.0;
const OUTPUT_GAIN: f32 = 0.6;

/// All of a pulsar but its grains.
struct PulsarState {
    settings: Settings,
    pitch: f32,
    random: Random,
    /// The periods left until the next pulse.
    until_next: f64,
    pulses_into_burst: usize,
    curve_phase: f64,
    wanted_work: Option<f32>,
    dc_cuts: [OnePole; 2],
    velocity_filter: VelocityFilter,
    envelope: ArEnvelope,
}

impl PulsarState {
    fn new(rate: f32, seed: u64) -> Self {
        let dc_cut = OnePole::new(DC_CUT_HZ, rate);
        Self {
            settings: Settings::read([]),
            pitch: 1.0,
            random: Random::new(seed),
            until_next: 0.0,
            pulses_into_burst: 0,
            curve_phase: 0.0,
            wanted_work: None,
            dc_cuts: [dc_cut; 2],
            velocity_filter: VelocityFilter::default(),
            envelope: ArEnvelope::default(),
        }
    }

    fn is_next_pulse_played(&mut self, chance: f32) -> bool {
        let c = &self.settings;
        let index = self.pulses_into_burst % (c.burst + c.rest);
        self.pulses_into_burst = index + 1;
        index < c.burst && self.random.unit() < chance
    }
}

/// One train's pulse at its full length, and the work of such pulses.
fn pulse(curves: &Curves, train: usize, rate: f32, inputs: &VoiceInputs) -> Option<(Grain, GrainWork)> {
    let c = curves.c;
    let (hz, level_db, pan) = [
        (c.formant, c.train_level, c.train_pan),
        (c.formant_2, c.train_level_2, c.train_pan_2),
        (c.formant_3, c.train_level_3, c.train_pan_3),
    ][train];
    let hz = hz * curves.offset(Curve::Formant, train, c.formant_depth).exp2();
    let level = Control::gain(level_db) * curves.gain(Curve::Level, train, c.level_depth);
    if level == 0.0 || hz >= top_hz(rate) {
        return None;
    }
    let length = (c.cycles * rate / hz).min(MAX_PULSE_SECONDS * rate);
    let periodic = |form: Waveform| {
        let wave = Wave::Periodic {
            form,
            phase: 0.0,
            step: hz / rate,
            step_change: 0.0,
            harmonics: top_hz(rate) / hz,
        };
        (wave, if form == Waveform::Sine { GrainWork::SINE } else { GrainWork::of_any_pitch(form) })
    };
    let (wave, work) = match c.pulsaret {
        Pulsaret::Sine => periodic(Waveform::Sine),
        Pulsaret::Saw => periodic(Waveform::Saw),
        Pulsaret::Square => periodic(Waveform::Square),
        Pulsaret::Drawn => periodic(Waveform::Drawn),
        Pulsaret::Sample => {
            let sample = inputs.sample(0)?;
            let step = sample.frames() as f64 / f64::from(length);
            (
                Wave::Recorded { is_live: false, position: 0.0, step },
                GrainWork::of_recording(sample.grain_buffer(), false, (step > 1.0).into()),
            )
        }
    };
    let window = window(c.envelope, c.envelope_width, c.custom_envelope);
    let gains =
        pan_gains(pan + curves.offset(Curve::Pan, train, c.pan_depth)).map(|side| side * OUTPUT_GAIN * level);
    let grain = Grain { hz, onset: 0.0, length, lifetime: length, window, wave, resonance: None, gains };
    Some((grain, work.under(window.shape, inputs.drawing(ENVELOPE_DRAWING), length)))
}

/// Returns the pulse of each train, cut off where it would overlap too far or take too much work, and the work of a
/// second without a limit. Cutting leaves the pitch as it is, where dropping pulses would not.
fn cut_pulses(curves: &Curves, hz: f32, rate: f32, inputs: &VoiceInputs) -> ([Option<Grain>; TRAINS], f32) {
    let period = rate / hz;
    let max_frames = period * if curves.c.overlap { MAX_OVERLAP } else { 1.0 };
    let pulses: [_; TRAINS] = std::array::from_fn(|train| pulse(curves, train, rate, inputs));
    let work_of = |(pulse, work): &(Grain, GrainWork)| work.of_one(pulse.length.min(max_frames), 0.0);
    let wanted = hz * pulses.iter().flatten().map(work_of).sum::<f32>();
    let cut = |own: (Grain, GrainWork)| {
        let (pulse, work) = own;
        let share = inputs.max_work / wanted;
        let affordable =
            if share < 1.0 { work.frames_for(share * work_of(&own)).max(period) } else { max_frames };
        let lifetime = pulse.length.min(max_frames).min(affordable);
        // Overlapping pulses are in step, so on a harmonic they add in amplitude.
        Grain { lifetime, gains: pulse.gains.map(|gain| gain / (0.6 * lifetime / period).max(1.0)), ..pulse }
    };
    (pulses.map(|pulse| pulse.map(cut)), wanted)
}

pub struct Pulsar {
    rate: f32,
    state: PulsarState,
    grains: GrainPlayer,
}

impl Pulsar {
    fn start_pulses(&mut self, inputs: &VoiceInputs) {
        let state = &mut self.state;
        let c = state.settings;
        let curves = Curves { c: &c, assets: inputs.assets, phase: state.curve_phase as f32 };
        let octaves = curves.offset(Curve::Fundamental, 0, c.fundamental_depth);
        let hz = (c.fundamental * state.pitch * octaves.exp2()).min(0.5 * top_hz(self.rate));
        let period = f64::from(self.rate) / f64::from(hz);
        let periods = BLOCK_FRAMES as f64 / period;
        let mut pulses = None;
        while state.until_next < periods {
            if state.is_next_pulse_played(c.chance * curves.gain(Curve::Chance, 0, c.chance_depth)) {
                let (pulses, work) = pulses.get_or_insert_with(|| cut_pulses(&curves, hz, self.rate, inputs));
                let onset = (state.until_next * period) as f32;
                pulses.iter().flatten().for_each(|&pulse| self.grains.start(Grain { onset, ..pulse }));
                state.wanted_work = Some(*work);
            }
            state.until_next += 1.0;
        }
        state.until_next -= periods;
        state.curve_phase =
            (state.curve_phase + BLOCK_FRAMES as f64 / f64::from(c.curve_time * self.rate)).fract();
    }
}

impl Voice for Pulsar {
    type Controls = Settings;
    const PLAYS_GRAINS: bool = true;
    const PLOT: PlotKind = PlotKind::Drawings;

    fn unused(c: &Settings) -> UnusedControls {
        presentation::unused(c)
    }

    fn new(rate: f32, seed: u64) -> Self {
        Self { rate, state: PulsarState::new(rate, seed), grains: GrainPlayer::new(GRAIN_CAPACITY) }
    }

    fn grains(&mut self) -> Option<&mut GrainPlayer> {
        Some(&mut self.grains)
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        let state = &mut self.state;
        state.settings = *c;
        state.pitch = hit.bent_pitch(c.bend_range);
        state.velocity_filter.set(hit.softness, self.rate);
        state.envelope.set(c.attack, c.release, self.rate);
    }

    fn release(&mut self) {
        self.state.envelope.release();
    }

    fn natural_seconds(&self) -> Option<f32> {
        Some(NATURAL_SECONDS + self.state.settings.attack)
    }

    fn render(&mut self, inputs: &VoiceInputs, out: &mut Stereo) {
        if self.grains.needs_block() {
            self.start_pulses(inputs);
            self.grains.render_block(&inputs.grain_inputs(ENVELOPE_DRAWING));
        }
        self.grains.play(out);
        let state = &mut self.state;
        out.map(|frame| [0, 1].map(|side| state.dc_cuts[side].high(frame[side])));
        state.velocity_filter.process(out);
        state.envelope.process(out);
    }

    fn wanted_work(&self) -> Option<f32> {
        self.state.wanted_work
    }

    fn is_done(&self) -> bool {
        self.state.envelope.is_done()
    }
}
