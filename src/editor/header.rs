//! The strip along the top: the preset, undo, the seed and the master level, and under them the macros.

use egui::{Align2, Rect, Ui, vec2};

use super::history::HistoryStep;
use super::loading::presets;
use super::state::{DialogRequest, EditorState};
use super::widgets::{Icon, RectCut, WidgetStyle, Widgets, fresh_random, preset_folder, preset_title};
use super::{macros, theme};
use crate::kit::{Globals, MasterSettings, catalog};

pub const HEIGHT: f32 = 68.0;

pub fn show(ui: &mut Ui, rect: Rect, editor: &mut EditorState) {
    ui.painter().rect_filled(rect, 0.0, theme::PANEL);
    let mut rest = rect.shrink2(vec2(10.0, 8.0));
    macros::show(ui, rest.cut_bottom(21.0), editor);
    let (title, width) = if editor.session.is_effect() { ("SQUALL FX", 104.0) } else { ("SQUALL", 84.0) };
    ui.caption(rest.cut_left(width), Align2::LEFT_CENTER, title, theme::TITLE, theme::ACCENT);

    let meters = rest.cut_right(70.0).shrink2(vec2(0.0, 5.0));
    for (side, peak) in editor.activity.main_peaks.into_iter().enumerate() {
        ui.meter(meters.row(side, 2, 2.0), peak, theme::ACCENT);
    }
    let (globals, master) = (&catalog().globals, &catalog().master);
    editor.show_param(
        ui,
        rest.cut_right(104.0),
        master[MasterSettings::level],
        WidgetStyle::Field,
        Some("Master"),
    );
    editor.show_param(ui, rest.cut_right(116.0), globals[Globals::keys], WidgetStyle::Field, None);
    let seed = globals[Globals::seed];
    if ui.icon(rest.cut_right(28.0), "Roll a new seed", Icon::Dice).clicked() {
        editor.session.sound.patch.set(seed, catalog().control(seed).value_at(fresh_random().unit()));
    }
    editor.show_param(ui, rest.cut_right(96.0), seed, WidgetStyle::Field, None);
    rest.cut_right(2.0);
    for (step, name) in [(HistoryStep::Redo, "Redo"), (HistoryStep::Undo, "Undo")] {
        if ui.button_if(editor.session.can_step(step), rest.cut_right(46.0), name, name) {
            presets::step_history(editor, step);
        }
    }
    rest.cut_right(2.0);
    if ui.push_button(rest.cut_right(46.0), "Save preset", "Save").clicked() {
        editor.dialog = Some(DialogRequest::Save);
    }
    let browse = ui.push_button(rest.cut_right(60.0), "Browse presets", "Browse");
    for (place, name, arrow, is_back) in [
        (rest.cut_left(24.0), "Previous preset", Icon::Left, true),
        (rest.cut_right(24.0), "Next preset", Icon::Right, false),
    ] {
        if ui.icon(place, name, arrow).clicked() {
            presets::step(editor, is_back);
        }
    }
    let sound = &editor.session.sound;
    let name = if sound.name.is_empty() { "init" } else { &sound.name };
    let is_changed = editor.user_files.is_changed(sound);
    ui.painter().rect_filled(rest, theme::CORNER, theme::BACKGROUND);
    let mut inner = rest.shrink2(vec2(8.0, 0.0)).with_max_x(rest.max.x - 16.0);
    let folder = preset_folder(name);
    if !folder.is_empty() {
        ui.caption(inner.cut_left(52.0), Align2::LEFT_CENTER, &folder, theme::SMALL, theme::DIM);
    }
    ui.caption(inner, Align2::LEFT_CENTER, &preset_title(name), theme::BODY, theme::TEXT);
    if is_changed {
        ui.painter().circle_filled(rest.right_center() - vec2(10.0, 0.0), 3.0, theme::ACCENT);
    }
    let label = format!("Preset {name}{}", if is_changed { ", changed" } else { "" });
    if ui.labelled(rest, &label, egui::Sense::click()).on_hover_text(&label).clicked() || browse.clicked() {
        editor.dialog = Some(DialogRequest::Presets);
    }
}
