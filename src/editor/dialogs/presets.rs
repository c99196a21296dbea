//! The preset browser.

use std::collections::BTreeSet;

use egui::{Align2, Rect, Response, Ui};

use super::fields::entry_field;
use super::list::{self, List, Pick, side_list};
use crate::editor::history::EditGroup;
use crate::editor::job::Job;
use crate::editor::loading::presets;
use crate::editor::notice::Notice;
use crate::editor::session::Session;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{
    Icon, RectCut, Widgets, display_name, fresh_random, preset_folder, preset_title,
};
use crate::files::Error;
use crate::kit::PARTS;
use crate::library::{self, Entry};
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
    /// The part of the preset that has a sound for the chosen part.
    source_part: Option<usize>,
}

pub struct PresetBrowser {
    reading: Job<Vec<Row>>,
    rows: Vec<Row>,
    /// The rows that the filter and the search leave.
    shown: Vec<usize>,
    list: List,
    filter: ListFilter,
    search: String,
    /// The search that `shown` is for.
    searched: String,
    /// Whether Enter has been pressed, and waits for the rows to be read.
    is_entered: bool,
    /// The part that was chosen when the browser opened.
    part: usize,
    /// The macro that a click makes lead to the preset, in place of loading it.
    morphing: Option<usize>,
    /// The group of the browser's edits, so that one undo leads back however many presets are tried.
    group: EditGroup,
}

impl PresetBrowser {
    pub fn new(editor: &EditorState, morphing: Option<usize>) -> Self {
        let folder = editor.user_files.folder.clone();
        let family = editor.family();
        let row = move |entry: Entry| {
            let unreadable = |_| Preset { description: "Cannot be read".to_owned(), ..Preset::default() };
            let preset = entry.load().unwrap_or_else(unreadable);
            Row {
                entry,
                source_part: Some(preset.source_for(family.part)),
                category: preset.category,
                description: preset.description,
            }
        };
        Self {
            reading: Job::start(move |_| library::entries_with(&folder).into_iter().map(row).collect()),
            rows: Vec::new(),
            shown: Vec::new(),
            list: List::default(),
            filter: ListFilter::All,
            search: String::new(),
            searched: String::new(),
            is_entered: false,
            part: editor.part,
            morphing,
            group: EditGroup::unique(),
        }
    }

    pub fn title(&self) -> &'static str {
        if self.morphing.is_some() { "Morph to" } else { "Presets" }
    }

    /// Shows the browser, and returns whether it is done.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        if let Some(rows) = self.reading.take_result().and_then(|outcome| editor.session.check(outcome)) {
            self.rows = rows;
        }
        self.is_entered |= entry_field(ui, "Search", &mut self.search);
        let is_entered = !self.reading.is_running() && std::mem::take(&mut self.is_entered);
        let rect = side_list(ui, |ui| self.show_filters(ui));
        self.apply_filters(editor);
        let rows = &self.rows;
        let shown = &self.shown;
        let verb = if self.morphing.is_some() { "Morph to" } else { "Load" };
        let clicked = self.list.show(ui, rect, shown.len(), |ui, place, index, is_chosen| {
            show_row(ui, place, &rows[shown[index]], verb, is_chosen, editor)
        });
        if self.reading.is_running() {
            ui.ctx().request_repaint();
        } else if shown.is_empty() {
            ui.within(rect.shrink(10.0)).colored_label(theme::DIM, "No presets match.");
        }
        let was_tried = self.list.chosen.is_some();
        let is_done = match clicked
            .or((is_entered && !shown.is_empty()).then(|| (self.list.chosen.unwrap_or(0), Pick::Confirm)))
        {
            // The arrow keys only choose what to morph to.
            Some((_, Pick::Try))
                if self.morphing.is_some() && !ui.input(|input| input.pointer.any_click()) =>
            {
                false
            }
            Some((_, Pick::Confirm)) if was_tried && self.morphing.is_none() => true,
            Some((index, pick)) => {
                self.pick(self.shown[index], editor) || (pick == Pick::Confirm && self.morphing.is_none())
            }
            None => false,
        };
        ui.horizontal(|ui| self.show_buttons(ui, editor)).inner || is_done
    }

    /// Loads a row's preset or morphs to it, and returns whether a morph was made.
    fn pick(&self, row: usize, editor: &mut EditorState) -> bool {
        let Row { entry, source_part, .. } = &self.rows[row];
        if let Some(index) = self.morphing {
            return morph(&mut editor.session, |sound| {
                sound.morph_to(index, &entry.load()?, &preset_title(&entry.name))
            });
        }
        match source_part.filter(|_| editor.loads_part_only) {
            Some(source_part) => {
                editor.part = self.part;
                presets::load_part(editor, entry.clone(), source_part, Some(self.group));
            }
            None => presets::load(editor, entry.clone(), Some(self.group)),
        }
        false
    }

    fn show_buttons(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        if let Some(index) = self.morphing {
            return ui.button("A variation of this sound").clicked()
                && morph(&mut editor.session, |sound| sound.morph_to_variation(index, &mut fresh_random()));
        }
        self.list.show_buttons(ui, true, editor);
        ui.separator();
        ui.selectable_value(&mut editor.loads_part_only, false, "Whole preset");
        ui.selectable_value(&mut editor.loads_part_only, true, format!("{} only", PARTS[self.part].name))
            .on_hover_text("Loads a sound into that part, and keeps the rest of the kit.");
        false
    }

    fn show_filters(&mut self, ui: &mut Ui) {
        for (filter, name) in
            [(ListFilter::All, "All"), (ListFilter::Favourites, "Favourites"), (ListFilter::Yours, "Yours")]
        {
            ui.selectable_value(&mut self.filter, filter, name);
        }
        ui.separator();
        let categories = self.rows.iter().map(|row| &row.category).filter(|category| !category.is_empty());
        for category in categories.collect::<BTreeSet<_>>() {
            ui.selectable_value(
                &mut self.filter,
                ListFilter::Category(category.clone()),
                display_name(category),
            );
        }
    }

    fn apply_filters(&mut self, editor: &EditorState) {
        let search = self.search.to_lowercase();
        let is_for_part = editor.loads_part_only && self.morphing.is_none();
        let is_shown = |Row { entry, category, description, source_part }: &Row| {
            let is_wanted = match &self.filter {
                ListFilter::All => true,
                ListFilter::Favourites => editor.user_files.preferences.favourites.contains(&entry.name),
                ListFilter::Yours => !entry.is_factory(),
                ListFilter::Category(wanted) => wanted == category,
            };
            let text = format!("{} {category} {description}", entry.name).to_lowercase();
            is_wanted
                && (!is_for_part || source_part.is_some())
                && search.split_whitespace().all(|word| text.contains(word))
        };
        let mut shown: Vec<_> = (0..self.rows.len()).filter(|&row| is_shown(&self.rows[row])).collect();
        shown.sort_by_cached_key(|&row| search_rank(&self.rows[row].entry.name, &search));
        if shown != self.shown || search != self.searched {
            // After a search Enter picks the best match, and not the preset that happens to be loaded.
            let is_loaded = |&row: &usize| {
                !is_for_part
                    && search.trim().is_empty()
                    && self.morphing.is_none()
                    && self.rows[row].entry.name == editor.session.sound.name
            };
            self.list.choose(shown.iter().position(is_loaded));
            self.shown = shown;
            self.searched = search;
        }
    }
}

