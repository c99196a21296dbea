//! A drum-machine kick or tom: a sine that drops in pitch, a click and a little noise.
//!
//! ```text
//! frequency + drop ─ sine ─ × body envelope ───┐
//! white noise ─ low-pass ─ × click envelope ───┼─ out
//! pink noise ─ band-pass ─ × body envelope³ ───┘
//! ```
//!
//! After the kick of a house beat published for SuperCollider, which credits the Rumblesan blog.
//! Softer hits drop less and have a duller click.

use super::shared::{DECAY, FREQUENCY};
use crate::dsp::{
    BUTTERWORTH_Q, Decay, Percussive, Phase, PinkNoise, Ramp, Stereo, Svf, WhiteNoise, derive_seed, ramped,
    semitones_to_ratio, sine, top_hz,
};
use crate::params::{Control, Group, UnusedControls, controls};
use crate::voices::common::curve;
use crate::voices::{Coordinate, Handle, Hit, PlotKind, TICK_FRAMES, Voice, VoiceAssets, VoiceInputs};

controls! {
    pub struct Settings {
        frequency: f32 = FREQUENCY,
        decay: f32 = DECAY,
        curve: f32 = curve(-4.5).group(Group::Body),
        drop: f32 = Control::semitones("Drop", [0.0, 72.0], 26.0).main(3).help("How far above the frequency the pitch starts."),
        drop_time: f32 = Control::seconds("Drop Time", [0.002, 4.0], 0.11).group(Group::Pitch).help("How long the pitch takes to settle."),
        click: f32 = Control::amount("Click", 0.35).main(4).help("The level of the beater's click."),
        click_frequency: f32 = Control::hertz("Click Frequency", [100.0, 20_000.0], 3_000.0).group(Group::Attack).help("The brightness of the click."),
        click_time: f32 = Control::seconds("Click Time", [0.001, 0.5], 0.02).group(Group::Attack).help("How long the click lasts."),
        skin: f32 = Control::amount("Skin", 0.1).group(Group::Body).help("The level of the noise of the drum head."),
        skin_frequency: f32 = Control::hertz("Skin Frequency", [100.0, 10_000.0], 660.0).group(Group::Body).help("The centre of the head's noise."),
    }
}

const ATTACK_SECONDS: f32 = 0.000_5;
const CLICK_CURVE: f32 = -6.0;
const SKIN_OCTAVES: f32 = 1.5;

ramped! {
    struct Gains {
        click: f32,
        skin: f32,
    }
}

pub struct Sub {
    rate: f32,
    frequency_hz: f32,
    drop_hz: f32,
    drop: Decay,
    phase: Phase,
    body: Percussive,
    click_noise: WhiteNoise,
    click_filter: Svf,
    click: Percussive,
    skin_noise: PinkNoise,
    skin_filter: Svf,
    gains: Ramp<Gains>,
}

impl Voice for Sub {
    type Controls = Settings;
    const PLOT: PlotKind = PlotKind::WaveformAndPitch;

    fn unused(c: &Settings) -> UnusedControls {
        UnusedControls::default()
            .for_amount(c.drop > 0.0, "some Drop", &[Settings::drop_time])
            .for_amount(c.click > 0.0, "some Click", &[Settings::click_frequency, Settings::click_time])
            .for_amount(c.skin > 0.0, "some Skin", &[Settings::skin_frequency])
    }

    fn handles(c: &Settings, _: &VoiceAssets) -> Vec<Handle> {
        let start_hz = c.frequency * semitones_to_ratio(c.drop);
        // A fifth of the way through its time, a quarter of the drop is left.
        let bend_hz = c.frequency + 0.25 * (start_hz - c.frequency);
        vec![
            Handle::in_time("Drop", Coordinate::fixed(0.0), Coordinate::semitones(start_hz, Settings::drop)),
            Handle::in_time(
                "Drop Time",
                Coordinate::ratio(0.2 * c.drop_time, Settings::drop_time),
                Coordinate::fixed(bend_hz),
            ),
            Handle::of_decay(
                "Pitch and Decay",
                (c.decay, Settings::decay),
                (c.frequency, Settings::frequency),
            ),
        ]
    }

    fn new(rate: f32, seed: u64) -> Self {
        Self {
            rate,
            frequency_hz: 0.0,
            drop_hz: 0.0,
            drop: Decay::default(),
            phase: Phase::default(),
            body: Percussive::default(),
            click_noise: WhiteNoise::new(seed, rate),
            click_filter: Svf::default(),
            click: Percussive::default(),
            skin_noise: PinkNoise::new(derive_seed(seed, 1), rate),
            skin_filter: Svf::default(),
            gains: Ramp::default(),
        }
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        self.frequency_hz = (c.frequency * hit.pitch).min(top_hz(self.rate));
        let start_hz = self.frequency_hz * semitones_to_ratio(c.drop * hit.by_force(0.5));
        self.drop_hz = start_hz.min(top_hz(self.rate)) - self.frequency_hz;
        self.drop.set(c.drop_time, self.rate);
        self.body.set(ATTACK_SECONDS, c.decay * hit.length, c.curve, self.rate);

        self.click.set(ATTACK_SECONDS, c.click_time, CLICK_CURVE, self.rate);
        self.click_filter.set(c.click_frequency * hit.by_force(0.35), BUTTERWORTH_Q, self.rate);
        self.skin_filter.set_band(c.skin_frequency * hit.pitch, SKIN_OCTAVES, self.rate);
        self.gains
            .move_to(Gains { click: 2.0 * c.click * hit.by_force(0.6), skin: 7.0 * c.skin }, TICK_FRAMES);
    }

    fn render(&mut self, _: &VoiceInputs, out: &mut Stereo) {
        out.fill_mono(|| {
            let gains = self.gains.next();
            let level = self.body.next();
            let hz = self.frequency_hz + self.drop_hz * self.drop.next();
            let tone = sine(self.phase.advance(hz / self.rate)) * level;
            let click = self.click_filter.process(self.click_noise.next()).low * self.click.next();
            let skin = self.skin_filter.process(self.skin_noise.next()).band * level.powi(3);
            tone + click * gains.click + skin * gains.skin
        });
    }

    fn is_done(&self) -> bool {
        self.body.is_done() && self.click.is_done()
    }
}
