//! The tracks that the grid shows.

use crate::editor::state::EditorState;
use crate::kit::PART_COUNT;

/// What the tracks on show were chosen for.
#[derive(Clone, Copy, PartialEq)]
struct Choice {
    pattern: usize,
    presets_opened: u64,
    is_folded: bool,
    has_roll: bool,
}

/// A track that has been shown stays until the pattern or the preset changes, so that none moves under the mouse.
pub struct Rows {
    /// Whether empty tracks are hidden. Only the user changes this setting.
    pub is_folded: bool,
    shown: [bool; PART_COUNT],
    chosen_for: Option<Choice>,
}

impl Default for Rows {
    fn default() -> Self {
        Self { is_folded: true, shown: [false; PART_COUNT], chosen_for: None }
    }
}

impl Rows {
    /// Returns the parts whose tracks are on show. An empty pattern starts with all of them. A piano roll hides the
    /// empty tracks, even then.
    pub fn parts(&mut self, has_roll: bool, editor: &EditorState) -> Vec<usize> {
        let pattern = &editor.session.sound.song.patterns[editor.pattern];
        let choice = Choice {
            pattern: editor.pattern,
            presets_opened: editor.presets_opened,
            is_folded: self.is_folded,
            has_roll,
        };
        if self.chosen_for.replace(choice) != Some(choice) {
            let hides_empty = has_roll || (self.is_folded && pattern.has_hits());
            self.shown = [!hides_empty; PART_COUNT];
        }
        for (part, track) in pattern.tracks.iter().enumerate() {
            self.shown[part] |= track.has_hits() || part == editor.part;
        }
        (0..PART_COUNT).filter(|&part| self.shown[part]).collect()
    }
}
