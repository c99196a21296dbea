//! The samples, drawings and tables that parts start with.

use std::sync::{Arc, LazyLock};

use super::percussion;
use crate::engine::render_built_in_sample;
use crate::kit::{Assets, DrumKind, Family, catalog, first_part_of};
use crate::voices::BuiltIn;

/// Returns the assets of `init`. They are made once, and every instance shares them.
pub fn default_assets() -> Assets {
    static ASSETS: LazyLock<Assets> = LazyLock::new(make_default_assets);
    ASSETS.clone()
}

fn make_default_assets() -> Assets {
    let samples = BuiltIn::ALL.map(|which| Arc::new(render_built_in_sample(which)));
    let mut assets = Assets::default();
    for part in &catalog().parts {
        let home = part.home();
        for slot in home.sample_slots() {
            if let Some(built_in) = slot.built_in() {
                assets.set_sample(slot, Arc::clone(&samples[built_in as usize]));
            }
        }
        home.drawing_slots().for_each(|slot| assets.set_drawing(slot, slot.drawing().default));
        let table = home.initial_sound.drum.and_then(DrumKind::percussion);
        let table = table.map(|own| Arc::clone(&percussion::tables()[own.index()]));
        assets.of_mut(part.index, home.family).tables.extend(table);
        if part.spec.plays_percussion {
            assets.of_mut(part.index, Family::Percussion).tables = percussion::tables().to_vec();
        }
    }
    for part in &catalog().parts {
        for family in Family::all().filter(|&family| family != part.home().family) {
            if let Some(first) = first_part_of(family) {
                assets.voices[part.index][family as usize] =
                    Arc::clone(&assets.voices[first][family as usize]);
            }
        }
    }
    assets
}
