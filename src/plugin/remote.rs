//! Pages of eight controls, which CLAP hosts lay out on a hardware controller.

use nice_plug::prelude::{RemoteControlsContext, RemoteControlsSection};

use super::params::HostParams;
use crate::kit::{InputSettings, MasterSettings, ParamIndex, PartParams, SendLevels, StripSettings, catalog};
use crate::sequencer::Settings;

const PAGE_SIZE: usize = 8;

fn performance_page() -> Vec<ParamIndex> {
    let sequencer = [Settings::pattern, Settings::swing, Settings::humanise, Settings::fill];
    let master = [MasterSettings::reverb_decay, MasterSettings::reverb_level, MasterSettings::level];
    let sequencer = sequencer.map(|field| catalog().sequencer[field]);
    [&sequencer[..], &[catalog().freeze], &master.map(|field| catalog().master[field])].concat()
}

/// Returns the input's level, the cloud's level, its feedback and its freeze, and then its main controls.
fn effect_page() -> Vec<ParamIndex> {
    let cloud = catalog().effect_part();
    let levels = [
        catalog().input[InputSettings::level],
        cloud.strip[StripSettings::level],
        cloud.sends[SendLevels::cloud_send],
        catalog().freeze,
    ];
    [levels.into(), catalog().main_among(&cloud.home().all, PAGE_SIZE - levels.len())].concat()
}

/// Returns a part's main controls, and then the controls that every part has.
fn part_page(part: &PartParams) -> Vec<ParamIndex> {
    let common = [
        part.strip[StripSettings::tune],
        part.strip[StripSettings::tone],
        part.sends[SendLevels::reverb_send],
        part.strip[StripSettings::level],
    ];
    [catalog().main_among(&part.home().all, PAGE_SIZE - common.len()), common.into()].concat()
}

pub fn declare(params: &HostParams, is_effect: bool, context: &mut impl RemoteControlsContext) {
    let mut add_section = |name: &str, pages: Vec<(&str, Vec<ParamIndex>)>| {
        context.add_section(name, |section| {
            for (name, controls) in pages {
                section.add_page(name, |page| {
                    controls.iter().for_each(|&param| params.add_to_page(param, page))
                });
            }
        });
    };
    if is_effect {
        add_section("Effect", vec![("Cloud", effect_page())]);
    }
    let levels: Vec<_> = catalog().parts.iter().map(|part| part.strip[StripSettings::level]).collect();
    let (first, last) = levels.split_at(PAGE_SIZE);
    add_section(
        "Kit",
        vec![
            ("Macros", catalog().macros.params.clone()),
            ("Performance", performance_page()),
            ("Levels 1-8", first.into()),
            ("Levels 9-16", last.into()),
        ],
    );
    add_section("Parts", catalog().parts.iter().map(|part| (part.spec.name, part_page(part))).collect());
    let knobs = catalog()
        .parts
        .iter()
        .map(|part| (catalog().params[part.knobs.params[0]].unit, part.knobs.params.clone()));
    add_section("Knobs", knobs.collect());
}
