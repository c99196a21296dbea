//! What is made for a preset, what is kept in reserve for a host, and what is freed.

use std::sync::{Arc, Weak};
use std::time::Duration;

use super::instance::Instance;
use super::measure::{Sound, tone};
use super::take::part_index;
use crate::engine::Action;
use crate::kit::{Family, PART_COUNT, PARTS, Routing, catalog};
use crate::library;
use crate::plugin::shared::Shared;
use crate::preset::Preset;

fn playing(text: &str) -> Instance {
    let instance = Instance::new(Shared::default());
    instance.load_preset(&Preset::from_toml(format!("format = 2\n{text}").as_bytes()).unwrap());
    instance.active(48_000.0)
}

/// Every key of the kit twice over, which is more than the voices that are made ahead.
fn flood(instance: &mut Instance) -> Sound {
    let keys = Vec::from_iter((35..95).chain(35..60).map(|key| Action::note_on(0, key, 0.8)));
    let mut sound = Sound::of(0.0, |_| 0.0);
    for _ in 0..10 {
        let next = instance.process(0.02, |_| 0.0, &keys);
        sound.left.extend(next.left);
        sound.right.extend(next.right);
    }
    sound
}

/// Sets some parameters from the host and plays at once, which must sound as a preset with those values does.
#[track_caller]
fn assert_nothing_is_lost(settings: &[(String, String)], play: impl Fn(&mut Instance) -> Sound) {
    let text: String = settings.iter().map(|(id, value)| format!("{id} = \"{value}\"\n")).collect();
    let (mut automated, mut loaded) = (playing(""), playing(&text));
    settings.iter().for_each(|(id, value)| automated.set(id, value));
    let expected = play(&mut loaded);
    assert!(play(&mut automated) == expected, "{text}");
    assert!(play(&mut playing("")) != expected, "{text}");
}

/// The names of the models that have voices made ahead on a part, with their numbers.
fn made_ahead(instance: &Instance, part: &str) -> Vec<(&'static str, usize)> {
    let resources = instance.resources();
    let banks = resources.parts[part_index(part)].banks.iter();
    banks.map(|bank| (bank.model.model.name, bank.size.made_ahead)).filter(|(_, count)| *count > 0).collect()
}

fn is_freed<T>(weak: &Weak<T>) -> bool {
    (0..2_000).any(|_| {
        std::thread::sleep(Duration::from_millis(5));
        weak.strong_count() == 0
    })
}

#[test]
fn a_host_that_changes_every_model_and_plays_at_once_loses_no_hit() {
    for index in 0..4 {
        let models = PARTS.iter().filter_map(|part| {
            let models = Some(part.home.family.spec().models).filter(|models| models.len() > 1)?;
            Some((format!("{}.model", part.id), models[index.min(models.len() - 1)].name.to_owned()))
        });
        let polyphony = PARTS.iter().map(|part| (format!("{}.polyphony", part.id), "16".to_owned()));
        assert_nothing_is_lost(&Vec::from_iter(models.chain(polyphony)), flood);
    }
}

#[test]
fn a_host_that_raises_a_send_or_the_convolution_and_plays_at_once_loses_no_hit() {
    let cases = [
        "snare.cloud_send=1 cloud.source=live",
        "snare.delay_send=1",
        "snare.gated_send=1",
        "pulsar.convolution=1",
    ];
    for case in cases {
        let pairs = case.split(' ').filter_map(|pair| pair.split_once('='));
        let settings = Vec::from_iter(pairs.map(|(id, value)| (id.to_owned(), value.to_owned())));
        let notes = [38, 91, 92].map(|key| Action::note_on(0, key, 1.0));
        assert_nothing_is_lost(&settings, |instance| instance.process(1.5, |_| 0.0, &notes));
    }
}

#[test]
fn only_the_models_that_a_preset_or_its_lanes_play_have_voices_made() {
    let instance =
        playing("kick.polyphony = 2\n[pattern.3.tom]\nsteps = \"x\"\nlanes.model = [\"sweep\", \"fitted\"]");
    assert_eq!(made_ahead(&instance, "kick"), [("sub", 3)]);
    assert_eq!(made_ahead(&instance, "tom"), [("sweep", 9), ("sub", 9), ("fitted", 9)]);
    assert_eq!(made_ahead(&instance, "perc"), [("ring", 9), ("percussion", 9)]);
}

#[test]
fn a_texture_has_voices_made_for_all_its_notes_to_crossfade_to_another_sample() {
    let instance = playing("cloud.polyphony = 8\npulsar.polyphony = 3\nwaveset.polyphony = 16");
    let counts = ["cloud", "pulsar", "waveset"].map(|part| made_ahead(&instance, part)[0].1);
    assert_eq!(counts, [16, 6, 24]);
}

