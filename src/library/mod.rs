//! Finding presets: the factory's, the user's, and files anywhere.

mod preferences;
mod replacing;
mod summary;

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

pub use preferences::Preferences;
pub use replacing::{LoadMode, prepare_to_replace};
pub use summary::Summary;

use crate::codecs::kit_formats::refuse_kit;
use crate::files::{Error, disk, listing};
use crate::params::suggestion;
use crate::preset::{Preset, check_text_length, state, vstpreset};

static FACTORY: Dir = include_dir!("$CARGO_MANIFEST_DIR/presets");

/// The preset that Squall FX opens on. Its values are the defaults of that plugin's parameters, so they must never
/// change.
pub const EFFECT_PRESET: &str = "effect/cloud";

pub const EXTENSIONS: &[&str] = &["toml", "vstpreset"];

/// The limit on nested folders, which is deep enough for any filing scheme, and ends a loop of linked folders.
const MAX_FOLDER_DEPTH: usize = 8;

#[derive(Clone)]
enum Origin {
    Factory(&'static [u8]),
    User(PathBuf),
}

/// A preset that can be asked for by name.
#[derive(Clone)]
pub struct Entry {
    /// The preset's path in its folder, without its extension.
    pub name: String,
    origin: Origin,
}

impl Entry {
    fn new(relative_path: &Path, origin: Origin) -> Option<Self> {
        if !disk::has_extension(relative_path, EXTENSIONS) || listing::is_metadata(relative_path) {
            return None;
        }
        let name = relative_path.with_extension("").to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
        Some(Self { name, origin })
    }

    /// Makes an entry for a preset that lies anywhere. A preset in the library gets its name there.
    pub fn of_file(path: &Path, user_folder: &Path) -> Self {
        let origin = Origin::User(path.to_owned());
        let inside =
            path.strip_prefix(user_folder).ok().and_then(|relative| Self::new(relative, origin.clone()));
        inside.unwrap_or_else(|| Self {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into(),
            origin,
        })
    }

    pub fn is_factory(&self) -> bool {
        matches!(self.origin, Origin::Factory(_))
    }

    /// Returns the preset's file, or `None` for a factory preset.
    pub fn path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Factory(_) => None,
            Origin::User(path) => Some(path),
        }
    }

    pub fn load(&self) -> Result<Preset, Error> {
        match &self.origin {
            Origin::Factory(bytes) => Preset::from_toml(bytes).map_err(|error| error.at(&self.name)),
            Origin::User(path) => load_file(path),
        }
    }
}

/// The factory's preset of that name, whatever files the user has.
pub fn factory_preset(name: &str) -> Result<Preset, Error> {
    let entry = factory_entries().into_iter().find(|entry| entry.name == name);
    let entry = entry.ok_or_else(|| Error::new(format_args!("the factory has no preset `{name}`")))?;
    Ok(Preset { name: name.into(), ..entry.load()? })
}

pub fn effect_preset() -> Preset {
    factory_preset(EFFECT_PRESET).expect("the factory's presets are valid")
}

/// The preset of a new instance of the instrument or of Squall FX.
pub fn default_preset(is_effect: bool) -> Preset {
    if is_effect { effect_preset() } else { Preset::default() }
}

/// The folder of the user's own presets. `SQUALL_PRESETS` moves it.
pub fn user_folder() -> PathBuf {
    std::env::var_os("SQUALL_PRESETS").map_or_else(
        || dirs::data_dir().unwrap_or_else(std::env::temp_dir).join("Squall").join("Presets"),
        PathBuf::from,
    )
}

