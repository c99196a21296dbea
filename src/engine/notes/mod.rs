//! The second stage of a hit: its part starts a note, which is a voice and a strip.

pub mod all_parts;
pub mod allocation;
pub mod budget;
pub mod drive;
pub mod expression;
pub mod level;
pub mod note;
pub mod note_start;
mod note_values;
pub mod part;
pub mod strip;
pub mod voice_renderer;
