//! The notes of a score as hits of the kit's parts, timed in beats.

use std::collections::HashMap;
use std::ops::Range;

use crate::engine::{Action, KIT_CHANNEL, KeyMap, Score};
use crate::kit::{Patch, Stroke};

#[derive(Clone, Copy)]
pub struct TimedHit {
    pub part: usize,
    pub beat: f64,
    pub velocity: u8,
    /// The stroke, whose semitones count from the part's own pitch.
    pub stroke: Stroke,
    /// How long the hit is held, for a part that follows the note.
    pub beats: Option<f64>,
}

/// The notes that have become no hit of their own.
#[derive(Default)]
pub struct LeftOut {
    pub has_other_instruments: bool,
    pub unplayed: usize,
    /// The notes that repeat another's key at the same instant. The loudest of them is kept.
    pub doubled: usize,
}

/// Returns the hits in order.
pub fn of(score: &Score, patch: &Patch) -> (Vec<TimedHit>, LeftOut) {
    let key_map = KeyMap::new(patch);
    // In a whole song, only the drums are for the kit.
    let is_drum = |(_, action): &(f64, Action)| matches!(action, Action::NoteOn { channel: KIT_CHANNEL, .. });
    let drums_only =
        key_map.only_part().is_none() && !key_map.separates_channels() && score.actions.iter().any(is_drum);
    let (mut hits, mut left_out) = (Vec::<TimedHit>::new(), LeftOut::default());
    // The time of the latest note on each key of each channel, and its hits.
    let mut latest = HashMap::<_, (f64, Range<usize>)>::new();
    // The channel, the key and the hits of each note that is on, oldest first.
    let mut held = Vec::new();
    for &(seconds, action) in &score.actions {
        let beat = score.section_at(seconds).beat_at(seconds);
        match action {
            Action::NoteOn { channel, .. } if drums_only && channel != KIT_CHANNEL => {
                left_out.has_other_instruments = true
            }
            Action::NoteOn { channel, key, velocity, .. } => {
                let velocity = (127.0 * velocity).round() as u8;
                if let Some((_, same)) = latest.get(&(channel, key)).filter(|(time, _)| *time == seconds) {
                    hits[same.clone()].iter_mut().for_each(|hit| hit.velocity = hit.velocity.max(velocity));
                    left_out.doubled += 1;
                    continue;
                }
                let first = hits.len();
                hits.extend(key_map.strokes(channel, key).by_part().map(|(part, stroke)| {
                    let semitones = patch.family(part).root(patch).semitones_of(stroke);
                    TimedHit { part, beat, velocity, stroke: Stroke { semitones, ..stroke }, beats: None }
                }));
                latest.insert((channel, key), (seconds, first..hits.len()));
                left_out.unplayed += usize::from(hits.len() == first);
                if hits[first..]
                    .iter()
                    .any(|hit| hit.stroke.percussion.is_none() && patch.holds_notes(hit.part))
                    && held.len() < 1_024
                {
                    held.push((channel, key, first..hits.len()));
                }
            }
            Action::NoteOff(notes) => {
                if let Some(index) = held
                    .iter()
                    .position(|(channel, key, _)| (notes.channel, notes.key) == (Some(*channel), Some(*key)))
                {
                    let (.., ended) = held.remove(index);
                    hits[ended].iter_mut().for_each(|hit| hit.beats = Some(beat - hit.beat));
                }
            }
            _ => {}
        }
    }
    (hits, left_out)
}
