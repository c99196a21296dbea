//! `squall render`.

use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use super::args::Render;
use super::report::report;
use super::score;
use crate::codecs::midi;
use crate::codecs::wav::{Depth, FinishedWav, WavFile};
use crate::dsp::{Sample, Stereo};
use crate::engine::{Engine, STEM_COUNT};
use crate::files::{Error, create_folder, outputs, write_atomically};
use crate::kit::{PART_COUNT, PART_IDS, RETURNS, Section};
use crate::library;
use crate::preset::{Preset, SampleFile};
use crate::render::{OfflineRenderer, frame_at};

/// Shorter renders are over before a progress bar could be read.
const PROGRESS_FROM_SECONDS: u64 = 30;
/// A silence at the end of a file that is longer than a few bars' rest.
const LONG_SILENCE_SECONDS: f64 = 10.0;

pub fn run(args: &mut Render) -> Result<(), Error> {
    let mut preset = library::load(&args.preset)?;
    // The preset's own samples count as inputs even where others take their place.
    let mut inputs = input_files(args, &preset)?;
    let assets = score::prepare(args, &mut preset)?;
    inputs.extend(preset.sample_paths().map(Path::to_owned));
    let input = args.input.as_ref().map(|path| SampleFile::at(path).decode()).transpose()?;
    let score = score::score(args, &preset, input.as_ref().map(Sample::seconds))?;
    let rate = args.format.rate_for(input.as_ref().map(Sample::rate));
    let bits = args.format.bits;
    let seconds = args.seconds.unwrap_or(score.seconds);
    let min_frames = frame_at(seconds, rate);
    let last_action = score.actions.last().filter(|_| args.seconds.is_none()).map_or(0.0, |(time, _)| *time);
    check_length(frame_at(seconds.max(last_action), rate), rate, args)?;
    check_outputs(args, &[], &inputs)?;

    let mut files = vec![WavFile::create(&args.output, rate, bits)?];
    if let Some(folder) = &args.stems {
        create_folder(folder)?;
        for name in stem_names().take(if args.returns { STEM_COUNT } else { PART_COUNT }) {
            files.push(WavFile::create(&folder.join(name), rate, bits)?);
        }
    }
    let renderer = OfflineRenderer {
        block_frames: args.block as usize,
        frames: args.seconds.map(|_| min_frames),
        stems: files.len() - 1,
        input: input.as_ref(),
        ..OfflineRenderer::new(&score, rate)
    };
    let progress = progress_bar(seconds as u64);
    let mut peak = 0.0;
    let write_block = |end: u64, pairs: &mut dyn Iterator<Item = Stereo>| {
        if end / u64::from(rate) > progress.position() {
            progress.set_position(end / u64::from(rate));
        }
        check_length(end, rate, args)?;
        files.iter_mut().zip(pairs).try_for_each(|(file, pair)| {
            peak = if bits == Depth::Float32 { 0.0 } else { pair.peak().max(peak) };
            file.write(&pair)
        })
    };
    let outcome = if args.is_loop {
        renderer.play_loop(min_frames, preset.patch, &assets.into(), write_block)
    } else {
        renderer.play(&mut Engine::new(rate as f32, preset.patch, assets.into()), write_block)
    };
    progress.finish_and_clear();
    let outcome = outcome?;

    // Every file is complete before any takes its place.
    let sounding_frames = files.iter().map(WavFile::sounding_frames).max().unwrap_or(0);
    let old_stems = args.stems.as_deref().and_then(|folder| old_stems(folder, &files[1..]));
    let kept =
        files.into_iter().enumerate().filter(|(index, file)| *index == 0 || file.sounding_frames() > 0);
    let finished = kept.map(|(_, file)| file.finish(sounding_frames.max(min_frames)));
    let finished = finished.collect::<Result<Vec<_>, _>>()?;
    // Only now is it known which stems are written.
    check_outputs(args, &finished[1..], &inputs)?;
    if let Some(path) = &args.midi_out {
        write_atomically(path, &midi::encode(&outcome.notes, &score, seconds))?;
    }
    finished.into_iter().rev().try_for_each(FinishedWav::commit)?;

    let warn = |warning: &str| report(&Error::in_file(&args.output, warning));
    if outcome.runaways > 0 {
        warn(&format!(
            "written without {} notes that ran away, which is a fault in Squall",
            outcome.runaways
        ));
    } else if sounding_frames == 0 {
        warn("written, but silent: no note reached a part that can be heard");
    } else if let Some(midi) = &args.midi
        && args.seconds.is_none()
        && min_frames > sounding_frames + frame_at(LONG_SILENCE_SECONDS, rate)
    {
        let sounding = (10.0 * sounding_frames as f64 / f64::from(rate)).ceil() / 10.0;
        let cause = format_args!(
            "it ends at {seconds:.0} s, but nothing sounds after {sounding} s; --seconds {sounding} cuts the silence"
        );
        report(&Error::in_file(midi, cause));
    }
    if peak > 1.0 {
        let over = 20.0 * peak.log10();
        warn(&format!("written, but it clips by {over:.1} dB; lower the levels, or give --bits 32"));
    }
    old_stems.iter().for_each(report);
    Ok(())
}

