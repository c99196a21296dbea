//! What a key means, whether the toolkit or the host has brought it.

use egui::os::OperatingSystem;
use egui::{Event, Key, Modifiers};
use keyboard_types::{KeyState, KeyboardEvent};

pub fn modifiers(system: OperatingSystem, down: keyboard_types::Modifiers) -> Modifiers {
    let mac_cmd = system.is_mac() && down.meta();
    let command = if system.is_mac() { mac_cmd } else { down.ctrl() };
    Modifiers { alt: down.alt(), ctrl: down.ctrl(), shift: down.shift(), mac_cmd, command }
}

/// The key itself, and then what it types, copies or pastes. `paste` reads the clipboard.
pub fn events(
    event: &KeyboardEvent,
    modifiers: Modifiers,
    paste: impl FnOnce() -> Option<String>,
) -> Vec<Event> {
    // Windows reports AltGr as Ctrl with Alt.
    let is_shortcut = (modifiers.command || modifiers.ctrl) && !modifiers.alt;
    // A shortcut goes by its letter, or by its place on a keyboard that has no Latin letters.
    let by_place = || Key::from_name(&event.code.to_string()).filter(|_| is_shortcut);
    let key = Key::from_name(&event.key.to_string()).or_else(by_place);
    let pressed = event.state == KeyState::Down;
    let typed = match (key, &event.key) {
        _ if !pressed => None,
        (Some(Key::C), _) if is_shortcut => Some(Event::Copy),
        (Some(Key::X), _) if is_shortcut => Some(Event::Cut),
        (Some(Key::V), _) if is_shortcut => paste().map(Event::Paste),
        (_, keyboard_types::Key::Character(text)) if !is_shortcut => Some(Event::Text(text.clone())),
        _ => None,
    };
    let key = key.map(|key| Event::Key { key, physical_key: None, pressed, repeat: event.repeat, modifiers });
    key.into_iter().chain(typed).collect()
}
