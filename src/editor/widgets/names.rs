//! Names from presets, as the window shows them.

pub fn display_name(name: &str) -> String {
    let mut letters = name.chars().map(|letter| if letter == '_' { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Returns a preset's title, such as "Deep sub" for `kick/deep-sub`. A name that has capitals or spaces of its own is
/// left as it was written.
pub fn preset_title(name: &str) -> String {
    let last = name.rsplit('/').next().unwrap_or_default();
    let is_as_written = last.contains(|letter: char| letter.is_uppercase() || letter == ' ');
    if is_as_written { last.to_owned() } else { display_name(&last.replace('-', " ")) }
}

/// Returns the title of a preset's folder, such as "Kick" for `kick/deep-sub`.
pub fn preset_folder(name: &str) -> String {
    name.rsplit_once('/').map(|(folder, _)| preset_title(folder)).unwrap_or_default()
}
