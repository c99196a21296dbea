//! What the instrument is made of: its parts, their controls, and a value for each. Nothing here makes sound.

mod assets;
mod catalog;
mod effects;
mod family;
mod gather;
mod host_table;
mod key_maps;
mod modulation;
mod modulators;
mod parts;
mod patch;
mod route_table;
mod section;
mod settings;
mod slots;
mod source;
mod stroke;
mod tempo_sync;
mod tuning;
mod unused;
mod values;

pub use assets::Assets;
pub use catalog::{ModelParams, Param, PartParams};
pub use effects::{BusSettings, CompressorSettings, DelaySettings};
pub use family::Family;
pub use gather::catalog;
pub use key_maps::{KeyMapChoice, MappedKey};
pub use modulation::{LONGEST_MACRO_NAME, MAX_ROUTES, Modulation, Route, RouteError, macro_offset};
pub use modulators::{ENVELOPES, EnvelopeSettings, LFOS, LfoSettings, LfoShape, MACROS};
pub use parts::{PART_COUNT, PART_IDS, PARTS};
pub use patch::Patch;
pub use route_table::RouteTable;
pub use section::Section;
pub use settings::{
    CLOUD_SEND, EXTRA_OUTPUTS, Globals, InputSettings, KeyMode, MAX_POLYPHONY, MasterSettings, RETURNS,
    Routing, SEND_COUNT, SendLevels, StripSettings,
};
pub use slots::Slot;
pub use source::{CC_MOD_WHEEL, CONTROLLERS, Source, SourceSet};
pub use stroke::Stroke;
pub use tuning::{KeyboardMapping, Tuning};
pub use unused::UnusedParams;
pub use values::{ParamIndex, Values};
