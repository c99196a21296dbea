//! The factory's macros, and its routes from the mod wheel and pressure.

use std::collections::BTreeSet;

use super::audition::{audition, distance, factory, level_faults, outline, trimmed};
use super::measure::Sound;
use super::take::Take;
use crate::engine::Action;
use crate::kit::PARTS;
use crate::preset::Preset;

/// What tells one sound from another, whatever their levels.
struct Character {
    outline: Vec<f32>,
    side_db: f32,
}

impl Character {
    fn of(sound: &Sound) -> Self {
        Self { outline: outline(sound), side_db: sound.side_db().max(-40.0) }
    }

    fn differs_from(&self, other: &Self) -> bool {
        distance(&self.outline, &other.outline) >= 1.5 || (self.side_db - other.side_db).abs() >= 2.0
    }
}

/// Returns a length in which a riser reaches its top. A beat needs less time.
fn seconds_for(preset: &Preset) -> f64 {
    if ["riser", "deep_note"].contains(&preset.category.as_str()) { 10.0 } else { 4.0 }
}

/// The level limits with the macros at 0 are checked with the whole library's.
#[test]
fn four_named_macros_each_change_the_sound_and_keep_it_within_the_level_limits() {
    let mut faults = Vec::new();
    for preset in factory().filter(|preset| preset.name != "init") {
        let names = &preset.modulation.macro_names[..4];
        let distinct: BTreeSet<_> = names.iter().filter(|name| !name.is_empty()).collect();
        assert_eq!(distinct.len(), 4, "{}", preset.name);

        let take = audition(&preset);
        let seconds = seconds_for(&preset);
        let at_rest = Character::of(&trimmed(take.render(seconds)));
        for (name, number) in names.iter().zip(1..) {
            let id = format!("macro_{number}");
            let name = format!("{}, {name}", preset.name);
            assert!(take.clone().set(&id, 0).patch == take.patch, "{name} does not rest at 0");
            let sound = trimmed(take.clone().set(&id, 1).render(seconds));
            faults.extend(level_faults(&name, &sound));
            if !Character::of(&sound).differs_from(&at_rest) {
                faults.push(format!("{name}: it changes too little"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");

    // The measure does find a macro that only changes the level.
    let take = Take::of("kick/punch").hit("kick").route("macro_5", "kick.level", -0.1);
    let [rest, turned] = [0, 1].map(|value| Character::of(&take.clone().set("macro_5", value).render(1.0)));
    assert!(!turned.differs_from(&rest));
}

#[test]
fn held_sounds_answer_the_mod_wheel_and_pressure_while_they_sound() {
    let held_part = |preset: &Preset| match preset.name.as_str() {
        "effect/keys" => Some("cloud"),
        _ if preset.is_for_effect() => None,
        _ => preset
            .only_part()
            .map(|part| &PARTS[part])
            .filter(|part| part.home.family.spec().follows_note)
            .map(|part| part.id),
    };
    let mut count = 0;
    for (part, preset) in factory().filter_map(|preset| Some((held_part(&preset)?, preset))) {
        let key = if ["bass", "deep_note"].contains(&part) { 45 } else { 60 };
        let take = Take { actions: Vec::new(), ..audition(&preset) }.set("keys", part).note(0.0, key);
        let plain = take.render(1.5).during(0.1..1.5);
        let wheel = Action::Controller { channel: 0, number: 1, value: 1.0 };
        for action in [wheel, Action::ChannelPressure { channel: 0, value: 1.0 }] {
            let moved = take.clone().at(0.05, action).render(1.5).during(0.1..1.5);
            let change = moved.minus(&plain).rms_db() - plain.rms_db();
            assert!(change > -15.0, "{}: {action:?} changes it by {change} dB", preset.name);
            assert!(moved.peak() < 1.0, "{}: {action:?} makes it clip", preset.name);
        }
        count += 1;
    }
    assert!(count >= 48, "{count}");
}
