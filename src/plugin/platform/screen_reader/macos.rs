//! VoiceOver has no adapter, because AccessKit's could crash the host in two ways.
//!
//! AccessKit's adapter keeps a subclass of the toolkit's class of view, which the toolkit disposes of with each window.
//! It also registers its own classes under fixed names, and panics inside a call from AppKit if another plugin, or
//! Squall in its other format, has taken them.

use baseview::WindowContext;
use egui::accesskit::TreeUpdate;

use super::requests::Requests;

pub enum Adapter {}

impl Adapter {
    pub fn new(_: &WindowContext, _: &Requests) -> Option<Self> {
        None
    }

    pub fn update(&mut self, _: &WindowContext, _: TreeUpdate, _has_keys: bool) {
        match *self {}
    }
}
