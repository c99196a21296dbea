//! `squall pack`: a preset as WAV files with an SFZ map.

mod sfz;
mod zones;

use indicatif::ProgressBar;

use super::args::Pack;
use crate::dsp::{Stereo, db_to_gain, smoothstep};
use crate::engine::{Action, Engine, KIT_CHANNEL, Notes, Patch, catalog};
use crate::files::wav::{FinishedWav, WavFile};
use crate::files::{self, Error, Recital, Score, frame_at, library};
use sfz::Take;

/// A sample ends where it has fallen this far below its peak.
const TAIL_DB: f32 = -72.0;
const FADE_SECONDS: f64 = 0.005;
/// A note is let go by now, if its natural length is longer.
const LONGEST_HOLD_SECONDS: f64 = 30.0;

pub fn run(args: &Pack) -> Result<(), Error> {
    let mut preset = library::load(&args.preset)?;
    // Saying nothing of a lost sample would leave a hole in the pack.
    let (assets, missing) = preset.assets();
    missing.into_iter().try_for_each(Err)?;
    preset.patch.set(catalog().find("sequencer.on").map_err(Error::new)?, 0.0);
    let zones = zones::of(&preset);
    let stem = args.preset.file_stem().unwrap_or("pack".as_ref()).to_string_lossy();
    let subfolder = sfz::samples_folder(&stem);
    let samples = args.output.join(&subfolder);
    files::create_folder(&samples)?;

    let mut engine = Engine::new(args.format.rate as f32, preset.patch.clone(), assets.into());
    let takes = sfz::takes(&zones, args.layers, args.rounds);
    let (mut written, mut finished) = (Vec::new(), Vec::new());
    for take in ProgressBar::new(takes.len() as u64).wrap_iter(takes.into_iter()) {
        let [mut left, mut right] = play(&mut engine, &take, &preset.patch, args.format.rate)?;
        let mut audio = Stereo::new(&mut left, &mut right);
        if let Some(audio) = trimmed(&mut audio, args.format.rate) {
            let mut file =
                WavFile::create(&samples.join(take.file_name()), args.format.rate, args.format.bits)?;
            file.write(&audio)?;
            finished.push(file.finish(audio.frames() as u64)?);
            written.push(take);
        }
    }
    if written.is_empty() {
        return Err(Error::in_file(&args.preset, "there is nothing to pack, for no key can be heard"));
    }
    // Every file is complete before any takes its place.
    finished.into_iter().try_for_each(FinishedWav::commit)?;
    let map = args.output.join(format!("{stem}.sfz"));
    files::write_atomically(&map, sfz::text(&written, &subfolder).as_bytes())?;
    super::print(&format!("Wrote {} and {} samples\n", map.display(), written.len()))
}

/// Each round is the same note under the next seed.
fn play(engine: &mut Engine, take: &Take, patch: &Patch, rate: u32) -> Result<[Vec<f32>; 2], Error> {
    let (key, seed) = (take.zone.key, catalog().find("seed").map_err(Error::new)?);
    let next_seed = (patch.get(seed) + f32::from(take.round)) % (catalog().params[seed].control.max + 1.0);
    let mut score = Score::from_bar(0, files::tempo_of(patch));
    score.actions = vec![
        (0.0, Action::Set { param: seed, value: next_seed }),
        (
            0.0,
            Action::NoteOn { channel: KIT_CHANNEL, key, velocity: f32::from(*take.velocities.end()) / 127.0 },
        ),
        (0.0, Action::LetGo),
        (LONGEST_HOLD_SECONDS, Action::NoteOff(Notes::ALL)),
    ];
    engine.reset();
    let [mut left, mut right] = [Vec::new(), Vec::new()];
    Recital::new(&score, rate).play(engine, |_, pairs| {
        for pair in pairs {
            left.extend_from_slice(pair.left);
            right.extend_from_slice(pair.right);
        }
        Ok(())
    })?;
    Ok([left, right])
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
