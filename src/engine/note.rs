//! One sounding hit: a voice, its strip, and its own gliding copy of the part's values.
//!
//! A note starts with the values as they stand and glides to any that change. Nothing glides
//! while a part is silent, so a change made just before a hit is fully in place for it.

use std::mem::replace;
use std::sync::Arc;

use super::Assets;
use super::event::NoteId;
use super::keyboard::Keyboard;
use super::locked::Locked;
use super::outputs::{Mix, SPAN_FRAMES};
use super::strip::Strip;
use crate::dsp::{Random, Stereo, Tape, db_to_gain, lerp, semitones_to_ratio};
use crate::kit::{ModelLayout, PARTS, Patch, StripSettings, Stroke, Values, catalog};
use crate::params::Controls;
use crate::sequencer::Locks;
use crate::voices::{AnyVoice, Hit, KeyboardState, Metre, PlotItem, Sources, TICK_FRAMES};

const GLIDE_SECONDS: f32 = 0.012;
/// No setting of any voice comes near this (+120 dB).
const RUNAWAY_LEVEL: f32 = 1e6;

/// How far a hit can stray with `variation` at full.
const VARIATION_SEMITONES: f32 = 1.0;
const VARIATION_DB: f32 = 3.0;
const VARIATION_LENGTH_OCTAVES: f32 = 0.5;
/// The square root of the gain of the softest hit, with velocity sensitivity at full.
const SOFTEST: f32 = 0.1;

/// What started a note.
#[derive(Clone, Copy, Default)]
pub struct Strike {
    pub channel: u8,
    pub key: u8,
    pub stroke: Stroke,
    pub velocity: f32,
    pub id: Option<NoteId>,
}

/// All that is settled when a note starts.
#[derive(Clone, Copy, Default)]
pub struct Onset {
    pub strike: Strike,
    pub seed: u64,
    pub output: usize,
    pub previous_key: Option<u8>,
    pub metre: Metre,
    pub locks: Locks,
}

/// What a part's notes follow besides its parameters.
#[derive(Default)]
pub struct Performance {
    /// 0 when the part is muted, or another is soloed.
    pub audible: f32,
    pub pedal: f32,
    pub beats_per_second: f32,
    pub keyboard: Keyboard,
}

/// The parts of the playing that glide, as a note has them now.
#[derive(Clone, Copy, Default)]
struct Expression {
    audible: f32,
    pedal: f32,
    bend: f32,
    grab: f32,
}

#[derive(Clone, Copy)]
pub enum Fade {
    /// To make room for another note.
    Steal,
    /// As a closing pedal or a hand would stop it.
    Choke,
}

/// The part of a note that starts afresh with each use.
#[derive(Clone, Copy, Default)]
struct Life {
    /// Frames rendered.
    age: u64,
    /// The age at which it was last struck.
    struck_at: u64,
    /// Whether other hits have joined it, so that it lasts as long as any key is held.
    is_joined: bool,
    is_released: bool,
    /// The age at which to release it, if no key will.
    ends_at: Option<u64>,
    grab: f32,
    chord: u128,
    glide_frames_left: usize,
    /// The age at the glide's last step.
    stepped_at: Option<u64>,
    /// A change must be heard on its own frame, not wait for the next tick.
    step_now: bool,
}

pub struct Note {
    rate: f32,
    part: usize,
    layout: &'static ModelLayout,
    voice: Box<dyn AnyVoice>,
    strip: Strip,
    onset: Onset,
    life: Life,
    /// One for each of `layout.params`.
    values: Box<[f32]>,
    expression: Expression,
    /// Held only while it sounds, so that it can play out a sample that has been replaced.
    assets: Option<Arc<Assets>>,
}

impl Note {
    pub fn new(part: usize, layout: &'static ModelLayout, rate: f32) -> Self {
        Self {
            rate,
            part,
            layout,
            voice: (layout.model.build)(rate),
            strip: Strip::new(rate),
            onset: Onset::default(),
            life: Life::default(),
            values: vec![0.0; layout.params.len()].into(),
            expression: Expression::default(),
            assets: None,
        }
    }

    pub fn start(&mut self, onset: Onset, patch: &Patch, assets: &Arc<Assets>, performance: &Performance) {
        self.assets = Some(Arc::clone(assets));
        self.voice.restart(self.rate, onset.seed);
        (self.onset, self.life, self.strip) = (onset, Life::default(), Strip::new(self.rate));
        self.move_values(patch, performance, 1.0);
    }