/// Returns the path for a name that the user typed. The name cannot lead out of the folder.
pub fn path_for(user_folder: &Path, name: &str, extension: &str) -> Result<PathBuf, Error> {
    let is_plain = |piece: &str| {
        !piece.is_empty()
            && !piece.starts_with('.')
            && piece.trim() == piece
            && !is_device(piece)
            && !piece.contains(|letter: char| letter.is_control() || r#"\:*?"<>|"#.contains(letter))
    };
    if !name.split('/').all(is_plain) || name.split('/').count() > MAX_FOLDER_DEPTH {
        return Err(Error::new(format_args!(
            "`{name}` cannot be a name: it must not be empty, start with a dot, be a device such as CON, or hold any of \\ : * ? \" < > |"
        )));
    }
    Ok(user_folder.join(format!("{name}.{extension}")))
}

/// The first of "name (1)", "name (2)" and so on that no file in a folder has.
pub fn free_name(folder: &Path, name: &str, extension: &str) -> String {
    let mut names = (1..).map(|number| format!("{name} ({number})"));
    names.find(|name| !folder.join(format!("{name}.{extension}")).exists()).unwrap_or_default()
}

/// Whether Windows treats a name as a device, which it does in any folder and with any extension.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim().to_ascii_lowercase();
    matches!(
        stem.as_bytes(),
        b"con" | b"prn" | b"aux" | b"nul" | [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']
    )
}

/// The factory presets, then the user's, each in order of name.
pub fn entries() -> Vec<Entry> {
    entries_with(&user_folder())
}

pub fn entries_with(user_folder: &Path) -> Vec<Entry> {
    let mut own = Vec::new();
    add_user(user_folder, Path::new(""), &mut own);
    // Of two files with one name, the text has the name and the other keeps its extension.
    let names = Vec::from_iter(own.iter().map(|entry| entry.name.clone()));
    for entry in
        own.iter_mut().filter(|entry| entry.path().is_some_and(|path| !disk::has_extension(path, &["toml"])))
    {
        if names.iter().filter(|&name| *name == entry.name).count() > 1 {
            entry.name += ".vstpreset";
        }
    }
    [factory_entries(), sorted(own)].concat()
}

pub fn factory_entries() -> Vec<Entry> {
    let mut entries = Vec::new();
    add_factory(&FACTORY, &mut entries);
    sorted(entries)
}

fn sorted(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.sort_by_cached_key(|entry| (entry.name.contains('/'), entry.name.clone()));
    entries
}

fn add_factory(folder: &'static Dir, entries: &mut Vec<Entry>) {
    entries
        .extend(folder.files().filter_map(|file| Entry::new(file.path(), Origin::Factory(file.contents()))));
    folder.dirs().for_each(|inner| add_factory(inner, entries));
}

fn add_user(root: &Path, folder: &Path, entries: &mut Vec<Entry>) {
    for item in root.join(folder).read_dir().into_iter().flatten().flatten() {
        let relative_path = folder.join(item.file_name());
        if !item.path().is_dir() {
            entries.extend(Entry::new(&relative_path, Origin::User(item.path())));
        } else if relative_path.components().count() <= MAX_FOLDER_DEPTH {
            add_user(root, &relative_path, entries);
        }
    }
}

/// Finds a factory preset, a user's preset or a file, in that order of preference.
pub fn find(name_or_path: &Path) -> Result<Entry, Error> {
    let entries = entries();
    let name = name_or_path.to_string_lossy();
    let exact = entries.iter().find(|entry| entry.name == name);
    if let Some(entry) = exact.or_else(|| entries.iter().find(|entry| entry.name.eq_ignore_ascii_case(&name)))
    {
        Ok(entry.clone())
    } else if name_or_path.exists() {
        Ok(Entry::of_file(name_or_path, &user_folder()))
    } else {
        let hint = suggestion(&name, entries.iter().map(|entry| &entry.name));
        Err(Error::in_file(name_or_path, format_args!("there is no such preset or file{hint}")))
    }
}

pub fn load(name_or_path: &Path) -> Result<Preset, Error> {
    find(name_or_path)?.load()
}

/// Reads TOML or a `.vstpreset`, whichever the file holds.
fn load_file(path: &Path) -> Result<Preset, Error> {
    let or_kit = |error: Error| refuse_kit(path).err().unwrap_or(error);
    let bytes = disk::read(path, state::MAX_MEGABYTES).map_err(or_kit)?;
    let preset = if bytes.starts_with(vstpreset::MAGIC) {
        vstpreset::decode(&bytes)
    } else {
        check_text_length(bytes.len()).and_then(|()| Preset::from_toml(&bytes))
    };
    let mut preset = preset.map_err(|error| or_kit(error.at(path.display())))?;
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    preset.samples.values_mut().for_each(|file| file.locate(&path));
    for origin in preset.labels.iter_mut().filter_map(|label| label.origin.as_mut()) {
        origin.kit = path.with_file_name("").join(&origin.kit).components().collect();
    }
    Ok(preset)
}
