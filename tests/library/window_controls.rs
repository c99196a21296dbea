//! Which controls the window shows, and which it dims.

use std::collections::HashSet;

use egui::{Modifiers, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

use super::controls::needs;
use super::editor::TestEditor;
use super::take::Take;
use crate::kit::catalog;
use crate::params::Prominence;
use crate::preset::Preset;

/// Adds the names on the page, under each of its tabs, to `seen`.
fn collect_names(editor: &mut TestEditor, seen: &mut HashSet<String>) {
    let names = |editor: &TestEditor| {
        Vec::from_iter(
            editor.harness.query_all_by_label_contains("").filter_map(|node| node.accesskit_node().label()),
        )
    };
    seen.extend(names(editor));
    for tab in names(editor).into_iter().filter(|name| name.ends_with(" controls")) {
        editor.click(&tab);
        seen.extend(names(editor));
    }
}

#[test]
fn every_control_has_a_named_place_and_each_model_shows_only_its_own() {
    let mut editor = TestEditor::new();
    let mut seen = HashSet::new();
    for part in &catalog().parts {
        editor.click(&format!("{} pad", part.spec.name));
        collect_names(&mut editor, &mut seen);
        for model in part.home().spec.models.iter().filter(|_| part.home().models.len() > 1) {
            editor.click(&format!(
                "{} Model {}{}",
                part.spec.name,
                model.name[..1].to_uppercase(),
                &model.name[1..]
            ));
            assert_eq!(editor.shows("Kick Knock Depth"), (part.spec.id, model.name) == ("kick", "sweep"));
            collect_names(&mut editor, &mut seen);
        }
        for param in part.home().all.iter().map(|&param| &catalog().params[param]) {
            let settings = needs(part.spec.id, param.control.key);
            if part.home().models.len() == 1
                && !settings.is_empty()
                && !seen.contains(&param.name)
                && param.control.prominence != Prominence::Separate
            {
                editor.load(&Preset {
                    patch: Take::of("init").with_part(part.spec.id, settings).patch,
                    ..Preset::default()
                });
                collect_names(&mut editor, &mut seen);
            }
        }
    }
    assert!(!seen.contains("Kick Key") && !seen.contains("Cloud Polyphony"));
    let views = [
        "EQ",
        "Crush and duck",
        "Pan and outputs",
        "Keys and voices",
        "Gated",
        "Delay",
        "Duck",
        "Compressor",
        "Output",
    ]
    .map(|view| format!("Show {view}"));
    for page in ["Sequencer", "Modulation", "Mixer"].into_iter().chain(views.iter().map(String::as_str)) {
        editor.click(page);
        collect_names(&mut editor, &mut seen);
    }
    editor.click_all(&["Show Delay", "Master Delay Sync", "Off"]);
    collect_names(&mut editor, &mut seen);
    assert!(!editor.shows("Input"));
    collect_names(&mut TestEditor::of_effect(), &mut seen);
    // A part shows its morph only while it has a table to morph to.
    let mut morphing = Preset::default();
    for part in &catalog().parts {
        let table = |hz: f32| super::fitted::modes(&[(hz, 0.1, -6.0)]);
        morphing.set_table(part.index, crate::kit::Stroke::PLAIN, table(100.0), 0.0).unwrap();
        morphing.set_morph_table(part.index, crate::kit::Stroke::PLAIN, table(200.0)).unwrap();
    }
    editor.load(&morphing);
    editor.click("Sound");
    for part in &catalog().parts {
        editor.click(&format!("{} pad", part.spec.name));
        collect_names(&mut editor, &mut seen);
    }
    // A part's knobs only stand for the controls of a visiting model.
    let missing = catalog().host_params().iter().filter(|param| {
        !seen.contains(&param.name)
            && param.control.key != "model"
            && param.control.role != crate::params::Role::Knob
    });
    // The pattern has its row of buttons.
    assert_eq!(Vec::from_iter(missing.map(|param| param.id.as_str())), ["sequencer.pattern"]);
}

#[test]
fn the_clouds_travel_shows_its_controls_only_while_it_is_on() {
    let mut editor = TestEditor::new();
    editor.click("Cloud pad");
    assert!(
        editor.shows("Cloud Scatter") && !editor.shows("Cloud FM") && editor.is_dim("Cloud Second Envelope")
    );
    editor.click("Travel controls");
    assert!(!editor.shows("Cloud End Density") && !editor.shows("Cloud Travel Time"));
    editor.click_all(&["Cloud Travel", "Loop"]);
    assert!(
        !editor.is_dim("Cloud End Density")
            && !editor.is_dim("Cloud Travel Time")
            && !editor.shows("Cloud Morph")
    );
    editor.undo_to(&Preset::default());
    assert!(!editor.shows("Cloud End Density"));
}

#[test]
fn a_control_is_dim_until_a_knob_a_route_or_a_lane_gives_it_something_to_do() {
    let mut editor = TestEditor::new();
    let turn = |editor: &mut TestEditor| {
        editor.drag(editor.place("Kick Tone", 0.5, 0.5), vec2(0.0, 30.0), Modifiers::NONE)
    };
    assert!(
        editor.description("Kick Tone Resonance").ends_with("it needs a Tone other than 0.")
            && editor.is_dim("Macro 1")
    );
    turn(&mut editor);
    assert!(!editor.is_dim("Kick Tone Resonance"));
    editor.undo_to(&Preset::default());

    editor.click("Arm Macro 1");
    turn(&mut editor);
    editor.click("Disarm");
    assert!(!editor.is_dim("Kick Tone Resonance") && !editor.is_dim("Macro 1"));
    editor.undo_to(&Preset::default());

    editor.right_click("Kick Tone");
    editor.click("Add a lane");
    editor.click_at("Lane values", 0.1, 0.1);
    assert!(editor.is_dim("Sequencer Swing Unit") && editor.is_dim("Sequencer Fill"));
    assert!(editor.is_dim("Sequencer Tempo"));
    editor.click("Sequencer Play");
    assert!(!editor.is_dim("Sequencer Tempo"));
    editor.click("Sound");
    assert!(!editor.is_dim("Kick Tone Resonance"));
    editor.click_all(&["Mixer", "Show Gated"]);
    assert!(editor.is_dim("Master Gated Level"));
    editor.click("Modulation");
    assert!(editor.is_dim("LFO 1 Rate"));
}
