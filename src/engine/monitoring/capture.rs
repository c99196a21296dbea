//! Capturing what is played from pads and MIDI, for the window to record into a pattern.

use crossbeam_queue::ArrayQueue;

use crate::engine::input::keyboard::{Keyboard, PressNumber};
use crate::sequencer::{Placement, StepValues};

const MAX_NOTES: usize = 128;

#[derive(Clone, Copy, Debug)]
pub struct PlayedNote {
    pub part: usize,
    pub place: Placement,
    pub values: StepValues,
    /// When the note started, by the engine's clock.
    pub seconds: f64,
    /// A note that is held is posted again when it ends, with how many beats it lasted.
    pub held_beats: Option<f64>,
}

struct CapturedNote {
    note: PlayedNote,
    press: Option<PressNumber>,
    clock: u64,
    is_posted: bool,
}

pub struct Capture {
    pub is_on: bool,
    pub is_overdub: bool,
    /// The notes that have not been posted, or are still held.
    notes: Vec<CapturedNote>,
}

impl Default for Capture {
    fn default() -> Self {
        Self { is_on: false, is_overdub: true, notes: Vec::with_capacity(MAX_NOTES) }
    }
}

impl Capture {
    /// Captures a note. `press` is the press that holds the note, if its length counts.
    pub fn add(&mut self, note: PlayedNote, press: Option<PressNumber>, clock: u64) {
        if self.notes.len() < MAX_NOTES {
            self.notes.push(CapturedNote { note, press, clock, is_posted: false });
        }
    }

    pub fn clear(&mut self) {
        self.notes.clear();
    }

    /// Posts the notes that have started or ended in the block that ends at `clock`.
    pub fn post(
        &mut self,
        queue: &ArrayQueue<PlayedNote>,
        keyboard: &Keyboard,
        clock: u64,
        beats_per_frame: f64,
    ) {
        self.notes.retain_mut(|captured| {
            if !std::mem::replace(&mut captured.is_posted, true) {
                queue.force_push(captured.note);
            }
            let Some(press) = captured.press else { return false };
            let is_held = keyboard.holds(press);
            if !is_held {
                let held_beats = Some(clock.saturating_sub(captured.clock) as f64 * beats_per_frame);
                queue.force_push(PlayedNote { held_beats, ..captured.note });
            }
            is_held
        });
    }
}
