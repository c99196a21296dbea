//! Squall: a synthesized drum kit and more, as a VST3 and CLAP plugin and a command line.
//!
//! The crate is an application. Its only public item is the command line's entry point; the
//! plugin is reached through the symbols that the two formats define. `docs/architecture.md`
//! explains the modules, and the one direction in which they depend on each other.

mod cli;
mod codecs;
mod dsp;
mod editor;
mod engine;
mod files;
mod fit;
mod kit;
mod kit_import;
mod library;
mod panics;
mod params;
mod plugin;
mod preset;
mod render;
mod sequencer;
mod threads;
mod voices;

// These tests reach private items, so they are compiled as part of the library.
#[cfg(test)]
#[path = "../tests/library/mod.rs"]
mod tests;

pub use cli::run_command_line;
