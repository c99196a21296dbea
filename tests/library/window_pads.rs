//! Putting sounds on pads: their menus, dragging one onto another, and dropping recordings.

use egui::Modifiers;
use egui_kittest::kittest::NodeT;

use super::arbitrary;
use super::dice::for_each_case;
use super::editor::{AS_IT_IS, AS_SOURCE, FIT, TestEditor};
use super::fitting::ringing;
use super::measure::{Sound, assert_near, db, tone};
use super::take::part_index;
use crate::kit::{PART_COUNT, PARTS};
use crate::preset::Preset;

fn choose(editor: &mut TestEditor, pad: &str, menu: &str, entry: &str) {
    editor.right_click(pad);
    editor.click_all(&[menu, entry]);
}

fn drag_pad(editor: &mut TestEditor, from: &str, to: &str, modifiers: Modifiers) {
    let [from, to] = [from, to].map(|name| editor.place(&format!("{name} pad"), 0.5, 0.3));
    editor.drag(from, to - from, modifiers);
}

fn hit(editor: &TestEditor, part: &str) -> Sound {
    editor.take().with_part(part, "variation=0 pan=0 reverb_send=0").hit(part).render(0.4)
}

#[test]
fn a_pads_menu_changes_its_model_and_back() {
    let mut editor = TestEditor::new();
    editor.load_factory("groove/house");
    let before = editor.saved();
    choose(&mut editor, "Tom pad", "Model", "Play the model cloud of cloud");
    assert!(editor.description("Tom pad").contains(": Cloud, key") && editor.shows("Tom Density"));
    let model = before.patch.model(part_index("tom")).model().name;
    choose(&mut editor, "Tom pad", "Model", &format!("Play the model {model} of drum"));
    assert_eq!(editor.saved(), before);
}

#[test]
fn a_pads_menu_has_the_presets_of_its_family() {
    let mut editor = TestEditor::new();
    editor.right_click("Snare pad");
    editor.click("Presets");
    assert!(!editor.shows("Bass: Acid"));
    editor.click("Snare: Ballad");
    assert_eq!(editor.saved().only_part(), Some(part_index("snare")));
    editor.undo_to(&Preset::default());
}

#[test]
fn a_pads_name_is_on_the_pad_the_track_and_the_mixer() {
    let mut editor = TestEditor::new();
    editor.right_click("Tom pad");
    editor.click_all(&["Rename…", "Cyan"]);
    editor.enter("Name", "Sub layer");
    assert!(editor.saved().to_toml().contains("name = \"Sub layer\"\ncolour = \"#5fd7e6\""));
    for page in ["Sequencer", "Mixer"] {
        editor.click(page);
        let texts = editor.painted_texts();
        assert_eq!(texts.iter().filter(|text| *text == "Sub layer").count(), 2, "{page}");
        assert!(!texts.contains(&"Tom".to_owned()), "{page}");
    }
    editor.undo_to(&Preset::default());
}

#[test]
fn a_pad_follows_another_from_its_menu() {
    let mut editor = TestEditor::new();
    choose(&mut editor, "Tom pad", "Follow", "Kick");
    assert!(editor.description("Tom pad").contains("follows Kick"));
    let (_, stems) = editor.take().hit("kick").render_mix_and_stems(0.2);
    assert!(stems[part_index("tom")].peak() > 0.05);
}

#[test]
fn a_pad_that_is_dragged_onto_another_swaps_with_it_or_is_copied() {
    let mut editor = TestEditor::new();
    let [kick, clap] = ["kick", "clap"].map(|part| hit(&editor, part));
    let is_like = |one: Sound, other: &Sound| {
        (one.spectrum().centre_hz() / other.spectrum().centre_hz()).ln().abs() < 0.2
    };
    drag_pad(&mut editor, "Kick", "Clap", Modifiers::NONE);
    assert!(is_like(hit(&editor, "clap"), &kick) && is_like(hit(&editor, "kick"), &clap));
    assert_eq!(editor.saved().part_names()[..4], ["Clap", "Tom", "Snare", "Kick"]);
    editor.undo_to(&Preset::default());

    drag_pad(&mut editor, "Kick", "Clap", Modifiers::ALT);
    assert!(is_like(hit(&editor, "clap"), &kick) && hit(&editor, "kick") == kick);
    assert_eq!(editor.saved().part_names()[..4], ["Kick", "Tom", "Snare", "Kick 2"]);
    editor.undo_to(&Preset::default());
}

