//! What can change in an engine, besides the values of one part.

use crate::engine::modulation::NoteSources;
use crate::kit::ParamIndex;

#[derive(Clone, Copy)]
pub enum Change {
    /// The engine is new, or has been reset.
    All,
    Routes,
    /// A parameter that belongs to no part has a new value.
    GlobalParam(ParamIndex),
    Freeze,
    /// The tempo may be new.
    Tempo,
    /// The song has started, stopped or been moved.
    SongPosition,
    PitchWheel,
    /// A channel's pressure, timbre, range or zone may be new.
    Channels,
    /// The pressure or the timbre of some notes may be new.
    Touch,
    /// A key has gone up.
    Keys,
    /// A note with these sources is about to start.
    NewNote(NoteSources),
    Controller(u8),
    /// The controls outside the parts are due to move with their sources.
    Tick,
}
