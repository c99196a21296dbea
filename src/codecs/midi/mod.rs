//! Standard MIDI Files, of types 0, 1 and 2.

mod chunks;
mod export;
mod repairs;
mod track;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use export::encode;

use crate::engine::{Action, Score, Signature, TempoSection};
use crate::files::{Error, disk};
use chunks::Timing;
use repairs::Repairs;
use track::TrackItem;

const MAX_MEGABYTES: u64 = 32;
pub const EXTENSIONS: &[&str] = &["mid", "midi", "smf", "kar", "rmi"];

pub struct MidiFile {
    pub score: Score,
    /// One line on the damage that was mended, if there was any.
    pub warning: Option<Error>,
    has_metre: bool,
}

impl MidiFile {
    /// Returns the score, which is in the `usual` metre if the file names none.
    pub fn into_score(mut self, usual: Signature) -> Score {
        for section in self.score.sections.iter_mut().filter(|_| !self.has_metre) {
            *section = TempoSection { signature: usual, bar_line: 0.0, bar: 0, ..*section };
        }
        self.score
    }
}

/// Whether a file is a MIDI file, by its name or else by its first bytes.
pub fn is_midi(path: &Path) -> bool {
    let mut tag = [0; 4];
    disk::has_extension(path, EXTENSIONS)
        || (path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut tag)).is_ok()
            && tag == *b"MThd")
}

pub fn load(path: &Path) -> Result<MidiFile, Error> {
    let file = decode(&disk::read(path, MAX_MEGABYTES)?).map_err(|error| error.at(path.display()))?;
    Ok(MidiFile { warning: file.warning.map(|warning| warning.at(path.display())), ..file })
}

pub fn decode(bytes: &[u8]) -> Result<MidiFile, Error> {
    let mut repairs = Repairs::default();
    let chunks = chunks::split(bytes, &mut repairs)?;
    let mut has_metre = false;
    let tracks = chunks.tracks.iter().map(|track| track::read(track, &mut repairs)).inspect(|items| {
        has_metre |= items.iter().any(|(_, item)| matches!(item, TrackItem::Signature(_)));
    });
    let mut score = Score::default();
    if chunks.is_sequential {
        tracks.for_each(|track| append(&mut score, track, chunks.timing));
    } else {
        let mut merged: Vec<_> = tracks.flatten().collect();
        merged.sort_by_key(|(tick, _)| *tick);
        append(&mut score, merged, chunks.timing);
    }
    if !score.actions.iter().any(|(_, action)| matches!(action, Action::NoteOn { .. })) {
        let what = if repairs.is_empty() { "the file" } else { "the file is damaged, and what is left" };
        return Err(Error::new(format_args!("{what} has no notes, so there is nothing to play")));
    }
    Ok(MidiFile { score, has_metre, warning: (!repairs.is_empty()).then(|| Error::new(repairs)) })
}

/// Adds a sequence after what is in the score, timed by its own tempo map.
fn append(score: &mut Score, items: Vec<(u64, TrackItem)>, timing: Timing) {
    score.start_section(|section| {
        section.beats_per_minute = TempoSection::default().beats_per_minute;
        section.change_signature(Signature::COMMON);
    });
    // Times count from the last change of tempo, so that rounding does not build up.
    let mut since_tick = 0;
    let mut since_seconds = score.seconds;
    for (tick, item) in items {
        let tick_seconds = match timing {
            Timing::TicksPerBeat(ticks) => 60.0 / score.last_section().beats_per_minute / ticks,
            Timing::TicksPerSecond(ticks) => 1.0 / ticks,
        };
        score.seconds = since_seconds + (tick - since_tick) as f64 * tick_seconds;
        match item {
            TrackItem::Action(action) => score.actions.push((score.seconds, action)),
            TrackItem::Tempo { beats_per_minute } => {
                since_tick = tick;
                since_seconds = score.seconds;
                score.start_section(|section| section.beats_per_minute = beats_per_minute);
            }
            TrackItem::Signature(signature) => {
                score.start_section(|section| section.change_signature(signature))
            }
            TrackItem::EndOfTrack => {}
        }
    }
}
