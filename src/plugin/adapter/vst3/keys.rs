//! The keys that a VST3 host offers to a view, as the toolkit would have given them.

use egui::os::OperatingSystem;
use keyboard_types::{Key, KeyboardEvent, Modifiers, NamedKey};
use nice_plug::wrapper::vst3::vst3::Steinberg::KeyModifier_::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::VirtualKeyCodes_::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{VirtualKeyCodes, char16, int16};

/// The keys that edit text or work a control, and are no character.
const EDITING_KEYS: [(VirtualKeyCodes, NamedKey); 15] = [
    (KEY_PAGEUP, NamedKey::PageUp),
    (KEY_PAGEDOWN, NamedKey::PageDown),
    (KEY_F10, NamedKey::F10),
    (KEY_BACK, NamedKey::Backspace),
    (KEY_TAB, NamedKey::Tab),
    (KEY_RETURN, NamedKey::Enter),
    (KEY_ENTER, NamedKey::Enter),
    (KEY_ESCAPE, NamedKey::Escape),
    (KEY_END, NamedKey::End),
    (KEY_HOME, NamedKey::Home),
    (KEY_LEFT, NamedKey::ArrowLeft),
    (KEY_UP, NamedKey::ArrowUp),
    (KEY_RIGHT, NamedKey::ArrowRight),
    (KEY_DOWN, NamedKey::ArrowDown),
    (KEY_DELETE, NamedKey::Delete),
];

/// The characters of the number pad, from `KEY_NUMPAD0` on.
const NUMBER_PAD: &str = "0123456789*+,-./";

/// Returns the key press, or `None` for a key that the window has no use for.
pub fn key_press(
    system: OperatingSystem,
    character: char16,
    code: int16,
    flags: int16,
) -> Option<KeyboardEvent> {
    let code = code as VirtualKeyCodes;
    let modifiers = modifiers(system, flags);
    let key = match EDITING_KEYS.iter().find(|(own, _)| *own == code) {
        Some(&(_, key)) => Key::Named(key),
        None => Key::Character(text(character, code, modifiers)?),
    };
    Some(KeyboardEvent { key, modifiers, ..KeyboardEvent::default() })
}

/// VST3's "command" is the key of the system's shortcuts, and its "control" is the other of the two.
fn modifiers(system: OperatingSystem, flags: int16) -> Modifiers {
    let [command, control] = if system.is_mac() {
        [Modifiers::META, Modifiers::CONTROL]
    } else {
        [Modifiers::CONTROL, Modifiers::META]
    };
    [
        (kShiftKey, Modifiers::SHIFT),
        (kAlternateKey, Modifiers::ALT),
        (kCommandKey, command),
        (kControlKey, control),
    ]
    .into_iter()
    .filter_map(|(flag, modifier)| (flags & flag as int16 != 0).then_some(modifier))
    .collect()
}

fn text(character: char16, code: VirtualKeyCodes, modifiers: Modifiers) -> Option<String> {
    let character = match (code, character) {
        (KEY_SPACE, _) => ' ',
        (KEY_NUMPAD0..=KEY_DIVIDE, _) => NUMBER_PAD.chars().nth((code - KEY_NUMPAD0) as usize)?,
        // The system turns Ctrl with a letter into a control character, which a host may pass on.
        (_, 1..=26) if modifiers.ctrl() => char::from(b'a' + character as u8 - 1),
        _ => char::from_u32(character.into()).filter(|character| !character.is_control())?,
    };
    // Some hosts give a letter in lower case, whatever Shift says.
    Some(if modifiers.shift() { character.to_uppercase().collect() } else { character.into() })
}
