//! Reset, Paste and New kit keep what makes a part what it is.

use super::editor::TestEditor;
use super::measure::{Sound, tone};

/// The length of the input, which is longer than any grain can reach back.
const SECONDS: f64 = 8.0;

/// The level of what Squall FX makes of a tone, without the tone itself.
fn wet_db(editor: &TestEditor) -> f32 {
    let take = editor.take().set("input.level", -72);
    let [loud, silent] = [0.3, 0.0].map(|level| {
        take.clone().input(&Sound::of(SECONDS, |time| level * tone(500.0)(time))).render(SECONDS)
    });
    loud.minus(&silent).rms_db()
}

#[test]
fn reset_and_new_kit_leave_the_effect_on() {
    for (preset, pad) in [
        ("effect/cloud", "Cloud pad"),
        ("effect/shimmer", "Cloud pad"),
        ("effect/talking-snare", "Snare pad"),
    ] {
        // The dice may give a few short, quiet grains. An effect that is off gives none at all.
        for (button, min_db) in
            [("Reset the part", -50.0), ("New kit", -120.0), ("Randomise the part", -120.0)]
        {
            let mut editor = TestEditor::of_effect();
            editor.load_factory(preset);
            let before = editor.saved();
            editor.click_all(&[pad, button]);
            let level = wet_db(&editor);
            println!("{preset}, {button}: {level} dB");
            assert!(editor.saved() != before && level > min_db);
        }
    }
}

#[test]
fn a_control_is_reset_to_the_default_of_its_own_plugin() {
    let mut editor = TestEditor::of_effect();
    let before = editor.saved();
    editor.right_click("Cloud Source");
    editor.click("Reset to default");
    assert!(editor.saved() == before);
}

#[test]
fn paste_brings_a_built_in_sample_or_table_along() {
    for (from, to, model) in [("Sampler A", "Sampler B", None), ("Kick", "Tom", Some("Kick Model Fitted"))] {
        let mut editor = TestEditor::new();
        editor.click(&format!("{from} pad"));
        editor.click_all(model.as_slice());
        editor.click_all(&["Copy the part", &format!("{to} pad"), "Paste the part"]);
        editor.load(&editor.saved());
        let [from, to] = [from, to].map(|name| {
            let id = name.to_lowercase().replace(' ', "_");
            editor.take().with_part(&id, "variation=0").hit(&id).render(0.4)
        });
        let [from, to] = [from, to].map(|sound| sound.fingerprint(&[0.0, 0.05, 0.15, 0.4]));
        let loudest = from.iter().copied().fold(f32::MIN, f32::max);
        assert!(
            from.iter().zip(&to).all(|(a, b)| (a - b).abs() < 3.0 || *a < loudest - 30.0),
            "{from:?} {to:?}"
        );
    }
}
