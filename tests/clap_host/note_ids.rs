//! Events that name a note by its id alone.

use super::host::{Host, Send};
use super::peak;

const RIDE: u16 = 51;
const CRASH: u16 = 49;
const BASS: u16 = 90;
const PULSAR: u16 = 92;
const SUSTAIN: Send = Send::Midi([0xb0, 64, 127]);

/// The left channel, once whatever was ended at frame 1,000 has died away.
fn late(events: &[(usize, Send)]) -> Vec<f32> {
    Host::new().play(48_000, events)[0][0].split_off(40_000)
}

fn is_same_sound(events: &[(usize, Send)], expected: &[(usize, Send)]) -> bool {
    let expected = late(expected);
    let difference: Vec<_> = late(events).iter().zip(&expected).map(|(a, b)| a - b).collect();
    peak(&expected) > 0.002 && peak(&difference) < 0.1 * peak(&expected)
}

#[test]
fn a_choke_by_id_stops_that_note_and_no_other() {
    let [ride, crash] = [(0, Send::NoteWithId(RIDE, 7)), (0, Send::NoteWithId(CRASH, 8))];
    assert!(is_same_sound(&[ride, crash, (1_000, Send::ChokeId(8))], &[ride]));
    assert!(is_same_sound(&[ride, crash, (1_000, Send::ChokeId(9))], &[ride, crash]));
}

#[test]
fn a_choke_by_id_spares_another_note_on_the_same_key() {
    let [first, second] = [(0, Send::NoteWithId(PULSAR, 1)), (500, Send::NoteWithId(PULSAR, 2))];
    assert!(is_same_sound(&[first, second, (1_000, Send::ChokeId(1))], &[second]));
}

#[test]
fn a_note_off_by_id_releases_that_note_and_no_other() {
    let [bass, pulsar] = [(0, Send::NoteWithId(BASS, 1)), (0, Send::NoteWithId(PULSAR, 2))];
    assert!(is_same_sound(&[bass, pulsar, (1_000, Send::NoteOffId(1))], &[pulsar]));
}

#[test]
fn a_choke_of_another_key_leaves_pedalled_notes_held() {
    let pedalled = [(0, SUSTAIN), (0, Send::Note(BASS)), (500, Send::Midi([0x80, BASS as u8, 0]))];
    assert!(is_same_sound(&[&pedalled[..], &[(1_000, Send::Choke(CRASH))]].concat(), &pedalled));
}
