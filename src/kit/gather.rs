//! Building the catalog from the declarations.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::catalog::{Catalog, Param};
use super::effects::{BusSettings, CompressorSettings, DelaySettings, DuckSettings, GatedSettings};
use super::family::Family;
use super::host_table::HOST_TABLE;
use super::initial_sounds::InitialSound;
use super::model_choice::{ModelChoice, ModelList};
use super::modulators::{EnvelopeSettings, LfoSettings, MacroValues};
use super::part_params::{FamilyParams, ModelParams, PartParams};
use super::parts::{PARTS, PartSpec, first_part_of};
use super::section::Section;
use super::settings::{
    FOLLOWS, Globals, InputSettings, Knobs, MasterSettings, Routing, SendLevels, StripSettings,
};
use super::values::{ParamIndex, ParamSet};
use crate::params::{Control, Controls, Prominence, Role};
use crate::sequencer;
use crate::voices::{Model, SamplePurpose};

/// Returns the one catalog. The first call allocates; making a patch calls it, so the audio thread is never first.
pub fn catalog() -> &'static Catalog {
    static CATALOG: LazyLock<Catalog> = LazyLock::new(|| Builder::new(in_host_order(home_params())).build());
    &CATALOG
}

fn param(section: Section, part: Option<usize>, family: Option<Family>, control: Control) -> Param {
    Param {
        id: section.id_of(control.key),
        name: section.name_of(control.name),
        section,
        control,
        part,
        family,
        unit: "",
    }
}

/// Returns the parameters outside the parts, and those of each part with its home family.
fn home_params() -> Vec<Param> {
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
    let globals = sections
        .into_iter()
        .chain(Section::LFOS.map(|section| (section, LfoSettings::LIST)))
        .chain(Section::ENVELOPES.map(|section| (section, EnvelopeSettings::LIST)))
        .flat_map(|(section, controls)| {
            controls.iter().map(move |&control| param(section, None, None, control))
        });
    let of_parts = PARTS.iter().enumerate().flat_map(|(part, spec)| {
        let own =
            part_controls(spec).into_iter().chain(Knobs::LIST.iter().copied()).map(|control| (None, control));
        let of_home = family_controls(spec.home).into_iter().map(|control| (Some(spec.home.family), control));
        own.chain(of_home).map(move |(family, control)| param(spec.section(), Some(part), family, control))
    });
    globals.chain(of_parts).collect()
}

fn in_host_order(params: Vec<Param>) -> Vec<Param> {
    let mut unlisted = HashMap::new();
    for param in params {
        let earlier = unlisted.insert((param.section.id, param.control.key), param);
        assert!(earlier.is_none(), "a family has a key that every part has");
    }
    let keys = HOST_TABLE.iter().flat_map(|row| row.keys.split_whitespace().map(move |key| (row, key)));
    let listed = Vec::from_iter(keys.map(|(row, key)| Param {
        unit: row.unit,
        ..unlisted.remove(&(row.section, key)).expect("the host table names each control once")
    }));
    assert!(unlisted.is_empty(), "append these to the host table: {:?}", unlisted.keys());
    listed
}

/// Returns the controls that a part has whatever it plays.
fn part_controls(spec: &PartSpec) -> Vec<Control> {
    with_defaults(
        [StripSettings::LIST, BusSettings::LIST, SendLevels::LIST, Routing::LIST].concat(),
        spec.defaults,
    )
}

/// Returns the controls of a sound's family. Its models share a control by declaring it alike.
fn family_controls(sound: &InitialSound) -> Vec<Control> {
    let spec = sound.family.spec();
    let mut controls = Vec::from_iter((spec.models.len() > 1).then(|| model_control(sound.family)));
    for control in spec.models.iter().flat_map(|model| model.controls).chain(spec.controls) {
        match controls.iter().find(|earlier| earlier.key == control.key) {
            Some(earlier) => assert_eq!(earlier, control, "a control is declared in two ways"),
            None => controls.push(*control),
        }
    }
    with_defaults(controls, sound.defaults)
}

/// Returns the controls that a part's knobs turn: the model's main ones by their rank, then its other continuous ones,
/// and then its switches and menus. Projects automate them by number, so the lists must not change.
fn knob_controls(model: &Model, family: Family) -> Vec<Control> {
    let controls = model.controls.iter().chain(family.spec().controls);
    let mut controls = Vec::from_iter(
        controls.filter(|control| !matches!(control.role, Role::Freeze | Role::BendRange)).copied(),
    );
    controls.sort_by_key(|control| match control.prominence {
        Prominence::Main { rank } => (rank, false),
        _ => (u8::MAX, control.is_stepped()),
    });
    controls.truncate(Knobs::LIST.len());
    controls
}

fn with_defaults(mut controls: Vec<Control>, defaults: &[(&str, &str)]) -> Vec<Control> {
    for (key, text) in defaults {
        let control =
            controls.iter_mut().find(|control| control.key == *key).expect("a default names a control");
        control.default = control.parse(text).expect("a default is a value of its control");
    }
    controls
}

/// The list of models will grow, which would shift any automation of it; so there is none.
fn model_control(family: Family) -> Control {
    static NAMES: LazyLock<Vec<Vec<&str>>> = LazyLock::new(|| {
        Family::all().map(|family| family.spec().models.iter().map(|model| model.name).collect()).collect()
    });
    Control::choice("Model", &NAMES[family as usize], 0)
        .key("model")
        .separate()
        .role(Role::Model)
        .not_automatable()
        .help("The algorithm that makes the sound.")
}

