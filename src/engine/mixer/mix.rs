//! One span of a block while it is being mixed.

use std::ops::Range;

use super::outputs::{INPUT_STEM, Outputs};
use crate::dsp::Stereo;
use crate::kit::{EXTRA_OUTPUTS, PART_COUNT, SEND_COUNT};

/// The most frames that are mixed in one go.
pub const SPAN_FRAMES: usize = 128;

/// What a part that plays the live buffer sends to the cloud is summed apart from the rest, as if it were this send.
pub const FEEDBACK_SEND: usize = SEND_COUNT;

pub struct SpanBuffer([[f32; SPAN_FRAMES]; 2]);

impl Default for SpanBuffer {
    fn default() -> Self {
        Self([[0.0; SPAN_FRAMES]; 2])
    }
}

impl SpanBuffer {
    pub fn stereo(&mut self, frames: usize) -> Stereo<'_> {
        let [left, right] = &mut self.0;
        Stereo::new(&mut left[..frames], right)
    }

    pub fn channels(&self) -> [&[f32]; 2] {
        [&self.0[0], &self.0[1]]
    }
}

pub struct Mix<'a, 'b> {
    outputs: &'a mut Outputs<'b>,
    span: Range<usize>,
    extras_in_use: [bool; EXTRA_OUTPUTS],
    /// The input of each send. A buffer is made when it is first needed, so that an unused send costs nothing.
    sends: [Option<SpanBuffer>; SEND_COUNT + 1],
}

impl<'a, 'b> Mix<'a, 'b> {
    pub fn new(outputs: &'a mut Outputs<'b>, span: Range<usize>) -> Self {
        Self { outputs, span, extras_in_use: [false; EXTRA_OUTPUTS], sends: [const { None }; _] }
    }

    pub fn frames(&self) -> usize {
        self.span.len()
    }

    pub fn count_runaway(&mut self) {
        self.outputs.runaways += 1;
    }

    /// Adds a part's bus to an output, and to the part's stem and meter.
    pub fn add_to_output(&mut self, part: usize, output: usize, audio: &Stereo) {
        let extra = output.checked_sub(1).and_then(|extra| {
            self.extras_in_use[extra] = true;
            self.outputs.extras[extra].as_mut()
        });
        extra.unwrap_or(&mut self.outputs.main).slice(self.span.clone()).add(audio);
        if let Some(stem) = &mut self.outputs.stems[part] {
            stem.slice(self.span.clone()).add(audio);
        }
        if let Some(peaks) = &mut self.outputs.part_peaks {
            peaks[part] = audio.peaks().into_iter().fold(peaks[part], f32::max);
        }
    }

    /// Adds the effect's input to the main pair and to its stem.
    pub fn add_input(&mut self, audio: &Stereo) {
        let Outputs { main, stems, .. } = &mut *self.outputs;
        [main]
            .into_iter()
            .chain(&mut stems[INPUT_STEM])
            .for_each(|output| output.slice(self.span.clone()).add(audio));
    }

    /// Whether any bus has sent audio to a send.
    pub fn has_send_input(&self, send: usize) -> bool {
        self.sends[send].is_some()
    }

    pub fn send_input(&mut self, send: usize) -> Stereo<'_> {
        self.sends[send].get_or_insert_default().stereo(self.span.len())
    }

    /// Removes and returns a send's input, or `None` if no bus has sent to it.
    pub fn take_send_input(&mut self, send: usize) -> Option<SpanBuffer> {
        self.sends[send].take()
    }

    /// Adds a send's buffer, which its effect has replaced with its return, to the main pair and to its stem.
    pub fn return_send(&mut self, send: usize) {
        if let Some(buffer) = &mut self.sends[send] {
            let Outputs { main, stems, .. } = &mut *self.outputs;
            for output in [main].into_iter().chain(stems.get_mut(PART_COUNT + send).and_then(Option::as_mut))
            {
                output.slice(self.span.clone()).add(&buffer.stereo(self.span.len()));
            }
        }
    }

    pub fn main(&mut self) -> Stereo<'_> {
        self.outputs.main.slice(self.span.clone())
    }

    /// Returns the extra pairs that may hold sound.
    pub fn extras(&mut self) -> impl Iterator<Item = Stereo<'_>> {
        let extras = self.outputs.extras.iter_mut().zip(self.extras_in_use);
        extras.filter_map(|(extra, in_use)| Some(extra.as_mut().filter(|_| in_use)?.slice(self.span.clone())))
    }

    pub fn stems(&mut self) -> impl Iterator<Item = Stereo<'_>> {
        self.outputs.stems.iter_mut().flatten().map(|stem| stem.slice(self.span.clone()))
    }

    /// Visits every pair that may hold sound, and then the stems.
    pub fn for_each_buffer(&mut self, mut visit: impl FnMut(Stereo)) {
        visit(self.main());
        self.extras().for_each(&mut visit);
        self.stems().for_each(visit);
    }
}
