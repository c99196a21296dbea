//! The events that the engine receives.

use crate::kit::{ParamIndex, Stroke};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    /// The frame of the event, counted from the start of the block.
    pub frame: usize,
    pub action: Action,
}

/// A host's own number for a note, by which later events can name it.
pub type NoteId = i32;

/// What a host can change for one note by itself, besides its pressure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoteControl {
    /// A gain, up to 4.
    Volume,
    /// A pan, from -1 to 1.
    Pan,
    /// A pitch offset, in semitones.
    Tuning,
    /// The vibrato's depth. Like the expression and the timbre, it runs from 0 to 1.
    Vibrato,
    Expression,
    Timbre,
}

/// What an event does. Channels count from 0. Velocity, pressure and controller values run from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    NoteOn {
        channel: u8,
        key: u8,
        velocity: f32,
        id: Option<NoteId>,
    },
    NoteOff(Notes),
    Choke(Notes),
    Pressure(Notes, f32),
    Expression(Notes, NoteControl, f32),
    ChannelPressure {
        channel: u8,
        value: f32,
    },
    Controller {
        channel: u8,
        number: u8,
        value: f32,
    },
    /// The pitch wheel, from -1 to 1.
    Bend {
        channel: u8,
        value: f32,
    },
    /// No note-offs are coming: every note that is held is to end at its natural length.
    ReleaseAtNaturalLength,
    /// Plays a part at its own pitch, whatever the keyboard is set to play.
    Strike {
        part: usize,
        velocity: f32,
    },
    /// Plays one stroke of a part at full velocity, whether or not a key has it.
    Play {
        part: usize,
        stroke: Stroke,
    },
    /// Releases a part that `Strike` or `Play` struck, as a note-off does.
    Release {
        part: usize,
    },
    /// Picks the pattern that plays from the next bar line, as a key does.
    ChoosePattern(usize),
    /// Gives a parameter a plain value.
    Set {
        param: ParamIndex,
        value: f32,
    },
}

impl Action {
    pub fn note_on(channel: u8, key: u8, velocity: f32) -> Self {
        Self::NoteOn { channel, key, velocity, id: None }
    }

    pub(in crate::engine) fn is_finite(&self) -> bool {
        match *self {
            Self::NoteOn { velocity: value, .. }
            | Self::Strike { velocity: value, .. }
            | Self::Pressure(_, value)
            | Self::Expression(_, _, value)
            | Self::ChannelPressure { value, .. }
            | Self::Controller { value, .. }
            | Self::Bend { value, .. }
            | Self::Set { value, .. } => value.is_finite(),
            Self::NoteOff(_)
            | Self::Choke(_)
            | Self::ChoosePattern(_)
            | Self::ReleaseAtNaturalLength
            | Self::Release { .. }
            | Self::Play { .. } => true,
        }
    }
}

/// The notes that an event is meant for. `None` means any.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Notes {
    pub channel: Option<u8>,
    pub key: Option<u8>,
    pub id: Option<NoteId>,
}

impl Notes {
    pub const ALL: Self = Self { channel: None, key: None, id: None };

    pub fn on(channel: u8, key: u8) -> Self {
        Self { channel: Some(channel), key: Some(key), id: None }
    }

    /// Drops the id if there is a key, since hosts often give no id or a wrong one.
    pub(in crate::engine) fn by_key(self) -> Self {
        Self { id: self.id.filter(|_| self.key.is_none()), ..self }
    }

    pub(in crate::engine) fn include(self, channel: u8, key: u8, id: Option<NoteId>) -> bool {
        self.channel.is_none_or(|own| own == channel)
            && self.key.is_none_or(|own| own == key)
            && (self.id.is_none() || self.id == id)
    }
}
