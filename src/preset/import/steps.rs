//! One part's hits as the steps of a track, with their timing as nudges.

use super::hits::TimedHit;
use crate::sequencer::{MAX_STEPS, Rate, Step, Track};

/// The rates 1/16, 1/32 and 1/64.
pub const RATES: [Rate; 3] = [Rate(4), Rate(5), Rate(6)];

/// The track of the coarsest rate that holds the most hits, and how many it leaves out. The hits count from
/// the start of the track, and lie within half a sixteenth of its `beats`.
pub fn track_of(hits: &[TimedHit], beats: f64) -> (Track, usize) {
    let fits =
        |rate: &Rate| (beats / rate.beats()).fract() == 0.0 && beats / rate.beats() <= MAX_STEPS as f64;
    let tracks =
        RATES.into_iter().filter(fits).filter(|_| !hits.is_empty()).map(|rate| at_rate(hits, beats, rate));
    tracks.min_by_key(|(_, lost)| *lost).unwrap_or((Track::default(), hits.len()))
}

fn at_rate(hits: &[TimedHit], beats: f64, rate: Rate) -> (Track, usize) {
    let mut track = Track::default();
    track.values.rate = rate;
    track.steps = vec![None; (beats / rate.beats()) as usize];
    // Where two hits fall on one step, the louder has it.
    let mut hits = hits.to_vec();
    hits.sort_by_key(|hit| std::cmp::Reverse(hit.velocity));
    let mut lost = 0;
    for hit in hits {
        let position = hit.beat / rate.beats();
        let last = track.steps.len() as f64 - 1.0;
        // A hit half way between two steps can be a nudge of either.
        let mut nearest = [position.round(), (position - 0.5).ceil()]
            .into_iter()
            .filter(|index| (0.0..=last).contains(index));
        let Some(index) = nearest.find(|&index| track.steps[index as usize].is_none()) else {
            lost += 1;
            continue;
        };
        let mut values = hit.stroke.step(hit.velocity);
        values.set_nudge(position - index);
        hit.beats.inspect(|beats| values.set_gate(beats / rate.beats()));
        track.steps[index as usize] = Some(Step { values, ..track.usual });
    }
    (track, lost)
}