    pub fn end(&mut self) {
        self.assets = None;
    }

    /// Takes up new assets, unless its part's samples have changed. Says whether it did.
    pub fn follow_assets(&mut self, assets: &Arc<Assets>) -> bool {
        let can_follow = self.assets.as_ref().is_some_and(|own| own.has_same_samples(assets, self.part));
        if can_follow {
            self.assets = Some(Arc::clone(assets));
        }
        can_follow
    }

    /// How to start the note again, if it is still held.
    pub fn onset_if_held(&self) -> Option<Onset> {
        (!self.life.is_released && !self.is_fading()).then_some(self.onset)
    }

    /// Offers a new hit to a shared voice, and says whether it was taken.
    pub fn join(&mut self, onset: Onset, patch: &Patch, performance: &Performance) -> bool {
        let is_same_sound = onset.strike.stroke.semitones == self.onset.strike.stroke.semitones
            && onset.output == self.onset.output
            && onset.locks == self.onset.locks;
        if !self.layout.model.is_shared || !is_same_sound || self.is_fading() {
            return false;
        }
        // The hand has left the cymbal in order to strike it.
        if replace(&mut self.life.grab, 0.0) > 0.0 {
            self.expression.grab = 0.0;
            self.life.step_now = true;
        }
        if self.life.step_now {
            self.step_glide(patch, performance);
        }
        let (_, hit) = self.hit(&onset, performance);
        let is_taken = self.voice.join(&self.values[StripSettings::LIST.len()..], &hit, onset.seed);
        if is_taken {
            self.onset = onset;
            self.life = Life { struck_at: self.life.age, is_joined: true, is_released: false, ..self.life };
        }
        is_taken
    }

    pub fn strike(&self) -> Strike {
        self.onset.strike
    }

    /// Whether nothing has been rendered since the note was struck.
    pub fn is_new(&self) -> bool {
        self.life.age == self.life.struck_at
    }

    pub fn is_fading(&self) -> bool {
        self.strip.fade_level().is_some()
    }

    /// How much the note would be missed if it were dropped, from 0 to 2.
    pub fn presence(&self) -> f32 {
        self.strip.fade_level().map_or(2.0, |level| if self.life.age == 0 { 0.0 } else { level })
    }

    pub fn fade(&mut self, fade: Fade) {
        self.strip.fade_out(match fade {
            Fade::Steal => 0.008,
            Fade::Choke => 0.025,
        });
    }

    pub fn grab(&mut self, pressure: f32) {
        self.life.grab = pressure.clamp(0.0, 1.0);
        self.start_glide();
    }

    pub fn follow_keyboard(&mut self, keyboard: &Keyboard) {
        let Strike { channel, key, .. } = self.onset.strike;
        if !(keyboard.holds(channel, key) || (self.life.is_joined && keyboard.chord() != 0)) {
            self.release();
        }
        if keyboard.bend(channel) != self.expression.bend
            || (self.layout.model.is_shared && keyboard.chord() != self.life.chord)
        {
            self.start_glide();
        }
    }

    fn release(&mut self) {
        if !replace(&mut self.life.is_released, true) {
            self.voice.release();
        }
    }

    /// Releases the note once it has had its natural length.
    pub fn let_go(&mut self) {
        self.life.ends_at = self.voice.natural_seconds().map(|seconds| (seconds * self.rate) as u64);
    }

    /// Sets off towards the part's present values.
    pub fn start_glide(&mut self) {
        self.life.glide_frames_left = (GLIDE_SECONDS * self.rate).ceil() as usize;
        self.life.step_now = true;
    }

    fn step_glide(&mut self, patch: &Patch, performance: &Performance) {
        let life = &mut self.life;
        let frames = life.stepped_at.map_or(u64::MAX, |age| life.age - age).min(TICK_FRAMES as u64) as usize;
        let fraction = frames as f32 / life.glide_frames_left.max(1) as f32;
        life.glide_frames_left = life.glide_frames_left.saturating_sub(frames);
        (life.stepped_at, life.step_now) = (Some(life.age), false);
        self.move_values(patch, performance, fraction.min(1.0));
    }

