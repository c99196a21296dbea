//! Where the audio and the notes go.

use std::ops::Range;

use super::{Action, Event};
use crate::dsp::Stereo;
use crate::kit::{EXTRA_OUTPUTS, PART_COUNT};

/// The most frames that are mixed in one go.
pub const SPAN_FRAMES: usize = 128;

/// The buffers for one block. None may be shorter than `main`.
pub struct Outputs<'a> {
    pub main: Stereo<'a>,
    /// A part routed to a pair that is absent plays through `main`, so that it is not lost.
    pub extras: [Option<Stereo<'a>>; EXTRA_OUTPUTS],
    /// Copies of each part by itself, without reverb.
    pub stems: [Option<Stereo<'a>>; PART_COUNT],
    /// Takes the sequencer's note-ons and note-offs, in order of time.
    pub midi: Option<&'a mut dyn FnMut(Event)>,
    /// Raised to the peak of each part's loudest note, if wanted.
    pub part_peaks: Option<[f32; PART_COUNT]>,
    /// Counts the notes that were dropped because their sound was no longer a number, or absurdly loud.
    pub runaways: usize,
}

impl<'a> Outputs<'a> {
    pub fn new(main: Stereo<'a>) -> Self {
        Self {
            main,
            extras: Default::default(),
            stems: Default::default(),
            midi: None,
            part_peaks: None,
            runaways: 0,
        }
    }

    pub(super) fn send(&mut self, frame: usize, action: Action) {
        if let Some(midi) = &mut self.midi {
            midi(Event { frame, action });
        }
    }

    pub(super) fn frames(&self) -> usize {
        self.main.frames()
    }

    pub(super) fn clear(&mut self) {
        self.main.clear();
        self.extras.iter_mut().chain(&mut self.stems).flatten().for_each(Stereo::clear);
    }
}

/// One span of a block while it is being mixed.
pub struct Mix<'a, 'b> {
    outputs: &'a mut Outputs<'b>,
    span: Range<usize>,
    extras_in_use: [bool; EXTRA_OUTPUTS],
    send: [[f32; SPAN_FRAMES]; 2],
    cloud_send: [f32; SPAN_FRAMES],
}

impl<'a, 'b> Mix<'a, 'b> {
    pub fn new(outputs: &'a mut Outputs<'b>, span: Range<usize>) -> Self {
        Self {
            outputs,
            span,
            extras_in_use: [false; EXTRA_OUTPUTS],
            send: [[0.0; SPAN_FRAMES]; 2],
            cloud_send: [0.0; SPAN_FRAMES],
        }
    }

    pub fn frames(&self) -> usize {
        self.span.len()
    }

    pub fn count_runaway(&mut self) {
        self.outputs.runaways += 1;
    }

    /// Adds a part's audio to an output, `offset` frames into the span.
    pub fn add(&mut self, part: usize, output: usize, offset: usize, audio: &Stereo) {
        let frames = self.span.start + offset..self.span.end;
        let extra = output.checked_sub(1).and_then(|extra| {
            self.extras_in_use[extra] = true;
            self.outputs.extras[extra].as_mut()
        });
        extra.unwrap_or(&mut self.outputs.main).slice(frames.clone()).add(audio);
        if let Some(stem) = &mut self.outputs.stems[part] {
            stem.slice(frames).add(audio);
        }
        if let Some(peaks) = &mut self.outputs.part_peaks {
            peaks[part] = audio.peaks().into_iter().fold(peaks[part], f32::max);
        }
    }

    /// The inputs of the reverb and of the cloud, from `offset` frames into the span.
    pub fn sends(&mut self, offset: usize) -> (Stereo<'_>, &mut [f32]) {
        let [left, right] = &mut self.send;
        let frames = offset..self.span.len();
        (Stereo::new(&mut left[frames.clone()], &mut right[offset..]), &mut self.cloud_send[frames])
    }

    /// Adds the send, which the reverb has replaced with its output, to the main pair.
    pub fn return_send(&mut self) {
        let [left, right] = &mut self.send;
        self.outputs.main.slice(self.span.clone()).add(&Stereo::new(left, right));
    }

    /// Every buffer that may hold sound.
    pub fn buffers(&mut self) -> impl Iterator<Item = Stereo<'_>> {
        let Outputs { main, extras, stems, .. } = &mut *self.outputs;
        let extras = extras
            .iter_mut()
            .zip(self.extras_in_use)
            .filter_map(|(extra, in_use)| extra.as_mut().filter(|_| in_use));
        let span = self.span.clone();
        std::iter::once(main)
            .chain(extras)
            .chain(stems.iter_mut().flatten())
            .map(move |buffer| buffer.slice(span.clone()))
    }
}
