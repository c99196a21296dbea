//! The tracks of a pattern, a row for each, with a ruler above them.

use egui::{Align2, Rect, Response, ScrollArea, Sense, StrokeKind, Ui, vec2};

use super::gestures::{Gestures, Surface};
use super::hits;
use super::piano_roll::PianoRoll;
use super::rows::Rows;
use super::timeline::{NAME_WIDTH, Timeline};
use crate::editor::selection::{NoteFilter, Row};
use crate::editor::state::{DropTarget, EditorState};
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Icon, RectCut, Widgets, click_menu};
use crate::kit::PARTS;
use crate::sequencer::Condition;
use crate::voices::Percussion;

const ROW_HEIGHTS: [f32; 2] = [10.0, 40.0];
/// The piano roll has at least this share of the height.
const ROLL_SHARE: f32 = 0.65;

#[derive(Default)]
pub struct Grid {
    pub rows: Rows,
    page: usize,
    roll: Option<PianoRoll>,
    gestures: Gestures,
}

/// Returns a row's name for screen readers, which stays the same whatever its pad is called.
fn fixed_name(row: Row) -> &'static str {
    match row.filter {
        NoteFilter::Instrument(Some(percussion)) => percussion.instrument().name,
        _ => PARTS[row.part].name,
    }
}

impl Grid {
    /// Returns the rows on show, from the top.
    pub fn list(&mut self, editor: &EditorState) -> Vec<Row> {
        let rows = self.rows.list(self.roll.is_some(), editor);
        let is_gone = self.roll.take_if(|roll| !rows.contains(&Row::of(roll.part))).is_some();
        if is_gone { self.rows.list(false, editor) } else { rows }
    }

