//! Loading samples and layers, finding those that are missing, and fitting a drum to recordings.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::codecs::audio;
use crate::editor::audition;
use crate::editor::fitting::FitTarget;
use crate::editor::history::EditGroup;
use crate::editor::notice::Notice;
use crate::editor::state::{DialogRequest, EditorState, PendingEdit, Task};
use crate::files::Error;
use crate::files::listing::{list_folder, name_of};
use crate::kit::{Assets, Family, Slot, catalog};
use crate::params::Role;
use crate::preset::{Preset, SampleFile, leading_silence_seconds};
use crate::render::{Balance, NewSample};
use crate::voices::sampler::Layer;

/// The sound as it was when a load began.
struct Before {
    sound: Preset,
    assets: Arc<Assets>,
}

impl Before {
    fn of(editor: &EditorState) -> Self {
        Self { sound: editor.session.sound.clone(), assets: Arc::clone(&editor.session.assets) }
    }
}

fn embedded(path: &Path) -> SampleFile {
    let mut file = SampleFile::at(path);
    file.embed();
    file
}

/// Puts a file in a slot. In that of a first layer, it makes any part a sampler.
pub fn load(editor: &mut EditorState, slot: Slot, path: PathBuf, group: Option<EditGroup>) {
    let before = Before::of(editor);
    editor.start(Task::Sample(slot), move |_| read(slot, &path, &before, group));
}

/// Makes a part play files as they are. Several are hits of one drum, and become its layers.
pub fn play_as_it_is(editor: &mut EditorState, part: usize, paths: Vec<PathBuf>) {
    let before = Before::of(editor);
    editor.start(Task::Sample(Preset::layer_slot(part, 0)), move |_| read_whole(part, &paths, &before, None));
}

/// Adds files to a part's sample. Each takes turns with the layer on show.
pub fn add_layers(editor: &mut EditorState, part: usize, paths: Vec<PathBuf>) {
    if editor.session.sound.played_sample(Preset::layer_slot(part, 0)).is_none() {
        return play_as_it_is(editor, part, paths);
    }
    editor.start(Task::Layers(part, EditGroup::unique()), move |_| {
        let files = Vec::from_iter(paths.iter().map(|path| embedded(path)));
        let samples = files.iter().map(SampleFile::sample).collect::<Result<Vec<_>, _>>()?;
        let offsets = Vec::from_iter(samples.iter().map(|sample| leading_silence_seconds(sample) as f32));
        Ok(PendingEdit::new(samples, move |editor| {
            editor.part = part;
            let like = Layer { tune: 0.0, ..editor.session.sound.layer(editor.shown_slot()) };
            let mut layers = layers_with_own_starts(editor, part);
            layers.extend(
                files.into_iter().zip(offsets).map(|(file, offset)| (file, Layer { offset, ..like })),
            );
            editor.layer = layers.len() - 1;
            let outcome = editor.session.sound.set_layers(part, layers);
            if editor.session.check(outcome).is_some() {
                finish(editor, part, &paths, None);
            }
        }))
    });
}

/// Returns a part's layers. The start marker of a single file becomes its offset, since it would not suit other files.
fn layers_with_own_starts(editor: &mut EditorState, part: usize) -> Vec<(SampleFile, Layer)> {
    let sound = &mut editor.session.sound;
    let mut layers = sound.layers_of(part);
    let start = catalog().with_role(catalog().parts[part].of_family(Family::Sampler), Role::SampleStart);
    let sample = editor.session.assets.sample(Preset::layer_slot(part, 0));
    if let ([(_, only)], Some((start, sample))) = (&mut layers[..], start.zip(sample)) {
        only.offset = only.offset.max(sound.patch.get(start) * sample.seconds() as f32);
        sound.patch.set(start, 0.0);
    }
    layers
}

/// Loads the next or the previous file in the folder of a slot's sample.
pub fn step(editor: &mut EditorState, slot: Slot, is_back: bool) {
    let Some(path) = editor.session.sound.samples.get(&slot).map(|file| file.path.clone()) else { return };
    let before = Before::of(editor);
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
            files.iter().filter(|file| **file != path).find_map(|file| read(slot, file, &before, None).ok());
        readable.ok_or_else(|| Error::in_file(&path, "there is no other sample in its folder"))
    });
}

