//! A plucked string, from a bass to a bell.
//!
//! ```text
//! one cycle of saw and noise ─ low-pass ─┬─ delay of one period ─ low-pass ─ × decay ─┬─ out
//!                                        └────────────────────────────────────────────┘
//! ```
//!
//! The algorithm is Karplus and Strong's (1983). As Jaffe and Smith advise, the delay is
//! fractional and allows for the lag of its own filter, which keeps high notes in tune. Softer
//! notes are plucked with a duller pick.

use std::f32::consts::TAU;

use super::shared::{BEND_RANGE, DECAY, GLIDE, LEGATO, NOTE, Pitch, PitchSettings, RELEASE};
use crate::dsp::{
    ArEnvelope, BUTTERWORTH_Q, Delay, OnePole, Progress, Ramp, SILENCE, Stereo, Svf, WhiteNoise, decay_gain,
    ramped, smoothstep,
};
use crate::params::{Control, controls};
use crate::voices::{Handle, Hit, KeyPitches, TICK_FRAMES, Voice, VoiceAssets, VoiceInputs};

controls! {
    pub struct Settings {
        note: u8 = NOTE,
        glide: f32 = GLIDE,
        legato: bool = LEGATO,
        bend_range: f32 = BEND_RANGE,
        decay: f32 = DECAY,
        release: f32 = RELEASE,
        damping: f32 = Control::amount("Damping", 0.5).main(5).help("How much sooner the high harmonics die."),
        pick: f32 = Control::hertz("Pick", [100.0, 20_000.0], 2_500.0).main(4).help("The brightness of the pluck."),
    }
}

const MIN_HZ: f32 = 16.0;
const MIN_PERIOD_FRAMES: f32 = 5.0;
/// What `damping` takes from a harmonic at 1 kHz, in nepers a second, at its two ends. The loss
/// grows with the square of the frequency.
const MIN_DAMPING_LOSS: f32 = 0.02;
const MAX_DAMPING_LOSS: f32 = 100.0;
const MAX_FEEDBACK: f32 = 0.999_9;
const DC_CUT_HZ: f32 = 6.0;
const OUTPUT_GAIN: f32 = 0.7;

ramped! {
    struct LoopTuning {
        delay_frames: f32,
        /// The coefficient of the one-pole low-pass.
        filter_coefficient: f32,
        feedback: f32,
    }
}

/// State that is reset without allocating.
struct PluckState {
    pitch: Pitch,
    decay_seconds: f32,
    damping_loss: f32,
    pluck: Progress,
    noise: WhiteNoise,
    pick: Svf,
    tuning: Ramp<LoopTuning>,
    filtered: f32,
    dc_cut: OnePole,
    envelope: ArEnvelope,
    quiet_frames: usize,
}

impl PluckState {
    fn new(rate: f32, seed: u64) -> Self {
        let dc_cut = OnePole::new(DC_CUT_HZ, rate);
        Self {
            pitch: Pitch::default(),
            decay_seconds: 0.0,
            damping_loss: 0.0,
            pluck: Progress::default(),
            noise: WhiteNoise::new(seed, rate),
            pick: Svf::default(),
            tuning: Ramp::default(),
            filtered: 0.0,
            dc_cut,
            envelope: ArEnvelope::default(),
            quiet_frames: 0,
        }
    }

