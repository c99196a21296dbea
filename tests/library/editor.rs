//! The editor, driven through egui_kittest. Its host takes note of edits but never processes.

use std::sync::{Arc, Mutex};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use tempfile::TempDir;

use super::measure::Sound;
use super::take::Take;
use crate::editor::{self, GuardedEditor, PluginAccess};
use crate::kit::catalog;
use crate::plugin::bridge::Bridge;
use crate::plugin::edits::{Edits, Gesture};
use crate::plugin::shared::Shared;
use crate::preset::{Preset, state};

pub struct TestEditor {
    pub harness: Harness<'static, GuardedEditor>,
    pub shared: Arc<Shared>,
    pub folder: TempDir,
    log: Arc<Mutex<String>>,
}

fn take_note(edits: &Edits, log: &mut String) {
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

    /// With a test's own layer between the editor and the plugin.
    pub fn through<H: PluginAccess + Clone + 'static>(wrap: impl FnOnce(Bridge) -> H) -> Self {
        let (shared, log) = (Arc::<Shared>::default(), Arc::<Mutex<String>>::default());
        let (folder, host) = (TempDir::new().unwrap(), (Arc::clone(&shared), Arc::clone(&log)));
        let editor = GuardedEditor::new(wrap(Bridge(Arc::clone(&shared))), folder.path().to_owned());
        let frame = move |ui: &mut egui::Ui, editor: &mut GuardedEditor| {
            editor.show(ui);
            take_note(&host.0.edits, &mut host.1.lock().unwrap());
        };
        let harness =
            Harness::builder().with_size(editor::LEAST_SIZE).with_step_dt(0.05).build_ui_state(frame, editor);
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
        take_note(&self.shared.edits, &mut log);
        std::mem::take(&mut log)
    }

    /// Presses the button there, and keeps it down.
    pub fn press(&mut self, pos: Pos2) {
        self.harness.hover_at(pos);
        self.harness.drag_at(pos);
        self.harness.run_steps(2);
    }
}
