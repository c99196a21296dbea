//! Exporting one pattern.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{OfflineRenderer, frame_at};
use crate::codecs::midi;
use crate::codecs::wav::{Depth, WavFile};
use crate::dsp::Stereo;
use crate::engine::{Engine, Score, tempo_of};
use crate::files::{Error, write_atomically};
use crate::kit::{Assets, Patch, catalog};
use crate::sequencer::Settings;

const RATE: u32 = 48_000;

pub struct Bounce {
    pub patch: Patch,
    pub assets: Arc<Assets>,
    pub pattern: usize,
    pub bars: u32,
    /// Whether a WAV file is exactly that long, with its tail wrapped round to its start.
    pub is_loop: bool,
}

impl Bounce {
    /// Writes MIDI if the name ends in `.mid`, and else a WAV file with its tail. Both are at
    /// `sequencer.tempo`. Nothing is written if it is cancelled.
    pub fn write(mut self, path: &Path, is_cancelled: &AtomicBool) -> Result<(), Error> {
        for (field, value) in [
            (Settings::on, 1),
            (Settings::song, 0),
            (Settings::midi_out, 1),
            (Settings::pattern, self.pattern + 1),
        ] {
            self.patch.set(catalog().sequencer[field], value as f32);
        }
        let mut score = Score::from_bar(0, tempo_of(&self.patch));
        score.end_sequencer_after(self.bars.into());
        let is_midi = path.extension().is_some_and(|extension| extension == "mid");
        let mut wav = (!is_midi).then(|| WavFile::create(path, RATE, Depth::Int24)).transpose()?;
        let take = |_, pairs: &mut dyn Iterator<Item = Stereo>| {
            if is_cancelled.load(Ordering::Relaxed) {
                return Err(Error::in_file(path, "the export was cancelled"));
            }
            wav.iter_mut().zip(pairs).try_for_each(|(wav, mix)| wav.write(&mix))
        };
        let renderer = OfflineRenderer::new(&score, RATE);
        let outcome = if self.is_loop {
            renderer.play_loop(frame_at(score.seconds, RATE), self.patch, &self.assets, take)?
        } else {
            renderer.play(&mut Engine::new(RATE as f32, self.patch, self.assets), take)?
        };
        match wav {
            Some(wav) => {
                let frames = wav.sounding_frames().max(frame_at(score.seconds, RATE));
                wav.finish(frames)?.commit()
            }
            None => write_atomically(path, &midi::encode(&outcome.notes, &score, score.seconds)),
        }
    }
}
