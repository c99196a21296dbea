//! Loading a preset, a part of one, a new kit, or an earlier state of the sound.

use std::sync::Arc;

use crate::dsp::Sample;
use crate::editor::audition;
use crate::editor::history::{EditGroup, HistoryStep};
use crate::editor::notice::Notice;
use crate::editor::state::{EditorState, PendingEdit, Task};
use crate::editor::widgets::{fresh_random, preset_title};
use crate::files::Error;
use crate::kit::{PART_COUNT, Slot, catalog};
use crate::library::{self, Entry, LoadMode};
use crate::preset::{Preset, SampleFile};
use crate::sequencer::Settings;

const DEMO_LEFT_OUT: &str =
    "Your patterns are kept. For this preset's own beat, choose \"Patterns only\" in the browser.";

/// Decodes the samples that can be read. Any other is reported when the sound is passed to the plugin.
fn decode<'a>(files: impl IntoIterator<Item = (Slot, &'a SampleFile)>) -> Vec<Arc<Sample>> {
    files.into_iter().filter_map(|(slot, file)| file.sample_for(slot).ok()).collect()
}

fn read(entry: &Entry) -> Result<Preset, Error> {
    let mut preset = Preset { name: entry.name.clone(), ..entry.load()? };
    preset.embed_samples();
    Ok(preset)
}

/// Loads a preset, or the part of it that a mode takes.
pub fn load(editor: &mut EditorState, entry: Entry, mode: LoadMode, group: Option<EditGroup>) {
    match mode {
        LoadMode::Whole | LoadMode::Sounds => load_first_of(editor, vec![entry], mode, group),
        LoadMode::Patterns => load_patterns(editor, entry, group),
        LoadMode::Part => load_part(editor, entry, None, group),
    }
}

/// Loads the next or the previous preset that can be read, or only its sounds if the browser is set so.
pub fn step(editor: &mut EditorState, is_back: bool) {
    let mut entries = editor.user_files.entries();
    if is_back {
        entries.reverse();
    }
    let name = editor.loading_preset.as_ref().unwrap_or(&editor.session.sound.name);
    let name = if name.is_empty() { "init" } else { name };
    let next = entries.iter().position(|entry| entry.name == name).map_or(0, |index| index + 1);
    entries.rotate_left(next);
    load_first_of(editor, entries, editor.user_files.preferences.load_mode, None);
}

fn load_first_of(editor: &mut EditorState, entries: Vec<Entry>, mode: LoadMode, group: Option<EditGroup>) {
    editor.loading_preset = entries.first().map(|entry| entry.name.clone());
    editor.start(Task::Sound, move |_| {
        let mut preset = Err(Error::new("there are no presets"));
        for entry in &entries {
            preset = preset.or_else(|_| read(entry));
        }
        let preset = preset?;
        Ok(PendingEdit::new(decode(preset.played_samples()), move |editor| {
            let mut sound = preset.clone();
            let playing = &editor.session.sound;
            let keeps_patterns = mode == LoadMode::Sounds || library::prepare_to_replace(&mut sound, playing);
            if keeps_patterns {
                sound.take_patterns(playing);
            }
            let (main_part, pattern) = (preset.main_part(), editor.pattern);
            let is_demo_left_out = keeps_patterns && mode != LoadMode::Sounds && preset.song.has_hits();
            editor.user_files.open(&mut editor.session, sound, preset);
            editor.handle_preset_replaced();
            editor.session.group = group;
            show_sound(editor);
            if is_demo_left_out {
                editor.session.notice = Some(Notice::done(DEMO_LEFT_OUT.to_owned()));
            }
            if keeps_patterns {
                editor.pattern = pattern;
                editor.part = main_part.unwrap_or(editor.part);
            }
            match main_part.filter(|_| keeps_patterns && !editor.session.is_effect()) {
                Some(part) => audition::play_part(editor, part),
                None => audition::play_sound(editor),
            }
        }))
    });
}

