//! The panels that cover the window, and the preset browser, which stands beside the picture of the sound.

mod fields;
mod file_row;
mod files;
mod folder;
mod kit_report;
mod list;
mod pitches;
mod presets;
mod rename;
mod saving;
mod shortcuts;

use egui::{Context, Id, Key, Modal, Popup, Rect, Ui};

use super::state::{DialogRequest, EditorState};
use super::widgets::Widgets;
use super::{audition, theme};
use files::Purpose;

pub enum Dialog {
    Presets(presets::PresetBrowser),
    KitReport,
    Files(files::FileBrowser),
    Saving(saving::Saving),
    Renaming(rename::Renaming),
    Pitches(pitches::PitchEntry),
}

impl Dialog {
    /// Returns whether the dialog stands beside the picture of the sound, and leaves the pads free.
    pub fn is_beside_picture(&self) -> bool {
        matches!(self, Self::Presets(_) | Self::KitReport)
    }

    fn new(request: DialogRequest, editor: &mut EditorState) -> Option<Self> {
        let files = |purpose| Self::Files(files::FileBrowser::new(editor, purpose));
        Some(match request {
            DialogRequest::Close => return None,
            DialogRequest::Presets => Self::Presets(presets::PresetBrowser::new(editor, None)),
            DialogRequest::Morph(index) => Self::Presets(presets::PresetBrowser::new(editor, Some(index))),
            DialogRequest::Rename(index) => Self::Renaming(rename::Renaming::of_macro(editor, index)),
            DialogRequest::RenamePart(part) => Self::Renaming(rename::Renaming::of_part(editor, part)),
            DialogRequest::Pitches(slot) => Self::Pitches(pitches::PitchEntry::new(editor, slot)),
            DialogRequest::Tuning => files(Purpose::Tuning),
            DialogRequest::Samples(slot) => files(Purpose::Sample(slot)),
            DialogRequest::Layers(part) => files(Purpose::Layers(part)),
            DialogRequest::Locate(slot) => files(Purpose::Locate(slot)),
            DialogRequest::Fit(target) => files(Purpose::Fit(target)),
            DialogRequest::PresetFile => files(Purpose::Preset),
            DialogRequest::Kit => files(Purpose::Kit),
            DialogRequest::KitReport => Self::KitReport,
            DialogRequest::ImportMidi => files(Purpose::MidiImport),
            DialogRequest::Save => Self::Saving(saving::Saving::preset(editor)),
            DialogRequest::Export { excerpt, extension } => {
                Self::Saving(saving::Saving::export(editor, excerpt, extension))
            }
        })
    }
}

/// Opens the dialog that has been asked for, in place of any that is `open`.
pub fn open_requested(open: &mut Option<Dialog>, editor: &mut EditorState) {
    // A kit may land while the user is typing in another dialog.
    let is_busy = open.as_ref().is_some_and(|dialog| !dialog.is_beside_picture());
    if let Some(request) =
        editor.dialog.take().filter(|request| !(is_busy && matches!(request, DialogRequest::KitReport)))
    {
        *open = Dialog::new(request, editor);
    }
}

/// Shows the preset browser or a kit's report in a place on the page, if it is `open`. The pads can be played and chosen
/// meanwhile.
pub fn show_browser(ui: &mut Ui, rect: Rect, open: &mut Option<Dialog>, editor: &mut EditorState) {
    let title = match open {
        Some(Dialog::Presets(browser)) => browser.title().to_owned(),
        Some(Dialog::KitReport) => {
            editor.opened_kit.as_ref().map(|kit| kit.report.name.clone()).unwrap_or_default()
        }
        _ => return,
    };
    let is_escaped = ui.input(|input| input.key_pressed(Key::Escape)) && !Popup::is_any_open(ui.ctx());
    ui.panel(rect);
    let ui = &mut ui.within(rect.shrink(10.0));
    let (_, close) =
        egui::Sides::new().shrink_left().truncate().show(ui, |ui| ui.heading(title), |ui| ui.button("Close"));
    let is_done = if let Some(Dialog::Presets(browser)) = open {
        browser.show(ui, editor)
    } else {
        kit_report::show(ui, editor)
    };
    if is_done || close.clicked() || is_escaped {
        *open = None;
        ui.ctx().request_repaint();
    }
}

/// Shows any other dialog that is `open`.
pub fn show(context: &Context, open: &mut Option<Dialog>, editor: &mut EditorState) {
    let Some(dialog) = open else { return };
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(16.0);
    let (title, width) = match &dialog {
        Dialog::Presets(_) | Dialog::KitReport => return,
        Dialog::Renaming(renaming) => (renaming.title(), 380.0),
        Dialog::Pitches(_) => ("Type a chord", 560.0),
        Dialog::Files(browser) => (browser.title(), 820.0),
        Dialog::Saving(saving) => (saving.title(), 440.0),
    };
    let modal = Modal::new(Id::unique(title)).frame(frame).show(context, |ui| {
        ui.set_width(width);
        let (_, close) = egui::Sides::new().show(ui, |ui| ui.heading(title), |ui| ui.button("Close"));
        ui.add_space(8.0);
        let is_done = match dialog {
            Dialog::Presets(_) | Dialog::KitReport => false,
            Dialog::Files(browser) => browser.show(ui, editor),
            Dialog::Saving(saving) => saving.show(ui, editor),
            Dialog::Renaming(renaming) => renaming.show(ui, editor),
            Dialog::Pitches(entry) => entry.show(ui, editor),
        };
        if let Some(notice) = editor.session.notice.as_ref().filter(|notice| notice.is_error) {
            ui.colored_label(theme::ALARM, &notice.text);
        }
        is_done || close.clicked()
    });
    if modal.inner || modal.should_close() {
        if let Dialog::Files(_) = dialog {
            audition::stop(editor);
        }
        *open = None;
        context.request_repaint();
    }
}
