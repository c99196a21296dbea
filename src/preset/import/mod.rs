//! A MIDI performance as patterns.

mod hits;
mod layout;
mod steps;
mod timing;

use super::Preset;
use crate::engine::{Score, Signature, TempoSection};
use crate::files::Error;
use crate::kit::catalog;
use crate::sequencer::{ChainLink, Settings, USUAL_BARS};
use hits::LeftOut;
use layout::{Layout, MARGIN_BEATS, max_bars};
use timing::{prevailing, rounded_tempo};

/// Where a performance is to go.
pub struct Import<'a> {
    pub preset: &'a mut Preset,
    /// The pattern to replace. A long performance goes on into the empty patterns after it, and replaces the chain.
    pub pattern: usize,
}

/// The bars that a performance is laid out in.
struct Bars {
    metre: Signature,
    /// The beat of the score on which the first bar starts. It is below 0 if the score starts with a pickup.
    start: f64,
    count: u32,
    /// Whether the score has other bars among them.
    has_others: bool,
}

impl Bars {
    /// Finds the bars from that of the `first` hit to that of the `last`, in the metre that most of the score has.
    fn of(score: &Score, first: f64, last: f64) -> Self {
        let grid_of = |own: &TempoSection| {
            (own.signature, (96.0 * own.bar_line).round().rem_euclid(96.0 * own.signature.beats()))
        };
        let (section, _) = prevailing(score, &(first..last + 1.0), grid_of);
        let is_usable = max_bars(section.signature.beats()) > 0 && section.signature.beats() >= 0.5;
        let metre = if is_usable { section.signature } else { Signature::COMMON };
        let line_before = |beat: f64| beat - (beat - section.bar_line).rem_euclid(metre.beats());
        let bars_from =
            |start: f64| (((last + MARGIN_BEATS - start) / metre.beats()) as u32).saturating_add(1);
        // A loop whose first hit is a little early starts with that hit's bar line, where a song gets the bar before.
        let loop_start = line_before(first + MARGIN_BEATS);
        let start = if bars_from(loop_start) <= max_bars(metre.beats()) {
            loop_start
        } else {
            line_before(first + 1e-6)
        };
        // A loop may end in a rest, but an end of track can also be minutes late.
        let to_end = ((score.last_section().beat_at(score.seconds) - start) / metre.beats() + 1e-6) as u32;
        let count = bars_from(start).max(to_end.min(bars_from(start).saturating_mul(2)));
        let (_, has_others) = prevailing(score, &(start + metre.beats()..last), grid_of);
        Self { metre, start, count, has_others }
    }
}

impl Import<'_> {
    /// Imports a score, reading its keys as the preset plays them. Returns one line on what was not kept, if anything.
    pub fn run(self, score: &Score) -> Result<Option<Error>, Error> {
        let (mut hits, LeftOut { has_other_instruments, unplayed }) = hits::of(score, &self.preset.patch);
        let Some((first, last)) = hits.first().zip(hits.last()).map(|(first, last)| (first.beat, last.beat))
        else {
            return Err(Error::new("none of its notes plays a part of this sound"));
        };
        let bars = Bars::of(score, first, last);
        hits.iter_mut().for_each(|hit| hit.beat -= bars.start);

        let song = &mut self.preset.song;
        let free = Vec::from_iter([self.pattern].into_iter().chain(song.free_patterns_after(self.pattern)));
        let Layout { patterns, chain, crowded, late } =
            Layout::of(&hits, bars.count, bars.metre.beats(), free.len());
        let is_long = bars.count > USUAL_BARS;
        let is_chained = chain.len() > 1 || (is_long && song.chain.is_empty());
        if is_chained {
            song.chain =
                chain.iter().map(|&link| ChainLink { pattern: free[link.pattern], ..link }).collect();
        }
        free.into_iter().zip(patterns).for_each(|(index, pattern)| song.patterns[index] = pattern);
        song.metre = bars.metre;

        let (section, has_other_tempos) = prevailing(score, &(first..last + 1.0), |own| own.beats_per_minute);
        let tempo = Settings::tempo.control().constrain(rounded_tempo(section.beats_per_minute));
        let pattern =
            Some(self.pattern as f32 + 1.0).filter(|&number| number <= Settings::pattern.control().max);
        let settings = [(Settings::on, 1.0), (Settings::song, is_chained.into()), (Settings::tempo, tempo)];
        for (field, value) in settings.into_iter().chain(pattern.map(|number| (Settings::pattern, number))) {
            self.preset.patch.set(catalog().sequencer[field], value);
        }

        let losses = [
            (bars.start > 1e-3)
                .then(|| format!("the silence before bar {} left out", score.bar_at(bars.start) + 1)),
            has_other_instruments.then(|| "only the drums on channel 10".to_owned()),
            (unplayed > 0).then(|| format!("{} left out that play no part", notes(unplayed))),
            (crowded > 0).then(|| format!("{} left out of steps that are full", notes(crowded))),
            (late > 0).then(|| format!("{} left out after the last free pattern", notes(late))),
            (has_other_tempos || tempo != rounded_tempo(section.beats_per_minute))
                .then(|| format!("a tempo of {tempo} BPM throughout")),
            bars.has_others.then(|| format!("bars of {} throughout", bars.metre)),
        ];
        let losses: Vec<_> = losses.into_iter().flatten().collect();
        Ok((!losses.is_empty()).then(|| Error::new(format_args!("imported, with {}", losses.join(", and ")))))
    }
}

fn notes(count: usize) -> String {
    if count == 1 { "1 note".to_owned() } else { format!("{count} notes") }
}
