//! A preset as WAV files with an SFZ map.

mod sfz;
mod sustain;
mod zones;

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::{OfflineRenderer, frame_at};
use crate::codecs::wav::{Depth, FinishedWav, WavFile};
use crate::dsp::{Stereo, db_to_gain, smoothstep};
use crate::engine::{Action, Engine, KIT_CHANNEL, Notes, Score, tempo_of};
use crate::files::{Error, create_folder, outputs, write_atomically};
use crate::kit::{Globals, catalog};
use crate::preset::Preset;
use crate::sequencer::Settings;
use crate::voices::TICK_FRAMES;
pub use sfz::PACK_HEADING;
use sfz::{Region, Take};
use sustain::Sustain;

/// A sample ends where it has fallen this far below its peak.
const TAIL_DB: f32 = -72.0;
const FADE_SECONDS: f64 = 0.005;
/// The time at which a note is let go or looped, if its natural length is longer.
const MAX_HOLD_SECONDS: f64 = 30.0;
/// A sample's velocity curve is measured at this share of its own velocity, over this long.
pub const SOFTER_SHARE: f32 = 0.75;
const MEASURED_SECONDS: f64 = 0.2;

pub struct Pack {
    pub preset: Preset,
    /// The file that the preset was read from, if any.
    pub preset_file: Option<PathBuf>,
    /// The name of the map, without its extension.
    pub name: String,
    pub layers: u8,
    pub rounds: u8,
    pub rate: u32,
    pub depth: Depth,
}

struct Recorded {
    sides: [Vec<f32>; 2],
    looped: Option<Range<usize>>,
}

impl Pack {
    /// Writes the pack, and returns the path of the map and the number of samples. `progress` is told how many of how
    /// many notes have been played.
    pub fn write(
        mut self,
        folder: &Path,
        progress: impl Fn(usize, usize),
    ) -> Result<(PathBuf, usize), Error> {
        // Passing over a lost sample would leave a hole in the pack.
        let (assets, missing) = self.preset.assets();
        Error::join(&missing).map_or(Ok(()), Err)?;
        self.preset.patch.set(catalog().sequencer[Settings::on], 0.0);
        self.preset.patch.stop_drones();
        let zones = zones::of(&self.preset);
        let subfolder = sfz::samples_folder(&self.name);
        create_folder(&folder.join(&subfolder))?;

        let mut engine = Engine::new(self.rate as f32, self.preset.patch.clone(), assets.into());
        let takes = sfz::takes(&zones, self.layers, self.rounds);
        let mut written = Vec::new();
        let mut finished = Vec::new();
        let count = takes.len();
        for (index, take) in takes.into_iter().enumerate() {
            progress(index, count);
            if let Some(Recorded { sides: [mut left, mut right], looped }) =
                self.record(&mut engine, &take)?
            {
                let path = folder.join(&subfolder).join(take.file_name());
                let mut file = WavFile::create(&path, self.rate, self.depth)?;
                file.write(&Stereo::new(&mut left, &mut right))?;
                finished.push(file.finish_with_loop(left.len() as u64, looped.clone())?);
                let softer = self.measure_softer(&mut engine, &take)?;
                written.push(Region { take, looped, softer });
            }
        }
        let map = folder.join(format!("{}.sfz", self.name));
        if written.is_empty() {
            return Err(Error::in_file(&map, "there is nothing to pack, for no key can be heard"));
        }
        let paths = || finished.iter().map(FinishedWav::path).chain([map.as_path()]);
        self.preset.check_outputs(paths())?;
        outputs::check_against_inputs(paths(), self.preset_file.as_deref().as_slice(), "the preset")?;
        // Every file is complete before any takes its place.
        finished.into_iter().try_for_each(FinishedWav::commit)?;
        write_atomically(&map, sfz::text(&written, &subfolder).as_bytes())?;
        Ok((map, written.len()))
    }

