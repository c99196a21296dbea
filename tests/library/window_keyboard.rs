//! Working the window with no mouse.

use std::collections::HashSet;

use egui::accesskit::{Action, ActionData, ActionRequest, Role, TreeId};
use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::{NodeT, Queryable, by};

use super::editor::TestEditor;
use crate::editor::wants_keys;
use crate::preset::Preset;

/// Requests an action on a widget, as a screen reader does.
fn ask(editor: &mut TestEditor, name: &str, action: Action, data: Option<ActionData>) {
    let (target_node, _) = editor.harness.get_by_label(name).accesskit_node().locate();
    editor.harness.event(Event::AccessKitActionRequest(ActionRequest {
        action,
        target_node,
        target_tree: TreeId::ROOT,
        data,
    }));
    editor.rest();
}

fn focus(editor: &mut TestEditor, name: &str) {
    ask(editor, name, Action::Focus, None);
}

#[test]
fn tab_reaches_every_control_of_every_page_once_the_user_has_asked_for_the_keys() {
    let mut editor = TestEditor::new();
    assert!(!wants_keys(&editor.harness.ctx));
    editor.click("Use the keyboard");
    for page in ["Sound", "Sequencer", "Mixer", "Modulation"] {
        focus(&mut editor, page);
        editor.keys(&[Key::Enter]);
        let widgets = editor.harness.query_all(
            by().predicate(|node| matches!(node.role(), Role::Slider | Role::ComboBox | Role::Button)),
        );
        let is_for_mouse = |name: &String| name.starts_with("Type ") || name.starts_with("Gain reduction");
        let mut left: HashSet<_> = widgets
            .filter_map(|node| node.accesskit_node().label())
            .filter(|name| !is_for_mouse(name))
            .collect();
        for _ in 0..left.len() + 5 {
            editor.harness.key_press(Key::Tab);
            editor.harness.step();
            let focused = editor.harness.query(by().predicate(|node| node.is_focused()));
            focused.and_then(|node| node.accesskit_node().label()).map(|name| left.remove(&name));
        }
        assert!(left.is_empty() && wants_keys(&editor.harness.ctx), "{page}: {left:?}");
    }
    editor.keys(&[Key::Escape]);
    assert!(!wants_keys(&editor.harness.ctx) && editor.saved() == Preset::default());
}

#[test]
fn keys_turn_a_knob_type_its_value_and_work_its_menus() {
    let mut editor = TestEditor::new();
    focus(&mut editor, "Kick Decay");
    (0..5).for_each(|_| editor.harness.key_press(Key::ArrowUp));
    editor.rest();
    assert!(editor.value("kick.decay") > 0.9 && wants_keys(&editor.harness.ctx));
    editor.undo_to(&Preset::default());

    focus(&mut editor, "Kick Decay");
    editor.keys(&[Key::Enter]);
    editor.type_text("120");
    editor.keys(&[Key::Enter]);
    assert_eq!(editor.value("kick.decay"), 0.12);
    editor.keys(&[Key::End]);
    assert_eq!(editor.value("kick.decay"), 20.0);
    editor.keys(&[Key::F10, Key::Tab, Key::Tab, Key::Enter]);
    assert!(editor.saved() == Preset::default() && !editor.shows("Reset to default"));

    focus(&mut editor, "Key Map");
    editor.keys(&[Key::ArrowUp]);
    assert_eq!(editor.value("key_map"), 1.0);
    editor.keys(&[Key::Enter, Key::Escape]);
    assert!(wants_keys(&editor.harness.ctx));
}

#[test]
fn keys_move_a_handle_draw_a_curve_and_set_steps() {
    let mut editor = TestEditor::new();
    editor.rest();
    focus(&mut editor, "Kick Pitch and Decay handle");
    editor.keys(&[Key::ArrowUp, Key::ArrowLeft]);
    assert!(editor.value("kick.frequency") > 52.0 && editor.value("kick.decay") < 0.45);

    for name in ["Pulsar pad", "Draw the pulsaret"] {
        focus(&mut editor, name);
        editor.keys(&[Key::Enter]);
    }
    editor.keys(&[Key::ArrowRight, Key::ArrowDown]);
    assert_eq!(editor.saved().drawings.len(), 1);

    editor.click("Sequencer");
    focus(&mut editor, "Tom steps");
    editor.keys(&[Key::ArrowRight, Key::Enter]);
    editor.harness.key_press_modifiers(Modifiers::SHIFT, Key::ArrowRight);
    editor.harness.key_press_modifiers(Modifiers::COMMAND, Key::C);
    editor.keys(&[Key::ArrowRight, Key::ArrowRight]);
    editor.harness.key_press_modifiers(Modifiers::COMMAND, Key::V);
    editor.rest();
    assert_eq!(
        editor.take().set("tom.decay", 0.05).set("tom.reverb_send", 0).render(1.0).onsets(),
        [6_000, 24_000]
    );
}

#[test]
fn a_screen_reader_reads_a_knob_and_sets_it() {
    let mut editor = TestEditor::new();
    let knob = editor.harness.get_by_label("Kick Decay");
    let node = knob.accesskit_node();
    assert_eq!((node.value().as_deref(), node.max_numeric_value()), (Some("450 ms"), Some(20.0)));
    ask(&mut editor, "Kick Decay", Action::SetValue, Some(ActionData::NumericValue(2.0)));
    ask(&mut editor, "Kick Drop", Action::Increment, None);
    assert!(editor.value("kick.decay") == 2.0 && editor.value("kick.drop") > 26.0);
}
