//! The editor, driven through egui_kittest. Its host logs edits but never processes.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use tempfile::TempDir;

use super::fitting::write_wav;
use super::instance::Instance;
use super::measure::Sound;
use super::take::{Take, guarded};
use crate::dsp::Stereo;
use crate::editor::{self, GuardedEditor, PluginAccess};
use crate::engine::{self, Engine, Outputs, Transport};
use crate::kit::catalog;
use crate::library;
use crate::plugin::bridge::Bridge;
use crate::plugin::edits::{Edits, Gesture};
use crate::plugin::shared::Shared;
use crate::preset::{Preset, state};

const FRAME_SECONDS: f32 = 0.05;
/// The heights on a pad, as shares from its top, of the zones that take a file. Only a texture has the second.
pub const AS_IT_IS: f32 = 0.3;
pub const AS_SOURCE: f32 = 0.45;
pub const FIT: f32 = 0.8;

pub struct TestEditor {
    pub harness: Harness<'static, GuardedEditor>,
    pub shared: Arc<Shared>,
    pub folder: TempDir,
    log: Arc<Mutex<String>>,
}

#[derive(Debug)]
struct DroppedPath(PathBuf);

impl egui::DroppedFile for DroppedPath {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        Err("the window reads files by their paths".to_owned())
    }
}

fn log_edits(edits: &Edits, log: &mut String) {
    edits.take_gestures(|_, gesture| {
        log.push(match gesture {
            Gesture::Begin => 'b',
            Gesture::Set(_) => 's',
            Gesture::End => 'e',
        })
    });
    log.extend((!edits.take_batch().is_empty()).then_some('m'));
    log.extend(edits.take_dirty().then_some('d'));
}

impl TestEditor {
    pub fn new() -> Self {
        Self::through(|bridge| bridge)
    }

    pub fn of_effect() -> Self {
        Self::of(Shared::new(true), |bridge| bridge)
    }

