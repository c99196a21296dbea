//! What must hold for every model and every control.

use std::collections::HashSet;

use super::dice::for_each_case;
use super::measure::{Sound, assert_near, db, tone};
use super::take::{Take, every_model, part_index};
use crate::dsp::SampleMapping;
use crate::engine::{Action, Notes};
use crate::kit::{PARTS, SendLevels, UnusedParams, catalog};
use crate::params::Role;
use crate::preset::Preset;

/// The parameters that shape a hit of the part's present model.
fn sound_params(label: &str, part: &str) -> Vec<usize> {
    let part = &catalog().parts[part_index(part)];
    let model = part
        .home()
        .models
        .iter()
        .find(|params| label.ends_with(&format!("({})", params.model.name)))
        .unwrap();
    // Every part has the same bus, and a snare has sound in every band.
    let sends = [SendLevels::reverb_send, SendLevels::cloud_send].map(|field| part.sends[field]);
    let bus = if label == "snare (snap)" { part.of_bus(part.home()).collect() } else { sends.to_vec() };
    // Only a fitted drum has something to morph to.
    let is_heard = |&param: &usize| model.model.plays_tables || param != Preset::morph_param(part.index);
    let strip = Vec::from_iter(part.strip.params.iter().copied().filter(is_heard));
    [&strip[..], &bus, part.home().convolution.as_slice(), &model.params].concat()
}

/// Returns the other controls that must be set before the control `key` can be heard.
pub fn needs(part: &str, key: &str) -> &'static str {
    match (part, key) {
        (_, "tone_resonance") => "tone=-0.6",
        (_, "crush_balance") => "crush=0.8",
        (_, "eq_mid_frequency") => "eq_mid=12",
        (_, "pan_time") => "pan_end=1",
        (_, "shimmer") => "bloom=0",
        ("bass", "tracking") => "note=57",
        ("sampler_a" | "sampler_b", "decay") => "sustain=0",
        ("sampler_a" | "sampler_b", "release") => "mode=gated",
        ("sampler_a" | "sampler_b", "looping") => "end=0.1",
        ("deep_note", "stagger") => "land_time=2",
        ("deep_note", "land_beats") => "timing=beats",
        ("deep_note", "position") => "timing=manual",
        ("deep_note", "octaves") => "chord=major",
        ("deep_note", "hold") => "fade=0.1",
        ("cloud", "position" | "position_spread" | "rate" | "reverse" | "scan") => "source=sample",
        ("cloud", "end_position" | "end_position_spread") => "source=sample travel=morph morph=1",
        ("cloud", "travel") => "travel_time=0.1",
        ("cloud", "travel_time") => "travel=once",
        ("cloud", "morph") => "travel=morph",
        ("cloud", "random_mask") => "randomise=1",
        ("cloud", "fm_ratio" | "fm_index" | "fm_fixed") => "source=fm",
        ("cloud", "fm_frequency") => "source=fm fm_fixed=on",
        ("cloud", "second_envelope") => "second_chance=1",
        ("cloud", "glisson" | "glisson_range" | "glisson_wave") => "source=glisson",
        ("cloud", "q") => "source=filtered",
        ("cloud", _) if key.starts_with("end_") => "travel=morph morph=1",
        ("cloud" | "pulsar", "envelope_width") => "envelope=flat",
        ("pulsar", "overlap") => "fundamental=400",
        ("pulsar", "burst") => "rest=4",
        ("pulsar", "curve_time" | "train_curves" | "crossfade") => "formant_depth=1",
        ("waveset", "contour_centre") => "contour=0",
        ("waveset", "factor") => "transform=shrinking",
        ("waveset", "amount") => "transform=omission",
        ("waveset", "power") => "transform=distortion",
        ("waveset", "substitute") => "transform=substitution",
        ("waveset", "envelope") => "transform=enveloping",
        ("waveset", "envelope_width") => "transform=enveloping envelope=flat",
        ("waveset", "gap_spread") => "gap=1",
        ("waveset", "interpolate") => "transform=interpolation",
        ("waveset", "morph_time") => "transform=interpolation interpolate=start_to_end end=0.5",
        ("waveset", "looping") => "end=0.02",
        ("waveset", "end") => "start=0.15",
        _ => "",
    }
}

