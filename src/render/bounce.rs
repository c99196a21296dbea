//! Rendering one pattern or one hit, for an export or an audition.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{OfflineRenderer, frame_at};
use crate::codecs::midi;
use crate::codecs::wav::{Depth, WavFile};
use crate::dsp::{Sample, Stereo};
use crate::engine::{Action, Engine, Score, Signature, tempo_of};
use crate::files::{Error, write_atomically};
use crate::kit::DrumKind::{ClosedHat, Kick, OpenHat, Snare};
use crate::kit::{Assets, Patch, Routing, catalog, part_for};
use crate::sequencer::{ChainLink, Settings};

const RATE: u32 = 48_000;
const AUDITION_SECONDS: f64 = 3.0;
const AUDITION_FADE_SECONDS: f64 = 1.0;

#[derive(Clone, Copy)]
pub enum Excerpt {
    /// A pattern, at `sequencer.tempo`. A loop is exactly as long as its bars, with its tail wrapped round to its
    /// start.
    Pattern { pattern: usize, is_loop: bool },
    /// The chain, once through.
    Song,
    /// One hit at full velocity, held for its natural length.
    Hit { part: usize },
    /// A bar on the kick, the snare and the closed hat.
    Beat,
}

pub struct Bounce {
    pub patch: Patch,
    pub assets: Arc<Assets>,
    pub metre: Signature,
    pub excerpt: Excerpt,
}

impl Bounce {
    /// Writes MIDI if the name ends in `.mid`, and else a WAV file with its tail. Nothing is written if the render is
    /// cancelled.
    pub fn write(mut self, path: &Path, is_cancelled: &AtomicBool) -> Result<(), Error> {
        let mut score = self.prepare(None);
        score.actions.push((score.seconds, Action::ReleaseAtNaturalLength));
        let is_midi = path.extension().is_some_and(|extension| extension == "mid");
        let mut wav = (!is_midi).then(|| WavFile::create(path, RATE, Depth::Int24)).transpose()?;
        let write_block = |_, pairs: &mut dyn Iterator<Item = Stereo>| {
            if is_cancelled.load(Ordering::Relaxed) {
                return Err(Error::in_file(path, "the export was cancelled"));
            }
            wav.iter_mut().zip(pairs).try_for_each(|(wav, mix)| wav.write(&mix))
        };
        let renderer = OfflineRenderer::new(&score, RATE);
        let outcome = if let Excerpt::Pattern { is_loop: true, .. } = self.excerpt {
            renderer.play_loop(frame_at(score.seconds, RATE), self.patch, &self.assets, write_block)?
        } else {
            let new_engine = if is_midi { Engine::without_voices } else { Engine::new };
            renderer.play(&mut new_engine(RATE as f32, self.patch, self.assets), write_block)?
        };
        match wav {
            Some(wav) => {
                let frames = wav.sounding_frames().max(frame_at(score.seconds, RATE));
                wav.finish(frames)?.commit()
            }
            None => write_atomically(path, &midi::encode(&outcome.notes, &score, score.seconds)),
        }
    }

    /// Renders the excerpt's first few seconds, with one bar of a pattern.
    pub fn audition(mut self, is_cancelled: &AtomicBool) -> Result<Sample, Error> {
        let mut score = self.prepare(Some(1));
        if let Excerpt::Hit { part } = self.excerpt {
            score.actions.push((self.patch.family(part).spec.audition_seconds, Action::Release { part }));
        }
        let frames = frame_at(AUDITION_SECONDS, RATE);
        let fade = |frame: usize| {
            ((AUDITION_SECONDS - frame as f64 / f64::from(RATE)) / AUDITION_FADE_SECONDS).min(1.0) as f32
        };
        let (mut mid, mut side) = (Vec::new(), Vec::new());
        let renderer = OfflineRenderer { frames: Some(frames), ..OfflineRenderer::new(&score, RATE) };
        renderer.play(&mut Engine::new(RATE as f32, self.patch, self.assets), |_, pairs| {
            for mix in pairs {
                for (left, right) in mix.left.iter().zip(&*mix.right) {
                    let gain = 0.5 * fade(mid.len());
                    mid.push(gain * (left + right));
                    side.push(gain * (left - right));
                }
            }
            if is_cancelled.load(Ordering::Relaxed) {
                Err(Error::new("the audition was cancelled"))
            } else {
                Ok(())
            }
        })?;
        Ok(Sample::new(RATE.into(), mid, Some(side)))
    }

    /// Sets the patch up for the excerpt, and gives its score. A pattern has four bars unless `bars` says, or more if a
    /// track is longer.
    fn prepare(&mut self, bars: Option<u32>) -> Score {
        let mut score = Score::from_bar(0, tempo_of(&self.patch), self.metre);
        self.patch.set(catalog().sequencer[Settings::on], 0.0);
        match self.excerpt {
            Excerpt::Pattern { pattern, .. } => {
                let song = &mut Arc::make_mut(&mut self.assets).song;
                song.chain = vec![ChainLink {
                    pattern,
                    bars: bars.unwrap_or(song.patterns[pattern].usual_bars(self.metre)),
                }];
                self.play_chain(&mut score);
            }
            Excerpt::Song => self.play_chain(&mut score),
            Excerpt::Hit { part } => {
                for other in &catalog().parts {
                    self.patch.set(other.routing[Routing::solo], 0.0);
                }
                self.patch.set(catalog().parts[part].routing[Routing::mute], 0.0);
                self.patch.stop_drones();
                score.actions.push((0.0, Action::Strike { part, velocity: 1.0 }));
            }
            Excerpt::Beat => {
                let bar = [Kick, ClosedHat, Snare, ClosedHat, Kick, Kick, Snare, OpenHat];
                let parts = bar.into_iter().map(part_for);
                let hit = |(eighth, part)| (0.25 * eighth as f64, Action::Strike { part, velocity: 0.85 });
                score.actions.extend(parts.enumerate().map(hit));
            }
        }
        score
    }

    fn play_chain(&mut self, score: &mut Score) {
        for field in [Settings::on, Settings::song, Settings::midi_out] {
            self.patch.set(catalog().sequencer[field], 1.0);
        }
        score.end_sequencer_after(self.assets.song.chain_bars() as f64);
    }
}