    /// Tunes the loop, then moves the slide on by `frames`.
    fn retune(&mut self, frames: usize, rate: f32) {
        let hz = self.pitch.advance(frames).max(MIN_HZ).min(rate / MIN_PERIOD_FRAMES);
        // A one-pole filter with this spread of its impulse response has the wanted loss a period.
        let spread = 2.0 * self.damping_loss / hz * (rate / (TAU * 1_000.0)).powi(2);
        let coefficient = 2.0 / (1.0 + (1.0 + 4.0 * spread).sqrt());
        let angle = TAU * hz / rate;
        let (real, imaginary) = (1.0 - (1.0 - coefficient) * angle.cos(), (1.0 - coefficient) * angle.sin());
        let (lag_frames, filter_gain) = (imaginary.atan2(real) / angle, coefficient / real.hypot(imaginary));
        let feedback = (decay_gain(1.0 / hz, self.decay_seconds) / filter_gain).min(MAX_FEEDBACK);
        // The delay is read at no less than half speed and no more than double, or a leap would chirp.
        let (wanted, now) = (rate / hz - lag_frames, self.tuning.now().map(|now| now.delay_frames));
        let frames =
            now.map_or(wanted, |now| wanted.clamp(now - TICK_FRAMES as f32, now + 0.5 * TICK_FRAMES as f32));
        self.tuning.move_to(
            LoopTuning { delay_frames: frames, filter_coefficient: coefficient, feedback },
            TICK_FRAMES,
        );
        self.pluck.set(1.0 / hz, rate);
    }

    fn next_pluck(&mut self) -> f32 {
        let (is_over, position) = (self.pluck.is_done(), self.pluck.next());
        let shape = if is_over {
            0.0
        } else {
            (1.0 - 2.0 * position + 0.5 * self.noise.next()) * smoothstep(40.0 * (1.0 - position))
        };
        self.pick.process(shape).low
    }
}

pub struct Pluck {
    rate: f32,
    state: PluckState,
    delay: Delay,
}

impl Voice for Pluck {
    type Controls = Settings;
    const ALLOCATES: bool = true;

    fn handles(c: &Settings, _: &VoiceAssets) -> Vec<Handle> {
        vec![Handle::of_decay("Pick and Decay", (c.decay, Settings::decay), (c.pick, Settings::pick))]
    }

    fn new(rate: f32, seed: u64) -> Self {
        Self { rate, state: PluckState::new(rate, seed), delay: Delay::new((rate / MIN_HZ) as usize + 4) }
    }

    fn restart(&mut self, rate: f32, seed: u64) {
        self.state = PluckState::new(rate, seed);
        self.delay.clear();
    }

    fn tune(&mut self, pitches: &KeyPitches) {
        self.state.pitch.keys = *pitches;
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        let state = &mut self.state;
        let pitch = PitchSettings {
            note: c.note,
            glide_seconds: c.glide,
            bend_range: c.bend_range,
            is_legato: c.legato,
        };
        state.pitch.set(pitch, hit, self.rate);
        state.decay_seconds = c.decay * hit.length;
        // Higher notes have lighter strings, or the top octaves would be over in a moment.
        let gauge = (110.0 / state.pitch.hz).min(1.0);
        state.damping_loss = gauge * MIN_DAMPING_LOSS * (MAX_DAMPING_LOSS / MIN_DAMPING_LOSS).powf(c.damping);
        state.pick.set((c.pick * hit.by_force(0.2)).max(state.pitch.hz), BUTTERWORTH_Q, self.rate);
        state.envelope.set(0.0, c.release, self.rate);
        state.retune(0, self.rate);
    }

    fn release(&mut self) {
        self.state.envelope.release();
    }

    fn tick(&mut self) {
        self.state.retune(TICK_FRAMES, self.rate);
    }

    fn render(&mut self, _: &VoiceInputs, out: &mut Stereo) {
        let state = &mut self.state;
        out.fill_mono(|| {
            let LoopTuning { delay_frames, filter_coefficient, feedback } = state.tuning.next();
            state.filtered += (self.delay.read_between(delay_frames) - state.filtered) * filter_coefficient;
            let sample = state.next_pluck() + feedback * state.filtered;
            self.delay.write(sample);
            OUTPUT_GAIN * state.dc_cut.high(sample) * state.envelope.next()
        });
        state.quiet_frames = out.quiet_frames_after(state.quiet_frames, SILENCE);
    }

    fn is_done(&self) -> bool {
        self.state.envelope.is_done() || self.state.quiet_frames as f32 > self.rate / MIN_HZ
    }
}