/// Plays the part in a way that lets the control `key` be heard.
fn played(take: Take, part: &str, key: &str) -> Take {
    let take = if key == "fit_morph" {
        take.morph_table(part, super::fitted::modes(&[(700.0, 0.3, -6.0)]))
    } else {
        take
    };
    let take = take.with_part(part, needs(part, key)).hit_at(0.0, part, 100);
    match key {
        "duck" => take.set("master.duck_source", part),
        "delay_send" => take.with_part("master", "delay_sync=1/64"),
        "pedal" => take.controller(0.0, 4, 100),
        "grab" => take.at(0.02, Action::Pressure(Notes::ALL, 1.0)),
        "follow_root" => {
            let tone = Sound::of(0.5, tone(220.0));
            let mapping = SampleMapping { root_key: Some(57.0), loop_points: None };
            take.mapped_sample(&format!("{part}.sample"), &tone, mapping).set("keys", part).note(0.0, 60)
        }
        "glide" | "legato" => take.set("keys", part).note(0.005, 70).note(0.01, 50),
        "bend_range" => take.at(0.0, Action::Bend { channel: 9, value: 1.0 }),
        "release" | "fade" | "mode" => take.at(0.04, Action::NoteOff(Notes::ALL)),
        "chord_glide" => take.automate(0.1, "deep_note.chord", "major"),
        "cloud_send" if part == "cloud" => take
            .with_part("cloud", "source=live position=0 position_spread=0 level=6")
            .set("snare.cloud_send", 1)
            .hit("snare"),
        "cloud_send" => {
            take.with_part("cloud", "source=live position=0 position_spread=0 level=6").hit("cloud")
        }
        _ => take,
    }
}

#[test]
fn every_control_of_every_model_changes_the_sound() {
    let mut dead = Vec::new();
    for (take, part, label) in every_model() {
        for param in sound_params(&label, part) {
            let control = &catalog().params[param].control;
            let [low, high] = if control.key == "hold" { [0.02, 0.8] } else { [0.2, 0.8] }.map(|position| {
                let mut take = played(take.clone(), part, control.key);
                take.patch.set(param, control.value_at(position));
                assert_eq!(UnusedParams::of(&take.patch).get(param), None, "{label}: `{}`", control.key);
                take.render(0.5)
            });
            let change_db = high.minus(&low).rms_db() - high.rms_db().max(low.rms_db());
            if change_db < -36.0 {
                dead.push(format!("{label}: `{}` changes only {change_db} dB", control.key));
            }
        }
    }
    assert!(dead.is_empty(), "{dead:#?}");
}

/// Half of the controls are at a value that switches something off, such as an end, 0 or 1.
#[test]
fn controls_that_are_said_to_be_unused_change_nothing() {
    let mut heard = HashSet::new();
    for (take, part, label) in
        every_model().filter(|(_, part, _)| !["tom", "open_hat", "perc", "ride", "sampler_b"].contains(part))
    {
        let params = sound_params(&label, part);
        for_each_case(if PARTS[part_index(part)].home.family.spec().follows_note { 12 } else { 4 }, |dice| {
            let mut take = take.clone().hit(part).at(0.1, Action::NoteOff(Notes::ALL));
            for &param in params.iter().filter(|&&param| {
                catalog().control(param).role != Role::Playing || catalog().control(param).is_stepped()
            }) {
                let control = catalog().control(param);
                let values =
                    [control.default, control.default, control.min, 0.0, 1.0, control.value_at(dice.unit())];
                take.patch
                    .set(param, if control.choices().is_some() { values[5] } else { dice.pick(&values) });
            }
            let unused = UnusedParams::of(&take.patch);
            let before = take.render(0.15);
            let is_same = |params: &[usize]| {
                let mut take = take.clone();
                for &param in params {
                    let control = catalog().control(param);
                    take.patch.set(
                        param,
                        control.value_at((control.position(take.patch.get(param)) + 0.55).fract()),
                    );
                }
                take.render(0.15).minus(&before).peak() <= 1e-3 * before.peak()
            };
            let unused: Vec<_> =
                (0..catalog().host_params().len()).filter(|&param| unused.get(param).is_some()).collect();
            if !is_same(&unused) {
                let own = unused
                    .iter()
                    .filter(|&&param| catalog().params[param].part.is_none() || params.contains(&param));
                heard.extend(
                    own.filter(|&&param| !is_same(&[param]))
                        .map(|&param| format!("{label}: {}", catalog().params[param].id)),
                );
            }
        });
    }
    assert!(heard.is_empty(), "{heard:#?}");
}

