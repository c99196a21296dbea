//! Names from presets, as the window shows them.

use crate::kit::{ModelChoice, Param, ParamIndex, Patch, catalog};
use crate::preset::PartNames;

pub fn display_name(name: &str) -> String {
    let mut letters = name.chars().map(|letter| if letter == '_' { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Returns a preset's title, such as "Deep sub" for `kick/deep-sub`. A name that has capitals or spaces of its own is
/// left as it was written.
pub fn preset_title(name: &str) -> String {
    let last = name.rsplit('/').next().unwrap_or_default();
    let is_as_written = last.contains(|letter: char| letter.is_uppercase() || letter == ' ');
    if is_as_written { last.to_owned() } else { display_name(&last.replace('-', " ")) }
}

/// Returns the title of a preset's folder, such as "Kick" for `kick/deep-sub`.
pub fn preset_folder(name: &str) -> String {
    name.rsplit_once('/').map(|(folder, _)| preset_title(folder)).unwrap_or_default()
}

/// Returns a control's name, and its family if the part only keeps it.
pub fn control_title(patch: &Patch, param: ParamIndex) -> String {
    let Param { control, family, .. } = &catalog().params[param];
    match family.filter(|_| !patch.plays(param)) {
        Some(family) => format!("{} (kept for {})", control.name, family.spec().name),
        None => control.name.to_owned(),
    }
}

/// Returns a parameter's full name, with the name that its part has now.
pub fn param_title(patch: &Patch, names: &PartNames, param: ParamIndex) -> String {
    match catalog().params[param].part {
        Some(part) => format!("{} {}", names[part], control_title(patch, param)),
        None => catalog().params[param].name.clone(),
    }
}

/// Returns a model's name, such as "Sub" or "Deep Note".
pub fn model_title(choice: ModelChoice) -> String {
    let spec = choice.family.spec();
    if spec.models.len() == 1 { spec.name.to_owned() } else { display_name(choice.model().name) }
}
