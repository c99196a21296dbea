//! The version number of presets and host state.

use crate::files::Error;

/// The newest format of presets and host state. Every older one must stay readable.
pub const FORMAT: u32 = 3;

/// Refuses a format that this release cannot read in full.
pub fn check_format(format: u32) -> Result<(), Error> {
    match format {
        1..=FORMAT => Ok(()),
        0 => Err(Error::new("there is no format 0; the first is 1")),
        _ => Err(Error::new(format_args!(
            "format {format} is from a newer Squall; this one reads up to format {FORMAT}"
        ))),
    }
}
