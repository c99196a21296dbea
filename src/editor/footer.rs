//! The line along the bottom: what is going on, the key map and the zoom.

use std::sync::atomic::Ordering;

use egui::{Color32, Rect, Ui, vec2};

use super::loading::models;
use super::notice::Notice;
use super::state::{DialogRequest, EditorState, Task};
use super::theme::{self, GAP};
use super::widgets::{RectCut, WidgetStyle, Widgets};
use super::{ardour, keyboard, locking, sizing};
use crate::kit::{Globals, ModelChoice, catalog};

const ENGINE_FAILED: &str =
    "An internal error has silenced Squall. Your sound is kept: save the project and open it again.";

/// A `hint` takes the place of all other text but the alarm.
pub fn show(ui: &mut Ui, mut rect: Rect, hint: Option<Notice>, editor: &mut EditorState) {
    rect = Rect::from_min_max(rect.min + vec2(GAP + 2.0, 0.0), rect.max - vec2(22.0, 4.0));
    sizing::zoom_menu(ui, rect.cut_right(70.0));
    editor.show_param(
        ui,
        rect.cut_right(150.0),
        catalog().globals[Globals::key_map],
        WidgetStyle::Field,
        None,
    );
    keyboard::show_switch(ui, rect.cut_right(70.0));
    if editor.session.has_engine_failed() {
        let width = ui.painter().layout_no_wrap(ENGINE_FAILED.to_owned(), theme::BODY, theme::ALARM).size().x;
        ui.text_line(rect.cut_left(width.min(0.8 * rect.width())), ENGINE_FAILED, theme::ALARM);
    }
    if let Some(hint) = hint {
        return ui.text_line(rect, &hint.text, hint.colour());
    }
    if show_work(ui, rect, editor) {
        return;
    }
    show_missing(ui, &mut rect, editor);
    locking::show_hint(ui, &mut rect, editor);
    offer_sample(ui, &mut rect, editor);
    let session = &mut editor.session;
    let has_error = session.notice.as_ref().is_some_and(|notice| notice.is_error);
    if !has_error && editor.route_editing.show_hint(ui, rect, session, &editor.names) {
        session.notice = None;
        return;
    }
    if show_notice(ui, rect, &mut session.notice) {
        return;
    }
    if session.is_in_ardour() && !editor.user_files.preferences.has_read_ardour_advice {
        if ui.push_button(rect.cut_left(50.0), "Got it", "Got it").clicked() {
            editor
                .user_files
                .update_preferences(session, |preferences| preferences.has_read_ardour_advice = true);
        }
        return ui.text_line(rect, ardour::ADVICE, theme::TEXT);
    }
    ui.text_line(rect, &session.sound.description, theme::DIM);
}

/// Offers to look for the samples that are missing, for as long as any is.
fn show_missing(ui: &Ui, rect: &mut Rect, editor: &mut EditorState) {
    let missing = editor.missing_samples();
    let Some(&first) = missing.iter().find(|slot| slot.part == editor.part).or(missing.first()) else {
        return;
    };
    let text = if missing.len() == 1 {
        "Locate 1 sample…".to_owned()
    } else {
        format!("Locate {} samples…", missing.len())
    };
    if ui.toggle(rect.cut_left(120.0), "Locate the missing samples", &text, true, theme::ALARM).clicked() {
        editor.dialog = Some(DialogRequest::Locate(first));
    }
}

/// Offers to play a recording as it is, for as long as the notice says that its fit is far from it.
fn offer_sample(ui: &Ui, rect: &mut Rect, editor: &mut EditorState) {
    let sound = &editor.session.sound;
    let offered = editor.session.notice.as_ref().and_then(|notice| notice.offered_sample);
    let is_fit = |&part: &usize| sound.patch.is_fitted(part) && sound.is_fit_of_its_sample(part);
    let Some(part) = offered.filter(is_fit) else { return };
    if ui
        .toggle(
            rect.cut_left(100.0),
            "Play the recording as it is",
            "Play it as it is",
            true,
            editor.colour(part),
        )
        .clicked()
    {
        editor.session.notice = None;
        models::choose(editor, part, ModelChoice::SAMPLE);
    }
}

/// Shows the progress of a kit, a sample's load, a file to drag or a drum's fit, and returns whether any is under way.
fn show_work(ui: &mut Ui, rect: Rect, editor: &mut EditorState) -> bool {
    if let Some(Task::Sample(slot)) = editor.tasks.keys().last() {
        ui.text_line(rect, &format!("Loading a sample into {}", editor.names[slot.part]), theme::TEXT);
        return true;
    }
    if editor.tasks.keys().any(|task| task == Task::DragOut) {
        ui.text_line(rect, "Making the file. Keep the button down until it is ready.", theme::TEXT);
        return true;
    }
    if let Some(work) = editor.kit_work.iter().rfind(|work| editor.tasks.keys().any(|task| task == work.task))
    {
        let share = f32::from_bits(work.share.load(Ordering::Relaxed));
        if show_progress(ui, rect, "Cancel the kit", &work.title, share, theme::ACCENT) {
            editor.tasks.cancel(|task| task == work.task);
        }
        return true;
    }
    let Some((target, share)) = editor.fitting.progress() else { return false };
    let title = format!("Fitting {}", target.name(&editor.names));
    if show_progress(ui, rect, "Cancel the fit", &title, share, editor.colour(target.part)) {
        editor.fitting.cancel(|_| true);
    }
    true
}

/// Shows a bar with a title, and returns whether its button to cancel was pressed.
fn show_progress(
    ui: &mut Ui,
    mut rect: Rect,
    button: &str,
    title: &str,
    share: f32,
    colour: Color32,
) -> bool {
    let is_cancelled = ui.push_button(rect.cut_left(64.0), button, "Cancel").clicked();
    let bar = rect.cut_left(200.0).shrink2(vec2(0.0, 5.0));
    ui.painter().rect_filled(bar, theme::CORNER, theme::RAISED);
    ui.painter().rect_filled(bar.with_max_x(bar.min.x + share * bar.width()), theme::CORNER, colour);
    ui.text_line(rect, title, theme::TEXT);
    is_cancelled
}

/// Shows the notice, and returns whether there is one. A notice stays for as long as the pointer is over it.
fn show_notice(ui: &mut Ui, mut rect: Rect, notice: &mut Option<Notice>) -> bool {
    let Some(shown) = notice else { return false };
    let seconds = shown.seconds_left(ui.input(|input| input.time));
    let is_hovered = ui.rect_contains_pointer(rect);
    if (seconds <= 0.0 && !is_hovered) || ui.push_button(rect.cut_left(64.0), "Dismiss", "Dismiss").clicked()
    {
        *notice = None;
        return false;
    }
    if seconds > 0.0 {
        ui.ctx().request_repaint_after_secs(seconds as f32);
    }
    ui.text_line(rect, &shown.text, shown.colour());
    true
}
