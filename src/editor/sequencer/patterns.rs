//! The row that picks a pattern, with its menu and the metre.

use egui::{Align2, Rect, Ui};

use crate::editor::state::{DialogRequest, DropTarget, EditorState};
use crate::editor::theme;
use crate::editor::widgets::{ControlWidget, Icon, RectCut, Widgets};
use crate::params::Control;
use crate::render::Excerpt;
use crate::sequencer::{MAX_PATTERNS, PATTERNS, Pattern, Signature};

const BANKS: usize = MAX_PATTERNS / PATTERNS;
const COUNT: Control = Control::whole("Metre", [1, 32], 4)
    .help("The beats in a bar, wherever no DAW or MIDI file gives a metre.");
const UNITS: [&str; Signature::MAX_UNIT_POWER as usize + 1] = ["/1", "/2", "/4", "/8", "/16", "/32", "/64"];
const UNIT: Control = Control::choice("", &UNITS, 2).help("The length of the metre's beat.");

#[derive(Default)]
pub struct PatternBar {
    copied: Option<Pattern>,
    /// The sixteen patterns on show, and the pattern that was being edited when they were chosen.
    bank: usize,
    pattern: usize,
}

impl PatternBar {
    pub fn show(&mut self, ui: &mut Ui, mut bar: Rect, editor: &mut EditorState) {
        if std::mem::replace(&mut self.pattern, editor.pattern) != editor.pattern {
            self.bank = editor.pattern / PATTERNS;
        }
        let buttons = bar.cut_left(PATTERNS as f32 * 25.0);
        for column in 0..PATTERNS {
            show_button(ui, buttons.column(column, PATTERNS, 2.0), self.bank * PATTERNS + column, editor);
        }
        let arrows = bar.cut_left(40.0);
        let is_back = ui.icon(arrows.column(0, 2, 2.0), "Earlier patterns", Icon::Left).clicked();
        let is_on = ui.icon(arrows.column(1, 2, 2.0), "Later patterns", Icon::Right).clicked();
        self.bank = (self.bank + usize::from(is_on)).saturating_sub(is_back.into()).min(BANKS - 1);
        ui.menu(bar.cut_left(72.0), "Pattern actions", "Pattern", |ui| self.show_menu(ui, editor));
        show_metre(ui, bar, editor);
    }

    fn show_menu(&mut self, ui: &mut Ui, editor: &mut EditorState) {
        let free = editor.session.sound.song.free_patterns_after(editor.pattern).next();
        if let (true, Some(free)) =
            (ui.add_enabled(free.is_some(), egui::Button::new("Duplicate")).clicked(), free)
        {
            editor.session.sound.song.patterns[free] = editor.shown_pattern().clone();
            editor.choose_pattern(free);
        }
        if ui.button("Copy").clicked() {
            self.copied = Some(editor.shown_pattern().clone());
        }
        if ui.add_enabled(self.copied.is_some(), egui::Button::new("Paste")).clicked() {
            *editor.pattern_mut() = self.copied.clone().unwrap_or_default();
        }
        if ui.button("Clear").clicked() {
            *editor.pattern_mut() = Pattern::default();
        }
        let export = |is_loop: bool, extension| DialogRequest::Export {
            excerpt: Excerpt::Pattern { pattern: editor.pattern, is_loop },
            extension,
        };
        for (text, request) in [
            ("Import MIDI", DialogRequest::ImportMidi),
            ("Export as MIDI", export(false, "mid")),
            ("Export as WAV", export(false, "wav")),
            ("Export as a loop", export(true, "wav")),
        ] {
            if ui.button(text).clicked() {
                editor.dialog = Some(request);
            }
        }
    }
}

fn show_button(ui: &Ui, place: Rect, pattern: usize, editor: &mut EditorState) {
    let number = pattern + 1;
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
        editor.choose_pattern(pattern);
    }
    let is_playing = editor.activity.playheads.is_some_and(|playheads| playheads.pattern == pattern);
    if is_playing || editor.session.sound.song.patterns[pattern].has_hits() {
        let colour = if is_playing { theme::TEXT } else { theme::tint(theme::ACCENT, 0.5) };
        ui.painter().hline(place.shrink(4.0).x_range(), place.max.y + 2.0, (2.0, colour));
    }
}

/// Shows the preset's metre, and the DAW's if that is another.
fn show_metre(ui: &mut Ui, mut bar: Rect, editor: &mut EditorState) {
    let (own, in_force) = (editor.session.sound.song.metre, editor.session.metre());
    let needs = editor
        .session
        .monitor()
        .host_beats_per_bar()
        .map(|_| "the command line, or a DAW that gives no metre");
    let [mut count, mut unit] = [own.count, own.unit_power].map(f32::from);
    let control = Control { max: count.max(COUNT.max), ..COUNT };
    ControlWidget { needs, ..ControlWidget::field(&control, "Metre", theme::ACCENT) }.show(
        ui,
        bar.cut_left(66.0),
        &mut count,
    );
    bar.min.x -= 4.0;
    ControlWidget { needs, ..ControlWidget::field(&UNIT, "Metre Unit", theme::ACCENT) }.show(
        ui,
        bar.cut_left(42.0),
        &mut unit,
    );
    editor.session.sound.song.metre = Signature { count: count as u8, unit_power: unit as u8 };
    if own != in_force {
        ui.caption(bar, Align2::LEFT_CENTER, &format!("DAW: {in_force}"), theme::SMALL, theme::TEXT);
    }
}
