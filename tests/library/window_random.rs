//! The window under a user who does anything in any order, while the host plays and loads states.
//!
//! A seed fixes the user's choices, but not the window's own dice, or when work in the background ends.

use std::collections::BTreeSet;
use std::path::PathBuf;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Vec2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

use super::dice::{Dice, for_each_case};
use super::editor::TestEditor;
use super::fitting::write_wav;
use super::instance::Instance;
use super::measure::{Sound, tone};
use super::take::Take;
use crate::codecs::midi;
use crate::engine::Action;
use crate::files::listing;
use crate::kit::PARTS;
use crate::library;
use crate::plugin::shared::Shared;
use crate::preset::Preset;

const STEPS: usize = 40;
const RATE: f32 = 22_050.0;
const PRESETS: [&str; 8] = [
    "init",
    "bass/reese",
    "groove/house",
    "groove/live-cloud",
    "kit/acoustic",
    "cloud/glass-pad",
    "effect/cloud",
    "effect/talking-snare",
];
/// Labels that lead to whole features, and would seldom be found among the hundreds of knobs.
const FEATURE_LABELS: [&str; 38] = [
    "Sound",
    "Sequencer",
    "Mixer",
    "Modulation",
    " pad",
    "piano roll",
    " notes",
    " steps",
    "Link",
    "chain",
    " lane",
    "ock",
    "Velocities",
    "Undo",
    "Redo",
    " preset",
    " the part",
    "New kit",
    " kit",
    " drum of its kind",
    "Freeze",
    "Record",
    "Choose ",
    "Fit ",
    "Load ",
    ".wav",
    " only",
    "Save",
    "Drag as",
    "Model",
    "Play the model",
    "Follow",
    "Swap with",
    "One part",
    "Turn the ",
    "ayer",
    "Zoom in",
    "Locate",
];
const KEYS: [Key; 11] = [
    Key::Enter,
    Key::Enter,
    Key::Escape,
    Key::Escape,
    Key::Tab,
    Key::ArrowDown,
    Key::ArrowUp,
    Key::ArrowRight,
    Key::Delete,
    Key::End,
    Key::F10,
];

struct User<'a> {
    editor: TestEditor,
    instance: Instance,
    dice: &'a mut Dice,
    files: Vec<PathBuf>,
    /// The sound that the host last loaded.
    start: Preset,
    pointer: Pos2,
    is_button_down: bool,
    log: Vec<String>,
}

fn write_files(editor: &TestEditor) -> Vec<PathBuf> {
    let folder = editor.folder.path().join("files");
    std::fs::create_dir(&folder).unwrap();
    let names = ["low.wav", "high.wav", "beat.mid", "five.scl", "pad.toml", "broken.wav", "gone.wav"];
    let paths = names.map(|name| folder.join(name));
    for (path, hz) in paths.iter().zip([110.0, 900.0]) {
        write_wav(&Sound::of(0.2, |time| 0.5 * tone(hz)(time) * (-30.0 * time).exp()), path);
    }
    let hits = [(0.0, Action::note_on(9, 36, 1.0)), (0.5, Action::note_on(9, 38, 0.5))];
    std::fs::write(&paths[2], midi::encode(&hits, &Default::default(), 2.0)).unwrap();
    std::fs::write(&paths[3], "Five\n5\n240.0\n480.0\n720.0\n960.0\n2/1\n").unwrap();
    std::fs::write(
        &paths[4],
        "format = 2\nkeys = 'cloud'\ncloud = { source = 'sample', sample = 'high.wav' }",
    )
    .unwrap();
    std::fs::write(&paths[5], "not audio").unwrap();
    let pack = folder.join("pack");
    std::fs::create_dir(&pack).unwrap();
    for (name, source) in
        [("kick 1", 0), ("kick 2", 1), ("tom 1", 0), ("tom 2", 1), ("cowbell", 1), ("vox", 1)]
    {
        std::fs::copy(&paths[source], pack.join(format!("{name}.wav"))).unwrap();
    }
    let map = folder.join("kit.sfz");
    std::fs::write(&map, "<group> key=38 <region> sample=low.wav <region> sample=high.wav <region> key=90 sample=low.wav loop_mode=loop_continuous loop_end=999").unwrap();
    paths.into_iter().chain([pack, map]).collect()
}

/// Returns the lines that only one of two presets has.
fn difference(one: &Preset, other: &Preset) -> Vec<String> {
    let [one, other] =
        [one, other].map(|preset| BTreeSet::from_iter(preset.to_toml().lines().map(str::to_owned)));
    one.symmetric_difference(&other).cloned().collect()
}

