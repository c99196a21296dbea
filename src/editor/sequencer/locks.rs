//! The locks of the selected notes: the part's main controls, and any other that is locked.

use std::collections::BTreeSet;

use egui::{Rect, Ui};

use crate::editor::state::EditorState;
use crate::editor::widgets::{RectCut, WidgetStyle, Widgets};
use crate::files::Error;
use crate::kit::{Routing, StripSettings, catalog};
use crate::preset::landing_locks;

const MAIN_CONTROLS: usize = 3;
const FIELD_WIDTH: f32 = 130.0;

pub fn show(ui: &mut Ui, mut bar: Rect, editor: &mut EditorState) {
    let notes = editor.notes_to_lock(editor.part);
    if notes.is_empty() {
        return;
    }
    let (family, params) = (editor.family(), &catalog().parts[editor.part]);
    let in_use = family.in_use(&*editor.shown_patch());
    let locks = notes.iter().flat_map(|note| note.of(editor.shown_pattern()).locks());
    let locked = BTreeSet::from_iter(locks.map(|lock| lock.param));
    let is_lockable =
        |&param: &usize| catalog().control(param).lockable && param != params.routing[Routing::mute];

    if ui.button_if(!locked.is_empty(), bar.cut_right(44.0), "Clear the locks", "Clear") {
        for note in editor.selection.notes(editor.shown_pattern()) {
            note.of_mut(editor.pattern_mut()).unlock(|_| true);
        }
    }
    ui.menu(bar.cut_right(64.0), "Lock another control", "More", |ui| {
        for param in in_use.iter().copied().filter(is_lockable) {
            if ui.button(catalog().control(param).name).clicked() {
                editor.turn(param, editor.shown_patch().get(param));
            }
        }
    });
    if landing_locks(family, 0.0).is_some() {
        let button = ui.push_button(bar.cut_right(96.0), "Land where the note ends", "Land at its end");
        for note in notes.iter().filter(|_| button.clicked()) {
            let step_beats = editor.track().values.rate.beats();
            let note = note.of_mut(editor.pattern_mut());
            let locks = landing_locks(family, f64::from(note.values.gate) * step_beats).into_iter().flatten();
            let outcome = { locks }.try_for_each(|lock| note.lock(lock.param, lock.value));
            editor.session.check(outcome.map_err(Error::new));
        }
    }

    let strip =
        [StripSettings::level, StripSettings::pan, StripSettings::tune].map(|field| params.strip[field]);
    let mut shown = Vec::from_iter(
        catalog().main_among(&in_use, MAIN_CONTROLS).into_iter().chain(strip).filter(is_lockable),
    );
    let others = Vec::from_iter(locked.iter().copied().filter(|param| {
        !shown.contains(param) && is_lockable(param) && editor.session.sound.patch.plays(*param)
    }));
    // The controls that are not locked give way to those that are.
    let room = (bar.width() / (0.75 * FIELD_WIDTH)) as usize;
    while let Some(index) =
        shown.iter().rposition(|param| !locked.contains(param)).filter(|_| shown.len() + others.len() > room)
    {
        shown.remove(index);
    }
    shown.extend(others);
    let bar = bar.with_max_x(bar.max.x.min(bar.min.x + FIELD_WIDTH * shown.len() as f32));
    for (index, &param) in shown.iter().enumerate() {
        editor.show_param(ui, bar.column(index, shown.len(), 3.0), param, WidgetStyle::Field, None);
    }
}
