//! The editor, behind a guard that turns its panics into a message.

use std::path::PathBuf;

use egui::{Rect, Ui, vec2};

use super::layout::Editor;
use super::widgets::{RectCut, Widgets};
use super::{PluginAccess, theme};
use crate::panics;

pub struct GuardedEditor {
    connect: Box<dyn Fn() -> Box<dyn PluginAccess> + Send>,
    folder: PathBuf,
    /// The editor, which is made for the first frame, and again after a panic.
    editor: Option<Editor>,
    /// The message of the panic that is on show.
    panic: Option<String>,
}

impl GuardedEditor {
    /// `folder` holds the user's presets.
    pub fn new(plugin: impl PluginAccess + Clone + 'static, folder: PathBuf) -> Self {
        Self { connect: Box::new(move || Box::new(plugin.clone())), folder, editor: None, panic: None }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        if let Some(message) = &self.panic {
            if show_panic(ui, message) {
                self.panic = None;
                ui.ctx().request_repaint();
            }
            return;
        }
        let new = || Editor::new((self.connect)(), self.folder.clone());
        if let Err(message) = panics::catch(|| self.editor.get_or_insert_with(new).show(ui)) {
            self.fail(message);
            ui.ctx().request_repaint();
        }
    }

    /// Ends the editor's gestures and background work, as its window closes.
    pub fn close(&mut self) {
        if let Err(message) = panics::catch(|| self.editor.as_mut().map(Editor::close)) {
            self.fail(message);
        }
    }

    /// Shows a message in place of the editor. The editor's unfinished edits never reach the plugin.
    pub fn fail(&mut self, message: String) {
        let _ = panics::catch(|| self.editor.take().map(|mut editor| editor.release_all()));
        self.panic = Some(message);
    }
}

/// Shows a panic's message, and returns whether the user wants the editor back.
fn show_panic(ui: &mut Ui, message: &str) -> bool {
    let window = ui.ctx().content_rect();
    ui.set_clip_rect(window);
    ui.painter().rect_filled(window, 0.0, theme::BACKGROUND);
    let mut rest = Rect::from_center_size(window.center(), vec2(640.0, 160.0));
    let title = "The window has stopped because of an internal error.";
    ui.text_line(rest.cut_top(24.0), title, theme::TEXT);
    ui.text_line(
        rest.cut_top(24.0),
        "Squall goes on playing, and your project can be saved as usual.",
        theme::TEXT,
    );
    ui.text_line(rest.cut_top(24.0), message, theme::ALARM);
    ui.push_button(rest.cut_top(28.0).cut_left(160.0), "Restart the window", "Restart the window").clicked()
}