    /// Lays out the pattern, or a lane if that is longer. The page follows the playheads if it `is_following`.
    pub fn timeline(
        &mut self,
        width: f32,
        lane_beats: f64,
        is_following: bool,
        editor: &EditorState,
    ) -> Timeline {
        let tracks = &editor.shown_pattern().tracks;
        let step_beats = tracks.iter().map(|track| track.values.rate.beats()).fold(f64::INFINITY, f64::min);
        let beats = editor.pattern_beats().max(lane_beats);
        let mut timeline =
            Timeline::new(beats, step_beats, editor.session.metre(), width - NAME_WIDTH - GAP, self.page);
        if let Some(playheads) =
            editor.activity.playheads.filter(|own| is_following && own.pattern == editor.pattern)
        {
            let beats = tracks
                .iter()
                .zip(playheads.steps)
                .filter_map(|(track, own)| Some(own?.number as f64 * track.values.rate.beats()));
            timeline.page = timeline.page_of(beats.fold(0.0, f64::max)).min(timeline.pages() - 1);
        }
        self.page = timeline.page;
        timeline
    }

    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, timeline: Timeline, editor: &mut EditorState) {
        let rows = self.list(editor);
        keep_selection_on_show(&rows, timeline, editor);
        self.show_ruler(ui, rect.cut_top(14.0), timeline);
        rect.min.y -= 4.0;
        let share = if self.roll.is_some() { ROLL_SHARE } else { 0.0 };
        let row_height =
            ((1.0 - share) * rect.height() / rows.len() as f32).floor().clamp(ROW_HEIGHTS[0], ROW_HEIGHTS[1]);
        let rows_height = row_height * rows.len() as f32;
        let roll_height =
            if self.roll.is_some() { (rect.height() - rows_height).max(share * rect.height()) } else { 0.0 };

        let mut ui = ui.within(rect);
        ui.spacing_mut().scroll =
            egui::style::ScrollStyle { floating_allocated_width: 0.0, ..egui::style::ScrollStyle::thin() };
        ScrollArea::vertical().id_salt("tracks").auto_shrink(false).show(&mut ui, |ui| {
            let (mut rest, _) = ui
                .allocate_exact_size(vec2(rect.width(), (rows_height + roll_height).floor()), Sense::hover());
            let all_steps = rest.with_min_x(rest.min.x + NAME_WIDTH + GAP);
            let mut places = Vec::new();
            for row in rows {
                let mut place =
                    rest.with_max_y(rest.min.y + row_height - if row_height < 16.0 { 1.0 } else { 2.0 });
                rest.min.y += row_height;
                editor.drop_targets.push((place.intersect(rect), DropTarget::Part(row.part)));
                let had_roll = self.roll.as_ref().is_some_and(|roll| roll.part == row.part);
                self.show_name(ui, place.cut_left(NAME_WIDTH), row, editor);
                places.push((row, place));
                if let Some(roll) = self.roll.as_mut().filter(|_| had_roll) {
                    let mut area = rest.with_max_y(rest.min.y + roll_height - 2.0);
                    rest.min.y += roll_height;
                    roll.show(ui, area.cut_left(NAME_WIDTH), area, timeline, editor);
                }
            }
            self.show_steps(ui, Surface { rows: &places, timeline }, editor);
            timeline.paint_bar_lines(ui, all_steps);
            self.paint_selection(ui, Surface { rows: &places, timeline }, editor);
        });
    }

    fn show_ruler(&mut self, ui: &Ui, mut ruler: Rect, timeline: Timeline) {
        let (mut buttons, pages) = (ruler.cut_left(NAME_WIDTH), timeline.pages());
        if pages > 1 {
            let is_back = ui.icon(buttons.cut_left(22.0), "Earlier bars", Icon::Left).clicked();
            let is_on = ui.icon(buttons.cut_right(22.0), "Later bars", Icon::Right).clicked();
            self.page = (self.page + pages + usize::from(is_on) - usize::from(is_back)) % pages;
            ui.caption(buttons, Align2::CENTER_CENTER, &timeline.title(), theme::SMALL, theme::TEXT);
        }
        timeline.paint_ruler(ui, ruler);
    }

    fn show_name(&mut self, ui: &Ui, rect: Rect, row: Row, editor: &mut EditorState) {
        let (colour, name) = (editor.colour(row.part), fixed_name(row));
        let is_chosen =
            editor.part == row.part && (editor.selection.row == row || row.filter == NoteFilter::All);
        if is_chosen {
            ui.painter().rect_filled(rect, 2.0, theme::tint(colour, 0.25));
        }
        if ui.labelled(rect, &format!("{name} track"), Sense::click()).clicked() {
            editor.part = row.part;
            editor.selection.move_to(row, editor.selection.step);
        }
        let mut text = rect.shrink2(vec2(5.0, 0.0));
        let font = egui::FontId::proportional(theme::SMALL.size.min(rect.height() + 0.5));
        if let NoteFilter::Instrument(Some(_)) = row.filter {
            return ui.caption(text.with_min_x(text.min.x + 8.0), Align2::LEFT_CENTER, name, font, colour);
        }
        let mut next_button = || {
            text.max.x -= 21.0;
            Rect::from_center_size(text.right_center() + vec2(15.0, 0.0), vec2(19.0, rect.height().min(18.0)))
        };
        let is_open = self.roll.as_ref().is_some_and(|roll| roll.part == row.part);
        let button =
            ui.icon_toggle(next_button(), &format!("{name} piano roll"), Icon::Keys, is_open, colour);
        if button.on_hover_text("Shows the track's pitches in a piano roll.").clicked() {
            editor.part = row.part;
            self.roll = (!is_open).then(|| PianoRoll::new(row.part));
        }
        if PARTS[row.part].plays_percussion && self.roll.is_none() {
            self.show_instrument_buttons(ui, next_button);
        }
        let track = &editor.shown_pattern().tracks[row.part];
        if track.has_hits() && track.notes().all(|note| note.condition == Condition::Fill { holds: true }) {
            ui.caption(text.cut_right(14.0), Align2::RIGHT_CENTER, "fill", theme::TINY, theme::DIM);
        }
        ui.caption(text, Align2::LEFT_CENTER, &editor.names[row.part], font, colour);
    }

    fn show_instrument_buttons(&mut self, ui: &Ui, mut next_button: impl FnMut() -> Rect) {
        click_menu(&ui.push_button(next_button(), "Add a row for an instrument", "+"), |ui| {
            let mut instruments = Vec::from_iter(Percussion::all());
            instruments.sort_by_key(|own| own.instrument().name);
            for percussion in instruments.into_iter().filter(|own| ui.button(own.instrument().name).clicked())
            {
                self.rows.add(percussion);
                self.rows.is_open = true;
            }
        });
        if !self.rows.instruments.is_empty() {
            let icon = if self.rows.is_open { Icon::Up } else { Icon::Down };
            self.rows.is_open ^= ui.icon(next_button(), "A row for each instrument", icon).clicked();
        }
    }

    fn show_steps(&mut self, ui: &Ui, surface: Surface, editor: &mut EditorState) {
        let timeline = surface.timeline;
        let mut responses = Vec::new();
        for &(row, rect) in surface.rows {
            let response = ui.labelled(rect, &format!("{} steps", fixed_name(row)), Sense::click_and_drag());
            if response.interact_pointer_pos().is_some() {
                self.gestures.handle_pointer(&response, row, surface, editor);
            } else if response.has_focus() && self.gestures.handle_keys(&response, row, surface, editor) {
                self.page =
                    timeline.page_of(editor.selection.step as f64 * editor.track().values.rate.beats());
            }
            if response.gained_focus() {
                response.scroll_to_me(None);
            }
            responses.push((row, response));
        }
        for (row, response) in responses {
            hits::paint(ui, response.rect, row, timeline, editor);
            describe(response, row, timeline, editor);
        }
        if !ui.input(|input| input.pointer.any_down()) {
            self.gestures.end();
        }
    }

    fn paint_selection(&self, ui: &Ui, Surface { rows, timeline }: Surface, editor: &EditorState) {
        let (selection, pattern) = (&editor.selection, editor.shown_pattern());
        for (row, steps) in selection.rows() {
            let is_its_row = |own: Row| own == row || (own == Row::of(row.part));
            let Some(&(_, rect)) = rows.iter().find(|(own, _)| is_its_row(*own)) else { continue };
            let block = timeline.span(rect, pattern.tracks[row.part].values.rate, steps);
            let (fill, edge) = if selection.is_chosen { (0.12, theme::LOCK) } else { (0.0, theme::DIM) };
            let painter = ui.painter_at(rect.expand(1.0));
            painter.rect(
                block.with_max_x(block.max.x - 1.0),
                2.0,
                theme::TEXT.gamma_multiply(fill),
                (1.0, edge),
                StrokeKind::Middle,
            );
        }
        let loudest = selection.row.loudest(pattern.tracks[selection.row.part].notes_at(selection.step));
        if let Some(velocity) = loudest.filter(|_| self.gestures.is_setting_velocity()) {
            let layer = ui.layer_id();
            egui::Tooltip::always_open(
                ui.ctx().clone(),
                layer,
                ui.scope_id().with("velocity"),
                egui::PopupAnchor::Pointer,
            )
            .gap(12.0)
            .show(|ui| ui.label(format!("Velocity {velocity}")));
        }
    }
}

