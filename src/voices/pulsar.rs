//! Pulsar synthesis: a train of short waveforms, from a rhythm to a tone with formants.
//!
//! ```text
//! fundamental ─ burst and chance masks ─ 3 × [ pulsaret × envelope, at its formant ─ pan ] ─ out
//! ```
//!
//! The technique is Curtis Roads's, as Alberto de Campo describes it in *The SuperCollider Book*.
//! The key moves the fundamental and leaves the formants. Softer notes are darker.

use super::common::{ATTACK, BEND_RANGE, NATURAL_SECONDS, RELEASE, WINDOW_NAMES, WINDOW_WIDTH};
use super::{BuiltIn, Drawing, DrawingSwitch, Hit, Model, PlotKind, SampleSpec, Voice, VoiceInputs};
use crate::dsp::{
    ArEnvelope, BLOCK_FRAMES, Grain, GrainPool, OnePole, Random, Stereo, VelocityFilter, Wave, Wavetable,
    WindowShape, drawing_at, pan_gains, top_hz,
};
use crate::params::{Control, Controls, Field, Group, Role, Scale, Unit, choices, controls};

pub const MODELS: &[Model] = &[Model::of::<Pulsar>("pulsar")];
pub const SAMPLES: &[SampleSpec] = &[SampleSpec::new("sample", Some(BuiltIn::Clap))];

/// The index of each curve in [`DRAWINGS`]. The first drawing is the pulsaret, which the grains read.
#[derive(Clone, Copy)]
enum Curve {
    Fundamental = 1,
    Formant,
    Level,
    Pan,
}

const fn drawing(
    key: &'static str,
    name: &'static str,
    switch: Field<Settings>,
    on: f32,
    default: &'static [f32],
) -> Drawing {
    let switch = Some(DrawingSwitch { control: switch.control(), on });
    Drawing { key, name, points: &[const { Control::bipolar("Point", 0.0) }], default, switch }
}

const PULSARET: &[f32] = &[0.0, 1.0, 0.3, 0.6, 0.0, -0.8, -0.2, -0.9];

pub const DRAWINGS: &[Drawing] = &[
    drawing("drawn_pulsaret", "Pulsaret", Settings::pulsaret, Pulsaret::Drawn as u8 as f32, PULSARET),
    drawing("fundamental_curve", "Fundamental", Settings::fundamental_depth, 1.0, &[0.0, 1.0, 0.0, -1.0]),
    drawing("formant_curve", "Formant", Settings::formant_depth, 1.0, &[-1.0, 0.3, 1.0, -0.3, 0.5]),
    drawing("level_curve", "Level", Settings::level_depth, 1.0, &[1.0, -0.5, 0.6, -1.0]),
    drawing("pan_curve", "Pan", Settings::pan_depth, 1.0, &[-1.0, 1.0]),
];

choices! {
    pub enum Pulsaret { Sine = "sine", Saw = "saw", Square = "square", Sample = "sample", Drawn = "drawn" }
}

const fn formant(name: &'static str, default: f32) -> Control {
    Control::hertz(name, [1.0, 16_000.0], default).help("The frequency of this train's pulsaret.")
}

const fn train_level(name: &'static str, default: f32) -> Control {
    Control::level(name, default).help("The level of this train.")
}

const fn train_pan(name: &'static str, default: f32) -> Control {
    Control::bipolar(name, default).help("Where this train is, from left to right.")
}

const fn depth(name: &'static str) -> Control {
    Control::new(name, Unit::Octaves, Scale::Linear, [0.0, 6.0], 0.0)
}

