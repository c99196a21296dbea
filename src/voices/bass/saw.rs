//! The psytrance bass: three saws into a ladder filter that snaps shut.
//!
//! ```text
//! three detuned saws ─ × envelope ─ ladder, falling to the cutoff ─ × release ─ out
//! ```
//!
//! After the bass in the blog series "Psytrance in Csound" (2008). Softer notes open the filter less.

use super::shared::{BEND_RANGE, DECAY, GLIDE, LEGATO, NOTE, Pitch, PitchSettings, RELEASE};
use crate::dsp::{
    ArEnvelope, Cycle, Decay, Ladder, Phase, Progress, Ramp, Stereo, Wavetable, lerp, ramped, top_hz,
};
use crate::params::{Control, Group, Scale, Unit, UnusedControls, controls};
use crate::voices::{Coordinate, Handle, Hit, KeyPitches, TICK_FRAMES, Voice, VoiceAssets, VoiceInputs};

controls! {
    pub struct Settings {
        note: u8 = NOTE,
        glide: f32 = GLIDE,
        legato: bool = LEGATO,
        bend_range: f32 = BEND_RANGE,
        decay: f32 = DECAY,
        release: f32 = RELEASE,
        sustain: f32 = Control::amount("Sustain", 0.35).group(Group::Shape).help("The level that a held note settles on."),
        detune: f32 = Control::new("Detune", Unit::Ratio, Scale::Cubic, [0.0, 0.06], 0.003).group(Group::Pitch).help("How far the outer saws are from the middle one."),
        thickness: f32 = Control::amount("Thickness", 0.3).group(Group::Pitch).help("The level of the outer saws. Above a half they can cancel the middle one as they beat."),
        cutoff: f32 = Control::hertz("Cutoff", [30.0, 20_000.0], 500.0).main(1).help("Where the filter settles, for the note A1."),
        resonance: f32 = Control::amount("Resonance", 0.4).main(2).help("The peak at the cutoff."),
        tracking: f32 = Control::amount("Tracking", 0.7).group(Group::Shape).help("How closely the cutoff follows the note."),
        sweep: f32 = Control::factor("Sweep", [0.1, 64.0], 10.0).main(3).help("Where the filter starts, as a multiple of the cutoff."),
        sweep_time: f32 = Control::seconds("Sweep Time", [0.001, 10.0], 0.06).group(Group::Shape).help("How long the filter takes to settle."),
    }
}

/// The level halves over the first tenth of the decay, and falls 84 dB more over the rest.
const KNEE_SHARE: f32 = 0.1;
const KNEE_LEVEL: f32 = 0.5;
const END_LEVEL: f32 = 3e-5;
const TRACKING_HZ: f32 = 55.0;
const OUTPUT_GAIN: f32 = 0.9;

ramped! {
    struct Levels {
        sustain: f32,
        /// The level of the outer saws.
        thickness: f32,
        /// The gain that makes up for the outer saws, and for the ladder's loss.
        gain: f32,
    }
}

pub struct Saw {
    rate: f32,
    pitch: Pitch,
    detune: f32,
    cycle: &'static Cycle,
    saws: [Phase; 3],
    step: Ramp<f32>,
    knee: Decay,
    tail: Decay,
    levels: Ramp<Levels>,
    sustain: f32,
    decay_seconds: f32,
    envelope: ArEnvelope,
    sweep: Progress,
    start_cutoff_hz: f32,
    end_cutoff_hz: f32,
    tracking: f32,
    resonance: f32,
    ladder: Ladder,
}

impl Saw {
    /// Tunes the saws and the filter, then moves the slide and the sweep on by `frames`.
    fn retune(&mut self, frames: usize) {
        let hz = self.pitch.advance(frames).min(0.9 * top_hz(self.rate));
        self.cycle = Wavetable::saw().cycle(hz * (1.0 + self.detune), top_hz(self.rate));
        self.step.move_to(hz / self.rate, TICK_FRAMES);
        let cutoff_hz = lerp(self.start_cutoff_hz, self.end_cutoff_hz, self.sweep.skip(frames))
            * (hz / TRACKING_HZ).powf(self.tracking);
        self.ladder.set(cutoff_hz.min(top_hz(self.rate)), 0.95 * self.resonance, self.rate);
    }

