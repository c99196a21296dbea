//! Several streams in one file, as joining MP3 or Ogg files makes them.

use super::sink::{SampleBuilder, Sink};
use crate::files::Error;

/// Passes streams on as one, with the rate and the channels of the first.
pub struct Joined<'a, S> {
    sink: &'a mut S,
    has_one_stream: bool,
    format: Option<(f64, usize)>,
    /// The present stream, if it has another format. It is converted once it is whole.
    mismatched: Option<SampleBuilder>,
}

impl<'a, S: Sink> Joined<'a, S> {
    pub fn new(sink: &'a mut S, has_one_stream: bool) -> Self {
        Self { sink, has_one_stream, format: None, mismatched: None }
    }

    /// Some of the streams may have been empty, but not all.
    pub fn finish(mut self) -> Result<(), Error> {
        self.end_stream()?;
        self.format.map(drop).ok_or_else(|| Error::new("the file has no audio"))
    }

    fn end_stream(&mut self) -> Result<(), Error> {
        let (Some(builder), Some((rate, channels))) = (self.mismatched.take(), self.format) else {
            return Ok(());
        };
        let sample = builder.finish()?;
        let step = sample.rate() / rate;
        let mut frame = vec![0.0; channels];
        (0..(sample.frames() as f64 / step) as usize).try_for_each(|index| {
            let [left, right] = sample.at(index as f64 * step, step);
            frame.fill(0.5 * (left + right));
            if let Some(sides) = frame.first_chunk_mut() {
                *sides = [left, right];
            }
            self.sink.write(&frame)
        })
    }
}

impl<S: Sink> Sink for Joined<'_, S> {
    fn begin(&mut self, rate: f64, channels: usize, frames: Option<u64>) -> Result<(), Error> {
        self.end_stream()?;
        match self.format {
            None => {
                self.format = Some((rate, channels));
                self.sink.begin(rate, channels, frames.filter(|_| self.has_one_stream))
            }
            Some(format) if format == (rate, channels) => Ok(()),
            Some(_) => self.mismatched.insert(SampleBuilder::default()).begin(rate, channels, frames),
        }
    }

    fn write(&mut self, samples: &[f32]) -> Result<(), Error> {
        match &mut self.mismatched {
            Some(builder) => builder.write(samples),
            None => self.sink.write(samples),
        }
    }
}
