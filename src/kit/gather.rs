//! Building the catalog from the declarations.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::catalog::{Catalog, ModelParams, Param, PartParams};
use super::effects::{BusSettings, CompressorSettings, DelaySettings, DuckSettings, GatedSettings};
use super::host_table::HOST_TABLE;
use super::modulators::{EnvelopeSettings, LfoSettings, MacroValues};
use super::parts::{PARTS, PartSpec};
use super::section::Section;
use super::settings::{Globals, InputSettings, MasterSettings, Routing, SendLevels, StripSettings};
use super::slots::Slot;
use super::values::{ParamIndex, ParamSet};
use crate::params::{Control, Controls, Role};
use crate::sequencer;
use crate::voices::SamplePurpose;
use crate::voices::fitted::PERCUSSION_MODEL;

/// The first call allocates. Making a patch calls it, so the audio thread is never first.
pub fn catalog() -> &'static Catalog {
    static CATALOG: LazyLock<Catalog> = LazyLock::new(|| index(declared_params()));
    &CATALOG
}

fn declared_params() -> Vec<Param> {
    let sections = [
        (Section::GLOBAL, Globals::LIST),
        (Section::GLOBAL, MacroValues::LIST),
        (Section::MASTER, MasterSettings::LIST),
        (Section::MASTER, GatedSettings::LIST),
        (Section::MASTER, DelaySettings::LIST),
        (Section::MASTER, DuckSettings::LIST),
        (Section::MASTER, CompressorSettings::LIST),
        (Section::INPUT, InputSettings::LIST),
        (Section::SEQUENCER, sequencer::Settings::LIST),
    ];
    let sections = sections
        .into_iter()
        .chain(Section::LFOS.map(|section| (section, LfoSettings::LIST)))
        .chain(Section::ENVELOPES.map(|section| (section, EnvelopeSettings::LIST)))
        .map(|(section, controls)| (section, None, controls.to_vec()));
    let parts = PARTS.iter().enumerate().map(|(part, spec)| (spec.section(), Some(part), controls_of(spec)));
    let mut params = Vec::new();
    for (section, part, controls) in sections.chain(parts) {
        params.extend(controls.into_iter().map(|control| Param {
            id: section.id_of(control.key),
            name: section.name_of(control.name),
            section,
            control,
            part,
            unit: "",
        }));
    }
    in_host_order(params)
}

fn in_host_order(params: Vec<Param>) -> Vec<Param> {
    let mut unlisted: HashMap<_, _> =
        params.into_iter().map(|param| ((param.section.id, param.control.key), param)).collect();
    let rows = HOST_TABLE.iter().flat_map(|row| row.keys.split_whitespace().map(move |key| (row, key)));
    let listed = rows.map(|(row, key)| Param {
        unit: row.unit,
        ..unlisted.remove(&(row.section, key)).expect("the host table names each control once")
    });
    let listed = listed.collect();
    assert!(unlisted.is_empty(), "append these to the host table: {:?}", unlisted.keys());
    listed
}

/// All of a part's controls, with its own defaults. Its models share a control by declaring it alike.
fn controls_of(spec: &PartSpec) -> Vec<Control> {
    let models = spec.models.iter().map(|model| model.controls);
    let lists = [StripSettings::LIST, BusSettings::LIST, SendLevels::LIST]
        .into_iter()
        .chain(models)
        .chain([spec.controls, Routing::LIST]);
    let mut controls = Vec::from_iter((spec.models.len() > 1).then(|| model_control(spec)));
    for control in lists.flatten() {
        match controls.iter().find(|earlier| earlier.key == control.key) {
            Some(earlier) => {
                assert_eq!(earlier, control, "a control of `{}` is declared in two ways", spec.id)
            }
            None => controls.push(*control),
        }
    }
    for (key, text) in spec.defaults {
        let control =
            controls.iter_mut().find(|control| control.key == *key).expect("a default names a control");
        control.default = control.parse(text).expect("a part's default is a value of its control");
    }
    controls
}

/// Finds each section's parameters in the list.
fn index(params: Vec<Param>) -> Catalog {
    let by_id = params.iter().enumerate().map(|(index, param)| (param.id.clone(), index)).collect();
    let finder = Finder { params: &params, by_id: &by_id };
    let of_cloud =
        |role: Role| params.iter().position(|param| param.control.role == role).expect("the cloud has one");
    Catalog {
        parts: PARTS.iter().enumerate().map(|(index, spec)| finder.part(index, spec)).collect(),
        globals: finder.set(Section::GLOBAL),
        master: finder.set(Section::MASTER),
        input: finder.set(Section::INPUT),
        duck: finder.set(Section::MASTER),
        gated: finder.set(Section::MASTER),
        delay: finder.set(Section::MASTER),
        compressor: finder.set(Section::MASTER),
        sequencer: finder.set(Section::SEQUENCER),
        macros: finder.set(Section::GLOBAL),
        lfos: Section::LFOS.map(|section| finder.set(section)),
        envelopes: Section::ENVELOPES.map(|section| finder.set(section)),
        freeze: of_cloud(Role::Freeze),
        drone: of_cloud(Role::Drone),
        frozen_slot: Slot::samples()
            .map(|(_, slot)| slot)
            .find(|slot| PARTS[slot.part].samples[slot.index].purpose == SamplePurpose::Frozen)
            .expect("the cloud has one"),
        params,
        by_id,
    }
}

struct Finder<'a> {
    params: &'a [Param],
    by_id: &'a HashMap<String, ParamIndex>,
}

impl Finder<'_> {
    fn each(&self, section: Section, controls: &[Control]) -> Vec<ParamIndex> {
        controls.iter().map(|control| self.by_id[&section.id_of(control.key)]).collect()
    }

    fn set<C: Controls>(&self, section: Section) -> ParamSet<C> {
        ParamSet::new(self.each(section, C::LIST))
    }

    fn part(&self, index: usize, spec: &'static PartSpec) -> PartParams {
        let section = spec.section();
        let all: Vec<_> =
            (0..self.params.len()).filter(|&param| self.params[param].section == section).collect();
        let with_role =
            |role: Role| all.iter().copied().find(|&param| self.params[param].control.role == role);
        let models =
            spec.models.iter().map(|model| ModelParams { model, params: self.each(section, model.controls) });
        PartParams {
            index,
            spec,
            model_choice: with_role(Role::Model),
            models: models.collect(),
            percussion: spec
                .plays_percussion
                .then(|| ModelParams { model: &PERCUSSION_MODEL, params: Vec::new() }),
            strip: self.set(section),
            bus: self.set(section),
            sends: self.set(section),
            bus_levels: self
                .each(section, SendLevels::LIST)
                .into_iter()
                .chain(with_role(Role::Convolution))
                .collect(),
            routing: self.set(section),
            root_note: with_role(Role::RootNote),
            legato: with_role(Role::Legato),
            trigger_mode: with_role(Role::TriggerMode),
            noise_source: with_role(Role::NoiseSource),
            all,
        }
    }
}

/// The list of models will grow, which would shift any automation of it; so there is none.
fn model_control(spec: &PartSpec) -> Control {
    let names = spec.models.iter().map(|model| model.name).collect::<Vec<_>>().leak();
    Control::choice("Model", names, 0)
        .key("model")
        .separate()
        .role(Role::Model)
        .not_automatable()
        .help("The algorithm that makes the sound.")
}
