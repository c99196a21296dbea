use crate::codecs::midi;
use crate::engine::Action;

/// Returns a MIDI file. Each track is given without its end.
fn file(format: u8, division: [u8; 2], tracks: &[&[u8]]) -> Vec<u8> {
    let mut bytes = [&b"MThd\0\0\0\x06\0"[..], &[format, 0, tracks.len() as u8], &division].concat();
    for track in tracks {
        bytes.extend(
            [&b"MTrk"[..], &(track.len() as u32 + 4).to_be_bytes(), track, &[0, 0xff, 0x2f, 0]].concat(),
        );
    }
    bytes
}

pub fn notes(bytes: &[u8]) -> Vec<(f64, u8)> {
    let actions = midi::decode(bytes).unwrap().score.actions.into_iter();
    let note = |(seconds, action): (f64, Action)| match action {
        Action::NoteOn { key, .. } => Some(((seconds * 1e6).round() / 1e6, key)),
        _ => None,
    };
    actions.filter_map(note).collect()
}

const TICKS: [u8; 2] = [0, 96];
const KICKS: &[u8] = &[0, 0x99, 36, 100, 96, 36, 100, 96, 36, 100];
/// A beat of one second, from the second beat on.
const SLOWER: &[u8] = &[96, 0xff, 0x51, 3, 0x0f, 0x42, 0x40];

#[test]
fn the_tempo_map_times_every_track() {
    assert_eq!(notes(&file(0, TICKS, &[KICKS])), [(0.0, 36), (0.5, 36), (1.0, 36)]);
    assert_eq!(notes(&file(1, TICKS, &[SLOWER, KICKS])), [(0.0, 36), (0.5, 36), (1.5, 36)]);
}

#[test]
fn type_2_tracks_play_one_after_another_each_with_its_own_tempo() {
    assert_eq!(notes(&file(2, TICKS, &[SLOWER, KICKS])), [(0.5, 36), (1.0, 36), (1.5, 36)]);
}

#[test]
fn timecode_ignores_the_tempo() {
    let frames_25_ticks_40 = [0xe7, 40];
    assert_eq!(notes(&file(1, frames_25_ticks_40, &[SLOWER, KICKS])), [(0.0, 36), (0.096, 36), (0.192, 36)]);
}

#[test]
fn running_status_survives_meta_and_system_exclusive_events() {
    let track = [0, 0x90, 36, 100, 0, 0xff, 1, 1, b'x', 0, 38, 100, 0, 0xf0, 1, 0xf7, 0, 42, 100, 0, 42, 0];
    assert_eq!(notes(&file(0, TICKS, &[&track])), [(0.0, 36), (0.0, 38), (0.0, 42)]);
}

#[test]
fn unknown_chunks_and_padding_are_skipped() {
    let plain = file(0, TICKS, &[KICKS]);
    assert_eq!(notes(&[&plain[..14], b"Junk\0\0\0\x02ab", &plain[14..], &[0; 3]].concat()), notes(&plain));
}

#[test]
fn what_has_nothing_to_play_is_refused_in_one_line() {
    let cases = [
        (Vec::new(), "this is not a Standard MIDI File"),
        (b"RIFF....WAVE".to_vec(), "this is not a Standard MIDI File"),
        (include_bytes!("../fixtures/tone.mp3").to_vec(), "this is not a Standard MIDI File"),
        (file(0, [0, 0], &[KICKS]), "the time division in the header is zero"),
        (file(0, TICKS, &[SLOWER]), "the file has no notes, so there is nothing to play"),
        (
            file(1, TICKS, &[SLOWER, KICKS])[..33].to_vec(),
            "the file is damaged, and what is left has no notes, so there is nothing to play",
        ),
    ];
    for (bytes, message) in cases {
        assert_eq!(midi::decode(&bytes).err().unwrap().to_string(), message);
    }
}

#[test]
fn each_kind_of_damage_is_mended_and_named() {
    let good = file(1, TICKS, &[SLOWER, KICKS]);
    let before_kicks = |event: &[u8]| file(1, TICKS, &[SLOWER, &[event, KICKS].concat()]);
    let with_byte = |at: usize, byte: u8| [&good[..at], &[byte], &good[at + 1..]].concat();
    let cases = [
        (before_kicks(&[0, 0xb9, 7, 255]), "a value over 127"),
        (before_kicks(&[0, 0xc9, 200, 0, 0xe9, 128, 64]), "a value over 127 (2 times)"),
        (before_kicks(&[0, 0xff, 0x59, 0]), "a malformed meta or system-exclusive event"),
        (before_kicks(&[0, 0xff, 0x51, 3, 0, 0, 0]), "a malformed meta or system-exclusive event"),
        (before_kicks(&[0, 0xf0, 0x7f, 1, 2]), "a malformed meta or system-exclusive event"),
        (before_kicks(&[0, 0xff, 0x2f, 0]), "an end of track before its last events"),
        (before_kicks(&[0, 0xf4]), "bytes that are no event"),
        (before_kicks(&[0, 5, 6]), "bytes that are no event"),
        (with_byte(11, 1), "a wrong number of tracks in the header"),
        (with_byte(11, 3), "a wrong number of tracks in the header"),
        (with_byte(9, 7), "a faulty header"),
        (with_byte(21, 2), "a wrong track length"),
        (with_byte(21, 30), "a wrong track length"),
        (with_byte(40, 99), "a wrong track length"),
        (good[..good.len() - 3].to_vec(), "a track that is cut short"),
    ];
    assert!(midi::decode(&good).unwrap().warning.is_none());
    for (bytes, repair) in cases {
        assert_eq!(notes(&bytes), notes(&good), "{repair}");
        let warning = midi::decode(&bytes).unwrap().warning.unwrap().to_string();
        assert_eq!(warning, format!("the file is damaged, and was read by mending {repair}"));
    }
}

#[test]
fn a_wrapper_around_the_file_is_passed_over() {
    let plain = file(0, TICKS, &[KICKS]);
    for wrapper in [&b"RIFF\0\0\0\0RMIDdata\0\0\0\0"[..], &[0; 128]] {
        assert_eq!(notes(&[wrapper, &plain, b"LIST\0\0\0\0"].concat()), notes(&plain));
    }
}
