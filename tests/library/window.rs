//! What a musician does in the editor.

use std::sync::Arc;

use egui::{Event, Modifiers, PointerButton, Vec2, vec2};
use egui_kittest::kittest::Queryable;

use super::desk::Desk;
use super::take::guarded;
use crate::codecs::midi;
use crate::dsp::Stereo;
use crate::editor;
use crate::engine::{Action, Engine, Outputs, Transport};
use crate::kit::{PARTS, catalog};
use crate::library::Preferences;
use crate::preset::Preset;

#[test]
fn a_drag_is_one_gesture_and_one_undo() {
    let mut desk = Desk::new();
    let (decay, knob) = (desk.value("kick.decay"), desk.place("Kick Decay", 0.5, 0.5));
    desk.drag(knob, vec2(0.0, -40.0), Modifiers::NONE);
    let (turned, told) = (desk.value("kick.decay"), desk.told());
    assert!(told.starts_with("bss") && told.replace('s', "") == "be", "{told}");
    assert!(turned > 2.0 * decay && desk.shows("Preset init, changed"));
    desk.click("Undo");
    assert_eq!(
        (desk.value("kick.decay"), desk.told().as_str(), desk.shows("changed")),
        (decay, "bse", false)
    );
    desk.click("Redo");
    assert_eq!(desk.value("kick.decay"), turned);
}

