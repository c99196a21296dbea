//! A hi-hat of band-passed noise that moves across the stereo field.
//!
//! ```text
//! white noise ─ × envelope ─ band-pass ─ moving pan ─ out
//! ```
//!
//! After the hat of a house beat published for SuperCollider. Softer hits sit lower.

use super::shared::{ATTACK, CURVE, DECAY, FREQUENCY, PEDAL, decay_seconds};
use crate::dsp::{Percussive, Progress, Ramp, Stereo, Svf, WhiteNoise, lerp, pan_gains};
use crate::params::{Control, Group, UnusedControls, controls};
use crate::voices::{Handle, Hit, TICK_FRAMES, Voice, VoiceAssets, VoiceInputs};

controls! {
    pub struct Settings {
        frequency: f32 = FREQUENCY,
        decay: f32 = DECAY,
        pedal: f32 = PEDAL,
        attack: f32 = ATTACK,
        curve: f32 = CURVE,
        bandwidth: f32 = Control::octaves("Bandwidth", [0.02, 6.0], 1.0).main(4).help("From a whistle to a broad hiss."),
        pan_start: f32 = Control::bipolar("Pan Start", 0.0).group(Group::Stereo).help("Where each hit starts, from left to right."),
        pan_end: f32 = Control::bipolar("Pan End", 0.0).group(Group::Stereo).help("Where each hit is heading."),
        pan_time: f32 = Control::seconds("Pan Time", [0.01, 20.0], 0.5).group(Group::Stereo).help("How long the pan takes from its start to its end."),
    }
}

pub struct Noise {
    rate: f32,
    noise: WhiteNoise,
    envelope: Percussive,
    filter: Svf,
    gain: f32,
    pan_progress: Progress,
    pan_start: f32,
    pan_end: f32,
    pan: Ramp<[f32; 2]>,
}

impl Noise {
    /// Pans to the present position, then advances it by `frames`.
    fn move_pan(&mut self, frames: usize) {
        let position = lerp(self.pan_start, self.pan_end, self.pan_progress.skip(frames));
        self.pan.move_to(pan_gains(position).map(|side| side * self.gain), TICK_FRAMES);
    }
}

impl Voice for Noise {
    type Controls = Settings;

    fn unused(c: &Settings) -> UnusedControls {
        UnusedControls::default().for_amount(
            c.pan_start != c.pan_end,
            "a Pan End other than the Pan Start",
            &[Settings::pan_time],
        )
    }

    fn handles(c: &Settings, _: &VoiceAssets) -> Vec<Handle> {
        vec![Handle::of_decay(
            "Frequency and Decay",
            (c.decay, Settings::decay),
            (c.frequency, Settings::frequency),
        )]
    }

    fn new(rate: f32, seed: u64) -> Self {
        Self {
            rate,
            noise: WhiteNoise::new(seed, rate),
            envelope: Percussive::default(),
            filter: Svf::default(),
            gain: 0.0,
            pan_progress: Progress::default(),
            pan_start: 0.0,
            pan_end: 0.0,
            pan: Ramp::default(),
        }
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        let centre_hz = c.frequency * hit.pitch * hit.by_force(0.7);
        self.filter.set_band(centre_hz, c.bandwidth, self.rate);
        // A band passes noise power in proportion to its width; this gain evens out most of that.
        self.gain = 85.0 / ((centre_hz * c.bandwidth).min(15_000.0) + 100.0).sqrt();
        self.envelope.set(c.attack, decay_seconds(c.decay, c.pedal, hit), c.curve, self.rate);
        self.pan_start = c.pan_start;
        self.pan_end = c.pan_end;
        self.pan_progress.set(c.pan_time, self.rate);
        self.move_pan(0);
    }

    fn tick(&mut self) {
        self.move_pan(TICK_FRAMES);
    }

    fn render(&mut self, _: &VoiceInputs, out: &mut Stereo) {
        out.fill(|| {
            let sample = self.filter.process(self.noise.next() * self.envelope.next()).band;
            self.pan.next().map(|gain| gain * sample)
        });
    }

    fn is_done(&self) -> bool {
        self.envelope.is_done() && self.filter.is_quiet()
    }
}