fn family_control(home: Family) -> Control {
    Control::choice("Family", Family::CHOICES, home as usize)
        .key("family")
        .separate()
        .role(Role::Family)
        .not_automatable()
        .not_lockable()
        .help("The kind of sound that the part plays.")
}

/// Finds each section's parameters among the host's, and adds those of the visiting families.
struct Builder {
    params: Vec<Param>,
    by_id: HashMap<String, ParamIndex>,
    freeze: ParamIndex,
}

impl Builder {
    fn new(params: Vec<Param>) -> Self {
        let by_id = params.iter().enumerate().map(|(index, param)| (param.id.clone(), index)).collect();
        let freeze = params.iter().position(|param| param.control.role == Role::Freeze);
        Self { freeze: freeze.expect("the cloud declares Freeze"), params, by_id }
    }

    fn build(mut self) -> Catalog {
        let host_param_count = self.params.len();
        let parts = Vec::from_iter((0..PARTS.len()).map(|part| self.part(part)));
        let frozen_slot = (parts.iter().flat_map(|part| part.home().sample_slots()))
            .find(|slot| slot.sample().purpose == SamplePurpose::Frozen)
            .expect("the cloud declares a slot for the frozen sound");
        self.params.shrink_to_fit();
        Catalog {
            host_param_count,
            global_params: (0..host_param_count).filter(|&param| self.params[param].part.is_none()).collect(),
            parts,
            globals: self.set(Section::GLOBAL),
            master: self.set(Section::MASTER),
            input: self.set(Section::INPUT),
            duck: self.set(Section::MASTER),
            gated: self.set(Section::MASTER),
            delay: self.set(Section::MASTER),
            compressor: self.set(Section::MASTER),
            sequencer: self.set(Section::SEQUENCER),
            macros: self.set(Section::GLOBAL),
            lfos: Section::LFOS.map(|section| self.set(section)),
            envelopes: Section::ENVELOPES.map(|section| self.set(section)),
            freeze: self.freeze,
            frozen_slot,
            params: self.params,
            by_id: self.by_id,
        }
    }

    fn find(&self, section: Section, control: &Control) -> ParamIndex {
        self.by_id[&section.id_of(control.key)]
    }

    fn set<C: Controls>(&self, section: Section) -> ParamSet<C> {
        ParamSet::new(C::LIST.iter().map(|control| self.find(section, control)).collect())
    }

    fn add(&mut self, part: usize, family: Option<Family>, control: Control) -> ParamIndex {
        self.params.push(param(PARTS[part].section(), Some(part), family, control));
        self.params.len() - 1
    }

    fn part(&mut self, index: usize) -> PartParams {
        let spec = &PARTS[index];
        let own =
            Vec::from_iter(part_controls(spec).iter().map(|control| self.find(spec.section(), control)));
        let families = Vec::from_iter(Family::all().map(|family| self.family(index, family, own.clone())));
        let model = families[spec.home.family as usize]
            .model_choice
            .map_or(0.0, |param| self.params[param].control.default);
        PartParams {
            index,
            spec,
            strip: self.set(spec.section()),
            bus: self.set(spec.section()),
            sends: self.set(spec.section()),
            routing: self.set(spec.section()),
            family_choice: self.add(index, None, family_control(spec.home.family)),
            knobs: self.set(spec.section()),
            follows: self.add(index, None, FOLLOWS),
            models: ModelList::new(ModelChoice { family: spec.home.family, index: model as usize }),
            families,
        }
    }

    /// Returns a family's parameters on a part. `all` starts as those that the part has whatever it plays.
    fn family(&mut self, part: usize, family: Family, mut all: Vec<ParamIndex>) -> FamilyParams {
        let spec = &PARTS[part];
        let initial_sound = spec.initial_sound(family);
        for control in family_controls(initial_sound) {
            all.push(match control.role {
                Role::Freeze => self.freeze,
                _ if family == spec.home.family => self.find(spec.section(), &control),
                _ => self.add(part, Some(family), control),
            });
        }
        let first_section = PARTS[first_part_of(family).unwrap_or(part)].section();
        all.sort_by_cached_key(|&param| self.find(first_section, &self.params[param].control));

        let home_section = if family == spec.home.family { spec.section() } else { first_section };
        let shaping = StripSettings::LIST.iter().filter(|&control| *control != StripSettings::pan.control());
        let strip_defaults = shaping.map(|control| {
            (
                self.find(spec.section(), control),
                self.params[self.find(home_section, control)].control.default,
            )
        });
        let [own_db, home_db] = [spec.section(), home_section]
            .map(|section| self.params[self.find(section, &StripSettings::level.control())].control.default);
        let first = |is_wanted: &dyn Fn(&Control) -> bool| {
            all.iter().copied().find(|&param| is_wanted(&self.params[param].control))
        };
        let with_role = |role: Role| first(&|own| own.role == role);
        let param_for = |control: &Control| first(&|own| own.key == control.key);
        let models = family.spec().models.iter().map(|model| ModelParams {
            model,
            params: model.controls.iter().filter_map(param_for).collect(),
            knob_targets: knob_controls(model, family).iter().filter_map(param_for).collect(),
        });
        FamilyParams {
            part,
            family,
            spec: family.spec(),
            initial_sound,
            strip_defaults: strip_defaults.collect(),
            percussion_trim_db: if spec.plays_percussion { own_db - home_db } else { 0.0 },
            model_choice: with_role(Role::Model),
            models: models.collect(),
            root_note: with_role(Role::RootNote),
            legato: with_role(Role::Legato),
            trigger_mode: with_role(Role::TriggerMode),
            noise_source: with_role(Role::NoiseSource),
            drone: with_role(Role::Drone),
            convolution: with_role(Role::Convolution),
            all,
        }
    }
}
