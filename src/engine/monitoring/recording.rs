//! Playing sounds for the window: the recording that a drum was fitted to, a file, or an audition of a preset.

use std::sync::Arc;

use crate::dsp::{Progress, Sample, pan_gains, smoothstep};
use crate::engine::mixer::mix::{Mix, SpanBuffer};
use crate::kit::{Patch, catalog};
use crate::params::Control;

const FADE_SECONDS: f32 = 0.02;

pub struct Recording {
    /// The part in whose place the recording plays, at that part's level and pan and on its output. Without a part, the
    /// recording goes straight to the main output.
    pub part: Option<usize>,
    pub sample: Arc<Sample>,
}

impl Recording {
    /// Returns a silent recording, which ends any recording that is playing.
    pub fn silence() -> Self {
        Self { part: None, sample: Sample::silence().into() }
    }
}

struct Playback {
    recording: Arc<Recording>,
    output: usize,
    gains: [f32; 2],
    position: f64,
    step: f64,
    fade: Progress,
    is_fading: bool,
}

/// The latest playback, and the previous playback while it fades.
#[derive(Default)]
pub struct RecordingPlayer([Option<Playback>; 2]);

impl RecordingPlayer {
    pub fn is_silent(&self) -> bool {
        self.0.iter().all(Option::is_none)
    }

    pub fn start(&mut self, recording: Arc<Recording>, patch: &Patch, rate: f32) {
        let (output, gains) = recording.part.map_or((0, [1.0; 2]), |part| {
            let params = &catalog().parts[part];
            let strip = params.strip.read(patch);
            (
                params.routing.read(patch).output,
                pan_gains(strip.pan).map(|gain| gain * Control::gain(strip.level)),
            )
        });
        let mut fade = Progress::default();
        fade.set(FADE_SECONDS, rate);
        let step = recording.sample.rate() / f64::from(rate);
        let latest = Playback { output, gains, position: 0.0, step, fade, is_fading: false, recording };
        self.0[1] = self.0[0].replace(latest).map(|earlier| Playback { is_fading: true, ..earlier });
    }

    pub fn fade_if_on(&mut self, part: Option<usize>) {
        self.0
            .iter_mut()
            .flatten()
            .for_each(|playback| playback.is_fading |= playback.recording.part == part);
    }

    /// Renders the playbacks for parts, which come before the master section, or the others, which come after it.
    pub fn render(&mut self, mix: &mut Mix, for_parts: bool) {
        for playback in &mut self.0 {
            playback
                .take_if(|playback| playback.recording.part.is_some() == for_parts && !playback.render(mix));
        }
    }
}

impl Playback {
    /// Renders one span, and returns whether the playback has more to play.
    fn render(&mut self, mix: &mut Mix) -> bool {
        let sample = &self.recording.sample;
        let mut buffer = SpanBuffer::default();
        let mut audio = buffer.stereo(mix.frames());
        audio.fill(|| {
            let level = if self.is_fading { smoothstep(1.0 - self.fade.next()) } else { 1.0 };
            let frame = sample.at(self.position, self.step);
            self.position += self.step;
            [0, 1].map(|side| frame[side] * self.gains[side] * level)
        });
        match self.recording.part {
            Some(part) => mix.add_to_output(part, self.output, &audio),
            None => {
                // A file of floats can be far over full scale, and the ceiling does not reach it here.
                audio.map(|frame| frame.map(|sample| sample.clamp(-1.0, 1.0)));
                mix.main().add(&audio);
            }
        }
        self.position < sample.frames() as f64 && !(self.is_fading && self.fade.is_done())
    }
}
