//! A snare whose wires rattle in step with its shell.
//!
//! ```text
//! pulse ─┬─ ladder at the frequency ──┬────────────────────────────────────────┐
//!        │                            × pink noise ─ crossed delays ─ filters ─┼─ out
//!        └─ ladder at 2.1 times that ──────────────────────────────────────────┘
//! ```
//!
//! After the snare in Hans Mikelson's "More Csound Drums". Softer hits bend less and have duller,
//! quieter wires.

use super::shared::{FREQUENCY, SIDE_STICK_PITCH, SIDE_STICK_WIRES};
use crate::dsp::{
    BUTTERWORTH_Q, Delay, Ladder, OnePole, PinkNoise, Progress, Ramp, SILENCE, Stereo, Svf, decay_gain,
    derive_seed, lerp, ramped, smoothstep,
};
use crate::params::{Control, Controls, Group, UnusedControls, controls};
use crate::voices::noise_source::{NOISE_SOURCE, NoiseSource, NoiseStandIn};
use crate::voices::{Articulation, Handle, Hit, TICK_FRAMES, Voice, VoiceAssets, VoiceInputs};

controls! {
    pub struct Settings {
        frequency: f32 = FREQUENCY,
        resonance: f32 = Control::amount("Resonance", 0.7).main(5).help("How long the shell rings."),
        bend: f32 = Control::factor("Bend", [0.25, 4.0], 1.5).group(Group::Head).help("How far the pitch bends before it comes back."),
        bend_time: f32 = Control::seconds("Bend Time", [0.005, 2.0], 0.1).group(Group::Head).help("How long the bend takes each way."),
        spring_tone: f32 = Control::factor("Spring Tone", [0.25, 4.0], 1.0).group(Group::Wires).help("The pitch of the wires."),
        spring_mix: f32 = Control::amount("Spring Mix", 1.0).main(6).help("The level of the wires."),
        spring_q: f32 = Control::quality("Spring Q", [0.25, 100.0], 1.0).group(Group::Wires).help("How sharply the wires ring."),
        spring_decay: f32 = Control::seconds("Spring Decay", [0.02, 4.0], 0.135).main(7).help("How long the wires rattle on."),
        noise_source: NoiseSource = NOISE_SOURCE.group(Group::Wires),
    }
}

const PULSE_PERIODS: f32 = 0.42;
/// The pulse sags between these levels, as the published oscillator's does.
const PULSE_START: f32 = -2.8;
const PULSE_END: f32 = -1.7;
const UPPER_RATIO: f32 = 2.1;
const NOISE_GAIN: f32 = 3.3;
const DELAY_SECONDS: f32 = 0.01;
const HIGH_PASS_HZ: f32 = 2_700.0;
const BAND_HZ: [f32; 2] = [2_000.0, 5_400.0];
const BAND_GAINS: [f32; 2] = [0.7, 0.3];
const BAND_WIDTH_HZ: f32 = 500.0;
const AIR_HZ: f32 = 15_000.0;
/// The cutoff of the filter that removes the offset of the one-sided pulse.
const DC_CUT_HZ: f32 = 8.0;
const OUTPUT_GAIN: f32 = 0.55;

/// The filters of one channel's wires.
#[derive(Clone, Copy, Default)]
struct Wires {
    high_pass: Svf,
    bands: [Svf; 2],
    air: Svf,
}

impl Wires {
    fn tune(&mut self, pitch: f32, q: f32, air_hz: f32, rate: f32) {
        self.high_pass.set(HIGH_PASS_HZ * pitch, 2.8 * q, rate);
        for (band, hz) in self.bands.iter_mut().zip(BAND_HZ) {
            band.set(hz * pitch, hz * pitch * q / BAND_WIDTH_HZ, rate);
        }
        self.air.set(air_hz, BUTTERWORTH_Q, rate);
    }

    fn process(&mut self, noise: f32, echo: f32, high_pass_gain: f32) -> f32 {
        let resonant = self.high_pass.process(noise + echo);
        let bands: f32 =
            self.bands.iter_mut().zip(BAND_GAINS).map(|(band, gain)| band.process(noise).band * gain).sum();
        self.air.process((resonant.high + resonant.band) * high_pass_gain + bands).low
    }
}

ramped! {
    struct Gains {
        wires: f32,
        high_pass: f32,
        feedback: f32,
    }
}

/// State that is reset without allocating.
struct SpringState {
    settings: Settings,
    hit: Hit,
    pulse: Progress,
    bend: Progress,
    ladders: [Ladder; 2],
    dc_cut: OnePole,
    noises: [PinkNoise; 2],
    stand_in: Option<NoiseStandIn>,
    wires: [Wires; 2],
    gains: Ramp<Gains>,
    quiet_frames: usize,
}

impl SpringState {
    fn new(rate: f32, seed: u64) -> Self {
        let dc_cut = OnePole::new(DC_CUT_HZ, rate);
        Self {
            settings: Settings::read([]),
            hit: Hit::default(),
            pulse: Progress::default(),
            bend: Progress::default(),
            ladders: Default::default(),
            dc_cut,
            noises: [0, 1].map(|side| PinkNoise::new(derive_seed(seed, side), rate)),
            stand_in: None,
            wires: Default::default(),
            gains: Ramp::default(),
            quiet_frames: 0,
        }
    }

