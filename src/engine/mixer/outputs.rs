//! Where the audio and the notes go.

use crate::dsp::Stereo;
use crate::engine::input::event::{Action, Event};
use crate::kit::{EXTRA_OUTPUTS, PART_COUNT, RETURNS};

/// The number of stems: the parts, the returns, and then the effect's input.
pub const STEM_COUNT: usize = INPUT_STEM + 1;
pub const INPUT_STEM: usize = PART_COUNT + RETURNS.len();

/// The buffers for one block. No buffer may be shorter than `main`.
pub struct Outputs<'a> {
    pub main: Stereo<'a>,
    /// Whether `main` arrives holding the effect's input, as a host's buffer does.
    pub has_input: bool,
    /// The extra pairs. A part routed to an absent pair plays through `main`, so that its sound is not lost.
    pub extras: [Option<Stereo<'a>>; EXTRA_OUTPUTS],
    /// Copies of each part and each return by itself. The master section gives them the gain that it gives `main`, so
    /// they add up to `main` if no part is on another pair.
    pub stems: [Option<Stereo<'a>>; STEM_COUNT],
    /// The receiver of the sequencer's note-ons and note-offs, which come in order of time.
    pub midi: Option<&'a mut dyn FnMut(Event)>,
    /// The peak of each part's bus, if the caller wants them. The engine only raises these values.
    pub part_peaks: Option<[f32; PART_COUNT]>,
    /// The number of notes that were dropped because their sound was no longer a number, or absurdly loud.
    pub runaways: usize,
}

impl<'a> Outputs<'a> {
    pub fn new(main: Stereo<'a>) -> Self {
        Self {
            main,
            has_input: false,
            extras: Default::default(),
            stems: Default::default(),
            midi: None,
            part_peaks: None,
            runaways: 0,
        }
    }

    pub(in crate::engine) fn send_note(&mut self, frame: usize, action: Action) {
        if let Some(midi) = &mut self.midi {
            midi(Event { frame, action });
        }
    }

    pub(in crate::engine) fn frames(&self) -> usize {
        self.main.frames()
    }

    /// Clears the buffers, but leaves any input in `main`.
    pub(in crate::engine) fn clear(&mut self) {
        if !self.has_input {
            self.main.clear();
        }
        self.extras.iter_mut().chain(&mut self.stems).flatten().for_each(Stereo::clear);
    }
}
