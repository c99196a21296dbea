//! The whole window: the header, the pads, a page and the footer.

use std::path::PathBuf;

use egui::{Rect, Ui, vec2};

use super::activity::Activity;
use super::dialogs::{self, Dialog};
use super::route_editing::RouteEditing;
use super::session::{Notice, PluginAccess};
use super::sizing::{self, LEAST_SIZE, WindowSizing};
use super::state::{EditorState, Page};
use super::theme::{self, GAP};
use super::widgets::{RectCut, WidgetStyle, Widgets};
use super::{header, mixer, modulation, pads, sequencer, sound};
use crate::kit::{Globals, catalog};

const ENGINE_FAILED: &str =
    "An internal error has silenced Squall. Your sound is kept: save the project and open it again.";

pub struct Editor {
    state: EditorState,
    dialog: Option<Dialog>,
    pads: pads::Pads,
    sound: sound::SoundPage,
    sequencer: sequencer::SequencerPage,
    mixer: mixer::MixerPage,
    modulation: modulation::ModulationPage,
    is_styled: bool,
    sizing: WindowSizing,
}

impl Editor {
    /// `folder` holds the user's presets.
    pub fn new(plugin: Box<dyn PluginAccess>, folder: PathBuf) -> Self {
        Self {
            state: EditorState::new(plugin, folder),
            dialog: None,
            pads: Default::default(),
            sound: Default::default(),
            sequencer: Default::default(),
            mixer: Default::default(),
            modulation: Default::default(),
            is_styled: false,
            sizing: WindowSizing::default(),
        }
    }

    /// Ends whatever the mouse was holding, and any fit. The page and the undo history stay for the next window.
    pub fn close(&mut self) {
        self.release_all();
        self.state.fitting.cancel();
        self.state.route_editing = RouteEditing::Off;
        self.state.session.commit(false);
        (self.is_styled, self.sizing, self.state.activity) =
            (false, WindowSizing::default(), Activity::default());
    }

    pub fn release_all(&mut self) {
        self.pads.hold(None, &self.state);
        self.state.session.end_gestures();
    }

    pub fn show(&mut self, ui: &mut Ui) {
        if !std::mem::replace(&mut self.is_styled, true) {
            theme::apply(ui.ctx());
            ui.set_style(ui.ctx().global_style());
        }
        let state = &mut self.state;
        if state.session.follow_host() {
            state.user_files.follow(&mut state.session);
            state.fitting.cancel();
        }
        state.fitting.update(ui.ctx(), &mut state.session);
        state.activity.update(ui.ctx(), state.session.monitor(), state.part);
        state.route_editing.follow_controller(state.activity.controller, &mut state.session);

        let window = ui.ctx().content_rect();
        ui.painter().with_clip_rect(window).rect_filled(window, 0.0, theme::BACKGROUND);
        let mut rest = Rect::from_min_size(window.min, window.size().max(LEAST_SIZE));
        ui.set_clip_rect(window);
        header::show(ui, rest.cut_top(header::HEIGHT), state);
        let footer = rest.cut_bottom(22.0);
        rest = rest.shrink2(vec2(GAP + 2.0, 0.0));
        self.pads.show(ui, rest.cut_top(58.0), state);
        let mut tools = rest.cut_top(26.0);
        for (page, name, width) in [
            (Page::Sound, "Sound", 62.0),
            (Page::Sequencer, "Sequencer", 80.0),
            (Page::Mixer, "Mixer", 56.0),
            (Page::Modulation, "Modulation", 84.0),
        ] {
            if ui.toggle(tools.cut_left(width), name, name, state.page == page, theme::TEXT).clicked() {
                state.page = page;
            }
        }
        match state.page {
            Page::Sound => self.sound.show(ui, tools, rest, state),
            Page::Sequencer => self.sequencer.show(ui, tools, rest, state),
            Page::Mixer => self.mixer.show(ui, tools, rest, state),
            Page::Modulation => self.modulation.show(ui, tools, rest, state),
        }
        dialogs::show(ui.ctx(), &mut self.dialog, state);
        self.footer(ui, footer, window);
        self.sizing.follow(ui.ctx(), window.size(), &mut self.state);
        if self.state.session.commit(ui.input(|input| input.pointer.primary_down())) {
            ui.ctx().request_repaint();
        }
    }

    fn footer(&mut self, ui: &mut Ui, mut rect: Rect, window: Rect) {
        self.sizing.corner(ui, window);
        rect = Rect::from_min_max(rect.min + vec2(GAP + 2.0, 0.0), rect.max - vec2(22.0, 4.0));
        sizing::zoom_menu(ui, rect.cut_right(70.0));
        self.state.show_param(
            ui,
            rect.cut_right(150.0),
            catalog().globals[Globals::key_map],
            WidgetStyle::Field,
            None,
        );
        if let Some((target, share)) = self.state.fitting.progress() {
            if ui.push_button(rect.cut_left(64.0), "Cancel the fit", "Cancel").clicked() {
                self.state.fitting.cancel();
            }
            let bar = rect.cut_left(200.0).shrink2(vec2(0.0, 5.0));
            ui.painter().rect_filled(bar, theme::CORNER, theme::RAISED);
            ui.painter().rect_filled(
                bar.with_max_x(bar.min.x + share * bar.width()),
                theme::CORNER,
                theme::colour(target.part),
            );
            return ui.note(rect, &format!("Fitting {}", target.name()), theme::TEXT);
        }
        let session = &mut self.state.session;
        let has_error = matches!(session.notice, Some(Notice::Failed(_)));
        if !has_error && self.state.route_editing.show_hint(ui, rect, session) {
            return;
        }
        if session.notice.is_some() && ui.push_button(rect.cut_left(64.0), "Dismiss", "Dismiss").clicked() {
            session.notice = None;
        }
        match &session.notice {
            Some(Notice::Done(text)) => ui.note(rect, text, theme::TEXT),
            Some(Notice::Failed(error)) => ui.note(rect, &error.to_string(), theme::ALARM),
            None if session.has_engine_failed() => ui.note(rect, ENGINE_FAILED, theme::ALARM),
            None => ui.note(rect, &session.sound.description, theme::DIM),
        }
    }
}