    /// Moves every value a `fraction` of the way to its target, and hands the result on.
    fn move_values(&mut self, patch: &Patch, performance: &Performance, fraction: f32) {
        let (params, targets) = (&catalog().params, Locked { patch, locks: &self.onset.locks });
        for (value, &param) in self.values.iter_mut().zip(&self.layout.params) {
            let target = targets.get(param);
            if *value != target {
                *value = params[param].control.glide(*value, target, fraction);
            }
        }
        let towards = |from: f32, to: f32| if fraction < 1.0 { lerp(from, to, fraction) } else { to };
        let Expression { audible, pedal, bend, grab } = self.expression;
        self.expression = Expression {
            audible: towards(audible, performance.audible),
            pedal: towards(pedal, performance.pedal),
            bend: towards(bend, performance.keyboard.bend(self.onset.strike.channel)),
            grab: towards(grab, self.life.grab),
        };
        self.life.chord = performance.keyboard.chord();

        let (strip, hit) = self.hit(&self.onset, performance);
        self.voice.set(&self.values[StripSettings::LIST.len()..], &hit);
        self.strip
            .set(&strip, self.expression.audible * if self.layout.model.is_shared { 1.0 } else { hit.gain });
    }

    fn hit(&self, onset: &Onset, performance: &Performance) -> (StripSettings, Hit) {
        let (strip, Strike { stroke, velocity, .. }) =
            (StripSettings::read(self.values.iter().copied()), onset.strike);
        let mut random = Random::new(!onset.seed);
        let [pitch, level, length] = [(); 3].map(|()| random.bipolar() * strip.variation);
        let keeps_its_pitch = self.layout.model.is_shared || PARTS[self.part].follows_note;
        let stray_semitones = if keeps_its_pitch { 0.0 } else { pitch * VARIATION_SEMITONES };
        let force = lerp(1.0, velocity.clamp(0.0, 1.0), strip.velocity);
        let hit = Hit {
            articulation: stroke.articulation,
            pitch: semitones_to_ratio(f32::from(stroke.semitones) + strip.tune + stray_semitones),
            length: (length * VARIATION_LENGTH_OCTAVES).exp2(),
            force,
            gain: lerp(SOFTEST, 1.0, force).powi(2) * db_to_gain(level * VARIATION_DB),
            pedal: self.expression.pedal,
            grab: self.expression.grab,
            keys: KeyboardState {
                played: stroke.key,
                previous: onset.previous_key,
                held: performance.keyboard.chord(),
                bend: self.expression.bend,
            },
            metre: Metre { beats_per_second: performance.beats_per_second, ..onset.metre },
        };
        (strip, hit)
    }

    pub fn sketch(&self, item: &mut dyn FnMut(f32, PlotItem)) {
        if let Some(assets) = &self.assets {
            self.voice.sketch(&assets.parts[self.part], &mut |sketched| {
                item(self.life.age as f32 / self.rate, sketched)
            });
        }
    }

    /// Adds the note to the mix, and says whether it sounds on.
    pub fn render(&mut self, patch: &Patch, performance: &Performance, tape: &Tape, mix: &mut Mix) -> bool {
        let [mut left, mut right] = [[0.0; TICK_FRAMES]; 2];
        let mut offset = 0;
        while offset < mix.frames() {
            let into_tick = self.life.age as usize % TICK_FRAMES;
            if self.life.step_now || (into_tick == 0 && self.life.glide_frames_left > 0) {
                self.step_glide(patch, performance);
            }
            if into_tick == 0 {
                if self.life.ends_at.is_some_and(|age| self.life.age >= age) {
                    self.release();
                }
                self.voice.tick();
            }
            let frames = (TICK_FRAMES - into_tick).min(mix.frames() - offset);
            let mut audio = Stereo::new(&mut left[..frames], &mut right);
            let Some(assets) = &self.assets else { return false };
            // This span is not on the tape yet, and it may have begun a whole span ago.
            let tape_end = tape.head_after(offset) as f64 - (SPAN_FRAMES + Tape::UNSETTLED_FRAMES + 4) as f64;
            self.voice.render(&Sources { assets: &assets.parts[self.part], tape, tape_end }, &mut audio);
            self.strip.shape(&mut audio);
            // The last line of defence: a faulty voice ends here, before it reaches the reverb.
            if !audio.is_within(RUNAWAY_LEVEL) {
                mix.count_runaway();
                return false;
            }
            let (mut reverb_send, cloud_send) = mix.sends(offset);
            self.strip.place(&mut audio, &mut reverb_send, cloud_send);
            mix.add(self.part, self.onset.output, offset, &audio);
            offset += frames;
            self.life.age += frames as u64;
            if into_tick + frames == TICK_FRAMES && self.strip.is_done(self.voice.is_done()) {
                return false;
            }
        }
        true
    }
}
