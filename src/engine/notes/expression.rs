//! What shapes a note besides its parameters: the pedals, its channel, its own expression and the mute.

use crate::dsp::{fast, lerp};
use crate::engine::input::channel_mix::{ChannelMix, pan_towards};
use crate::engine::input::channels::{ChannelExpression, ChannelView};
use crate::engine::input::event::NoteControl;
use crate::engine::input::key_map::KIT_CHANNEL;
use crate::engine::input::keyboard::CHANNELS;
use crate::engine::modulation::glide::{Glide, glide_frames};

const VIBRATO_HZ: f64 = 5.5;
/// The swing of a full vibrato to either side.
const VIBRATO_SEMITONES: f32 = 0.5;

/// The state of the player's controllers, as one part has it.
#[derive(Default)]
pub struct Controllers {
    /// Whether the part is heard: it is not muted, and no other part's solo silences it.
    pub is_audible: bool,
    pub hat_pedal: f32,
    pub beats_per_second: f32,
    pub channels: [ChannelView; CHANNELS],
    /// A bit for each of the part's keys that is held.
    pub chord: u128,
    /// The volume, pan and expression of the kit's channel, which stay at rest except with the `general_midi` map.
    pub kit_channel: ChannelMix,
}

impl Controllers {
    pub fn channel(&self, channel: u8) -> &ChannelView {
        &self.channels[usize::from(channel) % CHANNELS]
    }

    fn mix_of(&self, channel: u8) -> ChannelMix {
        if channel == KIT_CHANNEL { self.kit_channel } else { ChannelMix::default() }
    }
}

/// MIDI's controllers move in coarse steps, so every change gets a whole glide.
#[derive(Clone, Copy, Default)]
pub struct Smoothed {
    pub value: f32,
    glide: Glide,
}

impl Smoothed {
    pub fn at(value: f32) -> Self {
        Self { value, glide: Glide::at(value) }
    }

    /// Glides to a target, and returns whether the target is new.
    pub fn glide_to(&mut self, target: f32, rate: f32) -> bool {
        let is_new = target != self.glide.target;
        if is_new {
            self.glide = Glide { target, frames_left: glide_frames(rate) };
        }
        is_new
    }

    fn step(&mut self, frames: usize) {
        let share = self.glide.advance(frames);
        self.value = if share < 1.0 { lerp(self.value, self.glide.target, share) } else { self.glide.target };
    }
}

/// The expression that the host has set for one note by itself.
#[derive(Clone, Copy)]
pub struct NoteExpression {
    volume: f32,
    pan: f32,
    semitones: f32,
    vibrato: f32,
    expression: f32,
    timbre: f32,
    pub pressure: f32,
}

impl Default for NoteExpression {
    fn default() -> Self {
        Self {
            volume: 1.0,
            pan: 0.0,
            semitones: 0.0,
            vibrato: 0.0,
            expression: 1.0,
            timbre: 0.0,
            pressure: 0.0,
        }
    }
}

impl NoteExpression {
    pub fn set(&mut self, control: NoteControl, value: f32) {
        match control {
            NoteControl::Volume => self.volume = value.clamp(0.0, 4.0),
            NoteControl::Pan => self.pan = value.clamp(-1.0, 1.0),
            NoteControl::Tuning => self.semitones = value.clamp(-120.0, 120.0),
            NoteControl::Vibrato => self.vibrato = value.clamp(0.0, 1.0),
            NoteControl::Expression => self.expression = value.clamp(0.0, 1.0),
            NoteControl::Timbre => self.timbre = value.clamp(0.0, 1.0),
        }
    }
}

/// One note's smoothed copy of the controllers.
#[derive(Clone, Copy, Default)]
pub struct Expression {
    pub own: NoteExpression,
    channel: ChannelExpression,
    /// Once its key is up, an MPE note keeps its channel's last values, since the next note may use the channel.
    pub has_left_channel: bool,
    /// The gain from the mute, the channel's volume and the note's own volume.
    pub gain: Smoothed,
    pub pan: Smoothed,
    pub hat_pedal: Smoothed,
    pub bend: Smoothed,
    pub grab: Smoothed,
    semitones: Smoothed,
    vibrato: Smoothed,
}

impl Expression {
    fn all(&mut self) -> [&mut Smoothed; 7] {
        let Self { gain, pan, hat_pedal, bend, grab, semitones, vibrato, .. } = self;
        [gain, pan, hat_pedal, bend, grab, semitones, vibrato]
    }

    /// Resets the expression that came with the note's key, so that another key can take the note over.
    pub fn reset_for_new_key(&mut self) {
        self.own = NoteExpression::default();
        self.has_left_channel = false;
    }

    /// Glides towards the controllers, and returns whether anything has a new target.
    pub fn set_targets(&mut self, controllers: &Controllers, channel: u8, bend: f32, rate: f32) -> bool {
        let view = controllers.channel(channel);
        let mix = controllers.mix_of(channel);
        let own = self.own;
        if !self.has_left_channel {
            self.channel = view.expression;
        }
        // The law of the expression is that of General MIDI's controller of the same name.
        let gain =
            if controllers.is_audible { mix.gain() * own.volume * own.expression.powi(2) } else { 0.0 };
        self.gain.glide_to(gain, rate)
            | self.pan.glide_to(pan_towards(mix.pan(), own.pan), rate)
            | self.hat_pedal.glide_to(controllers.hat_pedal, rate)
            | self.bend.glide_to(bend, rate)
            | self.semitones.glide_to(own.semitones + self.channel.semitones, rate)
            | self.vibrato.glide_to(own.vibrato, rate)
    }

    pub fn finish_glides(&mut self) {
        self.all().into_iter().for_each(|each| *each = Smoothed::at(each.glide.target));
    }

    pub fn pressure(&self) -> f32 {
        self.own.pressure.max(self.channel.pressure)
    }

    pub fn timbre(&self) -> f32 {
        self.own.timbre.max(self.channel.timbre)
    }

    /// How far the note is off its pitch at an age, with its vibrato.
    pub fn semitones(&self, seconds: f64) -> f32 {
        let swing = fast::sine(fast::wrap((VIBRATO_HZ * seconds).fract() as f32));
        self.semitones.value + VIBRATO_SEMITONES * self.vibrato.value * swing
    }

    pub fn is_gliding(&self) -> bool {
        let Self { gain, pan, hat_pedal, bend, grab, semitones, vibrato, .. } = self;
        vibrato.value > 0.0
            || [gain, pan, hat_pedal, bend, grab, semitones, vibrato]
                .iter()
                .any(|each| each.glide.frames_left > 0)
    }

    pub fn step(&mut self, frames: usize) {
        self.all().into_iter().for_each(|each| each.step(frames));
    }
}
