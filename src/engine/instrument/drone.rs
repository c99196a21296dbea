//! Drones: notes that the engine itself holds, on a part whose Drone is on and none of whose keys is held.

use super::Engine;
use crate::engine::input::keyboard::SEQUENCER_CHANNEL;
use crate::engine::input::seeds::EventTime;
use crate::engine::notes::note_start::NoteStart;
use crate::kit::{PART_COUNT, Stroke};
use crate::voices::NATURAL_SECONDS;

impl Engine {
    /// Lets the drones go on for only as long as their grains can reach back.
    pub(super) fn end_drones_soon(&mut self) {
        self.drones.end_at.get_or_insert(self.state.clock + (NATURAL_SECONDS * self.state.rate) as u64);
    }

    /// A drone starts again wherever the song does, so that it keeps to the beat and has the same grains on every playback.
    pub(super) fn restart_drones(&mut self) {
        if self.sequencer.song_time().is_some() {
            self.drones.presses.into_iter().flatten().for_each(|press| self.keyboard.lift_press(press));
        }
    }

    /// Starts and ends the drones that are due on this frame, and returns the frames until that must be done again.
    pub(super) fn update_drones(&mut self) -> usize {
        let frames_left = self.drones.end_at.map_or(u64::MAX, |end| end.saturating_sub(self.state.clock));
        let mut is_any_on = false;
        for part in 0..PART_COUNT {
            let patch = &self.state.patch;
            let is_on = self.parts[part].params.family(patch).is_droning(patch) && frames_left > 0;
            if is_on || self.drones.presses[part].is_some() {
                self.update_drone(part, is_on);
            }
            is_any_on |= is_on;
        }
        if is_any_on { frames_left.try_into().unwrap_or(usize::MAX) } else { usize::MAX }
    }

    fn update_drone(&mut self, part: usize, is_on: bool) {
        let own = &mut self.drones.presses[part];
        let is_wanted = is_on && !self.parts[part].is_held_besides(*own);
        if let Some(press) = own.take_if(|press| !is_wanted || !self.keyboard.holds(*press)) {
            self.keyboard.lift_press(press);
            self.apply_keyboard_changes();
        }
        if is_wanted && self.drones.presses[part].is_none() {
            let key = self.key_of(part);
            // No pedal and no note-off can reach a press on this channel.
            let press = self.keyboard.press(SEQUENCER_CHANNEL, key, None, None);
            self.drones.presses[part] = Some(press);
            let start = NoteStart { press, ..NoteStart::new(SEQUENCER_CHANNEL, key, Stroke::PLAIN, 1.0) };
            let song_frame = self.sequencer.song_time().map(|song| song.frame);
            self.play_live(part, start, EventTime::at(song_frame, self.state.clock, self.state.rate));
        }
    }
}
