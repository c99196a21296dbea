//! Importing a MIDI file as a pattern.

use std::path::PathBuf;

use crate::codecs::midi;
use crate::editor::notice::Notice;
use crate::editor::state::{DialogRequest, EditorState, Finish, Page, Task};
use crate::files::listing::name_of;
use crate::kit::catalog;
use crate::preset::Import;

pub fn import(editor: &mut EditorState, pattern: usize, path: PathBuf) {
    let mut imported = editor.session.sound.clone();
    editor.start(Task::MidiImport, move |_| {
        let file = midi::load(&path)?;
        let losses = Import { preset: &mut imported, pattern }
            .run(&file.score)
            .map_err(|error| error.at(path.display()))?;
        let remarks: Vec<_> =
            file.warning.into_iter().chain(losses).map(|remark| remark.to_string()).collect();
        let text = if remarks.is_empty() {
            format!("Pattern {} now has {}", pattern + 1, name_of(&path))
        } else {
            remarks.join("; ")
        };
        Ok(Finish::new(Vec::new(), move |editor| {
            let sound = &mut editor.session.sound;
            for &param in &catalog().sequencer.params {
                sound.patch.set(param, imported.patch.get(param));
            }
            sound.song = imported.song;
            editor.session.notice = Some(Notice::done(text));
            (editor.page, editor.pattern, editor.dialog) =
                (Page::Sequencer, pattern, Some(DialogRequest::Close));
        }))
    });
}
