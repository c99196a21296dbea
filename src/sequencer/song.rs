//! What the sequencer plays: the patterns, and the chain that arranges them.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use super::{MAX_PATTERNS, Pattern, Signature, Track};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Song {
    pub patterns: Patterns,
    /// The links of the chain, which are played in turn and then again.
    pub chain: Vec<ChainLink>,
    /// The metre wherever no host or MIDI file gives one.
    pub metre: Signature,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChainLink {
    pub pattern: usize,
    /// The length in bars, at least 1.
    pub bars: u32,
}

impl Song {
    pub fn has_hits(&self) -> bool {
        self.patterns.iter().any(Pattern::has_hits)
    }

    /// Returns a part's track in each pattern.
    pub fn tracks_of(&self, part: usize) -> impl Iterator<Item = &Track> {
        self.patterns.iter().map(move |pattern| &pattern.tracks[part])
    }

    /// Returns whether any pattern has a hit on a track.
    pub fn plays(&self, track: usize) -> bool {
        self.tracks_of(track).any(Track::has_hits)
    }

    /// Returns the patterns after one that have nothing in them, and are not rests in the chain.
    pub fn free_patterns_after(&self, pattern: usize) -> impl Iterator<Item = usize> {
        let is_chained = |other: usize| self.chain.iter().any(|link| link.pattern == other);
        (pattern + 1..MAX_PATTERNS)
            .filter(move |&other| self.patterns[other] == Pattern::default() && !is_chained(other))
    }

    pub fn chain_bars(&self) -> i64 {
        self.chain.iter().map(|link| i64::from(link.bars)).sum()
    }

    /// The index of the link that the chain plays in a bar, and the bars at which the link starts and ends.
    pub(super) fn link_at(&self, bar: i64) -> Option<(usize, [i64; 2])> {
        let mut end = bar - bar.checked_rem_euclid(self.chain_bars())?;
        self.chain.iter().enumerate().find_map(|(index, link)| {
            end += i64::from(link.bars);
            (bar < end).then_some((index, [end - i64::from(link.bars), end]))
        })
    }
}

/// [`MAX_PATTERNS`] patterns. Copies share each pattern until it is changed, so the undo history and the engine's copy
/// cost only what differs.
#[derive(Clone, Debug)]
pub struct Patterns(Vec<Arc<Pattern>>);

impl Patterns {
    pub fn iter(&self) -> impl Iterator<Item = &Pattern> {
        self.0.iter().map(Arc::as_ref)
    }
}

impl Default for Patterns {
    fn default() -> Self {
        Self(std::iter::repeat_n(Arc::default(), MAX_PATTERNS).collect())
    }
}

impl PartialEq for Patterns {
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(own, other)| Arc::ptr_eq(own, other) || own == other)
    }
}

impl Index<usize> for Patterns {
    type Output = Pattern;

    fn index(&self, index: usize) -> &Pattern {
        &self.0[index]
    }
}

impl IndexMut<usize> for Patterns {
    fn index_mut(&mut self, index: usize) -> &mut Pattern {
        Arc::make_mut(&mut self.0[index])
    }
}
