//! Building the catalog from the declarations.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::catalog::{Catalog, ModelParams, Param, PartParams};
use super::parts::{PARTS, PartSpec};
use super::section::Section;
use super::values::{ParamIndex, ParamSet};
use crate::params::{Control, Controls, Role};

/// The first call allocates. Making a patch calls it, so the audio thread is never first.
pub fn catalog() -> &'static Catalog {
    static CATALOG: LazyLock<Catalog> = LazyLock::new(|| Builder::default().build());
    &CATALOG
}

/// Parameters are added in the order in which hosts list them, which must not change.
#[derive(Default)]
struct Builder {
    params: Vec<Param>,
    by_id: HashMap<String, ParamIndex>,
}

impl Builder {
    fn build(mut self) -> Catalog {
        let globals = self.add_set(Section::GLOBAL);
        let master = self.add_set(Section::MASTER);
        let sequencer = self.add_set(Section::SEQUENCER);
        let parts = PARTS.iter().enumerate().map(|(index, spec)| self.add_part(index, spec)).collect();
        let Self { params, by_id } = self;
        let freeze = params.iter().position(|param| param.control.role == Role::Freeze);
        Catalog {
            params,
            parts,
            globals,
            master,
            sequencer,
            freeze: freeze.expect("the cloud has one"),
            by_id,
        }
    }

    fn add_part(&mut self, index: usize, spec: &'static PartSpec) -> PartParams {
        let (section, first) = (spec.section(), self.params.len());
        let model_choice = (spec.models.len() > 1).then(|| self.add(section, model_control(spec)));
        let (strip, sends) = (self.add_set(section), self.add_set(section));
        let models = spec
            .models
            .iter()
            .map(|model| ModelParams { model, params: self.add_all(section, model.controls) });
        let models = models.collect();
        self.add_all(section, spec.controls);
        let routing = self.add_set(section);
        for (key, text) in spec.defaults {
            let control = &mut self.params[self.by_id[&section.id_of(key)]].control;
            control.default = control.parse(text).expect("a part's default is a value of its control");
        }
        let all: Vec<_> = (first..self.params.len()).collect();
        let root_note = all.iter().copied().find(|&param| self.params[param].control.role == Role::RootNote);
        PartParams { index, spec, model_choice, models, strip, sends, routing, root_note, all }
    }

    fn add_set<C: Controls>(&mut self, section: Section) -> ParamSet<C> {
        ParamSet::new(self.add_all(section, C::LIST))
    }

    fn add_all(&mut self, section: Section, controls: &[Control]) -> Vec<ParamIndex> {
        controls.iter().map(|&control| self.add(section, control)).collect()
    }

    /// Models of one family share a parameter by declaring the same control under the same key.
    fn add(&mut self, section: Section, control: Control) -> ParamIndex {
        let id = section.id_of(control.key);
        if let Some(&index) = self.by_id.get(&id) {
            assert_eq!(self.params[index].control, control, "`{id}` is declared in two ways");
            return index;
        }
        self.by_id.insert(id.clone(), self.params.len());
        let part = PARTS.iter().position(|part| part.section() == section);
        self.params.push(Param { id, name: section.name_of(control.name), section, control, part });
        self.params.len() - 1
    }
}

/// The list of models will grow, which would shift any automation of it; so there is none.
fn model_control(spec: &PartSpec) -> Control {
    let names = spec.models.iter().map(|model| model.name).collect::<Vec<_>>().leak();
    Control::choice("Model", names, 0)
        .key("model")
        .separate()
        .not_automatable()
        .help("The algorithm that makes the sound.")
}
