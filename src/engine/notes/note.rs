//! One sounding hit: a voice and its strip, played with resolved values.

use std::mem::replace;
use std::sync::Arc;

use super::expression::{Controllers, Expression, NoteExpression, Smoothed};
use super::level::LevelFollower;
use super::note_start::NoteStart;
use super::strip::Strip;
use crate::dsp::{LiveBuffer, Stereo};
use crate::engine::input::channel_mix::pan_towards;
use crate::engine::input::keyboard::Keyboard;
use crate::engine::mixer::mix::SPAN_FRAMES;
use crate::engine::modulation::NoteSources;
use crate::engine::modulation::glide::TickClock;
use crate::engine::modulation::resolve::ResolvedValues;
use crate::engine::modulation::route_sum::Modulator;
use crate::engine::state::SoundState;
use crate::kit::{
    Assets, FamilyParams, ModelParams, ParamIndex, PartParams, SourceSet, StripSettings, catalog,
};
use crate::voices::{AnyVoice, Hit, Model, PlotItem, TICK_FRAMES, VoiceInputs};

/// No setting of any voice comes near this (+120 dB).
const RUNAWAY_LEVEL: f32 = 1e6;
/// The span that is being rendered is not in the live buffer yet, and it may have begun a whole span ago.
const LIVE_DELAY_FRAMES: usize = SPAN_FRAMES + LiveBuffer::UNSETTLED_FRAMES + 4;

#[derive(Clone, Copy)]
pub enum Fade {
    /// To make room for another note.
    Steal,
    /// As a closing pedal or a hand would stop it.
    Choke,
}

#[derive(Clone, Copy, PartialEq)]
pub enum NoteStatus {
    Sounding,
    Ended,
    /// Its sound was no longer a number, or absurdly loud.
    RanAway,
}

/// State that is reset for each note.
#[derive(Clone, Copy, Default)]
struct Playback {
    clock: TickClock,
    /// The age at which it was last struck.
    struck_at: u64,
    /// Whether other hits have joined it, so that it lasts as long as any key is held.
    is_joined: bool,
    is_released: bool,
    /// Whether to release it at its natural length, since no key will.
    ends_by_itself: bool,
    /// Whether its part's samples or tables have been replaced since it started.
    has_old_assets: bool,
    /// Whether the live buffer that it plays has been replaced since it started.
    has_old_live_buffer: bool,
    level: LevelFollower,
    /// What the voice was last told.
    hit: Hit,
}

/// The audio that a voice can read, for one span.
#[derive(Clone, Copy)]
pub struct LiveAudio<'a> {
    pub buffer: &'a LiveBuffer,
    /// The buffer before it, for the notes that are fading out of that.
    pub replaced_buffer: Option<&'a LiveBuffer>,
    /// The effect's input. It is empty if it is silent.
    pub input: [&'a [f32]; 2],
}

pub struct Note {
    rate: f32,
    part: &'static PartParams,
    pub family: &'static FamilyParams,
    model: &'static Model,
    voice: Box<dyn AnyVoice>,
    voice_values: ResolvedValues,
    strip: Strip,
    strip_values: ResolvedValues,
    expression: Expression,
    sources: NoteSources,
    start: NoteStart,
    playback: Playback,
    /// Held only while it sounds, so that it can play out a sample that has been replaced.
    assets: Option<Arc<Assets>>,
    /// Its share of its part's budget.
    pub work_limit: f32,
}

impl Note {
    pub fn new(family: &'static FamilyParams, model: &'static ModelParams, rate: f32) -> Self {
        let part = &catalog().parts[family.part];
        Self {
            rate,
            part,
            family,
            model: model.model,
            voice: (model.model.build)(rate),
            voice_values: ResolvedValues::new(&model.params, rate),
            strip: Strip::new(rate),
            strip_values: ResolvedValues::new(&part.strip.params, rate),
            expression: Expression::default(),
            sources: NoteSources::default(),
            start: NoteStart::default(),
            playback: Playback::default(),
            assets: None,
            work_limit: 0.0,
        }
    }

