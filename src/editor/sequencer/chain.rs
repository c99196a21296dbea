//! The chain: its links in a row, and the settings of the chosen one.

use egui::{
    Align2, CursorIcon, DragValue, Key, Rect, Response, ScrollArea, Sense, StrokeKind, Ui, WidgetInfo, vec2,
};

use crate::editor::notice::Notice;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{RectCut, Widgets, context_menu};
use crate::files::Error;
use crate::sequencer::{ChainLink, MAX_LINK_BARS, MAX_LINKS};

const LINK_WIDTHS: [f32; 2] = [48.0, 72.0];
const HELP: &str = "Drag to move it, and with Ctrl or Alt to copy it.";

enum Edit {
    /// Puts a link before the one that is now at `to`.
    Insert {
        link: ChainLink,
        to: usize,
    },
    Move {
        from: usize,
        to: usize,
    },
    Remove(usize),
}

#[derive(Default)]
pub struct ChainBar {
    chosen: Option<usize>,
    /// The link that was last scrolled into view.
    revealed: Option<usize>,
}

impl ChainBar {
    /// The row keeps the playing link in view if it `is_following`.
    pub fn show(&mut self, ui: &mut Ui, mut bar: Rect, is_following: bool, editor: &mut EditorState) {
        let (pattern, song) = (editor.pattern, &editor.session.sound.song);
        let count = song.chain.len();
        self.chosen = self.chosen.filter(|&index| index < count);
        let title = match song.chain_bars() {
            0 => "Chain".to_owned(),
            1 => "Chain: 1 bar".to_owned(),
            bars => format!("Chain: {bars} bars"),
        };
        ui.caption(bar.cut_left(88.0), Align2::LEFT_CENTER, &title, theme::SMALL, theme::DIM);
        let mut edit = None;
        if ui.push_button(bar.cut_left(27.0), "Add this pattern to the chain", "+").clicked() {
            let link = ChainLink { pattern, bars: song.patterns[pattern].usual_bars(editor.session.metre()) };
            edit = Some(Edit::Insert { link, to: count });
        }
        if let Some(index) = self.chosen {
            edit = edit.or(show_settings(ui, &mut bar, index, &mut editor.session.sound.song.chain[index]));
        }
        let mut ui = ui.within(bar);
        ui.style_mut().always_scroll_the_only_direction = true;
        ui.spacing_mut().scroll = egui::style::ScrollStyle {
            bar_width: 5.0,
            floating_allocated_width: 0.0,
            ..egui::style::ScrollStyle::thin()
        };
        let links = ScrollArea::horizontal()
            .id_salt("chain")
            .show(&mut ui, |ui| self.show_links(ui, bar, is_following, editor));
        if let Some(edit) = edit.or(links.inner) {
            self.apply(edit, editor);
        }
    }

    fn show_links(
        &mut self,
        ui: &mut Ui,
        bar: Rect,
        is_following: bool,
        editor: &mut EditorState,
    ) -> Option<Edit> {
        let chain = editor.session.sound.song.chain.clone();
        let width = (bar.width() / chain.len() as f32).floor().clamp(LINK_WIDTHS[0], LINK_WIDTHS[1]);
        let (row, _) = ui.allocate_exact_size(vec2(chain.len() as f32 * width, bar.height()), Sense::hover());
        let playing = editor.activity.playheads.and_then(|playheads| playheads.link);
        let to_reveal = playing.filter(|_| is_following).or(self.chosen);
        let is_new = std::mem::replace(&mut self.revealed, to_reveal) != to_reveal;
        let (mut edit, mut first_bar) = (None, 1);
        for (index, &link) in chain.iter().enumerate() {
            let rect = row.column(index, chain.len(), 3.0);
            let response = ui.labelled(rect, &format!("Link {}", index + 1), Sense::click_and_drag());
            if (is_new && to_reveal == Some(index)) || response.gained_focus() {
                ui.scroll_to_rect(rect.expand2(vec2(width, 0.0)), None);
            }
            if response.clicked() {
                self.chosen = Some(index);
                editor.choose_pattern(link.pattern);
            }
            edit = edit
                .or(handle_drag(ui, &response, row, index, &chain))
                .or(show_menu(&response, index, editor));
            paint(
                ui,
                &response,
                link,
                link.pattern == editor.pattern,
                self.chosen == Some(index),
                playing == Some(index),
            );
            let text =
                format!("Pattern {} in bars {first_bar} to {}", link.pattern + 1, first_bar + link.bars - 1);
            ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(text.as_str()));
            response.on_hover_text(format!("{text}\n{HELP}"));
            first_bar += link.bars;
        }
        edit
    }

    fn apply(&mut self, edit: Edit, editor: &mut EditorState) {
        let chain = &mut editor.session.sound.song.chain;
        self.chosen = match edit {
            Edit::Insert { .. } if chain.len() == MAX_LINKS => {
                let cause = Error::new(format_args!("a chain may have {MAX_LINKS} links"));
                return editor.session.notice = Some(Notice::failed(cause));
            }
            Edit::Insert { link, to } => {
                chain.insert(to, link);
                Some(to)
            }
            Edit::Move { from, to } => {
                let (link, to) = (chain.remove(from), to - usize::from(to > from));
                chain.insert(to, link);
                Some(to)
            }
            Edit::Remove(index) => {
                chain.remove(index);
                chain.len().checked_sub(1).map(|last| last.min(index))
            }
        };
    }
}

