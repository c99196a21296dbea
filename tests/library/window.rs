//! What a musician does in the editor.

use std::sync::Arc;

use egui::{Event, Modifiers, PointerButton, Vec2, vec2};
use egui_kittest::kittest::Queryable;

use super::editor::TestEditor;
use super::measure::{Sound, tone};
use super::take::guarded;
use crate::codecs::midi;
use crate::dsp::Stereo;
use crate::editor;
use crate::engine::{Action, Engine, Outputs, Transport};
use crate::kit::{PARTS, catalog};
use crate::library::Preferences;
use crate::preset::Preset;

pub fn notches(count: f32) -> Event {
    Event::MouseWheel {
        unit: egui::MouseWheelUnit::Line,
        delta: vec2(0.0, count),
        phase: egui::TouchPhase::Move,
        source: egui::MouseWheelSource::Wheel,
        modifiers: Modifiers::NONE,
    }
}

#[test]
fn a_long_turn_of_the_wheel_is_one_gesture_and_one_undo() {
    let mut editor = TestEditor::new();
    let turn = |editor: &mut TestEditor, name: &str| {
        editor.harness.hover_at(editor.place(name, 0.5, 0.5));
        for _ in 0..120 {
            editor.harness.event(notches(0.1));
            editor.harness.run_steps(2);
        }
        editor.saved()
    };
    let first = turn(&mut editor, "Kick Decay");
    turn(&mut editor, "Kick Drop");
    editor.rest();
    assert_eq!(editor.told().replace('s', ""), "bebe");
    editor.undo_to(&first);
    editor.undo_to(&Preset::default());
}

#[test]
fn a_pad_plays_softer_towards_its_lower_edge() {
    let mut editor = TestEditor::new();
    let levels = [0.05, 0.35, 0.62].map(|height| {
        editor.click_at("Snare pad", 0.5, height);
        editor.heard().rms_db()
    });
    assert!(levels[0] > levels[1] + 3.0 && levels[1] > levels[2] + 3.0, "{levels:?}");
}

#[test]
fn a_new_kit_changes_every_sound_but_the_locked_ones_and_is_one_undo() {
    let mut editor = TestEditor::new();
    editor.click_all(&["Lock Snare", "Lock Ride", "New kit"]);
    let kit = editor.saved();
    let same: Vec<_> =
        (0..PARTS.len()).filter(|&part| !kit.changes(part)).map(|part| PARTS[part].id).collect();
    assert_eq!(same, ["snare", "ride"]);
    assert!(editor.heard().peak() > 0.02 && editor.value("kick.level") == -7.5);
    editor.click("New kit");
    editor.undo_to(&kit);
    editor.undo_to(&Preset::default());
}

#[test]
fn a_drag_is_one_gesture_and_one_undo() {
    let mut editor = TestEditor::new();
    let decay = editor.value("kick.decay");
    let knob = editor.place("Kick Decay", 0.5, 0.5);
    editor.drag(knob, vec2(0.0, -40.0), Modifiers::NONE);
    let turned = editor.value("kick.decay");
    let told = editor.told();
    assert!(told.starts_with("bss") && told.replace('s', "") == "be", "{told}");
    assert!(turned > 2.0 * decay && editor.shows("Preset init, changed"));
    editor.click("Undo");
    assert_eq!(
        (editor.value("kick.decay"), editor.told().as_str(), editor.shows("changed")),
        (decay, "bse", false)
    );
    editor.click("Redo");
    assert_eq!(editor.value("kick.decay"), turned);
}

