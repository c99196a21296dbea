//! A ride of ten square waves, frequency-modulated by ten slow ones.
//!
//! ```text
//! 10 × [ sagging square × depth + pitch ─ × ratio ─ square ─ pan ] ─ × envelope ─ high-pass ─ out
//! ```
//!
//! After the "zaps" of a house beat published for SuperCollider. Its slow squares sag towards
//! zero between edges, and that sag is what turns each jump in pitch into a zap. Softer hits are
//! modulated less, and are darker.

use super::shared::{ATTACK, CURVE, DECAY, FREQUENCY, PEDAL, PITCH, WIDTH, decay_seconds};
use crate::dsp::{
    BUTTERWORTH_Q, Cycle, OnePole, Percussive, Phase, Ramp, Stereo, Svf, Wavetable, lerp, pan_gains, top_hz,
};
use crate::params::{Control, Group, Scale, Unit, UnusedControls, controls};
use crate::voices::{Handle, Hit, TICK_FRAMES, Voice, VoiceAssets, VoiceInputs};

controls! {
    pub struct Settings {
        frequency: f32 = FREQUENCY,
        decay: f32 = DECAY,
        pedal: f32 = PEDAL,
        pitch: f32 = PITCH,
        attack: f32 = ATTACK,
        curve: f32 = CURVE,
        width: f32 = WIDTH,
        zap_rate: f32 = Control::hertz("Zap Rate", [0.5, 100.0], 15.0).group(Group::Metal).help("How often the slowest oscillators jump in pitch."),
        zap_depth: f32 = Control::new("Zap Depth", Unit::Hertz, Scale::Cubic, [0.0, 10_000.0], 3_250.0).main(6).help("How far they jump."),
    }
}

const PAIRS: usize = 10;
const MODULATOR_RATIOS: [f32; PAIRS] = [1.0, 1.14, 0.97, 6.0, 7.0, 8.0, 9.0, 10.0, 1.04, 1.2];
const CARRIER_RATIOS: [f32; PAIRS] = [1.0, 1.41, 0.99, 2.4921, 5.0, 6.0, 1.397, 1.0, 1.41, 0.99];
/// The time constant of the sag.
const SAG_SECONDS: f32 = 0.0227;
/// The published squares grow louder with pitch, to twice the level here, which makes the sizzle.
const LIFT_HZ: f32 = 11_000.0;
const OUTPUT_GAIN: f32 = 0.12;

/// A modulator and its carrier.
#[derive(Clone, Copy)]
struct Pair {
    /// How far the modulator is through its half cycle.
    half_cycle: f32,
    next_edge: f32,
    modulator: f32,
    phase: Phase,
    cycle: &'static Cycle,
    step: f32,
    pan: [f32; 2],
    gains: Ramp<[f32; 2]>,
}

#[derive(Default)]
struct Filters {
    high_pass: Svf,
    /// The filter that dulls soft hits.
    low_pass: OnePole,
}

pub struct Zap {
    rate: f32,
    pairs: [Pair; PAIRS],
    carrier_hz: f32,
    depth_hz: f32,
    zap_rate_hz: f32,
    sag_per_tick: f32,
    envelope: Percussive,
    /// The filters of the left and the right channel.
    filters: [Filters; 2],
    softness: f32,
}

impl Zap {
    fn tune_carriers(&mut self) {
        for (pair, ratio) in self.pairs.iter_mut().zip(CARRIER_RATIOS) {
            let hz = (self.carrier_hz + self.depth_hz * pair.modulator) * ratio;
            pair.cycle = Wavetable::square().cycle(hz, top_hz(self.rate));
            pair.step = hz / self.rate;
            let lift = (1.0 + (hz / LIFT_HZ).powi(2)).min(2.0);
            pair.gains.move_to(pair.pan.map(|side| side * lift), TICK_FRAMES);
        }
    }
}

impl Voice for Zap {
    type Controls = Settings;

    fn unused(c: &Settings) -> UnusedControls {
        UnusedControls::default().for_amount(c.zap_depth > 0.0, "some Zap Depth", &[Settings::zap_rate])
    }

    fn handles(c: &Settings, _: &VoiceAssets) -> Vec<Handle> {
        vec![Handle::of_decay(
            "Frequency and Decay",
            (c.decay, Settings::decay),
            (c.frequency, Settings::frequency),
        )]
    }

    fn new(rate: f32, _seed: u64) -> Self {
        let pair = Pair {
            half_cycle: 0.0,
            next_edge: -1.0,
            modulator: 0.0,
            phase: Phase::default(),
            cycle: Wavetable::square().cycle(1.0, 0.0),
            step: 0.0,
            pan: [0.0; 2],
            gains: Ramp::default(),
        };
        Self {
            rate,
            pairs: [pair; PAIRS],
            carrier_hz: 0.0,
            depth_hz: 0.0,
            zap_rate_hz: 0.0,
            sag_per_tick: (-(TICK_FRAMES as f32) / (SAG_SECONDS * rate)).exp(),
            envelope: Percussive::default(),
            filters: Default::default(),
            softness: 0.0,
        }
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        self.carrier_hz = c.pitch * hit.pitch;
        self.depth_hz = c.zap_depth * hit.pitch * hit.by_force(0.6);
        self.zap_rate_hz = c.zap_rate;
        for (i, pair) in self.pairs.iter_mut().enumerate() {
            let position = c.width * lerp(-1.0, 1.0, i as f32 / (PAIRS - 1) as f32);
            pair.pan = pan_gains(position);
        }
        self.tune_carriers();
        self.envelope.set(c.attack, decay_seconds(c.decay, c.pedal, hit), c.curve, self.rate);
        for Filters { high_pass, low_pass } in &mut self.filters {
            high_pass.set(c.frequency * hit.pitch, BUTTERWORTH_Q, self.rate);
            low_pass.set(c.frequency * hit.pitch, self.rate);
        }
        self.softness = 1.0 - hit.force;
    }

    fn tick(&mut self) {
        self.tune_carriers();
        let half_cycles = 2.0 * self.zap_rate_hz * TICK_FRAMES as f32 / self.rate;
        for (pair, ratio) in self.pairs.iter_mut().zip(MODULATOR_RATIOS) {
            pair.modulator *= self.sag_per_tick;
            pair.half_cycle += (half_cycles * ratio).min(1.0);
            if pair.half_cycle >= 1.0 {
                pair.half_cycle -= 1.0;
                pair.modulator += pair.next_edge;
                pair.next_edge = -pair.next_edge;
            }
        }
    }

    fn render(&mut self, _: &VoiceInputs, out: &mut Stereo) {
        out.clear();
        for pair in &mut self.pairs {
            let Pair { cycle, mut phase, step, mut gains, .. } = *pair;
            out.map(|[left, right]| {
                let square = cycle.at(phase.advance(step));
                let [left_gain, right_gain] = gains.next();
                [left + square * left_gain, right + square * right_gain]
            });
            pair.phase = phase;
            pair.gains = gains;
        }
        out.map(|mut frame| {
            let level = OUTPUT_GAIN * self.envelope.next();
            for (sample, Filters { high_pass, low_pass }) in frame.iter_mut().zip(&mut self.filters) {
                let bright = high_pass.process(*sample * level).high;
                *sample = lerp(bright, low_pass.low(bright), self.softness);
            }
            frame
        });
    }

    fn is_done(&self) -> bool {
        self.envelope.is_done() && self.filters[0].high_pass.is_quiet()
    }
}
