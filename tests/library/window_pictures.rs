//! Editing a sound by dragging its picture.

use egui::{Modifiers, Vec2, vec2};

use super::editor::{FIT, TestEditor};
use super::fitting::{ringing, write_wav};
use super::measure::{Sound, assert_near};
use super::take::{Take, every_model, part_index};
use crate::kit::{PARTS, catalog};
use crate::preset::Preset;

/// Returns how far the handle has gone while it was still held.
fn drag_handle(editor: &mut TestEditor, name: &str, by: Vec2) -> Vec2 {
    let name = format!("{name} handle");
    let from = editor.place(&name, 0.5, 0.5);
    editor.press(from);
    editor.harness.hover_at(from + by);
    editor.rest();
    let moved = editor.place(&name, 0.5, 0.5) - from;
    editor.harness.drop_at(from + by);
    editor.rest();
    moved
}

#[test]
fn the_kick_gets_longer_and_higher_as_its_handle_is_dragged_right_and_up() {
    let mut editor = TestEditor::new();
    editor.rest();
    let before = editor.take().hit("kick").render(1.0);
    drag_handle(&mut editor, "Kick Pitch and Decay", vec2(60.0, -30.0));
    let after = editor.take().hit("kick").render(1.0);
    assert!(
        after.pitch_at(0.2) > 1.5 * before.pitch_at(0.2)
            && after.seconds_to_fall(30.0) > 1.05 * before.seconds_to_fall(30.0)
    );
    assert_eq!(editor.told().replace('s', ""), "bbee");
    editor.undo_to(&Preset::default());
}

#[test]
fn every_handle_of_every_model_follows_the_pointer_and_is_one_undo() {
    let mut editor = TestEditor::new();
    for (take, part, label) in
        every_model().filter(|(_, part, _)| !["tom", "open_hat", "perc", "ride"].contains(part))
    {
        let take = take.set("deep_note.land_time", 3).with_part("cloud", "source=sample travel=once");
        let sound = Preset { patch: take.patch, ..Preset::default() };
        let params = &catalog().parts[part_index(part)];
        let model = params.home().model(&sound.patch);
        let handles = (model.model.handles)(&model.values(&sound.patch), take.assets.of(params.home()));
        editor.load(&sound);
        editor.click(&format!("{} pad", params.spec.name));
        for handle in handles {
            let name = format!("{} {}", PARTS[params.index].name, handle.name);
            if !editor.shows(&format!("{name} handle")) {
                editor.click("Show Ring");
            }
            let [across, up] = handle.place.map(|coordinate| f32::from(coordinate.control().is_some()));
            let by = vec2(
                12.0 * across,
                if handle.name == "Cluster Low" || handle.name.contains("Spread") { -6.0 } else { 6.0 } * up,
            );
            let moved = drag_handle(&mut editor, &name, by);
            assert!((moved - by).length() < 1.5, "{label}: {name} went {moved:?}");
            editor.undo_to(&sound);
        }
    }
}

#[test]
fn a_band_of_the_cymbals_spectrum_is_pulled_down() {
    let mut editor = TestEditor::new();
    editor.click("Ride pad");
    let level = |editor: &TestEditor| {
        editor.take().set("ride.wash", -72).hit("ride").render(0.5).spectrum().share_db(2_900.0..3_500.0)
    };
    let before = level(&editor);
    drag_handle(&mut editor, "Ride Bite", vec2(0.0, 40.0));
    assert!(level(&editor) < before - 8.0);
}

#[test]
fn the_end_of_the_mask_sets_the_cloud_travelling_there() {
    let mut editor = TestEditor::new();
    editor.click("Cloud pad");
    assert!(!editor.shows("Cloud Position handle"));
    drag_handle(&mut editor, "Cloud End", vec2(-300.0, -20.0));
    let seconds = editor.value("cloud.travel_time");
    let hz = editor.value("cloud.end_frequency");
    let end =
        editor.take().hit("cloud").render(f64::from(seconds) + 0.5).during(seconds + 0.1..seconds + 0.5);
    assert!(seconds < 2.0 && hz > 2_500.0);
    assert_near(end.spectrum().centre_hz(), hz, 0.1 * hz);
    editor.undo_to(&Preset::default());
}

#[test]
fn a_fitted_drums_mode_and_its_noise_are_dragged() {
    let mut editor = TestEditor::new();
    let path = editor.folder.path().join("drum.wav");
    write_wav(&Sound::of(0.5, ringing(200.0, 0.3)), &path);
    editor.drop_at("Kick pad", FIT, &[&path]);
    let fitted = editor.saved();
    let hit = |editor: &TestEditor, part: &str| Take::hit(editor.take(), part).render(0.3);
    for (view, by) in [("Show Modes", vec2(50.0, 0.0)), ("Show Ring", vec2(0.0, 25.0))] {
        editor.click(view);
        let before = hit(&editor, "kick");
        let mut heights = 0..40;
        // 200 Hz lies a third of the way along. The topmost mode there is the loudest, and the longest.
        let place = |editor: &TestEditor, height: i32| {
            let rect = [0.0, 1.0].map(|share| editor.place("Kick modes", share, height as f32 / 40.0));
            (rect[0] + vec2(9.0, 0.0)).lerp(rect[1] - vec2(51.0, 0.0), 1.0 / 3.0)
        };
        let height = heights.find(|&height| {
            editor.harness.hover_at(place(&editor, height));
            editor.harness.run_steps(2);
            editor.painted_texts().iter().any(|text| text.starts_with("200 Hz, "))
        });
        editor.drag(place(&editor, height.unwrap()), by, Modifiers::NONE);
        let after = hit(&editor, "kick");
        assert!(
            after.pitch_at(0.02) > 300.0
                || after.during(0.1..0.3).rms_db() < before.during(0.1..0.3).rms_db() - 10.0,
            "{view}"
        );
        assert!(editor.shows("Hear the recording"));
        editor.undo_to(&fitted);
    }

    editor.click_all(&["Snare pad", "Snare Model Fitted", "Show Noise"]);
    let built_in = editor.saved();
    let before = hit(&editor, "snare").spectrum().band_db(8_000.0..16_000.0);
    editor.drag(editor.place("Snare noise", 0.72, 0.97), vec2(135.0, 0.0), Modifiers::NONE);
    assert!(hit(&editor, "snare").spectrum().band_db(8_000.0..16_000.0) < before - 10.0);
    editor.undo_to(&built_in);
}
