//! Reading a `.h2drumkit`, which is a tar archive, compressed or not.
//!
//! It is unpacked into memory and nothing is written, so no name or link in it can lead anywhere.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::drum::SourceKit;
use super::hydrogen;
use crate::files::disk::read_error;
use crate::files::search::folded;
use crate::files::{Error, memory};
use crate::fit::Progress;
use crate::preset::SampleFile;

const MAX_MEGABYTES: u64 = 1_024;
const MAX_FILES: usize = 20_000;
const GZIP: [u8; 2] = [0x1f, 0x8b];

/// The files of an archive by their folded paths, each with its own name and its contents.
type Files = BTreeMap<String, (String, Vec<u8>)>;

pub fn read(path: &Path, progress: &Progress) -> Result<SourceKit, Error> {
    let mut file = BufReader::new(File::open(path).map_err(|error| read_error(path, error))?);
    let is_compressed = file.fill_buf().map_err(|error| read_error(path, error))?.starts_with(&GZIP);
    let stream: Box<dyn Read> =
        if is_compressed { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
    let files = unpack(stream, progress).map_err(|error| error.at(path.display()))?;

    let kits = files.iter().filter(|(path, _)| path.rsplit('/').next() == Some(hydrogen::FILE_NAME));
    let (xml_path, (_, xml)) = kits.min_by_key(|(path, _)| path.len()).ok_or_else(|| {
        Error::in_file(
            path,
            format_args!("this archive has no {}, so it is not a Hydrogen kit", hydrogen::FILE_NAME),
        )
    })?;
    let folder = xml_path.trim_end_matches(hydrogen::FILE_NAME);
    hydrogen::read(path, xml, &|name| {
        let name = folded(&name.replace('\\', "/"));
        let ends = [name.trim_start_matches("./"), name.rsplit('/').next()?];
        let (name, bytes) = ends.into_iter().find_map(|end| files.get(&format!("{folder}{end}")))?;
        Some(SampleFile::new(name, Some(bytes[..].into())))
    })
}

fn unpack(stream: impl Read, progress: &Progress) -> Result<Files, Error> {
    let too_large =
        || Error::new(format_args!("unpacked, it is larger than the limit of {MAX_MEGABYTES} MB"));
    let damaged = |error: io::Error| {
        Error::new(match error.kind() {
            io::ErrorKind::UnexpectedEof => "the archive is cut short",
            _ => "this is not a Hydrogen kit's archive, or it is damaged",
        })
    };
    let mut archive = tar::Archive::new(stream);
    let mut files = Files::new();
    let mut bytes_left = MAX_MEGABYTES << 20;
    // The crate would read a long name of any size into memory, so the entries that hold them are read here.
    let mut long_name = None;
    for (count, entry) in archive.entries().map_err(damaged)?.raw(true).enumerate() {
        progress.report(0.0)?;
        let mut entry = entry.map_err(damaged)?;
        if count == MAX_FILES {
            return Err(Error::new(format_args!("it holds more than the limit of {MAX_FILES} files")));
        }
        bytes_left = bytes_left.checked_sub(entry.size()).ok_or_else(too_large)?;
        memory::check(2 * entry.size() as usize)?;
        let mut bytes = Vec::new();
        if entry.read_to_end(&mut bytes).map_err(damaged)? as u64 != entry.size() {
            return Err(damaged(io::ErrorKind::UnexpectedEof.into()));
        }
        let kind = entry.header().entry_type();
        if kind.is_gnu_longname() {
            long_name = Some(bytes);
        } else if kind.is_pax_local_extensions() {
            let path = tar::PaxExtensions::new(&bytes).flatten().find(|field| field.key_bytes() == b"path");
            long_name = path.map(|field| field.value_bytes().to_vec());
        } else if !kind.is_gnu_longlink() {
            let path = long_name.take().unwrap_or_else(|| entry.path_bytes().into());
            let path = String::from_utf8_lossy(&path).replace('\\', "/");
            let path = path.trim_end_matches('\0').trim_start_matches("./");
            if kind.is_file() || kind.is_contiguous() {
                files.insert(folded(path), (path.rsplit('/').next().unwrap_or_default().to_owned(), bytes));
            }
        }
    }
    Ok(files)
}