/// A click is a corner in the waveform that is sharper than any the sound has when left alone.
#[test]
fn no_control_clicks_when_it_jumps_under_a_sounding_note() {
    const SECONDS: f32 = 0.0513;
    let mut clicks = Vec::new();
    for (take, part, label) in every_model() {
        let master = [
            "level",
            "ceiling",
            "reverb_level",
            "reverb_decay",
            "reverb_size",
            "reverb_damping",
            "reverb_predelay",
            "reverb_gate",
        ];
        let master = master
            .iter()
            .filter(|_| label == "kick (sub)")
            .map(|key| catalog().find(&format!("master.{key}")).unwrap());
        let routing = ["model", "mute", "solo", "output", "polyphony", "freeze", "drone"]
            .into_iter()
            .filter_map(|key| catalog().find(&format!("{part}.{key}")));
        for param in sound_params(&label, part).into_iter().chain(routing).chain(master) {
            let control = &catalog().params[param].control;
            let take = played(take.clone(), part, control.key);
            let take =
                if catalog().params[param].part.is_none() { take.set("kick.reverb_send", 0.5) } else { take };
            let corner = |from: f32, to: f32| {
                let mut take =
                    take.clone().at(SECONDS.into(), Action::Set { param, value: control.value_at(to) });
                take.patch.set(param, control.value_at(from));
                let sound = take.render(0.1);
                [
                    sound.during(0.01..0.1).sharpest_corner(),
                    sound.during(SECONDS - 0.001..SECONDS + 0.02).sharpest_corner(),
                    sound.peak(),
                ]
            };
            let steady = [0.2, 0.5, 0.8].map(|position| corner(position, position));
            let allowed =
                steady.iter().map(|[corner, _, peak]| 2.0 * corner + 1e-3 * peak).fold(0.0, f32::max);
            for [from, to] in [[0.2, 0.8], [0.8, 0.2]] {
                let [_, moved, _] = corner(from, to);
                if moved > allowed {
                    clicks.push(format!(
                        "{label}: `{}` from {from} has a corner of {moved}, over {allowed}",
                        control.key
                    ));
                }
            }
        }
    }
    assert!(clicks.is_empty(), "{clicks:#?}");
}

