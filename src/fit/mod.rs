//! Turning a recording of a drum into a table for the `fitted` model.
//!
//! ```text
//! recording ─ hit and its strikes ─ pitch curve and attack ─ modes ─ noise and bursts ─ texture ─ loudness ─ table
//! ```
//!
//! Each stage renders the table so far with the real voice, and works on what is still missing. Nothing is
//! random, so the same recording gives the same table.

mod atom;
mod band_energy;
mod bandwidth;
mod bursts;
mod distance;
mod fade;
mod features;
mod gaps;
mod glide;
mod kind_odds;
mod modes;
mod noise;
mod onsets;
mod partial;
mod progress;
mod pursuit;
mod recorded_hit;
mod signal;
mod simplex;
mod softer;
mod strike;
mod subband;
mod swell;
mod texture;
mod timbre;
mod time_axis;
mod tone;

use std::path::PathBuf;
use std::sync::Arc;

use crate::dsp::Sample;
use crate::files::Error;
use crate::files::listing::without_metadata;
use crate::kit::DrumKind;
use crate::preset::SampleFile;
use crate::voices::fitted::Table;
use band_energy::BandEnergy;
use noise::NoiseFitter;
pub use progress::Progress;
use recorded_hit::{Ending, MAX_SECONDS, RecordedHit};
use signal::{RATE, Transforms, difference, rounded};
use texture::Texture;
pub use timbre::Timbre;

const TEXTURE_STEPS: usize = 3;
/// Two hits of one real drum lie about 3 dB apart.
const FAR_DB: f32 = 4.0;
const MAX_WIDTH: f32 = 0.7;

pub struct Fit {
    pub table: Table,
    /// The kind of drum that the recording is most like.
    pub likely_kind: DrumKind,
    /// The value for the width knob.
    pub width: f32,
    /// The hit that the table was fitted to, at the table's level.
    pub recording: Arc<Sample>,
    /// A line for each file of which only a part was used.
    pub remarks: Vec<Error>,
    /// A line that says so, if the fit is far from its recording.
    pub warning: Option<Error>,
}

impl Fit {
    /// Fits a table to recordings. Several files are one drum, struck with different force. `on_progress` is told the
    /// share that is done, and returns whether to go on.
    pub fn of_files(paths: &[PathBuf], on_progress: &dyn Fn(f32) -> bool) -> Result<Self, Error> {
        Self::of_samples(
            &Vec::from_iter(without_metadata(paths).into_iter().map(SampleFile::at)),
            on_progress,
        )
    }

    /// Fits as [`of_files`](Self::of_files) does, to files that may have been decoded already.
    pub fn of_samples(files: &[SampleFile], on_progress: &dyn Fn(f32) -> bool) -> Result<Self, Error> {
        let progress = Progress::new(on_progress);
        let mut hits = Vec::new();
        let mut remarks = Vec::new();
        for file @ SampleFile { path, .. } in files {
            progress.report(0.0)?;
            let hit = RecordedHit::find(&*file.sample()?).map_err(|error| error.at(path.display()))?;
            remarks.extend(remark_on(&hit).map(|remark| Error::in_file(path, remark)));
            hits.push(hit);
        }
        let transforms = Transforms::new();
        let (hardest, softer) = softer::fit(&hits, &transforms);
        let hit = hits.get(hardest).ok_or_else(|| Error::new("there is no file to fit"))?;
        let source = files[hardest].path.file_name().unwrap_or_default().to_string_lossy().into();
        let mut table = Table { source, softer, ..table_for(hit, &transforms, &progress.stage(0.0..0.95))? };
        table.measure_loudness();
        let distance_db =
            distance::distance_db(&hit.samples, &table.render(hit.samples.len(), RATE, 0), &transforms);
        let warning = format_args!("the fit is still {distance_db:.0} dB from it, so it may sound different");
        Ok(Self {
            likely_kind: Timbre::of(&hit.samples, RATE)
                .map_or(DrumKind::Other, |timbre| timbre.likely_kind()),
            table,
            width: if hit.width < 0.05 { 0.0 } else { rounded(hit.width.min(MAX_WIDTH), 2) },
            recording: Sample::new(RATE.into(), hit.samples.clone(), None).into(),
            remarks,
            warning: (distance_db > FAR_DB).then(|| Error::in_file(&files[hardest].path, warning)),
        })
    }
}

fn remark_on(hit: &RecordedHit) -> Option<String> {
    let (start, end) = (hit.start_seconds, hit.start_seconds + hit.seconds());
    if hit.is_from_loop {
        Some(format!("it has more than one hit; the first was fitted, from {start:.2} to {end:.2} s"))
    } else {
        let which = if hit.ending == Ending::TooLong { "first" } else { "last" };
        (hit.seconds() >= MAX_SECONDS)
            .then(|| format!("only its {which} {MAX_SECONDS} s of sound were fitted"))
    }
}

fn table_for(hit: &RecordedHit, transforms: &Transforms, progress: &Progress) -> Result<Table, Error> {
    let frames = hit.samples.len();
    let (mut table, strikes) = tone::fit(hit, transforms, &progress.stage(0.0..0.85))?;
    let mut modes_sound = table.render(frames, RATE, 0);
    let residual = difference(&hit.samples, &modes_sound);
    let mut tone = BandEnergy::new(&modes_sound, transforms);
    let noise = NoiseFitter::new(hit, &strikes, &residual, transforms);
    noise.fit_levels(&mut table, &tone);
    noise.fit_bursts(&mut table, &residual);
    noise.fit_levels(&mut table, &tone);

    let texture = Texture::of(&hit.samples, &noise.recording, transforms);
    for step in 1..=TEXTURE_STEPS {
        progress.report(0.85 + 0.15 * step as f32 / TEXTURE_STEPS as f32)?;
        let mut whole = Table { modes: Vec::new(), ..table.clone() }.render(frames, RATE, step as u64);
        whole.iter_mut().zip(&modes_sound).for_each(|(sample, modes)| *sample += modes);
        if !texture.improve(&mut table, &tone, &whole) {
            break;
        }
        modes_sound = Table { noise: Vec::new(), ..table.clone() }.render(frames, RATE, 0);
        tone = BandEnergy::new(&modes_sound, transforms);
        noise.fit_levels(&mut table, &tone);
    }

    let max_tail_length = match hit.ending {
        Ending::EndOfFile => 0.0,
        Ending::DiedAway => 0.3,
        Ending::NextHit | Ending::TooLong => 4.0,
    };
    noise::add_tail(&mut table, max_tail_length * hit.seconds());
    Ok(table)
}
