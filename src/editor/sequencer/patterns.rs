//! The row that picks a pattern, with its menu and the chain.

use egui::{Align2, Rect, Ui};

use crate::editor::state::{DialogRequest, DropTarget, EditorState};
use crate::editor::theme;
use crate::editor::widgets::{RectCut, Widgets};
use crate::engine::Action;
use crate::kit::catalog;
use crate::sequencer::{ChainLink, MAX_LINKS, PATTERNS, Pattern, Settings};

#[derive(Default)]
pub struct PatternBar {
    copied: Option<Pattern>,
}

impl PatternBar {
    pub fn show(&mut self, ui: &mut Ui, mut bar: Rect, editor: &mut EditorState) {
        let buttons = bar.cut_left(PATTERNS as f32 * 25.0);
        for pattern in 0..PATTERNS {
            let (place, number) = (buttons.column(pattern, PATTERNS, 2.0), pattern + 1);
            editor.drop_targets.push((place, DropTarget::Pattern(pattern)));
            if ui
                .toggle(
                    place,
                    &format!("Pattern {number}"),
                    &number.to_string(),
                    editor.pattern == pattern,
                    theme::ACCENT,
                )
                .clicked()
            {
                editor.pattern = pattern;
                let (param, value) = (catalog().sequencer[Settings::pattern], number as f32);
                if !editor.session.sound.patch.set(param, value) {
                    // A key may have picked another pattern since.
                    editor.session.audition(Action::Set { param, value });
                }
            }
            let is_playing = editor.activity.playheads.is_some_and(|playheads| playheads.pattern == pattern);
            if is_playing || editor.session.sound.song.patterns[pattern].has_hits() {
                ui.painter().hline(
                    place.shrink(4.0).x_range(),
                    place.max.y + 2.0,
                    (2.0, if is_playing { theme::TEXT } else { theme::tint(theme::ACCENT, 0.5) }),
                );
            }
        }
        ui.menu(bar.cut_left(72.0), "Pattern actions", "Pattern", |ui| {
            let pattern = &mut editor.session.sound.song.patterns[editor.pattern];
            if ui.button("Copy").clicked() {
                self.copied = Some(pattern.clone());
            }
            if ui.add_enabled(self.copied.is_some(), egui::Button::new("Paste")).clicked() {
                *pattern = self.copied.clone().unwrap_or_default();
            }
            if ui.button("Clear").clicked() {
                *pattern = Pattern::default();
            }
            for (text, request) in [
                ("Import MIDI", DialogRequest::ImportMidi),
                (
                    "Export as MIDI",
                    DialogRequest::Export {
                        extension: "mid",
                        excerpt: crate::render::Excerpt::Pattern { pattern: editor.pattern, is_loop: false },
                    },
                ),
                (
                    "Export as WAV",
                    DialogRequest::Export {
                        extension: "wav",
                        excerpt: crate::render::Excerpt::Pattern { pattern: editor.pattern, is_loop: false },
                    },
                ),
                (
                    "Export as a loop",
                    DialogRequest::Export {
                        extension: "wav",
                        excerpt: crate::render::Excerpt::Pattern { pattern: editor.pattern, is_loop: true },
                    },
                ),
            ] {
                if ui.button(text).clicked() {
                    editor.dialog = Some(request);
                }
            }
        });
        chain(ui, bar, editor);
    }
}

fn chain(ui: &mut Ui, mut bar: Rect, editor: &mut EditorState) {
    let chain = &mut editor.session.sound.song.chain;
    ui.caption(bar.cut_left(44.0), Align2::RIGHT_CENTER, "Chain", theme::BODY, theme::DIM);
    if ui.push_button(bar.cut_left(24.0), "Add this pattern to the chain", "+").clicked()
        && chain.len() < MAX_LINKS
    {
        chain.push(ChainLink { pattern: editor.pattern, bars: 4 });
    }
    let mut removed = None;
    let area = egui::ScrollArea::horizontal()
        .scroll_bar_visibility(egui::scroll_area::ScrollBarVisibility::AlwaysHidden);
    area.show(&mut ui.within(bar), |ui| {
        let (mut row, _) = ui.allocate_exact_size(
            egui::vec2(chain.len() as f32 * (58.0 + theme::GAP), bar.height()),
            egui::Sense::hover(),
        );
        for (index, link) in chain.iter_mut().enumerate() {
            ui.menu(
                row.cut_left(58.0),
                &format!("Link {}", index + 1),
                &format!("{} × {}", link.pattern + 1, link.bars),
                |ui| {
                    if ui.button("Remove").clicked() {
                        removed = Some(index);
                    }
                    ui.selectable_value(
                        &mut link.pattern,
                        editor.pattern,
                        format!("Play pattern {}", editor.pattern + 1),
                    );
                    for bars in [1, 2, 3, 4, 6, 7, 8, 12, 16, 32] {
                        ui.selectable_value(
                            &mut link.bars,
                            bars,
                            format!("{bars} bar{}", if bars == 1 { "" } else { "s" }),
                        );
                    }
                },
            );
        }
    });
    removed.map(|index| chain.remove(index));
}
