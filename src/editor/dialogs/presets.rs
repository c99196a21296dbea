//! The preset browser.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Align2, Rect, Response, Ui};

use super::fields::entry_field;
use super::list::{self, List, Pick, side_list};
use crate::editor::history::EditGroup;
use crate::editor::loading::kits;
use crate::editor::loading::presets;
use crate::editor::notice::Notice;
use crate::editor::session::Session;
use crate::editor::state::{DialogRequest, EditorState};
use crate::editor::theme;
use crate::editor::widgets::{
    Icon, RectCut, Widgets, display_name, fresh_random, preset_folder, preset_title,
};
use crate::kit::PARTS;
use crate::library::{LoadMode, Summary};

/// The height of the description and the buttons under the list.
const FOOT_HEIGHT: f32 = 50.0;

#[derive(Clone, PartialEq)]
enum ListFilter {
    All,
    Favourites,
    Yours,
    Category(String),
    Tag(String),
}

pub struct PresetBrowser {
    rows: Arc<[Summary]>,
    /// The rows that the filter and the search leave.
    shown: Vec<usize>,
    list: List,
    filter: ListFilter,
    search: String,
    /// The search that `shown` is for.
    searched: String,
    /// Whether Enter has been pressed, and waits for the rows to be read.
    is_entered: bool,
    /// The part of a kit that is loaded onto a pad, or `None` for the same part.
    kit_part: Option<usize>,
    /// The macro that a click makes lead to the preset, in place of loading it.
    morphing: Option<usize>,
    /// Whether a morph fits drums of which neither end is a fit.
    fits_all: bool,

    /// The group of the browser's edits, so that one undo leads back however many presets are tried, and what those were
    /// for: a mode, and the pad that gets a part.
    group: EditGroup,
    purpose: (LoadMode, Option<usize>),
}

impl PresetBrowser {
    pub fn new(editor: &mut EditorState, morphing: Option<usize>) -> Self {
        editor.user_files.read_summaries();
        Self {
            rows: Arc::default(),
            shown: Vec::new(),
            list: List::default(),
            filter: ListFilter::All,
            search: String::new(),
            searched: String::new(),
            is_entered: false,
            kit_part: None,
            morphing,
            fits_all: false,
            group: EditGroup::unique(),
            purpose: purpose_of(editor),
        }
    }