#[test]
fn random_kits_come_back_by_undo_from_any_move_of_their_pads() {
    for_each_case(4, |dice| {
        let mut editor = TestEditor::new();
        // The random names have letters that the font lacks, which the window draws as boxes.
        editor.harness.ctx.set_missing_glyph_policy(egui::MissingGlyphPolicy::Tofu);
        editor.load(&arbitrary::kit(dice));
        let mut steps = vec![editor.saved()];
        for _ in 0..6 {
            let from = dice.below(PART_COUNT);
            let to = (from + 1 + dice.below(PART_COUNT - 1)) % PART_COUNT;
            drag_pad(
                &mut editor,
                PARTS[from].name,
                PARTS[to].name,
                dice.pick(&[Modifiers::NONE, Modifiers::ALT]),
            );
            steps.push(editor.saved());
        }
        steps.dedup();
        assert!(steps.len() > 3);
        steps.iter().rev().skip(1).for_each(|earlier| editor.undo_to(earlier));
        (1..steps.len()).for_each(|_| editor.click("Redo"));
        assert!(Some(&editor.saved()) == steps.last());
    });
}

#[test]
fn a_sample_and_a_fit_come_at_the_level_of_the_kit_whatever_the_files_is() {
    for (pad, part) in [("Perc pad", "perc"), ("Bass pad", "bass")] {
        let mut levels = Vec::new();
        for (height, gain) in [(AS_IT_IS, 1.0), (AS_IT_IS, 0.2), (FIT, 1.0), (FIT, 0.2)] {
            let mut editor = TestEditor::new();
            let path = editor.wav("drum.wav", &Sound::of(0.4, |time| gain * ringing(200.0, 0.3)(time)));
            editor.drop_at(pad, height, &[&path]);
            let sound = hit(&editor, part);
            assert_near(sound.pitch_at(0.1), 200.0, 4.0);
            assert_eq!(editor.saved().patch.is_fitted(part_index(part)), height == FIT);
            levels.push(db(sound.peak()));
            editor.undo_to(&Preset::default());
        }
        let tom = db(hit(&TestEditor::new(), "tom").peak());
        assert!(levels.iter().all(|level| (level - levels[0]).abs() < 2.0), "{levels:?}");
        assert_near(levels[0], tom, 6.0);
    }
}

#[test]
fn a_sample_stands_as_high_as_the_drums_that_a_groove_plays() {
    let mut editor = TestEditor::new();
    editor.load_factory("groove/house");
    let kick = hit(&editor, "kick");
    let path = editor.wav("kick.wav", &Sound::of(0.4, ringing(60.0, 0.45)));
    for (pad, part, within_db) in [("Tom pad", "tom", 6.0), ("Kick pad", "kick", 2.0)] {
        editor.drop_on(pad, &[&path]);
        assert_near(hit(&editor, part).rms_db(), kick.rms_db(), within_db);
    }
}

