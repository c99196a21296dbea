//! Panics, and a host that loads a state, at the worst moments.

use std::path::Path;
use std::sync::{Arc, Mutex};

use egui::vec2;

use super::editor::TestEditor;
use crate::dsp::Stereo;
use crate::editor::{Edit, Outdated, PluginAccess};
use crate::engine::{Action, Event, Monitor, Outputs, Position, Transport};
use crate::files::Error;
use crate::kit::{Assets, Patch, catalog};
use crate::library;
use crate::plugin::bridge::Bridge;
use crate::plugin::edits::{Edits, Gesture};
use crate::plugin::player::Player;
use crate::preset::{Preset, SampleFile, state};

const STOPPED: &str = "The window has stopped";
const SILENCED: &str = "An internal error has silenced Squall";

/// A callback that runs in the middle of a frame: after the editor has read the sound, and before its edit arrives.
type Interruption = Arc<Mutex<Option<Box<dyn FnOnce(&Bridge) + Send>>>>;

#[derive(Clone)]
struct Interrupted(Bridge, Interruption);

impl PluginAccess for Interrupted {
    fn apply(&self, edit: Edit) -> Result<Vec<Error>, Outdated> {
        let interruption = self.1.lock().unwrap().take();
        interruption.into_iter().for_each(|interrupt| interrupt(&self.0));
        self.0.apply(edit)
    }

    fn is_effect(&self) -> bool {
        false
    }

    fn is_in_ardour(&self) -> bool {
        false
    }

    fn loads(&self) -> u64 {
        self.0.loads()
    }

    fn load_error(&self) -> Option<Error> {
        self.0.load_error()
    }

    fn preset(&self) -> Preset {
        self.0.preset()
    }

    fn patch(&self) -> Patch {
        self.0.patch()
    }

    fn assets(&self) -> Arc<Assets> {
        self.0.assets()
    }

    fn frozen(&self) -> Option<SampleFile> {
        self.0.frozen()
    }

    fn end_gestures(&self) {
        self.0.end_gestures();
    }

    fn monitor(&self) -> &Monitor {
        self.0.monitor()
    }

    fn has_engine_failed(&self) -> bool {
        self.0.has_engine_failed()
    }
}

fn interruptible() -> (TestEditor, Interruption) {
    let interruption = Interruption::default();
    (TestEditor::through(|bridge| Interrupted(bridge, Arc::clone(&interruption))), interruption)
}

fn house() -> Vec<u8> {
    let mut preset = library::load(Path::new("groove/house")).unwrap();
    preset.patch.set(catalog().find("sequencer.midi_out").unwrap(), 1.0);
    state::encode(&preset)
}

/// The first block of a song: its peak, and the notes that it sends out.
fn play(player: &mut Player, events: impl Iterator<Item = Event>) -> (f32, Vec<Action>) {
    let [mut left, mut right] = [[1.0; 256]; 2];
    let mut sent = Vec::new();
    let mut send = |event: Event| sent.push(event.action);
    let position = Some(Position { frame: 0, beat: 0.0, bar_line: 0.0, bar: 0 });
    let mut outputs = Outputs { midi: Some(&mut send), ..Outputs::new(Stereo::new(&mut left, &mut right)) };
    player.process(events, &Transport { position, ..Transport::default() }, &mut outputs);
    (outputs.main.peaks()[0], sent)
}

#[test]
fn no_edit_overwrites_a_state_that_the_host_loaded_in_the_same_frame() {
    let edits: [fn(&mut TestEditor); 4] = [
        |editor| editor.enter("Type Kick Decay", "1.5"),
        |editor| editor.click("Previous preset"),
        |editor| editor.click("Undo"),
        |editor| editor.click("Randomise the part"),
    ];
    for edit in edits {
        let (mut editor, interruption) = interruptible();
        editor.click("Mutate the part");
        editor.told();
        *interruption.lock().unwrap() = Some(Box::new(|bridge| assert!(bridge.0.load_state(&house()[..]))));
        edit(&mut editor);
        assert_eq!((editor.saved(), editor.told().as_str()), (state::decode(&house()[..]).unwrap(), ""));
        assert!(editor.shows("house"));
    }
}

