//! Playing a score on the engine from start to end, a block at a time.

use crate::dsp::{Sample, Stereo};
use crate::engine::{Action, Engine, Event, Outputs, Score};
use crate::files::Error;

pub struct OfflineRenderer<'a> {
    pub score: &'a Score,
    pub rate: u32,
    pub block_frames: usize,
    /// The exact length. Without one, the render lasts until all has been played and has died away.
    pub frames: Option<u64>,
    /// How many of [`Outputs::stems`] are wanted.
    pub stems: usize,
    /// What goes into the engine, as it would into Squall FX.
    pub input: Option<&'a Sample>,
}

/// What a render leaves besides its audio.
#[derive(Default)]
pub struct Outcome {
    /// The notes that the sequencer sent out, with their seconds.
    pub notes: Vec<(f64, Action)>,
    /// The total of [`Outputs::runaways`].
    pub runaways: usize,
}

pub fn frame_at(seconds: f64, rate: u32) -> u64 {
    (seconds * f64::from(rate)).round() as u64
}

fn input_frames(input: &Sample, rate: u32) -> u64 {
    frame_at(input.seconds(), rate)
}

impl<'a> OfflineRenderer<'a> {
    pub fn new(score: &'a Score, rate: u32) -> Self {
        Self { score, rate, block_frames: 1_024, frames: None, stems: 0, input: None }
    }

    /// Plays the score and passes each block to `handle_block`, with the frame at which it ends. The block holds the
    /// mix, then any stems.
    pub fn play(
        &self,
        engine: &mut Engine,
        mut handle_block: impl FnMut(u64, &mut dyn Iterator<Item = Stereo>) -> Result<(), Error>,
    ) -> Result<Outcome, Error> {
        let at = |seconds: f64| frame_at(seconds, self.rate);
        let mut buffers = vec![[(); 2].map(|()| vec![0.0; self.block_frames]); 1 + self.stems];
        let mut actions =
            self.score.actions.iter().map(|&(seconds, action)| (at(seconds), action)).peekable();
        let mut section = &self.score.sections[0];
        let mut sections = self.score.sections.iter().peekable();
        let mut start = 0;
        let mut outcome = Outcome::default();
        engine.end_song_at(self.score.last_beat);
        loop {
            while let Some(next) = sections.next_if(|next| at(next.seconds) <= start) {
                section = next;
            }
            let is_over =
                start > 0 && actions.peek().is_none() && engine.is_silent() && !engine.is_sequencing();
            let last = self.frames.unwrap_or(if is_over { start } else { u64::MAX });
            // A block has one tempo, so it ends where the tempo changes.
            let change = sections.peek().map_or(u64::MAX, |next| at(next.seconds));
            let end = (start + self.block_frames as u64).min(change).min(last);
            if end == start {
                return Ok(outcome);
            }

            let due = std::iter::from_fn(|| actions.next_if(|(frame, _)| *frame < end));
            let events = due.map(|(frame, action)| Event { frame: (frame - start) as usize, action });
            let mut send = |event: Event| {
                outcome.notes.push(((start + event.frame as u64) as f64 / f64::from(self.rate), event.action))
            };
            let mut pairs = first_frames(&mut buffers, end - start);
            let mut outputs = Outputs::new(pairs.next().expect("the mix is the first pair"));
            if let Some(input) = self.input {
                let step = input.rate() / f64::from(self.rate);
                let mut frames = start..input_frames(input, self.rate);
                outputs
                    .main
                    .fill(|| frames.next().map_or([0.0; 2], |frame| input.at(frame as f64 * step, step)));
                outputs.has_input = true;
            }
            outputs.midi = Some(&mut send);
            outputs.stems.fill_with(move || pairs.next());
            engine.process(events, &section.transport(start as i64, self.rate.into()), &mut outputs);
            outcome.runaways += outputs.runaways;
            handle_block(end, &mut first_frames(&mut buffers, end - start))?;
            start = end;
        }
    }
}

fn first_frames(buffers: &mut [[Vec<f32>; 2]], frames: u64) -> impl Iterator<Item = Stereo<'_>> {
    buffers.iter_mut().map(move |[left, right]| Stereo::new(&mut left[..frames as usize], right))
}
