//! Playing the sequencer's hits, and ending them.

use super::keyboard::SEQUENCER_CHANNEL;
use super::locked::Locked;
use super::note::{Onset, Strike};
use super::router::{KIT_CHANNEL, ROOT_KEY};
use super::{Action, Engine, Notes, Outputs};
use crate::kit::{PART_COUNT, Stroke, Values, catalog};
use crate::sequencer::{TRACKS, Trigger};

const _: () = assert!(TRACKS == PART_COUNT);

/// More than the parts can sound at once.
pub const MOST_GATES: usize = 512;

/// A note that the sequencer is holding. It ends by the engine's clock, so no move of the song
/// can leave it hanging.
#[derive(Clone, Copy)]
pub struct Gate {
    part: usize,
    key: u8,
    /// The channel and key that it went out on.
    sent: Option<(u8, u8)>,
    pub ends_at: u64,
}

impl Engine {
    /// Stops the sequencer at a beat: no step from there on is played.
    pub fn end_song_at(&mut self, beat: f64) {
        self.sequencer.end_at(beat, &self.assets.song);
    }

    /// Whether the sequencer has any note still to start or end.
    pub fn is_sequencing(&self) -> bool {
        self.sequencer.has_more() || !self.gates.is_empty()
    }

    /// Whether a move of the transport could start or end a note.
    pub(super) fn is_armed(&self) -> bool {
        self.sequencer.settings().on || !self.gates.is_empty()
    }

    /// For an engine that will play no more: silences the block, and ends the notes that it sent out.
    pub fn abandon(&mut self, outputs: &mut Outputs) {
        outputs.clear();
        for (channel, key) in self.gates.drain(..).filter_map(|gate| gate.sent) {
            outputs.send(outputs.frames().saturating_sub(1), Action::NoteOff(Notes::on(channel, key)));
        }
    }

    /// Ends and starts whatever the sequencer has for this frame.
    pub(super) fn play_sequencer(&mut self, frame: usize, outputs: &mut Outputs) {
        loop {
            let hit = self.sequencer.next_hit(&self.assets.song);
            let now = if self.sequencer.take_break() { u64::MAX } else { self.clock };
            self.close_gates(|gate| gate.ends_at <= now, frame, outputs);
            match hit {
                Some(hit) => self.play_hit(hit, frame, outputs),
                None => return,
            }
        }
    }

    pub(super) fn frames_until_sequencer(&self) -> usize {
        let until_gates = self.gates.iter().map(|gate| gate.ends_at.saturating_sub(self.clock) as usize);
        until_gates.fold(self.sequencer.frames_until_next(), usize::min).max(1)
    }

    fn close_gates(&mut self, should_close: impl Fn(&Gate) -> bool, frame: usize, outputs: &mut Outputs) {
        for gate in self.gates.extract_if(.., |gate| should_close(gate)) {
            self.parts[gate.part]
                .on_keyboard(|keyboard| keyboard.lift(Notes::on(SEQUENCER_CHANNEL, gate.key)));
            if let Some((channel, key)) = gate.sent {
                outputs.send(frame, Action::NoteOff(Notes::on(channel, key)));
            }
        }
    }

    fn play_hit(&mut self, hit: Trigger, frame: usize, outputs: &mut Outputs) {
        let (part, layout) = (hit.track, &catalog().parts[hit.track]);
        let values = Locked { patch: &self.patch, locks: &hit.locks };
        let routing = layout.routing(&values);
        let root = layout.note.map_or(ROOT_KEY, |note| values.get(note) as i16);
        let key = (root + hit.semitones).clamp(0, 127) as u8;
        let stroke = if layout.note.is_some() {
            Stroke { key: Some(key), ..Stroke::PLAIN }
        } else {
            Stroke::pitched(hit.semitones)
        };

        // A note goes out as `multi` would take it in: in the kit, or at its pitch on the part's channel.
        let is_pitched = layout.note.is_some() || hit.semitones != 0;
        let address = routing
            .channel
            .checked_sub(1)
            .filter(|_| is_pitched)
            .map_or((KIT_CHANNEL, routing.key), |channel| (channel, key));
        let sent = (self.sequencer.settings().midi_out && self.parts[part].is_audible() && !routing.mute)
            .then_some(address);
        self.close_gates(
            |gate| (gate.part, gate.key) == (part, key) || (sent.is_some() && gate.sent == sent),
            frame,
            outputs,
        );
        if self.gates.len() == MOST_GATES {
            return;
        }
        let frames =
            (hit.gate_beats / self.sequencer.beats_per_second() * f64::from(self.rate)).round().max(1.0);
        self.gates.push(Gate { part, key, sent, ends_at: self.clock + frames as u64 });

        let velocity = f32::from(hit.velocity) / 127.0;
        if let Some((channel, key)) = sent {
            outputs.send(frame, Action::note_on(channel, key, velocity));
        }
        let strike = Strike { channel: SEQUENCER_CHANNEL, key, stroke, velocity, id: None };
        self.strike(part, Onset { strike, seed: hit.seed, locks: hit.locks, ..Onset::default() });
    }
}
