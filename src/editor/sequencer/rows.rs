//! The rows that the grid shows: tracks, and the instruments of the percussion.

use crate::editor::selection::{NoteFilter, Row};
use crate::editor::state::EditorState;
use crate::kit::{PART_COUNT, PARTS};
use crate::voices::Percussion;

/// What the tracks on show were chosen for.
#[derive(Clone, Copy, PartialEq)]
struct Choice {
    pattern: usize,
    presets_opened: u64,
    is_folded: bool,
    has_roll: bool,
}

/// A row that has been shown stays until the pattern or the preset changes, so that none moves under the mouse.
pub struct Rows {
    /// Whether empty tracks are hidden. Only the user changes this setting.
    pub is_folded: bool,
    /// Whether the percussion has a row for each instrument.
    pub is_open: bool,
    pub instruments: Vec<Percussion>,
    shown: [bool; PART_COUNT],
    chosen_for: Option<Choice>,
}

impl Default for Rows {
    fn default() -> Self {
        Self {
            is_folded: true,
            is_open: true,
            instruments: Vec::new(),
            shown: [false; PART_COUNT],
            chosen_for: None,
        }
    }
}

impl Rows {
    /// Returns the rows on show. An empty pattern starts with every track. A piano roll hides the empty tracks even then,
    /// and closes the percussion.
    pub fn list(&mut self, has_roll: bool, editor: &EditorState) -> Vec<Row> {
        let pattern = editor.shown_pattern();
        let choice = Choice {
            pattern: editor.pattern,
            presets_opened: editor.presets_opened,
            is_folded: self.is_folded,
            has_roll,
        };
        if self.chosen_for.replace(choice) != Some(choice) {
            let hides_empty = has_roll || (self.is_folded && pattern.has_hits());
            self.shown = [!hides_empty; PART_COUNT];
            self.instruments.clear();
        }
        let mut rows = Vec::new();
        for (part, track) in pattern.tracks.iter().enumerate() {
            self.shown[part] |= track.has_hits() || part == editor.part;
            if PARTS[part].plays_percussion {
                let first_new = self.instruments.len();
                track.notes().filter_map(|note| note.values.instrument).for_each(|own| self.add(own));
                self.instruments[first_new..].sort_by_key(|own| own.index());
            }
            if PARTS[part].plays_percussion && self.is_open && !has_roll && !self.instruments.is_empty() {
                let instruments = [None].into_iter().chain(self.instruments.iter().copied().map(Some));
                rows.extend(instruments.map(|own| Row { part, filter: NoteFilter::Instrument(own) }));
            } else if self.shown[part] {
                rows.push(Row::of(part));
            }
        }
        rows
    }

    pub fn add(&mut self, instrument: Percussion) {
        if !self.instruments.contains(&instrument) {
            self.instruments.push(instrument);
        }
    }
}
