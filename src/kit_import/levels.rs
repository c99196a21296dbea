//! Setting the levels of a new kit.

use std::sync::Arc;

use super::new_part::NewPart;
use crate::files::Error;
use crate::kit::{Assets, Stroke, catalog};
use crate::preset::Preset;
use crate::render::{Balance, HitLevel};
use crate::voices::Articulation;

/// A kit with a mix of its own is turned down until no hit peaks above this, so that its drums can sound together.
const MAX_PEAK_DB: f32 = -6.0;
/// Within this range a master level only makes up for the levels of the parts.
const MAX_MASTER_DB: f32 = 12.0;

/// Returns a sound that has the new parts and no other samples, with its assets.
pub fn tried(parts: &[NewPart], sound: &Preset) -> Result<(Preset, Arc<Assets>), Error> {
    let mut tried = Preset { samples: Default::default(), ..sound.clone() };
    parts.iter().try_for_each(|part| part.put_in(&mut tried))?;
    let assets = tried.assets().0.into();
    Ok((tried, assets))
}

/// Gives each stroke the level that suits the sound that the kit goes into.
pub fn balance(parts: &mut [NewPart], sound: &Preset, assets: &Arc<Assets>) -> Result<(), Error> {
    let balances = Balance::of_each_part(sound, assets);
    let (tried, assets) = tried(parts, sound)?;
    for new in parts {
        for stroke in tried.layered_strokes(new.part) {
            let below_db = match stroke.articulation {
                Articulation::SideStick | Articulation::Pedal => 4.0,
                _ => 0.0,
            };
            if let Some(hit) = HitLevel::of(new.part, stroke, &tried.patch, &assets) {
                new.amplify(Some(stroke), balances[new.part].gain_db(&hit, &tried.patch) - below_db);
            }
        }
    }
    Ok(())
}

/// Moves all the parts alike: against the sound's master level, and down if any peaks too high and the kit is not a
/// finished mix.
pub fn keep_mix(parts: &mut [NewPart], sound: &Preset, is_mastered: bool) -> Result<(), Error> {
    let (tried, assets) = tried(parts, sound)?;
    let peak_db =
        |part: usize, stroke: Stroke| Some(HitLevel::of(part, stroke, &tried.patch, &assets)?.peak_db);
    let peaks = parts.iter().flat_map(|new| {
        tried.layered_strokes(new.part).into_iter().filter_map(|stroke| peak_db(new.part, stroke))
    });
    let excess_db = if is_mastered { 0.0 } else { peaks.fold(MAX_PEAK_DB, f32::max) - MAX_PEAK_DB };
    let master_db = catalog().master.read(&sound.patch).level.clamp(-MAX_MASTER_DB, MAX_MASTER_DB);
    parts.iter_mut().for_each(|new| new.amplify(None, -excess_db - master_db));
    Ok(())
}
