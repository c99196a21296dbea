//! Deep Note: a swarm of oscillators that glides from a narrow cluster to a wide chord.
//!
//! ```text
//! up to 96 × [ cluster ─ glide ─ chord, with detune and drift ─ partials ─ swell ─ pan ] ─ tilt ─ out
//! ```
//!
//! The `wander` motion follows James A. Moorer's account of how he made the original sound. The
//! `glide` motion, the waveform and the stack follow the Csound listing in the blog post "The THX
//! 'Deep Note' Challenge" (2007). Softer notes are darker.

mod chord;
mod partials;
mod presentation;
mod settings;
mod swarm;
mod trajectory;

use std::f32::consts::{LOG2_E, TAU};

use fearless_simd::{Level, dispatch};

use crate::dsp::{OnePole, OscillatorBank, Ramp, Random, Stereo, fast, ramped, top_hz};
use crate::params::{Controls, UnusedControls};
use crate::voices::common::NATURAL_SECONDS;
use crate::voices::{
    Drawing, DrawingKind, Handle, Hit, KeyPitches, Model, MusicalTime, PlotItem, PlotKind, TICK_FRAMES,
    Voice, VoiceAssets, VoiceInputs,
};
use chord::{TypedPitches, Voicing};
use partials::Partials;
use settings::{Chord, Motion};
pub use settings::{Settings, Timing};
use swarm::{Swarm, SwarmStep};
use trajectory::Trajectory;

pub const MODELS: &[Model] = &[Model::of::<DeepNote>("deep_note")];
pub const DRAWINGS: &[Drawing] = &[
    Drawing::new("partials", "Partials", DrawingKind::Partials, partials::CELLO),
    // D major with a ninth, over five octaves.
    Drawing::new(
        "pitches",
        "Pitches",
        DrawingKind::Pitches,
        &[26.0, 38.0, 45.0, 50.0, 57.0, 64.0, 66.0, 74.0, 81.0, 90.0],
    )
    .needs(Settings::custom_chord.control(), 1.0, 0.0),
];

const OUTPUT_GAIN: f32 = 0.75;
const TILT_HZ: f32 = 700.0;
const TILT_OCTAVES: f32 = 2.5;
/// A wandering swarm lands this much looser than its detune, and tightens over this time.
const LOOSENESS: f32 = 1.5;
const TIGHTENING_SECONDS: f32 = 0.4;
/// The time constant that rounds off the jump of the drift's saw.
const DRIFT_SECONDS: f32 = 0.01;
/// Fingers leave a chord one by one. The swarm waits this long before it moves to a thinner chord.
const CHORD_DEBOUNCE_SECONDS: f32 = 0.08;
/// A hold that is longer than this time is meant to last until the key is let go.
const ENDLESS_SECONDS: f32 = 120.0;
/// The shortest time in which an oscillator comes in.
const MIN_RISE_SECONDS: f32 = 0.005;

ramped! {
    struct TiltGains {
        bass: f32,
        treble: f32,
    }
}

impl TiltGains {
    const FLAT: Self = Self { bass: 1.0, treble: 1.0 };
}

/// What a note keeps from its start.
struct FixedAtStart {
    trajectory: Trajectory,
    hit: Hit,
    root: u8,
    motion: Motion,
}

pub struct DeepNote {
    rate: f32,
    random: Random,
    start: Option<FixedAtStart>,
    settings: Settings,
    time: MusicalTime,
    pitch: f32,
    swarm: Swarm,
    bank: OscillatorBank,
    voicing: Option<Voicing>,
    pitches: KeyPitches,
    typed: TypedPitches,
    partials: Partials,
    /// The keys that are down, those that the chord is made of, and how long they have differed.
    keys_down: u128,
    keys: u128,
    debounce_seconds: f32,
    frames_into_tick: usize,
    /// The sound since the oscillators last had new targets, and how much of it has been played.
    block: [[f32; TICK_FRAMES]; 2],
    frames_played: usize,
    tilts: [OnePole; 2],
    tilt_gains: Ramp<TiltGains>,
    is_over: bool,
}

impl DeepNote {
    fn begin(&mut self, c: &Settings, hit: &Hit) -> FixedAtStart {
        self.swarm.populate(c.oscillators, c.motion, &mut self.bank.phases, &mut self.random);
        let root = hit.keys.played.unwrap_or(c.note);
        FixedAtStart { trajectory: Trajectory::new(c, &hit.time), hit: *hit, root, motion: c.motion }
    }