    pub fn start(&mut self, start: NoteStart, state: &SoundState, controllers: &Controllers) {
        self.assets = Some(Arc::clone(&state.assets));
        (self.start, self.playback, self.expression) = (start, Playback::default(), Expression::default());
        self.expression.follow(controllers, start.channel, self.rate);
        self.sources = start.sources(controllers, state);
        let (values, modulator) = (start.values(&state.patch), Modulator::new(state, &self.sources, 0));
        self.voice_values.start(values, &modulator);
        self.strip_values.start(values, &modulator);
        self.begin(state, controllers);
    }

    fn begin(&mut self, state: &SoundState, controllers: &Controllers) {
        self.expression.finish_glides();
        self.voice.restart(self.rate, self.start.seed, &state.assets.pitches);
        self.voice.follow_drawings(state.assets.of(self.family));
        self.strip = Strip::new(self.rate);
        self.apply(true, controllers);
    }

    fn update_sources(&mut self) {
        (self.sources.pressure, self.sources.timbre) = (self.expression.pressure(), self.expression.timbre());
        self.sources.set_key(self.start.pitch_key);
    }

    pub fn end(&mut self) {
        self.assets = None;
    }

    /// Offers a new hit to a shared voice, and says whether it was taken.
    pub fn join(&mut self, start: NoteStart, state: &SoundState, controllers: &Controllers) -> bool {
        let [own, other] =
            [self.start.stroke, start.stroke].map(|stroke| (stroke.semitones, stroke.percussion));
        let is_same_sound = own == other && start.locks == self.start.locks;
        let has_old_table = self.model.plays_tables && self.playback.has_old_assets;
        if !self.model.is_shared || !is_same_sound || has_old_table || self.is_fading() {
            return false;
        }
        // The hand has left the cymbal in order to strike it.
        if replace(&mut self.expression.grab, Smoothed::at(0.0)).value > 0.0 {
            self.playback.clock.note_change();
        }
        self.step_if_due(false, 0, state, controllers);
        let is_taken =
            self.voice.join(self.voice_values.values(), &self.hit(&start, controllers), start.seed);
        if is_taken {
            self.start = start;
            let struck_at = self.playback.clock.age;
            self.playback = Playback {
                struck_at,
                is_joined: true,
                is_released: false,
                level: LevelFollower::default(),
                ..self.playback
            };
            self.expression.forget_key();
            self.expression.follow(controllers, start.channel, self.rate);
            self.sources = start.sources(controllers, state);
            self.follow_sources(state.sources.of_note(), state);
        }
        is_taken
    }

    /// Legato: the note goes on with another key's pitch and locks, and its own attack and velocity.
    pub fn tie(&mut self, start: NoteStart, state: &SoundState, controllers: &Controllers) {
        self.start = NoteStart { velocity: self.start.velocity, seed: self.start.seed, ..start };
        self.voice_values.glide_to(start.values(&state.patch));
        self.strip_values.glide_to(start.values(&state.patch));
        self.expression.forget_key();
        self.expression.follow(controllers, start.channel, self.rate);
        self.update_sources();
        self.follow_sources(SourceSet::OF_NOTE, state);
        self.playback.clock.note_change();
    }

    /// How it was last struck.
    pub fn started_by(&self) -> &NoteStart {
        &self.start
    }

    pub fn sources(&self) -> &NoteSources {
        &self.sources
    }

    /// Whether nothing has been rendered since the note was struck.
    pub fn is_new(&self) -> bool {
        self.playback.clock.age == self.playback.struck_at
    }

    pub fn is_held(&self) -> bool {
        !self.playback.is_released && !self.is_fading()
    }

    pub fn is_fading(&self) -> bool {
        self.strip.fade_level().is_some()
    }

    /// The note with the lowest is the first to be dropped. From 0 to 2.
    pub fn priority(&self) -> f32 {
        self.strip.fade_level().map_or(2.0, |level| if self.playback.clock.age == 0 { 0.0 } else { level })
    }

    /// The note with the lowest is the first to be stolen. That is the quietest of those that are dying away
    /// by themselves, then a held one that has nearly gone. All others are equal.
    pub fn worth(&self) -> (u8, f32) {
        let (level, is_one_shot) = (self.playback.level, !self.family.spec.follows_note);
        match level.now * self.strip.gain() {
            heard if self.playback.is_released || (is_one_shot && level.is_past_its_peak()) => (0, heard),
            heard if level.has_nearly_gone() => (1, heard),
            _ => (2, 0.0),
        }
    }

    pub fn wanted_work(&self) -> Option<f32> {
        self.voice.wanted_work()
    }

