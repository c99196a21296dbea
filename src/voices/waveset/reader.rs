//! Which segment comes next.

use std::ops::RangeInclusive;

use super::region::Region;
use super::segment::{Operation, Segment, WavesetGroup};
use super::settings::{Interpolate, LENGTHS, Settings, Transform};
use crate::dsp::{Random, Sample, Window, pan_gains};
use crate::params::Control;

/// The most groups that are looked at for one segment. The search goes on with the next segment.
const MAX_SKIPPED: usize = 64;
/// A jump to a random place misses the cache, and takes as long as going through this many wavesets.
const JUMP_VISITS: usize = 8;
/// The greatest ratio by which the contour can change the length of one group.
const MAX_CONTOUR_RATIO: f64 = 16.0;

/// The read position in the sample.
pub struct WavesetReader {
    random: Random,
    /// The next waveset, counted from the start of the region.
    cursor: usize,
    /// The next waveset in the second sample.
    second_cursor: usize,
    /// The number of groups played so far.
    count: usize,
    /// The segment being repeated, how often it is to play, and how often it has.
    segment: Segment,
    passes: usize,
    passes_played: usize,
    gap_seconds: f64,
    /// The number of wavesets that the reader has been through since this count was last reset.
    pub visited: usize,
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
            visited: 0,
        }
    }

    /// Returns the next segment, or `None` once the sample is used up. A search that has been through `max_visited`
    /// wavesets gives an empty segment, and goes on in the next call.
    pub fn next(&mut self, c: &Settings, samples: [&Sample; 2], max_visited: usize) -> Option<Segment> {
        if self.passes_played == self.passes {
            if self.gap_seconds > 0.0 {
                return Some(Segment {
                    seconds: std::mem::take(&mut self.gap_seconds),
                    ..Segment::default()
                });
            }
            self.start_next_group(c, samples, max_visited)?;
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

    fn start_next_group(&mut self, c: &Settings, samples: [&Sample; 2], max_visited: usize) -> Option<()> {
        let (main, second) =
            (Region::new(samples[0], [c.start, c.end], false), Region::new(samples[1], [0.0, 1.0], true));
        if c.looping && self.cursor >= main.wavesets.len() {
            self.cursor = 0;
        }
        let next = if c.transform == Transform::Interpolation && c.interpolate == Interpolate::StartToEnd {
            self.morph_between_ends(c, &main)
        } else {
            self.choose(c, &main, max_visited).and_then(|place| self.transform(c, place, &main, &second))
        };
        self.visited += main.visited.get() + second.visited.get();
        let Some((mut segment, passes)) = next else {
            self.segment = Segment::default();
            self.passes = 1;
            self.passes_played = 0;
            return (!main.wavesets.is_empty() && (c.looping || self.cursor < main.wavesets.len()))
                .then_some(());
        };
        self.count += 1;

        let group = segment.groups[0];
        let periods = group.seconds / group.wavesets as f64 * f64::from(c.contour_centre);
        segment.seconds *=
            periods.powf(f64::from(c.contour) - 1.0).clamp(1.0 / MAX_CONTOUR_RATIO, MAX_CONTOUR_RATIO);
        if self.random.unit() < c.dropout {
            segment.operation = Operation::Silent;
        }
        segment.gains = if c.pan_spread > 0.0 { pan_gains(self.scattered(c.pan_spread)) } else { [1.0; 2] };
        self.segment = segment;
        self.passes = passes;
        self.passes_played = 0;
        let gap = if c.gap > 0.0 { c.gap * self.scattered(c.gap_spread).exp2() } else { 0.0 };
        self.gap_seconds = f64::from(gap) * segment.seconds * passes as f64;
        Some(())
    }

    /// Returns a random offset of up to `spread` either way. No random number is drawn for a spread of 0, so the other
    /// random numbers stay as they were.
    fn scattered(&mut self, spread: f32) -> f32 {
        if spread > 0.0 { spread * self.random.bipolar() } else { 0.0 }
    }

    /// Moves on to a group that is to be played, and returns where in the region it is.
    fn choose(&mut self, c: &Settings, main: &Region, max_visited: usize) -> Option<usize> {
        let groups = main.wavesets.len().div_ceil(c.group) as isize;
        let peaks = Control::gain(c.softest)..=Control::gain(c.loudest);
        for skipped in 0..MAX_SKIPPED {
            if self.cursor >= main.wavesets.len() || (skipped > 0 && main.visited.get() > max_visited) {
                break;
            }
            let place = match self.scattered(c.shuffle).round() as isize {
                0 => self.cursor,
                jump => {
                    main.visited.update(|count| count + JUMP_VISITS);
                    // Folded at the ends, so that a short jump stays near.
                    let index = ((self.cursor / c.group) as isize + jump).rem_euclid(2 * groups);
                    index.min(2 * groups - 1 - index) as usize * c.group
                }
            };
            if main.group(place, c.group).is_some_and(|group| is_chosen(&group, c, &peaks)) {
                return Some(place);
            }
            self.cursor += c.group;
        }
        None
    }

    /// Returns one long morph, which uses up the region.
    fn morph_between_ends(&mut self, c: &Settings, main: &Region) -> Option<(Segment, usize)> {
        if std::mem::replace(&mut self.cursor, usize::MAX / 2) >= main.wavesets.len() {
            return None;
        }
        let ends =
            [main.group(0, c.group)?, main.group(main.wavesets.len().saturating_sub(c.group), c.group)?];
        let [from, to] = if c.start <= c.end { ends } else { [ends[1], ends[0]] };
        let mut segment = Segment {
            seconds: from.seconds,
            operation: Operation::Morphed([0.0; 2]),
            groups: [to; _],
            ..Segment::default()
        };
        segment.groups[0] = from;
        Some((
            segment,
            ((2.0 * f64::from(c.morph_time) / (from.seconds + to.seconds)).round() as usize).max(1),
        ))
    }

    /// The segment for the group at a place, and how many times it plays. The cursor moves past the groups that the
    /// segment uses up.
    fn transform(
        &mut self,
        c: &Settings,
        place: usize,
        main: &Region,
        second: &Region,
    ) -> Option<(Segment, usize)> {
        let n = c.factor;
        let ahead = |groups: usize| main.group(place + groups * c.group, c.group);
        let group = ahead(0)?;
        let mut segment = Segment {
            seconds: group.seconds,
            operation: Operation::Plain,
            groups: [group; _],
            ..Segment::default()
        };
        let (mut passes, mut used) = (1, 1);
        match c.transform {
            Transform::None => {}
            Transform::Transposition => {
                segment.seconds = group.seconds * n as f64;
                used = n;
            }
            Transform::Reversal => segment.operation = Operation::Reversed,
            Transform::Inversion => segment.operation = Operation::Inverted,
            Transform::Omission if (self.count % n) as f32 >= (n as f32 * (1.0 - c.amount)).round() => {
                segment.operation = Operation::Silent
            }
            Transform::Omission => {}
            Transform::Shuffling => {
                // Each run of n is played from last to first; a short run at the end, as far as it goes.
                let (index, groups) = (place / c.group, main.wavesets.len().div_ceil(c.group));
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
                segment.operation = Operation::Averaged(used);
                passes = used;
            }
            Transform::Enveloping => {
                segment.operation =
                    Operation::Enveloped(Window { shape: c.envelope, width: c.envelope_width })
            }
            Transform::Transfer => {
                segment.operation = Operation::Transferred;
                segment.groups[1] = self.next_second_group(second, c.group)?;
            }
            Transform::Interleaving if self.count % 2 == 1 => {
                segment.groups[0] = self.next_second_group(second, c.group)?;
                segment.seconds = segment.groups[0].seconds;
                used = 0;
            }
            Transform::Interleaving => {}
            Transform::Stretching => passes = n,
            Transform::Interpolation => {
                segment.operation = Operation::Morphed([0.0; 2]);
                segment.groups[1] = ahead(1).unwrap_or(group);
                passes = n;
            }
            Transform::Shrinking => used = n,
        }
        self.cursor += used * c.group;
        let repeats = (c.repeats as f32 * self.scattered(c.repeats_spread).exp2()).round().max(1.0);
        Some((segment, passes * repeats as usize))
    }

    /// Returns the next group of the second sample, which goes round for as long as the first lasts.
    fn next_second_group(&mut self, second: &Region, size: usize) -> Option<WavesetGroup> {
        let cursor = if self.second_cursor < second.wavesets.len() { self.second_cursor } else { 0 };
        self.second_cursor = cursor + size;
        second.group(cursor, size)
    }
}

fn is_chosen(group: &WavesetGroup, c: &Settings, peaks: &RangeInclusive<f32>) -> bool {
    let (seconds, peak) = ((group.seconds / group.wavesets as f64) as f32, group.peak());
    (c.shortest..=c.longest).contains(&seconds.clamp(LENGTHS[0], LENGTHS[1]))
        && peaks.contains(&peak.min(1.0))
}