    fn update_chord(&mut self, root: u8) {
        let voicing = Voicing::new(&self.settings, root, self.keys);
        let earlier = self.voicing.replace(voicing);
        if earlier != Some(voicing) {
            self.swarm.set_chord(|rank| voicing.pitch(rank, &self.pitches, &self.typed), earlier.is_none());
        }
    }

    fn next_step(&self, start: &FixedAtStart, seconds: f32) -> SwarmStep {
        let (c, trajectory) = (&self.settings, &start.trajectory);
        let glide_seconds = trajectory.seconds(c, &self.time);
        // The coefficient of a one-pole smoother, by the backward Euler rule.
        let coefficient = |time_constant: f32| seconds / (time_constant + seconds);
        let stagger = if trajectory.is_manual() { 0.0 } else { (c.stagger / glide_seconds).min(0.6) };
        let swell = if trajectory.is_manual() { 1.0 } else { c.swell };
        let looseness =
            if start.motion == Motion::Wander && !trajectory.is_manual() { LOOSENESS } else { 0.0 };
        SwarmStep {
            motion: start.motion,
            seconds_per_step: seconds,
            progress: trajectory.progress(),
            position: trajectory.is_manual().then_some(c.position),
            stagger,
            swell: swell.max(stagger + MIN_RISE_SECONDS / glide_seconds).min(1.0),
            land_spread: (c.land_spread / glide_seconds).min(0.35),
            curve: fast::exp2(3.0 * c.curve),
            cluster_low: c.cluster_low.log2(),
            cluster_high: c.cluster_high.log2(),
            wander: c.wander,
            wander_rate_hz: c.wander_rate,
            wander_coefficient: coefficient(4.0 / (TAU * c.wander_rate)),
            // Five time constants bring a note within 1% of the way.
            chord_coefficient: coefficient(c.chord_glide / 5.0),
            drift_coefficient: coefficient(DRIFT_SECONDS),
            rise_coefficient: coefficient(MIN_RISE_SECONDS),
            detune: LOG2_E
                * c.detune
                * (1.0 + looseness * fast::exp2(-LOG2_E * trajectory.landed_seconds() / TIGHTENING_SECONDS)),
            drift: LOG2_E * c.drift,
            pitch: self.pitch,
            level: OUTPUT_GAIN * start.hit.gain * trajectory.level() / (self.swarm.count() as f32).sqrt(),
        }
    }

    /// Moves the swarm on by `seconds`, and sends each oscillator there by the end of this tick.
    fn retarget(&mut self, seconds: f32) {
        let Some(start) = &self.start else { return };
        let now = self.next_step(start, seconds);
        let top = top_hz(self.rate) / self.rate;
        let played = std::mem::take(&mut self.frames_played);
        self.block = dispatch!(Level::new(), simd => {
            let targets = self.swarm.advance(&now, self.rate, &mut self.random);
            self.bank.ramp_to(self.swarm.count(), played, &targets, TICK_FRAMES - self.frames_into_tick);
            self.bank.render(simd, self.swarm.count(), self.partials.advance(seconds), top)
        });
    }
}

impl Voice for DeepNote {
    type Controls = Settings;
    const PLOT: PlotKind = PlotKind::Tones;
    const SHARED: bool = true;

    fn unused(c: &Settings) -> UnusedControls {
        presentation::unused(c)
    }

    fn handles(c: &Settings, _: &VoiceAssets) -> Vec<Handle> {
        presentation::handles(c)
    }

    fn new(rate: f32, seed: u64) -> Self {
        let tilt = OnePole::new(TILT_HZ, rate);
        Self {
            rate,
            random: Random::new(seed),
            start: None,
            settings: Settings::read([]),
            time: MusicalTime::default(),
            pitch: 1.0,
            swarm: Swarm::empty(),
            bank: OscillatorBank::default(),
            voicing: None,
            pitches: KeyPitches::default(),
            typed: TypedPitches::new(&[]),
            partials: Partials::default(),
            keys_down: 0,
            keys: 0,
            debounce_seconds: 0.0,
            frames_into_tick: 0,
            block: Default::default(),
            frames_played: 0,
            tilts: [tilt; 2],
            tilt_gains: Ramp::default(),
            is_over: false,
        }
    }