    /// Returns a take's sound, unless it is silent. A sound that lasts as long as its key gets a loop.
    fn record(&self, engine: &mut Engine, take: &Take) -> Result<Option<Recorded>, Error> {
        let top = *take.velocities.end();
        if take.zone.release_seconds.is_some() {
            self.play(engine, take, top, Some(TICK_FRAMES as u64))?;
            if let Some(natural_seconds) = engine.natural_seconds() {
                let sustain = Sustain::new(tempo_of(&self.preset.patch), self.rate);
                let frames = sustain.held_frames(f64::from(natural_seconds).min(MAX_HOLD_SECONDS));
                let [mut left, mut right] = self.play(engine, take, top, Some(frames))?;
                if let looped @ Some(_) = sustain.close_loop(&mut Stereo::new(&mut left, &mut right)) {
                    return Ok(Some(Recorded { sides: [left, right], looped }));
                }
            }
        }
        let [mut left, mut right] = self.play(engine, take, top, None)?;
        let mut audio = Stereo::new(&mut left, &mut right);
        let recorded =
            |audio: Stereo| Recorded { sides: [audio.left.into(), audio.right.into()], looped: None };
        Ok(trimmed(&mut audio, self.rate).map(recorded))
    }

    /// Returns a velocity below a take's own, and how much softer the preset is there.
    fn measure_softer(&self, engine: &mut Engine, take: &Take) -> Result<Option<(u8, f32)>, Error> {
        let top = *take.velocities.end();
        let softer = (SOFTER_SHARE * f32::from(top)) as u8;
        let mut energy = |velocity: u8| {
            let sides = self.play(engine, take, velocity, Some(frame_at(MEASURED_SECONDS, self.rate)))?;
            Ok::<f32, Error>(sides.iter().flatten().map(|sample| sample * sample).sum())
        };
        let gain = (energy(softer)? / energy(top)?).sqrt();
        Ok(gain.is_finite().then(|| (softer, gain.min(1.0))))
    }

    /// Plays a take for exactly `held_frames`, or else for its natural length and its tail. Each round is the same note
    /// under the next seed.
    fn play(
        &self,
        engine: &mut Engine,
        take: &Take,
        velocity: u8,
        held_frames: Option<u64>,
    ) -> Result<[Vec<f32>; 2], Error> {
        let (patch, seed) = (&self.preset.patch, catalog().globals[Globals::seed]);
        let next_seed = (patch.get(seed) + f32::from(take.round)) % (catalog().control(seed).max + 1.0);
        let mut score = Score::from_bar(0, tempo_of(patch), self.preset.song.metre);
        score.actions = vec![
            (0.0, Action::Set { param: seed, value: next_seed }),
            (0.0, Action::note_on(KIT_CHANNEL, take.zone.key, f32::from(velocity) / 127.0)),
        ];
        if held_frames.is_none() {
            score.actions.extend([
                (0.0, Action::ReleaseAtNaturalLength),
                (MAX_HOLD_SECONDS, Action::NoteOff(Notes::ALL)),
            ]);
        }
        engine.reset();
        let [mut left, mut right] = [Vec::new(), Vec::new()];
        OfflineRenderer { frames: held_frames, ..OfflineRenderer::new(&score, self.rate) }.play(
            engine,
            |_, pairs| {
                for pair in pairs {
                    left.extend_from_slice(pair.left);
                    right.extend_from_slice(pair.right);
                }
                Ok(())
            },
        )?;
        Ok([left, right])
    }
}

/// The sound without the silence before it or its inaudible tail, unless it is all silence.
fn trimmed<'a>(audio: &'a mut Stereo, rate: u32) -> Option<Stereo<'a>> {
    let levels =
        || audio.left.iter().zip(audio.right.iter()).map(|(left, right)| left.abs().max(right.abs()));
    let floor = levels().fold(0.0, f32::max) * db_to_gain(TAIL_DB);
    let (first, last) = (levels().position(|level| level > 0.0)?, levels().rposition(|level| level > floor)?);
    let fade_frames = frame_at(FADE_SECONDS, rate) as usize;
    let end = (last + fade_frames).min(audio.frames());
    let mut frames_left = end - last;
    audio.slice(last..end).map(|frame| {
        frames_left -= 1;
        frame.map(|sample| sample * smoothstep(frames_left as f32 / fade_frames as f32))
    });
    Some(audio.slice(first..end))
}