    pub fn live_reach_seconds(&self) -> Option<f32> {
        self.voice.live_reach_seconds(self.assets.as_ref()?.of(self.family))
    }

    pub fn fade(&mut self, fade: Fade) {
        self.strip.fade_out(match fade {
            Fade::Steal => 0.008,
            Fade::Choke => 0.025,
        });
    }

    /// Takes a change of the patch.
    pub fn set(&mut self, param: ParamIndex, value: f32) {
        let age = self.playback.clock.age;
        if self.strip_values.set(param, value, age) || self.voice_values.set(param, value, age) {
            self.playback.clock.note_change();
        }
    }

    /// Takes a jump of some sources.
    pub fn follow_sources(&mut self, changed: SourceSet, state: &SoundState) {
        let routes = &state.assets.routes;
        if self.strip_values.follow_sources(changed, routes)
            | self.voice_values.follow_sources(changed, routes)
        {
            self.playback.clock.note_change();
        }
    }

    pub fn grab(&mut self, pressure: f32) {
        if self.expression.grab.glide_to(pressure.clamp(0.0, 1.0), self.rate) {
            self.playback.clock.note_change();
        }
    }

    /// Changes what the host says of this note alone. Hosts send its first values just after its note-on, so on
    /// that frame it starts again with them.
    pub fn express(
        &mut self,
        change: impl Fn(&mut NoteExpression),
        state: &SoundState,
        controllers: &Controllers,
    ) {
        change(&mut self.expression.own);
        self.follow_controllers(controllers);
        if self.playback.clock.age == 0 && self.is_held() && !self.playback.is_joined {
            let modulator = Modulator::new(state, &self.sources, 0);
            self.voice_values.start_modulation(&modulator);
            self.strip_values.start_modulation(&modulator);
            self.begin(state, controllers);
        }
    }

    /// Its key is up.
    pub fn leave_channel(&mut self) {
        self.expression.has_left_channel = true;
    }

    pub fn follow_controllers(&mut self, controllers: &Controllers) {
        let (channel, told) = (self.start.channel, self.playback.hit);
        let has_new_keys = told.time.beats_per_second != controllers.beats_per_second
            || told.keys.bend_range != controllers.channel(channel).wheel.range
            || (self.model.is_shared && told.keys.held != controllers.chord);
        if self.expression.follow(controllers, channel, self.rate)
            || (self.family.spec.follows_note && has_new_keys)
        {
            self.playback.clock.note_change();
        }
        self.update_sources();
    }

    /// Whether the keyboard still holds it.
    pub fn has_key(&self, keyboard: &Keyboard, controllers: &Controllers) -> bool {
        keyboard.holds(self.start.press) || (self.playback.is_joined && controllers.chord != 0)
    }

    /// Takes up new assets, unless its part's samples or tables have changed. Says whether it did.
    pub fn follow_assets(&mut self, assets: &Arc<Assets>) -> bool {
        let can_follow = self.assets.as_ref().is_some_and(|own| own.has_same_sources(assets, self.family));
        if can_follow {
            self.assets = Some(Arc::clone(assets));
            self.voice.follow_drawings(assets.of(self.family));
        }
        self.playback.has_old_assets = !can_follow;
        can_follow
    }

    /// For when the live buffer is replaced. Says whether the note plays it, and so must fade out of the old one.
    pub fn leave_live_buffer(&mut self) -> bool {
        self.playback.has_old_live_buffer |= self.live_reach_seconds().is_some();
        self.playback.has_old_live_buffer
    }

    pub fn plays_replaced_buffer(&self) -> bool {
        self.playback.has_old_live_buffer
    }

    /// `clock` is the engine's.
    pub fn release(&mut self, clock: u64) {
        if !replace(&mut self.playback.is_released, true) {
            self.sources.released_at = self.family.spec.follows_note.then_some(clock);
            self.voice.release();
        }
    }

    pub fn release_at_natural_length(&mut self) {
        self.playback.ends_by_itself = true;
    }

    /// `offset` is the frame within the span.
    fn step_if_due(
        &mut self,
        is_gliding: bool,
        offset: usize,
        state: &SoundState,
        controllers: &Controllers,
    ) {
        if let Some(frames) = self.playback.clock.take_step(is_gliding) {
            let modulator = Modulator::new(state, &self.sources, offset);
            self.strip_values.step(frames, &modulator);
            self.expression.step(frames);
            let has_new_voice_values = self.voice_values.step(frames, &modulator);
            self.apply(has_new_voice_values, controllers);
        }
    }

