//! The window, on egui. It reaches the plugin only through [`Host`].
//!
//! Widgets change a working copy of the preset. After each frame the [`Session`] finds what
//! differs, tells the host, and notes it for undo, so no widget has to.

mod activity;
mod dialogs;
mod guard;
mod header;
mod history;
mod job;
mod mixer;
mod pads;
mod sequencer;
mod session;
mod shape;
mod sound;
mod theme;
mod user_files;
mod widgets;

use std::path::PathBuf;

use egui::{Context, Rect, Ui, vec2};

pub use guard::GuardedEditor;
pub use session::{Edit, Host, Outdated};
pub use shape::{LEAST_SIZE, ZOOMS, size_and_zoom};

use activity::Activity;
use dialogs::Dialog;
use session::{Notice, Session};
use shape::Shape;
use theme::GAP;
use user_files::UserFiles;
use widgets::{Area, Cut};

const ENGINE_FAILED: &str =
    "An internal error has silenced Squall. Your sound is kept: save the project and open it again.";

/// Keys are the host's, unless text is being typed.
pub fn wants_keys(context: &Context) -> bool {
    context.text_edit_focused()
}

#[derive(Clone, Copy, PartialEq)]
enum Page {
    Sound,
    Sequencer,
    Mixer,
}

/// What every page works with.
struct EditorState {
    session: Session,
    user_files: UserFiles,
    activity: Activity,
    page: Page,
    part: usize,
    /// The pattern and the lane on show.
    pattern: usize,
    lane: usize,
    dialog: Option<Dialog>,
}

struct Editor {
    state: EditorState,
    pads: pads::Pads,
    sound: sound::SoundPage,
    sequencer: sequencer::SequencerPage,
    is_styled: bool,
    shape: Shape,
}

impl Editor {
    /// `folder` holds the user's presets.
    fn new(host: Box<dyn Host>, folder: PathBuf) -> Self {
        let session = Session::new(host);
        let pattern = session.sound.patch.sequencer().pattern - 1;
        let state = EditorState {
            session,
            user_files: UserFiles::new(folder),
            activity: Activity::default(),
            page: Page::Sound,
            part: 0,
            pattern,
            lane: 0,
            dialog: None,
        };
        Self {
            state,
            pads: Default::default(),
            sound: Default::default(),
            sequencer: Default::default(),
            is_styled: false,
            shape: Shape::default(),
        }
    }

    /// Ends whatever the mouse was holding. The page and the undo history stay for the next window.
    fn close(&mut self) {
        self.let_go();
        self.state.session.commit(false);
        (self.is_styled, self.shape, self.state.activity) = (false, Shape::default(), Activity::default());
    }

    fn let_go(&mut self) {
        self.pads.hold(None, &self.state);
        self.state.session.end_gestures();
    }

    fn show(&mut self, ui: &mut Ui) {
        if !std::mem::replace(&mut self.is_styled, true) {
            theme::apply(ui.ctx());
            ui.set_style(ui.ctx().global_style());
        }
        let state = &mut self.state;
        if state.session.follow_host() {
            state.user_files.follow(&mut state.session);
        }
        state.activity.update(ui.ctx(), state.session.monitor(), state.part);

        let window = ui.ctx().content_rect();
        ui.painter().with_clip_rect(window).rect_filled(window, 0.0, theme::BACKGROUND);
        let mut rest = Rect::from_min_size(window.min, window.size().max(LEAST_SIZE));
        ui.set_clip_rect(window);
        header::show(ui, rest.cut_top(48.0), state);
        let footer = rest.cut_bottom(22.0);
        rest = rest.shrink2(vec2(GAP + 2.0, 0.0));
        self.pads.show(ui, rest.cut_top(58.0), state);
        let mut tools = rest.cut_top(26.0);
        for (page, name) in [(Page::Sound, "Sound"), (Page::Sequencer, "Sequencer"), (Page::Mixer, "Mixer")] {
            if ui
                .toggle(
                    tools.cut_left(if page == Page::Sequencer { 88.0 } else { 68.0 }),
                    name,
                    name,
                    state.page == page,
                    theme::TEXT,
                )
                .clicked()
            {
                state.page = page;
            }
        }
        match state.page {
            Page::Sound => self.sound.show(ui, tools, rest, state),
            Page::Sequencer => self.sequencer.show(ui, tools, rest, state),
            Page::Mixer => mixer::show(ui, rest, state),
        }
        dialogs::show(ui.ctx(), state);
        self.footer(ui, footer, window);
        self.shape.follow(ui.ctx(), window.size(), &mut self.state);
        if self.state.session.commit(ui.input(|input| input.pointer.primary_down())) {
            ui.ctx().request_repaint();
        }
    }

    fn footer(&mut self, ui: &mut Ui, mut rect: Rect, window: Rect) {
        self.shape.corner(ui, window);
        rect = Rect::from_min_max(rect.min + vec2(GAP + 2.0, 0.0), rect.max - vec2(22.0, 4.0));
        shape::zoom_menu(ui, rect.cut_right(70.0));
        let session = &mut self.state.session;
        if session.notice.is_some() && ui.push(rect.cut_left(64.0), "Dismiss", "Dismiss").clicked() {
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
