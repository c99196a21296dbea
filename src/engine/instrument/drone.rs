//! The cloud's drone: a note that the engine itself holds, while no key of that part is held.

use super::Engine;
use crate::engine::input::keyboard::SEQUENCER_CHANNEL;
use crate::engine::input::seeds::EventTime;
use crate::engine::notes::note_start::NoteStart;
use crate::kit::{Stroke, catalog};
use crate::voices::NATURAL_SECONDS;

impl Engine {
    /// Lets it go on for as long as its grains can reach back.
    pub(super) fn end_drone_soon(&mut self) {
        self.drone.ends_at.get_or_insert(self.state.clock + (NATURAL_SECONDS * self.state.rate) as u64);
    }

    /// It starts anew wherever the song does, so that it keeps to the beat and has the same grains on every playback.
    pub(super) fn restart_drone(&mut self) {
        if let Some(press) = self.drone.press.filter(|_| self.sequencer.song_time().is_some()) {
            self.keyboard.lift_press(press);
        }
    }

    /// Comes before each span, which must be no longer than the frames that it returns.
    pub(super) fn follow_drone(&mut self) -> usize {
        let frames_left = self.drone.ends_at.map_or(u64::MAX, |end| end.saturating_sub(self.state.clock));
        let is_on = self.state.patch.get(catalog().drone) != 0.0 && frames_left > 0;
        let part = catalog().cloud().index;
        let is_wanted = is_on && !self.parts[part].is_held_besides(self.drone.press);
        if let Some(press) = self.drone.press.take_if(|press| !is_wanted || !self.keyboard.holds(*press)) {
            self.keyboard.lift_press(press);
            self.follow_keyboard();
        }
        if is_wanted
            && self.drone.press.is_none()
            && let Some(key) = self.key_of(part)
        {
            // No pedal and no note-off can reach it on this channel.
            let press = *self.drone.press.insert(self.keyboard.press(SEQUENCER_CHANNEL, key, None, None));
            let start = NoteStart { press, ..NoteStart::new(SEQUENCER_CHANNEL, key, Stroke::PLAIN, 1.0) };
            let song_frame = self.sequencer.song_time().map(|song| song.frame);
            self.play_live(part, start, EventTime::at(song_frame, self.state.clock, self.state.rate));
        }
        if is_on { frames_left.try_into().unwrap_or(usize::MAX) } else { usize::MAX }
    }
}
