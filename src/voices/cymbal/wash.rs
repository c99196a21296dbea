//! A cymbal of high-passed noise.
//!
//! ```text
//! stereo pink noise ─ × envelope ─ high-pass ─ × muffle ─ out
//! ```
//!
//! After the crash of a house beat published for SuperCollider. Softer hits are darker and shorter.

use super::shared::{DECAY, MUFFLE, WIDTH, muffled_seconds};
use crate::dsp::{
    BUTTERWORTH_Q, Decay, MidSide, OnePole, Percussive, PinkNoise, Ramp, Stereo, Svf, derive_seed, lerp,
    width_gains,
};
use crate::params::{Control, Group, Role, controls};
use crate::voices::common::curve;
use crate::voices::{Articulation, Handle, Hit, TICK_FRAMES, Voice, VoiceAssets, VoiceInputs};

controls! {
    pub struct Settings {
        decay: f32 = DECAY,
        muffle: f32 = MUFFLE,
        width: f32 = WIDTH,
        frequency: f32 = Control::hertz("Frequency", [100.0, 18_000.0], 4_500.0).main(5).help("The lower edge of the noise."),
        attack: f32 = Control::seconds("Attack", [0.000_1, 10.0], 0.004).group(Group::Wash).role(Role::Playing).help("How long it takes to rise."),
        curve: f32 = curve(-7.0).group(Group::Wash),
    }
}

const OUTPUT_GAIN: f32 = 5.7;

/// What stands in for each kind of cymbal.
struct Character {
    pitch: f32,
    length: f32,
    q: f32,
}

fn character(articulation: Articulation) -> Character {
    match articulation {
        Articulation::China => Character { pitch: 0.45, length: 0.6, q: 2.0 },
        Articulation::Splash => Character { pitch: 1.3, length: 0.3, q: 1.0 },
        Articulation::Bell => Character { pitch: 0.55, length: 0.7, q: 14.0 },
        _ => Character { pitch: 1.0, length: 1.0, q: BUTTERWORTH_Q },
    }
}

struct Channel {
    noise: PinkNoise,
    high_pass: Svf,
    /// The filter that dulls soft hits.
    low_pass: OnePole,
}

pub struct Wash {
    rate: f32,
    /// The mid and the side channel.
    channels: [Channel; 2],
    softness: f32,
    envelope: Percussive,
    muffle: Decay,
    gains: Ramp<MidSide>,
}

impl Voice for Wash {
    type Controls = Settings;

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
            channels: [0, 1].map(|side| Channel {
                noise: PinkNoise::new(derive_seed(seed, side), rate),
                high_pass: Svf::default(),
                low_pass: OnePole::default(),
            }),
            softness: 0.0,
            envelope: Percussive::default(),
            muffle: Decay::default(),
            gains: Ramp::default(),
        }
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        let Character { pitch, length, q } = character(hit.articulation);
        let hz = c.frequency * hit.pitch * pitch;
        for Channel { high_pass, low_pass, .. } in &mut self.channels {
            high_pass.set(hz, q, self.rate);
            low_pass.set(hz, self.rate);
        }
        self.softness = 1.0 - hit.force;
        self.envelope.set(c.attack, c.decay * hit.length * length * hit.by_force(0.7), c.curve, self.rate);
        self.muffle.set(muffled_seconds(c.muffle, hit), self.rate);
        let gain = OUTPUT_GAIN * (BUTTERWORTH_Q / q).sqrt();
        self.gains.move_to(width_gains(c.width).scaled(gain), TICK_FRAMES);
    }

    fn render(&mut self, _: &VoiceInputs, out: &mut Stereo) {
        out.fill(|| {
            let gains = self.gains.next();
            let level = self.envelope.next();
            let muffle = self.muffle.next();
            let [mid, side] = self.channels.each_mut().map(|Channel { noise, high_pass, low_pass }| {
                let bright = high_pass.process(noise.next() * level).high;
                lerp(bright, low_pass.low(bright), self.softness)
            });
            let (mid, side) = (mid * gains.mid * muffle, side * gains.side * muffle);
            [mid + side, mid - side]
        });
    }

    fn is_done(&self) -> bool {
        self.muffle.is_done() || (self.envelope.is_done() && self.channels[0].high_pass.is_quiet())
    }
}
