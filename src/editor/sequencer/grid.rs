//! The tracks of a pattern, a step in each cell.

use egui::{Align2, Key, Rect, Response, Sense, StrokeKind, Ui, vec2};

use super::cell;
use super::columns::{Columns, PAGE_STEPS};
use super::piano_roll::PianoRoll;
use super::rows::Rows;
use super::selection::Selection;
use crate::editor::state::{DropTarget, EditorState};
use crate::editor::theme;
use crate::editor::widgets::{Icon, RectCut, Widgets, arrow_presses, dragged_columns};
use crate::kit::PARTS;
use crate::sequencer::Condition;

const NAME_WIDTH: f32 = 96.0;
const ROW_HEIGHTS: [f32; 2] = [12.0, 44.0];
/// The piano roll has at least this share of the height, if the tracks leave it.
const ROLL_SHARE: f32 = 0.6;

#[derive(Default)]
pub struct Grid {
    pub rows: Rows,
    pub selection: Selection,
    page: usize,
    roll: Option<PianoRoll>,
    /// Whether the drag that is under way adds hits or takes them away.
    is_adding: Option<bool>,
}

impl Grid {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, editor: &mut EditorState) {
        let mut parts = self.rows.parts(self.roll.is_some(), editor);
        if self.roll.take_if(|roll| !parts.contains(&roll.part)).is_some() {
            parts = self.rows.parts(false, editor);
        }
        let length = editor.session.sound.song.patterns[editor.pattern].length();
        self.page = self.page.min((length - 1) / PAGE_STEPS);
        self.selection.step = self.selection.step.min(length - 1);
        let bar_beats = editor.session.metre().beats();
        let columns =
            Columns { first: self.page * PAGE_STEPS, count: length.min(PAGE_STEPS), length, bar_beats };
        self.show_ruler(ui, rect.cut_top(14.0), columns, editor);
        rect.min.y -= 4.0;

