//! One sounding hit: a voice, its strip, and its own gliding copy of the part's values.
//!
//! A note starts with the values as they stand and glides to any that change. Nothing glides
//! while a part is silent, so a change made just before a hit is fully in place for it.

use super::catalog::ModelLayout;
use super::kit::Stroke;
use super::outputs::Mix;
use super::strip::{Strip, StripSettings};
use super::{Patch, catalog};
use crate::dsp::{Random, Stereo, db_to_gain, lerp, semitones_to_ratio};
use crate::params::Controls;
use crate::voices::{AnyVoice, Hit, TICK_FRAMES};

const GLIDE_SECONDS: f32 = 0.012;
/// Nothing that a voice means to play comes near this (+60 dB).
const RUNAWAY_LEVEL: f32 = 1_000.0;

/// How far a hit can stray with `variation` at full.
const VARIATION_SEMITONES: f32 = 1.0;
const VARIATION_DB: f32 = 3.0;
const VARIATION_LENGTH_OCTAVES: f32 = 0.5;
/// The square root of the gain of the softest hit, with velocity sensitivity at full.
const SOFTEST: f32 = 0.1;

/// What started a note.
#[derive(Clone, Copy)]
pub struct Strike {
    pub channel: u8,
    pub key: u8,
    pub stroke: Stroke,
    pub velocity: f32,
}

/// What a part's notes follow besides its parameters.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Live {
    /// 0 when the part is muted, or another is soloed.
    pub audible: f32,
    pub pedal: f32,
}

#[derive(Clone, Copy)]
pub enum Fade {
    /// To make room for another note.
    Steal,
    /// As a closing pedal or a hand would stop it.
    Choke,
}

pub struct Note {
    rate: f32,
    part: usize,
    layout: &'static ModelLayout,
    voice: Box<dyn AnyVoice>,
    strip: Strip,
    strike: Strike,
    output: usize,
    /// This hit's draws for pitch, level and length, from -1 to 1.
    deviations: [f32; 3],
    /// Frames rendered.
    age: u64,

    /// One for each of `layout.params`.
    values: Box<[f32]>,
    live: Live,
    grab: f32,
    grab_target: f32,
    glide_frames_left: usize,
    /// The age at the glide's last step.
    stepped_at: Option<u64>,
    /// A change must be heard on its own frame, not wait for the next tick.
    step_now: bool,
}

impl Note {
    pub fn new(part: usize, layout: &'static ModelLayout, rate: f32) -> Self {
        Self {
            rate,
            part,
            layout,
            voice: (layout.model.build)(rate),
            strip: Strip::new(rate),
            strike: Strike { channel: 0, key: 0, stroke: Stroke::PLAIN, velocity: 0.0 },
            output: 0,
            deviations: [0.0; 3],
            age: 0,
            values: vec![0.0; layout.params.len()].into(),
            live: Live::default(),
            grab: 0.0,
            grab_target: 0.0,
            glide_frames_left: 0,
            stepped_at: None,
            step_now: false,
        }
    }

    pub fn start(&mut self, strike: Strike, seed: u64, output: usize, patch: &Patch, live: Live) {
        let mut random = Random::new(seed);
        self.deviations = [(); 3].map(|()| random.bipolar());
        self.voice.restart(self.rate, random.seed());
        self.strip = Strip::new(self.rate);
        (self.strike, self.output, self.age, self.grab_target) = (strike, output, 0, 0.0);
        (self.glide_frames_left, self.stepped_at, self.step_now) = (0, None, false);
        self.move_values(patch, live, 1.0);
    }

    pub fn strike(&self) -> Strike {
        self.strike
    }

    /// Whether none of the note has been rendered yet.
    pub fn is_new(&self) -> bool {
        self.age == 0
    }

    pub fn is_fading(&self) -> bool {
        self.strip.fade_level().is_some()
    }

    /// How much the note would be missed if it were dropped, from 0 to 2.
    pub fn presence(&self) -> f32 {
        self.strip.fade_level().map_or(2.0, |level| if self.is_new() { 0.0 } else { level })
    }

