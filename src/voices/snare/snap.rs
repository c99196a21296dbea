//! The everyday electronic snare.
//!
//! ```text
//! two sines, dropping a little ─ × their envelopes ───────────┬─ out
//! stereo noise ─ high-pass ─ falling low-pass ─ × envelope ───┘
//! ```
//!
//! Softer hits have darker, shorter noise and less of the upper tone.

use super::shared::{FREQUENCY, SIDE_STICK_PITCH, SIDE_STICK_WIRES};
use crate::dsp::{
    BUTTERWORTH_Q, Decay, MidSide, Percussive, Phase, Progress, Ramp, Stereo, Svf, WhiteNoise, derive_seed,
    ramped, semitones_to_ratio, sine, top_hz, width_gains,
};
use crate::params::{Control, Group, UnusedControls, controls};
use crate::voices::{Articulation, Coordinate, Handle, Hit, TICK_FRAMES, Voice, VoiceAssets, VoiceInputs};

const FILTER_RANGE: [f32; 2] = [200.0, 20_000.0];

controls! {
    pub struct Settings {
        frequency: f32 = FREQUENCY,
        decay: f32 = Control::seconds("Decay", [0.01, 10.0], 0.2).main(2).help("How long the shell rings."),
        drop: f32 = Control::semitones("Drop", [0.0, 48.0], 7.0).group(Group::Head).help("How far above the frequency the pitch starts."),
        overtone_ratio: f32 = Control::factor("Overtone Ratio", [1.0, 8.0], 1.78).group(Group::Head).help("The pitch of the upper tone."),
        overtone_level: f32 = Control::amount("Overtone Level", 0.5).group(Group::Head).help("The level of the upper tone."),
        snap: f32 = Control::amount("Snap", 0.55).main(3).help("From all shell to all noise."),
        snap_decay: f32 = Control::seconds("Snap Decay", [0.01, 10.0], 0.3).main(4).help("How long the noise lasts."),
        snap_start: f32 = Control::hertz("Snap Start", FILTER_RANGE, 13_000.0).group(Group::Wires).help("Where the noise's low-pass starts."),
        snap_end: f32 = Control::hertz("Snap End", FILTER_RANGE, 3_500.0).group(Group::Wires).help("Where the noise's low-pass ends."),
        snap_low_cut: f32 = Control::hertz("Snap Low Cut", [50.0, 10_000.0], 900.0).group(Group::Wires).help("Thins the noise from below."),
        width: f32 = Control::amount("Width", 0.3).group(Group::Wires).help("The stereo width of the noise."),
    }
}

const ATTACK_SECONDS: f32 = 0.000_3;
const CURVE: f32 = -6.5;
const DROP_SECONDS: f32 = 0.05;
/// The upper tone dies sooner, as a drum head's higher modes do.
const OVERTONE_LENGTH: f32 = 0.6;
const SIDE_STICK_LENGTH: f32 = 0.25;
/// Wood rings further above its fundamental than a head does.
const SIDE_STICK_OVERTONE: f32 = 2.1;

#[derive(Default)]
struct Tone {
    hz: f32,
    phase: Phase,
    level: Percussive,
}

struct NoiseChannel {
    source: WhiteNoise,
    high_pass: Svf,
    low_pass: Svf,
}

ramped! {
    struct Gains {
        /// The gains of the lower and the upper tone.
        tones: [f32; 2],
        noise: MidSide,
    }
}

pub struct Snap {
    rate: f32,
    drop_depth: f32,
    drop: Decay,
    tones: [Tone; 2],
    /// The noises of the mid and the side channel.
    noises: [NoiseChannel; 2],
    noise_level: Percussive,
    fall: Progress,
    fall_start_hz: f32,
    fall_end_hz: f32,
    gains: Ramp<Gains>,
}

impl Snap {
    /// Tunes the low-pass to its fall, then moves the fall on by `frames`.
    fn tune_to_fall(&mut self, frames: usize) {
        let (start, end) = (self.fall_start_hz, self.fall_end_hz);
        let [mid, side] = &mut self.noises;
        mid.low_pass.set(start * (end / start).powf(self.fall.skip(frames)), BUTTERWORTH_Q, self.rate);
        side.low_pass.copy_tuning(&mid.low_pass);
    }
}

impl Voice for Snap {
    type Controls = Settings;

