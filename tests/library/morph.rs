//! One macro that leads from a preset to another.

use std::path::Path;

use super::take::Take;
use crate::dsp::Random;
use crate::kit::{MAX_ROUTES, Route, Source, catalog};
use crate::library;
use crate::preset::Preset;

fn preset(text: &str) -> Preset {
    Preset::from_toml(format!("format = 2\n{text}").as_bytes()).unwrap()
}

fn load(name: &str) -> Preset {
    library::load(Path::new(name)).unwrap()
}

fn difference_db(a: Take, b: Take) -> f32 {
    let played = |take: Take| {
        crate::kit::PARTS.iter().fold(take, |take, part| take.hit_at(0.01, part.id, 100)).render(0.6)
    };
    let b = played(b);
    played(a).minus(&b).rms_db() - b.rms_db()
}

#[test]
fn a_macro_at_1_is_the_preset_that_it_morphs_to_and_at_0_the_sound_as_it_was() {
    let from = preset(
        "[kick]\ndrive = 0.4\ntone = -0.3\n[snare]\ncrush = 0.5\n[bass]\nlevel = -72\n[master]\ncompressor_ratio = 3",
    );
    let to = preset(
        "macro_1 = 0.5\n[kick]\nfrequency = 71\ndecay = 0.2\n[snare]\neq_mid = 7\ndelay_send = 0.3\n[ride]\nlevel = -72\n\
         [cloud]\nattack = 0.1\n[master]\nreverb_decay = 3\n[[modulation]]\nsource = 'macro_1'\ntarget = 'tom.tune'\ndepth = 0.1",
    );
    let mut morphed = from.clone();
    assert_eq!(morphed.morph_to(2, &to, "Other").unwrap().to_string(), "Macro 3 moves 13 controls.");
    let morphed = Preset::from_toml(morphed.to_toml().as_bytes()).unwrap();
    assert_eq!((&morphed.patch, morphed.modulation.macro_names[2].as_str()), (&from.patch, "Other"));
    assert!(difference_db(Take::with(&from), Take::with(&to)) > -10.0);
    assert!(difference_db(Take::with(&morphed), Take::with(&from)) < -150.0);
    assert!(difference_db(Take::with(&morphed).set("macro_3", 1), Take::with(&to)) < -70.0);
}

#[test]
fn a_morph_of_a_whole_kit_to_its_variation_lands_on_it() {
    for name in ["init", "kit/club", "groove/house"] {
        let from = load(name);
        let mut random = Random::new(5);
        let mut morphed = from.clone();
        let report = morphed.morph_to_variation(0, &mut random.clone()).unwrap().to_string();
        assert!(morphed.modulation.routes.len() > 100 && report.ends_with("controls."), "{report}");
        let to = from.variation(&mut random);
        for route in morphed.modulation.routes.iter().filter(|route| route.source == Source::Macro(0)) {
            let control = catalog().control(route.target);
            let reached = control.shifted(from.patch.get(route.target), route.depth);
            assert!((control.position(reached) - control.position(to.patch.get(route.target))).abs() < 1e-5);
        }
        // Grains and oscillators drift apart on the last digit of a frequency, so the drums are compared.
        let drums = |take: Take| {
            ["cloud", "pulsar", "deep_note"].iter().fold(take, |take, part| take.with_part(part, "mute=on"))
        };
        let difference = difference_db(drums(Take::with(&morphed).set("macro_1", 1)), drums(Take::with(&to)));
        assert!(difference < -50.0, "{name}: {difference}");
    }
}

#[test]
fn parts_with_another_model_stay_and_are_named() {
    let mut sound = preset("[snare]\nmodel = 'fitted'");
    let mut to = preset(
        "[kick]\nmodel = 'sweep'\nlevel = 0\n[tom]\nlevel = 0\n[crash]\nmodes = 40\n[snare]\nmodel = 'fitted'\npan = 1",
    );
    to.tables.insert(2, load("kit/acoustic").tables[&2].clone());
    assert_eq!(
        sound.morph_to(0, &to, "").unwrap().to_string(),
        "Macro 1 moves 3 controls. 1 fitted drum morphs into another. These parts have another model there, and stay as \
         they are: Kick. These differ too, and a macro cannot take them there: Crash Modes."
    );
    let targets = ["snare.fit_morph", "tom.level", "snare.pan"].map(|id| catalog().find(id).unwrap());
    assert!(sound.modulation.routes.iter().map(|route| route.target).eq(targets));
}

#[test]
fn a_morph_replaces_its_own_macros_routes_or_changes_nothing() {
    let mut sound = Preset::default();
    let to = preset("[tom]\nlevel = 0\npan = 1");
    let other = Route { source: Source::Velocity, target: catalog().find("kick.pan").unwrap(), depth: 0.1 };
    sound.modulation.routes = vec![other, Route { source: Source::Macro(0), ..other }];
    sound.morph_to(0, &to, "").unwrap();
    assert!(sound.modulation.routes.len() == 3 && sound.modulation.routes_to(other.target).eq([&other]));

    sound.modulation.routes = vec![other; MAX_ROUTES - 1];
    let before = sound.clone();
    let error = |sound: &mut Preset, to: &Preset| sound.morph_to(0, to, "x").err().unwrap().to_string();
    assert_eq!(error(&mut sound, &to), "the morph would make 513 routes in all, and a sound may have 512");
    assert!(error(&mut sound, &before).starts_with("there is nothing to morph") && sound == before);
}
