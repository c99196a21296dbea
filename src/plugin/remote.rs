//! Pages of eight controls, which CLAP hosts lay out on a hardware controller.

use nice_plug::prelude::{RemoteControlsContext, RemoteControlsSection};

use super::params::HostParams;
use crate::kit::{PARTS, ParamIndex, catalog};

const PERFORMANCE: [&str; 8] = [
    "sequencer.pattern",
    "sequencer.swing",
    "sequencer.humanise",
    "sequencer.fill",
    "cloud.freeze",
    "master.reverb_decay",
    "master.reverb_level",
    "master.level",
];
/// Each part's page is its four main controls, then these.
const STRIP: [&str; 4] = ["tune", "tone", "reverb_send", "level"];

pub fn declare(params: &HostParams, context: &mut impl RemoteControlsContext) {
    let mut add_section = |name: &str, pages: Vec<(&str, Vec<ParamIndex>)>| {
        context.add_section(name, |section| {
            for (name, controls) in pages {
                section.add_page(name, |page| {
                    controls.iter().for_each(|&param| params.add_to_page(param, page))
                });
            }
        });
    };
    let levels: Vec<_> = catalog().parts.iter().filter_map(|layout| layout.find("level")).collect();
    let performance = PERFORMANCE.iter().flat_map(|id| catalog().find(id)).collect();
    let (first, last) = levels.split_at(8);
    add_section(
        "Kit",
        vec![("Performance", performance), ("Levels 1-8", first.into()), ("Levels 9-16", last.into())],
    );
    let parts = PARTS.iter().zip(&catalog().parts).map(|(spec, layout)| {
        let keys = spec.family.main_keys().take(8 - STRIP.len()).chain(STRIP);
        (spec.name, keys.filter_map(|key| layout.find(key)).collect())
    });
    add_section("Parts", parts.collect());
}
