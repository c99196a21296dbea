//! The window, on egui. It reaches the plugin only through [`PluginAccess`].
//!
//! Widgets change a working copy of the preset. After each frame the [`Session`](session::Session) finds what differs,
//! tells the host, and records the change for undo, so no widget has to.

mod activity;
mod ardour;
mod audition;
mod dialogs;
mod drag_out;
mod drops;
mod fitting;
mod fonts;
mod footer;
mod guard;
mod header;
mod held_note;
mod history;
mod job;
mod keyboard;
mod layout;
mod loading;
mod locking;
mod macros;
mod mixer;
mod modulation;
mod notice;
mod pad_menu;
mod pads;
mod params;
mod recorder;
mod route_editing;
mod selection;
mod sequencer;
mod session;
mod sizing;
mod sound;
mod state;
mod theme;
mod user_files;
mod widgets;

pub use drag_out::take_dragged_file;
pub use guard::GuardedEditor;
pub use keyboard::wants_keys;
pub use session::{Edit, Outdated, PluginAccess};
pub use sizing::{MIN_SIZE, ZOOMS, size_and_zoom, zoom_that_fits};
pub use widgets::{preset_folder, preset_title};
