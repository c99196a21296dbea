//! A pad's menu: its models, its presets, its name, and the part that it follows.

use egui::{ScrollArea, TextWrapMode, Ui};

use super::loading::{models, presets};
use super::state::{DialogRequest, EditorState};
use super::theme;
use super::widgets::{model_title, preset_folder, preset_title};
use crate::kit::{Family, ModelChoice, PART_COUNT};
use crate::library::LoadMode;

const MAX_HEIGHT: f32 = 440.0;

pub fn show(ui: &mut Ui, part: usize, editor: &mut EditorState) {
    ui.menu_button("Model", |ui| show_models(ui, part, editor));
    ui.menu_button("Presets", |ui| show_presets(ui, part, editor));
    if ui.button("Rename…").clicked() {
        editor.dialog = Some(DialogRequest::RenamePart(part));
    }
    ui.menu_button("Follow", |ui| show_leaders(ui, part, editor));
    ui.menu_button("Swap with", |ui| {
        for other in (0..PART_COUNT).filter(|&other| other != part) {
            if ui.button(&editor.names[other]).clicked() {
                models::swap(editor, part, other);
            }
        }
    });
}

/// Shows a row for each family, with its models.
pub fn show_models(ui: &mut Ui, part: usize, editor: &mut EditorState) {
    let present = editor.session.sound.patch.model(part);
    egui::Grid::new("models").show(ui, |ui| {
        for family in Family::choices() {
            let spec = family.spec();
            ui.colored_label(theme::DIM, if spec.models.len() > 1 { spec.name } else { "" });
            for choice in ModelChoice::all_of(family) {
                let button = ui.selectable_label(choice == present, model_title(choice));
                let name = format!("Play the model {} of {}", choice.model().name, family.id());
                ui.ctx().accesskit_node_builder(button.id, |node| node.set_label(name));
                if button.clicked() {
                    editor.part = part;
                    models::choose(editor, part, choice);
                }
            }
            ui.end_row();
        }
    });
}

/// Shows the presets of one sound that are of the part's family. The browser has all the others.
fn show_presets(ui: &mut Ui, part: usize, editor: &mut EditorState) {
    if ui.button("Browse all…").clicked() {
        editor.part = part;
        editor
            .user_files
            .update_preferences(&mut editor.session, |preferences| preferences.load_mode = LoadMode::Part);
        editor.dialog = Some(DialogRequest::Presets);
    }
    let family = editor.session.sound.patch.family(part).family;
    let summaries = editor.user_files.summaries(ui.ctx());
    // The menu may have opened before the library was read, and must grow when it has been.
    ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
    ScrollArea::vertical().max_height(MAX_HEIGHT).min_scrolled_height(MAX_HEIGHT).show(ui, |ui| {
        for summary in summaries.iter().filter(|summary| summary.family == Some(family)) {
            let name = &summary.entry.name;
            let text = [preset_folder(name), preset_title(name)].join(": ");
            if ui.button(text.trim_start_matches(": ")).on_hover_text(&summary.description).clicked() {
                editor.part = part;
                presets::load_part(editor, summary.entry.clone(), None, None);
            }
        }
    });
}

fn show_leaders(ui: &mut Ui, part: usize, editor: &mut EditorState) {
    let patch = &mut editor.session.sound.patch;
    let others = Vec::from_iter((0..PART_COUNT).filter(|&other| patch.can_follow(part, other)).map(Some));
    for leader in [None].into_iter().chain(others) {
        let name = leader.map_or("Nothing", |leader| &editor.names[leader]);
        if ui.selectable_label(patch.leader(part) == leader, name).clicked() {
            // Only parts that can be followed are offered.
            let _ = patch.set_leader(part, leader);
        }
    }
}