        let share = if self.roll.is_some() { 1.0 - ROLL_SHARE } else { 1.0 };
        let height =
            (share * rect.height() / parts.len() as f32).floor().clamp(ROW_HEIGHTS[0], ROW_HEIGHTS[1]);
        let roll_height = rect.height() - height * parts.len() as f32;
        let mut rows = Vec::new();
        for part in parts {
            let mut row = rect.with_max_y(rect.min.y + height - if height < 16.0 { 1.0 } else { 2.0 });
            rect.min.y += height;
            editor.drop_targets.push((row, DropTarget::Part(part)));
            let has_roll = self.roll.as_ref().is_some_and(|roll| roll.part == part);
            self.show_name(ui, row.cut_left(NAME_WIDTH), part, editor);
            self.show_steps(ui, row, part, columns, editor);
            rows.push((part, row));
            if let Some(roll) = self.roll.as_mut().filter(|_| has_roll) {
                let mut area = rect.with_max_y(rect.min.y + roll_height - 2.0);
                rect.min.y += roll_height;
                let step = roll.show(ui, area.cut_left(NAME_WIDTH), area, columns, editor);
                step.inspect(|&step| {
                    editor.part = part;
                    self.selection.step = step;
                    self.selection.anchor = None;
                });
            }
        }
        self.select(ui, &rows, columns, editor);
        self.selection.made_for = (editor.presets_opened, editor.part);
        if !ui.input(|input| input.pointer.any_down()) {
            self.is_adding = None;
        }
    }

    /// Shows the ruler, which counts bars and beats at the chosen track's rate.
    fn show_ruler(&mut self, ui: &Ui, mut ruler: Rect, columns: Columns, editor: &mut EditorState) {
        let (buttons, pages) = (ruler.cut_left(NAME_WIDTH), columns.length.div_ceil(PAGE_STEPS));
        for page in (0..pages).filter(|_| pages > 1) {
            let name = format!(
                "Steps {} to {}",
                page * PAGE_STEPS + 1,
                ((page + 1) * PAGE_STEPS).min(columns.length)
            );
            let text = (page * PAGE_STEPS + 1).to_string();
            if ui
                .toggle(buttons.column(page, pages, 2.0), &name, &text, self.page == page, theme::DIM)
                .on_hover_text(&name)
                .clicked()
            {
                self.page = page;
            }
        }
        let rate = editor.track().values.rate;
        for (step, place) in columns
            .steps()
            .map(|step| (step, columns.place(step, rate)))
            .filter(|(_, place)| place.starts_beat)
        {
            let (text, ink) = match place.beat {
                0 => (format!("{}", place.bar + 1), theme::TEXT),
                beat => (format!("{}.{}", place.bar + 1, beat + 1), theme::DIM),
            };
            ui.caption(
                columns.cell(ruler, step).shrink2(vec2(2.0, 0.0)),
                Align2::LEFT_CENTER,
                &text,
                theme::SMALL,
                ink,
            );
        }
    }

    fn show_name(&mut self, ui: &Ui, rect: Rect, part: usize, editor: &mut EditorState) {
        let spec = &PARTS[part];
        let colour = editor.colour(part);
        if editor.part == part {
            ui.painter().rect_filled(rect, 2.0, theme::tint(colour, 0.25));
        }
        ui.caption(
            rect.shrink2(vec2(5.0, 0.0)).with_max_x(rect.max.x - 22.0),
            Align2::LEFT_CENTER,
            &editor.names[part],
            theme::SMALL,
            colour,
        );
        if ui.labelled(rect, &format!("{} track", spec.name), Sense::click()).clicked() {
            editor.part = part;
            self.selection.anchor = None;
        }
        let track = &editor.session.sound.song.patterns[editor.pattern].tracks[part];
        if editor.session.sound.patch.family(part).spec.is_pitched
            || track.steps.iter().flatten().any(|step| step.values.pitch != 0.0)
        {
            let is_open = self.roll.as_ref().is_some_and(|roll| roll.part == part);
            let place = Rect::from_center_size(
                rect.right_center() - vec2(11.0, 0.0),
                vec2(20.0, rect.height().min(18.0)),
            );
            let button =
                ui.icon_toggle(place, &format!("{} piano roll", spec.name), Icon::Keys, is_open, colour);
            if button.on_hover_text("Shows the track's pitches in a piano roll.").clicked() {
                editor.part = part;
                self.roll = (!is_open).then(|| PianoRoll::new(part));
            }
        }
    }

    fn show_steps(&mut self, ui: &Ui, row: Rect, part: usize, columns: Columns, editor: &mut EditorState) {
        let response = ui.labelled(row, &format!("{} steps", PARTS[part].name), Sense::click_and_drag());
        if response.interact_pointer_pos().is_some() {
            self.handle_pointer(&response, part, columns, editor);
        } else if response.has_focus() {
            self.handle_keys(&response, part, columns, editor);
        }
        let track = &editor.session.sound.song.patterns[editor.pattern].tracks[part];
        let playheads = editor
            .activity
            .playheads
            .filter(|playheads| playheads.pattern == editor.pattern && !track.steps.is_empty());
        let left_out = Condition::Fill { holds: !editor.session.sound.patch.sequencer().fill };
        for step in columns.steps() {
            let is_playing =
                playheads.is_some_and(|playheads| playheads.steps[part].is_some_and(|own| own.index == step));
            let is_left_out = track
                .steps
                .get(step)
                .and_then(|step| step.first())
                .is_some_and(|hit| hit.condition == left_out);
            let colour = theme::tint(editor.colour(part), if is_left_out { 0.3 } else { 1.0 });
            cell::paint(ui, columns.cell(row, step), track, step, columns, colour, is_playing);
        }
        columns.paint_bar_lines(ui, row, track.values.rate);
        ui.ctx().accesskit_node_builder(response.id, |node| {
            let step = self.selection.step;
            let what = track
                .steps
                .get(step)
                .and_then(|step| step.first())
                .map_or("rest".to_owned(), |hit| format!("hit {}", cell::remarks(hit).join(" ")));
            node.set_description(format!("Step {}: {what}", step + 1).trim());
        });
    }

    /// The left button paints. With Shift, and with the right button, a drag selects.
    fn handle_pointer(
        &mut self,
        response: &Response,
        part: usize,
        columns: Columns,
        editor: &mut EditorState,
    ) {
        let (is_pressed, is_painting, origin) = response.ctx.input(|input| {
            let is_left = input.pointer.primary_down() || input.pointer.primary_released();
            (input.pointer.any_pressed(), is_left && !input.modifiers.shift, input.pointer.press_origin())
        });
        let Some(first) =
            origin.or(response.interact_pointer_pos()).map(|place| columns.step_at(response.rect, place.x))
        else {
            return;
        };
        if is_pressed {
            editor.part = part;
            self.selection.step = first;
            self.selection.anchor = (!is_painting).then_some((part, first));
        }
        if self.selection.anchor.is_some() {
            return;
        }
        let is_rest = editor.track().steps.get(first).is_none_or(Vec::is_empty);
        let is_adding = *self.is_adding.get_or_insert(is_rest);
        for (column, _) in dragged_columns(response, columns.count) {
            self.selection.step = (columns.first + column).min(columns.length - 1);
            set_step(self.selection.step, is_adding, columns, editor);
        }
    }

    /// Left and Right move along the track, Enter sets or clears a step, and Shift selects.
    fn handle_keys(&mut self, response: &Response, part: usize, columns: Columns, editor: &mut EditorState) {
        let steps = arrow_presses(response, true).x as isize;
        let input = response.ctx.input(Clone::clone);
        let selection = &mut self.selection;
        if response.gained_focus() {
            editor.part = part;
        }
        if steps != 0 {
            selection.anchor =
                selection.anchor.or(Some((part, selection.step))).filter(|_| input.modifiers.shift);
            selection.step = selection.step.saturating_add_signed(steps).min(columns.length - 1);
            editor.part = part;
            self.page = selection.step / PAGE_STEPS;
        }
        if response.clicked() {
            editor.part = part;
            let is_rest = editor.track().steps.get(selection.step).is_none_or(Vec::is_empty);
            set_step(selection.step, is_rest, columns, editor);
        }
        let pattern = &mut editor.session.sound.song.patterns[editor.pattern];
        match [Key::C, Key::V, Key::Delete].into_iter().find(|&key| input.key_pressed(key)) {
            Some(Key::C) if input.modifiers.command => selection.copy(pattern, editor.part),
            Some(Key::V) if input.modifiers.command => selection.paste(pattern, editor.part),
            Some(Key::Delete) => selection.erase(pattern, editor.part),
            _ => {}
        }
    }

    /// Lets a drag that began on one row reach the others, and marks what is selected.
    fn select(&mut self, ui: &Ui, rows: &[(usize, Rect)], columns: Columns, editor: &mut EditorState) {
        let (origin, pointer) = ui.input(|input| (input.pointer.press_origin(), input.pointer.latest_pos()));
        let is_on_row = |(_, row): &(usize, Rect)| {
            origin.is_some_and(|origin| {
                row.contains(origin) && ui.ctx().layer_id_at(origin) == Some(ui.layer_id())
            })
        };
        if let Some(pointer) =
            pointer.filter(|_| self.selection.anchor.is_some() && rows.iter().any(is_on_row))
        {
            let &(part, row) = rows.iter().rfind(|(_, row)| row.min.y <= pointer.y).unwrap_or(&rows[0]);
            editor.part = part;
            self.selection.step = columns.step_at(row, pointer.x);
        }
        let [parts, steps] = self.selection.block(editor.part);
        let rows = rows.iter().filter(|(part, _)| parts.contains(part));
        let cells = rows.flat_map(|&(_, row)| {
            columns.steps().filter(|step| steps.contains(step)).map(move |step| columns.cell(row, step))
        });
        if let Some(block) = cells.reduce(Rect::union) {
            let fill = theme::TEXT.gamma_multiply(if self.selection.anchor.is_some() { 0.12 } else { 0.0 });
            ui.painter().rect(block, 2.0, fill, (1.0, theme::TEXT), StrokeKind::Outside);
        }
    }
}

/// Sets or clears a step of the chosen track, which grows to the pattern's length if a hit lies beyond its end.
fn set_step(index: usize, is_hit: bool, columns: Columns, editor: &mut EditorState) {
    let track = editor.track();
    if is_hit && index >= track.steps.len() {
        track.set_length(columns.length);
    }
    if let Some(step) = track.steps.get_mut(index) {
        step.resize(if is_hit { step.len().max(1) } else { 0 }, track.usual.clone());
    }
}