    /// Hands the present values on. The voice hears of them only if something that it reads has changed,
    /// since it may retune hundreds of modes.
    fn apply(&mut self, has_new_voice_values: bool, controllers: &Controllers) {
        let hit = self.hit(&self.start, controllers);
        if replace(&mut self.playback.hit, hit) != hit || has_new_voice_values {
            self.voice.set(self.voice_values.values(), &hit);
        }
        let gain = self.expression.gain.value * if self.model.is_shared { 1.0 } else { hit.gain };
        self.strip.set(&self.strip_settings(), gain);
    }

    fn strip_settings(&self) -> StripSettings {
        let mut strip: StripSettings = self.strip_values.read();
        strip.pan = pan_towards(strip.pan, self.expression.pan.value);
        // The part's default dulls its own model. The percussion is unfiltered from there up to the centre.
        if self.start.stroke.percussion.is_some() && strip.tone < 0.0 {
            let default = catalog().control(self.part.strip[StripSettings::tone]).default.min(0.0);
            strip.tone = ((strip.tone - default) / (1.0 + default)).min(0.0);
        }
        strip
    }

    fn hit(&self, start: &NoteStart, controllers: &Controllers) -> Hit {
        let varies_pitch = !self.model.is_shared && !self.family.spec.follows_note;
        let (table, stroke) = match &self.assets {
            Some(assets) if self.model.plays_tables => start.stroke.on_tables(&assets.of(self.family).tables),
            _ => (None, start.stroke),
        };
        let hit = NoteStart { stroke, ..*start }.hit(
            &self.strip_values.read(),
            varies_pitch,
            self.playback.clock.age as f64 / f64::from(self.rate),
            &self.expression,
            controllers,
        );
        Hit { table, ..hit }
    }

    /// Gives what to plot of it, each with the note's age in seconds.
    pub fn plot(&self, item: &mut dyn FnMut(f32, PlotItem)) {
        if let Some(assets) = &self.assets {
            let seconds = self.playback.clock.age as f32 / self.rate;
            self.voice.plot(assets.of(self.family), &mut |plotted| item(seconds, plotted));
        }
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
        let live_buffer =
            live.replaced_buffer.filter(|_| self.playback.has_old_live_buffer).unwrap_or(live.buffer);
        let mut offset = 0;
        while offset < sum.frames() {
            let is_gliding = self.voice_values.is_gliding()
                || self.strip_values.is_gliding()
                || self.expression.is_gliding();
            self.step_if_due(is_gliding, offset, state, controllers);
            let clock = self.playback.clock;
            if clock.is_on_tick() {
                let has_lasted = |seconds: f32| clock.age >= (seconds * self.rate) as u64;
                if self.playback.ends_by_itself && self.voice.natural_seconds().is_some_and(has_lasted) {
                    self.release(state.clock + offset as u64);
                }
                self.voice.tick();
                self.playback.level.tick(self.rate);
            }
            let frames = clock.frames_to_tick().min(sum.frames() - offset);
            let mut audio = Stereo::new(&mut left[..frames], &mut right);
            let Some(assets) = &self.assets else { return NoteStatus::Ended };
            let inputs = VoiceInputs {
                assets: assets.of(self.family),
                audio: live.input.map(|side| side.get(offset..).unwrap_or_default()),
                live_buffer,
                live_end: live_buffer.write_position_after(offset) as f64 - LIVE_DELAY_FRAMES as f64,
                work_limit: self.work_limit,
            };
            self.voice.render(&inputs, &mut audio);
            self.strip.process(&mut audio);
            // A faulty voice ends here, before it reaches the bus and the reverb.
            let peak = audio.peak();
            if peak.is_nan() || peak >= RUNAWAY_LEVEL {
                return NoteStatus::RanAway;
            }
            self.playback.level.take(peak);
            self.strip.pan_into(&audio, &mut sum.slice(offset..offset + frames));
            offset += frames;
            self.playback.clock.age += frames as u64;
            if self.playback.clock.is_on_tick() && self.strip.is_done(self.voice.is_done()) {
                return NoteStatus::Ended;
            }
        }
        NoteStatus::Sounding
    }
}