    fn tune(&mut self, pitches: &KeyPitches) {
        self.pitches = *pitches;
    }

    fn set_drawings(&mut self, assets: &VoiceAssets) {
        self.partials.set(assets.drawing(0));
        self.typed = TypedPitches::new(assets.drawing(1));
        if let Some(voicing @ Voicing::Typed { .. }) = self.voicing {
            self.swarm.set_chord(|rank| voicing.pitch(rank, &self.pitches, &self.typed), false);
        }
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        let is_first = self.start.is_none();
        let start = self.start.take().unwrap_or_else(|| self.begin(c, hit));
        if is_first || c.width != self.settings.width {
            self.swarm.set_width(c.width);
        }
        self.settings = *c;
        self.time = hit.time;
        self.pitch = hit.bent_pitch(c.bend_range);
        let tilt = (TILT_OCTAVES * c.brightness).exp2();
        let bass = 1.0 / tilt.max(1.0).sqrt();
        if self.tilt_gains.settled() == Some(TiltGains::FLAT) {
            // A level tilt is skipped, so its filters are out of date.
            self.tilts.iter_mut().for_each(OnePole::clear);
        }
        self.tilt_gains
            .move_to(TiltGains { bass, treble: bass * tilt * start.hit.by_force(0.3) }, TICK_FRAMES);

        self.keys_down = if hit.keys.played.is_some() { hit.keys.held } else { 0 };
        if self.keys_down & !self.keys != 0 {
            self.keys = self.keys_down;
        }
        self.update_chord(start.root);
        self.start = Some(start);
        if self.frames_into_tick > 0 {
            self.retarget(0.0);
        }
    }

    fn join(&mut self, c: &Settings, hit: &Hit, _seed: u64) -> bool {
        c.chord == Chord::Held
            && !c.custom_chord
            && hit.keys.played.is_some()
            && self.start.as_mut().is_some_and(|start| start.trajectory.resume())
    }

    fn release(&mut self) {
        if let Some(start) = &mut self.start {
            start.trajectory.is_released = true;
        }
    }

    fn natural_seconds(&self) -> Option<f32> {
        let (trajectory, c) = (&self.start.as_ref()?.trajectory, &self.settings);
        if c.hold > ENDLESS_SECONDS {
            Some(trajectory.seconds(c, &self.time) + NATURAL_SECONDS)
        } else {
            trajectory.is_manual().then_some(c.hold)
        }
    }

    fn tick(&mut self) {
        let seconds = TICK_FRAMES as f32 / self.rate;
        let Some(start) = &mut self.start else { return };
        start.trajectory.advance(seconds, &self.settings, &self.time);
        self.is_over = start.trajectory.is_over();

        let root = start.root;
        let has_lost_keys = self.keys_down != self.keys && self.keys_down != 0;
        self.debounce_seconds = if has_lost_keys { self.debounce_seconds + seconds } else { 0.0 };
        if self.debounce_seconds > CHORD_DEBOUNCE_SECONDS {
            self.keys = self.keys_down;
            self.update_chord(root);
        }
        self.retarget(seconds);
    }

    fn render(&mut self, _: &VoiceInputs, out: &mut Stereo) {
        for (side, block) in [&mut *out.left, &mut *out.right].into_iter().zip(&self.block) {
            side.copy_from_slice(&block[self.frames_played..][..side.len()]);
        }
        self.frames_played += out.frames();
        if self.tilt_gains.settled() != Some(TiltGains::FLAT) {
            out.map(|frame| {
                let TiltGains { bass, treble } = self.tilt_gains.next();
                [0, 1].map(|side| bass * frame[side] + (treble - bass) * self.tilts[side].high(frame[side]))
            });
        }
        self.frames_into_tick = (self.frames_into_tick + out.frames()) % TICK_FRAMES;
    }

    fn plot(&self, _: &VoiceAssets, item: &mut dyn FnMut(PlotItem)) {
        self.swarm.hz[..self.swarm.count()].iter().for_each(|&hz| item(PlotItem::Tone { hz }));
    }

    fn is_done(&self) -> bool {
        self.is_over
    }
}
