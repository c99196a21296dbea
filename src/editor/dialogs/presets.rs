//! The preset browser.

use std::collections::BTreeSet;

use egui::{Align2, Sense, Ui, vec2};

use super::fields::{text_field, two_lists};
use crate::editor::session::{Notice, Session};
use crate::editor::sound::fresh_random;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{Icon, RectCut, Widgets, display_name};
use crate::files::Error;
use crate::kit::PARTS;
use crate::library::Entry;
use crate::preset::{MorphReport, Preset};

#[derive(Clone, PartialEq)]
enum ListFilter {
    All,
    Favourites,
    Yours,
    Category(String),
}

struct Row {
    entry: Entry,
    category: String,
    description: String,
    /// Which of its parts has a sound for the chosen part.
    source_part: Option<usize>,
}

pub struct PresetBrowser {
    items: Vec<Row>,
    filter: ListFilter,
    search: String,
    /// Whether a click loads only the chosen part, and leaves the rest of the kit.
    is_for_part: bool,
    /// The macro that a click makes lead to the preset, in place of loading it.
    morphing: Option<usize>,
}

impl PresetBrowser {
    pub fn new(editor: &EditorState, morphing: Option<usize>) -> Self {
        let item = |entry: Entry| {
            let preset = entry
                .load()
                .unwrap_or_else(|_| Preset { description: "Cannot be read".to_owned(), ..Preset::default() });
            Row {
                entry,
                source_part: preset.source_for(editor.part),
                category: preset.category,
                description: preset.description,
            }
        };
        Self {
            items: editor.user_files.entries().into_iter().map(item).collect(),
            filter: ListFilter::All,
            search: String::new(),
            is_for_part: false,
            morphing,
        }
    }

    pub fn title(&self) -> &'static str {
        if self.morphing.is_some() { "Morph to" } else { "Presets" }
    }

    /// Says whether it is done.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        let mut is_done = false;
        ui.horizontal(|ui| {
            if let Some(index) = self.morphing {
                is_done = ui.button("A variation of this sound").clicked()
                    && morph(&mut editor.session, |sound| {
                        sound.morph_to_variation(index, &mut fresh_random())
                    });
            } else {
                ui.selectable_value(&mut self.is_for_part, false, "Whole preset");
                ui.selectable_value(&mut self.is_for_part, true, format!("{} only", PARTS[editor.part].name))
                    .on_hover_text("Loads a sound into the chosen part, and keeps the rest of the kit.");
            }
            text_field(ui, "Search", &mut self.search);
        });
        two_lists(ui, self, |ui, this| this.filters(ui), |ui, this| is_done |= this.list(ui, editor));
        is_done
    }

    fn filters(&mut self, ui: &mut Ui) {
        for (filter, name) in
            [(ListFilter::All, "All"), (ListFilter::Favourites, "Favourites"), (ListFilter::Yours, "Yours")]
        {
            ui.selectable_value(&mut self.filter, filter, name);
        }
        ui.separator();
        for category in self
            .items
            .iter()
            .map(|item| &item.category)
            .filter(|category| !category.is_empty())
            .collect::<BTreeSet<_>>()
        {
            ui.selectable_value(
                &mut self.filter,
                ListFilter::Category(category.clone()),
                display_name(category),
            );
        }
    }

    fn list(&self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        let (search, mut is_done, mut is_empty) = (self.search.to_lowercase(), false, true);
        for (index, Row { entry, category, description, source_part }) in self.items.iter().enumerate() {
            let is_favourite = editor.user_files.preferences.favourites.contains(&entry.name);
            let is_wanted = match &self.filter {
                ListFilter::All => true,
                ListFilter::Favourites => is_favourite,
                ListFilter::Yours => !entry.is_factory(),
                ListFilter::Category(wanted) => wanted == category,
            };
            let text = format!("{} {category} {description}", entry.name).to_lowercase();
            if !is_wanted
                || (self.is_for_part && source_part.is_none())
                || !search.split_whitespace().all(|word| text.contains(word))
            {
                continue;
            }
            is_empty = false;
            let (mut row, _) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::hover());
            let ui = &mut ui.new_child(egui::UiBuilder::new().id_salt(index).max_rect(row));
            let star = row.cut_left(24.0);
            if ui
                .toggle(star, &format!("Favourite {}", entry.name), "", is_favourite, theme::ACCENT)
                .clicked()
            {
                editor.user_files.update_preferences(&mut editor.session, |preferences| {
                    preferences.favourites.retain(|name| *name != entry.name);
                    preferences.favourites.extend((!is_favourite).then(|| entry.name.clone()));
                });
            }
            Icon::Star.paint(
                ui.painter(),
                star.center(),
                if is_favourite { theme::BACKGROUND } else { theme::DIM },
            );
            let verb = if self.morphing.is_some() { "Morph to" } else { "Load" };
            let response = ui.labelled(row, &format!("{verb} {}", entry.name), Sense::click());
            if response.hovered() || editor.session.sound.name == entry.name {
                ui.painter().rect_filled(
                    row,
                    theme::CORNER,
                    if response.hovered() { theme::LINE } else { theme::tint(theme::ACCENT, 0.25) },
                );
            }
            row = row.shrink2(vec2(6.0, 0.0));
            ui.caption(row.cut_left(175.0), Align2::LEFT_CENTER, &entry.name, theme::BODY, theme::TEXT);
            ui.caption(row, Align2::LEFT_CENTER, description, theme::SMALL, theme::DIM);
            if let Some(index) = self.morphing.filter(|_| response.clicked()) {
                let name = display_name(entry.name.rsplit('/').next().unwrap_or_default());
                is_done |= morph(&mut editor.session, |sound| sound.morph_to(index, &entry.load()?, &name));
            } else if response.clicked() {
                let is_loaded = match source_part.filter(|_| self.is_for_part) {
                    Some(source_part) => {
                        editor.user_files.load_part(&mut editor.session, entry, source_part, editor.part)
                    }
                    None => editor.user_files.load(&mut editor.session, entry),
                };
                is_done |= is_loaded && response.double_clicked();
            }
        }
        if is_empty {
            ui.colored_label(theme::DIM, "No presets match.");
        }
        is_done
    }
}

/// Shows what a morph reached, and says whether it was made.
fn morph(session: &mut Session, make: impl FnOnce(&mut Preset) -> Result<MorphReport, Error>) -> bool {
    let outcome = make(&mut session.sound);
    let report = session.check(outcome);
    report.map(|report| session.notice = Some(Notice::Done(report.to_string()))).is_some()
}
