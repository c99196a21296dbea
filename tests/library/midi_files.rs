use crate::codecs::midi;
use crate::engine::Action;

/// Each track is given without its end.
fn file(format: u8, division: [u8; 2], tracks: &[&[u8]]) -> Vec<u8> {
    let mut bytes = [&b"MThd\0\0\0\x06\0"[..], &[format, 0, tracks.len() as u8], &division].concat();
    for track in tracks {
        bytes.extend(
            [&b"MTrk"[..], &(track.len() as u32 + 4).to_be_bytes(), track, &[0, 0xff, 0x2f, 0]].concat(),
        );
    }
    bytes
}

fn notes(bytes: &[u8]) -> Vec<(f64, u8)> {
    let actions = midi::decode(bytes).unwrap().actions.into_iter();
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
fn a_bad_file_is_reported_with_the_place_and_the_cause() {
    let good = file(1, TICKS, &[SLOWER, KICKS]);
    let cases = [
        (b"RIFF....WAVE".to_vec(), "byte 0: this is not a Standard MIDI File"),
        (good[..good.len() - 5].to_vec(), "track 2: the file ends before the track does"),
        (good[..33].to_vec(), "track 2: the header lists this track"),
        (file(0, TICKS, &[&[0, 0x90, 36, 100, 0, 0xf4]]), "track 1: byte 26: this is not a valid MIDI event"),
        (file(0, [0, 0], &[KICKS]), "header: the time division is zero"),
        (file(0, TICKS, &[SLOWER]), "the file has no notes"),
    ];
    for (bytes, message) in cases {
        let error = midi::decode(&bytes).err().unwrap().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}
