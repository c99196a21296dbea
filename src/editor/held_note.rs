//! The one note that the window holds.
//!
//! A widget asks for the note on every frame that it wants it. So the note ends whatever becomes of the widget.

use egui::Context;

use super::session::Session;
use crate::engine::Action;

/// The shortest note, so that a tap that begins and ends within a frame is still heard.
const MIN_SECONDS: f64 = 0.1;

#[derive(Default)]
pub struct HeldNote {
    /// The part that has been asked for on this frame, and the action that strikes it.
    wanted: Option<(usize, Action)>,
    /// The value of `wanted` on the last frame.
    held: Option<(usize, Action)>,
    /// The part that has yet to be released, and the time at which it was struck.
    sounding: Option<(usize, f64)>,
}

impl HeldNote {
    pub fn hold(&mut self, part: usize, strike: Action) {
        self.wanted = Some((part, strike));
    }

    /// Strikes or releases the note, according to what this frame's widgets have asked for.
    pub fn end_frame(&mut self, context: &Context, session: &Session) {
        let time = context.input(|input| input.time);
        let wanted = self.wanted.take();
        let is_same = match (self.held, wanted) {
            // A pad's velocity changes with the pointer, which must not strike the part again.
            (Some((held, Action::Strike { .. })), Some((part, Action::Strike { .. }))) => held == part,
            (held, wanted) => held == wanted,
        };
        match wanted {
            Some((part, strike)) if !is_same => {
                self.release(session);
                session.audition(strike);
                self.sounding = Some((part, time));
            }
            None if self.sounding.is_some_and(|(_, since)| time - since >= MIN_SECONDS) => {
                self.release(session)
            }
            _ => {}
        }
        self.held = wanted;
        if self.sounding.is_some() {
            context.request_repaint();
        }
    }

    pub fn release(&mut self, session: &Session) {
        self.held = None;
        if let Some((part, _)) = self.sounding.take() {
            session.audition(Action::Release { part });
        }
    }
}
