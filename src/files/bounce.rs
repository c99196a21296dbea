//! Exporting one pattern.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::wav::{Depth, WavFile};
use super::{Error, Score, midi_export, write_atomically};
use crate::dsp::Stereo;
use crate::engine::{Assets, Engine, Event, Outputs, Patch, catalog};

const RATE: u32 = 48_000;
const BLOCK_FRAMES: usize = 1_024;

pub struct Bounce {
    pub patch: Patch,
    pub assets: Arc<Assets>,
    pub pattern: usize,
    pub bars: u32,
}

impl Bounce {
    /// Writes MIDI if the name ends in `.mid`, and else a WAV file with its tail. Both are at
    /// `sequencer.tempo`. Nothing is written if it is cancelled.
    pub fn write(mut self, path: &Path, is_cancelled: &AtomicBool) -> Result<(), Error> {
        for (key, value) in [("on", 1), ("song", 0), ("midi_out", 1), ("pattern", self.pattern + 1)] {
            self.patch.set(catalog().find(&format!("sequencer.{key}")).map_err(Error::new)?, value as f32);
        }
        let tempo = self.patch.sequencer().tempo.into();
        let mut score = Score::from_bar(0, tempo);
        score.end_sequencer_after(self.bars.into());
        let mut engine = Engine::new(RATE as f32, self.patch, self.assets);
        engine.end_song_at(score.last_beat);

        let is_midi = path.extension().is_some_and(|extension| extension == "mid");
        let mut wav = (!is_midi).then(|| WavFile::create(path, RATE, Depth::Int24)).transpose()?;
        let (mut notes, [mut left, mut right]) = (Vec::new(), [[0.0; BLOCK_FRAMES]; 2]);
        for start in (0..).step_by(BLOCK_FRAMES) {
            if is_cancelled.load(Ordering::Relaxed) {
                return Err(Error::in_file(path, "the export was cancelled"));
            }
            let mut send =
                |event: Event| notes.push(((start + event.frame) as f64 / f64::from(RATE), event.action));
            let mut outputs =
                Outputs { midi: Some(&mut send), ..Outputs::new(Stereo::new(&mut left, &mut right)) };
            engine.process([], &score.sections[0].transport(start as i64, RATE.into()), &mut outputs);
            wav.as_mut().map(|wav| wav.write(&outputs.main)).transpose()?;
            if !engine.is_sequencing() && (is_midi || engine.is_silent()) {
                break;
            }
        }
        match wav {
            Some(wav) => {
                let frames = wav.sounding_frames().max((score.seconds * f64::from(RATE)).round() as u64);
                wav.finish(frames)?.commit()
            }
            None => write_atomically(path, &midi_export::encode(&notes, tempo, score.seconds)),
        }
    }
}
