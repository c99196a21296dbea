//! The parameters that do nothing in a preset, wherever its lanes, locks and routes take the others.

use std::collections::BTreeSet;

use super::Preset;
use crate::kit::{Source, UnusedParams, catalog};
use crate::sequencer::{Condition, Lock, Settings, Track};

impl Preset {
    pub fn unused_params(&self) -> UnusedParams {
        let mut lowest = self.patch.clone();
        let mut highest = self.patch.clone();
        let mut choices = BTreeSet::new();
        let tracks = || self.song.patterns.iter().flat_map(|pattern| &pattern.tracks);
        for Lock { param, value } in tracks().flat_map(Track::locked_values) {
            lowest.set(param, lowest.get(param).min(value));
            highest.set(param, highest.get(param).max(value));
            choices.extend(catalog().control(param).choices().map(|_| (param, value as u8)));
        }
        for route in &self.modulation.routes {
            let other_end = if route.source.is_bipolar() { -route.depth } else { 0.0 };
            for (patch, offset) in
                [(&mut lowest, route.depth.min(other_end)), (&mut highest, route.depth.max(other_end))]
            {
                patch.set(
                    route.target,
                    catalog().control(route.target).shifted(patch.get(route.target), offset),
                );
            }
        }
        let with_choices = choices.into_iter().map(|(param, choice)| {
            let mut patch = highest.clone();
            patch.set(param, choice.into());
            patch
        });
        let mut unused = UnusedParams::of(&self.patch);
        for patch in with_choices.chain([lowest, highest.clone()]).filter(|patch| *patch != self.patch) {
            unused.keep_common(&UnusedParams::of(&patch));
        }

        self.add_unrouted(&mut unused);
        for part in &catalog().parts {
            let mut drums = self.morph_tables.get(&part.index).into_iter().flatten();
            let is_fitted = self.patch.is_fitted(part.index);
            if !drums.any(|drum| is_fitted || drum.table.instrument.is_some()) {
                unused.hide("a fitted drum with another to morph to", Self::morph_param(part.index));
            }
        }
        let has_fill =
            tracks().flat_map(Track::notes).any(|note| matches!(note.condition, Condition::Fill { .. }));
        unused.add_unless(has_fill, "a step whose condition is Fill", [catalog().sequencer[Settings::fill]]);
        unused.add_unless(
            self.patch.sequencer().play,
            "Play or an export, since the DAW gives the tempo otherwise",
            [catalog().sequencer[Settings::tempo]],
        );
        unused.add_unless(!self.song.chain.is_empty(), "a chain", [catalog().sequencer[Settings::song]]);
        unused
    }

    fn add_unrouted(&self, unused: &mut UnusedParams) {
        for source in Source::all() {
            let is_routed = self.modulation.routes.iter().any(|route| route.source == source);
            let params = catalog().of_source(source).iter().copied();
            unused.add_unless(is_routed, "a route: click its arrow, and turn any knob", params);
        }
    }
}
