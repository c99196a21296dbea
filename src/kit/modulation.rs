//! A sound's routes, with the names of its macros and the drawings of its LFOs.

use super::gather::catalog;
use super::modulators::{LFOS, MACROS};
use super::patch::Patch;
use super::source::Source;
use super::values::ParamIndex;
use crate::params::{Control, Role, suggestion};

pub const MAX_ROUTES: usize = 512;
/// The limit on the letters of a macro's name. Hardware controllers have small displays.
pub const MAX_MACRO_NAME_CHARS: usize = 24;
/// The `drawn` shape until the user has drawn one: two dips, as of a pump.
const USUAL_DRAWING: [f32; 8] = [-1.0, 0.4, 1.0, 1.0, -1.0, 0.0, 0.4, 0.5];

/// Adds a source's value, times the depth, to the position of a control.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub source: Source,
    pub target: ParamIndex,
    pub depth: f32,
}

#[derive(Debug, thiserror::Error)]
pub enum RouteError {
    #[error("there is no control `{id}`{hint}")]
    UnknownTarget { id: String, hint: String },
    #[error("`{id}` moves in steps, and a route needs a continuous control{hint}")]
    SteppedTarget { id: String, hint: String },
    #[error("`{0}` turns nothing with the model that its part plays")]
    IdleKnob(String),
    #[error("a sound may have {MAX_ROUTES} routes")]
    TooMany,
}

impl Route {
    pub const DEPTH: Control = Control::bipolar("Depth", 0.0)
        .key("depth")
        .help("How far the source moves the control, as a share of its travel.");

    /// Looks up an id that a user wrote.
    pub fn find_target(id: &str, patch: &Patch) -> Result<ParamIndex, RouteError> {
        let targets = patch.params().filter(|&param| !catalog().control(param).is_stepped());
        let hint = || suggestion(id, targets.map(|param| patch.id_of(param)));
        match patch.find(id).map(|param| patch.knob_target(param).unwrap_or(param)) {
            Ok(param) if catalog().control(param).role == Role::Knob => {
                Err(RouteError::IdleKnob(id.to_owned()))
            }
            Ok(param) if !catalog().control(param).is_stepped() => Ok(param),
            Ok(_) => Err(RouteError::SteppedTarget { id: id.to_owned(), hint: hint() }),
            Err(_) => Err(RouteError::UnknownTarget { id: id.to_owned(), hint: hint() }),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Modulation {
    pub routes: Vec<Route>,
    /// The name of each macro, which is empty if the macro has not been named.
    pub macro_names: [String; MACROS],
    /// One cycle for each LFO, or nothing if it has not been drawn.
    pub drawings: [Vec<f32>; LFOS],
}

impl Modulation {
    pub fn drawing(&self, lfo: usize) -> &[f32] {
        if self.drawings[lfo].is_empty() { &USUAL_DRAWING } else { &self.drawings[lfo] }
    }

    /// Returns the name by which the user knows a source.
    pub fn name_of(&self, source: Source) -> String {
        match source {
            Source::Macro(index) if !self.macro_names[index].is_empty() => self.macro_names[index].clone(),
            _ => source.to_string(),
        }
    }

    /// Names a macro, with as much of `name` as a macro may have.
    pub fn name_macro(&mut self, index: usize, name: &str) {
        self.macro_names[index] =
            name.trim().chars().filter(|c| !c.is_control()).take(MAX_MACRO_NAME_CHARS).collect();
    }

    pub fn routes_to(&self, target: ParamIndex) -> impl Iterator<Item = &Route> {
        self.routes.iter().filter(move |route| route.target == target)
    }

    pub fn depth(&self, source: Source, target: ParamIndex) -> f32 {
        self.routes_to(target).find(|route| route.source == source).map_or(0.0, |route| route.depth)
    }

    /// Adds a route, or changes the depth of the one that joins the same two ends. A depth of 0 removes it.
    pub fn set(&mut self, route: Route) -> Result<(), RouteError> {
        match self.routes.iter().position(|own| (own.source, own.target) == (route.source, route.target)) {
            Some(index) if route.depth == 0.0 => _ = self.routes.remove(index),
            Some(index) => self.routes[index] = route,
            None if route.depth == 0.0 => {}
            None if self.routes.len() >= MAX_ROUTES => return Err(RouteError::TooMany),
            None => self.routes.push(route),
        }
        Ok(())
    }
}

/// Returns how far the macros' routes among `routes` move their control, with the macros at the patch's values.
pub fn macro_offset<'a>(routes: impl IntoIterator<Item = &'a Route>, patch: &Patch) -> f32 {
    let offset = |route: &Route| match route.source {
        Source::Macro(index) => route.depth * patch.get(catalog().macros.params[index]),
        _ => 0.0,
    };
    routes.into_iter().map(offset).sum()
}