    fn unused(c: &Settings) -> UnusedControls {
        UnusedControls::default()
            .for_amount(c.overtone_level > 0.0, "some Overtone Level", &[Settings::overtone_ratio])
            .for_amount(
                c.snap > 0.0,
                "some Snap",
                &[
                    Settings::snap_decay,
                    Settings::snap_start,
                    Settings::snap_end,
                    Settings::snap_low_cut,
                    Settings::width,
                ],
            )
    }

    fn handles(c: &Settings, _: &VoiceAssets) -> Vec<Handle> {
        vec![
            Handle::in_time(
                "Snap Start",
                Coordinate::fixed(0.0),
                Coordinate::ratio(c.snap_start, Settings::snap_start),
            ),
            Handle::of_decay(
                "Snap End",
                (c.snap_decay, Settings::snap_decay),
                (c.snap_end, Settings::snap_end),
            )
            .joined(),
            Handle::of_decay(
                "Pitch and Decay",
                (c.decay, Settings::decay),
                (c.frequency, Settings::frequency),
            ),
        ]
    }

    fn new(rate: f32, seed: u64) -> Self {
        let mut drop = Decay::default();
        drop.set(DROP_SECONDS, rate);
        Self {
            rate,
            drop_depth: 0.0,
            drop,
            tones: Default::default(),
            noises: [0, 1].map(|side| NoiseChannel {
                source: WhiteNoise::new(derive_seed(seed, side), rate),
                high_pass: Svf::default(),
                low_pass: Svf::default(),
            }),
            noise_level: Percussive::default(),
            fall: Progress::default(),
            fall_start_hz: 0.0,
            fall_end_hz: 0.0,
            gains: Ramp::default(),
        }
    }

    fn set(&mut self, controls: &Settings, hit: &Hit) {
        let mut c = *controls;
        let mut length = hit.length;
        let mut wires = 1.0;
        if hit.articulation == Articulation::SideStick {
            c.frequency *= SIDE_STICK_PITCH;
            c.overtone_ratio *= SIDE_STICK_OVERTONE;
            length *= SIDE_STICK_LENGTH;
            wires = SIDE_STICK_WIRES;
        }
        let start_ratio = semitones_to_ratio(c.drop * hit.by_force(0.4));
        self.drop_depth = start_ratio - 1.0;
        for (tone, (ratio, share)) in
            self.tones.iter_mut().zip([(1.0, 1.0), (c.overtone_ratio, OVERTONE_LENGTH)])
        {
            tone.hz = (c.frequency * hit.pitch * ratio).min(top_hz(self.rate) / start_ratio);
            tone.level.set(ATTACK_SECONDS, c.decay * length * share, CURVE, self.rate);
        }

        let noise_seconds = c.snap_decay * length * hit.by_force(0.7);
        self.noise_level.set(ATTACK_SECONDS, noise_seconds, CURVE, self.rate);
        self.fall.set(noise_seconds, self.rate);
        [self.fall_start_hz, self.fall_end_hz] =
            [c.snap_start, c.snap_end].map(|hz| hz * hit.pitch * hit.by_force(0.45));
        self.tune_to_fall(0);
        for NoiseChannel { high_pass, .. } in &mut self.noises {
            high_pass.set(c.snap_low_cut * hit.pitch, BUTTERWORTH_Q, self.rate);
        }

        let shell = 1.1 * (1.0 - c.snap * wires);
        let gains = Gains {
            tones: [shell, shell * c.overtone_level * hit.by_force(0.5)],
            noise: width_gains(c.width).scaled(1.2).scaled(c.snap).scaled(wires),
        };
        self.gains.move_to(gains, TICK_FRAMES);
    }

    fn tick(&mut self) {
        self.tune_to_fall(TICK_FRAMES);
    }

    fn render(&mut self, _: &VoiceInputs, out: &mut Stereo) {
        out.fill(|| {
            let gains = self.gains.next();
            let cycles_per_hz = (1.0 + self.drop_depth * self.drop.next()) / self.rate;
            let [lower, upper] = [0, 1].map(|i| {
                let Tone { hz, phase, level } = &mut self.tones[i];
                sine(phase.advance(*hz * cycles_per_hz)) * level.next() * gains.tones[i]
            });
            let noise_level = self.noise_level.next();
            let [mid, side] = self.noises.each_mut().map(|NoiseChannel { source, high_pass, low_pass }| {
                low_pass.process(high_pass.process(source.next()).high).low * noise_level
            });
            let (centre, side) = (lower + upper + mid * gains.noise.mid, side * gains.noise.side);
            [centre + side, centre - side]
        });
    }

    fn is_done(&self) -> bool {
        self.tones[0].level.is_done() && self.noise_level.is_done()
    }
}