#[test]
fn a_knob_takes_a_fine_drag_the_wheel_and_a_double_click() {
    let mut editor = TestEditor::new();
    let decay = editor.value("kick.decay");
    let knob = editor.place("Kick Decay", 0.5, 0.5);
    editor.drag(knob, vec2(0.0, -40.0), Modifiers::SHIFT);
    assert!((1.01..1.2).contains(&(editor.value("kick.decay") / decay)));
    editor.harness.hover_at(knob);
    editor.harness.event(notches(-3.0));
    editor.rest();
    assert!(editor.value("kick.decay") < decay);
    for pressed in [true, false, true, false] {
        editor.harness.event(Event::PointerButton {
            pos: knob,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }
    editor.rest();
    assert_eq!(editor.value("kick.decay"), decay);
}

#[test]
fn the_way_to_a_marker_is_no_part_of_its_drag() {
    let mut editor = TestEditor::new();
    editor.click("Sampler A pad");
    let pos = editor.place("Sampler A End marker", 0.4, 0.5);
    editor.harness.hover_at(pos + vec2(200.0, 0.0));
    editor.rest();
    let button = PointerButton::Primary;
    let modifiers = Modifiers::NONE;
    let press = Event::PointerButton { pos, button, pressed: true, modifiers };
    editor.harness.input_mut().events.extend([Event::PointerMoved(pos), press]);
    editor.harness.run_steps(2);
    assert_eq!(editor.value("sampler_a.end"), 1.0);
    editor.harness.hover_at(pos - vec2(100.0, 0.0));
    editor.harness.run_steps(2);
    assert!((0.7..0.9).contains(&editor.value("sampler_a.end")));
}

#[test]
fn typed_values_take_units_and_only_typing_takes_the_keys() {
    let mut editor = TestEditor::new();
    for (name, text, id, value) in [
        ("Click Frequency", "1.2k", "click_frequency", 1_200.0),
        ("Decay", "300 ms", "decay", 0.3),
        ("Decay", "0,5 s", "decay", 0.5),
        ("Click Time", "5", "click_time", 0.005),
        ("Click Time", "10", "click_time", 0.01),
        ("Click Frequency", "2.5", "click_frequency", 2_500.0),
        ("Click Frequency", "800", "click_frequency", 800.0),
        ("Click Frequency", "A5", "click_frequency", 880.0),
        ("Decay", "1.5", "decay", 1.5),
        ("Decay", "2", "decay", 2.0),
        ("Frequency", "A1", "frequency", 55.0),
        ("Frequency", "nonsense", "frequency", 55.0),
    ] {
        assert!(!editor::wants_keys(&editor.harness.ctx));
        editor.enter(&format!("Type Kick {name}"), text);
        assert_eq!(editor.value(&format!("kick.{id}")), value, "{text}");
    }
}

#[test]
fn painted_steps_and_a_drawn_lane_are_heard_and_can_be_undone() {
    let mut editor = TestEditor::new();
    editor.click("Sequencer");
    let [third, fifth] = [2.5, 4.5].map(|column| editor.place("Kick steps", column / 16.0, 0.5));
    editor.drag(third, fifth - third, Modifiers::NONE);
    assert_eq!(editor.render().onsets(), [12_000, 18_000, 24_000]);
    assert!(editor.told().contains('d'));

    editor.click("Sound");
    editor.right_click("Kick Pan");
    editor.click("Add a lane");
    let [from, to] = [0.01, 0.99].map(|x| editor.place("Lane values", x, 0.02));
    editor.drag(from, to - from, Modifiers::NONE);
    assert!(editor.render().balance_db().abs() > 15.0);
    assert_eq!(editor.value("kick.pan"), 0.0);

    editor.click("Pattern actions");
    editor.click("Export as MIDI");
    editor.click("Export");
    let exported = midi::load(&editor.folder.path().join("Exports/Sound pattern 1 (1).mid")).unwrap().score;
    assert_eq!(
        exported.actions.iter().filter(|(_, action)| matches!(action, Action::NoteOn { .. })).count(),
        12
    );
    editor.click("Pattern actions");
    editor.click("Export as WAV");
    editor.click("Export");
    assert!(
        hound::WavReader::open(editor.folder.path().join("Exports/Sound pattern 1 (1).wav"))
            .unwrap()
            .duration()
            >= 8 * 48_000
    );

    (0..3).for_each(|_| editor.click("Undo"));
    assert_eq!((editor.saved(), editor.render().peak()), (Preset::default(), 0.0));
}

#[test]
fn a_tap_within_one_frame_sets_a_step_and_another_clears_it() {
    let mut editor = TestEditor::new();
    editor.click("Sequencer");
    let pos = editor.place("Kick steps", 4.5 / 16.0, 0.5);
    for onsets in [vec![24_000], vec![]] {
        editor.harness.hover_at(pos);
        editor.rest();
        let button = |pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        editor.harness.input_mut().events.extend([button(true), button(false)]);
        editor.rest();
        assert_eq!(editor.render().onsets(), onsets);
    }
}

#[test]
fn a_sample_loads_is_undone_and_stays_among_the_recent_ones() {
    let mut editor = TestEditor::new();
    let sound = |editor: &TestEditor| editor.take().hit("sampler_a").render(0.1);
    let built_in = sound(&editor);
    let tone = std::path::absolute("tests/fixtures/tone.flac").unwrap();
    std::fs::write(editor.folder.path().join("bad.wav"), "not audio").unwrap();
    editor.click("Sampler A pad");
    editor.click("Choose sample");
    editor.enter("Folder or file", editor.folder.path().join("bad.wav").to_str().unwrap());
    assert!(editor.shows("bad.wav: ") && editor.saved().samples.is_empty());
    editor.enter("Folder or file", tone.parent().unwrap().to_str().unwrap());
    editor.click("tone.flac");
    editor.click("Close");
    assert!(sound(&editor).minus(&built_in).peak() > 0.05);
    editor.click("Undo");
    assert_eq!(sound(&editor).minus(&built_in).peak(), 0.0);

    editor.click_all(&["Next preset", "Sampler A pad", "Choose sample"]);
    editor.harness.get_all_by_label("tone.flac").next().unwrap().click();
    editor.rest();
    assert!(editor.saved().samples.values().any(|file| file.path == tone && file.bytes.is_some()));
}

#[test]
fn a_preset_is_saved_reloaded_and_replaced_only_when_asked() {
    let mut editor = TestEditor::new();
    editor.enter("Type Kick Decay", "1.5");
    editor.click("Save preset");
    editor.click("Save");
    let path = editor.folder.path().join("Sound (1).toml");
    let file = |path| std::fs::read_to_string(path).unwrap();
    assert!(
        file(&path).contains("decay = 1.5") && editor.harness.query_by_label("Preset Sound (1)").is_some()
    );

    editor.click("Randomise the part");
    let random = editor.saved();
    editor.click("Save preset");
    editor.click("Save");
    editor.click("Keep it");
    editor.enter("Name", "../outside");
    editor.click("Save");
    assert!(editor.shows("cannot be a name") && file(&path).contains("decay = 1.5\n"));
    editor.click("Close");

    editor.click("Browse presets");
    editor.type_text("sound (1");
    editor.click("Favourite Sound (1)");
    editor.click("Load Sound (1)");
    editor.click("Close");
    assert_eq!(
        (editor.value("kick.decay"), Preferences::load(editor.folder.path()).favourites),
        (1.5, vec!["Sound (1)".to_owned()])
    );
    editor.click("Undo");
    assert_eq!(editor.saved(), random);
    for name in ["Save preset", "Save", "Replace it"] {
        editor.click(name);
    }
    assert_eq!(Preset::from_toml(file(&path).as_bytes()).unwrap().patch, random.patch);
    editor.click("Undo");
    assert_eq!(editor.value("kick.decay"), 1.5);
}

#[test]
fn a_damaged_preset_is_reported_and_the_sound_is_kept() {
    let mut editor = TestEditor::new();
    std::fs::write(editor.folder.path().join("broken.toml"), "format = 1\nsnare.decay = 0.9\nkick.decy = 1")
        .unwrap();
    editor.click("Mutate the part");
    let before = editor.saved();
    assert_ne!(before, Preset::default());
    for name in ["Browse presets", "Yours", "Load broken"] {
        editor.click(name);
    }
    assert!(editor.shows("line 3: there is no control `kick.decy`"));
    assert_eq!(editor.saved(), before);
}

#[test]
fn a_pad_plays_its_part_and_learns_a_key() {
    let mut editor = TestEditor::new();
    let take = editor.take();
    let shared = Arc::clone(&editor.shared);
    let mut engine = Engine::new(48_000.0, take.patch, take.assets.into());
    let mut process = |action: Option<Action>| {
        let [mut left, mut right] = [[0.0; 512]; 2];
        let mut has_news = false;
        let events = action.map(|action| crate::engine::Event { frame: 0, action });
        guarded(|| {
            has_news = engine.process_monitored(
                events,
                &Transport::default(),
                &mut Outputs::new(Stereo::new(&mut left, &mut right)),
                &shared.monitor,
            )
        });
        has_news
    };
    assert!(!process(None));
    let pad = editor.place("Snare pad", 0.5, 0.2);
    editor.drag(pad, Vec2::ZERO, Modifiers::NONE);
    assert!(process(None));
    let report = shared.monitor.reports.pop().unwrap();
    assert!(report.struck[2] && report.part_peaks[2] > 0.01 && report.main_peaks[0] > 0.01);

    editor.right_click("Snare pad");
    editor.click("Learn key");
    process(Some(Action::note_on(0, 100, 1.0)));
    editor.rest();
    assert_eq!(editor.value("snare.key"), 100.0);
}

#[test]
fn a_part_is_copied_and_reset_and_a_pulsaret_is_drawn() {
    let mut editor = TestEditor::new();
    for name in ["Copy the part", "Tom pad", "Paste the part"] {
        editor.click(name);
    }
    assert_eq!(
        (editor.value("tom.frequency"), editor.value("tom.key")),
        (editor.value("kick.frequency"), 45.0)
    );
    editor.click("Reset the part");
    assert_eq!(editor.saved(), Preset::default());

    editor.click("Pulsar pad");
    let before = editor.take().hit("pulsar").render(0.3);
    let from = editor.place("Draw the pulsaret", 0.1, 0.1);
    editor.drag(from, vec2(200.0, 60.0), Modifiers::NONE);
    assert!(
        editor.take().hit("pulsar").render(0.3).minus(&before).peak() > 0.01
            && editor.saved().drawings.len() == 1
    );
}

#[test]
fn a_control_with_choices_opens_its_list_and_its_right_click_menu() {
    let mut editor = TestEditor::new();
    for name in ["Key Map", "Roland", "Cloud pad", "Cloud Source", "Glisson"] {
        editor.click(name);
    }
    assert!(editor.value("key_map") != 0.0 && editor.value("cloud.source") != 0.0);
    editor.right_click("Key Map");
    editor.click("Reset to default");
    assert_eq!(editor.value("key_map"), 0.0);
}

#[test]
fn a_new_size_is_remembered() {
    let mut editor = TestEditor::new();
    editor.harness.set_size(vec2(1_300.0, 700.0));
    editor.rest();
    assert_eq!(editor::size_and_zoom(&Preferences::load(editor.folder.path())), (vec2(1_300.0, 700.0), 1.0));
}

#[test]
fn the_browser_loads_one_part_into_the_kit_and_that_can_be_undone() {
    let mut editor = TestEditor::new();
    for name in ["Snare pad", "Browse presets", "One part"] {
        editor.click(name);
    }
    editor.type_text("acid");
    assert!(editor.shows("Load bass/acid"));
    editor.harness.key_press_modifiers(Modifiers::COMMAND, egui::Key::A);
    editor.type_text("electro");
    editor.click("Load groove/electro");
    let preset = editor.shared.preset();
    assert_eq!(
        (preset.only_part().map(|part| PARTS[part].id), preset.song),
        (Some("snare"), Default::default())
    );
    editor.click("Close");
    editor.click("Undo");
    assert_eq!(editor.shared.preset(), Preset::default());
}

#[test]
fn the_zoom_steps_down_in_a_frame_that_is_too_small() {
    let mut editor = TestEditor::new();
    editor.harness.set_size(editor::MIN_SIZE * 0.85);
    editor.rest();
    assert_eq!(editor.harness.ctx.zoom_factor(), 0.8);
}

#[test]
fn a_preset_reaches_the_host_as_one_change_and_so_does_its_undo() {
    let mut editor = TestEditor::new();
    for name in ["Previous preset", "Undo"] {
        editor.click(name);
        assert_eq!(editor.told(), "md");
    }
}

#[test]
fn closing_the_window_lets_go_of_a_held_pad() {
    let mut editor = TestEditor::new();
    editor.press(editor.place("Deep Note pad", 0.5, 0.2));
    editor.harness.state_mut().close();
    let played: Vec<_> = std::iter::from_fn(|| editor.shared.monitor.auditions.pop()).collect();
    assert!(
        matches!(played[..], [Action::Strike { part: struck, .. }, Action::Release { part }] if part == struck)
    );
}

#[test]
fn the_start_marker_goes_to_the_onset_of_a_file_that_starts_late() {
    let mut editor = TestEditor::new();
    editor.click("Sampler A pad");
    editor.click("Choose sample");
    for silence in [0.025, 0.0] {
        let late = Sound::of(0.2, |time| if time < silence { 1e-4 } else { tone(1_000.0)(time) });
        let path = editor.folder.path().join(format!("{silence}.wav"));
        std::fs::write(&path, crate::codecs::wav::encode(late.left.clone(), 1, 48_000, None)).unwrap();
        editor.enter("Folder or file", path.to_str().unwrap());
        let sound = editor.take().hit("sampler_a").render(0.1);
        assert!(sound.during(0.0..0.003).peak() > 0.9 * sound.during(0.03..0.04).peak(), "{silence}");
    }
    assert_eq!(editor.value("sampler_a.start"), 0.0);
}

#[test]
fn a_midi_file_is_imported_exported_as_a_loop_and_undone() {
    let mut editor = TestEditor::new();
    let (beat, text) = (editor.folder.path().join("beat.mid"), editor.folder.path().join("text.mid"));
    let hits = [(0.0, Action::note_on(9, 36, 1.0)), (1.5, Action::note_on(9, 49, 0.5))];
    std::fs::write(&beat, midi::encode(&hits, &Default::default(), 2.0)).unwrap();
    std::fs::write(&text, "not MIDI").unwrap();
    for name in ["Sequencer", "Pattern 2", "Pattern actions", "Import MIDI"] {
        editor.click(name);
    }
    editor.enter("Folder or file", text.to_str().unwrap());
    assert!(editor.shows("this is not a Standard MIDI File") && !editor.saved().song.patterns[1].has_hits());
    editor.enter("Folder or file", beat.to_str().unwrap());
    assert!(editor.saved().song.patterns[1].has_hits() && editor.render().first_sounding_frame() == Some(0));

    for name in ["Pattern actions", "Export as a loop", "Export"] {
        editor.click(name);
    }
    let exported = editor.folder.path().join("Exports").read_dir().unwrap().next().unwrap().unwrap();
    assert_eq!(hound::WavReader::open(exported.path()).unwrap().duration(), 8 * 48_000);
    editor.click("Undo");
    assert_eq!(editor.saved().song, Default::default());
}

#[test]
fn the_chosen_pattern_can_be_chosen_again_after_a_key_has_picked_another() {
    let mut editor = TestEditor::new();
    editor.click("Sequencer");
    editor.click("Pattern 1");
    let param = catalog().find("sequencer.pattern").unwrap();
    assert_eq!(editor.shared.monitor.auditions.pop(), Some(Action::ChoosePattern(0)));

    // The pattern of a preset or a project that is loaded is given to the engine again too.
    let is_given = |editor: &TestEditor| {
        editor.shared.params.take_changes().filter(|change| *change == (param, 1.0)).count() == 1
    };
    editor.choose_preset("groove/house");
    assert!(is_given(&editor) && !is_given(&editor));
    assert!(
        editor.shared.load_state(&crate::preset::state::encode(&Preset::default())[..]) && is_given(&editor)
    );
}
