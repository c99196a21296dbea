//! One sounding hit: a voice and its strip, played with resolved values.

use std::mem::replace;
use std::sync::Arc;

use super::expression::{Controllers, NoteExpression, Smoothed};
use super::level::LevelFollower;
use super::note_start::NoteStart;
use super::note_values::NoteValues;
use super::strip::Strip;
use crate::dsp::{LiveBuffer, Stereo};
use crate::engine::input::keyboard::Keyboard;
use crate::engine::mixer::bus::BusId;
use crate::engine::mixer::mix::SPAN_FRAMES;
use crate::engine::resources::VoiceLease;
use crate::engine::state::SoundState;
use crate::kit::{Assets, FamilySpec, ModelParams};
use crate::voices::{PlotItem, TICK_FRAMES, VoiceInputs};

/// No setting of any voice comes near this level (+120 dB).
const RUNAWAY_LEVEL: f32 = 1e6;
/// The span that is being rendered is not in the live buffer yet, and it may have begun a whole span ago.
const LIVE_DELAY_FRAMES: usize = SPAN_FRAMES + LiveBuffer::UNSETTLED_FRAMES + 4;

#[derive(Clone, Copy)]
pub enum Fade {
    /// The note makes room for another.
    Steal,
    /// The note stops as a closing pedal or a hand would stop it.
    Choke,
}

#[derive(Clone, Copy, PartialEq)]
pub enum NoteStatus {
    Sounding,
    Ended,
    /// The note's sound was no longer a number, or absurdly loud.
    RanAway,
}

/// The audio that a voice can read, for one span.
#[derive(Clone, Copy)]
pub struct LiveAudio<'a> {
    pub buffer: &'a LiveBuffer,
    /// The buffer before the present one, for the notes that are fading out of it.
    pub replaced_buffer: Option<&'a LiveBuffer>,
    /// The effect's input, which is empty if it is silent.
    pub input: [&'a [f32]; 2],
}

pub struct Note {
    pub values: NoteValues,
    voice: VoiceLease,
    strip: Strip,
    pub bus: BusId,
    /// The note holds its assets, so that it can play out a sample that has been replaced.
    assets: Arc<Assets>,
    /// The note's share of its family's budget.
    pub max_work: f32,
    level: LevelFollower,
    /// The age at which the note was last struck.
    struck_at: u64,
    /// Whether other hits have joined the note, so that it lasts as long as any key is held.
    is_joined: bool,
    /// Whether to release the note at its natural length, since no key will.
    pub ends_by_itself: bool,
    /// Whether its family's samples or tables have been replaced since the note started.
    has_old_assets: bool,
    /// Whether the live buffer that the note plays has been replaced since it started.
    has_old_live_buffer: bool,
}

impl Drop for Note {
    fn drop(&mut self) {
        self.values.end(&self.voice);
    }
}

impl Note {
    pub fn new(
        voice: VoiceLease,
        bus: BusId,
        start: NoteStart,
        state: &SoundState,
        controllers: &Controllers,
    ) -> Self {
        let mut note = Self {
            values: NoteValues::new(&voice, start, state, controllers),
            voice,
            strip: Strip::new(state.rate),
            bus,
            assets: Arc::clone(&state.assets),
            max_work: 0.0,
            level: LevelFollower::default(),
            struck_at: 0,
            is_joined: false,
            ends_by_itself: false,
            has_old_assets: false,
            has_old_live_buffer: false,
        };
        note.start_voice(state, controllers);
        note
    }

    fn start_voice(&mut self, state: &SoundState, controllers: &Controllers) {
        self.values.expression.finish_glides();
        self.voice.restart(self.values.start.seed);
        let assets = self.assets.of(self.values.family);
        let mut voice = self.voice.borrow_mut();
        voice.tune(&state.assets.pitches);
        voice.set_drawings(assets);
        self.values.apply(true, (&mut *voice, &mut self.strip), assets, controllers);
    }

