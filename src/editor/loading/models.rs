//! Giving a pad another model, or the sound of another pad.

use super::kits;
use super::presets::with_samples_of;
use crate::editor::audition;
use crate::editor::fitting::FitTarget;
use crate::editor::notice::Notice;
use crate::editor::state::{EditorState, PendingEdit, Task};
use crate::kit::{ModelChoice, Slot, Stroke};
use crate::preset::Preset;

/// Makes a part play a model, once the samples that it has kept for that model are decoded.
pub fn choose(editor: &mut EditorState, part: usize, choice: ModelChoice) {
    let change = move |editor: &mut EditorState| {
        let sound = &mut editor.session.sound;
        let is_other_family = sound.patch.family(part).family != choice.family;
        let is_same_sound = sound.is_fit_of_its_sample(part)
            && [choice, sound.patch.model(part)].iter().all(|&own| plays_recording(own));
        if is_other_family && !is_same_sound {
            sound.labels[part].forget_borrowed_name();
        }
        sound.set_model(part, choice);
        editor.cancel_work_for_parts(|other| other == part);
        audition::play_part(editor, part);
    };
    let is_kept =
        |slot: &Slot| (slot.part, slot.family) == (part, choice.family) && !editor.session.sound.plays(*slot);
    let mut kept = editor.session.sound.samples.clone();
    kept.retain(|slot, _| is_kept(slot));
    if kept.is_empty() {
        return change(editor);
    }
    editor.start(Task::Sound, move |_| {
        kept.values_mut().for_each(|file| file.embed());
        let samples = kept.iter().filter_map(|(&slot, file)| file.sample_for(slot).ok()).collect();
        Ok(PendingEdit::new(samples, move |editor| {
            editor.session.sound.samples.extend(kept);
            change(editor);
        }))
    });
}

fn plays_recording(choice: ModelChoice) -> bool {
    choice == ModelChoice::SAMPLE || choice.model().plays_tables
}

/// Turns a part's sample into its fit, which is made unless the part has it already.
pub fn fit_sample(editor: &mut EditorState, part: usize) {
    let sound = &editor.session.sound;
    if sound.is_fit_of_its_sample(part) {
        return choose(editor, part, sound.fitted_model(part));
    }
    // A kit's drum keeps its place in the kit's mix, and each of its strokes gets a table.
    if sound.kit_origin(part).is_some() || sound.layered_strokes(part) != [Stroke::PLAIN] {
        return kits::fit_strokes(editor, part);
    }
    let files = sound.layers_of(part).into_iter().map(|(file, _)| file).collect();
    editor.fitting.start(FitTarget::new(part, Stroke::PLAIN), files, &editor.session);
}

pub fn swap(editor: &mut EditorState, one: usize, other: usize) {
    editor.session.sound.swap_parts(one, other);
    editor.locked.swap(one, other);
    let text = format!("{} and {} have changed places", editor.names[one], editor.names[other]);
    editor.session.notice = Some(Notice::done(text));
    editor.cancel_work_for_parts(|part| part == one || part == other);
}

/// Makes a part a copy of a part of a sound, which may be an earlier one.
pub fn duplicate(editor: &mut EditorState, part: usize, sound: Preset, source_part: usize) {
    with_samples_of(editor, sound, move |editor, sound| {
        let outcome = editor.session.sound.duplicate_part(part, &sound, source_part);
        editor.session.check(outcome);
        editor.cancel_work_for_parts(|other| other == part);
    });
}