controls! {
    pub struct Settings {
        fundamental: f32 = Control::hertz("Fundamental", [0.25, 4_000.0], 65.406).main(1).help("Pulses a second."),
        formant: f32 = formant("Formant", 650.0).main(2),
        train_level: f32 = train_level("Train Level", 0.0).group(Group::Trains),
        train_pan: f32 = train_pan("Train Pan", 0.0).group(Group::Trains),
        formant_2: f32 = formant("Formant 2", 1_100.0).group(Group::Trains),
        train_level_2: f32 = train_level("Train Level 2", -5.0).group(Group::Trains),
        train_pan_2: f32 = train_pan("Train Pan 2", -0.5).group(Group::Trains),
        formant_3: f32 = formant("Formant 3", 2_650.0).group(Group::Trains),
        train_level_3: f32 = train_level("Train Level 3", -9.0).group(Group::Trains),
        train_pan_3: f32 = train_pan("Train Pan 3", 0.5).group(Group::Trains),
        pulsaret: Pulsaret = Control::choice("Pulsaret", Pulsaret::NAMES, 0).group(Group::Pulsaret).help("The waveform of each pulse."),
        cycles: f32 = Control::quality("Cycles", [1.0, 32.0], 4.0).group(Group::Pulsaret).help("The length of a pulse in cycles of its formant; more make the formant sharper."),
        envelope: WindowShape = Control::choice("Envelope", WINDOW_NAMES, 3).group(Group::Pulsaret).help("The shape of each pulse."),
        envelope_width: f32 = WINDOW_WIDTH.group(Group::Pulsaret),
        overlap: bool = Control::switch("Overlap", true).group(Group::Pulsaret).help("Whether a pulse that outlasts the period sounds on, or is cut off by the next."),
        burst: usize = Control::whole("Burst", [1, 64], 1).group(Group::Pulsaret).help("How many pulses play before a rest."),
        rest: usize = Control::whole("Rest", [0, 64], 0).group(Group::Pulsaret).help("How many pulses are then muted."),
        chance: f32 = Control::amount("Chance", 1.0).main(3).role(Role::Playing).help("The chance that a pulse plays."),
        curve_time: f32 = Control::seconds("Curve Time", [0.02, 600.0], 2.0).main(4).help("How long the four curves take to loop."),
        fundamental_depth: f32 = depth("Fundamental Depth").group(Group::Curves).help("How far its curve moves the fundamental."),
        formant_depth: f32 = depth("Formant Depth").group(Group::Curves).help("How far its curve moves the formants. Each train is a third of a loop behind the last."),
        level_depth: f32 = Control::amount("Level Depth", 0.0).group(Group::Curves).help("How far its curve lowers the trains."),
        pan_depth: f32 = Control::amount("Pan Depth", 0.0).group(Group::Curves).help("How far its curve moves the trains."),
        attack: f32 = ATTACK.group(Group::Note),
        release: f32 = RELEASE.group(Group::Note),
        bend_range: f32 = BEND_RANGE.group(Group::Note),
    }
}

const POOL: usize = 384;
/// A pulse is cut off after this many periods even when it may overlap, so the pool never fills.
const MOST_OVERLAP: f32 = 100.0;
const LONGEST_PULSE_SECONDS: f32 = 4.0;
/// A lopsided or cut pulse leaves an offset, which this removes.
const DC_CUT_HZ: f32 = 3.0;
const OUTPUT_GAIN: f32 = 0.6;

