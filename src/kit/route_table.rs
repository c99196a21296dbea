//! The routes, sorted so that the audio thread finds a control's routes at once.

use super::gather::catalog;
use super::modulation::{Modulation, Route};
use super::parts::PART_COUNT;
use super::source::{Source, SourceSet};
use super::values::ParamIndex;

#[derive(Clone, Copy, Default)]
struct Target {
    /// The start and the end of the target's routes in the sorted list.
    routes: [u16; 2],
    sources: SourceSet,
}

#[derive(Clone, Default)]
pub struct RouteTable {
    /// The modulation, with its routes in the order of their targets.
    pub modulation: Modulation,
    /// An entry for each parameter, or no entries if there are no routes.
    targets: Vec<Target>,
    /// The targets that belong to no part.
    pub global_targets: Vec<ParamIndex>,
    pub global_sources: SourceSet,
    pub part_sources: [SourceSet; PART_COUNT],
    pub all_sources: SourceSet,
    /// The sources that move with no event: the LFOs, the envelopes and the macros that they reach.
    pub moving: SourceSet,
    /// Whether any moving source is routed to the controls of a source.
    pub has_moving_source_controls: bool,
    /// Whether one macro moves another.
    pub has_macro_chain: bool,
}

impl RouteTable {
    pub fn new(modulation: &Modulation) -> Self {
        let mut table = Self { modulation: modulation.clone(), ..Self::default() };
        let routes = &mut table.modulation.routes;
        routes.retain(|route| route.depth != 0.0);
        routes.sort_by_key(|route| route.target);
        table.targets = vec![Target::default(); if routes.is_empty() { 0 } else { catalog().params.len() }];
        let mut start = 0;
        for own in routes.chunk_by(|a, b| a.target == b.target) {
            let param = own[0].target;
            let end = start + own.len() as u16;
            let sources =
                own.iter().fold(SourceSet::NONE, |set, route| set.with(SourceSet::of(route.source)));
            table.targets[param] = Target { routes: [start, end], sources };
            start = end;
            table.all_sources.add(sources);
            match catalog().params[param].part {
                Some(part) => table.part_sources[part].add(sources),
                None => {
                    table.global_targets.push(param);
                    table.global_sources.add(sources);
                }
            }
        }
        table.find_moving_sources();
        table.has_moving_source_controls = catalog().of_sources().any(|param| table.is_moving(param));
        table
    }

    fn find_moving_sources(&mut self) {
        let macros = &catalog().macros.params;
        self.has_macro_chain = macros.iter().any(|&param| self.sources_of(param).overlaps(SourceSet::MACROS));
        self.moving = SourceSet::LFOS.with(SourceSet::ENVELOPES);
        // Each pass reaches one link further along any chain.
        for (index, &param) in macros.iter().enumerate().cycle().take(macros.len() * macros.len()) {
            if self.is_moving(param) {
                self.moving.add(SourceSet::of(Source::Macro(index)));
            }
        }
    }

    pub fn routes_to(&self, param: ParamIndex) -> &[Route] {
        let [start, end] = self.targets.get(param).map_or([0; 2], |target| target.routes);
        &self.modulation.routes[start.into()..end.into()]
    }

    pub fn sources_of(&self, param: ParamIndex) -> SourceSet {
        self.targets.get(param).map_or(SourceSet::NONE, |target| target.sources)
    }

    /// Whether a control has a source that moves with no event.
    pub fn is_moving(&self, param: ParamIndex) -> bool {
        self.sources_of(param).overlaps(self.moving)
    }

    /// The routes of each control that has any.
    pub fn by_target(&self) -> impl Iterator<Item = &[Route]> {
        self.modulation.routes.chunk_by(|a, b| a.target == b.target)
    }
}
