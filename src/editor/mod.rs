//! The window, on egui. It reaches the plugin only through [`Host`].
//!
//! Widgets change a working copy of the preset. After each frame the [`Session`] finds what
//! differs, tells the host, and notes it for undo, so no widget has to.

mod dialogs;
mod header;
mod history;
mod job;
mod live;
mod mixer;
mod pads;
mod sequencer;
mod session;
mod shelf;
mod sound;
mod theme;
mod widgets;

use std::path::PathBuf;

use egui::{Context, Rect, Sense, Ui, Vec2, ViewportCommand, vec2};

pub use session::Host;

use crate::files::Preferences;
use dialogs::Dialog;
use live::Live;
use session::{Notice, Session};
use shelf::Shelf;
use theme::GAP;
use widgets::{Area, Cut};

const USUAL_SIZE: Vec2 = vec2(1_200.0, 760.0);
pub const LEAST_SIZE: Vec2 = vec2(1_000.0, 620.0);
const MOST_SIZE: Vec2 = vec2(3_000.0, 2_000.0);
pub const ZOOMS: [f32; 5] = [0.8, 1.0, 1.25, 1.5, 2.0];
/// A new size is remembered once it has stood this long.
const SETTLING_SECONDS: f64 = 0.5;

pub fn size_and_zoom(preferences: &Preferences) -> (Vec2, f32) {
    let size = preferences.size.map_or(USUAL_SIZE, Vec2::from).clamp(LEAST_SIZE, MOST_SIZE);
    (size, preferences.zoom.filter(|zoom| ZOOMS.contains(zoom)).unwrap_or(1.0))
}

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
struct Desk {
    session: Session,
    shelf: Shelf,
    live: Live,
    page: Page,
    part: usize,
    /// The pattern and the lane on show.
    pattern: usize,
    lane: usize,
    dialog: Option<Dialog>,
}

pub struct Editor {
    desk: Desk,
    pads: pads::Pads,
    sound: sound::SoundPage,
    sequencer: sequencer::SequencerPage,
    is_styled: bool,
    /// The size and zoom last seen, and since when, if they are yet to be remembered.
    shape: Option<((Vec2, f32), Option<f64>)>,
}

impl Editor {
    /// `folder` holds the user's presets.
    pub fn new(host: Box<dyn Host>, folder: PathBuf) -> Self {
        let session = Session::new(host);
        let pattern = session.sound.patch.sequencer().pattern - 1;
        let desk = Desk {
            session,
            shelf: Shelf::new(folder),
            live: Live::default(),
            page: Page::Sound,
            part: 0,
            pattern,
            lane: 0,
            dialog: None,
        };
        Self {
            desk,
            pads: Default::default(),
            sound: Default::default(),
            sequencer: Default::default(),
            is_styled: false,
            shape: None,
        }
    }

    /// Carries on in a new window, with its page and its undo history.
    pub fn reopen(&mut self, host: Box<dyn Host>) {
        self.desk.session.reconnect(host);
        (self.is_styled, self.shape, self.desk.live) = (false, None, Live::default());
    }

    pub fn show(&mut self, ui: &mut Ui) {
        if !std::mem::replace(&mut self.is_styled, true) {
            theme::apply(ui.ctx());
            ui.set_style(ui.ctx().global_style());
        }
        let desk = &mut self.desk;
        if desk.session.follow_host() {
            desk.shelf.follow(&mut desk.session);
        }
        desk.live.update(ui.ctx(), desk.session.monitor(), desk.part);

        let window = ui.ctx().content_rect();
        ui.painter().with_clip_rect(window).rect_filled(window, 0.0, theme::BACKGROUND);
        let mut rest = Rect::from_min_size(window.min, window.size().max(LEAST_SIZE));
        ui.set_clip_rect(window);
        header::show(ui, rest.cut_top(48.0), desk);
        let footer = rest.cut_bottom(22.0);
        rest = rest.shrink2(vec2(GAP + 2.0, 0.0));
        self.pads.show(ui, rest.cut_top(58.0), desk);
        let mut tools = rest.cut_top(26.0);
        for (page, name) in [(Page::Sound, "Sound"), (Page::Sequencer, "Sequencer"), (Page::Mixer, "Mixer")] {
            if ui
                .toggle(
                    tools.cut_left(if page == Page::Sequencer { 88.0 } else { 68.0 }),
                    name,
                    name,
                    desk.page == page,
                    theme::TEXT,
                )
                .clicked()
            {
                desk.page = page;
            }
        }
        match desk.page {
            Page::Sound => self.sound.show(ui, tools, rest, desk),
            Page::Sequencer => self.sequencer.show(ui, tools, rest, desk),
            Page::Mixer => mixer::show(ui, rest, desk),
        }
        dialogs::show(ui.ctx(), desk);
        self.footer(ui, footer, window);
        self.remember_shape(ui.ctx(), window.size());
        if self.desk.session.commit(ui.input(|input| input.pointer.primary_down())) {
            ui.ctx().request_repaint();
        }
    }

    fn footer(&mut self, ui: &mut Ui, mut rect: Rect, window: Rect) {
        let corner = Rect::from_min_max(window.max - Vec2::splat(18.0), window.max);
        let grip = ui
            .labelled(corner, "Resize the window", Sense::drag())
            .on_hover_cursor(egui::CursorIcon::ResizeNwSe);
        for reach in [6.0, 10.0, 14.0] {
            ui.painter().line_segment(
                [corner.max - vec2(reach, 3.0), corner.max - vec2(3.0, reach)],
                (1.0, theme::DIM),
            );
        }
        if let Some(pointer) = grip.interact_pointer_pos().filter(|_| grip.drag_delta() != Vec2::ZERO) {
            ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(
                (pointer.to_vec2() + Vec2::splat(8.0)).clamp(LEAST_SIZE, MOST_SIZE),
            ));
        }
        rect = Rect::from_min_max(rect.min + vec2(GAP + 2.0, 0.0), rect.max - vec2(22.0, 4.0));
        let percent = |zoom: f32| format!("{} %", 100.0 * zoom);
        ui.menu(rect.cut_right(70.0), "Zoom", &percent(ui.ctx().zoom_factor()), |ui| {
            for zoom in ZOOMS {
                if ui.button(percent(zoom)).clicked() {
                    ui.ctx().set_zoom_factor(zoom);
                }
            }
        });
        let session = &mut self.desk.session;
        if session.notice.is_some() && ui.push(rect.cut_left(64.0), "Dismiss", "Dismiss").clicked() {
            session.notice = None;
        }
        match &session.notice {
            Some(Notice::Done(text)) => ui.note(rect, text, theme::TEXT),
            Some(Notice::Failed(error)) => ui.note(rect, &error.to_string(), theme::ALARM),
            None => ui.note(rect, &session.sound.description, theme::DIM),
        }
    }

    fn remember_shape(&mut self, context: &Context, size: Vec2) {
        let (now, shape) = (context.input(|input| input.time), (size.round(), context.zoom_factor()));
        let (seen, since) = self.shape.get_or_insert((shape, None));
        if std::mem::replace(seen, shape) != shape {
            *since = Some(now);
        }
        if since.take_if(|since| now - *since >= SETTLING_SECONDS).is_some() {
            let Desk { shelf, session, .. } = &mut self.desk;
            shelf.prefer(session, |preferences| {
                (preferences.size, preferences.zoom) = (Some(shape.0.into()), Some(shape.1))
            });
        } else if since.is_some() {
            context.request_repaint();
        }
    }
}
