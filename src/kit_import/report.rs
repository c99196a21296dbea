//! Saying what went where, and what was left over.

use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use super::drum::Drum;
use super::layering::PlacedDrum;
use super::names::Role;
use super::place::is_pad;
use crate::files::Error;
use crate::kit::{PARTS, Stroke};

/// A list names this many, and counts the rest.
const MAX_NAMED: usize = 12;
const MAX_IGNORED: usize = 24;

/// One drum, and where it went.
#[derive(Clone)]
pub struct Row {
    pub part: usize,
    pub stroke: Stroke,
    pub key: Option<u8>,
    pub drum: String,
    pub layers: usize,
}

impl Row {
    pub fn of(PlacedDrum { place, key, drum, layers }: &PlacedDrum) -> Self {
        Self {
            part: place.part,
            stroke: place.stroke,
            key: key.or(place.key()),
            drum: printable(&drum.name),
            layers: layers.len(),
        }
    }

    /// Returns the part and the stroke, such as "Tom +5".
    pub fn title(&self) -> String {
        format!("{}{}", PARTS[self.part].name, self.stroke.suffix())
    }

    pub fn key_text(&self) -> String {
        self.key.map(|key| format!("key {key}")).unwrap_or_default()
    }

    pub fn drum_text(&self) -> String {
        if self.layers > 1 { format!("{} ({} layers)", self.drum, self.layers) } else { self.drum.clone() }
    }
}

#[derive(Clone, Default)]
pub struct Report {
    pub name: String,
    /// The folder or the file from which the kit can be read again.
    pub path: PathBuf,
    pub rows: Vec<Row>,
    /// What had no place, by name or as counts.
    pub left_over: Vec<String>,
    /// What could not be read, was ignored, or was too much.
    pub remarks: Vec<Error>,
}

impl Report {
    /// Returns the sentences that follow the rows.
    pub fn notes(&self) -> Vec<String> {
        let is_unchanged = |&part: &usize| !is_pad(part) && self.rows.iter().all(|row| row.part != part);
        let unchanged =
            Vec::from_iter((0..PARTS.len()).filter(is_unchanged).map(|part| PARTS[part].name.to_owned()));
        let lists = [("Unchanged", &unchanged), ("Left over", &self.left_over)];
        lists
            .iter()
            .filter(|(_, list)| !list.is_empty())
            .map(|(title, list)| format!("{title}: {}", list.join(", ")))
            .collect()
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let width = self.rows.iter().map(|row| row.title().len()).max().unwrap_or(0);
        for row in &self.rows {
            writeln!(out, "{:width$}  {:7}  {}", row.title(), row.key_text(), row.drum_text())?;
        }
        self.notes().iter().try_for_each(|note| writeln!(out, "{note}"))
    }
}

/// Returns a name that cannot break a line or steer a terminal.
pub fn printable(name: &str) -> String {
    name.replace(char::is_control, " ")
}

/// Lists a few drums by their names, and many by their kinds.
pub fn left_over(drums: &[&Drum]) -> Vec<String> {
    if drums.len() <= MAX_NAMED {
        return drums.iter().map(|drum| printable(&drum.name)).collect();
    }
    let kind_of = |drum: &Drum| match drum.naming.role {
        Role::Loop => "loops".to_owned(),
        Role::Hat if !drum.naming.is_doubtful => "for the hats".to_owned(),
        Role::Cymbal => "cymbals".to_owned(),
        _ => drum.naming.sure_part().map_or("others".to_owned(), |part| format!("for {}", PARTS[part].name)),
    };
    let mut kinds = Vec::from_iter(
        drums.iter().map(|drum| (drum.naming.sure_part().unwrap_or(usize::MAX), kind_of(drum), drum)),
    );
    kinds.sort_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
    let count = |alike: &[(usize, String, &&Drum)]| match alike {
        [(.., only)] => printable(&only.name),
        _ => format!("{} {}", alike.len(), alike[0].1),
    };
    kinds.chunk_by(|a, b| a.1 == b.1).map(count).collect()
}

/// Returns a line for the samples that a kit's file names in vain, and one for what it has and Squall does not use.
pub fn remarks(
    path: &Path,
    missing: impl Iterator<Item = impl Display>,
    unused: &BTreeSet<String>,
) -> Vec<Error> {
    let missing = missing.map(|name| Error::in_file(path, format_args!("the sample `{name}` is missing")));
    Error::summary(missing).into_iter().chain(ignored(path, unused)).collect()
}

fn ignored(path: &Path, names: &BTreeSet<String>) -> Option<Error> {
    let mut list =
        Vec::from_iter(names.iter().take(MAX_IGNORED).map(|name| String::from_iter(name.chars().take(100))));
    list.extend((names.len() > MAX_IGNORED).then(|| format!("and {} more", names.len() - MAX_IGNORED)));
    (!list.is_empty()).then(|| Error::in_file(path, format_args!("ignored: {}", list.join(", "))))
}
