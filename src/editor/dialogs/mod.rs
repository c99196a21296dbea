//! The panels that cover the window.

mod fields;
mod files;
mod folder;
mod list;
mod pitches;
mod presets;
mod rename;
mod saving;

use egui::{Context, Id, Modal};

use super::state::{DialogRequest, EditorState};
use super::{audition, theme};

pub enum Dialog {
    Presets(presets::PresetBrowser),
    Files(files::FileBrowser),
    Saving(saving::Saving),
    Renaming(rename::Renaming),
    Pitches(pitches::PitchEntry),
}

impl Dialog {
    fn new(request: DialogRequest, editor: &EditorState) -> Option<Self> {
        Some(match request {
            DialogRequest::Close => return None,
            DialogRequest::Presets => Self::Presets(presets::PresetBrowser::new(editor, None)),
            DialogRequest::Morph(index) => Self::Presets(presets::PresetBrowser::new(editor, Some(index))),
            DialogRequest::Rename(index) => Self::Renaming(rename::Renaming::new(editor, index)),
            DialogRequest::Pitches(slot) => Self::Pitches(pitches::PitchEntry::new(editor, slot)),
            DialogRequest::Tuning => Self::Files(files::FileBrowser::new(editor, files::Purpose::Tuning)),
            DialogRequest::Samples(slot) => {
                Self::Files(files::FileBrowser::new(editor, files::Purpose::Sample(slot)))
            }
            DialogRequest::Fit(target) => {
                Self::Files(files::FileBrowser::new(editor, files::Purpose::Fit(target)))
            }
            DialogRequest::ImportMidi => {
                Self::Files(files::FileBrowser::new(editor, files::Purpose::MidiImport))
            }
            DialogRequest::Save => Self::Saving(saving::Saving::preset(editor)),
            DialogRequest::Export { extension, is_loop } => {
                Self::Saving(saving::Saving::pattern(editor, extension, is_loop))
            }
        })
    }
}

/// Shows the dialog that is `open`, or opens the dialog that has been asked for.
pub fn show(context: &Context, open: &mut Option<Dialog>, editor: &mut EditorState) {
    let asked_for = editor.dialog.take().map(|request| Dialog::new(request, editor));
    let Some(mut dialog) = asked_for.unwrap_or(open.take()) else { return };
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(16.0);
    let (title, width) = match &dialog {
        Dialog::Presets(browser) => (browser.title(), 920.0),
        Dialog::Renaming(_) => ("Name the macro", 320.0),
        Dialog::Pitches(_) => ("Type a chord", 560.0),
        Dialog::Files(browser) => (browser.title(), 820.0),
        Dialog::Saving(saving) => (saving.title(), 440.0),
    };
    let modal = Modal::new(Id::unique(title)).frame(frame).show(context, |ui| {
        ui.set_width(width);
        let (_, close) = egui::Sides::new().show(ui, |ui| ui.heading(title), |ui| ui.button("Close"));
        ui.add_space(8.0);
        let is_done = match &mut dialog {
            Dialog::Presets(browser) => browser.show(ui, editor),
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
        context.request_repaint();
    } else {
        *open = Some(dialog);
    }
}