#[test]
fn new_voices_and_convolvers_under_sounding_notes_change_no_sample() {
    let text = "pulsar.convolution = 0.5\ncloud.density = 500";
    let (mut edited, mut automated) = (playing(text), playing(text));
    for (polyphony, convolution) in [(16.0, 0.0), (3.0, 1.0), (9.0, 0.0)] {
        let routings = catalog().parts.iter().map(|part| (part.routing[Routing::polyphony], polyphony));
        let values =
            Vec::from_iter(routings.chain([(catalog().find("pulsar.convolution").unwrap(), convolution)]));
        assert!(flood(&mut edited) == flood(&mut automated));
        edited.edit(|preset| values.iter().for_each(|&(param, value)| _ = preset.patch.set(param, value)));
        automated.shared.params.set_all(&values);
    }
    assert!(flood(&mut edited) == flood(&mut automated));
    assert_ne!(made_ahead(&edited, "kick"), made_ahead(&automated, "kick"));
}

#[test]
fn voices_grains_and_the_convolver_are_freed_once_their_notes_have_ended() {
    let mut instance = playing("pulsar.convolution = 1");
    let pulsar = part_index("pulsar");
    let resources = instance.resources();
    let bank = Arc::downgrade(&resources.parts[pulsar].banks[0]);
    let convolver = Arc::downgrade(resources.parts[pulsar].convolver.as_ref().unwrap());
    let grains = Arc::downgrade(resources.grains.as_ref().unwrap());
    drop(resources);

    instance.process(0.1, |_| 0.0, &[Action::Strike { part: pulsar, velocity: 1.0 }]);
    instance.edit(|preset| {
        (0..PART_COUNT).for_each(|part| {
            _ = preset.patch.set(catalog().parts[part].family_choice, f32::from(Family::Drum as u8))
        });
    });
    assert!(instance.play(0.3).peak() > 0.01 && bank.strong_count() > 0);
    instance.process(3.0, |_| 0.0, &[Action::Release { part: pulsar }]);
    assert!(is_freed(&bank) && is_freed(&convolver) && is_freed(&grains));
}

#[test]
fn the_grains_of_ended_notes_go_back_to_the_pool() {
    // In all, these notes start more grains than the pool holds.
    let mut instance =
        playing("cloud.density = 4000\ncloud.length = 0.5\ncloud.polyphony = 1\ncloud.source = \"sine\"");
    let note = [Action::note_on(0, 91, 1.0)];
    let first = instance.process(0.4, |_| 0.0, &note);
    for _ in 0..60 {
        instance.process(0.4, |_| 0.0, &note);
    }
    instance.reset();
    assert!(first.peak() > 0.01 && instance.process(0.4, |_| 0.0, &note) == first);
}

#[test]
fn the_live_buffer_is_replaced_only_when_a_sound_starts_or_stops_needing_it() {
    let mut instance = playing("");
    let load = |name: &str| instance.load_preset(&library::factory_preset(name).unwrap());
    let is_replaced = || instance.shared.live_buffers.receive().is_some();
    for (name, expected) in [
        ("groove/house", false),
        ("groove/live-cloud", true),
        ("groove/live-cloud", false),
        ("groove/house", true),
        ("init", false),
    ] {
        load(name);
        assert_eq!(is_replaced(), expected, "{name}");
    }
    instance.activate(48_000.0);
    instance.edit(|preset| _ = preset.patch.set(catalog().find("kick.cloud_send").unwrap(), 0.1));
    assert!(instance.shared.live_buffers.receive().is_some());
}

#[test]
fn an_edit_keeps_what_the_hosts_automation_has_had_recorded() {
    let [mut edited, mut usual] = [(); 2].map(|()| {
        let mut instance = Instance::effect();
        instance.load_preset(&Preset::from_toml(b"format = 2\ninput.cloud_send = 0").unwrap());
        instance.activate(48_000.0);
        instance.set("input.cloud_send", 1);
        instance.process(2.0, tone(440.0), &[]);
        instance
    });
    edited.edit(|preset| preset.description = "Edited".to_owned());
    edited.edit(|preset| _ = preset.patch.set(catalog().find("input.cloud_send").unwrap(), 0.0));
    usual.set("input.cloud_send", 0);
    let [kept, expected] = [&mut edited, &mut usual].map(|instance| {
        instance.set("cloud.source", "live");
        instance.process(0.5, |_| 0.0, &[Action::note_on(0, 91, 1.0)])
    });
    assert!(expected.peak() > 0.01 && kept == expected);
}
