//! What a control is: its name, unit, range, default, help line, group and role.
//!
//! A control is declared once, with [`controls!`], beside the code that reads it. Host
//! parameters, preset keys, `--set`, knobs and the reference page all derive from that declaration.

mod control;
mod declare;
mod from_value;
mod presentation;
mod spelling;
mod text;
mod unused;

pub use control::{Control, Scale, Unit};
pub(crate) use declare::controls;
pub use declare::{Controls, Field};
pub(crate) use from_value::choices;
pub use from_value::{FromValue, names_of};
pub use presentation::{Group, Prominence, Role};
pub use spelling::suggestion;
pub use text::{ValueError, note_name};
pub use unused::{Unused, UnusedControls};