/// State that is reset without allocating.
struct PulsarState {
    settings: Settings,
    pitch: f32,
    random: Random,
    /// The periods left until the next pulse.
    until_next: f64,
    pulses_into_burst: usize,
    curve_phase: f64,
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
            dc_cuts: [dc_cut; 2],
            velocity_filter: VelocityFilter::default(),
            envelope: ArEnvelope::default(),
        }
    }

    fn is_next_pulse_played(&mut self) -> bool {
        let c = &self.settings;
        let index = self.pulses_into_burst % (c.burst + c.rest);
        self.pulses_into_burst = index + 1;
        index < c.burst && self.random.unit() < c.chance
    }

    /// One train's pulse, starting `onset` frames into the block.
    fn pulse(&self, train: usize, onset: f32, period: f32, rate: f32, inputs: &VoiceInputs) -> Option<Grain> {
        let c = &self.settings;
        let (hz, level_db, pan) = [
            (c.formant, c.train_level, c.train_pan),
            (c.formant_2, c.train_level_2, c.train_pan_2),
            (c.formant_3, c.train_level_3, c.train_pan_3),
        ][train];
        let [formant_curve, level_curve, pan_curve] =
            [Curve::Formant, Curve::Level, Curve::Pan].map(|curve| {
                drawing_at(inputs.drawing(curve as usize), self.curve_phase as f32 - train as f32 / 3.0)
            });
        let hz = hz * (c.formant_depth * formant_curve).exp2();
        let level = Control::gain(level_db) * (1.0 - 0.5 * c.level_depth * (1.0 - level_curve));
        if level == 0.0 || hz >= top_hz(rate) {
            return None;
        }
        let (phase, step) = (0.0, hz / rate);
        let length = (c.cycles / step).min(LONGEST_PULSE_SECONDS * rate);
        let wave = match c.pulsaret {
            Pulsaret::Sine => Wave::Sine { phase, step, step_change: 0.0 },
            Pulsaret::Saw => Wave::Table { phase, step, cycle: Wavetable::saw().cycle(hz, top_hz(rate)) },
            Pulsaret::Square => {
                Wave::Table { phase, step, cycle: Wavetable::square().cycle(hz, top_hz(rate)) }
            }
            Pulsaret::Drawn => Wave::Drawing { phase, step },
            Pulsaret::Sample => {
                Wave::Sample { position: 0.0, step: inputs.sample(0)?.frames() as f64 / f64::from(length) }
            }
        };
        let lifetime = length.min(period * if c.overlap { MOST_OVERLAP } else { 1.0 });
        // Overlapping pulses are in step, so on a harmonic they add in amplitude.
        let gain = OUTPUT_GAIN * level / (0.6 * lifetime / period).max(1.0);
        let gains = pan_gains(pan + c.pan_depth * pan_curve).map(|side| side * gain);
        Some(Grain {
            hz,
            age: -onset,
            length,
            lifetime,
            window: c.envelope,
            window_width: c.envelope_width,
            wave,
            filter: None,
            gains,
        })
    }
}

pub struct Pulsar {
    rate: f32,
    state: PulsarState,
    grains: GrainPool,
}

impl Pulsar {
    fn start_pulses(&mut self, inputs: &VoiceInputs) {
        let state = &mut self.state;
        let c = state.settings;
        let curve = drawing_at(inputs.drawing(Curve::Fundamental as usize), state.curve_phase as f32);
        let hz =
            (c.fundamental * state.pitch * (c.fundamental_depth * curve).exp2()).min(0.5 * top_hz(self.rate));
        let period = f64::from(self.rate) / f64::from(hz);
        let periods = BLOCK_FRAMES as f64 / period;
        while state.until_next < periods {
            if state.is_next_pulse_played() {
                let onset = (state.until_next * period) as f32;
                (0..3)
                    .filter_map(|train| state.pulse(train, onset, period as f32, self.rate, inputs))
                    .for_each(|pulse| self.grains.start(pulse));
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
    const PLOT: PlotKind = PlotKind::Drawings;

    fn new(rate: f32, seed: u64) -> Self {
        // Built now, so that the audio thread never has to.
        let _ = (Wavetable::saw(), Wavetable::square());
        Self { rate, state: PulsarState::new(rate, seed), grains: GrainPool::new(POOL) }
    }

    fn restart(&mut self, rate: f32, seed: u64) {
        self.state = PulsarState::new(rate, seed);
        self.grains.clear();
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        let state = &mut self.state;
        (state.settings, state.pitch) = (*c, hit.bent_pitch(c.bend_range));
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
            self.grains.render_block(&inputs.grain_inputs());
        }
        self.grains.play(out);
        let state = &mut self.state;
        out.map(|frame| [0, 1].map(|side| state.dc_cuts[side].high(frame[side])));
        state.velocity_filter.process(out);
        state.envelope.process(out);
    }

    fn is_done(&self) -> bool {
        self.state.envelope.is_done()
    }
}
