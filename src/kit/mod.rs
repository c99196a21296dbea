//! What the instrument is made of: its parts, their controls, and a value for each. Nothing here makes sound.

mod catalog;
mod family;
mod parts;
mod patch;
mod places;
mod settings;
mod values;

pub use catalog::{ModelLayout, Param, PartLayout, catalog};
pub use family::Family;
pub use parts::{PART_COUNT, PARTS, Stroke};
pub use patch::Patch;
pub use places::{Place, drawings, sample_slots};
pub use settings::{EXTRA_OUTPUTS, Globals, KeyMode, MAX_POLYPHONY, MasterSettings, Routing, StripSettings};
pub use values::{ParamIndex, Values};
