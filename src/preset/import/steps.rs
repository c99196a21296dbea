//! One part's hits as the steps of a track, with their timing as nudges.

use super::hits::TimedHit;
use crate::sequencer::{MAX_NOTES, MAX_STEPS, Note, Rate, Step, Track};

/// A hit this close to a step is on it. The distance allows for a file whose ticks do not divide into a tuplet.
const ON_GRID_BEATS: f64 = 0.006;
/// No track gets longer steps than eighth-note triplets, so that it can be edited as finely as drums usually are.
const MAX_STEP_BEATS: f64 = 1.0 / 3.0;

/// Returns a track of some `beats`, and how many hits it leaves out. The hits count from the start of the track, and lie
/// within half a sixteenth of it. The track has sixteenths, unless its hits lie exactly on the steps of another rate or
/// are too many.
pub fn track_of(hits: &[TimedHit], beats: f64) -> (Track, usize) {
    if hits.is_empty() {
        return (Track::default(), 0);
    }
    let fits = |rate: &Rate| {
        let steps = beats / rate.beats();
        rate.beats() <= MAX_STEP_BEATS
            && (steps - steps.round()).abs() < 1e-6
            && steps.round() <= MAX_STEPS as f64
    };
    let mut rates = Vec::from_iter(Rate::all().filter(fits));
    rates.sort_by(|a, b| {
        (*b == Rate::SIXTEENTH).cmp(&(*a == Rate::SIXTEENTH)).then(b.beats().total_cmp(&a.beats()))
    });
    let is_off_grid = |rate: Rate| {
        let distance = |hit: &TimedHit| (hit.beat - (hit.beat / rate.beats()).round() * rate.beats()).abs();
        // A few loose hits can fall on a fine grid by chance.
        hits.iter().any(|hit| distance(hit) > ON_GRID_BEATS) || (rate != Rate::SIXTEENTH && hits.len() < 3)
    };
    let tracks = rates.into_iter().map(|rate| at_rate(hits, beats, rate));
    tracks
        .min_by_key(|(track, lost)| (*lost, is_off_grid(track.values.rate)))
        .unwrap_or((Track::default(), hits.len()))
}

fn at_rate(hits: &[TimedHit], beats: f64, rate: Rate) -> (Track, usize) {
    let mut track = Track::default();
    track.values.rate = rate;
    track.steps = vec![Step::new(); (beats / rate.beats()).round() as usize];
    let last = track.steps.len() as f64 - 1.0;
    let mut lost = 0;
    for hit in hits {
        let position = hit.beat / rate.beats();
        // A hit half way between two steps belongs to the earlier one.
        let index = (position - 0.5 - 1e-6).ceil().clamp(0.0, last);
        let step = &mut track.steps[index as usize];
        // Some files have every note several times over, and a full step misses such a copy least.
        if let Some(copy) = (0..step.len()).rfind(|&index| step.len() == MAX_NOTES && is_copy(step, index)) {
            step.remove(copy);
            lost += 1;
        }
        if step.len() == MAX_NOTES || (position - index).abs() > 0.5 + 1e-4 {
            lost += 1;
            continue;
        }
        let mut values = hit.stroke.step(hit.velocity);
        values.set_nudge(position - index);
        hit.beats.inspect(|beats| values.set_gate(beats / rate.beats()));
        step.push(Note::new(values));
    }
    (track, lost)
}

/// Returns whether an earlier note of a step plays the same sound at the same time.
fn is_copy(step: &[Note], index: usize) -> bool {
    let own = &step[index].values;
    step[..index].iter().any(|other| other.values.has_stroke_of(own) && other.values.nudge == own.nudge)
}
