//! The CLAP adapter.

mod events;
mod factory;
mod gui;
mod host;
mod instance;
mod main_thread;
mod names;
mod note_ports;
mod params;
mod plugin;
mod preset_discovery;
mod preset_load;
mod streams;
