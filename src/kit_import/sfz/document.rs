//! The regions of an SFZ file, each with what it inherits from the headers above it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::controllers::{Controllers, Curve};
use super::region::{Region, Unused, number, split_number};
use super::text::{self, Item};
use crate::files::Error;
use crate::fit::Progress;

const MAX_REGIONS: usize = 100_000;
/// The headers that inherit from each other, from the outermost.
const LEVELS: [&str; 4] = ["global", "master", "group", "region"];

#[derive(Default)]
enum Header {
    /// One of the `LEVELS`.
    Level(usize),
    #[default]
    Control,
    Curve(u32, Curve),
    Unknown,
}

#[derive(Default)]
pub struct Document {
    pub regions: Vec<Region>,
    pub controllers: Controllers,
    pub key_labels: BTreeMap<u32, String>,
    /// The opcodes, the headers and the values that were not used.
    pub ignored: BTreeSet<String>,
    pub first_line: String,
    header: Header,
    levels: [Region; 4],
    default_path: String,
    /// The offsets for every key, in semitones and in octaves.
    key_offsets: [i32; 2],
}

impl Document {
    pub fn read(path: &Path, progress: &Progress) -> Result<Self, Error> {
        let mut document = Self::default();
        let first_line = text::read(path, &mut |item, file, line| match item {
            Item::Header(name) => progress.report(0.0).and_then(|()| document.start(&name.to_lowercase())),
            Item::Opcode(opcode, value) => {
                let opcode = opcode.to_lowercase();
                document.set(&opcode, value).unwrap_or_else(|unused| {
                    document.ignored.insert(match unused {
                        Unused::Opcode if opcode == "trigger" => format!("trigger={value}"),
                        Unused::Opcode => split_number(&opcode).0.replace('#', "N"),
                        Unused::Value => {
                            format!("the wrong value `{opcode}={value}` in line {line} of {file}")
                        }
                    });
                });
                Ok(())
            }
        })?;
        document.start("control").map_err(|error| error.at(path.display()))?;
        Ok(Self { first_line, ..document })
    }

    /// Ends the header that is being read, and starts another.
    fn start(&mut self, name: &str) -> Result<(), Error> {
        match std::mem::take(&mut self.header) {
            Header::Level(3) if self.regions.len() == MAX_REGIONS => {
                return Err(Error::new(format_args!(
                    "there are more regions than the limit of {MAX_REGIONS}"
                )));
            }
            Header::Level(3) => self.regions.push(self.levels[3].clone()),
            Header::Level(level) => {
                let ended = self.levels[level].clone();
                self.levels[level..].fill(ended);
            }
            Header::Curve(index, curve) => _ = self.controllers.curves.insert(index, curve),
            Header::Control | Header::Unknown => {}
        }
        self.header = match LEVELS.iter().position(|&own| own == name) {
            Some(level) => {
                self.levels[level] =
                    level.checked_sub(1).map(|above| self.levels[above].clone()).unwrap_or_default();
                Header::Level(level)
            }
            None if name == "control" => Header::Control,
            None if name == "curve" => {
                Header::Curve(7 + self.controllers.curves.len() as u32, Curve::default())
            }
            None => {
                self.ignored.insert(format!("<{name}>"));
                Header::Unknown
            }
        };
        Ok(())
    }

    fn set(&mut self, opcode: &str, value: &str) -> Result<(), Unused> {
        let (name, index) = split_number(opcode);
        match (&mut self.header, name.as_str()) {
            (Header::Unknown, _) => {}
            (Header::Curve(own, _), "curve_index") => *own = number(value)? as u32,
            (Header::Curve(_, curve), "v#") => curve.set(index, number(value)?),
            (_, "default_path") => self.default_path = value.to_owned(),
            (_, "note_offset") => self.key_offsets[0] = number(value)?.clamp(-127.0, 127.0) as i32,
            (_, "octave_offset") => self.key_offsets[1] = number(value)?.clamp(-10.0, 10.0) as i32,
            (_, "set_cc#") => self.controllers.set(index, number(value)?),
            (_, "set_hdcc#" | "set_realcc#") => self.controllers.set(index, 127.0 * number(value)?),
            (_, "label_key#") => _ = self.key_labels.insert(index, value.to_owned()),
            (&mut Header::Level(level), "sample") => {
                let value = value.trim_matches('"');
                let path = if value.starts_with('*') { value.to_owned() } else { self.path_of(value) };
                self.levels[level].sample = path.into();
                if value.starts_with('*') && value != "*silence" {
                    self.ignored.insert(format!("sample={value}"));
                }
            }
            (&mut Header::Level(level), _) => {
                self.levels[level].set(opcode, value, self.key_offsets[0] + 12 * self.key_offsets[1])?
            }
            _ if name.starts_with("label_") || name.starts_with("hint_") => {}
            _ => return Err(Unused::Opcode),
        }
        Ok(())
    }

    fn path_of(&self, sample: &str) -> String {
        let is_absolute = crate::files::search::is_absolute_anywhere(sample);
        if is_absolute { sample.to_owned() } else { format!("{}{sample}", self.default_path) }
    }
}
