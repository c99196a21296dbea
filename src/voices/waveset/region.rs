//! Finding groups of wavesets in a sample.

use std::cell::Cell;
use std::ops::Range;

use super::segment::WavesetGroup;
use crate::dsp::{Peaks, Sample};

/// The wavesets of a sample that are in play.
pub struct Region<'a> {
    sample: &'a Sample,
    pub wavesets: Range<usize>,
    is_second: bool,
    /// How many wavesets the search has been through, as a measure of work.
    pub visited: Cell<usize>,
}

impl<'a> Region<'a> {
    pub fn new(sample: &'a Sample, shares: [f32; 2], is_second: bool) -> Self {
        let frames = [shares[0].min(shares[1]), shares[0].max(shares[1])]
            .map(|share| f64::from(share) * sample.frames() as f64);
        let all = sample.wavesets();
        let first = all.partition_point(|waveset| waveset.end <= frames[0]).min(all.len().saturating_sub(1));
        let end = all.partition_point(|waveset| waveset.start < frames[1]).max(first + 1).min(all.len());
        Self {
            sample,
            wavesets: first..end,
            is_second,
            visited: Cell::new(2 * all.len().max(1).ilog2() as usize),
        }
    }

    /// Returns a group of up to `size` wavesets, from `offset` into the region.
    pub fn group(&self, offset: usize, size: usize) -> Option<WavesetGroup> {
        let rest = self.sample.wavesets().get(self.wavesets.start + offset..self.wavesets.end)?;
        let members = &rest[..size.min(rest.len())];
        self.visited.update(|count| count + 1 + members.len());
        let (start, end) = (members.first()?.start, members.last()?.end);
        Some(WavesetGroup {
            is_in_second_sample: self.is_second,
            start,
            frames: end - start,
            seconds: (end - start) / self.sample.rate(),
            wavesets: members.len(),
            peaks: members.iter().fold(Peaks::default(), |peaks, member| peaks.max(member.peaks)),
        })
    }
}
