//! What each system's clicks and keys become in the window. The tests of all three systems run on each system.

use baseview::dpi::{LogicalPosition, LogicalSize};
use baseview::{DropData, MouseButton, MouseEvent, ScrollDelta, WindowSize};
use copypasta::ClipboardProvider;
use egui::os::OperatingSystem::{self, Mac, Nix, Windows};
use egui::{Event, PointerButton, Pos2, Rect, pos2, vec2};
use keyboard_types::{Code, Key, KeyboardEvent, Modifiers};
use vst3::Steinberg::KeyModifier_::{kAlternateKey, kCommandKey, kShiftKey};

use crate::plugin::adapter::vst3::keys::key_press;
use crate::plugin::platform::placement::Placement;
use crate::plugin::window::input::Input;

/// A clipboard that panics if it holds nothing, as the clipboard of macOS may.
struct Clipboard(Option<String>);

impl ClipboardProvider for Clipboard {
    fn get_contents(&mut self) -> Result<String, Box<dyn std::error::Error + Send + Sync>> {
        Ok(self.0.clone().unwrap())
    }

    fn set_contents(&mut self, text: String) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
        self.0 = Some(text);
        Ok(())
    }
}

fn with_clipboard(system: OperatingSystem, text: Option<&str>) -> Input {
    let mut input = Input::new(system);
    input.clipboard = Some(Box::new(Clipboard(text.map(Into::into))));
    input
}

/// What a key does besides being pressed.
fn typed(mut input: Input, key: &KeyboardEvent) -> Vec<Event> {
    input.handle_key(key);
    input.raw.events.retain(|event| !matches!(event, Event::Key { .. } | Event::ModifiersChanged(_)));
    input.raw.events
}

fn buttons(input: &Input) -> Vec<(PointerButton, bool)> {
    let button = |event: &Event| match *event {
        Event::PointerButton { button, pressed, .. } => Some((button, pressed)),
        _ => None,
    };
    input.raw.events.iter().filter_map(button).collect()
}

#[test]
fn a_control_click_is_a_right_click_on_a_mac_alone_though_control_is_let_go_first() {
    for (system, expected) in
        [(Mac, PointerButton::Secondary), (Windows, PointerButton::Primary), (Nix, PointerButton::Primary)]
    {
        let mut input = Input::new(system);
        let button = MouseButton::Left;
        input.handle_mouse(MouseEvent::ButtonPressed { button, modifiers: Modifiers::CONTROL }, 1.0);
        input.handle_mouse(MouseEvent::ButtonReleased { button, modifiers: Modifiers::empty() }, 1.0);
        assert_eq!(buttons(&input), [(expected, true), (expected, false)], "{system:?}");
    }
}

#[test]
fn keys_that_a_host_forwards_copy_cut_and_paste() {
    for system in [Mac, Windows, Nix] {
        for (letter, expected) in
            [(b'c', Event::Copy), (b'X', Event::Cut), (b'v', Event::Paste("50 Hz".into()))]
        {
            let press = key_press(system, letter.into(), 0, kCommandKey as i16).unwrap();
            assert_eq!(typed(with_clipboard(system, Some("50 Hz")), &press), [expected], "{system:?}");
        }
    }
    let control_character = key_press(Windows, 0x16, 0, kCommandKey as i16).unwrap();
    assert_eq!(typed(with_clipboard(Windows, Some("A1")), &control_character), [Event::Paste("A1".into())]);
}

#[test]
fn the_grid_sees_the_modifiers_of_a_key_that_a_host_forwards() {
    for system in [Mac, Windows] {
        let mut input = Input::new(system);
        let context = egui::Context::default();
        input.handle_key(&key_press(system, b'c'.into(), 0, (kCommandKey | kShiftKey) as i16).unwrap());
        context.run_ui(input.raw, |_| ()).textures_delta.clear();
        assert!(context.input(|input| {
            input.key_pressed(egui::Key::C) && input.modifiers.command && input.modifiers.shift
        }));
    }
}

#[test]
fn alt_gr_types_in_a_host_that_forwards_keys() {
    let press = key_press(Windows, b'@'.into(), 0, (kCommandKey | kAlternateKey) as i16).unwrap();
    assert_eq!(typed(Input::new(Windows), &press), [Event::Text("@".into())]);
}

