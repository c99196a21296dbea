//! The page of one part: a picture, its main knobs, and the rest on cards.

mod cards;
mod cymbal_view;
mod drawings;
mod fit_bar;
mod handles;
mod layer_view;
mod mask_menu;
mod painting;
mod picture;
mod plot;
mod preview;
mod sample_view;
mod table_view;
mod tools;
mod waveform;
mod zoom;

use egui::{Align2, Rect, Ui, vec2};

use super::state::EditorState;
use super::theme::{self, GAP};
use super::widgets::{RectCut, WidgetStyle, Widgets, context_menu, display_name};
use crate::kit::{ModelChoice, PART_COUNT, ParamIndex, catalog};
use cards::Card;

const CARD_HEIGHT: f32 = 92.0;
/// The rows of cards, above which the picture has the rest of the page. Cards that do not fit go under tabs, since the
/// knobs use the wheel and so the page cannot scroll.
const CARD_ROWS: usize = 2;
const TAB_WIDTH: f32 = 72.0;

#[derive(Default)]
pub struct SoundPage {
    picture: picture::Picture,
    tools: tools::Tools,
    /// The tab that each part shows.
    tabs: [&'static str; PART_COUNT],
}

impl SoundPage {
    pub fn release_assets(&mut self) {
        self.picture.release_assets();
    }

    /// Shows only the picture, beside the preset browser.
    pub fn show_picture(&mut self, ui: &mut Ui, rect: Rect, editor: &mut EditorState) {
        self.picture.show(ui, rect, false, editor);
    }

    pub fn show(&mut self, ui: &mut Ui, bar: Rect, mut rect: Rect, editor: &mut EditorState) {
        self.tools.show(ui, bar, editor);
        let (main, cards) = cards::arrange(editor);
        let has_tabs = cards::into_rows(&cards, rect.width(), 1).len() > CARD_ROWS;
        let tabs: Vec<_> = cards.chunk_by(|a, b| !has_tabs || a.group.tab() == b.group.tab()).collect();
        let chosen =
            tabs.iter().position(|cards| cards[0].group.tab() == self.tabs[editor.part]).unwrap_or(0);
        let width = rect.width() - if has_tabs { TAB_WIDTH + GAP } else { 0.0 };
        let rows = cards::into_rows(tabs[chosen], width, CARD_ROWS);

        let mut top = rect.cut_top(rect.height() - rows.len().max(CARD_ROWS) as f32 * (CARD_HEIGHT + GAP));
        let panel = top.cut_right(400.0);
        self.picture.show(ui, top, true, editor);
        show_main(ui, panel, &main, editor);
        if has_tabs {
            let column = rect.cut_left(TAB_WIDTH);
            for (index, cards) in tabs.iter().enumerate() {
                let (name, place) = (cards[0].group.tab(), column.row(index, tabs.len(), 4.0));
                if ui
                    .toggle(
                        place,
                        &format!("{name} controls"),
                        name,
                        index == chosen,
                        editor.colour(editor.part),
                    )
                    .clicked()
                {
                    self.tabs[editor.part] = name;
                }
            }
        }
        for (index, row) in rows.iter().enumerate() {
            show_row(ui, rect.row(index, rows.len(), GAP), row, editor);
        }
    }
}

fn show_main(ui: &mut Ui, mut rect: Rect, params: &[ParamIndex], editor: &mut EditorState) {
    ui.panel(rect);
    rect = rect.shrink(10.0);
    let mut title = rect.cut_top(24.0);
    models(ui, &mut title, editor);
    ui.caption(
        title,
        Align2::LEFT_CENTER,
        &editor.names[editor.part],
        theme::TITLE,
        editor.colour(editor.part),
    );
    let is_fitted = fit_bar::is_fitted(editor);
    let (lines, count) = if rect.height() > 215.0 { (2, 2) } else { (1, 4) };
    for (index, &param) in params.iter().enumerate() {
        let cell = rect.row(index / count, lines, 8.0).column(index % count, count, 14.0);
        let caption = catalog().control(param).short_name.filter(|_| is_fitted);
        editor.show_param(ui, knob_in(cell), param, WidgetStyle::Knob, caption);
    }
}

fn knob_in(cell: Rect) -> Rect {
    Rect::from_center_size(cell.center(), cell.size().min(vec2(130.0, cell.width().min(110.0) + 36.0)))
}

fn models(ui: &mut Ui, title: &mut Rect, editor: &mut EditorState) {
    let family = editor.family();
    let Some(param) = family.model_choice else { return };
    let model = &catalog().params[param];
    let colour = if editor.shown_lock(param).is_some() { theme::LOCK } else { editor.colour(editor.part) };
    let width = if family.spec.models.len() > 3 { 64.0 } else { 72.0 };
    for (index, choice) in family.spec.models.iter().enumerate().rev() {
        let name = display_name(choice.name);
        let is_chosen = editor.shown_patch().get(param) == index as f32;
        let response =
            ui.toggle(title.cut_right(width), &format!("{} {name}", model.name), &name, is_chosen, colour);
        if response.clicked() && !editor.notes_locked_by(param).is_empty() {
            editor.turn(param, index as f32);
        } else if response.clicked() {
            editor.session.sound.set_model(editor.part, ModelChoice { family: family.family, index });
        }
        context_menu(&response, |ui| {
            if ui.button("Add a lane").clicked() {
                editor.show_lane(editor.part, param);
            }
        });
    }
}

fn show_row(ui: &mut Ui, mut rect: Rect, row: &[Card], editor: &mut EditorState) {
    let stretch = (rect.width() + GAP) / row.iter().map(Card::width).sum::<f32>();
    for card in row {
        let mut area = rect.cut_left(stretch * card.width() - GAP);
        ui.panel(area);
        area = area.shrink2(vec2(cards::MARGIN, 4.0));
        let title = area.cut_top(13.0).shrink2(vec2(2.0, 0.0));
        let colour = theme::tint(editor.colour(editor.part), 0.85);
        ui.caption(title, Align2::LEFT_CENTER, &card.group.title().to_uppercase(), theme::SMALL, colour);
        area.min.y -= 2.0;
        for (index, &param) in card.params.iter().enumerate() {
            let cell = area.column(index, card.params.len(), 3.0);
            let cell =
                Rect::from_center_size(cell.center(), vec2(cell.width().min(130.0), cell.height().min(98.0)));
            editor.show_param(ui, cell, param, WidgetStyle::Knob, Some(catalog().control(param).caption()));
        }
    }
}