/// Ranks a match, with the best lowest: the whole name, the name without its folder, the start of the name, any part of
/// the name, and last a match in the description.
fn search_rank(name: &str, search: &str) -> usize {
    fn words(text: &str) -> Vec<&str> {
        text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect()
    }
    let name = name.to_lowercase();
    let (wanted, whole) = (words(search), words(&name));
    let matches = [
        whole == wanted,
        words(name.rsplit('/').next().unwrap_or_default()) == wanted,
        whole.starts_with(&wanted),
        wanted.iter().all(|word| name.contains(word)),
    ];
    matches.iter().take_while(|&&is_match| !is_match).count()
}

fn show_row(
    ui: &Ui,
    mut rect: Rect,
    row: &Row,
    verb: &str,
    is_chosen: bool,
    editor: &mut EditorState,
) -> Response {
    let name = &row.entry.name;
    let is_favourite = editor.user_files.preferences.favourites.contains(name);
    let star = rect.cut_left(24.0).shrink(1.0);
    if ui.icon_toggle(star, &format!("Favourite {name}"), Icon::Star, is_favourite, theme::ACCENT).clicked() {
        editor.user_files.update_preferences(&mut editor.session, |preferences| {
            preferences.favourites.retain(|other| other != name);
            preferences.favourites.extend((!is_favourite).then(|| name.clone()));
        });
    }
    let (response, mut text) = list::row(ui, rect, &format!("{verb} {name}"), is_chosen);
    ui.caption(text.cut_left(135.0), Align2::LEFT_CENTER, &preset_title(name), theme::BODY, theme::TEXT);
    let kind = Some(preset_folder(name))
        .filter(|folder| !folder.is_empty())
        .unwrap_or_else(|| display_name(&row.category));
    ui.caption(text.cut_left(56.0), Align2::LEFT_CENTER, &kind, theme::SMALL, theme::ACCENT);
    ui.caption(text, Align2::LEFT_CENTER, &row.description, theme::SMALL, theme::DIM);
    response
}

/// Makes a morph and shows what it reached. Returns whether the morph was made.
fn morph(session: &mut Session, make: impl FnOnce(&mut Preset) -> Result<MorphReport, Error>) -> bool {
    let outcome = make(&mut session.sound);
    let report = session.check(outcome);
    report.map(|report| session.notice = Some(Notice::done(report.to_string()))).is_some()
}
