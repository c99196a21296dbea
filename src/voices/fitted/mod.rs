//! A drum that is synthesized from a table, which `src/fit` makes from a recording.
//!
//! ```text
//! strike ─┬─ up to 512 modes, on one pitch curve ─ × envelope ─┬─ out
//!         └─ 32 bands of noise ─ × band envelopes ─ × bursts ──┘
//! ```
//!
//! This is Serra and Smith's model of sines plus noise (1990), with the sines as damped modes.

pub mod bands;
mod blend;
mod columns;
mod curve;
mod drum;
mod ends;
mod levels;
mod loudness;
mod noise;
mod offline;
mod pairing;
mod settings;
mod shaping;
mod synth;
mod table;
mod tone;
mod tuning;
mod voice;

pub use curve::{Curve, Point};
pub use drum::FittedDrum;
pub use loudness::{Loudness, LoudnessKnob};
pub use pairing::Pairing;
pub use settings::Settings;
pub use table::{
    LIMIT_LEAK, MAX_LEVEL_DB, MAX_TABLES_PER_PART, MIN_MODE_DB, NEPERS_IN_60_DB, NoisePoint, SILENT_DB,
    SofterHit, Table, TableMode,
};

use super::Model;
use settings::{NoSettings, SettingsWithPedal};
use voice::Fitted;

pub const MODEL: Model = Model::of::<Fitted<Settings>>("fitted");
pub const MODEL_WITH_PEDAL: Model = Model::of::<Fitted<SettingsWithPedal>>("fitted");
pub const PERCUSSION_MODEL: Model = Model::of::<Fitted<NoSettings>>("percussion");
