//! The sum of a control's routes, for one note at one frame.

use crate::engine::modulation::{NoteSources, envelope_level};
use crate::engine::state::SoundState;
use crate::kit::{EnvelopeSettings, ParamIndex, Route, RouteTable, Source, catalog};
use crate::params::Controls;

#[derive(Clone, Copy)]
pub struct Modulator<'a> {
    state: &'a SoundState,
    note: &'a NoteSources,
    clock: u64,
    /// Whether an envelope's controls are being read. An envelope that moves such a control is then read without its
    /// own routes, or the recursion would not end.
    is_within_envelope: bool,
}

impl<'a> Modulator<'a> {
    /// `offset` is the frame within the span that is being rendered.
    pub fn new(state: &'a SoundState, note: &'a NoteSources, offset: usize) -> Self {
        Self { state, note, clock: state.clock + offset as u64, is_within_envelope: false }
    }

    pub fn routes(&self) -> &'a RouteTable {
        &self.state.assets.routes
    }

    /// Returns the sum of a control's routes, as a share of its travel.
    pub fn offset(&self, param: ParamIndex) -> f32 {
        self.sum(self.routes().routes_to(param))
    }

    pub fn sum(&self, routes: &[Route]) -> f32 {
        routes.iter().map(|route| route.depth * self.value(route.source)).sum()
    }

    /// Returns `value`, moved by the control's routes.
    pub fn modulated(&self, param: ParamIndex, value: f32) -> f32 {
        catalog().control(param).shifted(value, self.offset(param))
    }

    fn value(&self, source: Source) -> f32 {
        let state = self.state;
        let note = self.note;
        match source {
            Source::Macro(index) => state.played.get(catalog().macros.params[index]),
            Source::Lfo(index) => {
                state.sources.lfo_value(index, self.routes().modulation.drawing(index), note, self.clock)
            }
            Source::Envelope(index) => self.envelope(index),
            Source::Velocity => note.velocity,
            Source::Key => note.key,
            Source::Random => note.random,
            Source::Pressure => note.pressure,
            Source::Timbre => note.timbre,
            Source::Controller(number) => state.sources.controllers[usize::from(number)],
        }
    }

    fn envelope(&self, index: usize) -> f32 {
        let Some(struck_at) = self.note.struck_at else { return 0.0 };
        let inner = Self { is_within_envelope: true, ..*self };
        let values = catalog().envelopes[index].params.iter().map(|&param| {
            let value = self.state.patch.get(param);
            if self.is_within_envelope { value } else { inner.modulated(param, value) }
        });
        let age = |clock: u64| clock.saturating_sub(struck_at) as f32 / self.state.rate;
        envelope_level(&EnvelopeSettings::read(values), age(self.clock), self.note.released_at.map(age))
    }
}