#[test]
fn a_knob_takes_a_fine_drag_the_wheel_and_a_double_click() {
    let mut desk = Desk::new();
    let (decay, knob) = (desk.value("kick.decay"), desk.place("Kick Decay", 0.5, 0.5));
    desk.drag(knob, vec2(0.0, -40.0), Modifiers::SHIFT);
    assert!((1.01..1.2).contains(&(desk.value("kick.decay") / decay)));
    desk.harness.hover_at(knob);
    desk.harness.event(Event::MouseWheel {
        unit: egui::MouseWheelUnit::Line,
        delta: vec2(0.0, -3.0),
        phase: egui::TouchPhase::Move,
        source: egui::MouseWheelSource::Wheel,
        modifiers: Modifiers::NONE,
    });
    desk.rest();
    assert!(desk.value("kick.decay") < decay);
    for pressed in [true, false, true, false] {
        desk.harness.event(Event::PointerButton {
            pos: knob,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }
    desk.rest();
    assert_eq!(desk.value("kick.decay"), decay);
}

#[test]
fn the_way_to_a_marker_is_no_part_of_its_drag() {
    let mut desk = Desk::new();
    desk.click("Sampler A pad");
    let pos = desk.place("Sampler A End marker", 0.4, 0.5);
    desk.harness.hover_at(pos + vec2(200.0, 0.0));
    desk.rest();
    let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
    let press = Event::PointerButton { pos, button, pressed: true, modifiers };
    desk.harness.input_mut().events.extend([Event::PointerMoved(pos), press]);
    desk.harness.run_steps(2);
    assert_eq!(desk.value("sampler_a.end"), 1.0);
    desk.harness.hover_at(pos - vec2(100.0, 0.0));
    desk.harness.run_steps(2);
    assert!((0.7..0.9).contains(&desk.value("sampler_a.end")));
}

#[test]
fn typed_values_take_units_and_only_typing_takes_the_keys() {
    let mut desk = Desk::new();
    for (name, text, id, value) in [
        ("Click Frequency", "1.2k", "click_frequency", 1_200.0),
        ("Decay", "300 ms", "decay", 0.3),
        ("Decay", "0,5", "decay", 0.5),
        ("Frequency", "A1", "frequency", 55.0),
        ("Frequency", "nonsense", "frequency", 55.0),
    ] {
        assert!(!editor::wants_keys(&desk.harness.ctx));
        desk.enter(&format!("Type Kick {name}"), text);
        assert_eq!(desk.value(&format!("kick.{id}")), value, "{text}");
    }
}

#[test]
fn painted_steps_and_a_drawn_lane_are_heard_and_can_be_undone() {
    let mut desk = Desk::new();
    desk.click("Sequencer");
    let [third, fifth] = [2.5, 4.5].map(|column| desk.place("Kick steps", column / 32.0, 0.5));
    desk.drag(third, fifth - third, Modifiers::NONE);
    assert_eq!(desk.render().onsets(), [12_000, 18_000, 24_000]);
    assert!(desk.told().contains('d'));

    desk.click("Sound");
    desk.right_click("Kick Pan");
    desk.click("Add a lane");
    let [from, to] = [0.01, 0.99].map(|x| desk.place("Lane values", x, 0.02));
    desk.drag(from, to - from, Modifiers::NONE);
    assert!(desk.render().balance_db().abs() > 15.0);
    assert_eq!(desk.value("kick.pan"), 0.0);

    desk.click("Pattern actions");
    desk.click("Export as MIDI");
    desk.click("Export");
    let exported = midi::load(&desk.folder.path().join("Exports/Sound pattern 1 (1).mid")).unwrap();
    assert_eq!(
        exported.actions.iter().filter(|(_, action)| matches!(action, Action::NoteOn { .. })).count(),
        12
    );
    desk.click("Pattern actions");
    desk.click("Export as WAV");
    desk.click("Export");
    assert!(
        hound::WavReader::open(desk.folder.path().join("Exports/Sound pattern 1 (1).wav"))
            .unwrap()
            .duration()
            >= 8 * 48_000
    );

    (0..3).for_each(|_| desk.click("Undo"));
    assert_eq!((desk.saved(), desk.render().peak()), (Preset::default(), 0.0));
}

#[test]
fn a_tap_within_one_frame_sets_a_step_and_another_clears_it() {
    let mut desk = Desk::new();
    desk.click("Sequencer");
    let pos = desk.place("Kick steps", 4.5 / 32.0, 0.5);
    for onsets in [vec![24_000], vec![]] {
        desk.harness.hover_at(pos);
        desk.rest();
        let button = |pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        desk.harness.input_mut().events.extend([button(true), button(false)]);
        desk.rest();
        assert_eq!(desk.render().onsets(), onsets);
    }
}

#[test]
fn a_sample_loads_is_undone_and_stays_among_the_recent_ones() {
    let mut desk = Desk::new();
    let sound = |desk: &Desk| desk.take().hit("sampler_a").render(0.1);
    let (built_in, tone) = (sound(&desk), std::path::absolute("tests/fixtures/tone.flac").unwrap());
    std::fs::write(desk.folder.path().join("bad.wav"), "not audio").unwrap();
    desk.click("Sampler A pad");
    desk.click("Choose Sampler A Sample");
    desk.enter("Folder or file", desk.folder.path().join("bad.wav").to_str().unwrap());
    assert!(desk.shows("bad.wav: ") && desk.saved().samples.is_empty());
    desk.enter("Folder or file", tone.parent().unwrap().to_str().unwrap());
    desk.click("tone.flac");
    desk.click("Close");
    assert!(sound(&desk).minus(&built_in).peak() > 0.05);
    desk.click("Undo");
    assert_eq!(sound(&desk).minus(&built_in).peak(), 0.0);

    desk.click("Next preset");
    desk.click("Choose Sampler A Sample");
    desk.harness.get_all_by_label("tone.flac").next().unwrap().click();
    desk.rest();
    assert!(desk.saved().samples.values().any(|file| file.path == tone && file.bytes.is_some()));
}

#[test]
fn a_preset_is_saved_reloaded_and_replaced_only_when_asked() {
    let mut desk = Desk::new();
    desk.enter("Type Kick Decay", "1.5");
    desk.click("Save preset");
    desk.click("Save");
    let (path, file) =
        (desk.folder.path().join("Sound (1).toml"), |path| std::fs::read_to_string(path).unwrap());
    assert!(file(&path).contains("decay = 1.5") && desk.harness.query_by_label("Preset Sound (1)").is_some());

    desk.click("Randomise the part");
    let random = desk.saved();
    desk.click("Save preset");
    desk.click("Save");
    desk.click("Keep it");
    desk.enter("Name", "../outside");
    desk.click("Save");
    assert!(desk.shows("cannot be a name") && file(&path).contains("decay = 1.5\n"));
    desk.click("Close");

    desk.click("Browse presets");
    desk.enter("Search", "sound (1");
    desk.click("Favourite Sound (1)");
    desk.click("Load Sound (1)");
    desk.click("Close");
    assert_eq!(
        (desk.value("kick.decay"), Preferences::load(desk.folder.path()).favourites),
        (1.5, vec!["Sound (1)".to_owned()])
    );
    desk.click("Undo");
    assert_eq!(desk.saved(), random);
    for name in ["Save preset", "Save", "Replace it"] {
        desk.click(name);
    }
    assert_eq!(Preset::from_toml(file(&path).as_bytes()).unwrap().patch, random.patch);
    desk.click("Undo");
    assert_eq!(desk.value("kick.decay"), 1.5);
}

#[test]
fn a_damaged_preset_is_reported_and_the_sound_is_kept() {
    let mut desk = Desk::new();
    std::fs::write(desk.folder.path().join("broken.toml"), "format = 1\nsnare.decay = 0.9\nkick.decy = 1")
        .unwrap();
    desk.click("Mutate the part");
    let before = desk.saved();
    assert_ne!(before, Preset::default());
    for name in ["Browse presets", "Yours", "Load broken"] {
        desk.click(name);
    }
    assert!(desk.shows("line 3: there is no control `kick.decy`"));
    assert_eq!(desk.saved(), before);
}

#[test]
fn a_pad_plays_its_part_and_learns_a_key() {
    let mut desk = Desk::new();
    let (take, shared) = (desk.take(), Arc::clone(&desk.shared));
    let mut engine = Engine::new(48_000.0, take.patch, take.assets.into());
    let mut process = |action: Option<Action>| {
        let ([mut left, mut right], mut has_news) = ([[0.0; 512]; 2], false);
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
    let pad = desk.place("Snare pad", 0.5, 0.2);
    desk.drag(pad, Vec2::ZERO, Modifiers::NONE);
    assert!(process(None));
    let report = shared.monitor.reports.pop().unwrap();
    assert!(report.struck[2] && report.part_peaks[2] > 0.01 && report.main_peaks[0] > 0.01);

    desk.right_click("Snare pad");
    desk.click("Learn key");
    process(Some(Action::note_on(0, 100, 1.0)));
    desk.rest();
    assert_eq!(desk.value("snare.key"), 100.0);
}

#[test]
fn a_part_is_copied_and_reset_and_a_pulsaret_is_drawn() {
    let mut desk = Desk::new();
    for name in ["Copy the part", "Tom pad", "Paste the part"] {
        desk.click(name);
    }
    assert_eq!((desk.value("tom.frequency"), desk.value("tom.key")), (desk.value("kick.frequency"), 45.0));
    desk.click("Reset the part");
    assert_eq!(desk.saved(), Preset::default());

    desk.click("Pulsar pad");
    let (before, from) = (desk.take().hit("pulsar").render(0.3), desk.place("Draw the pulsaret", 0.1, 0.1));
    desk.drag(from, vec2(200.0, 60.0), Modifiers::NONE);
    assert!(
        desk.take().hit("pulsar").render(0.3).minus(&before).peak() > 0.01
            && desk.saved().drawings.len() == 1
    );
}

#[test]
fn every_control_has_a_named_place_and_each_model_shows_only_its_own() {
    let (mut desk, mut seen) = (Desk::new(), vec![false; catalog().params.len()]);
    let mut look_once =
        |desk: &Desk| {
            let names: std::collections::HashSet<_> = desk
                .harness
                .query_all_by_label_contains("")
                .filter_map(|node| egui_kittest::kittest::NodeT::accesskit_node(&node).label())
                .collect();
            catalog().params.iter().zip(&mut seen).for_each(|(param, seen)| {
                *seen |= names.contains(&param.name) || param.control.key == "model"
            });
        };
    let mut look = |desk: &mut Desk| {
        for sheet in (1..=4).rev().map(|number| format!("Controls, sheet {number}")) {
            if desk.shows(&sheet) {
                desk.click(&sheet);
            }
            look_once(desk);
        }
    };
    for part in PARTS {
        desk.click(&format!("{} pad", part.name));
        look(&mut desk);
        for model in part.models.iter().filter(|_| part.models.len() > 1) {
            desk.click(&format!(
                "{} Model {}{}",
                part.name,
                model.name[..1].to_uppercase(),
                &model.name[1..]
            ));
            assert_eq!(desk.shows("Kick Knock Depth"), (part.id, model.name) == ("kick", "sweep"));
            look(&mut desk);
        }
    }
    for page in ["Sequencer", "Mixer"] {
        desk.click(page);
        look(&mut desk);
    }
    let missing: Vec<_> = catalog()
        .params
        .iter()
        .zip(seen)
        .filter(|(_, seen)| !seen)
        .map(|(param, _)| param.id.as_str())
        .collect();
    // The pattern has its row of buttons.
    assert_eq!(missing, ["sequencer.pattern"]);
}

#[test]
fn a_new_size_is_remembered() {
    let mut desk = Desk::new();
    desk.harness.set_size(vec2(1_300.0, 700.0));
    desk.rest();
    assert_eq!(editor::size_and_zoom(&Preferences::load(desk.folder.path())), (vec2(1_300.0, 700.0), 1.0));
}

#[test]
fn the_browser_loads_one_part_into_the_kit_and_that_can_be_undone() {
    let mut desk = Desk::new();
    for name in ["Snare pad", "Browse presets", "Snare only"] {
        desk.click(name);
    }
    assert!(!desk.shows("Load bass/acid"));
    desk.click("Load groove/electro");
    let preset = desk.shared.preset();
    assert_eq!(
        (preset.only_part().map(|part| PARTS[part].id), preset.song),
        (Some("snare"), Default::default())
    );
    desk.click("Close");
    desk.click("Undo");
    assert_eq!(desk.shared.preset(), Preset::default());
}

#[test]
fn the_zoom_steps_down_in_a_frame_that_is_too_small() {
    let mut desk = Desk::new();
    desk.harness.set_size(editor::LEAST_SIZE * 0.85);
    desk.rest();
    assert_eq!(desk.harness.ctx.zoom_factor(), 0.8);
}

#[test]
fn a_preset_reaches_the_host_as_one_change_and_so_does_its_undo() {
    let mut desk = Desk::new();
    for name in ["Previous preset", "Undo"] {
        desk.click(name);
        assert_eq!(desk.told(), "md");
    }
}

#[test]
fn closing_the_window_lets_go_of_a_held_pad() {
    let mut desk = Desk::new();
    desk.press(desk.place("Deep Note pad", 0.5, 0.2));
    desk.harness.state_mut().close();
    let played: Vec<_> = std::iter::from_fn(|| desk.shared.monitor.auditions.pop()).collect();
    assert!(
        matches!(played[..], [Action::Strike { part: struck, .. }, Action::Lift { part }] if part == struck)
    );
}
