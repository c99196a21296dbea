//! A strict DAW, for either plugin format.
//!
//! It has a UI thread with a run loop, an audio thread that automates all the while, and real windows
//! that it works with a real pointer and keyboard. A test fails if the plugin calls the host on the
//! wrong thread, breaks off a gesture, leaks a handler, a window, a file or a thread, hangs, or panics on
//! any thread.

mod audio;
#[cfg(not(target_os = "macos"))]
mod cases;
#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(target_os = "macos", path = "macos/mod.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod desktop;
mod format;
mod process;
#[cfg(not(target_os = "macos"))]
mod stress;
mod user;
#[cfg(windows)]
mod windows_cases;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

pub use desktop::Frame;
pub use format::{Input, Plugin, Processor, Quirks, Resizing, Setup};
pub use user::places;

use crate::Instance;
use crate::calls::Calls;
use audio::{AudioThread, Channel, Meter};
use desktop::Desktop;

/// The parameters that the audio thread automates. No test moves them in the window.
const AUTOMATED: [&str; 4] = ["Snare Tone", "Bass Pan", "Kick Tune", "Master Reverb Size"];

struct Track {
    plugin: Instance,
    frame: Option<Rc<Frame>>,
    /// The track's meter, while the track is active.
    meter: Option<Arc<Mutex<Meter>>>,
}

pub struct Daw {
    /// The audio thread, which ends before the tracks do, even when a test has failed.
    audio: AudioThread<<Instance as Plugin>::Processor>,
    tracks: BTreeMap<usize, Track>,
    desktop: Option<Rc<Desktop>>,
    faults: BTreeSet<String>,
}

impl Daw {
    /// Runs the calling test with no display. `test` must be a closure in that test's own body.
    pub fn run(test: impl FnOnce(&mut Self)) {
        Self::run_as(false, test);
    }

    pub fn run_with_display(test: impl FnOnce(&mut Self)) {
        Self::run_as(true, test);
    }

    fn run_as(has_display: bool, test: impl FnOnce(&mut Self)) {
        let path = std::any::type_name_of_val(&test).trim_end_matches("::{{closure}}");
        process::in_own_process(path.split_once("::").unwrap().1, has_display, || {
            let desktop = has_display.then(|| Rc::new(Desktop::new()));
            let mut daw = Self {
                audio: AudioThread::start(),
                tracks: BTreeMap::new(),
                desktop,
                faults: BTreeSet::new(),
            };
            // The graphics driver keeps some of what its first window opens.
            let first = daw.add();
            if has_display {
                daw.open(first, Quirks::default());
                daw.wait_until_drawn(first);
            }
            daw.remove_all();
            daw.run_for(Duration::from_millis(200));
            let before = desktop::resources_in_use();

            test(&mut daw);

            daw.remove_all();
            assert!(daw.faults.is_empty(), "{:#?}", daw.faults);
            daw.wait_until("the plugin has given back its files, threads and keys", |_| {
                desktop::resources_in_use().iter().zip(before).all(|(now, before)| *now <= before)
            });
        });
    }

    fn track(&mut self, track: usize) -> &mut Track {
        self.tracks.get_mut(&track).unwrap()
    }

    pub fn plugin(&mut self, track: usize) -> &mut Instance {
        &mut self.track(track).plugin
    }

    pub fn calls(&self, track: usize) -> Arc<Calls> {
        Arc::clone(self.tracks[&track].plugin.calls())
    }

    pub fn frame(&self, track: usize) -> Rc<Frame> {
        self.tracks[&track].frame.clone().unwrap()
    }

    pub fn add(&mut self) -> usize {
        self.insert(Instance::create())
    }

    pub fn add_effect(&mut self) -> usize {
        self.insert(Instance::create_effect())
    }

    fn insert(&mut self, plugin: Instance) -> usize {
        let track = self.tracks.last_key_value().map_or(0, |(last, _)| last + 1);
        self.tracks.insert(track, Track { plugin, frame: None, meter: None });
        track
    }

    /// Adds a track that is playing, with its window open and drawn.
    pub fn add_open(&mut self, quirks: Quirks) -> usize {
        let track = self.add();
        self.activate(track, Setup::default());
        self.open(track, quirks);
        self.wait_until_drawn(track);
        track
    }

    pub fn activate(&mut self, track: usize, setup: Setup) {
        let meter = Arc::default();
        let plugin = self.plugin(track);
        let automated = AUTOMATED.map(|name| plugin.id_of(name)).into();
        let processor = plugin.activate(setup);
        self.audio.add(track, Channel { processor, setup, automated, meter: Arc::clone(&meter) });
        self.track(track).meter = Some(meter);
    }

    pub fn deactivate(&mut self, track: usize) {
        if self.track(track).meter.take().is_some() {
            let processor = self.audio.remove(track);
            self.plugin(track).deactivate(processor);
        }
    }

    pub fn open(&mut self, track: usize, quirks: Quirks) {
        let frame = Rc::new(Frame::new(self.desktop.as_ref().unwrap()));
        if quirks.shows_late {
            frame.hold_back_child();
        }
        self.plugin(track).open(&frame, quirks);
        if quirks.shows_late {
            self.run_for(Duration::from_millis(100));
            frame.show_child();
        }
        self.track(track).frame = Some(frame);
    }

    pub fn close(&mut self, track: usize) {
        if let Some(frame) = self.track(track).frame.take() {
            self.plugin(track).close();
            self.calls(track).require(frame.child_size().is_none(), "the window outlived its closing");
        }
    }

    /// Closes, deactivates and destroys a track's plugin, with no pause between.
    pub fn remove(&mut self, track: usize) {
        self.close(track);
        self.deactivate(track);
        let calls = self.calls(track);
        self.tracks.remove(&track);
        calls.require(
            Arc::strong_count(&calls) == 1,
            "the plugin kept a reference to one of the host's objects",
        );
        self.faults.extend(calls.take_faults());
        process::mark_progress();
    }

    fn remove_all(&mut self) {
        while let Some(&track) = self.tracks.keys().next() {
            self.remove(track);
        }
    }

    fn turn(&mut self) {
        process::mark_progress();
        self.desktop.as_ref().inspect(|desktop| desktop.dispatch());
        self.tracks.values_mut().for_each(|track| track.plugin.idle());
        std::thread::sleep(Duration::from_millis(2));
    }

    /// Runs the UI thread's loop until a condition holds, and returns whether it held before the timeout.
    fn run_until(&mut self, timeout: Duration, mut is_done: impl FnMut(&mut Self) -> bool) -> bool {
        let start = Instant::now();
        while !is_done(self) {
            if start.elapsed() >= timeout {
                return false;
            }
            self.turn();
        }
        true
    }

    pub fn run_for(&mut self, time: Duration) {
        self.run_until(time, |_| false);
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, is_done: impl FnMut(&mut Self) -> bool) {
        assert!(self.run_until(process::MAX_WAIT, is_done), "gave up waiting until {what}");
    }

    /// Waits for new sound from an active track.
    #[track_caller]
    pub fn wait_until_heard(&mut self, track: usize) {
        let meter = self.track(track).meter.clone().unwrap();
        *meter.lock().unwrap() = Meter::default();
        self.wait_until("it sounds", |_| meter.lock().unwrap().peak > 0.01);
    }
}