impl<'a> User<'a> {
    fn new(mut editor: TestEditor, dice: &'a mut Dice) -> Self {
        let files = write_files(&editor);
        let instance = editor.instance().active(RATE);
        // The file browser opens beside the last sample that was loaded.
        editor.drop_on("Sampler A pad", &[&files[0]]);
        editor.click("Undo");
        let start = editor.saved();
        Self {
            editor,
            instance,
            dice,
            files,
            start,
            pointer: Pos2::ZERO,
            is_button_down: false,
            log: Vec::new(),
        }
    }

    /// One frame of the window, and a little audio.
    fn pass_time(&mut self) {
        self.editor.harness.step();
        self.instance.process(0.02, |time| 0.2 * tone(350.0)(time), &[]);
    }

    fn send(&mut self, event: Event, modifiers: Modifiers) {
        self.editor.harness.event_modifiers(event, modifiers);
        // Two events often arrive within one frame.
        if !self.dice.one_in(4) {
            self.pass_time();
        }
    }

    fn move_to(&mut self, place: Pos2) {
        self.pointer = place;
        self.send(Event::PointerMoved(place), Modifiers::NONE);
    }

    fn button(&mut self, button: PointerButton, pressed: bool, modifiers: Modifiers) {
        self.send(Event::PointerButton { pos: self.pointer, button, pressed, modifiers }, modifiers);
    }

    fn let_go(&mut self) {
        if std::mem::take(&mut self.is_button_down) {
            self.button(PointerButton::Primary, false, Modifiers::NONE);
        }
    }

    /// Moves the pointer to a widget, but not to one that would lead the file browser out of the test's folder.
    fn aim(&mut self) {
        let ways_out = listing::places().into_iter().chain(listing::drives()).map(|(name, _)| name);
        let ways_out: Vec<_> = ways_out.chain(["Up one folder".to_owned()]).collect();
        let nodes =
            self.editor.harness.query_all_by(|node| node.label().is_some() && node.bounding_box().is_some());
        let mut widgets: Vec<_> =
            nodes.map(|node| (node.accesskit_node().label().unwrap_or_default(), node.rect())).collect();
        widgets.retain(|(name, _)| !ways_out.contains(name));
        // A dialog or a menu comes last in the tree.
        let first = if self.dice.one_in(3) { widgets.len().saturating_sub(12) } else { 0 };
        let shown: Vec<_> = FEATURE_LABELS
            .iter()
            .filter(|word| widgets[first..].iter().any(|(name, _)| name.contains(*word)))
            .collect();
        let word = if shown.is_empty() || self.dice.one_in(3) { "" } else { self.dice.pick(&shown) };
        let choices: Vec<_> = widgets[first..].iter().filter(|(name, _)| name.contains(word)).collect();
        let (name, rect) = self.dice.pick(&choices);
        self.log.push(format!("at {name}"));
        let share = vec2(self.dice.unit(), self.dice.unit()) * 0.9 + Vec2::splat(0.05);
        self.move_to(rect.lerp_inside(share));
    }

    fn click(&mut self, button: PointerButton) {
        self.let_go();
        self.aim();
        for _ in 0..self.dice.pick(&[1, 1, 1, 1, 2]) {
            [true, false].into_iter().for_each(|pressed| self.button(button, pressed, Modifiers::NONE));
        }
    }

    /// Drags a widget. The button may stay down through the next steps.
    fn drag(&mut self) {
        self.let_go();
        self.aim();
        let modifiers = self.dice.pick(&[Modifiers::NONE, Modifiers::NONE, Modifiers::SHIFT]);
        self.button(PointerButton::Primary, true, modifiers);
        self.is_button_down = true;
        for _ in 0..=self.dice.below(3) {
            let by =
                vec2(self.dice.unit() - 0.5, self.dice.unit() - 0.5) * self.dice.pick(&[10.0, 100.0, 400.0]);
            self.move_to(self.pointer + by);
        }
        if self.dice.one_in(2) {
            self.let_go();
        }
    }

    /// Loads a factory preset or the present sound. Half of the loads are frozen.
    fn load_from_host(&mut self) {
        let mut preset = library::factory_preset(self.dice.pick(&PRESETS)).unwrap();
        if self.dice.one_in(3) {
            preset = self.editor.saved();
        }
        let mut other = Instance::effect().active(RATE);
        other.process(0.3, tone(600.0), &[]);
        other.set("cloud.freeze", true);
        preset.patch.set(crate::kit::catalog().freeze, self.dice.one_in(2).into());
        preset.set_frozen(other.shared.frozen());
        self.instance.load_preset(&preset);
        self.start = self.editor.saved();
    }

