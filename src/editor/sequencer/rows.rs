//! The tracks that the grid shows.

use crate::editor::state::EditorState;
use crate::kit::PART_COUNT;

/// A track that has been shown stays until the pattern or the preset changes, so that none moves under the mouse.
pub struct Rows {
    pub is_folded: bool,
    is_for_roll: bool,
    shown: [bool; PART_COUNT],
    /// The pattern and the preset that they were chosen for.
    chosen_for: Option<(usize, String)>,
}

impl Default for Rows {
    fn default() -> Self {
        Self { is_folded: true, is_for_roll: false, shown: [false; PART_COUNT], chosen_for: None }
    }
}

impl Rows {
    pub fn set_folded(&mut self, is_folded: bool) {
        (self.is_folded, self.chosen_for) = (is_folded, None);
    }

    /// A piano roll takes the room of the empty tracks, even in an empty pattern. It gives that back if the pattern is
    /// still empty when it closes.
    pub fn fold_for_roll(&mut self, is_open: bool) {
        self.set_folded(true);
        self.is_for_roll = is_open;
    }

    /// An empty pattern starts with all of them, and then is not folded.
    pub fn parts(&mut self, editor: &EditorState) -> Vec<usize> {
        let (sound, pattern) = (&editor.session.sound, editor.pattern);
        let tracks = &sound.song.patterns[pattern].tracks;
        let before = self.chosen_for.replace((pattern, sound.name.clone()));
        if before != self.chosen_for {
            self.is_folded = self.is_for_roll
                || (sound.song.patterns[pattern].has_hits() && (self.is_folded || before.is_some()));
            self.shown = [!self.is_folded; PART_COUNT];
        }
        for (part, track) in tracks.iter().enumerate() {
            self.shown[part] |= track.has_hits() || part == editor.part;
        }
        (0..PART_COUNT).filter(|&part| self.shown[part]).collect()
    }
}
