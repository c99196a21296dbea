//! The page of one part: a picture, its main knobs, and the rest on cards.

mod cards;
mod fit_bar;
mod picture;
mod plot;
mod preview;
mod tools;

use egui::{Align2, Rect, Ui, vec2};

pub use tools::fresh_random;

use super::state::EditorState;
use super::theme::{self, GAP};
use super::widgets::{RectCut, WidgetStyle, Widgets, display_name};
use crate::kit::{PART_COUNT, PARTS, catalog};
use cards::Card;

const CELL_WIDTH: f32 = 66.0;
const CARD_HEIGHT: f32 = 92.0;
const LEAST_PICTURE_HEIGHT: f32 = 160.0;
const CARD_MARGIN: f32 = 6.0;

#[derive(Default)]
pub struct SoundPage {
    picture: picture::Picture,
    copied: Option<tools::Copied>,
    /// The sheet of cards that each part shows.
    sheets: [usize; PART_COUNT],
}

impl SoundPage {
    pub fn show(&mut self, ui: &mut Ui, mut bar: Rect, mut rect: Rect, editor: &mut EditorState) {
        let (part, sound) = (editor.part, &mut editor.session.sound);
        if ui.push_button(bar.cut_right(60.0), "Reset the part", "Reset").clicked() {
            tools::reset(sound, part);
        }
        if ui.push_button(bar.cut_right(64.0), "Mutate the part", "Mutate").clicked() {
            sound.mutate(part, &mut fresh_random());
        }
        if ui.push_button(bar.cut_right(84.0), "Randomise the part", "Randomise").clicked() {
            sound.randomise(part, &mut fresh_random());
        }
        if let Some(copied) = self.copied.as_ref().filter(|copied| copied.fits(part))
            && ui.push_button(bar.cut_right(56.0), "Paste the part", "Paste").clicked()
        {
            copied.paste(sound, part);
        }
        if ui.push_button(bar.cut_right(56.0), "Copy the part", "Copy").clicked() {
            self.copied = Some(tools::Copied::new(sound, part));
        }

        let (main, cards) = cards::arrange(part, &sound.patch);
        let rows = into_rows(&cards, rect.width() - 16.0);
        let most_rows = (((rect.height() - LEAST_PICTURE_HEIGHT) / (CARD_HEIGHT + GAP)) as usize).max(1);
        let rows_per_sheet = rows.len().div_ceil(rows.len().div_ceil(most_rows));
        let sheets: Vec<_> = rows.chunks(rows_per_sheet).collect();
        self.choose_sheet(ui, bar, &sheets, part);
        let mut top = rect.cut_top(rect.height() - rows_per_sheet as f32 * (CARD_HEIGHT + GAP));
        let mut panel_area = top.cut_right(400.0);
        self.picture.show(ui, top, editor);

        ui.panel(panel_area);
        panel_area = panel_area.shrink(10.0);
        let mut title = panel_area.cut_top(24.0);
        models(ui, &mut title, editor);
        ui.caption(title, Align2::LEFT_CENTER, PARTS[part].name, theme::TITLE, theme::colour(part));
        let is_fitted = fit_bar::is_fitted(editor);
        let (lines, count) = if panel_area.height() > 215.0 { (2, 2) } else { (1, 4) };
        for (index, &param) in main.iter().enumerate() {
            let cell = panel_area.row(index / count, lines, 8.0).column(index % count, count, 14.0);
            editor.show_param(
                ui,
                Rect::from_center_size(
                    cell.center(),
                    cell.size().min(vec2(130.0, cell.width().min(110.0) + 36.0)),
                ),
                param,
                WidgetStyle::Knob,
                catalog().control(param).short_name.filter(|_| is_fitted),
            );
        }

        for row in sheets[self.sheets[part]] {
            show_row(ui, rect.cut_top(CARD_HEIGHT), row, editor);
        }
    }

