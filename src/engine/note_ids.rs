//! Which key each of the host's note ids stands for.

use super::event::{NoteId, Notes};

const CHANNELS: usize = 16;
const KEYS: usize = 128;

/// The id of the newest note on each key of each channel.
pub struct NoteIds(Box<[Option<NoteId>]>);

impl Default for NoteIds {
    fn default() -> Self {
        Self(vec![None; CHANNELS * KEYS].into())
    }
}

impl NoteIds {
    pub fn clear(&mut self) {
        self.0.fill(None);
    }

    pub fn record(&mut self, channel: u8, key: u8, id: Option<NoteId>) {
        // A host may use an id again once its note has ended.
        if let Some(earlier) = id.and_then(|id| self.place_of(id)) {
            self.0[earlier] = None;
        }
        self.0[usize::from(channel) % CHANNELS * KEYS + usize::from(key) % KEYS] = id;
    }

    /// The same notes, named by key. There are none if a newer note has taken the key.
    pub fn keys_of(&self, notes: Notes) -> Option<Notes> {
        let Some(id) = notes.id else { return Some(notes) };
        let place = self.place_of(id)?;
        let (channel, key) = ((place / KEYS) as u8, (place % KEYS) as u8);
        notes.include(channel, key, Some(id)).then(|| Notes::on(channel, key))
    }

    fn place_of(&self, id: NoteId) -> Option<usize> {
        self.0.iter().position(|own| *own == Some(id))
    }
}
