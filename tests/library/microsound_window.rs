//! Drawings, masks and typed chords in the window, and the window of Squall FX.

use egui::{Modifiers, vec2};

use super::editor::TestEditor;
use crate::kit::Patch;
use crate::preset::Preset;

fn drawing(editor: &TestEditor, id: &str) -> Option<Vec<f32>> {
    let (_, slot) = Patch::default().drawing_ids().into_iter().find(|(own, _)| own == id).unwrap();
    editor.saved().drawings.get(&slot).cloned()
}

#[test]
fn each_drawing_is_heard_once_it_is_drawn_on_and_one_undo_takes_it_back() {
    let mut editor = TestEditor::new();
    for (part, clicks, id) in [
        ("cloud", &["Cloud pad", "Show Envelope"][..], "drawn_envelope"),
        ("pulsar", &["Pulsar pad", "Show Envelope"], "drawn_envelope"),
        ("pulsar", &["Show Chance"], "chance_curve"),
        ("pulsar", &["Show Formant", "Show Train 3"], "formant_curve_3"),
        ("pulsar", &["Show Pan", "Show Set B", "Show Train 2"], "pan_curve_2_b"),
        ("pulsar", &["Show Fundamental"], "fundamental_curve_b"),
        ("deep_note", &["Deep Note pad", "Show Partials"], "partials"),
    ] {
        clicks.iter().for_each(|name| editor.click(name));
        let render =
            |editor: &TestEditor| editor.take().set("deep_note.land_time", 0.3).hit(part).render(0.5);
        let name = clicks.iter().find_map(|click| click.strip_prefix("Show ")).unwrap().to_lowercase();
        let before = render(&editor);
        let from = editor.place(&format!("Draw the {name}"), 0.02, 0.9);
        editor.drag(from, vec2(200.0, -30.0), Modifiers::NONE);
        assert!(drawing(&editor, &format!("{part}.{id}")).is_some(), "{id}");
        assert!(render(&editor).minus(&before).rms_db() > before.rms_db() - 20.0, "{id}");
        editor.click("Undo");
        assert_eq!(editor.saved(), Preset::default(), "{id}");
    }
}

#[test]
fn a_stored_mask_sounds_as_the_controls_did() {
    let mut editor = TestEditor::new();
    editor.click("Cloud pad");
    let knob = editor.place("Cloud Frequency", 0.5, 0.5);
    editor.drag(knob, vec2(0.0, -40.0), Modifiers::NONE);
    let hz = editor.value("cloud.frequency");
    let sound = editor.take().hit("cloud").render(0.3);
    for name in ["Store a mask", "The start mask as mask 3", "Store a mask", "The end mask as mask 8"] {
        editor.click(name);
    }
    assert_eq!(["cloud.mask_3", "cloud.mask_8"].map(|id| drawing(&editor, id).unwrap()[0]), [hz, 1_760.0]);
    assert!(editor.take().with_part("cloud", "frequency=90 start_mask=3").hit("cloud").render(0.3) == sound);
    editor.click("Undo");
    assert_eq!(drawing(&editor, "cloud.mask_8"), None);
}

#[test]
fn a_chord_is_typed_as_notes_keys_or_frequencies() {
    let mut editor = TestEditor::new();
    ["Deep Note pad", "Type a chord"].into_iter().for_each(|name| editor.click(name));
    editor.enter("Pitches", "C3 H4");
    assert!(editor.shows("`h4` is not") && editor.saved() == Preset::default());
    editor.enter("Pitches", "C3, eb4 57.5  880 Hz");
    assert_eq!(drawing(&editor, "deep_note.pitches").unwrap(), [48.0, 63.0, 57.5, 81.0]);
    assert!(editor.value("deep_note.custom_chord") == 1.0 && !editor.shows("Use this chord"));
}

#[test]
fn the_effect_opens_on_the_cloud_with_its_input_at_hand() {
    let mut editor = TestEditor::of_effect();
    editor.rest();
    assert!(editor.shows("Preset effect/cloud") && !editor.shows("changed") && editor.shows("Cloud Density"));
    let knob = editor.place("Input Level", 0.5, 0.5);
    editor.drag(knob, vec2(0.0, 40.0), Modifiers::NONE);
    assert!(editor.value("input.level") < -3.0);
    ["Mixer", "Show Input"].into_iter().for_each(|name| editor.click(name));
    assert!(editor.shows("Input Auto Freeze"));
}
