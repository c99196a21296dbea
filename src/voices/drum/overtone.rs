//! An additive drum whose overtones come in pulses, from muted kicks to laser zaps.
//!
//! ```text
//! pitch line ─ less a ringing copy ─┬─ sine ─────────────────── × level ──┬─ fades ─ out
//!                                   └─ 3 cosines × tanh pulses × levelⁿ ──┘
//! ```
//!
//! After the bass drum in Hans Mikelson's "More Csound Drums". Softer hits start lower and have
//! fewer overtones.

use super::shared::{DECAY, FREQUENCY};
use crate::dsp::{
    BUTTERWORTH_Q, Decay, OnePole, Phase, Progress, Ramp, Stereo, Svf, lerp, ramped, sine, smoothstep, top_hz,
};
use crate::params::{Control, Group, Scale, Unit, UnusedControls, controls};
use crate::voices::{Coordinate, Handle, Hit, PlotKind, TICK_FRAMES, Voice, VoiceAssets, VoiceInputs};

controls! {
    pub struct Settings {
        frequency: f32 = FREQUENCY,
        decay: f32 = DECAY,
        start_frequency: f32 = Control::hertz("Start Frequency", [20.0, 8_000.0], 200.0).main(7).help("The pitch that the sweep starts from."),
        sweep_time: f32 = Control::seconds("Sweep Time", [0.001, 4.0], 0.05).group(Group::Pitch).help("How long the pitch takes to reach the frequency."),
        tension: f32 = Control::amount("Tension", 0.2).group(Group::Pitch).help("How deeply the pitch ripples. It also lowers the pitch a little."),
        ripple_rate: f32 = Control::hertz("Ripple Rate", [2.0, 200.0], 20.0).group(Group::Ripple).help("How fast the pitch ripples."),
        ripple_q: f32 = Control::quality("Ripple Q", [1.0, 100.0], 4.0).group(Group::Ripple).help("How long the ripple lasts."),
        sustain: f32 = Control::factor("Sustain", [0.001, 1.0], 0.01).group(Group::Body).help("The level left at the end of the decay."),
        punch: f32 = Control::amount("Punch", 0.5).group(Group::Attack).help("From a swelling attack to a sharp one."),
        swell_rate: f32 = Control::hertz("Swell Rate", [1.0, 100.0], 8.0).group(Group::Body).help("How fast the attack swells."),
        overtones: f32 = Control::amount("Overtones", 0.1).main(8).help("The level of the pulsed overtones."),
        overtone_decay: f32 = Control::bipolar("Overtone Decay", 0.1).group(Group::Body).help("How much sooner the overtones die than the fundamental."),
        overtone_spread: f32 = Control::new("Overtone Spread", Unit::Factor, Scale::Linear, [-2.0, 2.0], 1.0).group(Group::Body)
            .help("The spacing of the upper overtones: at 1 they are harmonics 3 and 5."),
    }
}

const FADE_SECONDS: f32 = 0.002;
/// The bias that narrows the pulses to the troughs of the first overtone.
const PULSE_BIAS: f32 = 0.9;
/// The pulsed overtones reach about this far above the pitch; they fade out before that aliases.
const OVERTONE_REACH: f32 = 6.0;
/// The cutoff of the filter that removes the offset of the one-sided pulses.
const DC_CUT_HZ: f32 = 5.0;
const OUTPUT_GAIN: f32 = 1.25;

ramped! {
    struct Shaping {
        punch: f32,
        overtones: f32,
        overtone_decay: f32,
        /// The share of the length that each fade takes.
        fade_share: f32,
    }
}

#[derive(Default)]
pub struct Overtone {
    rate: f32,
    top_hz: f32,
    // Pitch.
    sweep: Progress,
    start_hz: f32,
    end_hz: f32,
    ripple: Svf,
    ripple_depth: f32,
    ratios: [f32; 4],
    phases: [Phase; 4],
    // Level.
    age: Progress,
    fall: Decay,
    swell: Svf,
    dc_cut: OnePole,
    shaping: Ramp<Shaping>,
}

impl Overtone {
    fn next_pitch_hz(&mut self) -> f32 {
        let line = lerp(self.start_hz, self.end_hz, self.sweep.next());
        (line - self.ripple_depth * self.ripple.process(line).low).min(self.top_hz)
    }
}