fn show_settings(ui: &mut Ui, bar: &mut Rect, index: usize, link: &mut ChainLink) -> Option<Edit> {
    let is_removed = ui.push_button(bar.cut_right(60.0), "Remove the link", "Remove").clicked();
    let is_copied = ui.push_button(bar.cut_right(46.0), "Copy the link", "Copy").clicked();
    let (place, unit) = (bar.cut_right(70.0), if link.bars == 1 { " bar" } else { " bars" });
    let field = DragValue::new(&mut link.bars).range(1..=MAX_LINK_BARS).speed(0.1).suffix(unit);
    let mut within = ui.new_child(egui::UiBuilder::new().id_salt(("bars", index)).max_rect(place));
    let response = within.put(place, field.update_while_editing(false));
    response.widget_info(|| WidgetInfo {
        label: Some("Bars of the link".to_owned()),
        ..WidgetInfo::drag_value(true, link.bars.into())
    });
    response.on_hover_text("How long the link lasts. Drag, or click to type.");
    let copy = is_copied.then_some(Edit::Insert { link: *link, to: index + 1 });
    copy.or(is_removed.then_some(Edit::Remove(index)))
}

/// Marks where a link that is being dragged would go, and returns the edit once it is let go.
fn handle_drag(ui: &Ui, response: &Response, row: Rect, index: usize, chain: &[ChainLink]) -> Option<Edit> {
    let is_dragged = response.dragged_by(egui::PointerButton::Primary)
        || response.drag_stopped_by(egui::PointerButton::Primary);
    let pointer =
        response.interact_pointer_pos().filter(|pointer| is_dragged && !response.rect.contains(*pointer))?;
    let width = row.width() / chain.len() as f32;
    let to = (((pointer.x - row.min.x) / width).round() as usize).min(chain.len());
    let is_copy = ui.input(|input| input.modifiers.command || input.modifiers.alt);
    let x = (row.min.x + to as f32 * width - 1.0).clamp(row.min.x + 1.0, row.max.x - 1.0);
    let layer = egui::LayerId::new(egui::Order::Tooltip, response.id);
    ui.ctx().layer_painter(layer).with_clip_rect(ui.clip_rect()).vline(x, row.y_range(), (3.0, theme::TEXT));
    ui.ctx().set_cursor_icon(if is_copy { CursorIcon::Copy } else { CursorIcon::Grabbing });
    ui.scroll_to_rect(Rect::from_x_y_ranges(x - 8.0..=x + 8.0, row.y_range()), None);
    let edit = if is_copy { Edit::Insert { link: chain[index], to } } else { Edit::Move { from: index, to } };
    response.drag_stopped().then_some(edit)
}

fn show_menu(response: &Response, index: usize, editor: &mut EditorState) -> Option<Edit> {
    let is_deleted = response.has_focus() && response.ctx.input(|input| input.key_pressed(Key::Delete));
    let mut edit = is_deleted.then_some(Edit::Remove(index));
    context_menu(response, |ui| {
        let chain = &mut editor.session.sound.song.chain;
        let entries = [
            ("Copy", Edit::Insert { link: chain[index], to: index + 1 }),
            ("Remove", Edit::Remove(index)),
            ("Move earlier", Edit::Move { from: index, to: index.saturating_sub(1) }),
            ("Move later", Edit::Move { from: index, to: chain.len().min(index + 2) }),
        ];
        for (text, own) in entries {
            if ui.button(text).clicked() {
                edit = Some(own);
            }
        }
        let link = &mut chain[index];
        ui.selectable_value(
            &mut link.pattern,
            editor.pattern,
            format!("Play pattern {}", editor.pattern + 1),
        );
        ui.separator();
        for bars in [1, 2, 3, 4, 7, 8, 16] {
            ui.selectable_value(
                &mut link.bars,
                bars,
                format!("{bars} bar{}", if bars == 1 { "" } else { "s" }),
            );
        }
    });
    edit
}

/// The links of the pattern on show are tinted, the chosen one is outlined, and the playing one is underlined.
fn paint(ui: &Ui, response: &Response, link: ChainLink, is_shown: bool, is_chosen: bool, is_playing: bool) {
    let rect = response.rect;
    let fill = if response.hovered() { theme::LINE } else { theme::RAISED };
    let edge = if is_chosen { theme::TEXT } else { egui::Color32::TRANSPARENT };
    ui.painter().rect(
        rect,
        theme::CORNER,
        fill.lerp_to_gamma(theme::ACCENT, if is_shown { 0.25 } else { 0.0 }),
        (1.0, edge),
        StrokeKind::Inside,
    );
    let (left, right) = rect.shrink(2.0).split_left_right_at_fraction(0.44);
    ui.caption(left, Align2::RIGHT_CENTER, &(link.pattern + 1).to_string(), theme::BODY, theme::TEXT);
    ui.caption(right, Align2::LEFT_CENTER, &format!(" ×{}", link.bars), theme::SMALL, theme::DIM);
    if is_playing {
        ui.painter().hline(rect.shrink(3.0).x_range(), rect.max.y - 2.0, (2.5, theme::TEXT));
    }
}