    pub fn family(&self) -> &'static FamilySpec {
        self.values.family.spec
    }

    pub fn model(&self) -> &'static ModelParams {
        self.voice.bank().model
    }

    pub fn voice_index(&self) -> usize {
        self.voice.index
    }

    pub fn plays(&self, model: &ModelParams) -> bool {
        std::ptr::eq(self.model(), model)
    }

    /// Returns how the note was last struck.
    pub fn started_by(&self) -> &NoteStart {
        &self.values.start
    }

    /// Offers a new hit to a shared voice, and returns whether the hit joined it.
    pub fn join(&mut self, start: NoteStart, state: &SoundState, controllers: &Controllers) -> bool {
        let own = self.started_by();
        let is_same_sound = own.stroke.semitones == start.stroke.semitones
            && own.stroke.percussion == start.stroke.percussion
            && own.locks == start.locks;
        let has_old_table = self.values.model.plays_tables && self.has_old_assets;
        if !self.values.model.is_shared || !is_same_sound || has_old_table || self.is_fading() {
            return false;
        }
        let values = &mut self.values;
        // The hand has left the cymbal in order to strike it.
        if replace(&mut values.expression.grab, Smoothed::at(0.0)).value > 0.0 {
            values.clock.mark_change();
        }
        let assets = self.assets.of(values.family);
        let mut voice = self.voice.borrow_mut();
        if let Some(has_new_values) = values.step_if_due(false, 0, state) {
            values.apply(has_new_values, (&mut *voice, &mut self.strip), assets, controllers);
        }
        let has_joined =
            voice.join(&values.voice_values(), &values.hit(&start, assets, controllers), start.seed);
        if has_joined {
            self.struck_at = values.clock.age;
            self.is_joined = true;
            self.level = LevelFollower::default();
            values.join(start, state, controllers);
        }
        has_joined
    }

    /// Returns whether nothing has been rendered since the note was struck.
    pub fn is_new(&self) -> bool {
        self.values.clock.age == self.struck_at
    }

    pub fn is_held(&self) -> bool {
        !self.values.is_released && !self.is_fading()
    }

    pub fn is_fading(&self) -> bool {
        self.strip.fade_level().is_some()
    }

    /// The note of lowest rank is the first to be dropped from a full bank. That is the one that has faded furthest.
    pub fn drop_rank(&self) -> f32 {
        self.strip.fade_level().map_or(2.0, |level| if self.values.clock.age == 0 { 0.0 } else { level })
    }

    /// The note of lowest rank is the first to be stolen. That is the quietest of those that are dying away
    /// by themselves, then a held one that has nearly gone. All others are equal.
    pub fn steal_rank(&self) -> (u8, f32) {
        let is_dying =
            self.values.is_released || (!self.family().follows_note && self.level.is_past_its_peak());
        match self.level.now * self.strip.gain() {
            heard if is_dying => (0, heard),
            heard if self.level.is_nearly_silent() => (1, heard),
            _ => (2, 0.0),
        }
    }

    pub fn natural_seconds(&self) -> Option<f32> {
        self.voice.borrow().natural_seconds()
    }

    pub fn wanted_work(&self) -> Option<f32> {
        self.voice.borrow().wanted_work()
    }

    pub fn live_reach_seconds(&self) -> Option<f32> {
        self.voice.borrow().live_reach_seconds(self.assets.of(self.values.family))
    }

    pub fn fade(&mut self, fade: Fade) {
        self.strip.fade_out(match fade {
            Fade::Steal => 0.008,
            Fade::Choke => 0.025,
        });
    }

    /// Changes what the host says of this note alone. Hosts send a note's first values just after its note-on, so on
    /// that frame the note starts again with them.
    pub fn change_expression(
        &mut self,
        change: impl Fn(&mut NoteExpression),
        state: &SoundState,
        controllers: &Controllers,
    ) {
        change(&mut self.values.expression.own);
        self.values.apply_controllers(controllers);
        if self.values.clock.age == 0 && self.is_held() && !self.is_joined {
            self.values.restart_modulation(state);
            self.strip = Strip::new(state.rate);
            self.start_voice(state, controllers);
        }
    }

    /// Returns whether the keyboard still holds the note.
    pub fn has_key(&self, keyboard: &Keyboard, controllers: &Controllers) -> bool {
        keyboard.holds(self.started_by().press) || (self.is_joined && controllers.chord != 0)
    }

    /// Changes to new assets unless their samples or tables are other ones, and returns whether it did.
    pub fn adopt_assets(&mut self, assets: &Arc<Assets>) -> bool {
        self.has_old_assets = !self.assets.has_same_sources(assets, self.values.family);
        if !self.has_old_assets {
            self.assets = Arc::clone(assets);
            self.voice.borrow_mut().set_drawings(assets.of(self.values.family));
        }
        !self.has_old_assets
    }

    /// Keeps a note that plays the live buffer on the one that is being replaced, and returns whether it plays it.
    pub fn keep_old_live_buffer(&mut self) -> bool {
        self.has_old_live_buffer |= self.live_reach_seconds().is_some();
        self.has_old_live_buffer
    }

    pub fn plays_replaced_buffer(&self) -> bool {
        self.has_old_live_buffer
    }

    /// Lets the note go at the frame `clock` of the engine.
    pub fn release(&mut self, clock: u64) {
        self.values.release(&mut *self.voice.borrow_mut(), clock);
    }

    /// Gives the items to plot of the voice as it is now.
    pub fn plot(&self, item: &mut dyn FnMut(PlotItem)) {
        self.voice.borrow().plot(self.assets.of(self.values.family), item);
    }

    /// Adds the note to `sum`, which is no longer than a span.
    pub fn render(
        &mut self,
        state: &SoundState,
        controllers: &Controllers,
        live: LiveAudio,
        sum: &mut Stereo,
    ) -> NoteStatus {
        let [mut left, mut right] = [[0.0; TICK_FRAMES]; 2];
        let live_buffer = live.replaced_buffer.filter(|_| self.has_old_live_buffer).unwrap_or(live.buffer);
        let values = &mut self.values;
        let assets = self.assets.of(values.family);
        let voice = &mut *self.voice.borrow_mut();
        let mut offset = 0;
        while offset < sum.frames() {
            if let Some(has_new_values) = values.step_if_due(values.is_gliding(), offset, state) {
                values.apply(has_new_values, (voice, &mut self.strip), assets, controllers);
            }
            if values.clock.is_on_tick() {
                let has_lasted = |seconds: f32| values.clock.age >= (seconds * state.rate) as u64;
                if self.ends_by_itself && voice.natural_seconds().is_some_and(has_lasted) {
                    values.release(voice, state.clock + offset as u64);
                }
                voice.tick();
                self.level.tick(state.rate);
            }
            let frames = values.clock.frames_to_tick().min(sum.frames() - offset);
            let mut audio = Stereo::new(&mut left[..frames], &mut right);
            let inputs = VoiceInputs {
                assets,
                audio: live.input.map(|side| side.get(offset..).unwrap_or_default()),
                live_buffer,
                live_end: live_buffer.write_position_after(offset) as f64 - LIVE_DELAY_FRAMES as f64,
                max_work: self.max_work,
            };
            voice.render(&inputs, &mut audio);
            self.strip.process(&mut audio);
            // A faulty voice ends here, before it reaches the bus and the reverb.
            let peak = audio.peak();
            if peak.is_nan() || peak >= RUNAWAY_LEVEL {
                return NoteStatus::RanAway;
            }
            self.level.add_peak(peak);
            self.strip.pan_into(&audio, &mut sum.slice(offset..offset + frames));
            offset += frames;
            values.clock.age += frames as u64;
            if values.clock.is_on_tick() && self.strip.is_done(voice.is_done()) {
                return NoteStatus::Ended;
            }
        }
        NoteStatus::Sounding
    }
}
