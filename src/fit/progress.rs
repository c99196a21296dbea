//! Telling the caller how far some long work has come, and letting it stop the work.

use std::ops::Range;

use crate::files::Error;

/// One stage's share of the whole.
#[derive(Clone)]
pub struct Progress<'a> {
    /// The callback, which receives the share that is done and returns whether to go on.
    watch: &'a dyn Fn(f32) -> bool,
    span: Range<f32>,
}

impl<'a> Progress<'a> {
    pub fn new(watch: &'a dyn Fn(f32) -> bool) -> Self {
        Self { watch, span: 0.0..1.0 }
    }

    fn at(&self, share: f32) -> f32 {
        crate::dsp::lerp(self.span.start, self.span.end, share)
    }

    pub fn stage(&self, shares: Range<f32>) -> Self {
        Self { watch: self.watch, span: self.at(shares.start)..self.at(shares.end) }
    }

    /// Returns the stage for one of `count` equal steps.
    pub fn step(&self, index: usize, count: usize) -> Self {
        self.stage(index as f32 / count as f32..(index + 1) as f32 / count as f32)
    }

    pub fn report(&self, share: f32) -> Result<(), Error> {
        if (self.watch)(self.at(share)) { Ok(()) } else { Err(Error::new("it was cancelled")) }
    }
}
