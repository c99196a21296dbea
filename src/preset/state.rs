//! Host state: a preset in an envelope that shows whether it arrived whole.
//!
//! | Bytes | Holds |
//! | --- | --- |
//! | 4 | `SQAL` |
//! | 4 | the format number |
//! | 4 | the length of the body |
//! | 4 | the CRC-32 of the body |
//! | the rest | the body |
//!
//! The body is a run of pieces, each a 4-byte length and that many bytes: the preset as UTF-8 TOML,
//! then for each embedded sample its id and its file. Numbers are little-endian. Without the
//! envelope, text that was cut at the end of a line would load as a different sound.

use std::io::Read;

use super::Preset;
use super::format::{FORMAT, check_format};
use crate::files::Error;
use crate::kit::Slot;

const MAGIC: [u8; 4] = *b"SQAL";
/// Room for the longest text, and the largest sample that is embedded in every slot.
pub const LIMIT_MEGABYTES: u64 = 200;

pub fn encode(preset: &Preset) -> Vec<u8> {
    let mut body = Vec::new();
    let mut add = |piece: &[u8]| body.extend([&(piece.len() as u32).to_le_bytes(), piece].concat());
    add(preset.to_toml().as_bytes());
    for (id, slot) in Slot::samples() {
        if let Some(bytes) = preset.samples.get(&slot).and_then(|file| file.bytes.as_ref()) {
            add(id.as_bytes());
            add(bytes);
        }
    }
    let numbers = [FORMAT, body.len() as u32, crc32fast::hash(&body)].map(u32::to_le_bytes);
    [&MAGIC, numbers.as_flattened(), &body].concat()
}

pub fn decode(mut source: impl Read) -> Result<Preset, Error> {
    let cut_short = || Error::new("the state is cut short");
    let mut header = [[0; 4]; 4];
    source.read_exact(header.as_flattened_mut()).map_err(|_| cut_short())?;
    if header[0] != MAGIC {
        return Err(Error::new("the state is not Squall's"));
    }
    let [_, format, length, checksum] = header.map(u32::from_le_bytes);
    check_format(format)?;
    if u64::from(length) > LIMIT_MEGABYTES << 20 {
        return Err(Error::new(format_args!("the state is larger than the limit of {LIMIT_MEGABYTES} MB")));
    }

    // The buffer grows with what arrives, so a damaged length cannot claim memory.
    let mut body = Vec::new();
    source.take(length.into()).read_to_end(&mut body).map_err(|_| cut_short())?;
    if body.len() != length as usize {
        return Err(cut_short());
    }
    if crc32fast::hash(&body) != checksum {
        return Err(Error::new("the state is damaged: its checksum is wrong"));
    }
    decode_body(&body, format)
}

fn decode_body(mut body: &[u8], format: u32) -> Result<Preset, Error> {
    let damaged = || Error::new("the state is damaged: its pieces do not fit together");
    let text = take_piece(&mut body).ok_or_else(damaged)?;
    let mut preset = Preset::from_toml(text)?;
    // The checksum leaves out the header.
    if !text.starts_with(format!("format = {format}\n").as_bytes()) {
        return Err(damaged());
    }
    while !body.is_empty() {
        let (id, bytes) = take_piece(&mut body).zip(take_piece(&mut body)).ok_or_else(damaged)?;
        let slot = Slot::samples().find(|(sample, _)| sample.as_bytes() == id);
        slot.and_then(|(_, slot)| preset.samples.get_mut(&slot)).ok_or_else(damaged)?.bytes =
            Some(bytes.into());
    }
    Ok(preset)
}

fn take_piece<'a>(body: &mut &'a [u8]) -> Option<&'a [u8]> {
    let (length, rest) = body.split_first_chunk()?;
    let (piece, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
    *body = rest;
    Some(piece)
}
