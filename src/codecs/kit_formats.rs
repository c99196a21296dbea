//! Recognising the files of drum kits: those that Squall opens, and those that it can only name.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::files::Error;
use crate::files::disk::has_extension;

/// The extensions of the kits that Squall opens.
pub const EXTENSIONS: &[&str] = &["sfz", "h2drumkit", "xml"];

#[derive(Clone, Copy, PartialEq)]
pub enum KitFormat {
    Sfz,
    HydrogenArchive,
    HydrogenXml,
}

impl KitFormat {
    pub fn of(path: &Path) -> Option<Self> {
        let formats = [Self::Sfz, Self::HydrogenArchive, Self::HydrogenXml].into_iter().zip(EXTENSIONS);
        formats
            .into_iter()
            .find(|(_, extension)| has_extension(path, &[extension]) && !path.is_dir())
            .map(|(format, _)| format)
    }
}

const UNPACK: &str = "unpack it, and open its folder";
const EXPORT: &str = "open the folder of its samples, or an SFZ or Hydrogen kit";

/// Each format's name, its extensions, the bytes that it starts with, and what the user can do.
const FOREIGN: &[(&str, &[&str], &[u8], &str)] = &[
    ("a ZIP archive", &["zip"], b"PK\x03\x04", UNPACK),
    ("a RAR archive", &["rar"], b"Rar!", UNPACK),
    ("a 7-Zip archive", &["7z"], b"7z\xbc\xaf", UNPACK),
    ("a tar archive", &["tar", "tgz", "tbz", "txz"], b"", UNPACK),
    ("a gzip archive", &["gz"], b"", UNPACK),
    ("a bzip2 archive", &["bz2"], b"BZh", UNPACK),
    ("an xz archive", &["xz"], b"\xfd7zXZ", UNPACK),
    ("a Zstandard archive", &["zst"], b"\x28\xb5\x2f\xfd", UNPACK),
    ("a disk image", &["dmg", "iso"], b"", UNPACK),
    ("a SoundFont", &["sf2", "sf3", "sfark", "sfpack"], b"", EXPORT),
    ("a DLS bank", &["dls"], b"", EXPORT),
    ("a GigaStudio instrument", &["gig"], b"", EXPORT),
    ("a Kontakt instrument", &["nki", "nkm", "nkx", "nkb", "nksn", "ncw"], b"", EXPORT),
    ("a Battery kit", &["nbkt", "kt3", "kt2"], b"", EXPORT),
    ("a Maschine group", &["mxgrp", "mgrp"], b"", EXPORT),
    ("an EXS24 instrument of Logic", &["exs"], b"", EXPORT),
    ("an Ableton Live rack or pack", &["adg", "adv", "alp", "ablpreset", "ablpresetbundle"], b"", EXPORT),
    ("an Akai MPC program", &["xpm", "xpn", "pgm", "akp"], b"", EXPORT),
    ("a Bitwig preset or multisample", &["bwpreset", "multisample"], b"", EXPORT),
    ("a Decent Sampler instrument", &["dspreset", "dslibrary", "dsbundle"], b"", EXPORT),
    ("a Reason patch or ReFill", &["sxt", "drp", "kong", "rfl"], b"", EXPORT),
    ("a Renoise instrument", &["xrni"], b"", EXPORT),
    ("a Geonkick kit or preset", &["gkit", "gkick"], b"", EXPORT),
    ("a Microtonic preset", &["mtpreset", "mtdrum"], b"", EXPORT),
    ("a drumkv1 kit", &["drumkv1"], b"", EXPORT),
    ("a Sitala kit", &["sitala"], b"", EXPORT),
    ("a Hydrogen song or pattern", &["h2song", "h2pattern"], b"", EXPORT),
];

/// Returns whether a file has the extension of a kit or an archive that Squall cannot open.
pub fn has_foreign_extension(path: &Path) -> bool {
    FOREIGN.iter().any(|(_, extensions, ..)| has_extension(path, extensions))
}

/// Refuses a kit or an archive that Squall cannot open, by its name. Its extension counts first, since many kits are ZIP
/// archives.
pub fn refuse_foreign(path: &Path) -> Result<(), Error> {
    let mut start = Vec::new();
    if path.is_file() {
        // A file that cannot be read is reported by whatever opens it next.
        let _ = File::open(path).and_then(|file| file.take(8).read_to_end(&mut start));
    }
    let by_extension = FOREIGN.iter().find(|(_, extensions, ..)| has_extension(path, extensions));
    let by_content = || FOREIGN.iter().find(|(_, _, magic, _)| !magic.is_empty() && start.starts_with(magic));
    match by_extension.or_else(by_content) {
        Some((name, .., advice)) => {
            Err(Error::in_file(path, format_args!("this is {name}, which Squall does not read; {advice}")))
        }
        None => Ok(()),
    }
}

/// Refuses any kit, for a caller that wants a preset or a recording.
pub fn refuse_kit(path: &Path) -> Result<(), Error> {
    let name = match KitFormat::of(path) {
        Some(KitFormat::Sfz) => "an SFZ kit",
        Some(KitFormat::HydrogenArchive) => "a Hydrogen kit",
        _ if path.ends_with("drumkit.xml") => "a Hydrogen kit",
        _ if path.is_dir() => "a folder",
        _ => return refuse_foreign(path),
    };
    Err(Error::in_file(
        path,
        format_args!("this is {name}; `squall kit` opens it, and so does a drop on the window"),
    ))
}
