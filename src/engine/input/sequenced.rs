//! The sequencer's hits as notes: starting them, sending them to the host, and ending them.

use super::event::{Action, Notes};
use super::key_map::{KIT_CHANNEL, KeyMap};
use super::keyboard::{Keyboard, PressNumber, SEQUENCER_CHANNEL};
use crate::dsp::resident_list;
use crate::engine::mixer::outputs::Outputs;
use crate::engine::modulation::resolve::LockedPatch;
use crate::engine::notes::note_start::NoteStart;
use crate::kit::{PART_COUNT, Patch, Root, Stroke, catalog};
use crate::sequencer::{TRACKS, Trigger};
use crate::voices::{Articulation, Percussion};

const _: () = assert!(TRACKS == PART_COUNT);

/// The limit on held notes, which is more than the parts can sound at once.
const MAX_HELD: usize = 512;

/// A note that the sequencer is holding. It ends by the engine's clock, so no move of the song
/// can leave it hanging.
#[derive(Clone, Copy)]
struct HeldNote {
    part: usize,
    key: u8,
    /// The instrument and the articulation, which can sound together on one key.
    sound: (Option<Percussion>, Articulation),
    press: PressNumber,
    /// The channel and the key on which the note was sent to the host.
    sent: Option<Notes>,
    ends_at: u64,
}

/// When and for how long a hit plays.
pub struct Gate {
    pub clock: u64,
    pub frames: u64,
    /// Whether the hit may go to the host as a note.
    pub may_be_sent: bool,
}

pub struct SequencedNotes(Vec<HeldNote>);

impl Default for SequencedNotes {
    fn default() -> Self {
        Self(resident_list(MAX_HELD))
    }
}

impl SequencedNotes {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn next_end(&self) -> Option<u64> {
        self.0.iter().map(|note| note.ends_at).min()
    }

    /// Makes every note due, as a restart of the engine's clock requires. The notes that were sent out still need their
    /// note-offs.
    pub fn make_due(&mut self) {
        self.0.iter_mut().for_each(|note| note.ends_at = 0);
    }

    /// Ends the notes that are due by `clock`, at this `frame` of the block.
    pub fn end_due(&mut self, clock: u64, frame: usize, keyboard: &mut Keyboard, outputs: &mut Outputs) {
        self.end(|note| note.ends_at <= clock, frame, keyboard, outputs);
    }

    /// Ends the notes that were sent out, and leaves the keyboard alone.
    pub fn abandon(&mut self, frame: usize, outputs: &mut Outputs) {
        for sent in self.0.drain(..).filter_map(|note| note.sent) {
            outputs.send_note(frame, Action::NoteOff(sent));
        }
    }

    fn end(
        &mut self,
        should_end: impl Fn(&HeldNote) -> bool,
        frame: usize,
        keyboard: &mut Keyboard,
        outputs: &mut Outputs,
    ) {
        for note in self.0.extract_if(.., |note| should_end(note)) {
            keyboard.lift_press(note.press);
            if let Some(sent) = note.sent {
                outputs.send_note(frame, Action::NoteOff(sent));
            }
        }
    }

    /// Holds a hit's note for its gate and returns the note to play, or `None` if too many are held.
    pub fn start(
        &mut self,
        hit: &Trigger,
        gate: Gate,
        frame: usize,
        patch: &Patch,
        keyboard: &mut Keyboard,
        outputs: &mut Outputs,
    ) -> Option<NoteStart> {
        let part = hit.track;
        let params = &catalog().parts[hit.track];
        let values = LockedPatch { patch, locks: &hit.locks };
        let routing = params.routing.read(&values);
        let percussion = hit.instrument.filter(|_| params.spec.plays_percussion);
        let family = params.family(&values);
        // No instrument of the percussion is played in tune.
        let root = if percussion.is_some() { Root::OwnPitch } else { family.root(&values) };
        let key = root.key_at(hit.semitones);
        let stroke = match root.stroke_at(hit.semitones) {
            in_tune @ Stroke { key: Some(_), .. } => in_tune,
            transposed => Stroke { articulation: hit.articulation, percussion, ..transposed },
        };

        // A note is sent as `multi` would receive it: in the kit, or at its pitch on the part's channel.
        let is_pitched = stroke.key.is_some() || hit.semitones != 0;
        let own_key = KeyMap::new(patch).key_for(part, stroke);
        let (sent_channel, sent_key) = routing
            .channel
            .checked_sub(1)
            .filter(|_| is_pitched && own_key.is_none())
            .map_or((KIT_CHANNEL, own_key.unwrap_or(routing.key)), |channel| (channel, key));
        let sent = (patch.sequencer().midi_out && gate.may_be_sent && !routing.mute)
            .then(|| Notes::on(sent_channel, sent_key));
        let sound = (stroke.percussion, stroke.articulation);
        let is_same_key = |note: &HeldNote| {
            (note.part, note.key, note.sound) == (part, key, sound) || (sent.is_some() && note.sent == sent)
        };
        // A gate of one step ends on the next hit to within a frame, which is no tie.
        let is_untied = |note: &HeldNote| {
            note.part == part
                && note.ends_at <= gate.clock + 1
                && percussion.is_none()
                && family.is_legato(&values)
        };
        self.end(|note| is_same_key(note) || is_untied(note), frame, keyboard, outputs);
        if self.0.len() == MAX_HELD {
            return None;
        }
        let press = keyboard.press(SEQUENCER_CHANNEL, key, None, None);
        self.0.push(HeldNote { part, key, sound, press, sent, ends_at: gate.clock + gate.frames });

        let velocity = f32::from(hit.velocity) / 127.0;
        if sent.is_some() {
            outputs.send_note(frame, Action::note_on(sent_channel, sent_key, velocity));
        }
        Some(NoteStart {
            press,
            seed: hit.seed,
            locks: hit.locks,
            ..NoteStart::new(SEQUENCER_CHANNEL, key, stroke, velocity)
        })
    }
}
