//! Which segment comes next.

use std::ops::Range;

use super::segment::{Operation, Segment, WavesetGroup};
use super::settings::{Settings, Transform};
use crate::dsp::{Peaks, Random, Sample};

/// Limits what the contour can do to one group.
const MOST_CONTOUR_RATIO: f64 = 16.0;

/// The read position in the sample.
pub struct WavesetReader {
    random: Random,
    /// The next waveset, counted from the start of the region.
    cursor: usize,
    /// The same in the second sample.
    second_cursor: usize,
    /// The groups taken so far.
    count: usize,
    /// The segment being repeated, how often it is to play, and how often it has.
    segment: Segment,
    passes: usize,
    passes_played: usize,
    gap_seconds: f64,
}

/// The wavesets of a sample that are in play.
struct Region<'a> {
    sample: &'a Sample,
    wavesets: Range<usize>,
    is_second: bool,
}

impl<'a> Region<'a> {
    fn new(sample: &'a Sample, shares: [f32; 2], is_second: bool) -> Self {
        let frames = [shares[0].min(shares[1]), shares[0].max(shares[1])]
            .map(|share| f64::from(share) * sample.frames() as f64);
        let all = sample.wavesets();
        let first = all.partition_point(|waveset| waveset.end <= frames[0]).min(all.len().saturating_sub(1));
        let end = all.partition_point(|waveset| waveset.start < frames[1]).max(first + 1).min(all.len());
        Self { sample, wavesets: first..end, is_second }
    }

    /// Up to `size` wavesets, from `offset` into the region.
    fn group(&self, offset: usize, size: usize) -> Option<WavesetGroup> {
        let rest = self.sample.wavesets().get(self.wavesets.start + offset..self.wavesets.end)?;
        let members = &rest[..size.min(rest.len())];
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

impl WavesetReader {
    pub fn new(seed: u64) -> Self {
        Self {
            random: Random::new(seed),
            cursor: 0,
            second_cursor: 0,
            count: 0,
            segment: Segment::default(),
            passes: 0,
            passes_played: 0,
            gap_seconds: 0.0,
        }
    }

    /// `None` once the sample is used up.
    pub fn next(&mut self, c: &Settings, samples: [&Sample; 2]) -> Option<Segment> {
        if self.passes_played == self.passes {
            if self.gap_seconds > 0.0 {
                return Some(Segment {
                    seconds: std::mem::take(&mut self.gap_seconds),
                    ..Segment::default()
                });
            }
            self.take_group(c, samples)?;
        }
        let mut segment = self.segment;
        if let Operation::Morphed(shares) = &mut segment.operation {
            *shares = [0, 1].map(|edge| (self.passes_played + edge) as f32 / self.passes as f32);
            let lengths = segment.groups[1].seconds / segment.groups[0].seconds;
            segment.seconds *= 1.0 + (lengths - 1.0) * f64::from(shares[0]);
        }
        self.passes_played += 1;
        Some(segment)
    }

    fn take_group(&mut self, c: &Settings, samples: [&Sample; 2]) -> Option<()> {
        let (main, second) =
            (Region::new(samples[0], [c.start, c.end], false), Region::new(samples[1], [0.0, 1.0], true));
        if c.looping && self.cursor >= main.wavesets.len() {
            self.cursor = 0;
        }
        let (mut segment, passes, groups_used) = self.transform(c, &main, &second)?;
        self.cursor += groups_used * c.group;
        self.count += 1;

        let group = segment.groups[0];
        let periods = group.seconds / group.wavesets as f64 * f64::from(c.contour_centre);
        segment.seconds *=
            periods.powf(f64::from(c.contour) - 1.0).clamp(1.0 / MOST_CONTOUR_RATIO, MOST_CONTOUR_RATIO);
        if self.random.unit() < c.dropout {
            segment.operation = Operation::Silent;
        }
        (self.segment, self.passes, self.passes_played) = (segment, passes * c.repeats, 0);
        self.gap_seconds = f64::from(c.gap) * segment.seconds * self.passes as f64;
        Some(())
    }

    /// The segment for the next group, how many times it plays, and how many groups that uses up.
    fn transform(&mut self, c: &Settings, main: &Region, second: &Region) -> Option<(Segment, usize, usize)> {
        let (cursor, n) = (self.cursor, c.factor);
        let ahead = |groups: usize| main.group(cursor + groups * c.group, c.group);
        let group = ahead(0)?;
        let mut segment = Segment { seconds: group.seconds, operation: Operation::Plain, groups: [group; _] };
        let (mut passes, mut used) = (1, 1);
        match c.transform {
            Transform::None => {}
            Transform::Transposition => (segment.seconds, used) = (group.seconds * n as f64, n),
            Transform::Reversal => segment.operation = Operation::Reversed,
            Transform::Inversion => segment.operation = Operation::Inverted,
            Transform::Omission if (self.count % n) as f32 >= (n as f32 * (1.0 - c.amount)).round() => {
                segment.operation = Operation::Silent
            }
            Transform::Omission => {}
            Transform::Shuffling => {
                // Each run of n is played from last to first; a short run at the end, as far as it goes.
                let (index, groups) = (cursor / c.group, main.wavesets.len().div_ceil(c.group));
                let run = index - index % n;
                segment.groups[0] = main.group(((run + n).min(groups) - 1 - index % n) * c.group, c.group)?;
                segment.seconds = segment.groups[0].seconds;
            }
            Transform::Distortion => segment.operation = Operation::Distorted { power: c.power },
            Transform::Substitution => segment.operation = Operation::Substituted(c.substitute),
            Transform::Harmonics => segment.operation = Operation::Harmonics { level: c.amount },
            Transform::Averaging => {
                used = segment
                    .groups
                    .iter_mut()
                    .zip((0..n).map_while(ahead))
                    .map(|(slot, group)| *slot = group)
                    .count();
                segment.seconds =
                    segment.groups[..used].iter().map(|group| group.seconds).sum::<f64>() / used as f64;
                (segment.operation, passes) = (Operation::Averaged(used), used);
            }
            Transform::Enveloping => {
                segment.operation = Operation::Enveloped { window: c.envelope, width: c.envelope_width }
            }
            Transform::Transfer => {
                (segment.operation, segment.groups[1]) =
                    (Operation::Transferred, self.take_from(second, c.group)?)
            }
            Transform::Interleaving if self.count % 2 == 1 => {
                segment.groups[0] = self.take_from(second, c.group)?;
                (segment.seconds, used) = (segment.groups[0].seconds, 0);
            }
            Transform::Interleaving => {}
            Transform::Stretching => passes = n,
            Transform::Interpolation => {
                (segment.operation, segment.groups[1], passes) =
                    (Operation::Morphed([0.0; 2]), ahead(1).unwrap_or(group), n)
            }
            Transform::Shrinking => used = n,
        }
        Some((segment, passes, used))
    }

    /// The second sample goes round for as long as the first lasts.
    fn take_from(&mut self, second: &Region, size: usize) -> Option<WavesetGroup> {
        let cursor = if self.second_cursor < second.wavesets.len() { self.second_cursor } else { 0 };
        self.second_cursor = cursor + size;
        second.group(cursor, size)
    }
}
