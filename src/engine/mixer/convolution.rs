//! Convolving a part with its impulse response.
//!
//! One convolver serves all the part's buses. Each sends to it, and it returns into the newest.

use std::sync::Arc;

use atomic_refcell::AtomicRefMut;

use super::mix::SpanBuffer;
use crate::dsp::{Convolver, Ramp, Stereo};
use crate::engine::resources::SharedConvolver;
use crate::kit::Assets;
use crate::voices::VoiceAssets;

pub struct Convolution {
    shared: Arc<SharedConvolver>,
    /// The address of the sample that the convolver was last given.
    impulse: Option<usize>,
}

impl Convolution {
    /// Changes to the convolver that the resources offer, once the one in use has rung out. If they offer none, the one
    /// in use also stays while the part `has_textures` that may feed it.
    pub fn adopt(own: &mut Option<Self>, offered: Option<&Arc<SharedConvolver>>, has_textures: bool) {
        let is_same = own.as_ref().map(|own| Arc::as_ptr(&own.shared)) == offered.map(Arc::as_ptr);
        if !is_same && !own.as_ref().is_some_and(Self::is_ringing) && (offered.is_some() || !has_textures) {
            *own = offered.map(|shared| Self { shared: Arc::clone(shared), impulse: None });
        }
    }

    pub fn is_ringing(&self) -> bool {
        self.shared.convolver.borrow().is_ringing()
    }

    pub fn clear(&mut self) {
        self.shared.convolver.borrow_mut().clear();
    }

    pub fn fade_out(&mut self) {
        self.shared.convolver.borrow_mut().fade_out();
    }

    /// Starts a span.
    pub fn begin<'a>(&'a mut self, assets: &'a Assets) -> ConvolutionSpan<'a> {
        let assets = assets.of(self.shared.family);
        let address = assets.impulse().map(|impulse| std::ptr::from_ref(impulse.sample).addr());
        if std::mem::replace(&mut self.impulse, address) != address {
            self.fade_out();
        }
        ConvolutionSpan {
            convolver: self.shared.convolver.borrow_mut(),
            assets,
            input: None,
            returns_here: false,
        }
    }
}

pub struct ConvolutionSpan<'a> {
    convolver: AtomicRefMut<'a, Convolver>,
    assets: &'a VoiceAssets,
    input: Option<SpanBuffer>,
    /// Whether the bus that is being processed is the last.
    pub returns_here: bool,
}

impl ConvolutionSpan<'_> {
    /// Convolves a share of a bus's audio, which starts `offset` frames into the span.
    pub fn process(&mut self, audio: &mut Stereo, offset: usize, share: &mut Ramp<f32>) {
        if share.settled() == Some(0.0) && self.input.is_none() && !self.convolver.is_ringing() {
            return;
        }
        let frames = offset..offset + audio.frames();
        let mut input = self.input.get_or_insert_default().stereo(frames.end);
        let mut input = input.slice(frames);
        // The dry and the convolved sound are unrelated, so they cross at about constant power.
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