    fn next_envelope(&mut self) -> f32 {
        if self.knee.level() > KNEE_LEVEL { self.knee.next() } else { KNEE_LEVEL * self.tail.next() }
    }
}

impl Voice for Saw {
    type Controls = Settings;

    fn unused(c: &Settings) -> UnusedControls {
        UnusedControls::default()
            .for_amount(c.thickness > 0.0, "some Thickness", &[Settings::detune])
            .for_amount(c.sweep != 1.0, "a Sweep other than 1", &[Settings::sweep_time])
    }

    fn handles(c: &Settings, _: &VoiceAssets) -> Vec<Handle> {
        vec![
            Handle::in_time(
                "Sweep",
                Coordinate::fixed(0.0),
                Coordinate::ratio(c.cutoff * c.sweep, Settings::sweep),
            ),
            Handle::of_decay("Cutoff", (c.sweep_time, Settings::sweep_time), (c.cutoff, Settings::cutoff))
                .joined(),
        ]
    }

    fn new(rate: f32, _seed: u64) -> Self {
        Self {
            rate,
            pitch: Pitch::default(),
            detune: 0.0,
            cycle: Wavetable::saw().cycle(1.0, 0.0),
            saws: Default::default(),
            step: Ramp::default(),
            knee: Decay::default(),
            tail: Decay::default(),
            levels: Ramp::default(),
            sustain: 0.0,
            decay_seconds: 0.0,
            envelope: ArEnvelope::default(),
            sweep: Progress::default(),
            start_cutoff_hz: 0.0,
            end_cutoff_hz: 0.0,
            tracking: 0.0,
            resonance: 0.0,
            ladder: Ladder::default(),
        }
    }

    fn tune(&mut self, pitches: &KeyPitches) {
        self.pitch.keys = *pitches;
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        let pitch = PitchSettings {
            note: c.note,
            glide_seconds: c.glide,
            bend_range: c.bend_range,
            is_legato: c.legato,
        };
        self.pitch.set(pitch, hit, self.rate);
        self.detune = c.detune;
        self.tracking = c.tracking;
        self.resonance = c.resonance;
        self.sustain = c.sustain;
        self.decay_seconds = c.decay * hit.length;
        self.knee.set_fall_to(KNEE_LEVEL, KNEE_SHARE * self.decay_seconds, self.rate);
        self.tail.set_fall_to(END_LEVEL / KNEE_LEVEL, (1.0 - KNEE_SHARE) * self.decay_seconds, self.rate);
        self.envelope.set(0.0, c.release, self.rate);
        let gain = OUTPUT_GAIN * (1.0 + 2.0 * c.resonance) / (1.0 + 1.5 * c.thickness);
        self.levels.move_to(Levels { sustain: c.sustain, thickness: c.thickness, gain }, TICK_FRAMES);
        self.start_cutoff_hz = c.cutoff * c.sweep * hit.by_force(0.2);
        self.end_cutoff_hz = c.cutoff * hit.by_force(0.5);
        self.sweep.set(c.sweep_time, self.rate);
        self.retune(0);
    }

    fn release(&mut self) {
        self.envelope.release();
    }

    fn natural_seconds(&self) -> Option<f32> {
        (self.sustain > 0.0).then_some(self.decay_seconds)
    }

    fn tick(&mut self) {
        self.retune(TICK_FRAMES);
    }

    fn render(&mut self, _: &VoiceInputs, out: &mut Stereo) {
        let ratios = [1.0 - self.detune, 1.0, 1.0 + self.detune];
        out.fill_mono(|| {
            let step = self.step.next();
            let Levels { sustain, thickness, gain } = self.levels.next();
            let [flat, middle, sharp] =
                [0, 1, 2].map(|i| self.cycle.at(self.saws[i].advance(step * ratios[i])));
            let saws = middle + thickness * (flat + sharp);
            let level = lerp(sustain, 1.0, self.next_envelope());
            self.ladder.process(saws * level) * gain * self.envelope.next()
        });
    }

    fn is_done(&self) -> bool {
        self.envelope.is_done() || (self.sustain == 0.0 && self.tail.is_done() && self.ladder.is_quiet())
    }
}
