//! What the instrument is made of: its parts and families, their controls, and a value for each.
//! Nothing here makes sound.

mod assets;
mod catalog;
mod effects;
mod family;
mod follows;
mod gather;
mod host_table;
mod ids;
mod initial_sounds;
mod key_maps;
mod knobs;
mod model_choice;
mod modulation;
mod modulators;
mod part_params;
mod parts;
mod patch;
mod root;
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
pub use catalog::Param;
pub use effects::{BusSettings, CompressorSettings, DelaySettings, GatedSettings};
pub use family::{Family, FamilySpec};
pub use gather::catalog;
pub use ids::{KEPT, find_part};
pub use initial_sounds::DrumKind;
pub use key_maps::{KeyMapChoice, MappedKey};
pub use model_choice::{ModelChoice, StripOwner};
pub use modulation::{MAX_MACRO_NAME_CHARS, MAX_ROUTES, Modulation, Route, RouteError, macro_offset};
pub use modulators::{ENVELOPES, EnvelopeSettings, LFOS, LfoSettings, LfoShape, MACROS};
pub use part_params::{FamilyParams, ModelParams, PartParams};
pub use parts::{PART_COUNT, PART_IDS, PARTS, first_part_of, part_for};
pub use patch::Patch;
pub use root::Root;
pub use route_table::RouteTable;
pub use section::Section;
pub use settings::{
    CLOUD_SEND, EXTRA_OUTPUTS, FOLLOWS, Globals, InputSettings, KeyMode, MAX_POLYPHONY, MasterSettings,
    RETURNS, Routing, SEND_COUNT, SendLevels, StripSettings,
};
pub use slots::Slot;
pub use source::{CC_MOD_WHEEL, CONTROLLERS, Source, SourceSet};
pub use stroke::Stroke;
pub use tuning::{KeyboardMapping, Tuning};
pub use unused::UnusedParams;
pub use values::{ParamIndex, ParamSet, Values};
