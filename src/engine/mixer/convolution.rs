//! Convolving a part with its impulse response.
//!
//! One convolver serves all the part's buses. Each sends to it, and it returns into the newest.

use super::mix::SpanBuffer;
use crate::dsp::{Convolver, Ramp, Stereo};
use crate::voices::VoiceAssets;

pub struct Convolution {
    pub convolver: Convolver,
    /// The address of the sample that it was last given.
    impulse: Option<usize>,
}

impl Convolution {
    pub fn new(rate: f32) -> Self {
        Self { convolver: Convolver::new(rate), impulse: None }
    }

    /// Starts a span.
    pub fn begin<'a>(&'a mut self, assets: &'a VoiceAssets) -> ConvolutionSpan<'a> {
        let address = assets.impulse().map(|impulse| std::ptr::from_ref(impulse.sample).addr());
        if std::mem::replace(&mut self.impulse, address) != address {
            self.convolver.fade_out();
        }
        ConvolutionSpan { convolver: &mut self.convolver, assets, input: None, returns_here: false }
    }
}

pub struct ConvolutionSpan<'a> {
    convolver: &'a mut Convolver,
    assets: &'a VoiceAssets,
    input: Option<SpanBuffer>,
    /// Whether the bus that is being processed is the last.
    pub returns_here: bool,
}

impl ConvolutionSpan<'_> {
    /// Takes a share of a bus's audio, which starts `offset` frames into the span.
    pub fn process(&mut self, audio: &mut Stereo, offset: usize, share: &mut Ramp<f32>) {
        if share.settled() == Some(0.0) && self.input.is_none() && !self.convolver.is_ringing() {
            return;
        }
        let frames = offset..offset + audio.frames();
        let mut input = self.input.get_or_insert_default().stereo(frames.end);
        let mut input = input.slice(frames);
        // The two are unrelated, so they cross at about constant power.
        input.add_ramped(audio, &mut share.clone(), |share| [share * (2.0 - share); 2]);
        audio.map(|frame| {
            let dry = 1.0 - share.next().powi(2);
            frame.map(|sample| dry * sample)
        });
        if let Some(impulse) = self.assets.impulse().filter(|_| self.returns_here) {
            self.convolver.add(&input, impulse, audio);
        }
    }
}
