//! Squall's own readers, on damaged copies of good files. Each must refuse, or give something whole.

use std::io::Cursor;

use super::arbitrary;
use super::dice::{Dice, for_each_case};
use crate::codecs::{audio, midi};
use crate::preset::{Preset, state, vstpreset};

const WORDS: [&[u8]; 24] = [
    b"\0",
    b"\0\0\0\0",
    b"\xff\xff\xff\xff",
    b"\xff\xff\xff\x7f",
    b"\x7f\xff",
    b"\x01\0",
    b"-",
    b"1e39",
    b"nan",
    b"0",
    b"128",
    b"99999999999999999999",
    b"[",
    b"]",
    b"{",
    b"}",
    b"\"",
    b"\n",
    b".",
    b"=",
    b"x",
    b"not ",
    b":",
    "é".as_bytes(),
];

fn damaged(dice: &mut Dice, good: &[u8]) -> Vec<u8> {
    let mut bytes = good.to_vec();
    for _ in 0..=dice.below(3) {
        // Headers come first, so the start gets more than its share.
        let reach = if dice.one_in(2) { bytes.len().min(80) } else { bytes.len() };
        let at = dice.below(reach + 1);
        let word = dice.pick(&WORDS);
        let from = dice.below(good.len());
        let (length, new) = match dice.below(8) {
            0 => (bytes.len(), &[][..]),
            1 => (dice.below(20), &[][..]),
            2 => (0, word),
            3 => (0, &good[from..(from + dice.below(60)).min(good.len())]),
            4 => (1, &[dice.below(256) as u8][..]),
            _ => (word.len(), word),
        };
        bytes.splice(at..(at + length).min(bytes.len()), new.iter().copied());
    }
    bytes
}

/// What was accepted must survive being saved.
fn check(read: Result<Preset, crate::files::Error>, accepted: &mut usize) {
    match read {
        Ok(preset) => {
            assert_eq!(state::decode(&state::encode(&preset)[..]).unwrap(), preset);
            *accepted += 1;
        }
        Err(error) => assert!(!error.to_string().is_empty() && !error.to_string().contains('\n')),
    }
}

#[test]
fn damaged_presets_and_patterns_are_refused_or_whole() {
    let texts =
        [&include_bytes!("../fixtures/format-1.toml")[..], include_bytes!("../../presets/groove/trap.toml")];
    let mut accepted = 0;
    for_each_case(1_500, |dice| {
        let good = dice.pick(&texts);
        check(Preset::from_toml(&damaged(dice, good)), &mut accepted);
    });
    assert!(accepted > 20);
}

#[test]
fn damaged_state_is_refused_or_whole_even_with_a_true_checksum() {
    let mut accepted = 0;
    for_each_case(20, |dice| {
        let preset = Preset { song: Default::default(), ..arbitrary::preset(dice) };
        let good = state::encode(&preset);
        let file = vstpreset::encode(&preset, vstpreset::INSTRUMENT_CLASS);
        for _ in 0..25 {
            let body = damaged(dice, &good[16..]);
            let sizes = [body.len() as u32, crc32fast::hash(&body)].map(u32::to_le_bytes);
            check(state::decode(&[&good[..8], sizes.as_flattened(), &body].concat()[..]), &mut accepted);
            check(vstpreset::decode(&damaged(dice, &file)), &mut accepted);
        }
    });
    assert!(accepted > 5);
}

#[test]
fn damaged_audio_headers_are_refused_or_give_finite_sound() {
    let common = b"COMM\0\0\0\x16\0\x02\0\0\0\x20\0\x10\x40\x0b\xfa\0\0\0\0\0\0\0";
    let aiff = |kind: &[u8]| {
        [&b"FORM\0\0\0\0AIFC"[..], common, kind, b"SSND\0\0\0\x90", &[0; 8], &[0x35; 136]].concat()
    };
    let format =
        b"fmt \x28\0\0\0\xfe\xff\x02\0\x80\xbb\0\0\0\0\0\0\x08\0\x20\0\x16\0\x20\0\x03\0\0\0\x03\0\0\0";
    let sizes = [&b"ds64\x1c\0\0\0"[..], &[0; 8], &64u64.to_le_bytes(), &[0; 12]].concat();
    let rf64 =
        [&b"RF64\0\0\0\0WAVE"[..], &sizes, format, &[0; 12], b"data\xff\xff\xff\xff", &[0x3e; 64]].concat();
    let adpcm = [&include_bytes!("../fixtures/tone-ima.wav")[..], include_bytes!("../fixtures/tone-ms.wav")];
    let files =
        [aiff(b"NONE"), aiff(b"ima4"), aiff(b"fl32"), aiff(b"ulaw"), rf64, adpcm[0].into(), adpcm[1].into()];
    let load = |bytes: Vec<u8>| audio::load(Box::new(Cursor::new(bytes)));
    assert!(files.iter().all(|file| load(file.clone()).unwrap().frames() > 0));
    for_each_case(4_000, |dice| {
        let good = dice.pick(&files);
        if let Ok(sample) = load(damaged(dice, &good)) {
            assert!(sample.mono().iter().all(|value| value.abs() <= 1_000.0));
        }
    });
}

#[test]
fn damaged_midi_files_are_refused_or_in_order() {
    let track = b"\0\xff\x51\x03\x07\xa1\x20\0\xff\x58\x04\x03\x02\x18\x08\0\x99\x24\x7f\x60\x26\x7f\x10\xe0\0\x40\0\xff\x2f\0";
    let good = [&b"MThd\0\0\0\x06\0\x01\0\x01\0\x60MTrk\0\0\0"[..], &[track.len() as u8], track].concat();
    assert!(midi::decode(&good).is_ok());
    for_each_case(4_000, |dice| {
        if let Ok(midi::MidiFile { score, .. }) = midi::decode(&damaged(dice, &good)) {
            assert!(score.seconds.is_finite() && score.actions.is_sorted_by(|a, b| a.0 <= b.0));
        }
    });
}
