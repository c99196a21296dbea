//! Turning a drum's hits into layers. A hit of one file keeps that file. The files of any other are mixed into one.

use std::sync::Arc;

use super::drum::{Hit, Source};
use crate::codecs::audio::{Frames, Length};
use crate::dsp::{Sample, db_to_gain, pan_gains, semitones_to_ratio, smoothstep};
use crate::files::{Error, memory};
use crate::fit::Timbre;
use crate::params::Controls;
use crate::preset::SampleFile;
use crate::voices::sampler::{CUT_SECONDS, Layer};

/// A mix ends where it has fallen this far below its peak.
const TAIL_DB: f32 = -80.0;
const MAX_MIX_SECONDS: f64 = 60.0;

/// A layer's file, which stays decoded for as long as this is held.
#[derive(Clone)]
pub struct NewLayer {
    pub file: SampleFile,
    pub sample: Arc<Sample>,
    /// The layer, whose level is that at its top velocity.
    pub layer: Layer,
    pub softer_gain: f32,
}

impl Source {
    /// Decodes what is played of the file, up to some length.
    fn frames(&self, max_seconds: f64) -> Result<Frames, Error> {
        self.file.frames(self.start_frame..self.end_frame.unwrap_or(usize::MAX), max_seconds)
    }

    /// Returns the source's delay in seconds of a mix, which plays at the pitch of its `main` source.
    fn delay_in_mix(&self, main: &Self) -> f64 {
        f64::from(self.delay_seconds * semitones_to_ratio(main.semitones).min(4.0))
    }
}

/// Measures the start of a source, and decodes no more than that.
pub fn timbre_of(source: &Source) -> Result<Timbre, Error> {
    let Frames { rate, frames } = source.frames(Timbre::SECONDS)?;
    let energy = |side: usize| frames.iter().map(|frame| frame[side].powi(2)).sum::<f32>();
    // The sum of the sides could cancel.
    let louder = usize::from(energy(1) > energy(0));
    let samples = Vec::from_iter(frames.iter().map(|frame| frame[louder]));
    Timbre::of(&samples, rate as f32 * semitones_to_ratio(source.semitones).clamp(0.5, 2.0))
        .ok_or_else(|| Error::in_file(&source.file.path, "it is silent"))
}

impl Hit {
    /// Returns whether the hit is more than a layer's settings can make of one file. A loop may be the file's own.
    pub fn needs_mixing(&self) -> bool {
        !matches!(&self.sources[..], [only] if only.end_frame.is_none() && only.delay_seconds == 0.0)
    }

    /// Decodes the hit. A mix is given the `name`.
    pub fn to_layer(&self, name: &str) -> Result<NewLayer, Error> {
        let main = self.loudest_source();
        let layer = Layer {
            softest: *self.velocities.start(),
            hardest: *self.velocities.end(),
            tune: main.semitones,
            ..Layer::defaults()
        };
        if !self.needs_mixing() {
            let mut file = main.file.clone();
            file.embed();
            let sample = file.sample()?;
            let own_loop = sample.mapping().loop_points.as_ref().map(|points| &points.frames);
            if main.looped.is_none() || main.looped.as_ref() == own_loop {
                let offset =
                    Layer::offset.control().constrain((main.start_frame as f64 / sample.rate()) as f32);
                let layer = Layer { level: 20.0 * main.gain.log10(), pan: main.pan, offset, ..layer };
                return Ok(NewLayer { file, sample, layer, softer_gain: self.softer_gain });
            }
        }
        let Frames { rate, frames } = self.mixed()?;
        let start = main.start_frame;
        let looped = main.looped.clone().filter(|_| self.sources.len() == 1 && main.delay_seconds == 0.0);
        let looped =
            looped.and_then(|frames| Some(frames.start.checked_sub(start)?..frames.end.checked_sub(start)?));
        let file = SampleFile::recorded_with_loop(&format!("{name}.wav"), &frames, rate as f32, looped);
        Ok(NewLayer { sample: file.sample()?, file, layer, softer_gain: self.softer_gain })
    }

    /// Returns the length that the mix has at most, without decoding. `length_of` gives a file's, if it can be read.
    pub fn mixed_length(&self, length_of: impl Fn(&SampleFile) -> Option<Length>) -> Option<Length> {
        let main = self.loudest_source();
        let ends = self.sources.iter().filter_map(|source| {
            let Length { rate, frames } = length_of(&source.file)?;
            let end = source.end_frame.unwrap_or(usize::MAX).min(frames as usize);
            let speed = f64::from(semitones_to_ratio(source.semitones - main.semitones));
            let seconds = end.saturating_sub(source.start_frame) as f64 / (rate * speed);
            Some(source.delay_in_mix(main) + seconds.min(MAX_MIX_SECONDS))
        });
        let rate = length_of(&main.file)?.rate;
        Some(Length { rate, frames: (ends.fold(0.0, f64::max) * rate) as u64 })
    }

    /// Mixes the sources at the rate and the pitch of the loudest.
    fn mixed(&self) -> Result<Frames, Error> {
        let main = self.loudest_source();
        let mut mix = Frames::default();
        for source in
            [main].into_iter().chain(self.sources.iter().filter(|&other| !std::ptr::eq(other, main)))
        {
            let Frames { rate, mut frames } = source.frames(MAX_MIX_SECONDS)?;
            if source.end_frame.is_some() && source.looped.is_none() {
                fade_out(&mut frames, rate);
            }
            if mix.rate == 0.0 {
                mix.rate = rate;
            }
            let step = f64::from(semitones_to_ratio(source.semitones - main.semitones)) * rate / mix.rate;
            let frames = if step == 1.0 { frames } else { resampled(&frames, step, mix.rate) };
            let delay = (source.delay_in_mix(main) * mix.rate) as usize;
            memory::check((delay + frames.len()) * size_of::<[f32; 2]>())?;
            mix.frames.resize(mix.frames.len().max(delay + frames.len()), [0.0; 2]);
            let gains = pan_gains(source.pan).map(|side| side * source.gain);
            for (sum, frame) in mix.frames[delay..].iter_mut().zip(frames) {
                *sum = [0, 1].map(|side| sum[side] + gains[side] * frame[side]);
            }
        }
        let size = |frame: &[f32; 2]| frame[0].abs().max(frame[1].abs());
        let floor = mix.frames.iter().map(size).fold(0.0, f32::max) * db_to_gain(TAIL_DB);
        let length = mix.frames.iter().rposition(|frame| size(frame) > floor).map_or(0, |last| last + 1);
        mix.frames.truncate(if main.looped.is_some() { usize::MAX } else { length });
        Ok(mix)
    }
}

fn fade_out(frames: &mut [[f32; 2]], rate: f64) {
    let length = f64::from(CUT_SECONDS) * rate;
    for (left, frame) in frames.iter_mut().rev().enumerate().take(length as usize) {
        *frame = frame.map(|sample| sample * smoothstep((left as f64 / length) as f32));
    }
}

fn resampled(frames: &[[f32; 2]], step: f64, rate: f64) -> Vec<[f32; 2]> {
    let (mid, side) = frames.iter().map(|[left, right]| (0.5 * (left + right), 0.5 * (left - right))).unzip();
    let sample = Sample::new(rate, mid, Some(side));
    let length = (frames.len() as f64 / step).min(MAX_MIX_SECONDS * rate) as usize;
    (0..length).map(|frame| sample.at(frame as f64 * step, step)).collect()
}