/// A burst is a peak, and zipper noise a corner, well beyond any that the control's whole swing has when it is still.
#[test]
fn fast_modulation_of_any_control_makes_no_burst_or_zipper_noise() {
    let mut faults = Vec::new();
    for (take, part, label) in every_model() {
        for param in
            sound_params(&label, part).into_iter().filter(|&param| !catalog().control(param).is_stepped())
        {
            let id = &catalog().params[param].id;
            let control = catalog().control(param);
            let measure = |position: f32, depth: f32, lfo: &str| {
                let mut take = played(take.clone(), part, control.key).set("master.ceiling", false);
                take.patch.set(param, control.value_at(position));
                let sound = take.with_part("lfo_1", lfo).route("lfo_1", id, depth).render(0.12);
                [sound.peak(), sound.during(0.01..0.12).sharpest_corner()]
            };
            let moved = ["rate=40", "rate=17 shape=square"].map(|lfo| measure(0.5, 0.3, lfo));
            let [mut peak, mut corner] = [0.0f32; 2];
            let is_clean = [0.5, 0.8, 0.2, 0.65, 0.35].into_iter().any(|position| {
                let still = measure(position, 0.0, "");
                peak = peak.max(still[0]);
                corner = corner.max(still[1]);
                moved.iter().all(|moved| moved[0] <= 2.0 * peak && moved[1] <= 2.5 * corner + 2e-3 * peak)
            });
            if !is_clean {
                faults.push(format!("{label}: `{}` has {moved:?} against {peak}, {corner}", control.key));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn softer_hits_are_quieter_and_darker() {
    for (take, part, label) in every_model() {
        let [soft, hard] = [30, 127].map(|velocity| take.clone().hit_at(0.0, part, velocity).render(1.0));
        assert!(soft.rms_db() < hard.rms_db() - 8.0, "{label}");
        let [soft_hz, hard_hz] = [soft, hard].map(|sound| sound.spectrum().centre_hz());
        assert!(soft_hz < 0.97 * hard_hz, "{label}: {soft_hz} Hz against {hard_hz} Hz");
    }
}

#[test]
fn every_model_starts_on_its_frame_has_no_offset_and_ends_in_silence() {
    for (take, part, label) in every_model() {
        let sound = take.hit_at(0.01, part, 127).at(0.01, Action::ReleaseAtNaturalLength).render(30.0);
        assert!(sound.first_sounding_frame().unwrap().abs_diff(480) <= 1, "{label}");
        let end = sound.left.iter().rposition(|sample| *sample != 0.0).unwrap();
        assert!(end < 29 * 48_000, "{label} does not end");
        assert!(db(sound.left[end].abs() / sound.peak()) < -70.0, "{label} is cut off");
        let offset = sound.left.iter().sum::<f32>() / (end - 480) as f32;
        assert!(db(offset.abs() / sound.peak()) < -40.0, "{label} has an offset of {offset}");
        assert!((-26.0..-2.0).contains(&db(sound.peak())), "{label} peaks at {} dB", db(sound.peak()));
    }
}

#[test]
fn sample_rate_changes_no_level_length_or_brightness() {
    for (take, part, label) in every_model() {
        // Several hits average out the noise.
        let take = (0..8).fold(take.set(&format!("{part}.polyphony"), 1), |take, hit| {
            take.hit_at(0.5 * f64::from(hit), part, 127)
        });
        let measure = |rate: f32| {
            let sound = take.clone().rate(rate).render(4.0);
            let spectrum = sound.spectrum();
            [
                sound.rms_db(),
                db(spectrum.centre_hz()),
                sound.during(0.04..0.5).rms_db(),
                spectrum.band_db(0.0..6_000.0),
            ]
        };
        let usual = measure(48_000.0);
        for rate in [44_100.0, 96_000.0, 192_000.0] {
            let measured = measure(rate);
            assert!(
                measured.iter().zip(usual).all(|(a, b)| (a - b).abs() < 2.0),
                "{label} at {rate}: {measured:?} against {usual:?}"
            );
        }
        // What lies above 11 kHz is lost at this rate; what lies well below must not change.
        if usual[1] < db(4_000.0) {
            assert_near(measure(22_050.0)[3], usual[3], 2.0);
        }
    }
}

#[test]
fn ids_names_and_host_hashes_are_unique_and_every_control_has_help() {
    // nice-plug's hash of an id, which it does not check for collisions.
    let hash = |id: &str| {
        id.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) & !(1 << 31)
    };
    let (mut hashes, mut names) = (HashSet::new(), HashSet::new());
    for param in catalog().host_params() {
        assert!(hashes.insert(hash(&param.id)) && hash(&param.id) < (1 << 31) - 2_080, "{}", param.id);
        assert!(names.insert(&param.name), "{}", param.name);
        assert!(param.control.help.ends_with('.'), "{}", param.id);
        assert_eq!(
            param.control.automatable,
            !["model", "key_map"].contains(&param.control.key),
            "{}",
            param.id
        );
    }
    assert_eq!(catalog().parts.len(), PARTS.len());
}
