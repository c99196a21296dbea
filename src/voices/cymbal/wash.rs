//! A cymbal of high-passed noise.
//!
//! ```text
//! stereo pink noise ─ × envelope ─ high-pass ─ × muffle ─ out
//! ```
//!
//! After the crash of a house beat published for SuperCollider. Softer hits are darker and shorter.

use super::{DECAY, MUFFLE, WIDTH, muffled_seconds};
use crate::dsp::{
    BUTTERWORTH_Q, Decay, OnePole, Percussive, PinkNoise, Ramp, Stereo, Svf, derive_seed, lerp, width_gains,
};
use crate::params::{Control, controls};
use crate::voices::common::curve;
use crate::voices::{Articulation, Hit, Sources, TICK_FRAMES, Voice};

controls! {
    pub struct Settings {
        decay: f32 = DECAY,
        muffle: f32 = MUFFLE,
        width: f32 = WIDTH,
        frequency: f32 = Control::hertz("Frequency", [100.0, 18_000.0], 4_500.0).help("The lower edge of the noise."),
        attack: f32 = Control::seconds("Attack", [0.000_1, 10.0], 0.004).help("How long it takes to rise."),
        curve: f32 = curve(-7.0),
    }
}

const OUTPUT_GAIN: f32 = 5.7;

/// The pitch, length and filter Q that stand in for each kind of cymbal.
fn character(articulation: Articulation) -> (f32, f32, f32) {
    match articulation {
        Articulation::China => (0.45, 0.6, 2.0),
        Articulation::Splash => (1.3, 0.3, 1.0),
        Articulation::Bell => (0.55, 0.7, 14.0),
        _ => (1.0, 1.0, BUTTERWORTH_Q),
    }
}

pub struct Wash {
    rate: f32,
    /// Mid and side, each with its high-pass and the low-pass that dulls soft hits.
    noises: [(PinkNoise, Svf, OnePole); 2],
    softness: f32,
    envelope: Percussive,
    muffle: Decay,
    gains: Ramp<2>,
}

impl Voice for Wash {
    type Controls = Settings;

    fn new(rate: f32, seed: u64) -> Self {
        Self {
            rate,
            noises: [0, 1].map(|side| {
                (PinkNoise::new(derive_seed(seed, side), rate), Svf::default(), OnePole::default())
            }),
            softness: 0.0,
            envelope: Percussive::default(),
            muffle: Decay::default(),
            gains: Ramp::default(),
        }
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        let (pitch, length, q) = character(hit.articulation);
        let hz = c.frequency * hit.pitch * pitch;
        for (_, high_pass, low_pass) in &mut self.noises {
            high_pass.set(hz, q, self.rate);
            low_pass.set(hz, self.rate);
        }
        self.softness = 1.0 - hit.force;
        self.envelope.set(c.attack, c.decay * hit.length * length * hit.by_force(0.7), c.curve, self.rate);
        self.muffle.set(muffled_seconds(c.muffle, hit), self.rate);
        let gain = OUTPUT_GAIN * (BUTTERWORTH_Q / q).sqrt();
        self.gains.move_to(width_gains(c.width).map(|side| side * gain), TICK_FRAMES);
    }

    fn render(&mut self, _: &Sources, out: &mut Stereo) {
        out.fill(|| {
            let (gains, level, muffle) = (self.gains.next(), self.envelope.next(), self.muffle.next());
            let [mid, side] = [0, 1].map(|i| {
                let (noise, high_pass, low_pass) = &mut self.noises[i];
                let bright = high_pass.process(noise.next() * level).high;
                lerp(bright, low_pass.low(bright), self.softness) * gains[i] * muffle
            });
            [mid + side, mid - side]
        });
    }

    fn is_done(&self) -> bool {
        self.muffle.is_done() || (self.envelope.is_done() && self.noises[0].1.is_quiet())
    }
}
