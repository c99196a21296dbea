//! The notes of a score as hits of the kit's parts, timed in beats.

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

/// The notes that have become no hit.
#[derive(Default)]
pub struct LeftOut {
    pub has_other_instruments: bool,
    pub unplayed: usize,
}

/// Returns the hits in order.
pub fn of(score: &Score, patch: &Patch) -> (Vec<TimedHit>, LeftOut) {
    let key_map = KeyMap::new(patch);
    // In a whole song, only the drums are for the kit.
    let is_drum = |(_, action): &(f64, Action)| matches!(action, Action::NoteOn { channel: KIT_CHANNEL, .. });
    let drums_only =
        key_map.only_part().is_none() && !key_map.separates_channels() && score.actions.iter().any(is_drum);
    let (mut hits, mut left_out) = (Vec::<TimedHit>::new(), LeftOut::default());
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
                let first = hits.len();
                hits.extend(key_map.strokes(channel, key).by_part().map(|(part, stroke)| {
                    let semitones = patch.family(part).root(patch).semitones_of(stroke);
                    TimedHit { part, beat, velocity, stroke: Stroke { semitones, ..stroke }, beats: None }
                }));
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
