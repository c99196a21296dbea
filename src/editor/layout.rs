//! The whole window: the header, the pads, a page and the footer.

use std::path::PathBuf;

use egui::{Context, Rect, Ui, vec2};

use super::activity::Activity;
use super::dialogs::{self, Dialog};
use super::loading::presets;
use super::route_editing::RouteEditing;
use super::session::PluginAccess;
use super::sizing::{MIN_SIZE, WindowSizing};
use super::state::{DialogRequest, EditorState, Page};
use super::theme::{self, GAP};
use super::widgets::{Nudging, RectCut, Widgets};
use super::{
    audition, drag_out, drops, footer, header, keyboard, locking, mixer, modulation, pads, sequencer, sound,
};
use crate::kit::Stroke;

/// The preset browser's share of the width.
const BROWSER_SHARE: f32 = 0.62;

pub struct Editor {
    state: EditorState,
    dialog: Option<Dialog>,
    pads: pads::Pads,
    sound: sound::SoundPage,
    sequencer: sequencer::SequencerPage,
    mixer: mixer::MixerPage,
    modulation: modulation::ModulationPage,
    is_styled: bool,
    /// Whether a text field had the focus as the last frame ended.
    was_typing: bool,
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
            was_typing: false,
            sizing: WindowSizing::default(),
        }
    }

    /// Ends whatever the mouse was holding, and all work in the background. The page and the undo history stay for the
    /// next window.
    pub fn close(&mut self) {
        self.release_all();
        self.cancel_work();
        self.state.user_files.stop_reading();
        audition::stop(&mut self.state);
        self.state.route_editing = RouteEditing::Off;
        self.state.selection.is_chosen = false;
        // The times of the notice and the dragged file count from the opening of this window.
        self.state.session.notice = None;
        self.state.dragged_file = None;
        self.state.session.commit(false);
        self.state.session.release_assets();
        self.sound.release_assets();
        self.is_styled = false;
        self.sizing = WindowSizing::default();
        self.state.activity = Activity::default();
    }

    pub fn release_all(&mut self) {
        self.state.held_note.release(&self.state.session);
        self.state.recorder.stop(&self.state.session);
        self.state.session.end_gestures();
    }

    fn cancel_work(&mut self) {
        self.state.fitting.cancel(|_| true);
        self.state.tasks.cancel(|_| true);
        self.state.loading_preset = None;
    }

    /// Applies what has come from the host, the audio thread and the background since the last frame.
    fn sync(&mut self, context: &Context) {
        if self.state.session.sync_with_host() {
            self.state.handle_preset_replaced();
            self.cancel_work();
            self.state.user_files.handle_host_load(&self.state.session);
            presets::show_sound(&mut self.state);
        }
        let state = &mut self.state;
        keyboard::begin_frame(context, self.was_typing || self.dialog.is_some());
        if Nudging::end_if_over(context) {
            state.session.commit(false);
        }
        state.apply_finished_tasks();
        if let Some(target) =
            state.fitting.update(context, &mut state.session).filter(|target| target.stroke == Stroke::PLAIN)
        {
            audition::play_part(state, target.part);
        }
        state.pattern = state.recorder.update(&mut state.session).unwrap_or(state.pattern);
        state.activity.update(context, state.session.monitor(), state.part);
        state.route_editing.learn_controller(state.activity.controller, &mut state.session, &state.names);
        state.names = state.session.sound.part_names();
        state.unused = state.session.sound.unused_params();
        state.drop_targets.clear();
    }

    /// Shows the tabs and the chosen page, or else the preset browser beside the picture of the sound.
    fn show_page(&mut self, ui: &mut Ui, mut rect: Rect) {
        let state = &mut self.state;
        let is_browsing = self.dialog.as_ref().is_some_and(Dialog::is_beside_picture);
        let browser = is_browsing.then(|| rect.cut_right(BROWSER_SHARE * rect.width()));
        let mut tools = rect.cut_top(26.0);
        for (page, name, width) in [
            (Page::Sound, "Sound", 62.0),
            (Page::Sequencer, "Sequencer", 80.0),
            (Page::Mixer, "Mixer", 56.0),
            (Page::Modulation, "Modulation", 84.0),
        ] {
            if ui
                .toggle(tools.cut_left(width), name, name, state.page == page && !is_browsing, theme::TEXT)
                .clicked()
            {
                state.page = page;
                state.dialog = is_browsing.then_some(DialogRequest::Close);
            }
        }
        if let Some(browser) = browser {
            self.sound.show_picture(ui, rect, state);
            return dialogs::show_browser(ui, browser, &mut self.dialog, state);
        }
        if state.page != Page::Sound {
            self.sound.release_assets();
        }
        locking::outline_page(ui, rect, state);
        match state.page {
            Page::Sound => self.sound.show(ui, tools, rect, state),
            Page::Sequencer => self.sequencer.show(ui, tools, rect, state),
            Page::Mixer => self.mixer.show(ui, tools, rect, state),
            Page::Modulation => self.modulation.show(ui, tools, rect, state),
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        if !std::mem::replace(&mut self.is_styled, true) {
            theme::apply(ui.ctx());
            super::fonts::fall_back_to_system(ui.ctx());
            ui.set_style(ui.ctx().global_style());
        }
        self.sync(ui.ctx());
        let state = &mut self.state;
        let window = ui.ctx().content_rect();
        ui.painter().with_clip_rect(window).rect_filled(window, 0.0, theme::BACKGROUND);
        let mut rest = Rect::from_min_size(window.min, window.size().max(MIN_SIZE));
        ui.set_clip_rect(window);
        header::show(ui, rest.cut_top(header::HEIGHT), state);
        let bottom = rest.cut_bottom(22.0);
        rest = rest.shrink2(vec2(GAP + 2.0, 0.0));
        let pad_hint = self.pads.show(ui, rest.cut_top(58.0), state);
        state.selection.update(state.presets_opened, state.pattern, state.part);
        dialogs::open_requested(&mut self.dialog, state);
        self.show_page(ui, rest);
        let state = &mut self.state;
        dialogs::open_requested(&mut self.dialog, state);
        dialogs::show(ui.ctx(), &mut self.dialog, state);
        // A kit's report opens by itself, so it leaves the keys to the host.
        keyboard::set_dialog_open(ui.ctx(), !matches!(self.dialog, None | Some(Dialog::KitReport)));
        state.held_note.end_frame(ui.ctx(), &state.session);
        drag_out::update(ui.ctx(), state);
        let hint = drops::handle_files(ui.ctx(), state).or(pad_hint);
        self.sizing.corner(ui, window);
        footer::show(ui, bottom, hint, state);
        self.sizing.update(ui.ctx(), window.size(), &mut self.state);
        keyboard::end_frame(ui.ctx());
        self.was_typing = ui.ctx().text_edit_focused();
        let is_held = ui.input(|input| input.pointer.primary_down()) || Nudging::is_under_way(ui.ctx());
        if self.state.session.commit(is_held)
            || self.state.tasks.keys().next().is_some()
            || self.state.dialog.is_some()
        {
            ui.ctx().request_repaint();
        }
    }
}