fn pulsed_overtones([first, second, third]: [f32; 3], level: f32, decay: f32) -> f32 {
    let pulse = |sharpness: f32| 1.0 - (sharpness * (first + PULSE_BIAS)).tanh();
    let level = level.max(1e-9);
    let step = level.powf(decay);
    // A negative decay can make an overtone grow as the level falls; it is held at full level.
    let [a, b, c] = [step, step * step, step * step * step].map(|extra| (level * extra).min(1.0));
    first * pulse(1.0 + decay) * a + (second * b + third * c) * pulse(1.0 + 2.0 * decay)
}

impl Voice for Overtone {
    type Controls = Settings;
    const PLOT: PlotKind = PlotKind::WaveformAndPitch;

    fn unused(c: &Settings) -> UnusedControls {
        UnusedControls::default()
            .for_amount(c.tension > 0.0, "some Tension", &[Settings::ripple_rate, Settings::ripple_q])
            .for_amount(
                c.overtones > 0.0,
                "some Overtones",
                &[Settings::overtone_decay, Settings::overtone_spread],
            )
            .for_amount(c.punch < 1.0, "less than full Punch", &[Settings::swell_rate])
    }

    fn handles(c: &Settings, _: &VoiceAssets) -> Vec<Handle> {
        vec![
            Handle::in_time(
                "Start",
                Coordinate::fixed(0.0),
                Coordinate::ratio(c.start_frequency, Settings::start_frequency),
            ),
            Handle::in_time(
                "Sweep",
                Coordinate::ratio(c.sweep_time, Settings::sweep_time),
                Coordinate::fixed(c.frequency),
            ),
            Handle::of_decay(
                "Pitch and Decay",
                (c.decay, Settings::decay),
                (c.frequency, Settings::frequency),
            ),
        ]
    }

    fn new(rate: f32, _seed: u64) -> Self {
        let mut voice = Self { rate, top_hz: top_hz(rate), ..Self::default() };
        voice.dc_cut.set(DC_CUT_HZ, rate);
        voice
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        let start_hz = c.frequency * (c.start_frequency / c.frequency).powf(hit.by_force(0.4));
        self.start_hz = start_hz * hit.pitch;
        self.end_hz = c.frequency * hit.pitch;
        self.sweep.set(c.sweep_time, self.rate);
        // Csound's `rezzy` peaks at half its resonance figure, and turns down as that rises.
        self.ripple.set(c.ripple_rate, 0.5 * c.ripple_q, self.rate);
        self.ripple_depth = c.tension / (1.0 + c.ripple_q).sqrt();
        self.ratios = [1.0, 2.0, 1.0 + 2.0 * c.overtone_spread, 1.0 + 4.0 * c.overtone_spread];

        let seconds = c.decay * hit.length;
        self.age.set(seconds, self.rate);
        self.fall.set_fall_to(c.sustain, seconds, self.rate);
        self.swell.set(c.swell_rate, BUTTERWORTH_Q, self.rate);
        let overtones = c.overtones * hit.by_force(0.25);
        let shaping = Shaping {
            punch: c.punch,
            overtones,
            overtone_decay: c.overtone_decay,
            fade_share: FADE_SECONDS / seconds,
        };
        self.shaping.move_to(shaping, TICK_FRAMES);
    }

    fn render(&mut self, _: &VoiceInputs, out: &mut Stereo) {
        out.fill_mono(|| {
            let Shaping { punch, overtones, overtone_decay, fade_share } = self.shaping.next();
            let fall = self.fall.next();
            let level = lerp(self.swell.process(fall).low, fall, punch);
            let hz = self.next_pitch_hz();
            let [fundamental, upper @ ..]: [Phase; 4] =
                std::array::from_fn(|i| self.phases[i].advance(hz * self.ratios[i] / self.rate));

            let headroom = smoothstep(2.0 - 2.0 * OVERTONE_REACH * hz.abs() / self.top_hz);
            let pulses = self.dc_cut.high(pulsed_overtones(upper.map(Phase::cosine), level, overtone_decay));
            let age = self.age.next();
            let fades = (age.min(1.0 - age) / fade_share).min(1.0);
            OUTPUT_GAIN * fades * (sine(fundamental) * level + pulses * overtones * headroom)
        });
    }

    fn is_done(&self) -> bool {
        self.age.is_done()
    }
}