fn read(slot: Slot, path: &Path, before: &Before, group: Option<EditGroup>) -> Result<PendingEdit, Error> {
    let is_one_of_several = before.sound.played_sample(Preset::layer_slot(slot.part, 1)).is_some();
    if slot.is_layer() && !is_one_of_several {
        return read_whole(slot.part, &[path.to_owned()], before, group);
    }
    let file = embedded(path);
    let sample = file.sample_for(slot)?;
    let offset = leading_silence_seconds(&sample) as f32;
    Ok(PendingEdit::new(vec![sample], move |editor| {
        let (sound, path) = (&mut editor.session.sound, file.path.clone());
        if slot.is_layer() {
            // The layer may have been removed in the meantime.
            let Some(own) = sound.samples.get_mut(&slot) else { return };
            *own = file;
            sound.set_layer(slot, Layer { offset, ..sound.layer(slot) });
        } else {
            sound.bring_into_use(slot);
            sound.samples.insert(slot, file);
        }
        finish(editor, slot.part, &[path], group);
    }))
}

fn read_whole(
    part: usize,
    paths: &[PathBuf],
    before: &Before,
    group: Option<EditGroup>,
) -> Result<PendingEdit, Error> {
    let files = paths.iter().map(|path| embedded(path)).collect();
    let new = NewSample::of(files, &before.sound, part, Balance::of(&before.sound, &before.assets, part))?;
    let paths = paths.to_vec();
    Ok(PendingEdit::new(new.decoded.clone(), move |editor| {
        let sound = &mut editor.session.sound;
        if sound.patch.family(part).family != Family::Sampler {
            sound.labels[part].forget_borrowed_name();
        }
        let outcome = new.put_in(sound);
        editor.session.check(outcome);
        editor.fitting.cancel(|other| other == part);
        editor.layer = paths.len() - 1;
        finish(editor, part, &paths, group);
    }))
}

/// Says what a part has been given, remembers it, and plays the part.
fn finish(editor: &mut EditorState, part: usize, paths: &[PathBuf], group: Option<EditGroup>) {
    let what = if let [path] = paths { name_of(path) } else { format!("{} files as layers", paths.len()) };
    editor.session.notice = Some(Notice::done(format!("{} now has {what}", editor.names[part])));
    editor.session.group = group;
    editor.user_files.update_preferences(&mut editor.session, |preferences| {
        paths.iter().for_each(|path| preferences.remember_sample(path))
    });
    audition::play_part(editor, part);
}

/// Puts a file in the place of a missing one, and looks for the other missing samples around it. A folder is only
/// searched. Nothing else changes.
pub fn relocate(editor: &mut EditorState, slot: Slot, path: PathBuf) {
    let mut sound = editor.session.sound.clone();
    editor.start(Task::Sample(slot), move |_| {
        let lost = sound.samples.clone();
        let folder = if path.is_dir() { &path } else { path.parent().unwrap_or(&path) };
        if !path.is_dir() {
            SampleFile::at(&path).sample_for(slot)?;
            let same = sound.samples.values_mut().filter(|file| Some(&**file) == lost.get(&slot));
            same.for_each(|file| *file = SampleFile::at(&path));
        }
        sound.find_samples_in(folder);
        sound.embed_samples();
        let found =
            Vec::from_iter(sound.samples.clone().into_iter().filter(|(slot, file)| lost[slot] != *file));
        if found.is_empty() {
            return Err(Error::in_file(folder, "none of the missing samples is here"));
        }
        let played = found.iter().filter(|(slot, _)| sound.plays(*slot));
        let samples = played.filter_map(|(slot, file)| file.sample_for(*slot).ok()).collect();
        Ok(PendingEdit::new(samples, move |editor| {
            let count = found.len();
            let samples = &mut editor.session.sound.samples;
            for (slot, file) in found {
                samples
                    .get_mut(&slot)
                    .filter(|own| **own == lost[&slot])
                    .into_iter()
                    .for_each(|own| *own = file.clone());
            }
            let text =
                if count == 1 { "Found 1 sample".to_owned() } else { format!("Found {count} samples") };
            editor.session.notice = Some(Notice::done(text));
            editor.dialog = Some(DialogRequest::Close);
        }))
    });
}

/// Starts a fit. Several files are hits of one drum.
pub fn fit(editor: &mut EditorState, target: FitTarget, files: Vec<SampleFile>) {
    if let Some(SampleFile { path, .. }) = files.last().filter(|file| file.path.is_file()) {
        editor
            .user_files
            .update_preferences(&mut editor.session, |preferences| preferences.remember_sample(path));
    }
    editor.fitting.start(target, files, &editor.session);
}
