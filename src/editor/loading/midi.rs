//! Importing a MIDI file as a pattern.

use std::path::PathBuf;

use crate::codecs::midi;
use crate::editor::notice::Notice;
use crate::editor::state::{DialogRequest, EditorState, Page, PendingEdit, Task};
use crate::files::listing::name_of;
use crate::kit::catalog;
use crate::preset::{Import, Preset};

pub fn import(editor: &mut EditorState, pattern: usize, path: PathBuf) {
    let (before, usual_metre) = (editor.session.sound.clone(), editor.session.metre());
    editor.start(Task::MidiImport, move |_| {
        let mut imported = before.clone();
        let mut file = midi::load(&path)?;
        let warning = file.warning.take();
        let losses = Import { preset: &mut imported, pattern }
            .run(&file.into_score(usual_metre))
            .map_err(|error| error.at(path.display()))?;
        let remarks: Vec<_> = warning.into_iter().chain(losses).map(|remark| remark.to_string()).collect();
        let text = if remarks.is_empty() {
            format!("Pattern {} now has {}", pattern + 1, name_of(&path))
        } else {
            remarks.join("; ")
        };
        Ok(PendingEdit::new(Vec::new(), move |editor| {
            apply_changes(&mut editor.session.sound, &before, imported);
            let (own, in_force) = (editor.session.sound.song.metre, editor.session.metre());
            let advice =
                (own != in_force).then(|| format!("; it is in {own}, so set your DAW to that metre"));
            editor.session.notice = Some(Notice::done(text + &advice.unwrap_or_default()));
            editor.page = Page::Sequencer;
            editor.choose_pattern(pattern);
            editor.handle_patterns_replaced();
            editor.dialog = Some(DialogRequest::Close);
        }))
    });
}

/// Copies only what the import has changed, since the rest of the sound may have been edited in the meantime.
fn apply_changes(sound: &mut Preset, before: &Preset, imported: Preset) {
    for &param in &catalog().sequencer.params {
        if imported.patch.get(param) != before.patch.get(param) {
            sound.patch.set(param, imported.patch.get(param));
        }
    }
    if imported.song.metre != before.song.metre {
        sound.song.metre = imported.song.metre;
    }
    if imported.song.chain != before.song.chain {
        sound.song.chain = imported.song.chain;
    }
    for (index, pattern) in imported.song.patterns.iter().enumerate() {
        if *pattern != before.song.patterns[index] {
            sound.song.patterns[index] = pattern.clone();
        }
    }
}
