//! Audio with something around it: tags, another container, or the rest of a stream.

use super::audio_files::{Decoded, TONES, chunk, decode, format, wav};

fn id3v2(has_footer: bool) -> Vec<u8> {
    // The tag's contents look like the start of an MP3 frame.
    let fields = [4, 0, if has_footer { 0x10 } else { 0 }, 0, 0, 1, 4];
    let footer = if has_footer { [&b"3DI"[..], &fields].concat() } else { Vec::new() };
    [&b"ID3"[..], &fields, &[0xff, 0xfb, 0x90, 0].repeat(33), &footer].concat()
}

fn ape() -> Vec<u8> {
    let part = |flags: u32| {
        [&b"APETAGEX"[..], [2_000, 52, 1, flags, 0, 0].map(u32::to_le_bytes).as_flattened()].concat()
    };
    [part(0xa000_0000), vec![7; 20], part(0x8000_0000)].concat()
}

#[test]
fn tags_before_or_after_any_format_cost_no_audio_and_add_none() {
    let id3v1 = [&b"TAG"[..], &[b'x'; 125]].concat();
    let lyrics = b"LYRICSBEGIN000011LYRICS200".to_vec();
    let unfinished = wav(&[&format(1, 1, 2, &[]), b"data\xff\xff\xff\xff", &[7; 400]]);
    let tags = [
        (vec![], id3v1.clone()),
        (id3v2(false), vec![]),
        ([id3v2(false), id3v2(true)].concat(), id3v2(true)),
        (vec![], id3v2(false)),
        (ape(), [ape(), lyrics, id3v1].concat()),
    ];
    for (index, plain) in TONES.into_iter().chain([&unfinished[..]]).enumerate() {
        for (case, (before, after)) in tags.iter().enumerate() {
            let tagged = decode(&[before, plain, after].concat());
            assert!(tagged.is_ok_and(|tagged| tagged == decode(plain).unwrap()), "file {index}, tags {case}");
        }
    }
}

#[test]
fn ogg_and_mp3_play_from_inside_a_wav_file() {
    for (tag, stream) in [(0x674f, TONES[1]), (0x6771, TONES[1]), (0x55, TONES[2])] {
        let file = wav(&[&format(tag, 1, 1, &[0; 14]), &chunk(b"data", stream), &chunk(b"LIST", b"INFO")]);
        assert!(decode(&file).unwrap() == decode(stream).unwrap(), "{tag:#x}");
    }
}

#[test]
fn an_mp2_file_keeps_its_last_frame() {
    // The file has five frames of 1,152 samples, of which the encoder's delay takes 481.
    assert_eq!(decode(include_bytes!("../fixtures/tone.mp2")).unwrap().samples.len(), 5 * 1_152);
}

#[test]
fn an_mp3_that_is_cut_anywhere_or_padded_plays_the_rest() {
    let file: &[u8] = include_bytes!("../fixtures/untagged.mp3");
    let whole = decode(file).unwrap().samples;
    for cut in (1..file.len() / 4).step_by(37) {
        let rest = decode(&file[cut..]).unwrap().samples;
        assert!(rest.len() > whole.len() / 2, "{cut}");
        let mut ends = rest.iter().rev().zip(whole.iter().rev()).take(whole.len() / 2);
        assert!(ends.all(|(a, b)| (a - b).abs() < 1e-4), "{cut}");
        assert!(whole.starts_with(&decode(&file[..file.len() - cut]).unwrap().samples), "{cut}");
    }
    assert!(decode(&[&[0; 3_000][..], file].concat()).unwrap().samples == whole);
}

#[test]
fn files_that_were_joined_play_one_after_the_other() {
    let (ogg, tagged, untagged) = (TONES[1], TONES[2], &include_bytes!("../fixtures/untagged.mp3")[..]);
    let id3v1 = [&b"TAG"[..], &[b'x'; 125]].concat();
    for (case, [first, between, second]) in [
        [tagged, &[], tagged],
        [tagged, &[id3v1, id3v2(false)].concat(), tagged],
        [tagged, &[], untagged],
        [untagged, &[], tagged],
        [untagged, &id3v2(true), untagged],
        [ogg, &[], ogg],
    ]
    .into_iter()
    .enumerate()
    {
        let joined = decode(&[first, between, second].concat()).unwrap();
        let [first, second] = [first, second].map(|file| decode(file).unwrap());
        assert!(joined.samples.starts_with(&first.samples), "case {case}");
        let seconds = |file: &Decoded| (file.samples.len() / file.channels) as f64 / file.rate;
        assert!((seconds(&joined) - seconds(&first) - seconds(&second)).abs() < 1e-3, "case {case}");
        let is_alike = (first.rate, first.channels) == (second.rate, second.channels);
        assert!(!is_alike || joined.samples.ends_with(&second.samples), "case {case}");
    }
}

#[test]
fn a_joined_file_that_is_cut_in_its_second_half_still_plays_the_first() {
    for file in [TONES[1], TONES[2]] {
        let first = decode(file).unwrap().samples;
        for length in (0..file.len()).step_by(53) {
            let joined = decode(&[file, &file[..length]].concat());
            assert!(joined.is_ok_and(|joined| joined.samples.starts_with(&first)), "{length}");
        }
    }
}
