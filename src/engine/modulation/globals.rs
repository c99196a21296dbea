//! Modulation of the controls that belong to no part: the macros, the LFOs, the master section and the sequencer.

use super::cycles::Timing;
use super::route_sum::Modulator;
use crate::engine::state::SoundState;
use crate::kit::{MACROS, ParamIndex, Section, Source, SourceSet, catalog};

/// The stages that must be given the new values.
#[derive(Clone, Copy, Default)]
pub struct GlobalChanges {
    pub sources: SourceSet,
    pub mixer: bool,
    pub sequencer: bool,
}

impl GlobalChanges {
    /// Adds a jump of some sources.
    pub fn with(self, sources: SourceSet) -> Self {
        Self { sources: self.sources.with(sources), ..self }
    }

    fn add(&mut self, param: ParamIndex) {
        let section = catalog().params[param].section;
        let among = |sections: &[Section]| sections.iter().position(|&own| own == section);
        let source =
            among(&Section::LFOS).map(Source::Lfo).or(among(&Section::ENVELOPES).map(Source::Envelope));
        match source {
            Some(source) => self.sources.add(SourceSet::of(source)),
            None if section == Section::MASTER || section == Section::INPUT => self.mixer = true,
            None if section == Section::SEQUENCER => self.sequencer = true,
            // The seed, which is among the instrument's own controls, matters to the LFOs and the sequencer.
            None => *self = Self { sequencer: true, ..self.with(SourceSet::LFOS) },
        }
    }
}

impl SoundState {
    /// Brings `played` up to date, for the controls that have routes and for `others`.
    pub fn resolve_globals(
        &mut self,
        others: impl IntoIterator<Item = ParamIndex>,
        timing: &Timing,
    ) -> GlobalChanges {
        let mut changes = GlobalChanges { sources: self.resolve_macros(), ..GlobalChanges::default() };
        let mut resolve = |state: &mut Self, param: ParamIndex| {
            if !catalog().macros.contains(param) && state.resolve(param) {
                changes.add(param);
            }
        };
        others.into_iter().for_each(|param| resolve(self, param));
        for index in 0..self.assets.routes.global_targets.len() {
            let param = self.assets.routes.global_targets[index];
            resolve(self, param);
        }
        if changes.sources.overlaps(SourceSet::LFOS) {
            self.sources.set(&self.played, timing, self.rate);
        }
        changes
    }

    /// Brings all of `played` up to date.
    pub fn resolve_all_globals(&mut self, timing: &Timing) -> GlobalChanges {
        self.sources.set(&self.played, timing, self.rate);
        self.resolve_globals(catalog().global_params.iter().copied(), timing)
    }

    /// Resolves one control, and returns whether its value is new.
    fn resolve(&mut self, param: ParamIndex) -> bool {
        let value = Modulator::new(self, &self.sources.latest, 0).modulated(param, self.patch.get(param));
        self.played.set(param, value)
    }

    /// Resolves the macros, and returns those that have moved. The values always start again from the patch, so that
    /// macros which move each other in a circle cannot build up.
    fn resolve_macros(&mut self) -> SourceSet {
        let params = &catalog().macros.params;
        let before: [f32; MACROS] = std::array::from_fn(|index| self.played.get(params[index]));
        params.iter().for_each(|&param| _ = self.played.set(param, self.patch.get(param)));
        let passes = if self.assets.routes.has_macro_chain { MACROS } else { 1 };
        params.iter().cycle().take(passes * MACROS).for_each(|&param| _ = self.resolve(param));
        let moved = (0..MACROS).filter(|&index| self.played.get(params[index]) != before[index]);
        moved.fold(SourceSet::NONE, |set, index| set.with(SourceSet::of(Source::Macro(index))))
    }
}
