//! Opening the kits that musicians have: folders of audio files, SFZ and Hydrogen.
//!
//! ```text
//! folder, sfz, hydrogen ─ drums ─ placing ─ thinning ─ layers ─ chokes and levels ─ fitting ─ new kit
//! ```
//!
//! Only the drums that get a place are decoded. Nothing is random, so the same files give the same kit.

mod archive;
mod chokes;
mod choosing;
mod drum;
mod fitting;
mod folder;
mod hydrogen;
mod layering;
mod levels;
mod mixing;
mod morphing;
mod named_part;
pub mod names;
mod new_kit;
mod new_part;
mod opening;
mod place;
mod placing;
mod relatives;
mod report;
mod sfz;
mod stepping;
mod thinning;
mod toms;
mod vocabulary;

pub use fitting::FittedPart;
pub use morphing::MorphEnds;
pub use named_part::named_part;
pub use new_kit::KitRequest;
pub use opening::{are_named_as_several_drums, are_several_drums};
pub use report::Report;
pub use stepping::NextDrum;
