//! A MIDI performance as patterns.

mod hits;
mod steps;

use super::Preset;
use crate::engine::{Score, Signature};
use crate::files::Error;
use crate::kit::{PART_COUNT, catalog};
use crate::sequencer::{ChainLink, MAX_STEPS, PATTERNS, Pattern, Rate, Settings};
use hits::TimedHit;

/// The number of bars that the command line plays of a pattern that is not in a chain.
const UNCHAINED_BARS: u32 = 4;

/// The hits cut into patterns of one length.
struct Layout {
    patterns: Vec<Pattern>,
    bars_each: u32,
    /// Hits that share a step with a louder one.
    crowded: usize,
    /// Hits after the last pattern that there is room for.
    late: usize,
}

/// Where a performance is to go.
pub struct Import<'a> {
    pub preset: &'a mut Preset,
    /// The pattern to replace. A long performance goes on into the empty patterns after it, and replaces the chain.
    pub pattern: usize,
}

impl Import<'_> {
    /// Imports a score, reading its keys as the preset plays them. Returns one line on what could not be kept, if
    /// anything.
    pub fn run(self, score: &Score) -> Result<Option<Error>, Error> {
        let (hits, unplayed) = hits::of(score, &self.preset.patch);
        let (Some(first), Some(last)) = (hits.first(), hits.last()) else {
            return Err(Error::new("none of its notes plays a part of this sound"));
        };
        let sections: Vec<_> =
            score.sections.chunk_by(|a, b| a.seconds == b.seconds).filter_map(<[_]>::last).collect();
        let opening = sections.iter().rfind(|section| section.beat <= first.beat).unwrap_or(&sections[0]);
        let bar_beats = opening.signature.beats();
        let bars = (((last.beat + margin()) / bar_beats).floor() as u32).saturating_add(1);
        // A loop may end in a rest, but an end of track can also be minutes late.
        let bars = bars.max(
            ((score.last_section().beat_at(score.seconds) / bar_beats + 1e-6) as u32)
                .min(bars.saturating_mul(2)),
        );

        let song = &mut self.preset.song;
        let room = 1
            + (self.pattern + 1..PATTERNS)
                .take_while(|&other| song.patterns[other] == Pattern::default())
                .count();
        let max_bars = ((MAX_STEPS as f64 * Rate::SIXTEENTH.beats() / bar_beats) as u32).min(bars);
        let layouts = (1..=max_bars).rev().map(|bars_each| lay_out(&hits, bars, bars_each, bar_beats, room));
        let layout = layouts.min_by_key(|layout| layout.crowded + layout.late);
        let layout = layout.ok_or_else(|| Error::new("its bars are longer than a track"))?;

        let is_chained = layout.patterns.len() > 1 || (bars > UNCHAINED_BARS && song.chain.is_empty());
        if is_chained {
            let bars_of = |index: u32| layout.bars_each.min(bars - index * layout.bars_each);
            song.chain = (0..layout.patterns.len())
                .map(|index| ChainLink { pattern: self.pattern + index, bars: bars_of(index as u32) })
                .collect();
        }
        for (index, pattern) in (self.pattern..).zip(&layout.patterns) {
            song.patterns[index] = pattern.clone();
        }
        let tempo = ((1_000.0 * opening.beats_per_minute).round() / 1_000.0) as f32;
        for (field, value) in [
            (Settings::on, 1.0),
            (Settings::song, is_chained.into()),
            (Settings::pattern, self.pattern as f32 + 1.0),
            (Settings::tempo, tempo),
        ] {
            self.preset.patch.set(catalog().sequencer[field], value);
        }

        let mut heard = sections.iter().filter(|section| (opening.beat..=last.beat).contains(&section.beat));
        let losses = [
            (unplayed > 0).then(|| format!("{} left out that play no part", notes(unplayed))),
            (layout.crowded > 0)
                .then(|| format!("{} left out that share a step with a louder one", notes(layout.crowded))),
            (layout.late > 0).then(|| format!("{} left out after the last free pattern", notes(layout.late))),
            heard
                .any(|section| {
                    (section.beats_per_minute, section.signature)
                        != (opening.beats_per_minute, opening.signature)
                })
                .then(|| "only the first tempo and metre kept".to_owned()),
            (is_chained && bar_beats != Signature::COMMON.beats())
                .then(|| format!("a chain that needs bars of {bar_beats} beats from the host")),
        ];
        let losses: Vec<_> = losses.into_iter().flatten().collect();
        Ok((!losses.is_empty()).then(|| Error::new(format_args!("imported, with {}", losses.join(", and ")))))
    }
}

fn notes(count: usize) -> String {
    if count == 1 { "1 note".to_owned() } else { format!("{count} notes") }
}

/// Returns the distance in beats before a bar line within which a hit belongs to the step on that line.
fn margin() -> f64 {
    0.5 * Rate::SIXTEENTH.beats() - 1e-6
}

fn lay_out(hits: &[TimedHit], bars: u32, bars_each: u32, bar_beats: f64, room: usize) -> Layout {
    let (count, beats) = ((bars.div_ceil(bars_each) as usize).min(room), f64::from(bars_each) * bar_beats);
    let mut layout = Layout { patterns: vec![Pattern::default(); count], bars_each, crowded: 0, late: 0 };
    for part in 0..PART_COUNT {
        let mut rest: Vec<_> = hits.iter().filter(|hit| hit.part == part).copied().collect();
        for pattern in &mut layout.patterns {
            // How early a hit can be and still go to the next pattern depends on that track's rate.
            let splits = steps::RATES
                .map(|rate| rest.partition_point(|hit| hit.beat < beats - 0.5 * rate.beats() + 1e-6));
            let tracks = splits.map(|split| (steps::track_of(&rest[..split], beats), split));
            let Some(((track, crowded), split)) =
                tracks.into_iter().rev().min_by_key(|((_, crowded), _)| *crowded)
            else {
                continue;
            };
            pattern.tracks[part] = track;
            layout.crowded += crowded;
            rest.drain(..split);
            rest.iter_mut().for_each(|hit| hit.beat -= beats);
        }
        layout.late += rest.len();
    }
    layout
}
