//! Host state: a preset in an envelope that shows whether it arrived whole.
//!
//! | Bytes | Holds |
//! | --- | --- |
//! | 4 | `SQAL` |
//! | 4 | the format number |
//! | 4 | the length of the body |
//! | 4 | the CRC-32 of the body |
//! | the rest | the body: the preset as UTF-8 TOML |
//!
//! Numbers are little-endian. Without the envelope, text that was cut at the end of a line would
//! load as a different sound.

use std::io::Read;

use super::preset::{FORMAT, check_format};
use super::{Error, Preset};

const MAGIC: [u8; 4] = *b"SQAL";

pub fn encode(preset: &Preset) -> Vec<u8> {
    let body = preset.to_toml().into_bytes();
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

    // The buffer grows with what arrives, so a damaged length cannot claim memory.
    let mut body = Vec::new();
    source.take(length.into()).read_to_end(&mut body).map_err(|_| cut_short())?;
    if body.len() != length as usize {
        return Err(cut_short());
    }
    if crc32fast::hash(&body) != checksum {
        return Err(Error::new("the state is damaged: its checksum is wrong"));
    }
    Preset::from_toml(&body)
}
