//! Fit, in the window.

use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::editor::TestEditor;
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
