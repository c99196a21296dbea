//! The window, on egui. It reaches the plugin only through [`PluginAccess`].
//!
//! Widgets change a working copy of the preset. After each frame the [`Session`](session::Session) finds what
//! differs, tells the host, and notes it for undo, so no widget has to.

mod activity;
mod dialogs;
mod fitting;
mod guard;
mod header;
mod history;
mod job;
mod layout;
mod macros;
mod mixer;
mod modulation;
mod pads;
mod route_editing;
mod sequencer;
mod session;
mod sizing;
mod sound;
mod state;
mod theme;
mod user_files;
mod widgets;

use egui::Context;

pub use guard::GuardedEditor;
pub use session::{Edit, Outdated, PluginAccess};
pub use sizing::{LEAST_SIZE, ZOOMS, size_and_zoom};

/// Keys are the host's, unless text is being typed.
pub fn wants_keys(context: &Context) -> bool {
    context.text_edit_focused()
}
