//! Audio and MIDI files: decoding them, and writing them.

pub mod audio;
pub mod midi;
pub mod wav;
