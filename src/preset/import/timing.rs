//! The one tempo and the one metre that a score with several is given.

use std::ops::Range;

use crate::engine::{Score, TempoSection};

/// A ramp of tempo can have a new value on every tick, so a section is compared with only this many before it.
const MAX_COMPARED: usize = 256;

/// Returns a section with the value that holds for most of some beats, and whether any other value holds among them.
pub fn prevailing<T: PartialEq>(
    score: &Score,
    beats: &Range<f64>,
    value_of: impl Fn(&TempoSection) -> T,
) -> (TempoSection, bool) {
    let ends = score.sections.iter().skip(1).map(|next| next.beat).chain([f64::INFINITY]);
    let mut totals = Vec::<(T, TempoSection, f64)>::new();
    for (section, end) in score.sections.iter().zip(ends) {
        let (value, length) = (value_of(section), end.min(beats.end) - section.beat.max(beats.start));
        match totals.iter_mut().rev().take(MAX_COMPARED).find(|(own, ..)| *own == value) {
            _ if length <= 0.0 => {}
            Some((.., total)) => *total += length,
            None => totals.push((value, *section, length)),
        }
    }
    let longest = totals.iter().max_by(|a, b| a.2.total_cmp(&b.2));
    (longest.map_or(score.sections[0], |(_, section, _)| *section), totals.len() > 1)
}

/// Returns the tempo with the fewest decimals that a MIDI file cannot tell from this one.
pub fn rounded_tempo(beats_per_minute: f64) -> f32 {
    let rounded =
        (0..6).map(|decimals| (beats_per_minute * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals));
    let is_same = |tempo: &f64| (60e6 / tempo - 60e6 / beats_per_minute).abs() < 1.0;
    { rounded }.find(is_same).unwrap_or(beats_per_minute) as f32
}
