//! What a list of presets shows of each, and searching it.

use super::Entry;
use crate::kit::{Family, PART_COUNT};
use crate::preset::Preset;

#[derive(Clone)]
pub struct Summary {
    pub entry: Entry,
    pub category: String,
    pub description: String,
    pub tags: Vec<String>,
    pub has_patterns: bool,
    /// The family of the one part that the preset plays, if it is no kit.
    pub family: Option<Family>,
    /// Whether each part has a sound of its own.
    pub changes: [bool; PART_COUNT],
}

fn words(text: &str) -> Vec<&str> {
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect()
}

impl Summary {
    /// Reads a preset. One that cannot be read has the cause as its description.
    pub fn of(entry: Entry) -> Self {
        let unreadable =
            |error| Preset { description: format!("cannot be loaded: {error}"), ..Preset::default() };
        let preset = entry.load().unwrap_or_else(unreadable);
        Self {
            entry,
            has_patterns: preset.song.has_hits(),
            family: preset.main_part().map(|part| preset.patch.family(part).family),
            changes: std::array::from_fn(|part| preset.changes(part)),
            category: preset.category,
            description: preset.description,
            tags: preset.tags,
        }
    }

    /// Ranks the preset for a search, with the best lowest: the whole name, the name without its folder, the start of the
    /// name, any part of the name, the tags, and last the description. Every word must be found somewhere.
    pub fn rank_for(&self, search: &str) -> Option<usize> {
        let (search, name) = (search.to_lowercase(), self.entry.name.to_lowercase());
        let tagged = format!("{name} {}", self.tags.join(" ").to_lowercase());
        let all = format!("{tagged} {} {}", self.category, self.description).to_lowercase();
        let (wanted, whole) = (words(&search), words(&name));
        let matches = [
            whole == wanted,
            words(name.rsplit('/').next().unwrap_or_default()) == wanted,
            whole.starts_with(&wanted),
            wanted.iter().all(|word| name.contains(word)),
            wanted.iter().all(|word| tagged.contains(word)),
        ];
        let is_found = search.split_whitespace().all(|word| all.contains(word));
        is_found.then(|| matches.iter().take_while(|&&is_match| !is_match).count())
    }
}
