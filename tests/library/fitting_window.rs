//! Fit, in the window.

use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::editor::{FIT, TestEditor};
use super::fitting::{ringing, write_wav};
use super::measure::{Sound, assert_near};
use super::take::part_index;

fn recording(editor: &TestEditor, name: &str, sound: &Sound) -> String {
    let path = editor.folder.path().join(name);
    write_wav(sound, &path);
    path.to_str().unwrap().to_owned()
}

#[test]
fn a_fit_is_one_edit_that_can_be_compared_with_its_recording_and_undone() {
    let mut editor = TestEditor::new();
    let path = recording(&editor, "drum.wav", &Sound::of(0.5, ringing(330.0, 0.3)));
    editor.click("Fit Kick to a recording");
    editor.enter("Folder or file", &path);
    editor.finish();
    assert!(editor.shows("Kick is fitted to drum.wav") && editor.told().contains('d'));
    assert_near(editor.take().hit("kick").render(0.3).pitch_at(0.1), 330.0, 1.0);

    let mut engine = editor.shared.new_engine(48_000.0);
    let [recording, fit] = ["Hear the recording", "Hear the fit"].map(|button| {
        editor.click(button);
        editor.process(&mut engine, 1.0, &[])
    });
    assert!(recording != fit && engine.is_silent());
    assert_near(recording.pitch_at(0.1), fit.pitch_at(0.1), 1.0);
    assert_near(recording.rms_db(), fit.rms_db(), 0.6);

    editor.click("Undo");
    assert_eq!(editor.saved(), Default::default());
    editor.click("Redo");
    assert!(editor.saved().tables.contains_key(&0) && editor.shows("Hear the recording"));
}

#[test]
fn several_hits_are_fitted_to_one_stroke_whose_table_can_be_removed() {
    let mut editor = TestEditor::new();
    recording(&editor, "hard.wav", &Sound::of(0.3, ringing(900.0, 0.1)));
    recording(&editor, "soft.wav", &Sound::of(0.3, |seconds| 0.3 * ringing(900.0, 0.1)(seconds)));
    for name in [
        "Snare pad",
        "Snare Model Fitted",
        "Stroke",
        "Snare Side Stick",
        "Fit Snare Side Stick to a recording",
    ] {
        editor.click(name);
    }
    editor.enter("Folder or file", &editor.folder.path().display().to_string());
    for name in ["Choose several hits, from soft to hard", "soft.wav", "hard.wav", "Fit these 2"] {
        editor.click(name);
    }
    editor.finish();
    let drums = &editor.saved().tables[&part_index("snare")];
    assert_eq!((&*drums[0].table.source, drums[0].table.softer.len()), ("hard.wav", 1));
    assert_near(editor.take().note(0.0, 37).render(0.1).spectrum().strongest_hz(), 900.0, 10.0);
    ["Stroke", "Snare"].into_iter().for_each(|name| editor.click(name));
    assert!(editor.shows("Built in"));
    ["Stroke", "Snare Side Stick (fitted)", "Remove the table"]
        .into_iter()
        .for_each(|name| editor.click(name));
    assert!(editor.saved().tables.is_empty());
}

#[test]
fn silence_a_cancel_and_a_state_from_the_host_leave_the_sound_as_it_is() {
    let mut editor = TestEditor::new();
    let silence = recording(&editor, "silence.wav", &Sound::of(0.1, |_| 0.0));
    editor.click("Fit Kick to a recording");
    editor.enter("Folder or file", &silence);
    editor.finish();
    assert!(editor.shows("silence.wav: it is silent"));

    let long = recording(
        &editor,
        "long.wav",
        &Sound::of(10.0, |seconds| ringing(90.0, 12.0)(seconds) + ringing(3_000.0, 9.0)(seconds)),
    );
    for is_host in [false, true] {
        editor.click("Fit Kick to a recording");
        editor.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        editor.harness.event(Event::Text(long.clone()));
        editor.harness.key_press(Key::Enter);
        editor.harness.run_steps(2);
        assert!(editor.shows("Fitting Kick"));
        if is_host {
            assert!(editor.shared.load_state(&crate::preset::state::encode(&Default::default())[..]));
        } else {
            editor.harness.get_by_label("Cancel the fit").click();
        }
        editor.harness.run_steps(2);
        assert!(!editor.shows("Fitting Kick"));
        assert_eq!(editor.saved(), Default::default());
    }
}

#[test]
fn a_second_recording_that_is_dropped_on_a_fit_is_morphed_towards_until_the_morph_is_removed() {
    let mut editor = TestEditor::new();
    let [low, high] = [("low.wav", 100.0), ("high.wav", 200.0)]
        .map(|(name, hz)| recording(&editor, name, &Sound::of(0.6, ringing(hz, 0.5))));
    editor.drop_at("Kick pad", FIT, &[low.as_ref()]);
    assert!(!editor.shows("Kick Fit Morph"));
    let fitted = editor.saved();
    editor.drop_at("Kick pad", 0.5, &[high.as_ref()]);
    assert!(editor.shows("Kick morphs to high.wav") && editor.shows("Kick Fit Morph"));
    let [from, halfway, to] =
        [0.0, 0.5, 1.0].map(|share| editor.take().set("kick.fit_morph", share).hit("kick").render(0.3));
    assert!(editor.take().hit("kick").render(0.3) == halfway);
    assert_near(halfway.pitch_at(0.1), 141.4, 1.0);
    assert_near(to.rms_db(), from.rms_db(), 3.0);

    editor.click("Morph the drum");
    editor.click("Remove the morph");
    assert_eq!(editor.saved(), fitted);
}

#[test]
fn a_fit_that_is_far_from_its_recording_offers_to_play_that_as_it_is() {
    let mut editor = TestEditor::new();
    let near = recording(&editor, "near.wav", &Sound::of(0.5, ringing(330.0, 0.3)));
    let far = recording(&editor, "far.wav", &super::fitting_awkward::unfittable());
    editor.drop_at("Kick pad", FIT, &[near.as_ref()]);
    assert!(!editor.shows("Play the recording as it is"));
    editor.drop_at("Kick pad", FIT, &[far.as_ref()]);
    assert!(editor.shows("so it may sound different"));
    editor.click("Play the recording as it is");
    editor.finish();
    assert_eq!(editor.saved().patch.model(0), crate::kit::ModelChoice::SAMPLE);
    assert_eq!(editor.saved().layers_of(0)[0].0.name(), "far.wav");
}