    pub fn title(&self) -> &'static str {
        if self.morphing.is_some() { "Morph to" } else { "Presets" }
    }

    /// Shows the browser, and returns whether it is done.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        if self.morphing.is_none() {
            ui.horizontal(|ui| self.show_modes(ui, editor));
        }
        self.is_entered |= entry_field(ui, "Search", &mut self.search);
        self.rows = editor.user_files.summaries(ui.ctx());
        let is_reading = editor.user_files.is_reading();
        let is_entered = !is_reading && std::mem::take(&mut self.is_entered);
        let rect = side_list(ui, ui.available_height() - FOOT_HEIGHT, |ui| self.show_filters(ui));
        self.apply_filters(editor);
        let rows = &self.rows;
        let shown = &self.shown;
        let verb = if self.morphing.is_some() { "Morph to" } else { "Load" };
        let clicked = self.list.show(ui, rect, shown.len(), |ui, place, index, is_chosen| {
            show_row(ui, place, &rows[shown[index]], verb, is_chosen, editor)
        });
        if shown.is_empty() && !is_reading {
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
        let tags =
            self.list.chosen.map(|index| self.rows[self.shown[index]].tags.join(", ")).unwrap_or_default();
        ui.colored_label(theme::DIM, if tags.is_empty() { String::new() } else { format!("Tags: {tags}") });
        ui.horizontal(|ui| self.show_buttons(ui, editor)).inner || is_done
    }

    /// Loads a row's preset or morphs to it, and returns whether a morph was begun.
    fn pick(&self, row: usize, editor: &mut EditorState) -> bool {
        let entry = &self.rows[row].entry;
        if let Some(index) = self.morphing {
            kits::morph(editor, index, entry.clone(), self.fits_all);
            return true;
        }
        match self.purpose.0 {
            LoadMode::Part => presets::load_part(editor, entry.clone(), self.kit_part, Some(self.group)),
            mode => presets::load(editor, entry.clone(), mode, Some(self.group)),
        }
        false
    }

    fn show_modes(&mut self, ui: &mut Ui, editor: &mut EditorState) {
        let mut mode = editor.user_files.preferences.load_mode;
        ui.colored_label(theme::DIM, "Load:");
        for (own, name, help) in [
            (LoadMode::Whole, "Whole preset", "Your patterns give way only to a preset that is a song."),
            (LoadMode::Sounds, "Sounds only", "Keeps your patterns, your chain and your tempo."),
            (LoadMode::Patterns, "Patterns only", "Keeps your sounds."),
            (
                LoadMode::Part,
                "One part",
                "Loads a sound onto the chosen pad. Click another pad to choose it.",
            ),
        ] {
            ui.selectable_value(&mut mode, own, name).on_hover_text(help);
        }
        if mode != editor.user_files.preferences.load_mode {
            editor
                .user_files
                .update_preferences(&mut editor.session, |preferences| preferences.load_mode = mode);
            // The choice holds even if it cannot be saved.
            editor.user_files.preferences.load_mode = mode;
        }
        if mode == LoadMode::Part {
            ui.colored_label(editor.colour(editor.part), format!("onto {}", editor.names[editor.part]));
        }
    }

    fn show_buttons(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        if let Some(index) = self.morphing {
            let help = "Drums whose models or samples differ are fitted at both ends. Without this, only a drum that is a fit at one end is.";
            let is_varied = ui.button("A variation of this sound").clicked();
            ui.checkbox(&mut self.fits_all, "Fit all drums that differ").on_hover_text(help);
            return is_varied && morph_to_variation(&mut editor.session, index);
        }
        self.list.show_buttons(ui, true, editor);
        ui.separator();
        if ui.button("Open a file…").clicked() {
            editor.dialog = Some(DialogRequest::PresetFile);
        }
        if ui.button("Open a kit…").on_hover_text("A folder of drums, an SFZ kit or a Hydrogen kit").clicked()
        {
            editor.dialog = Some(DialogRequest::Kit);
        }
        if self.purpose.0 == LoadMode::Part {
            ui.menu_button(
                format!("From a kit: {}", PARTS[self.kit_part.unwrap_or(editor.part)].name),
                |ui| {
                    ui.selectable_value(&mut self.kit_part, None, "The same pad");
                    for (part, spec) in PARTS.iter().enumerate() {
                        ui.selectable_value(&mut self.kit_part, Some(part), format!("Its {}", spec.name));
                    }
                },
            );
        }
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
        ui.separator();
        for tag in
            self.rows.iter().flat_map(|row| &row.tags).map(|tag| tag.to_lowercase()).collect::<BTreeSet<_>>()
        {
            ui.selectable_value(&mut self.filter, ListFilter::Tag(tag.clone()), format!("#{tag}"));
        }
    }

    fn apply_filters(&mut self, editor: &EditorState) {
        let purpose = if self.morphing.is_some() { (LoadMode::Whole, None) } else { purpose_of(editor) };
        let is_wanted = |row: &Summary| match &self.filter {
            ListFilter::All => true,
            ListFilter::Favourites => editor.user_files.preferences.favourites.contains(&row.entry.name),
            ListFilter::Yours => !row.entry.is_factory(),
            ListFilter::Category(wanted) => *wanted == row.category,
            ListFilter::Tag(wanted) => row.tags.iter().any(|tag| tag.to_lowercase() == *wanted),
        };
        let has_it = |row: &Summary| match purpose.0 {
            LoadMode::Whole | LoadMode::Sounds => true,
            LoadMode::Patterns => row.has_patterns,
            LoadMode::Part => row.family.is_some() || row.changes[self.kit_part.unwrap_or(editor.part)],
        };
        let rows = self.rows.iter().enumerate().filter(|(_, row)| is_wanted(row) && has_it(row));
        let mut ranked =
            Vec::from_iter(rows.filter_map(|(index, row)| Some((row.rank_for(&self.search)?, index))));
        ranked.sort_unstable();
        let shown = Vec::from_iter(ranked.into_iter().map(|(_, index)| index));
        if purpose != self.purpose {
            self.group = EditGroup::unique();
        }
        if shown != self.shown || self.search != self.searched || purpose != self.purpose {
            // After a search Enter picks the best match, and not the preset that happens to be loaded.
            let is_loaded = |&row: &usize| {
                matches!(purpose.0, LoadMode::Whole | LoadMode::Sounds)
                    && self.search.trim().is_empty()
                    && self.morphing.is_none()
                    && self.rows[row].entry.name == editor.session.sound.name
            };
            self.list.choose(shown.iter().position(is_loaded));
            self.shown = shown;
            self.searched.clone_from(&self.search);
            self.purpose = purpose;
        }
    }
}

fn purpose_of(editor: &EditorState) -> (LoadMode, Option<usize>) {
    let mode = editor.user_files.preferences.load_mode;
    (mode, (mode == LoadMode::Part).then_some(editor.part))
}

fn show_row(
    ui: &Ui,
    mut rect: Rect,
    row: &Summary,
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
    ui.caption(text.cut_left(118.0), Align2::LEFT_CENTER, &preset_title(name), theme::BODY, theme::TEXT);
    let kind = Some(preset_folder(name))
        .filter(|folder| !folder.is_empty())
        .unwrap_or_else(|| display_name(&row.category));
    ui.caption(text.cut_left(56.0), Align2::LEFT_CENTER, &kind, theme::SMALL, theme::ACCENT);
    ui.truncated(text, &row.description, theme::SMALL, theme::DIM);
    response.on_hover_text(&row.description)
}

/// Makes a morph and shows what it reached. Returns whether the morph was made.
fn morph_to_variation(session: &mut Session, index: usize) -> bool {
    let outcome = session.sound.morph_to_variation(index, &mut fresh_random());
    let report = session.check(outcome);
    report.map(|report| session.notice = Some(Notice::done(report.to_string()))).is_some()
}