    /// Tunes every filter to the bend, then moves the bend on by `frames`.
    fn tune_to_bend(&mut self, frames: usize, rate: f32) {
        let (c, hit) = (&self.settings, &self.hit);
        let there_and_back = 1.0 - (2.0 * self.bend.skip(frames) - 1.0).abs();
        let pitch = hit.pitch * lerp(1.0, c.bend, there_and_back * hit.by_force(0.5));
        self.ladders[0].set_ring(c.frequency * pitch, 0.9 * c.resonance, rate);
        self.ladders[1].set_ring(c.frequency * pitch * UPPER_RATIO, 0.75 * c.resonance, rate);
        for wires in &mut self.wires {
            wires.tune(c.spring_tone * pitch, c.spring_q, AIR_HZ * hit.by_force(0.3), rate);
        }
    }

    fn next_pulse(&mut self) -> f32 {
        let position = self.pulse.next();
        // Rounded corners keep the pulse from aliasing.
        lerp(PULSE_START, PULSE_END, position) * smoothstep(30.0 * position.min(1.0 - position))
    }
}

pub struct Spring {
    rate: f32,
    state: SpringState,
    delays: [Delay; 2],
    delay_frames: usize,
}

impl Voice for Spring {
    type Controls = Settings;
    const ALLOCATES: bool = true;

    fn unused(c: &Settings) -> UnusedControls {
        UnusedControls::default()
            .for_amount(c.bend != 1.0, "a Bend other than 1", &[Settings::bend_time])
            .for_amount(c.spring_mix > 0.0, "some Spring Mix", &[Settings::spring_tone, Settings::spring_q])
    }

    fn handles(c: &Settings, _: &VoiceAssets) -> Vec<Handle> {
        vec![Handle::of_decay(
            "Pitch and Decay",
            (c.spring_decay, Settings::spring_decay),
            (c.frequency, Settings::frequency),
        )]
    }

    fn new(rate: f32, seed: u64) -> Self {
        let delay_frames = (DELAY_SECONDS * rate).ceil() as usize;
        Self {
            rate,
            state: SpringState::new(rate, seed),
            delays: [delay_frames; 2].map(Delay::new),
            delay_frames,
        }
    }

    fn restart(&mut self, rate: f32, seed: u64) {
        self.state = SpringState::new(rate, seed);
        self.delays.iter_mut().for_each(Delay::clear);
    }

    fn set(&mut self, controls: &Settings, hit: &Hit) {
        let mut c = *controls;
        if hit.articulation == Articulation::SideStick {
            c.frequency *= SIDE_STICK_PITCH;
            c.spring_mix *= SIDE_STICK_WIRES;
            c.spring_decay *= SIDE_STICK_WIRES;
        }
        let state = &mut self.state;
        state.settings = c;
        state.hit = *hit;
        state.stand_in.get_or_insert_with(|| NoiseStandIn::new(c.noise_source, hit));
        state.pulse.set(PULSE_PERIODS / (c.frequency * hit.pitch), self.rate);
        state.bend.set(2.0 * c.bend_time, self.rate);
        // Csound's `rezzy` turns down as its resonance rises.
        let high_pass_gain = 0.8 / (1.0 + 5.0 * c.spring_q).sqrt();
        let feedback = decay_gain(DELAY_SECONDS, c.spring_decay * hit.length);
        let wires = 4.0 * c.spring_mix * hit.by_force(0.6);
        state.gains.move_to(Gains { wires, high_pass: high_pass_gain, feedback }, TICK_FRAMES);
        state.tune_to_bend(0, self.rate);
    }

    fn tick(&mut self) {
        self.state.tune_to_bend(TICK_FRAMES, self.rate);
    }

    fn render(&mut self, inputs: &VoiceInputs, out: &mut Stereo) {
        let state = &mut self.state;
        let mut frames = 0..;
        out.fill(|| {
            let gains = state.gains.next();
            let pulse = state.next_pulse();
            let lower = state.ladders[0].process(pulse);
            let tone = state.dc_cut.high(lower + state.ladders[1].process(0.5 * pulse) + 0.1 * pulse);

            let echoes = [0, 1].map(|side| self.delays[side].read(self.delay_frames));
            let stand_in =
                state.stand_in.as_mut().and_then(|own| own.next(inputs, frames.next()?, self.rate));
            let noises = stand_in.unwrap_or_else(|| state.noises.each_mut().map(PinkNoise::next));
            let frame = [0, 1].map(|side| {
                let noise = NOISE_GAIN * lower * noises[side];
                self.delays[side].write(noise - gains.feedback * echoes[1 - side]);
                OUTPUT_GAIN
                    * (tone + gains.wires * state.wires[side].process(noise, echoes[side], gains.high_pass))
            });
            let is_quiet = frame[0].abs() + frame[1].abs() + echoes[0].abs() < SILENCE;
            state.quiet_frames = if is_quiet { state.quiet_frames + 1 } else { 0 };
            frame
        });
    }

    fn is_done(&self) -> bool {
        self.state.quiet_frames > self.delay_frames && self.state.ladders[0].is_quiet()
    }
}
