//! Which segment comes next.

use std::ops::Range;

use super::segment::{Form, Group, Segment};
use super::settings::{Settings, Transform};
use crate::dsp::{Random, Sample};

/// Limits what the contour can do to one group.
const MOST_CONTOUR_RATIO: f64 = 16.0;

/// Where the walk through the sample has got to.
pub struct WavesetReader {
    random: Random,
    /// The next waveset of each sample, counted from where the walk starts.
    cursors: [usize; 2],
    /// The groups taken so far.
    count: usize,
    /// The segment being repeated, how often it is to play, and how often it has.
    segment: Segment,
    passes: usize,
    passes_played: usize,
    gap_seconds: f64,
}

/// The wavesets of a sample that are in play.
struct Stretch<'a> {
    sample: &'a Sample,
    wavesets: Range<usize>,
    is_second: bool,
}

impl<'a> Stretch<'a> {
    fn new(sample: &'a Sample, shares: [f32; 2], is_second: bool) -> Self {
        let frames = [shares[0].min(shares[1]), shares[0].max(shares[1])]
            .map(|share| f64::from(share) * sample.frames() as f64);
        let all = sample.wavesets();
        let first = all.partition_point(|waveset| waveset.end <= frames[0]).min(all.len().saturating_sub(1));
        let end = all.partition_point(|waveset| waveset.start < frames[1]).max(first + 1).min(all.len());
        Self { sample, wavesets: first..end, is_second }
    }

    /// Up to `size` wavesets, from `offset` into the stretch.
    fn group(&self, offset: usize, size: usize) -> Option<Group> {
        let rest = self.sample.wavesets().get(self.wavesets.start + offset..self.wavesets.end)?;
        let members = &rest[..size.min(rest.len())];
        let (start, end) = (members.first()?.start, members.last()?.end);
        Some(Group {
            is_in_second_sample: self.is_second,
            start,
            frames: end - start,
            seconds: (end - start) / self.sample.rate(),
            wavesets: members.len(),
            peaks: members
                .iter()
                .fold([0.0f32; 2], |peaks, member| [0, 1].map(|i| peaks[i].max(member.peaks[i]))),
        })
    }
}

impl WavesetReader {
    pub fn new(seed: u64) -> Self {
        Self {
            random: Random::new(seed),
            cursors: [0; 2],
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
        if let Form::Morphed(shares) = &mut segment.form {
            *shares = [0, 1].map(|edge| (self.passes_played + edge) as f32 / self.passes as f32);
            let lengths = segment.groups[1].seconds / segment.groups[0].seconds;
            segment.seconds *= 1.0 + (lengths - 1.0) * f64::from(shares[0]);
        }
        self.passes_played += 1;
        Some(segment)
    }

    fn take_group(&mut self, c: &Settings, samples: [&Sample; 2]) -> Option<()> {
        let (main, second) =
            (Stretch::new(samples[0], [c.start, c.end], false), Stretch::new(samples[1], [0.0, 1.0], true));
        if c.looping && self.cursors[0] >= main.wavesets.len() {
            self.cursors[0] = 0;
        }
        let (mut segment, passes, groups_used) = self.transform(c, &main, &second)?;
        self.cursors[0] += groups_used * c.group;
        self.count += 1;

        let group = segment.groups[0];
        let periods = group.seconds / group.wavesets as f64 * f64::from(c.contour_centre);
        segment.seconds *=
            periods.powf(f64::from(c.contour) - 1.0).clamp(1.0 / MOST_CONTOUR_RATIO, MOST_CONTOUR_RATIO);
        if self.random.unit() < c.dropout {
            segment.form = Form::Silent;
        }
        (self.segment, self.passes, self.passes_played) = (segment, passes * c.repeats, 0);
        self.gap_seconds = f64::from(c.gap) * segment.seconds * self.passes as f64;
        Some(())
    }

    /// The segment for the next group, how many times it plays, and how many groups that uses up.
    fn transform(
        &mut self,
        c: &Settings,
        main: &Stretch,
        second: &Stretch,
    ) -> Option<(Segment, usize, usize)> {
        let (cursor, n) = (self.cursors[0], c.factor);
        let ahead = |groups: usize| main.group(cursor + groups * c.group, c.group);
        let group = ahead(0)?;
        let mut segment = Segment { seconds: group.seconds, form: Form::Plain, groups: [group; _] };
        let (mut passes, mut used) = (1, 1);
        match c.transform {
            Transform::None => {}
            Transform::Transposition => (segment.seconds, used) = (group.seconds * n as f64, n),
            Transform::Reversal => segment.form = Form::Reversed,
            Transform::Inversion => segment.form = Form::Inverted,
            Transform::Omission if (self.count % n) as f32 >= (n as f32 * (1.0 - c.amount)).round() => {
                segment.form = Form::Silent
            }
            Transform::Omission => {}
            Transform::Shuffling => {
                // Each run of n is played from last to first; a short run at the end, as far as it goes.
                let (index, groups) = (cursor / c.group, main.wavesets.len().div_ceil(c.group));
                let run = index - index % n;
                segment.groups[0] = main.group(((run + n).min(groups) - 1 - index % n) * c.group, c.group)?;
                segment.seconds = segment.groups[0].seconds;
            }
            Transform::Distortion => segment.form = Form::Distorted { power: c.power },
            Transform::Substitution => segment.form = Form::Substituted(c.substitute),
            Transform::Harmonics => segment.form = Form::Harmonics { level: c.amount },
            Transform::Averaging => {
                used = segment
                    .groups
                    .iter_mut()
                    .zip((0..n).map_while(ahead))
                    .map(|(slot, group)| *slot = group)
                    .count();
                segment.seconds =
                    segment.groups[..used].iter().map(|group| group.seconds).sum::<f64>() / used as f64;
                (segment.form, passes) = (Form::Averaged(used), used);
            }
            Transform::Enveloping => {
                segment.form = Form::Enveloped { window: c.envelope, width: c.envelope_width }
            }
            Transform::Transfer => {
                (segment.form, segment.groups[1]) = (Form::Transferred, self.take_from(second, c.group)?)
            }
            Transform::Interleaving if self.count % 2 == 1 => {
                segment.groups[0] = self.take_from(second, c.group)?;
                (segment.seconds, used) = (segment.groups[0].seconds, 0);
            }
            Transform::Interleaving => {}
            Transform::Stretching => passes = n,
            Transform::Interpolation => {
                (segment.form, segment.groups[1], passes) =
                    (Form::Morphed([0.0; 2]), ahead(1).unwrap_or(group), n)
            }
            Transform::Shrinking => used = n,
        }
        Some((segment, passes, used))
    }

    /// The second sample goes round for as long as the first lasts.
    fn take_from(&mut self, second: &Stretch, size: usize) -> Option<Group> {
        let cursor = if self.cursors[1] < second.wavesets.len() { self.cursors[1] } else { 0 };
        self.cursors[1] = cursor + size;
        second.group(cursor, size)
    }
}
