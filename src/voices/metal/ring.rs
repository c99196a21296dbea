//! A small cymbal of ring-modulated square waves.
//!
//! ```text
//! square × square × (1 + pink noise) × decay ─┬─ two resonant high-passes ─ low-pass ─ out
//!                         pink noise × swell ─┘
//! ```
//!
//! After the cymbal in Hans Mikelson's "More Csound Drums". Softer hits are darker.

use super::shared::{DECAY, FREQUENCY, PEDAL, PITCH, WIDTH, decay_seconds};
use crate::dsp::{
    BUTTERWORTH_Q, Cycle, Decay, MidSide, Phase, PinkNoise, Progress, Ramp, Random, Stereo, Svf, Wavetable,
    lerp, ramped, smoothstep, top_hz, width_gains,
};
use crate::params::{Control, Group, UnusedControls, controls};
use crate::voices::noise_source::{NOISE_SOURCE, NoiseSource, NoiseStandIn};
use crate::voices::{Handle, Hit, TICK_FRAMES, Voice, VoiceAssets, VoiceInputs};

controls! {
    pub struct Settings {
        frequency: f32 = FREQUENCY,
        decay: f32 = DECAY,
        pedal: f32 = PEDAL,
        pitch: f32 = PITCH,
        width: f32 = WIDTH,
        ratio: f32 = Control::factor("Ratio", [0.5, 8.0], 1.447).main(5).help("The pitch of the second square. Simple ratios hum; others clang."),
        q: f32 = Control::quality("Q", [1.0, 100.0], 4.0).group(Group::Metal).help("How sharply the first filter rings."),
        overtone_level: f32 = Control::amount("Overtone Level", 0.5).group(Group::Metal).help("The level of the second filter."),
        overtone_ratio: f32 = Control::factor("Overtone Ratio", [0.25, 8.0], 1.5).group(Group::Metal).help("Where the second filter sits, against the first."),
        overtone_q: f32 = Control::factor("Overtone Q", [0.05, 4.0], 0.5).group(Group::Metal).help("The Q of the second filter, against the first."),
        swell: f32 = Control::amount("Swell", 0.2).group(Group::Envelope).help("The level of the noise that swells after the strike."),
        noise_source: NoiseSource = NOISE_SOURCE.group(Group::Metal),
    }
}

const END_LEVEL: f32 = 0.01;
/// The last part of the length fades out, so that the end is not heard as a cut.
const FADE_SHARE: f32 = 0.2;
const AIR_HZ: f32 = 15_000.0;
const OUTPUT_GAIN: f32 = 1.4;

/// One channel's noise and filters.
struct Channel {
    noise: PinkNoise,
    high_passes: [Svf; 2],
    air: Svf,
}

#[derive(Clone, Copy)]
struct Square {
    phase: Phase,
    cycle: &'static Cycle,
    /// The frequency, in cycles a frame.
    step: f32,
}

ramped! {
    struct Gains {
        filter: f32,
        overtone_filter: f32,
        swell: f32,
        noise: MidSide,
    }
}

pub struct Ring {
    rate: f32,
    squares: [Square; 2],
    age: Progress,
    fall: Decay,
    channels: [Channel; 2],
    stand_in: Option<NoiseStandIn>,
    gains: Ramp<Gains>,
}

/// Returns the swell's level: up for a fifth of the length, down to 0.3 by three fifths, and out.
fn swell_at(age: f32) -> f32 {
    match age {
        ..0.2 => age / 0.2,
        ..0.6 => lerp(1.0, 0.3, (age - 0.2) / 0.4),
        _ => lerp(0.3, 0.0, (age - 0.6) / 0.4),
    }
}

impl Voice for Ring {
    type Controls = Settings;

    fn unused(c: &Settings) -> UnusedControls {
        UnusedControls::default().for_amount(
            c.overtone_level > 0.0,
            "some Overtone Level",
            &[Settings::overtone_ratio, Settings::overtone_q],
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
        let mut random = Random::new(seed);
        Self {
            rate,
            squares: [Square {
                phase: Phase::default(),
                cycle: Wavetable::square().cycle(1.0, 0.0),
                step: 0.0,
            }; 2],
            age: Progress::default(),
            fall: Decay::default(),
            channels: [(); 2].map(|()| Channel {
                noise: PinkNoise::new(random.seed(), rate),
                high_passes: Default::default(),
                air: Svf::default(),
            }),
            stand_in: None,
            gains: Ramp::default(),
        }
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        for (Square { cycle, step, .. }, ratio) in self.squares.iter_mut().zip([1.0, c.ratio]) {
            let hz = (c.pitch * hit.pitch * ratio).min(0.99 * top_hz(self.rate));
            *cycle = Wavetable::square().cycle(hz, top_hz(self.rate));
            *step = hz / self.rate;
        }
        self.stand_in.get_or_insert_with(|| NoiseStandIn::new(c.noise_source, hit));
        let seconds = decay_seconds(c.decay, c.pedal, hit);
        self.age.set(seconds, self.rate);
        self.fall.set_fall_to(END_LEVEL, seconds, self.rate);

        // Csound's `rezzy` peaks a little above its cutoff, with a Q of half its resonance figure,
        // and turns down as that rises.
        let resonances = [c.q, c.q * c.overtone_q];
        let hz = 1.08 * c.frequency * hit.pitch * hit.by_force(0.85);
        for channel in &mut self.channels {
            channel.high_passes[0].set(hz, (0.5 * resonances[0]).max(0.5), self.rate);
            channel.high_passes[1].set(hz * c.overtone_ratio, (0.5 * resonances[1]).max(0.5), self.rate);
            channel.air.set(AIR_HZ * hit.by_force(0.55), BUTTERWORTH_Q, self.rate);
        }
        let [first, second] = resonances.map(|resonance| OUTPUT_GAIN / (1.0 + resonance).sqrt());
        let gains = Gains {
            filter: first,
            overtone_filter: second * c.overtone_level,
            swell: c.swell,
            noise: width_gains(c.width),
        };
        self.gains.move_to(gains, TICK_FRAMES);
    }

    fn render(&mut self, inputs: &VoiceInputs, out: &mut Stereo) {
        let mut frames = 0..;
        out.fill(|| {
            let gains = self.gains.next();
            let age = self.age.next();
            let squares: f32 = self
                .squares
                .iter_mut()
                .map(|square| square.cycle.at(square.phase.advance(square.step)))
                .product();
            let metal = squares * self.fall.next();
            let noise_gain = metal + gains.swell * swell_at(age);
            let stand_in = self.stand_in.as_mut().and_then(|own| {
                let [left, right] = own.next(inputs, frames.next()?, self.rate)?;
                Some(if own.is_wide() { [left, right] } else { [0.5 * (left + right), 0.5 * (left - right)] })
            });
            let noises =
                stand_in.unwrap_or_else(|| self.channels.each_mut().map(|channel| channel.noise.next()));
            let noises = gains.noise.mix(noises);
            let fade = smoothstep((1.0 - age) / FADE_SHARE);
            [0, 1].map(|i| {
                let channel = &mut self.channels[i];
                let [first, second] = channel.high_passes.each_mut().map(|filter| {
                    let bands = filter.process(metal + noises[i] * noise_gain);
                    bands.high + bands.band
                });
                channel.air.process(first * gains.filter + second * gains.overtone_filter).low * fade
            })
        });
    }

    fn is_done(&self) -> bool {
        self.age.is_done()
    }
}