    pub fn fade(&mut self, fade: Fade) {
        self.strip.fade_out(match fade {
            Fade::Steal => 0.008,
            Fade::Choke => 0.025,
        });
    }

    pub fn grab(&mut self, pressure: f32) {
        self.grab_target = pressure.clamp(0.0, 1.0);
        self.start_glide();
    }

    /// Sets off towards the part's present values.
    pub fn start_glide(&mut self) {
        self.glide_frames_left = (GLIDE_SECONDS * self.rate).ceil() as usize;
        self.step_now = true;
    }

    fn step_glide(&mut self, patch: &Patch, live: Live) {
        let since_last = self.stepped_at.map_or(u64::MAX, |age| self.age - age);
        let frames = since_last.min(TICK_FRAMES as u64) as usize;
        let fraction = frames as f32 / self.glide_frames_left.max(1) as f32;
        self.glide_frames_left = self.glide_frames_left.saturating_sub(frames);
        (self.stepped_at, self.step_now) = (Some(self.age), false);
        self.move_values(patch, live, fraction.min(1.0));
    }

    /// Moves every value a `fraction` of the way to its target, and hands the result on.
    fn move_values(&mut self, patch: &Patch, live: Live, fraction: f32) {
        let params = &catalog().params;
        for (value, &param) in self.values.iter_mut().zip(&self.layout.params) {
            if *value != patch.get(param) {
                *value = params[param].control.glide(*value, patch.get(param), fraction);
            }
        }
        let towards = |from: f32, to: f32| if fraction < 1.0 { lerp(from, to, fraction) } else { to };
        self.live = Live {
            audible: towards(self.live.audible, live.audible),
            pedal: towards(self.live.pedal, live.pedal),
        };
        self.grab = towards(self.grab, self.grab_target);
        self.apply_values();
    }

    fn apply_values(&mut self) {
        let (strip, model) = self.values.split_at(StripSettings::LIST.len());
        let strip = StripSettings::read(strip.iter().copied());
        let [pitch, level, length] = self.deviations.map(|deviation| deviation * strip.variation);
        let force = lerp(1.0, self.strike.velocity.clamp(0.0, 1.0), strip.velocity);
        let hit = Hit {
            articulation: self.strike.stroke.articulation,
            pitch: semitones_to_ratio(
                f32::from(self.strike.stroke.semitones) + strip.tune + pitch * VARIATION_SEMITONES,
            ),
            length: (length * VARIATION_LENGTH_OCTAVES).exp2(),
            force,
            pedal: self.live.pedal,
            grab: self.grab,
        };
        self.voice.set(model, &hit);
        let gain = lerp(SOFTEST, 1.0, force).powi(2) * db_to_gain(level * VARIATION_DB) * self.live.audible;
        self.strip.set(&strip, gain);
    }

    /// Adds the note to the mix, and says whether it sounds on.
    pub fn render(&mut self, patch: &Patch, live: Live, mix: &mut Mix) -> bool {
        let [mut left, mut right] = [[0.0; TICK_FRAMES]; 2];
        let mut offset = 0;
        while offset < mix.frames() {
            let into_tick = self.age as usize % TICK_FRAMES;
            if self.step_now || (into_tick == 0 && self.glide_frames_left > 0) {
                self.step_glide(patch, live);
            }
            if into_tick == 0 {
                self.voice.tick();
            }
            let frames = (TICK_FRAMES - into_tick).min(mix.frames() - offset);
            let mut audio = Stereo::new(&mut left[..frames], &mut right);
            self.voice.render(&mut audio);
            // The last line of defence: a faulty voice ends here, before it reaches the reverb.
            if !audio.is_within(RUNAWAY_LEVEL) {
                debug_assert!(false, "a `{}` voice ran away", self.layout.model.name);
                return false;
            }
            self.strip.process(&mut audio, &mut mix.send(offset));
            mix.add(self.part, self.output, offset, &audio);
            offset += frames;
            self.age += frames as u64;
            if into_tick + frames == TICK_FRAMES && self.strip.is_done(self.voice.is_done()) {
                return false;
            }
        }
        true
    }
}
