//! The keys that a VST3 host offers to a view, as egui's events.

use egui::{Event, Key, Modifiers};
use nice_plug::wrapper::vst3::vst3::Steinberg::KeyModifier_::{kAlternateKey, kCommandKey, kShiftKey};
use nice_plug::wrapper::vst3::vst3::Steinberg::VirtualKeyCodes_::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{VirtualKeyCodes, char16, int16};

/// The keys that edit text or work a control, and are no character.
const EDITING_KEYS: [(VirtualKeyCodes, Key); 15] = [
    (KEY_PAGEUP, Key::PageUp),
    (KEY_PAGEDOWN, Key::PageDown),
    (KEY_F10, Key::F10),
    (KEY_BACK, Key::Backspace),
    (KEY_TAB, Key::Tab),
    (KEY_RETURN, Key::Enter),
    (KEY_ENTER, Key::Enter),
    (KEY_ESCAPE, Key::Escape),
    (KEY_END, Key::End),
    (KEY_HOME, Key::Home),
    (KEY_LEFT, Key::ArrowLeft),
    (KEY_UP, Key::ArrowUp),
    (KEY_RIGHT, Key::ArrowRight),
    (KEY_DOWN, Key::ArrowDown),
    (KEY_DELETE, Key::Delete),
];

/// The characters of the number pad, from `KEY_NUMPAD0` on.
const NUMBER_PAD: &str = "0123456789*+,-./";

/// A whole press and release. There are none for a key that the window has no use for.
pub fn key_events(character: char16, code: int16, flags: int16) -> Vec<Event> {
    let (code, is_down) = (code as VirtualKeyCodes, |flag| flags & flag as int16 != 0);
    let modifiers = Modifiers {
        shift: is_down(kShiftKey),
        alt: is_down(kAlternateKey),
        ..if is_down(kCommandKey) { Modifiers::COMMAND } else { Modifiers::NONE }
    };
    let character = match code {
        KEY_SPACE => Some(' '),
        KEY_NUMPAD0..=KEY_DIVIDE => NUMBER_PAD.chars().nth((code - KEY_NUMPAD0) as usize),
        _ => char::from_u32(character.into()).filter(|character| !character.is_control()),
    };
    let tap = |key| -> Vec<Event> {
        [true, false]
            .map(|pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers })
            .into()
    };
    match (EDITING_KEYS.iter().find(|(own, _)| *own == code), character) {
        (Some(&(_, key)), _) => tap(key),
        (None, Some(letter)) if modifiers.command => {
            Key::from_name(&letter.to_string()).map(tap).unwrap_or_default()
        }
        (None, Some(' ')) => [tap(Key::Space), vec![Event::Text(" ".into())]].concat(),
        // Some hosts give a letter in lower case, whatever Shift says.
        (None, Some(letter)) if modifiers.shift => {
            vec![Event::Text(letter.to_uppercase().collect())]
        }
        (None, Some(character)) => vec![Event::Text(character.into())],
        _ => Vec::new(),
    }
}
