//! All that a note's voice and strip are told: its resolved values, its expression and its hit.

use std::mem::replace;

use super::expression::{Controllers, Expression};
use super::note_start::{NoteStart, softness};
use super::strip::Strip;
use crate::engine::input::channel_mix::pan_towards;
use crate::engine::input::channels::Wheel;
use crate::engine::modulation::NoteSources;
use crate::engine::modulation::glide::TickClock;
use crate::engine::modulation::resolve::{InlineValues, ResolvedValues};
use crate::engine::modulation::route_sum::Modulator;
use crate::engine::modulation::value_state::ValueState;
use crate::engine::resources::VoiceLease;
use crate::engine::state::SoundState;
use crate::kit::{Family, FamilyParams, ParamIndex, SourceSet, StripSettings, Stroke, catalog};
use crate::params::Controls;
use crate::voices::{AnyVoice, Hit, Model, Morph, VoiceAssets};

pub struct NoteValues {
    rate: f32,
    pub family: &'static FamilyParams,
    pub model: &'static Model,
    /// How the note was last struck.
    pub start: NoteStart,
    pub is_released: bool,
    pub clock: TickClock,
    pub expression: Expression,
    pub sources: NoteSources,
    of_voice: ResolvedValues<Box<[ValueState]>>,
    of_strip: InlineValues<{ StripSettings::LIST.len() }>,
    /// What keeps General MIDI's percussion at its level, whatever else its part plays.
    trim_db: f32,
    /// What the voice was last told.
    hit: Hit,
}

impl NoteValues {
    pub fn new(voice: &VoiceLease, start: NoteStart, state: &SoundState, controllers: &Controllers) -> Self {
        let (family, model) = (voice.bank().family, voice.bank().model);
        let sources = start.sources(controllers, state);
        let values = start.values(&state.patch);
        let modulator = Modulator::new(state, &sources, 0);
        let strip_params = &catalog().parts[family.part].strip.params;
        let is_percussion = family.family == Family::Percussion;
        let trim_db = if is_percussion { state.patch.family(family.part).percussion_trim_db } else { 0.0 };
        let mut note = Self {
            rate: state.rate,
            family,
            model: model.model,
            start,
            is_released: false,
            clock: TickClock::default(),
            expression: Expression::default(),
            sources,
            of_voice: ResolvedValues::new(
                voice.take_storage(),
                &model.params,
                values,
                &modulator,
                state.rate,
            ),
            of_strip: InlineValues::inline(strip_params, values, &modulator, state.rate),
            trim_db,
            hit: Hit::default(),
        };
        note.aim_expression(controllers);
        note
    }

    /// Puts the modulation in place at once.
    pub fn restart_modulation(&mut self, state: &SoundState) {
        let modulator = Modulator::new(state, &self.sources, 0);
        self.of_voice.start_modulation(&modulator);
        self.of_strip.start_modulation(&modulator);
    }

    /// Gives the note to a hit that has joined its voice.
    pub fn join(&mut self, start: NoteStart, state: &SoundState, controllers: &Controllers) {
        self.start = start;
        self.is_released = false;
        self.expression.reset_for_new_key();
        self.aim_expression(controllers);
        self.sources = start.sources(controllers, state);
        self.handle_jump(state.sources.of_note(), state);
    }

    /// Legato: the note goes on with another key's pitch and locks, and its own attack and velocity.
    pub fn tie(&mut self, start: NoteStart, state: &SoundState, controllers: &Controllers) {
        self.start = NoteStart { velocity: self.start.velocity, seed: self.start.seed, ..start };
        self.of_voice.glide_to(start.values(&state.patch));
        self.of_strip.glide_to(start.values(&state.patch));
        self.expression.reset_for_new_key();
        self.aim_expression(controllers);
        self.update_sources();
        self.handle_jump(SourceSet::OF_NOTE, state);
        self.clock.mark_change();
    }

    /// Lets the note go at the frame `clock` of the engine, unless it has been let go.
    pub fn release(&mut self, voice: &mut dyn AnyVoice, clock: u64) {
        if !replace(&mut self.is_released, true) {
            self.sources.released_at = self.family.spec.follows_note.then_some(clock);
            voice.release();
        }
    }

    /// Glides to a new value of the patch.
    pub fn set(&mut self, param: ParamIndex, value: f32) {
        if self.of_strip.set(param, value, self.clock.age) || self.of_voice.set(param, value, self.clock.age)
        {
            self.clock.mark_change();
        }
    }

    /// Glides over a jump of some sources.
    pub fn handle_jump(&mut self, changed: SourceSet, state: &SoundState) {
        let routes = &state.assets.routes;
        if self.of_strip.handle_jump(changed, routes) | self.of_voice.handle_jump(changed, routes) {
            self.clock.mark_change();
        }
    }

    /// Glides to the pressure of a hand on the cymbal.
    pub fn grab(&mut self, pressure: f32) {
        if self.expression.grab.glide_to(pressure.clamp(0.0, 1.0), self.rate) {
            self.clock.mark_change();
        }
    }

