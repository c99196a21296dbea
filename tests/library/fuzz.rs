//! Squall's own readers, on damaged copies of good files. Each must refuse, or give something whole.

use std::io::{Cursor, Read};

use super::arbitrary;
use super::dice::{Dice, for_each_case};
use crate::codecs::{audio, midi, wav};
use crate::kit::PART_COUNT;
use crate::kit_import::KitRequest;
use crate::preset::{Preset, state, vstpreset};

const WORDS: [&[u8]; 28] = [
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
    b"<",
    b"$",
    b"/*",
    b"#include \"kit.sfz\"",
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

const SFZ: &str = "<control> default_path=./ set_cc4=64 note_offset=0\n#define $KEY c2\n#include \"part.txt\"
<curve> curve_index=7 v000=1 v127=0 <global> volume=-3 amp_velcurve_64=0.5 /* A kit */
<group> key=$KEY seq_length=2 off_by=1 <region> sample=a.wav hivel=63 offset=10 tune=5 pan=-30
<region> seq_position=2 lorand=0.5 sample=a.wav end=300 delay=0.001 amplitude_oncc4=90 amplitude_curvecc4=7
<region> key=42 sample=a.wav locc4=1 loop_mode=loop_continuous loop_start=20 loop_end=200 // A hat";
const XML: &str = "<drumkit_info><name>A</name><instrumentList><instrument><name>Kick</name><volume>1</volume><pan_L>0.5</pan_L>\
<muteGroup>1</muteGroup><layer><filename>a.wav</filename><min>0</min><max>0.5</max><pitch>2</pitch></layer></instrument>\
<instrument><name>Snare</name><midiOutNote>38</midiOutNote><instrumentComponent><gain>2</gain><layer><filename>a.wav</filename>\
<ismodified>true</ismodified><endframe>300</endframe></layer></instrumentComponent></instrument></instrumentList></drumkit_info>";

#[test]
fn damaged_kits_are_refused_or_whole() {
    let folder = tempfile::tempdir().unwrap();
    let sound = wav::encode((0..400).map(|frame| 0.2 * (0.3 * frame as f32).sin()), 1, 48_000, None);
    std::fs::write(folder.path().join("a.wav"), &sound).unwrap();
    std::fs::write(folder.path().join("part.txt"), "<region> key=38 group=1 sample=a.wav").unwrap();
    let mut archive = tar::Builder::new(Vec::new());
    for (name, bytes) in [("Kit/drumkit.xml", XML.as_bytes()), ("Kit/a.wav", &sound)] {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        archive.append_data(&mut header, name, bytes).unwrap();
    }
    let archive = archive.into_inner().unwrap();
    let mut compressed = Vec::new();
    flate2::read::GzEncoder::new(&archive[..], flate2::Compression::fast())
        .read_to_end(&mut compressed)
        .unwrap();

    let (init, assets) = (Preset::default(), Preset::default().assets().0.into());
    let open = |name: &str, bytes: &[u8]| {
        let paths = [folder.path().join(name)];
        std::fs::write(&paths[0], bytes).unwrap();
        let request = KitRequest {
            paths: &paths,
            is_fitted: false,
            sound: &init,
            assets: &assets,
            locked: [false; PART_COUNT],
        };
        let mut preset = Preset::default();
        request.open(&|_| true)?.put_in(&mut preset).map(|()| preset)
    };
    let kits = [
        ("kit.sfz", SFZ.as_bytes()),
        ("drumkit.xml", XML.as_bytes()),
        ("kit.h2drumkit", &archive),
        ("kit.h2drumkit", &compressed),
    ];
    assert!(kits.iter().all(|(name, bytes)| open(name, bytes).unwrap().samples.len() >= 2));
    let mut accepted = 0;
    for_each_case(1_200, |dice| {
        let (name, good) = if dice.one_in(2) { kits[0] } else { dice.pick(&kits) };
        check(open(name, &damaged(dice, good)), &mut accepted);
    });
    assert!(accepted > 200);
}
