//! What a control is: its name, unit, range, default and help line.
//!
//! A control is declared once, with [`controls!`], beside the code that reads it. Host
//! parameters, preset keys, `--set` and the reference page all derive from that declaration.

mod control;
mod declare;
mod spelling;
mod text;

pub use control::{Control, Scale, Unit};
pub use declare::{Controls, FromValue};
pub(crate) use declare::{choices, controls};
pub use spelling::suggestion;
