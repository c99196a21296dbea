//! CLAP's note expressions, and MPE as plain MIDI.

use clack_extensions::note_ports::{NoteDialects, NotePortInfoBuffer, PluginNotePorts};
use clack_host::events::event_types::NoteExpressionType as Kind;

use super::expression::{FRAMES, bass, gain_db, pitch_hz};
use super::host::{Host, Send};

fn left(state: &[u8], events: &[Send]) -> Vec<f32> {
    let mut host = Host::new();
    assert!(host.load(state));
    let events: Vec<_> = events.iter().map(|&send| (0, send)).collect();
    host.play(FRAMES, &events)[0][0].clone()
}

#[test]
fn a_note_follows_its_expressions() {
    let state = bass();
    let note = Send::NoteWithId(45, 7);
    let plain = left(&state, &[note]);
    let with = |kind, value| left(&state, &[note, Send::Expression(7, kind, value)]);
    for (kind, value, expected) in [
        (Kind::Volume, 0.5, -6.0),
        (Kind::Pan, 0.0, 3.0),
        (Kind::Expression, 0.5, -12.0),
        (Kind::Brightness, 1.0, 8.4),
        (Kind::Pressure, 1.0, -8.4),
    ] {
        assert!((gain_db(&with(kind, value), &plain) - expected).abs() < 0.5, "{kind:?}");
    }
    assert!((pitch_hz(&with(Kind::Tuning, 7.0)) - 164.8).abs() < 1.0 && with(Kind::Vibrato, 1.0) != plain);
}

#[test]
fn the_input_offers_mpe_and_takes_it() {
    let mut host = Host::new();
    let plugin = host.instance.plugin_handle();
    let mut buffer = NotePortInfoBuffer::new();
    let port = plugin.get_extension::<PluginNotePorts>().unwrap().get(&plugin, 0, true, &mut buffer).unwrap();
    assert!(
        port.supported_dialects.contains(NoteDialects::MIDI_MPE | NoteDialects::MIDI | NoteDialects::CLAP)
    );

    let slide =
        [[0xb0, 101, 0], [0xb0, 100, 6], [0xb0, 6, 15], [0xe1, 0x2b, 0x49], [0x91, 45, 127]].map(Send::Midi);
    let [plain, pressed] =
        [0, 127].map(|pressure| left(&bass(), &[&slide[..], &[Send::Midi([0xd1, pressure, 0])]].concat()));
    assert!((pitch_hz(&plain) - 164.8).abs() < 1.0 && (gain_db(&pressed, &plain) + 8.4).abs() < 0.5);
}
