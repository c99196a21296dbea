//! Every parameter of the instrument, gathered from the declarations.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::LazyLock;

use super::parts::{PARTS, PartSpec};
use super::places::{drawings, sample_slots};
use super::settings::{Globals, MasterSettings, Routing, StripSettings};
use super::values::{ParamIndex, Values};
use crate::params::{Control, Controls, suggestion};
use crate::sequencer;
use crate::voices::Model;

/// One control of one part.
pub struct Param {
    /// Such as `kick.decay`.
    pub id: String,
    /// Such as "Kick Decay".
    pub name: String,
    /// The name of its part or section, or "".
    pub group: &'static str,
    /// With the part's own default.
    pub control: Control,
    pub part: Option<usize>,
}

pub struct ModelLayout {
    pub model: &'static Model,
    /// What a note of this model reads: the strip's parameters, then the model's own.
    pub params: Vec<ParamIndex>,
}

/// Where a part's parameters are.
pub struct PartLayout {
    pub index: usize,
    pub spec: &'static PartSpec,
    pub models: Vec<ModelLayout>,
    /// Absent if the part has nothing to choose between.
    model: Option<ParamIndex>,
    pub routing: Range<ParamIndex>,
    pub strip: Range<ParamIndex>,
    /// For a part that is played in tune, its own key.
    pub note: Option<ParamIndex>,
}

impl PartLayout {
    pub fn model_in(&self, values: &impl Values) -> &ModelLayout {
        &self.models[self.model(values)]
    }

    /// All of the part's parameters.
    pub fn params(&self) -> Range<ParamIndex> {
        self.model.unwrap_or(self.strip.start)..self.routing.end
    }

    /// Those that make its sound: all but its key and routing.
    pub fn sound(&self) -> Range<ParamIndex> {
        self.params().start..self.routing.start
    }

    pub fn find(&self, key: &str) -> Option<ParamIndex> {
        self.params().find(|&param| catalog().params[param].control.key == key)
    }

    /// Whether a hit can have its own value of a parameter.
    pub fn can_lock(&self, param: ParamIndex) -> bool {
        let Param { part, control, .. } = &catalog().params[param];
        *part == Some(self.index)
            && control.key != "solo"
            && self.spec.controls.iter().all(|own| own.key != control.key)
    }

    pub fn model(&self, values: &impl Values) -> usize {
        self.model.map_or(0, |param| values.get(param) as usize)
    }

    pub fn routing(&self, values: &impl Values) -> Routing {
        values.read(self.routing.clone())
    }

    pub fn strip(&self, values: &impl Values) -> StripSettings {
        values.read(self.strip.clone())
    }
}

#[derive(Debug, thiserror::Error)]
#[error("there is no control `{id}`{hint}")]
pub struct UnknownId {
    id: String,
    hint: String,
}

#[derive(Default)]
pub struct Catalog {
    pub params: Vec<Param>,
    pub parts: Vec<PartLayout>,
    pub globals: Range<ParamIndex>,
    pub master: Range<ParamIndex>,
    pub sequencer: Range<ParamIndex>,
    pub freeze: ParamIndex,
    by_id: HashMap<String, ParamIndex>,
}

/// The first call allocates. Making a patch calls it, so the audio thread is never first.
pub fn catalog() -> &'static Catalog {
    static CATALOG: LazyLock<Catalog> = LazyLock::new(Catalog::gather);
    &CATALOG
}

/// Whose controls are being added.
#[derive(Clone, Copy)]
struct Owner {
    id: &'static str,
    name: &'static str,
    part: Option<usize>,
}

impl Catalog {
    /// Looks an id up, in any letter case.
    pub fn find(&self, id: &str) -> Result<ParamIndex, UnknownId> {
        self.by_id.get(&id.trim().to_lowercase()).copied().ok_or_else(|| UnknownId {
            id: id.to_owned(),
            hint: suggestion(
                id,
                self.params.iter().map(|param| param.id.clone()).chain(
                    sample_slots().chain(drawings()).map(|(other, _)| other).filter(|other| other != id),
                ),
            ),
        })
    }

    fn gather() -> Self {
        let mut catalog = Self::default();
        catalog.globals = catalog.add_run(Owner { id: "", name: "", part: None }, Globals::LIST);
        catalog.master =
            catalog.add_run(Owner { id: "master", name: "Master", part: None }, MasterSettings::LIST);
        catalog.sequencer = catalog
            .add_run(Owner { id: "sequencer", name: "Sequencer", part: None }, sequencer::Settings::LIST);
        for (index, spec) in PARTS.iter().enumerate() {
            catalog.add_part(index, spec);
        }
        catalog.freeze = catalog.by_id["cloud.freeze"];
        catalog
    }

    fn add_part(&mut self, index: usize, spec: &'static PartSpec) {
        let owner = Owner { id: spec.id, name: spec.name, part: Some(index) };
        let has_choice = spec.models.len() > 1;
        let model = has_choice.then(|| self.add(owner, model_control(spec)));
        let strip = self.add_run(owner, StripSettings::LIST);
        let models = spec.models.iter().map(|model| ModelLayout {
            model,
            params: strip
                .clone()
                .chain(model.controls.iter().map(|&control| self.add(owner, control)))
                .collect(),
        });
        let models = models.collect();
        self.add_run(owner, spec.controls);
        let routing = self.add_run(owner, Routing::LIST);
        let note = spec.is_in_tune.then(|| self.by_id[&format!("{}.note", spec.id)]);
        self.parts.push(PartLayout { index, spec, models, model, routing, strip, note });

        for (key, text) in spec.defaults {
            let control = &mut self.params[self.by_id[&format!("{}.{key}", spec.id)]].control;
            control.default = control.parse(text).expect("a part's default is a value of its control");
        }
    }

    fn add_run(&mut self, owner: Owner, controls: &[Control]) -> Range<ParamIndex> {
        let start = self.params.len();
        for &control in controls {
            self.add(owner, control);
        }
        start..self.params.len()
    }

    /// Models of one family share a parameter by declaring the same control under the same key.
    fn add(&mut self, owner: Owner, control: Control) -> ParamIndex {
        let (id, name) = match owner.id {
            "" => (control.key.to_owned(), control.name.to_owned()),
            _ => (format!("{}.{}", owner.id, control.key), format!("{} {}", owner.name, control.name)),
        };
        if let Some(&index) = self.by_id.get(&id) {
            assert_eq!(self.params[index].control, control, "`{id}` is declared in two ways");
            return index;
        }
        self.by_id.insert(id.clone(), self.params.len());
        self.params.push(Param { id, name, group: owner.name, control, part: owner.part });
        self.params.len() - 1
    }
}

/// The list of models will grow, which would shift any automation of it; so there is none.
fn model_control(spec: &PartSpec) -> Control {
    let names = spec.models.iter().map(|model| model.name).collect::<Vec<_>>().leak();
    Control::choice("Model", names, 0)
        .key("model")
        .help("The algorithm that makes the sound.")
        .not_automatable()
}