    /// Cards that do not fit go on further sheets. Scrolling would fight the knobs for the wheel.
    fn choose_sheet(&mut self, ui: &Ui, mut bar: Rect, sheets: &[&[&[Card]]], part: usize) {
        let chosen = &mut self.sheets[part];
        *chosen = (sheets.len() - 1).min(*chosen);
        bar.cut_left(12.0);
        let width = (bar.width() / sheets.len() as f32 - GAP).min(200.0);
        for (index, sheet) in sheets.iter().enumerate().filter(|_| sheets.len() > 1) {
            let titles: Vec<_> =
                sheet.iter().flat_map(|row| row.iter().map(|card| card.group.title())).collect();
            let text = if titles.len() > 3 { titles[..3].join(", ") + "…" } else { titles.join(", ") };
            if ui
                .toggle(
                    bar.cut_left(width),
                    &format!("Controls, sheet {}", index + 1),
                    &text,
                    *chosen == index,
                    theme::colour(part),
                )
                .clicked()
            {
                *chosen = index;
            }
        }
    }
}

fn models(ui: &mut Ui, title: &mut Rect, editor: &mut EditorState) {
    let params = &catalog().parts[editor.part];
    let Some(param) = params.model_choice else { return };
    let (model, colour) = (&catalog().params[param], theme::colour(editor.part));
    let width = if params.spec.models.len() > 3 { 64.0 } else { 72.0 };
    for (index, choice) in params.spec.models.iter().enumerate().rev() {
        let (name, is_chosen) =
            (display_name(choice.name), editor.session.sound.patch.get(param) == index as f32);
        let response =
            ui.toggle(title.cut_right(width), &format!("{} {name}", model.name), &name, is_chosen, colour);
        if response.clicked() {
            editor.session.sound.patch.set(param, index as f32);
        }
        response.context_menu(|ui| {
            if ui.button("Add a lane").clicked() {
                editor.show_lane(editor.part, param);
            }
        });
    }
}

fn card_width(card: &Card) -> f32 {
    card.params.len() as f32 * CELL_WIDTH + 2.0 * CARD_MARGIN + GAP
}

/// As few rows as will do, filled as evenly as the order of the cards allows.
fn into_rows(cards: &[Card], width: f32) -> Vec<&[Card]> {
    let break_at = |width: f32| {
        let (mut rows, mut rest) = (Vec::new(), cards);
        while !rest.is_empty() {
            let fits = |count: &usize| rest[..*count].iter().map(card_width).sum::<f32>() <= width + GAP;
            let (row, later) = rest.split_at((1..=rest.len()).rfind(fits).unwrap_or(1));
            rows.push(row);
            rest = later;
        }
        rows
    };
    let narrower = (0..12).rev().map(|step| break_at(width - step as f32 * 0.5 * CELL_WIDTH));
    narrower.min_by_key(Vec::len).unwrap_or_default()
}

fn show_row(ui: &mut Ui, mut rect: Rect, row: &[Card], editor: &mut EditorState) {
    let stretch = (rect.width() + GAP) / row.iter().map(card_width).sum::<f32>();
    for card in row {
        let mut area = rect.cut_left(stretch * card_width(card) - GAP);
        ui.panel(area);
        area = area.shrink2(vec2(CARD_MARGIN, 4.0));
        ui.caption(
            area.cut_top(13.0).shrink2(vec2(2.0, 0.0)),
            Align2::LEFT_CENTER,
            &card.group.title().to_uppercase(),
            theme::SMALL,
            theme::tint(theme::colour(editor.part), 0.85),
        );
        area.min.y -= 2.0;
        for (index, &param) in card.params.iter().enumerate() {
            let caption = catalog().control(param).caption();
            editor.show_param(
                ui,
                area.column(index, card.params.len(), 3.0),
                param,
                WidgetStyle::Knob,
                Some(caption),
            );
        }
    }
}
