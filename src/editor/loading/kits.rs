//! Opening a kit, stepping through its drums, and fitting a part that has several.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::editor::audition;
use crate::editor::history::EditGroup;
use crate::editor::notice::Notice;
use crate::editor::state::{DialogRequest, EditorState, KitWork, OpenedKit, PendingEdit, Task};
use crate::editor::widgets::preset_title;
use crate::files::Error;
use crate::files::listing::name_of;
use crate::fit::Progress;
use crate::kit::{Assets, PART_COUNT};
use crate::kit_import::{FittedPart, KitRequest, MorphEnds, NextDrum, are_several_drums};
use crate::library::Entry;
use crate::preset::Preset;

/// Starts a task that gets a copy of the sound, and whose progress the footer shows under a title.
fn start(
    editor: &mut EditorState,
    task: Task,
    title: String,
    work: impl FnOnce(&Preset, &Arc<Assets>, &dyn Fn(f32) -> bool) -> Result<PendingEdit, Error> + Send + 'static,
) {
    let (sound, assets) = (editor.session.sound.clone(), Arc::clone(&editor.session.assets));
    let share = Arc::<AtomicU32>::default();
    editor.kit_work.retain(|own| own.task != task);
    editor.kit_work.push(KitWork { task, title, share: Arc::clone(&share), steps: 0 });
    editor.start(task, move |is_cancelled| {
        work(&sound, &assets, &|done| {
            share.fetch_max(done.to_bits(), Ordering::Relaxed);
            !is_cancelled.load(Ordering::Relaxed)
        })
    });
}

/// Opens a folder, some files or a kit's file. The patterns, the effects and the locked pads stay.
pub fn open(editor: &mut EditorState, paths: Vec<PathBuf>, is_fitted: bool) {
    let name = if let [path] = &paths[..] { name_of(path) } else { format!("{} files", paths.len()) };
    let locked = editor.locked;
    start(
        editor,
        Task::Kit,
        format!("{} {name}", if is_fitted { "Fitting" } else { "Opening" }),
        move |sound, assets, on_progress| {
            let kit = KitRequest { paths: &paths, is_fitted, sound, assets, locked }.open(on_progress)?;
            Ok(PendingEdit::new(kit.samples(), move |editor| {
                let mut sound = editor.session.sound.clone();
                if editor.session.check(kit.put_in(&mut sound)).is_none() {
                    return;
                }
                editor.session.sound = sound;
                editor.session.notice = Some(Notice::done(format!("The kit is now {}", kit.report.name)));
                editor.cancel_work_for_parts(|part| kit.changes(part));
                let has_drum = |&part: &usize| kit.report.rows.iter().any(|row| row.part == part);
                editor.part = (editor.part..PART_COUNT).chain(0..PART_COUNT).find(has_drum).unwrap_or(0);
                editor.layer = 0;
                editor.user_files.update_preferences(&mut editor.session, |preferences| {
                    preferences.last_kit = paths.first().cloned()
                });
                editor.opened_kit = Some(OpenedKit { report: kit.report, paths, is_fitted }.into());
                editor.dialog = Some(DialogRequest::KitReport);
                audition::play_sound(editor);
            }))
        },
    );
}

/// Makes a macro lead to a preset, once the drums that need it are fitted.
pub fn morph(editor: &mut EditorState, index: usize, entry: Entry, fits_all: bool) {
    let title = preset_title(&entry.name);
    start(
        editor,
        Task::Sound,
        format!("Fitting the drums for a morph to {title}"),
        move |sound, _, on_progress| {
            let ends = MorphEnds::of(sound, entry.load()?, fits_all, on_progress)?;
            Ok(PendingEdit::new(Vec::new(), move |editor| {
                let outcome = ends.apply(&mut editor.session.sound, index, &title);
                editor.session.notice = Some(outcome.map_or_else(Notice::failed, Notice::done));
            }))
        },
    );
}

/// Opens some files as a kit if they sound like different drums, and else does what is for `one_drum`.
pub fn open_if_several(
    editor: &mut EditorState,
    paths: Vec<PathBuf>,
    is_fitted: bool,
    one_drum: impl FnOnce(&mut EditorState, Vec<PathBuf>) + Send + 'static,
) {
    editor.start(Task::Comparing(EditGroup::unique()), move |_| {
        let is_kit = are_several_drums(&paths);
        Ok(PendingEdit::new(Vec::new(), move |editor| {
            if is_kit { open(editor, paths, is_fitted) } else { one_drum(editor, paths) }
        }))
    });
}

/// Gives a part the next or the previous drum of its kind. A click before the last has landed counts on from that.
pub fn step(editor: &mut EditorState, part: usize, is_back: bool) {
    let task = Task::Drum(part);
    let earlier = editor
        .kit_work
        .iter()
        .find(|own| own.task == task && editor.tasks.keys().any(|running| running == task));
    let steps = earlier.map_or(0, |own| own.steps) + if is_back { -1 } else { 1 };
    start(
        editor,
        task,
        format!("Finding another drum for {}", editor.names[part]),
        move |sound, assets, on_progress| {
            let next = NextDrum::find(part, steps, sound, assets, on_progress)?;
            Ok(PendingEdit::new(next.samples(), move |editor| {
                let outcome = next.put_in(&mut editor.session.sound);
                if editor.session.check(outcome).is_some() {
                    editor.session.notice =
                        Some(Notice::done(format!("{} now has {}", editor.names[part], next.name)));
                    editor.layer = 0;
                    audition::play_part(editor, part);
                }
            }))
        },
    );
    editor.kit_work.last_mut().into_iter().for_each(|own| own.steps = steps);
}

/// Fits a table to each stroke that a part has layers for. The part keeps its layers and its level.
pub fn fit_strokes(editor: &mut EditorState, part: usize) {
    start(
        editor,
        Task::Drum(part),
        format!("Fitting {}", editor.names[part]),
        move |sound, assets, on_progress| {
            let FittedPart { tables, width, faults } =
                FittedPart::of(part, sound, assets, &Progress::new(on_progress))?;
            let fault = Error::summary(faults);
            if tables.is_empty()
                && let Some(fault) = fault
            {
                return Err(fault);
            }
            Ok(PendingEdit::new(Vec::new(), move |editor| {
                let outcome = editor.session.sound.set_tables(part, tables, width);
                let done = Notice::done(format!("{} is fitted", editor.names[part]));
                editor.session.notice = Some(outcome.err().or(fault).map_or(done, Notice::failed));
                audition::play_part(editor, part);
            }))
        },
    );
}
