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
//! then for each embedded file the ids of its slots, with spaces between them, and the file. Numbers are little-endian.
//! Without the envelope, text that was cut at the end of a line would load as a different sound.

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;

use super::format::{FORMAT, check_format};
use super::sample_cache::EmbeddedFile;
use super::{Preset, SampleFile};
use crate::files::Error;

const MAGIC: [u8; 4] = *b"SQAL";
const HEADER_BYTES: usize = 16;
pub const MAX_MEGABYTES: u64 = 200;
/// The amount by which a state may pass the limit, since release 0.2 did not keep to it when it saved.
const TOLERANCE_MEGABYTES: u64 = 56;
/// Room under the limit for the lengths, the ids, and a `.vstpreset` file around the state.
const OVERHEAD_BYTES: usize = 1 << 17;

/// A file, and the slots that hold it.
struct Embedding<'a> {
    ids: String,
    file: &'a SampleFile,
    bytes: &'a EmbeddedFile,
}

/// Returns each embedded file once, as far as they fit beside the text. The rest are left to their paths: first the
/// largest of those that are still on disk.
fn embeddings(preset: &Preset, text_bytes: usize) -> Vec<Embedding<'_>> {
    let room = ((MAX_MEGABYTES as usize) << 20).saturating_sub(text_bytes + OVERHEAD_BYTES);
    let mut embeddings = Vec::<Embedding>::new();
    for (&slot, file) in &preset.samples {
        let (id, Some(bytes)) = (preset.patch.sample_id(slot), &file.bytes) else { continue };
        match embeddings.iter_mut().find(|other| other.bytes == bytes) {
            Some(same) => same.ids += &format!(" {id}"),
            None => embeddings.push(Embedding { ids: id, file, bytes }),
        }
    }
    let size =
        |embeddings: &[Embedding]| embeddings.iter().map(|embedding| embedding.bytes.len()).sum::<usize>();
    if size(&embeddings) > room {
        embeddings
            .sort_by_cached_key(|Embedding { file, bytes, .. }| (file.is_same_as(&file.path), bytes.len()));
        while size(&embeddings) > room {
            embeddings.pop();
        }
    }
    embeddings
}

/// Returns the paths of the samples that a preset's state does not hold.
pub fn left_out(preset: &Preset) -> Vec<&Path> {
    let held = embeddings(preset, preset.to_toml().len());
    let is_held = |file: &SampleFile| held.iter().any(|own| Some(own.bytes) == file.bytes.as_ref());
    preset.samples.values().filter(|file| !is_held(file)).map(|file| file.path.as_path()).collect()
}

/// Encodes a preset. The result is never too large to be decoded, if the preset has [passed its
/// check](Preset::check_size).
pub fn encode(preset: &Preset) -> Vec<u8> {
    let text = preset.to_toml();
    let mut state = vec![0; HEADER_BYTES];
    let embeddings = embeddings(preset, text.len());
    let files = embeddings.iter().flat_map(|embedding| [embedding.ids.as_bytes(), embedding.bytes]);
    let pieces: Vec<_> = [text.as_bytes()].into_iter().chain(files).collect();
    state.reserve_exact(pieces.iter().map(|piece| size_of::<u32>() + piece.len()).sum());
    for piece in pieces {
        state.extend((piece.len() as u32).to_le_bytes());
        state.extend(piece);
    }
    let (header, body) = state.split_at_mut(HEADER_BYTES);
    let numbers = [FORMAT, body.len() as u32, crc32fast::hash(body)].map(u32::to_le_bytes);
    header.copy_from_slice(&[&MAGIC, numbers.as_flattened()].concat());
    state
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
    if u64::from(length) > (MAX_MEGABYTES + TOLERANCE_MEGABYTES) << 20 {
        return Err(Error::new(format_args!("the state is larger than the limit of {MAX_MEGABYTES} MB")));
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
    let slots: HashMap<_, _> =
        preset.samples.keys().map(|&slot| (preset.patch.sample_id(slot).into_bytes(), slot)).collect();
    while !body.is_empty() {
        let (ids, bytes) = take_piece(&mut body).zip(take_piece(&mut body)).ok_or_else(damaged)?;
        let file = EmbeddedFile::from(bytes);
        for id in ids.split(|&byte| byte == b' ') {
            let slot = slots.get(id).ok_or_else(damaged)?;
            preset.samples.get_mut(slot).ok_or_else(damaged)?.bytes = Some(file.clone());
        }
    }
    Ok(preset)
}

fn take_piece<'a>(body: &mut &'a [u8]) -> Option<&'a [u8]> {
    let (length, rest) = body.split_first_chunk()?;
    let (piece, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
    *body = rest;
    Some(piece)
}