    /// Makes an editor with a test's own layer between it and the plugin.
    pub fn through<H: PluginAccess + Clone + 'static>(wrap: impl FnOnce(Bridge) -> H) -> Self {
        Self::of(Shared::default(), wrap)
    }

    fn of<H: PluginAccess + Clone + 'static>(shared: Shared, wrap: impl FnOnce(Bridge) -> H) -> Self {
        let shared = Arc::new(shared);
        let log = Arc::<Mutex<String>>::default();
        let folder = TempDir::new().unwrap();
        let host = (Arc::clone(&shared), Arc::clone(&log));
        let editor = GuardedEditor::new(wrap(Bridge(Arc::clone(&shared))), folder.path().to_owned());
        let frame = move |ui: &mut egui::Ui, editor: &mut GuardedEditor| {
            editor.show(ui);
            log_edits(&host.0.edits, &mut host.1.lock().unwrap());
        };
        let harness = Harness::builder()
            .with_size(editor::MIN_SIZE)
            .with_step_dt(FRAME_SECONDS)
            .build_ui_state(frame, editor);
        Self { harness, shared, folder, log }
    }

    /// Runs until the window asks for no more frames.
    pub fn rest(&mut self) {
        let is_idle = (0..2_000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(5));
            self.harness.try_run().is_ok()
        });
        assert!(is_idle, "the window repaints for ever");
    }

    pub fn click(&mut self, name: &str) {
        self.harness.get_by_label(name).click();
        self.rest();
    }

    pub fn click_all(&mut self, names: &[&str]) {
        names.iter().for_each(|name| self.click(name));
    }

    pub fn click_at(&mut self, name: &str, x: f32, y: f32) {
        self.drag(self.place(name, x, y), Vec2::ZERO, Modifiers::NONE);
    }

    pub fn keys(&mut self, keys: &[Key]) {
        for &key in keys {
            self.harness.key_press(key);
            self.rest();
        }
    }

    pub fn type_text(&mut self, text: &str) {
        self.harness.event(Event::Text(text.to_owned()));
        self.rest();
    }

    /// What a screen reader says of a widget after its name and value.
    pub fn description(&self, name: &str) -> String {
        self.harness.get_by_label(name).accesskit_node().description().unwrap_or_default()
    }

    pub fn is_dim(&self, name: &str) -> bool {
        self.description(name).contains("It does nothing now")
    }

    /// Loads a preset as the host would.
    pub fn load(&mut self, preset: &Preset) {
        assert!(self.shared.load_state(&state::encode(preset)[..]));
        self.rest();
    }

    pub fn load_factory(&mut self, name: &str) {
        self.load(&library::factory_preset(name).unwrap());
    }

    /// Lets time pass in the window.
    pub fn wait(&mut self, seconds: f32) {
        self.harness.run_steps((seconds / FRAME_SECONDS) as usize);
    }

    /// The plugin's audio thread, which knows that the window is open.
    pub fn instance(&self) -> Instance {
        self.shared.is_window_open.store(true, Ordering::Relaxed);
        Instance::new(Arc::clone(&self.shared)).active(48_000.0)
    }

    /// Undoes one step, which must lead to this sound.
    #[track_caller]
    pub fn undo_to(&mut self, before: &Preset) {
        assert!(self.saved() != *before, "there is nothing to undo");
        self.click("Undo");
        assert!(self.saved() == *before, "{}", self.saved().to_toml());
    }

    /// The text that the last frame painted.
    pub fn painted_texts(&self) -> Vec<String> {
        let shapes = self.harness.output().shapes.iter();
        shapes
            .filter_map(|clipped| {
                if let egui::Shape::Text(text) = &clipped.shape {
                    Some(text.galley.text().to_owned())
                } else {
                    None
                }
            })
            .collect()
    }

    /// Finds a preset in the browser by its name, and loads it.
    pub fn choose_preset(&mut self, name: &str) {
        self.click("Browse presets");
        self.type_text(&name.replace(['/', '-'], " "));
        self.keys(&[Key::Enter]);
    }

    /// Writes a sound into the test's folder.
    pub fn wav(&self, name: &str, sound: &Sound) -> PathBuf {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        write_wav(sound, &path);
        path
    }

    pub fn drop_on(&mut self, name: &str, paths: &[&Path]) {
        self.drop_at(name, AS_IT_IS, paths);
    }

    pub fn drop_at(&mut self, name: &str, height: f32, paths: &[&Path]) {
        self.begin_drop(name, height, paths);
        self.finish();
    }

    pub fn begin_drop(&mut self, name: &str, height: f32, paths: &[&Path]) {
        self.harness.hover_at(self.place(name, 0.5, height));
        self.harness.step();
        self.drop_files(paths);
    }

    /// Drops files where the pointer is.
    pub fn drop_files(&mut self, paths: &[impl AsRef<Path>]) {
        self.harness.input_mut().dropped_files =
            paths.iter().map(|path| Arc::new(DroppedPath(path.as_ref().into())) as _).collect();
        self.harness.step();
    }

    /// Waits for any fit to end. The window repaints slowly while it fits, so `rest` alone does not wait for a fit.
    pub fn finish(&mut self) {
        self.rest();
        while self.shows("Cancel the ") {
            std::thread::sleep(std::time::Duration::from_millis(10));
            self.harness.step();
        }
        self.rest();
    }

    /// Runs the audio thread's side as a host that is stopped would, with the window open.
    pub fn process(&self, engine: &mut Engine, seconds: f64, events: &[engine::Action]) -> Sound {
        let mut sound = Sound::of(seconds, |_| 0.0);
        let mut outputs = Outputs::new(Stereo::new(&mut sound.left, &mut sound.right));
        self.shared.assets.receive().into_iter().for_each(|assets| engine.replace_assets(assets));
        let changes =
            self.shared.params.take_changes().map(|(param, value)| engine::Action::Set { param, value });
        let events = changes.chain(events.iter().copied()).map(|action| engine::Event { frame: 0, action });
        guarded(|| {
            _ = engine.process_monitored(events, &Transport::default(), &mut outputs, &self.shared.monitor)
        });
        sound
    }

    /// What the window has asked the audio thread to play.
    pub fn heard(&self) -> Sound {
        self.process(&mut self.shared.new_engine(48_000.0), 1.0, &[])
    }

    pub fn right_click(&mut self, name: &str) {
        self.harness.get_by_label(name).click_secondary();
        self.rest();
    }

    pub fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    pub fn place(&self, name: &str, x: f32, y: f32) -> Pos2 {
        self.harness.get_by_label(name).rect().lerp_inside(vec2(x, y))
    }

    pub fn drag(&mut self, from: Pos2, by: Vec2, modifiers: Modifiers) {
        let button =
            |pos, pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers };
        let moves = (1..=4).map(|step| Event::PointerMoved(from + by * step as f32 / 4.0));
        for event in [Event::PointerMoved(from), button(from, true)]
            .into_iter()
            .chain(moves)
            .chain([button(from + by, false)])
        {
            self.harness.event_modifiers(event, modifiers);
        }
        self.rest();
    }

    pub fn enter(&mut self, field: &str, text: &str) {
        self.click(field);
        if !field.starts_with("Type ") {
            self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        }
        self.harness.event(Event::Text(text.to_owned()));
        self.rest();
        assert!(editor::wants_keys(&self.harness.ctx));
        self.harness.key_press(Key::Enter);
        self.rest();
    }

    /// The sound as the host would save it.
    pub fn saved(&self) -> Preset {
        let mut bytes = Vec::new();
        assert!(self.shared.save_state(&mut bytes));
        state::decode(bytes.as_slice()).unwrap()
    }

    pub fn value(&self, id: &str) -> f32 {
        self.saved().patch.get(catalog().find(id).unwrap())
    }

    /// The sound as the audio thread would get it.
    pub fn take(&self) -> Take {
        Take {
            patch: self.shared.params.playing_patch(),
            assets: (*self.shared.assets.current()).clone(),
            ..Take::of("init")
        }
    }

    pub fn render(&self) -> Sound {
        self.take().set("sequencer.on", true).set("kick.decay", 0.05).render(1.0)
    }

    /// A letter for each thing that the host was told: begin, set, end, many at once, dirty.
    pub fn told(&self) -> String {
        let mut log = self.log.lock().unwrap();
        log_edits(&self.shared.edits, &mut log);
        std::mem::take(&mut log)
    }

    /// Presses the mouse button at a position, and keeps it down.
    pub fn press(&mut self, pos: Pos2) {
        self.harness.hover_at(pos);
        self.harness.drag_at(pos);
        self.harness.run_steps(2);
    }
}