#[test]
fn one_click_turns_a_sample_into_its_fit_and_back() {
    for height in [AS_IT_IS, FIT] {
        let mut editor = TestEditor::new();
        let own = hit(&editor, "perc");
        let path = editor.wav("drum.wav", &Sound::of(0.4, ringing(200.0, 0.3)));
        editor.drop_at("Perc pad", height, &[&path]);
        let first = hit(&editor, "perc");
        let mut buttons = ["Turn the sample into its fit", "Turn the fit back into its sample"];
        buttons.rotate_left(usize::from(height == FIT));
        editor.click(buttons[0]);
        editor.finish();
        let second = hit(&editor, "perc");
        assert!(second != first);
        assert_near(second.rms_db(), first.rms_db(), 1.5);
        editor.click(buttons[1]);
        assert!(hit(&editor, "perc") == first);

        choose(&mut editor, "Perc pad", "Model", "Play the model ring of metal");
        assert!(hit(&editor, "perc") == own);
    }
}

#[test]
fn a_file_on_a_tuned_cloud_plays_at_its_own_pitch_and_is_tuned_in_semitones() {
    let mut editor = TestEditor::new();
    editor.choose_preset("cloud/glass-pad");
    let path = editor.wav("tone.wav", &Sound::of(2.0, tone(500.0)));
    editor.drop_at("Cloud pad", AS_SOURCE, &[&path]);
    let pitch = |editor: &TestEditor| {
        let take = editor.take().with_part("cloud", "frequency_spread=0");
        take.hit("cloud").render(2.0).spectrum().strongest_hz()
    };
    assert_near(pitch(&editor), 500.0, 3.0);
    editor.enter("Type Cloud Frequency", "12");
    assert_near(pitch(&editor), 1_000.0, 6.0);
}

#[test]
fn tooltips_and_messages_call_a_part_by_its_own_name() {
    let mut sound = Preset::default();
    sound.name_part(part_index("tom"), "Sub layer");
    let mut editor = TestEditor::new();
    editor.load(&sound);
    editor.click("Tom pad");
    editor.right_click("Tom Tune");
    editor.click("Learn a controller");
    assert!(editor.shows("Move a controller for Sub layer Tune."));
    editor.click("Stop learning");
    let check_tooltips = |editor: &mut TestEditor| {
        let is_named = |label: &String| label.contains("Tom") || label.contains("Sub layer");
        let nodes = editor.harness.root().children_recursive();
        let places = Vec::from_iter(
            nodes
                .filter(|node| node.accesskit_node().label().is_some_and(|label| is_named(&label)))
                .map(|node| node.rect()),
        );
        let mut shown = std::collections::BTreeSet::new();
        for place in places {
            editor.harness.hover_at(place.center());
            editor.wait(0.7);
            shown.extend(
                editor.painted_texts().iter().filter_map(|text| Some(text.lines().next()?.to_owned())),
            );
        }
        assert!(shown.iter().any(|text| text == "Sub layer Tune"));
        assert_eq!(shown.iter().find(|text| text.contains("Tom")), None);
    };
    check_tooltips(&mut editor);
    let file = editor.wav("boom.wav", &Sound::of(0.3, tone(60.0)));
    editor.drop_at("Tom pad", AS_IT_IS, &[&file]);
    check_tooltips(&mut editor);
}

#[test]
fn a_name_in_another_script_is_drawn_in_a_font_of_the_system() {
    let (name, mut sound) = ("Թմբուկ", Preset::default());
    sound.name_part(0, name);
    let mut editor = TestEditor::new();
    editor.load(&sound);
    assert!(editor.painted_texts().iter().any(|text| text == name));
    assert!(editor.harness.ctx.fonts_mut(|fonts| fonts.has_glyphs(&egui::FontId::default(), name)));
}

#[test]
fn the_windows_own_text_needs_no_font_of_the_system() {
    let mut editor = TestEditor::new();
    let provider =
        |request: &egui::epaint::text::FallbackRequest| panic!("no font has {:?}", request.cluster);
    editor.harness.ctx.set_font_providers(vec![std::sync::Arc::new(provider)]);
    editor.load_factory("groove/house");
    PARTS.iter().for_each(|part| editor.click(&format!("{} pad", part.name)));
    editor.click_all(&["Sequencer", "Mixer", "Modulation"]);
    assert!(editor.shows("Kick pad"));
}
