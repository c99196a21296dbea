//! Audio, MIDI and tuning files: decoding them, and writing them.

pub mod audio;
pub mod kit_formats;
pub mod midi;
pub mod scala;
pub mod wav;
