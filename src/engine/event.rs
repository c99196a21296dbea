//! What the engine is told.

use super::ParamIndex;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    /// From the start of the block.
    pub frame: usize,
    pub action: Action,
}

/// Channels count from 0. Velocity, pressure and controller values run from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    NoteOn {
        channel: u8,
        key: u8,
        velocity: f32,
    },
    NoteOff(Notes),
    Choke(Notes),
    Pressure(Notes, f32),
    Controller {
        channel: u8,
        number: u8,
        value: f32,
    },
    /// Plays a part at its own pitch, whatever the keyboard is set to play.
    Strike {
        part: usize,
        velocity: f32,
    },
    /// Gives a parameter a plain value.
    Set {
        param: ParamIndex,
        value: f32,
    },
}

impl Action {
    pub(super) fn is_finite(&self) -> bool {
        match *self {
            Self::NoteOn { velocity: value, .. }
            | Self::Strike { velocity: value, .. }
            | Self::Pressure(_, value)
            | Self::Controller { value, .. }
            | Self::Set { value, .. } => value.is_finite(),
            Self::NoteOff(_) | Self::Choke(_) => true,
        }
    }
}

/// The notes that an event is meant for. `None` means any.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Notes {
    pub channel: Option<u8>,
    pub key: Option<u8>,
}

impl Notes {
    pub fn on(channel: u8, key: u8) -> Self {
        Self { channel: Some(channel), key: Some(key) }
    }

    pub(super) fn include(self, channel: u8, key: u8) -> bool {
        self.channel.is_none_or(|own| own == channel) && self.key.is_none_or(|own| own == key)
    }
}

/// Where the song is at the start of a block.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transport {
    /// Frames from the start of the song, or `None` while it is stopped.
    pub song_frame: Option<i64>,
}
