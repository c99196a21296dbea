//! Loading a sample, and fitting a drum to recordings.

use std::path::{Path, PathBuf};

use crate::codecs::audio;
use crate::editor::audition;
use crate::editor::fitting::FitTarget;
use crate::editor::history::EditGroup;
use crate::editor::notice::Notice;
use crate::editor::state::{EditorState, PendingEdit, Task};
use crate::files::Error;
use crate::files::listing::{list_folder, name_of};
use crate::kit::{PARTS, Slot, catalog};
use crate::params::Role;
use crate::preset::SampleFile;
use crate::voices::sampler::CUT_SECONDS;

pub fn load(editor: &mut EditorState, slot: Slot, path: PathBuf, group: Option<EditGroup>) {
    editor.start(Task::Sample(slot), move |_| read(slot, &path, group));
}

/// Loads the next or the previous file in the folder of a slot's sample.
pub fn step(editor: &mut EditorState, slot: Slot, is_back: bool) {
    let Some(path) = editor.session.sound.samples.get(&slot).map(|file| file.path.clone()) else { return };
    editor.start(Task::Sample(slot), move |_| {
        let items = list_folder(path.parent().unwrap_or(&path), audio::EXTENSIONS)?;
        let mut files: Vec<_> =
            items.into_iter().filter(|item| item.bytes.is_some()).map(|item| item.path).collect();
        if is_back {
            files.reverse();
        }
        let next = files.iter().position(|file| *file == path).map_or(0, |index| index + 1);
        files.rotate_left(next);
        let readable =
            files.iter().filter(|file| **file != path).find_map(|file| read(slot, file, None).ok());
        readable.ok_or_else(|| Error::in_file(&path, "there is no other sample in its folder"))
    });
}

fn read(slot: Slot, path: &Path, group: Option<EditGroup>) -> Result<PendingEdit, Error> {
    let mut file = SampleFile::at(path);
    file.embed();
    let sample = file.sample_for(slot)?;
    // Encoders and editors leave silence before a sound, which would make every hit late. The fade at
    // the marker ends on the onset.
    let silent_frames = (sample.onset() as f64 - f64::from(CUT_SECONDS) * sample.rate()).max(0.0);
    let start = (silent_frames / sample.frames().max(1) as f64) as f32;
    Ok(PendingEdit::new(vec![sample], move |editor| {
        let sound = &mut editor.session.sound;
        let path = file.path.clone();
        let markers =
            [(Role::SampleStart, start), (Role::SampleEnd, 1.0)].into_iter().filter(|_| slot.index == 0);
        let markers = markers
            .filter_map(|(role, share)| Some((catalog().with_role(catalog().family_of(slot), role)?, share)));
        for (param, value) in markers.chain(catalog().setting_to_enable(slot, &sound.patch)) {
            sound.patch.set(param, value);
        }
        sound.samples.insert(slot, file);
        let text = format!("{} now has {}", PARTS[slot.part].name, name_of(&path));
        editor.session.notice = Some(Notice::done(text));
        editor.session.group = group;
        editor
            .user_files
            .update_preferences(&mut editor.session, |preferences| preferences.remember_sample(&path));
        audition::play_part(editor, slot.part);
    }))
}

/// Starts a fit. Several files are hits of one drum.
pub fn fit(editor: &mut EditorState, target: FitTarget, files: Vec<SampleFile>) {
    if let Some(SampleFile { path, .. }) = files.last().filter(|file| file.path.is_file()) {
        editor
            .user_files
            .update_preferences(&mut editor.session, |preferences| preferences.remember_sample(path));
    }
    editor.fitting.start(target, files);
}
