//! `squall render`.

use std::fs;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use super::args::Render;
use super::score;
use crate::dsp::Stereo;
use crate::engine::{Action, Engine, Event, Outputs, PARTS};
use crate::files::wav::{FinishedWav, WavFile};
use crate::files::{Error, Score, midi_export, write_atomically};

/// Shorter renders are over before a progress bar could be read.
const PROGRESS_FROM_SECONDS: u64 = 30;

pub fn run(args: &Render) -> Result<(), Error> {
    let (patch, assets) = score::sound(args)?;
    let score = score::score(args, &patch, &assets.song)?;
    let mut engine = Engine::new(args.rate as f32, patch, assets.into());
    engine.end_song_at(score.last_beat);
    let least_frames = frame_at(args.seconds.unwrap_or(score.seconds), args);
    check_length(least_frames, args)?;
    check_outputs(args)?;

    let mut tracks = vec![Track::create(&args.output, args)?];
    if let Some(folder) = &args.stems {
        fs::create_dir_all(folder)
            .map_err(|error| Error::in_file(folder, format_args!("the folder cannot be made: {error}")))?;
        for part in PARTS {
            tracks.push(Track::create(&folder.join(format!("{}.wav", part.id)), args)?);
        }
    }
    let notes = play(&mut engine, &score, least_frames, &mut tracks, args)?;

    let sounding_frames = tracks.iter().map(|track| track.file.sounding_frames()).max().unwrap_or(0);
    // Every file is complete before any takes its place.
    let kept = tracks
        .into_iter()
        .enumerate()
        .filter(|(index, track)| *index == 0 || track.file.sounding_frames() > 0);
    let finished = kept.map(|(_, track)| track.file.finish(sounding_frames.max(least_frames)));
    let finished = finished.collect::<Result<Vec<_>, _>>()?;
    if let Some(path) = &args.midi_out {
        let seconds = args.seconds.unwrap_or(score.seconds);
        write_atomically(path, &midi_export::encode(&notes, score.sections[0].beats_per_minute, seconds))?;
    }
    finished.into_iter().rev().try_for_each(FinishedWav::commit)?;
    if sounding_frames == 0 {
        super::report(&Error::in_file(
            &args.output,
            "written, but silent: no note reached a part that can be heard",
        ));
    }
    Ok(())
}

fn frame_at(seconds: f64, args: &Render) -> u64 {
    (seconds * f64::from(args.rate)).round() as u64
}

fn check_length(frames: u64, args: &Render) -> Result<(), Error> {
    if frames <= args.bits.most_frames() {
        return Ok(());
    }
    let most_seconds = args.bits.most_frames() / u64::from(args.rate);
    Err(Error::in_file(
        &args.output,
        format_args!(
            "the render is longer than the {most_seconds} s that a WAV file holds at this rate and depth"
        ),
    ))
}

fn check_outputs(args: &Render) -> Result<(), Error> {
    let whole = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    if args.midi_out.as_ref().is_some_and(|path| whole(path) == whole(&args.output)) {
        return Err(Error::in_file(&args.output, "--midi-out and --output name the same file"));
    }
    let samples = args.sample.iter().map(|(_, path)| Path::new(path));
    let inputs: Vec<_> = args
        .midi
        .as_deref()
        .into_iter()
        .chain([args.preset.as_path()])
        .chain(samples)
        .flat_map(fs::canonicalize)
        .collect();
    let is_input = |output: &&PathBuf| fs::canonicalize(output).is_ok_and(|output| inputs.contains(&output));
    match args.midi_out.iter().chain([&args.output]).find(is_input) {
        Some(output) => {
            Err(Error::in_file(output, "this is an input of the render, and would be overwritten"))
        }
        None => Ok(()),
    }
}

/// A file, and the block on its way there.
struct Track {
    file: WavFile,
    block: [Vec<f32>; 2],
}

impl Track {
    fn create(path: &Path, args: &Render) -> Result<Self, Error> {
        let block = [(); 2].map(|()| vec![0.0; args.block as usize]);
        Ok(Self { file: WavFile::create(path, args.rate, args.bits)?, block })
    }

    fn block(&mut self, frames: usize) -> Stereo<'_> {
        let [left, right] = &mut self.block;
        Stereo::new(&mut left[..frames], right)
    }

    fn flush(&mut self, frames: usize) -> Result<(), Error> {
        let [left, right] = &mut self.block;
        self.file.write(&Stereo::new(&mut left[..frames], right))
    }
}

/// `tracks` holds the mix, then a stem for each part or none. Returns the notes sent out, with their seconds.
fn play(
    engine: &mut Engine,
    score: &Score,
    least_frames: u64,
    tracks: &mut [Track],
    args: &Render,
) -> Result<Vec<(f64, Action)>, Error> {
    let mut notes = Vec::new();
    let progress = progress_bar(least_frames / u64::from(args.rate));
    let mut actions =
        score.actions.iter().map(|&(seconds, action)| (frame_at(seconds, args), action)).peekable();
    let (mut start, mut sections) = (0, score.sections.iter().peekable());
    let mut section = score.sections[0];
    loop {
        while let Some(next) = sections.next_if(|next| frame_at(next.seconds, args) <= start) {
            section = *next;
        }
        // A block has one tempo, so it ends where the tempo changes.
        let block = sections
            .peek()
            .map_or(u64::MAX, |next| frame_at(next.seconds, args) - start)
            .min(args.block.into());
        let frames = match args.seconds {
            Some(_) => block.min(least_frames - start),
            None if actions.peek().is_none() && engine.is_silent() && !engine.is_sequencing() => 0,
            None => block,
        };
        if frames == 0 {
            progress.finish_and_clear();
            return Ok(notes);
        }
        check_length(start + frames, args)?;

        let due = std::iter::from_fn(|| actions.next_if(|(frame, _)| *frame < start + frames));
        let events = due.map(|(frame, action)| Event { frame: (frame - start) as usize, action });
        let mut blocks = tracks.iter_mut().map(|track| track.block(frames as usize));
        let mut send = |event: Event| {
            notes.push(((start + event.frame as u64) as f64 / f64::from(args.rate), event.action))
        };
        let mut outputs = Outputs::new(blocks.next().expect("the mix is the first track"));
        outputs.midi = Some(&mut send);
        outputs.stems.fill_with(|| blocks.next());
        engine.process(events, &section.transport(start as i64, args.rate.into()), &mut outputs);

        tracks.iter_mut().try_for_each(|track| track.flush(frames as usize))?;
        let second = (start + frames) / u64::from(args.rate);
        if second > start / u64::from(args.rate) {
            progress.set_position(second);
        }
        start += frames;
    }
}

/// Draws only on a terminal.
fn progress_bar(seconds: u64) -> ProgressBar {
    if seconds < PROGRESS_FROM_SECONDS {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {pos} of {len} s").expect("the template is valid");
    ProgressBar::new(seconds).with_style(style)
}