    fn step(&mut self) {
        let step = self.dice.below(40);
        self.log.push(format!("step {step}"));
        match step {
            0..17 => self.click(PointerButton::Primary),
            17..19 => self.click(PointerButton::Secondary),
            19..25 => self.drag(),
            25..30 => {
                let key = self.dice.pick(&KEYS);
                let modifiers = self.dice.pick(&[Modifiers::NONE, Modifiers::SHIFT]);
                self.log.push(format!("{key:?}"));
                self.editor.harness.key_press_modifiers(modifiers, key);
            }
            30..32 => {
                let text = self.dice.pick(&["kick", "0.3", "bass", "A2", "x/y", "900"]);
                self.send(Event::Text(text.to_owned()), Modifiers::NONE);
            }
            32..35 => {
                self.let_go();
                self.aim();
                let paths: Vec<_> =
                    (0..self.dice.pick(&[1, 1, 2])).map(|_| self.dice.pick(&self.files)).collect();
                self.log.push(format!("{paths:?}"));
                self.editor.drop_files(&paths);
            }
            35 => {
                self.aim();
                let notches = self.dice.pick(&[-3.0, 1.0]);
                self.send(super::window::notches(notches), Modifiers::NONE);
            }
            36 => self.load_from_host(),
            37 => {
                self.editor.harness.state_mut().close();
                self.let_go();
            }
            38 => {
                _ = self.instance.process(
                    0.1,
                    |_| 0.0,
                    &[Action::note_on(9, 38, 0.8), Action::NoteOff(crate::engine::Notes::ALL)],
                )
            }
            _ if self.is_button_down => {}
            _ => self.editor.finish(),
        }
        self.pass_time();
    }

    /// Lets go, closes every dialog and menu, ends a take, and waits for the background.
    fn settle(&mut self) {
        self.let_go();
        self.editor.finish();
        self.editor.keys(&[Key::Escape; 4]);
        self.editor.finish();
        self.pass_time();
        assert!(
            !self.editor.shows("internal error") && self.editor.harness.query_by_label("Close").is_none()
        );
    }

    fn check_saving(&mut self) {
        let loaded = Instance::new(Shared::new(self.editor.shared.is_effect));
        loaded.load(&self.instance.save());
        assert!(loaded.save() == self.instance.save(), "the state changed as it was loaded");
        let [own, loaded] = [&self.instance, &loaded].map(|Instance { shared, .. }| {
            let patch = shared.params.playing_patch();
            let assets = (*shared.assets.current()).clone();
            let take = Take { patch, assets, ..Take::of("init") }.rate(RATE);
            PARTS.iter().fold(take, |take, part| take.hit(part.id)).render(0.25)
        });
        assert!(own == loaded, "the sound changed as it was loaded");
    }

    fn check_undo(&mut self) {
        for _ in 0..=4 * STEPS {
            if self.editor.harness.query_by_label("Undo").is_none() {
                break;
            }
            self.editor.click("Undo");
            self.instance.play(0.01);
        }
        let end = self.editor.saved();
        assert!(end == self.start, "undo led to a sound that differs in {:?}", difference(&end, &self.start));
    }

    fn check_notes(&mut self) {
        self.instance.set("sequencer.on", false);
        self.instance.set("cloud.drone", false);
        self.instance.play(0.05);
        assert!(!self.instance.holds_a_note(), "a note is stuck");
    }
}

/// A failing test shows what was printed.
impl Drop for User<'_> {
    fn drop(&mut self) {
        println!("{}", self.log.join(", "));
    }
}

fn use_at_random(open: fn() -> TestEditor) {
    for_each_case(10, |dice| {
        let mut user = User::new(open(), dice);
        // The two plugins get different sequences from one seed.
        if user.dice.one_in(2) != user.editor.shared.is_effect {
            user.load_from_host();
        }
        (0..STEPS).for_each(|_| user.step());
        user.settle();
        user.check_saving();
        user.check_undo();
        user.check_notes();
    });
}

#[test]
fn any_use_of_the_instrument_leaves_no_stuck_note_and_can_be_undone_and_saved() {
    use_at_random(TestEditor::new);
}

#[test]
fn any_use_of_the_effect_leaves_no_stuck_note_and_can_be_undone_and_saved() {
    use_at_random(TestEditor::of_effect);
}
