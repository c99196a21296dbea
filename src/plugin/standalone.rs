//! The window without a host, beside the framework's own audio and MIDI.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use nice_plug::prelude::nice_export_standalone_with_args;

use super::window::Window;
use super::{Instrument, Shared, platform};

/// Runs the window until it is closed, and returns whether the window and the audio could run.
pub fn run_standalone(options: Vec<String>) -> bool {
    let shared = Arc::<Shared>::default();
    let signals = &shared.standalone;
    // The framework keeps its thread until the audio stops, and macOS needs the main one for the window.
    let run_audio = || {
        let arguments = ["squall open".to_owned()].into_iter().chain(options);
        let has_run = shared.lend(|| nice_export_standalone_with_args::<Instrument, _>(arguments));
        if has_run && !signals.is_closed.load(Ordering::Relaxed) {
            // The audio was interrupted, or the device has gone.
            std::process::exit(0);
        }
        has_run
    };
    std::thread::scope(|scope| {
        let audio = scope.spawn(run_audio);
        while !signals.has_played.load(Ordering::Relaxed) && !audio.is_finished() {
            std::thread::sleep(Duration::from_millis(5));
        }
        let was_shown = !audio.is_finished() && platform::can_open_window() && {
            platform::assume_standalone();
            Window::new(Arc::clone(&shared)).run_until_closed()
        };
        signals.is_closed.store(true, Ordering::Relaxed);
        audio.join().unwrap_or(false) && was_shown
    })
}