/// Gives the sound a preset's patterns, and switches them on.
fn load_patterns(editor: &mut EditorState, entry: Entry, group: Option<EditGroup>) {
    editor.start(Task::Sound, move |_| {
        let mut preset = entry.load()?;
        if !preset.song.has_hits() {
            return Err(Error::new("it has no patterns").at(&entry.name));
        }
        Ok(PendingEdit::new(Vec::new(), move |editor| {
            let sound = &mut editor.session.sound;
            let midi_out = catalog().sequencer[Settings::midi_out];
            preset.patch.set(catalog().sequencer[Settings::on], 1.0);
            preset.patch.set(midi_out, sound.patch.get(midi_out));
            preset.keep_running(sound);
            sound.take_patterns(&preset);
            editor.pattern = sound.patch.sequencer().pattern - 1;
            editor.handle_patterns_replaced();
            editor.session.notice =
                Some(Notice::done(format!("The patterns are now those of {}", preset_title(&entry.name))));
            editor.session.group = group;
            audition::play_sound(editor);
        }))
    });
}

/// Turns to the part and the pattern that the sound is about.
pub fn show_sound(editor: &mut EditorState) {
    let sound = &editor.session.sound;
    let changed = [editor.part].into_iter().chain(0..PART_COUNT).find(|&part| sound.changes(part));
    let of_effect = editor
        .session
        .is_effect()
        .then(|| catalog().effect_part().index)
        .filter(|&cloud| sound.changes(cloud));
    editor.part = of_effect.or(sound.main_part()).or(changed).unwrap_or(editor.part);
    editor.pattern = sound.patch.sequencer().pattern - 1;
}

/// Gives the chosen part the sound of one part of a preset: the one that the preset is about, or else `kit_part`, or
/// else the same part.
pub fn load_part(editor: &mut EditorState, entry: Entry, kit_part: Option<usize>, group: Option<EditGroup>) {
    let part = editor.part;
    editor.start(Task::Sound, move |_| {
        let preset = read(&entry)?;
        let source_part = preset.source_for(kit_part.unwrap_or(part));
        let samples = decode(preset.played_samples().filter(|(slot, _)| slot.part == source_part));
        Ok(PendingEdit::new(samples, move |editor| {
            editor.user_files.remember_samples(&mut editor.session);
            editor.session.sound.load_part(part, &preset, source_part);
            let name = &editor.session.sound.part_names()[part];
            let text = format!("{name} now has its sound from {}", preset_title(&entry.name));
            editor.session.notice = Some(Notice::done(text));
            editor.session.group = group;
            editor.cancel_work_for_parts(|other| other == part);
            audition::play_part(editor, part);
        }))
    });
}

/// Draws a sound from the factory's presets for each part that is not locked.
pub fn new_kit(editor: &mut EditorState) {
    let entries = editor.user_files.entries();
    editor.start(Task::Sound, move |_| {
        let is_wanted = |entry: &&Entry| entry.is_factory() && !entry.name.starts_with("study/");
        let presets: Vec<_> = entries.iter().filter(is_wanted).flat_map(Entry::load).collect();
        Ok(PendingEdit::new(Vec::new(), move |editor| {
            let locked = editor.locked;
            let parts = (0..PART_COUNT).filter(|&part| !locked[part]);
            editor.session.sound.draw_kit(parts, &presets, &mut fresh_random());
            editor.cancel_work_for_parts(|part| !locked[part]);
            audition::play_sound(editor);
        }))
    });
}

/// Undoes or redoes one edit.
pub fn step_history(editor: &mut EditorState, step: HistoryStep) {
    editor.session.commit(false);
    let wanted = editor.session.sound_after(step).cloned().unwrap_or_default();
    with_samples_of(editor, wanted, move |editor, _| {
        let name = editor.session.sound.name.clone();
        editor.session.step_history(step);
        if editor.session.sound.name != name {
            editor.handle_preset_replaced();
        }
    });
}

/// Makes an edit that brings a preset's samples back: at once if no sample has to be decoded.
pub fn with_samples_of(
    editor: &mut EditorState,
    preset: Preset,
    edit: impl FnOnce(&mut EditorState, Preset) + Send + 'static,
) {
    let is_new = |&(slot, file): &(Slot, &SampleFile)| editor.session.sound.played_sample(slot) != Some(file);
    let files =
        Vec::from_iter(preset.played_samples().filter(is_new).map(|(slot, file)| (slot, file.clone())));
    if files.is_empty() {
        return edit(editor, preset);
    }
    editor.start(Task::Sound, move |_| {
        let samples = decode(files.iter().map(|(slot, file)| (*slot, file)));
        Ok(PendingEdit::new(samples, move |editor| edit(editor, preset)))
    });
}