#[test]
fn a_preset_that_arrives_before_a_gesture_has_ended_begins_no_second_one() {
    let edits = Edits::default();
    let mut told = Vec::new();
    edits.post_gesture(3, 0.1);
    edits.take_gestures(|_, gesture| told.push(gesture));
    edits.post_batch([(3, 0.5)].into_iter());
    told.extend(edits.take_batch().into_iter().flat_map(|(param, value)| edits.as_gesture(param, value)));
    edits.end_gestures();
    edits.take_gestures(|_, gesture| told.push(gesture));
    assert_eq!(told, [Gesture::Begin, Gesture::Set(0.1), Gesture::Set(0.5), Gesture::End]);
    assert!(edits.as_gesture(3, 0.7).eq([Gesture::Begin, Gesture::Set(0.7), Gesture::End]));
}

#[test]
fn a_panic_in_the_window_shows_a_message_and_the_sound_goes_on() {
    let (mut editor, interruption) = interruptible();
    assert!(editor.shared.load_state(&house()[..]));
    let mut player = Player::new(48_000.0, Arc::clone(&editor.shared)).unwrap();
    let knob = editor.place("Kick Decay", 0.5, 0.5);
    editor.press(knob);
    let turn_to = |editor: &mut TestEditor, height: f32| {
        editor.harness.hover_at(knob - vec2(0.0, height));
        editor.harness.run_steps(2);
    };
    turn_to(&mut editor, 20.0);
    let before = editor.saved();
    *interruption.lock().unwrap() = Some(Box::new(|_| panic!("a planted fault")));
    turn_to(&mut editor, 40.0);
    assert!(editor.shows(STOPPED) && editor.shows("a planted fault"));
    assert_eq!((editor.saved(), editor.told().as_str()), (before, "bse"));
    assert!(play(&mut player, std::iter::empty()).0 > 0.01);

    editor.harness.drop_at(knob);
    editor.click("Restart the window");
    editor.enter("Type Kick Decay", "1.5");
    assert!(!editor.shows(STOPPED) && editor.value("kick.decay") == 1.5);
}

#[test]
fn a_panic_in_the_engine_silences_that_instance_alone_and_its_state_is_still_saved() {
    let [mut editor, other] = [(); 2].map(|()| TestEditor::new());
    let [mut player, mut other_player] = [&editor, &other].map(|editor| {
        assert!(editor.shared.load_state(&house()[..]));
        Player::new(48_000.0, Arc::clone(&editor.shared)).unwrap()
    });
    let late = Event { frame: 100, action: Action::note_on(0, 38, 1.0) };
    let (peak, sent) =
        play(&mut player, [late].into_iter().chain(std::iter::from_fn(|| panic!("a planted fault"))));
    let begun = sent.iter().filter(|action| matches!(action, Action::NoteOn { .. })).count();
    assert!(peak == 0.0 && begun > 0 && sent.len() == 2 * begun, "{peak} {sent:?}");
    player.reset();
    assert_eq!(play(&mut player, [late].into_iter()), (0.0, Vec::new()));
    assert!(play(&mut other_player, std::iter::empty()).0 > 0.01);

    editor.rest();
    assert!(editor.shows(SILENCED) && editor.saved() == other.saved());
    editor.enter("Type Kick Decay", "1.5");
    assert_eq!(editor.value("kick.decay"), 1.5);

    // The host activates the plugin again.
    let mut player = Player::new(48_000.0, Arc::clone(&editor.shared)).unwrap();
    editor.rest();
    assert!(play(&mut player, std::iter::empty()).0 > 0.01 && !editor.shows(SILENCED));
}