fn stem_names() -> impl Iterator<Item = String> {
    PART_IDS.into_iter().chain(RETURNS).chain([Section::INPUT.id]).map(|id| format!("{id}.wav"))
}

/// A warning that names the stems in the folder that are silent or not asked for this time.
fn old_stems(folder: &Path, stems: &[WavFile]) -> Option<Error> {
    let silent = stem_names()
        .enumerate()
        .filter(|(index, _)| stems.get(*index).is_none_or(|stem| stem.sounding_frames() == 0));
    let names: Vec<_> = silent.map(|(_, name)| name).filter(|name| folder.join(name).exists()).collect();
    let cause =
        format!("these stems are not of this render, and were left as they are: {}", names.join(", "));
    (!names.is_empty()).then(|| Error::in_file(folder, cause))
}

fn check_length(frames: u64, rate: u32, args: &Render) -> Result<(), Error> {
    if frames <= args.format.bits.max_frames() {
        return Ok(());
    }
    let max_seconds = args.format.bits.max_frames() / u64::from(rate);
    Err(Error::in_file(
        &args.output,
        format_args!(
            "the render is longer than the {max_seconds} s that a WAV file holds at this rate and depth"
        ),
    ))
}

fn input_files(args: &Render, preset: &Preset) -> Result<Vec<PathBuf>, Error> {
    let entry = library::find(&args.preset)?;
    let named = args.midi.iter().chain(&args.input).map(PathBuf::as_path);
    let files = named.chain(entry.path()).chain(preset.sample_paths()).map(Path::to_owned);
    Ok(files.chain(args.changes.input_files()).collect())
}

fn check_outputs(args: &Render, stems: &[FinishedWav], inputs: &[PathBuf]) -> Result<(), Error> {
    let written: Vec<_> = [("--output", args.output.as_path())]
        .into_iter()
        .chain(args.midi_out.as_deref().map(|path| ("--midi-out", path)))
        .chain(stems.iter().map(|stem| ("--stems", stem.path())))
        .collect();
    outputs::check_distinct(&written)?;
    let inputs: Vec<_> = inputs.iter().map(PathBuf::as_path).collect();
    outputs::check_against_inputs(written.iter().map(|(_, path)| *path), &inputs, "an input of the render")
}

/// Returns a progress bar, which draws only on a terminal.
fn progress_bar(seconds: u64) -> ProgressBar {
    if seconds < PROGRESS_FROM_SECONDS {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {pos} of {len} s").expect("the template is valid");
    ProgressBar::new(seconds).with_style(style)
}
