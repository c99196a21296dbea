//! Steinberg's `.vstpreset` files: a header, the host state, and a list that points to it.

use std::path::Path;

use super::{Preset, state};
use crate::files::{Error, write_atomically};

/// The class ids that identify the two plugins to VST3 hosts. They must never change.
pub const INSTRUMENT_CLASS: [u8; 16] = *b"SquallInstrument";
pub const EFFECT_CLASS: [u8; 16] = *b"SquallFxEffect01";

pub const MAGIC: &[u8] = b"VST3";
const VERSION: u32 = 1;
const CLASS_AT: usize = 8;
const LIST_OFFSET_AT: usize = 40;
const HEADER_BYTES: usize = 48;
/// The size of an entry in the list: a tag, an offset and a length.
const ENTRY_BYTES: usize = 20;

fn in_hex(class: [u8; 16]) -> String {
    class.iter().map(|byte| format!("{byte:02X}")).collect()
}

/// Encodes a preset. A host offers the file only to the plugin of its class.
pub fn encode(preset: &Preset, class: [u8; 16]) -> Vec<u8> {
    let state = state::encode(preset);
    let [state_at, length, list_at] =
        [HEADER_BYTES, state.len(), HEADER_BYTES + state.len()].map(|n| (n as u64).to_le_bytes());
    let header = [MAGIC, &VERSION.to_le_bytes(), in_hex(class).as_bytes(), &list_at].concat();
    let list = [&b"List"[..], &1u32.to_le_bytes(), b"Comp", &state_at, &length].concat();
    [header, state, list].concat()
}

/// Writes a preset as one file with the samples that it has embedded. A preset of the category `effect` is for Squall FX
/// anyway.
pub fn save(preset: &Preset, is_for_effect: bool, path: &Path) -> Result<(), Error> {
    preset.check_outputs([path])?;
    preset.check_size()?;
    let class = if is_for_effect || preset.is_for_effect() { EFFECT_CLASS } else { INSTRUMENT_CLASS };
    write_atomically(path, &encode(preset, class))
}

pub fn decode(bytes: &[u8]) -> Result<Preset, Error> {
    let class = bytes.get(CLASS_AT..LIST_OFFSET_AT).ok_or_else(|| Error::new("the header is cut short"))?;
    if ![INSTRUMENT_CLASS, EFFECT_CLASS]
        .into_iter()
        .any(|own| class.eq_ignore_ascii_case(in_hex(own).as_bytes()))
    {
        return Err(Error::new("this preset is for another plugin"));
    }
    state::decode(find_state(bytes).ok_or_else(|| Error::new("the list of contents is missing or damaged"))?)
}

/// Hosts add entries of their own to the list, so the state may be any of them.
fn find_state(bytes: &[u8]) -> Option<&[u8]> {
    let number =
        |bytes: &[u8], at: usize| usize::try_from(u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?)).ok();
    let (count, entries) =
        bytes.get(number(bytes, LIST_OFFSET_AT)?..)?.strip_prefix(b"List")?.split_first_chunk()?;
    let entry = entries
        .chunks_exact(ENTRY_BYTES)
        .take(u32::from_le_bytes(*count) as usize)
        .find(|entry| entry.starts_with(b"Comp"))?;
    bytes.get(number(entry, 4)?..)?.get(..number(entry, 12)?)
}
