//! Loading presets, kits, samples and MIDI files. Each is read and decoded in the background, and changes the sound only
//! once the decoding has succeeded.

pub mod kits;
pub mod midi;
pub mod models;
pub mod presets;
pub mod samples;