    pub fn apply_controllers(&mut self, controllers: &Controllers) {
        let has_new_keys = self.hit.time.beats_per_second != controllers.beats_per_second
            || self.hit.keys.bend_range != self.wheel(controllers).range
            || (self.model.is_shared && self.hit.keys.held != controllers.chord);
        if self.aim_expression(controllers) || (self.family.spec.follows_note && has_new_keys) {
            self.clock.mark_change();
        }
        self.update_sources();
    }

    /// Returns the pitch wheel of the note's channel. It stays at rest for a one-shot.
    fn wheel(&self, controllers: &Controllers) -> Wheel {
        if self.family.spec.follows_note {
            controllers.channel(self.start.channel).wheel
        } else {
            Wheel::default()
        }
    }

    fn aim_expression(&mut self, controllers: &Controllers) -> bool {
        self.expression.set_targets(controllers, self.start.channel, self.wheel(controllers).bend, self.rate)
    }

    fn update_sources(&mut self) {
        self.sources.pressure = self.expression.pressure();
        self.sources.timbre = self.expression.timbre();
        self.sources.set_key(self.start.pitch_key);
    }

    pub fn is_gliding(&self) -> bool {
        self.of_voice.is_gliding() || self.of_strip.is_gliding() || self.expression.is_gliding()
    }

    /// Advances the glides if a step is due, and then returns whether the voice has new values. `offset` is the frame
    /// within the span.
    pub fn step_if_due(&mut self, is_gliding: bool, offset: usize, state: &SoundState) -> Option<bool> {
        let frames = self.clock.next_step(is_gliding)?;
        let modulator = Modulator::new(state, &self.sources, offset);
        self.of_strip.step(frames, &modulator);
        self.expression.step(frames);
        Some(self.of_voice.step(frames, &modulator))
    }

    /// Passes the present values on. The voice is told only if something that it reads has changed, since it may
    /// retune hundreds of modes.
    pub fn apply(
        &mut self,
        has_new_voice_values: bool,
        (voice, strip): (&mut dyn AnyVoice, &mut Strip),
        assets: &VoiceAssets,
        controllers: &Controllers,
    ) {
        let hit = self.hit(&self.start, assets, controllers);
        if replace(&mut self.hit, hit) != hit || has_new_voice_values {
            voice.set(&self.voice_values(), &hit);
        }
        let gain = self.expression.gain.value * if self.model.is_shared { 1.0 } else { hit.gain };
        strip.set(&self.strip_settings(), gain);
    }

    /// Returns a value for each of the model's controls, and then zeros.
    pub fn voice_values(&self) -> [f32; Model::MAX_CONTROLS] {
        let mut values = [0.0; _];
        values.iter_mut().zip(self.of_voice.values()).for_each(|(place, value)| *place = value);
        values
    }

    /// Gives the voice's bank back what the note borrowed from it.
    pub fn end(&mut self, voice: &VoiceLease) {
        voice.return_storage(self.of_voice.take_storage());
    }

    fn strip_settings(&self) -> StripSettings {
        let mut strip: StripSettings = self.of_strip.read();
        strip.level += self.trim_db;
        strip.pan = pan_towards(strip.pan, self.expression.pan.value);
        // The part's default tone dulls its own model. The percussion is unfiltered from there up to the centre.
        if self.family.family == Family::Percussion && strip.tone < 0.0 {
            let tone = catalog().parts[self.family.part].strip[StripSettings::tone];
            let default = catalog().control(tone).default.min(0.0);
            strip.tone = ((strip.tone - default) / (1.0 + default)).min(0.0);
        }
        strip
    }

    /// Returns how a start would play the voice now.
    pub fn hit(&self, start: &NoteStart, assets: &VoiceAssets, controllers: &Controllers) -> Hit {
        let varies_pitch = !self.model.is_shared && !self.family.spec.follows_note;
        // A key that is still held may play again after its layer has been removed.
        let index = start.layer.min(assets.samples.len().saturating_sub(1));
        let layer = assets.layer(index);
        let (table, stroke) = if self.model.plays_tables {
            start.stroke.on_tables(&assets.tables)
        } else {
            (None, start.stroke.beyond(Stroke::of_layer(&layer)))
        };
        let seconds = self.clock.age as f64 / f64::from(self.rate);
        let strip: StripSettings = self.of_strip.read();
        let hit_with = |stroke: Stroke| {
            NoteStart { stroke, layer: index, ..*start }.hit(
                &strip,
                varies_pitch,
                seconds,
                &self.expression,
                controllers,
            )
        };
        let mut hit = hit_with(stroke);
        hit.table = table;
        let (morph_table, morph_stroke) = start.stroke.on_tables(&assets.morph_tables);
        let pairing = assets.pairing_of(table, morph_table);
        hit.morph = pairing.map(|pairing| Morph::new(pairing, strip.fit_morph, hit_with(morph_stroke)));
        hit.softness = softness(&strip, layer.filtered_velocity(start.velocity));
        hit.keys.bend_range = hit.keys.bend_range.filter(|_| self.family.spec.follows_note);
        hit
    }
}
