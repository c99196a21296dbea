//! The names that hosts show, as far as they follow from the sound.

use std::collections::BTreeMap;

use crate::engine::KeyLayout;
use crate::kit::{EXTRA_OUTPUTS, PART_COUNT, ParamIndex, Patch, catalog};
use crate::preset::Preset;

#[derive(PartialEq)]
pub struct Names {
    /// The macros that have names. Scripts find a VST3 parameter by its name, so only CLAP hosts are given these.
    pub macros: BTreeMap<ParamIndex, String>,
    /// The knobs that turn a control.
    pub knobs: BTreeMap<ParamIndex, String>,
    /// The name of each extra output that a part goes to.
    pub outputs: [Option<String>; EXTRA_OUTPUTS],
    pub keys: KeyLayout,
}

impl Names {
    /// `patch` has the parameters as the host has left them.
    pub fn of(preset: &Preset, patch: &Patch) -> Self {
        let (parts, name_of) = (preset.part_names(), |param: ParamIndex| &catalog().params[param].name);
        let macros = catalog().macros.params.iter().zip(&preset.modulation.macro_names);
        let macros = macros.filter(|(_, name)| !name.is_empty());
        let knobs = (0..PART_COUNT).flat_map(|part| patch.knobs(part));
        let output = |index: usize| {
            let own = catalog().parts.iter().filter(|part| part.routing.read(patch).output == index + 1);
            let names = Vec::from_iter(own.map(|part| parts[part.index].as_str()));
            (!names.is_empty()).then(|| format!("Out {}: {}", index + 1, names.join(", ")))
        };
        Self {
            macros: macros.map(|(&param, name)| (param, format!("{name} ({})", name_of(param)))).collect(),
            knobs: knobs
                .map(|(knob, target)| {
                    (knob, format!("{}: {}", name_of(knob), catalog().control(target).name))
                })
                .collect(),
            outputs: std::array::from_fn(output),
            keys: KeyLayout::of(patch, &parts),
        }
    }

    /// Returns the name of an output bus, of which the main pair is the first, unless it has its usual name.
    pub fn of_bus(&self, bus: usize) -> Option<&str> {
        self.outputs.get(bus.checked_sub(1)?)?.as_deref()
    }
}
