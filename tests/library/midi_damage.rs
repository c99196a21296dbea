//! Random damage, of the kinds that players tolerate, to whole performances.

use midly::{MetaMessage, MidiMessage, Smf, TrackEventKind};

use super::dice::{Dice, for_each_case};
use super::midi_files::notes;
use super::performances::midi_files;
use crate::codecs::midi;
use crate::engine::{Action, Score};

/// Whole events, each with a delta of 0.
const BAD_EVENTS: [&[u8]; 9] = [
    &[0, 0xb9, 7, 255],
    &[0, 0xc9, 128],
    &[0, 0xe9, 0, 0x80],
    &[0, 0xff, 0x59, 0],
    &[0, 0xff, 0x58, 1, 4],
    &[0, 0xff, 0x51, 0],
    &[0, 0xff, 0x2f, 0],
    &[0, 0xf8],
    &[0, 0xf2, 1, 2],
];

/// The bytes of each event, which midly has read from the undamaged file.
fn events_of(file: &Smf, track: usize) -> Vec<Vec<u8>> {
    let bytes_of = |&event| {
        let mut bytes = Vec::new();
        Smf { header: file.header, tracks: vec![vec![event]] }.write_std(&mut bytes).unwrap();
        bytes.split_off(22)
    };
    file.tracks[track].iter().map(bytes_of).collect()
}

/// Returns the file, and how many notes were cut off its end.
fn damage(sound: &[u8], dice: &mut Dice) -> (Vec<u8>, usize) {
    let file = Smf::parse(sound).unwrap();
    let mut bytes = sound[..14].to_vec();
    let mut cut_notes = 0;
    bytes[11] = dice.pick(&[bytes[11], bytes[11], bytes[11] - 1, bytes[11] + 1, 0]);
    for (index, track) in file.tracks.iter().enumerate() {
        let mut events = events_of(&file, index);
        let is_note = |kind| matches!(kind, TrackEventKind::Midi { message: MidiMessage::NoteOn { vel, .. }, .. } if vel > 0);
        for (event, bytes) in track.iter().zip(&mut events) {
            if is_note(event.kind) && dice.one_in(50) {
                *bytes.last_mut().unwrap() |= 0x80;
            }
            if event.kind != TrackEventKind::Meta(MetaMessage::EndOfTrack) && dice.one_in(track.len() / 3 + 1)
            {
                bytes.extend(dice.pick(&BAD_EVENTS));
            }
        }
        let length = events.concat().len();
        if index + 1 == file.tracks.len() && dice.one_in(3) {
            let kept = track.len() / 2 + dice.below(track.len() / 2);
            cut_notes = track[kept..].iter().filter(|event| is_note(event.kind)).count();
            events.truncate(kept + 1);
            events[kept].truncate(2);
        }
        let lengths = [length, length, length + 1 + dice.below(5_000), dice.below(length), u32::MAX as usize];
        bytes.extend([&b"MTrk"[..], &(dice.pick(&lengths) as u32).to_be_bytes(), &events.concat()].concat());
    }
    (bytes, cut_notes)
}

fn assert_no_note_is_lost(sound: &[u8], dice: &mut Dice) {
    let (damaged, cut_notes) = damage(sound, dice);
    let expected = notes(sound);
    let read = notes(&damaged);
    let first_wrong = read.iter().zip(&expected).position(|(a, b)| a != b);
    assert_eq!((read.len(), first_wrong), (expected.len() - cut_notes, None));
    assert!(
        midi::decode(&damaged)
            .unwrap()
            .warning
            .is_none_or(|warning| warning.to_string().lines().count() == 1)
    );
}

#[test]
fn a_made_up_performance_loses_no_note_outside_the_damage() {
    for_each_case(200, |dice| {
        let note = |index: u8| {
            (0.1 * (f64::from(index) + f64::from(dice.unit())), Action::note_on(9, 36 + index % 9, 0.7))
        };
        let played: Vec<_> = (0..100).map(note).collect();
        assert_no_note_is_lost(&midi::encode(&played, &Score::default(), 11.0), dice);
    });
}

#[test]
#[ignore = "needs SQUALL_TEST_DATA"]
fn real_performances_lose_no_note_outside_the_damage() {
    let files: Vec<_> = midi_files("groove").iter().map(|path| std::fs::read(path).unwrap()).collect();
    assert_eq!(files.len(), 45);
    for_each_case(20, |dice| files.iter().for_each(|file| assert_no_note_is_lost(file, dice)));
}
