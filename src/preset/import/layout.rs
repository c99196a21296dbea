//! Hits cut into patterns, and a chain that plays them in order.

use super::hits::TimedHit;
use super::steps::track_of;
use crate::kit::PART_COUNT;
use crate::sequencer::{ChainLink, MAX_LINK_BARS, MAX_LINKS, MAX_STEPS, PATTERNS, Pattern, Rate};

/// A hit that is less than this far before a bar line belongs to the step on that line.
pub const MARGIN_BEATS: f64 = 0.125 - 1e-6;
/// The lengths that a song's patterns can have, in bars.
const PHRASE_BARS: [u32; 4] = [1, 2, 4, 8];

#[derive(Default)]
pub struct Layout {
    pub patterns: Vec<Pattern>,
    /// The links, each with its pattern's place in `patterns`.
    pub chain: Vec<ChainLink>,
    /// The hits that their steps had no room for.
    pub crowded: usize,
    /// The hits after the last pattern or link that there is room for.
    pub late: usize,
}

/// Returns how many bars a track of sixteenths can hold.
pub fn max_bars(bar_beats: f64) -> u32 {
    (MAX_STEPS as f64 * Rate::SIXTEENTH.beats() / bar_beats) as u32
}

impl Layout {
    /// Lays out hits that count from the start of the first of some `bars`, in no more than `room` patterns. They make
    /// one pattern if they fit. Otherwise the patterns have the length that loses least and leaves least to read.
    pub fn of(hits: &[TimedHit], bars: u32, bar_beats: f64, room: usize) -> Self {
        let max_bars = max_bars(bar_beats);
        let lengths = [bars].into_iter().chain(PHRASE_BARS).filter(|&each| each <= max_bars.min(bars));
        let layouts = lengths.map(|each| (each, Self::in_patterns_of(each, hits, bars, bar_beats, room)));
        let best = layouts.min_by_key(|(each, layout)| {
            let count = layout.patterns.len();
            let to_read = if *each == bars { 0 } else { count * *each as usize + layout.chain.len() };
            (layout.crowded + layout.late, count.max(PATTERNS), to_read)
        });
        best.map(|(_, layout)| layout).unwrap_or_default()
    }

    fn in_patterns_of(each: u32, hits: &[TimedHit], bars: u32, bar_beats: f64, room: usize) -> Self {
        let beats = f64::from(each) * bar_beats;
        let mut layout = Self::default();
        let (mut rest, mut bar) = (hits, 0);
        while bar < bars {
            let start = f64::from(bar) * bar_beats;
            let (own, later) =
                rest.split_at(rest.partition_point(|hit| hit.beat < start + beats - MARGIN_BEATS));
            // A long rest is taken in one piece.
            let to_next =
                later.first().filter(|_| own.is_empty()).map_or(0.0, |hit| hit.beat + MARGIN_BEATS - start);
            let length = each * ((to_next / beats) as u32).clamp(1, MAX_LINK_BARS / each);
            let (pattern, crowded) = pattern_of(own, start, beats);
            if !layout.append(pattern, length.min(bars - bar), bar_beats, room) {
                break;
            }
            layout.crowded += crowded;
            (rest, bar) = (later, bar.saturating_add(length));
        }
        Self { late: rest.len(), ..layout }
    }

    /// Adds some bars to the chain, with an earlier pattern if one starts the same. Returns whether there was room.
    fn append(&mut self, pattern: Pattern, bars: u32, bar_beats: f64, room: usize) -> bool {
        let same =
            |other: &Pattern| *other == pattern || starts_with(other, &pattern, f64::from(bars) * bar_beats);
        let index = self.patterns.iter().position(same).unwrap_or(self.patterns.len());
        if let Some(last) =
            self.chain.last_mut().filter(|last| last.pattern == index && last.bars + bars <= MAX_LINK_BARS)
        {
            last.bars += bars;
            return true;
        }
        if index == room || self.chain.len() == MAX_LINKS {
            return false;
        }
        self.patterns.extend((index == self.patterns.len()).then_some(pattern));
        self.chain.push(ChainLink { pattern: index, bars });
        true
    }
}

fn pattern_of(hits: &[TimedHit], start: f64, beats: f64) -> (Pattern, usize) {
    let (mut pattern, mut crowded) = (Pattern::default(), 0);
    for part in 0..PART_COUNT {
        let own =
            hits.iter().filter(|hit| hit.part == part).map(|hit| TimedHit { beat: hit.beat - start, ..*hit });
        let (track, lost) = track_of(&Vec::from_iter(own), beats);
        pattern.tracks[part] = track;
        crowded += lost;
    }
    (pattern, crowded)
}

/// Returns whether a pattern plays the same as another for some beats.
fn starts_with(pattern: &Pattern, other: &Pattern, beats: f64) -> bool {
    pattern.tracks.iter().zip(&other.tracks).all(|(own, other)| {
        let [own_hits, other_hits] = [own, other].map(|track| {
            let steps = track.steps.iter().take(track.steps_in(beats)).enumerate();
            steps.filter(|(_, step)| !step.is_empty()).map(|(index, step)| (track.values.rate, index, step))
        });
        own_hits.eq(other_hits)
    })
}
