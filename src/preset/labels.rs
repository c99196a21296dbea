//! What the parts are called, and their colours.

use std::path::{Path, PathBuf};

use super::Preset;
use crate::files::Error;
use crate::kit::{PART_COUNT, PARTS};

pub const MAX_NAME_CHARS: usize = 32;

pub type PartNames = [String; PART_COUNT];

/// Where a part's drum came from, so that the others of its kind can be found.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Origin {
    /// The folder, or the kit's file.
    pub kit: PathBuf,
    pub drum: String,
}

/// What the user has chosen for a part's pad.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Label {
    /// The name, or nothing for one that follows from what the part holds.
    pub name: String,
    /// Red, green and blue, or `None` for the colour of the part's family.
    pub colour: Option<[u8; 3]>,
    pub origin: Option<Origin>,
}

impl Label {
    /// Sets a name as a preset or the command line gives it.
    pub fn set_name(&mut self, text: &str) -> Result<(), Error> {
        if text.chars().count() > MAX_NAME_CHARS || text.contains(char::is_control) {
            return Err(Error::new(format_args!(
                "a name must be one line of up to {MAX_NAME_CHARS} letters"
            )));
        }
        text.trim().clone_into(&mut self.name);
        Ok(())
    }

    pub fn set_colour(&mut self, text: &str) -> Result<(), Error> {
        let digits = text.trim().trim_start_matches('#');
        let is_hex = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        let number = u32::from_str_radix(digits, 16).ok().filter(|_| is_hex);
        let number =
            number.ok_or_else(|| Error::new(format_args!("`{text}` is not a colour such as #f2925f")))?;
        let [_, colour @ ..] = number.to_be_bytes();
        self.colour = Some(colour);
        Ok(())
    }

    pub fn colour_text(&self) -> Option<String> {
        self.colour.map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}"))
    }

    /// Forgets the kit that the part's drum came from, and the name unless the user has chosen another.
    pub fn forget_origin(&mut self) {
        let Some(Origin { drum, .. }) = self.origin.take() else { return };
        let mut words = self.name.split(' ');
        if words.all(|word| drum.contains(word)) {
            self.name.clear();
        }
        self.forget_borrowed_name();
    }

    /// Forgets a name such as "Kick 2", which only says where a sound came from.
    pub fn forget_borrowed_name(&mut self) {
        let stem = self.name.trim_end_matches(|letter: char| letter.is_ascii_digit()).trim_end();
        if PARTS.iter().any(|part| part.name == stem) {
            self.name.clear();
        }
    }
}

/// Returns as much of some text as a name may have.
pub fn shortened(text: &str) -> String {
    let letters = text.trim().chars().filter(|letter| !letter.is_control()).take(MAX_NAME_CHARS);
    String::from_iter(letters).trim().to_owned()
}

/// Returns the first of "name", "name 2", "name 3" and so on that is not `taken`.
pub fn numbered(name: &str, taken: &[String]) -> String {
    let stem = match name.rsplit_once(' ') {
        Some((stem, number)) if number.len() < 3 && number.parse::<u8>().is_ok() => stem,
        _ => name,
    };
    let stem = String::from_iter(stem.chars().take(MAX_NAME_CHARS - 3));
    let mut names = [name.to_owned()].into_iter().chain((2..).map(|number| format!("{stem} {number}")));
    names.find(|name| !taken.contains(name)).unwrap_or_default()
}

impl Preset {
    /// Returns each part's name: the user's, or else that of its file, of the part at home, or of the family that visits.
    pub fn part_names(&self) -> PartNames {
        let mut names: PartNames = std::array::from_fn(|part| self.own_name(part).unwrap_or_default());
        for part in 0..PART_COUNT {
            if names[part].is_empty() {
                names[part] = numbered(self.patch.family(part).spec.name, &names);
            }
        }
        names
    }

    /// Returns where a part's drum came from, if the part plays it.
    pub fn kit_origin(&self, part: usize) -> Option<&Origin> {
        let plays_table = self.patch.is_fitted(part) && self.tables.contains_key(&part);
        let plays_drum = plays_table || self.played_sample(Self::layer_slot(part, 0)).is_some();
        self.labels[part].origin.as_ref().filter(|_| plays_drum)
    }

    fn own_name(&self, part: usize) -> Option<String> {
        let is_home = self.patch.family(part).family == PARTS[part].home.family;
        let is_fitted = self.patch.is_fitted(part);
        let table = self.tables.get(&part).and_then(|drums| drums.first()).filter(|_| is_fitted && !is_home);
        let sample = self.played_sample(Self::layer_slot(part, 0)).map(|file| file.path.as_path());
        let file = sample.or(table.map(|drum| Path::new(&drum.table.source))).and_then(Path::file_stem);
        let names = [
            Some(self.labels[part].name.clone()),
            file.map(|stem| shortened(&stem.to_string_lossy())),
            is_home.then(|| PARTS[part].name.to_owned()),
        ];
        names.into_iter().flatten().find(|name| !name.is_empty())
    }

    /// Names a part with as much of `name` as it may have. A name that it would have anyway is not stored.
    pub fn name_part(&mut self, part: usize, name: &str) {
        self.labels[part].name.clear();
        if self.part_names()[part] != shortened(name) {
            self.labels[part].name = shortened(name);
        }
    }
}