#[test]
fn paste_is_where_the_layout_has_its_v_or_else_where_qwerty_has() {
    let paste = |letter: &str, code| {
        let press = KeyboardEvent::key_down(Key::Character(letter.into()), code);
        typed(with_clipboard(Windows, Some("A1")), &KeyboardEvent { modifiers: Modifiers::CONTROL, ..press })
    };
    let pasted = [Event::Paste("A1".into())];
    // The first two keys are from Dvorak's layout, and the third from the Russian layout.
    assert_eq!(paste("v", Code::Period), pasted);
    assert_eq!(paste("k", Code::KeyV), []);
    assert_eq!(paste("м", Code::KeyV), pasted);
}

#[test]
fn an_empty_clipboard_pastes_nothing() {
    let press = key_press(Mac, b'v'.into(), 0, kCommandKey as i16).unwrap();
    assert_eq!(typed(with_clipboard(Mac, None), &press), []);
}

#[test]
fn scrolling_to_the_right_moves_the_page_to_the_left() {
    for (system, x) in [(Mac, -1.0), (Windows, 1.0), (Nix, 1.0)] {
        let mut input = Input::new(system);
        let delta = ScrollDelta::Lines { x, y: 0.0 };
        input.handle_mouse(MouseEvent::WheelScrolled { delta, modifiers: Modifiers::empty() }, 1.0);
        assert!(matches!(input.raw.events[..], [Event::MouseWheel { delta, .. }] if delta.x == -1.0));
    }
}

/// The events of a view of 1200 by 760 points on a Retina screen, with 10 points of the host's to its left and 30 below.
fn on_a_mac(event: MouseEvent, hosts_zoom: f32, pointer: Pos2) -> Vec<Event> {
    let mut input = Input::new(Mac);
    let size = WindowSize::from_logical(LogicalSize::new(1_200.0, 760.0), 2.0);
    let view = Rect::from_min_size(pos2(10.0, 30.0), hosts_zoom * vec2(1_200.0, 760.0));
    for event in (Placement { view, pointer }).correct(event, size) {
        input.handle_mouse(event, 2.0);
    }
    input.raw.events
}

fn is_at_the_kick_pad(pos: Pos2) -> bool {
    pos.distance(pos2(40.0, 86.0)) < 0.01
}

#[test]
fn a_file_on_a_mac_hovers_and_lands_on_the_pad_under_the_pointer() {
    for (hosts_zoom, point) in [(1.0, (50.0, 704.0)), (0.5, (30.0, 367.0))] {
        let position = LogicalPosition::<f64>::from(point).to_physical(2.0);
        let modifiers = Modifiers::empty();
        let data = || DropData::Files(vec!["kick.wav".into()]);
        for event in [
            MouseEvent::DragEntered { position, modifiers, data: data() },
            MouseEvent::DragMoved { position, modifiers, data: data() },
            MouseEvent::DragDropped { position, modifiers, data: data() },
        ] {
            let events = on_a_mac(event, hosts_zoom, Pos2::ZERO);
            assert!(
                matches!(events[..], [Event::PointerMoved(pos)] if is_at_the_kick_pad(pos)),
                "{events:?}"
            );
        }
    }
}

#[test]
fn the_first_click_or_scroll_on_a_mac_is_where_the_pointer_is() {
    let pointer = pos2(50.0, 704.0);
    let modifiers = Modifiers::empty();
    let events = on_a_mac(MouseEvent::ButtonPressed { button: MouseButton::Left, modifiers }, 1.0, pointer);
    assert!(
        matches!(events[..], [_, Event::PointerButton { pos, .. }] if is_at_the_kick_pad(pos)),
        "{events:?}"
    );
    let delta = ScrollDelta::Pixels { x: 0.0, y: 5.0 };
    let events = on_a_mac(MouseEvent::WheelScrolled { delta, modifiers }, 1.0, pointer);
    assert!(
        matches!(events[..], [Event::PointerMoved(pos), Event::MouseWheel { .. }] if is_at_the_kick_pad(pos))
    );
}