/// Moves a selection that the grid no longer has a row or a step for.
fn keep_selection_on_show(rows: &[Row], timeline: Timeline, editor: &mut EditorState) {
    let (row, step) = (editor.selection.row, editor.selection.step);
    let last_step = timeline.last_step(editor.shown_pattern().tracks[row.part].values.rate);
    let is_shown = rows.contains(&row) || matches!(row.filter, NoteFilter::One(_));
    if !is_shown || step > last_step {
        let own = rows.iter().copied().find(|own| own.part == row.part && !is_shown);
        editor.selection.move_to(own.unwrap_or(row), step.min(last_step));
    }
}

/// Says what the selected step has to screen readers, and what the step under the pointer has in a tooltip.
fn describe(response: Response, row: Row, timeline: Timeline, editor: &EditorState) {
    let track = &editor.shown_pattern().tracks[row.part];
    let lines =
        |step: usize| Vec::from_iter(row.among(track.notes_at(step)).map(|(_, note)| hits::describe(note)));
    response.ctx.accesskit_node_builder(response.id, |node| {
        let (step, lines) = (editor.selection.step, lines(editor.selection.step));
        node.set_description(format!(
            "Step {}: {}",
            step + 1,
            if lines.is_empty() { "rest".to_owned() } else { lines.join("; ") }
        ));
    });
    let hovered = response
        .hover_pos()
        .map(|pointer| lines(timeline.step_at(response.rect, track.values.rate, pointer.x)));
    if let Some(lines) = hovered.filter(|lines| !lines.is_empty()) {
        response.on_hover_text_at_pointer(lines.join("\n"));
    }
}
