//! `squall render --input`.

use super::{Folder, TWO_HITS, largest_difference};

fn with_track() -> (Folder, Vec<f32>) {
    let folder = Folder::new().with("two.mid", TWO_HITS);
    folder.print("render groove/garage --seconds 1 --rate 44100 --bits 32 --set master.level=-9 -o in.wav");
    let track = folder.wav("in.wav").1;
    (folder, track)
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

#[test]
fn the_input_passes_through_at_its_own_rate_unless_given_another() {
    let (folder, track) = with_track();
    assert!(largest_difference(&folder.render("init --input in.wav"), &track) < 1e-7);
    assert_eq!(folder.wav("out.wav").0.sample_rate, 44_100);
    assert_eq!(folder.render("init --input in.wav --rate 96000").len(), 2 * 96_000);
    assert_eq!(folder.render("--input in.wav --seconds 0.5").len(), 44_100);
    assert_eq!(folder.render("--input in.wav --loop").len(), track.len());
}

#[test]
fn every_effect_adds_to_the_input_and_ends() {
    let (folder, track) = with_track();
    let presets = folder.print("presets");
    let effects: Vec<_> = presets.split_whitespace().filter(|word| word.starts_with("effect/")).collect();
    assert!(effects.contains(&"effect/freeze"));
    for effect in effects {
        let sound = folder.render(&format!("{effect} --input in.wav"));
        assert!(largest_difference(&sound[..track.len()], &track) > 0.02, "{effect}");
        assert!(sound.len() < 20 * track.len() && peak(&sound[sound.len() - 20..]) < 1e-3, "{effect}");
    }
    assert_eq!(folder.render("--input in.wav"), folder.render("effect/cloud --input in.wav --block 61"));
}

#[test]
fn a_freeze_keeps_it_sounding() {
    let (folder, _) = with_track();
    let end = |options: &str| {
        peak(&folder.render(&format!("{options} --input in.wav --seconds 14"))[13 * 88_200..])
    };
    assert!(
        end("effect/cloud") < 1e-5
            && end("effect/cloud --freeze-at 0.9") > 0.01
            && end("effect/freeze") > 0.01
    );
}

#[test]
fn its_stem_adds_up_with_the_others() {
    let (folder, _) = with_track();
    let mut rest = folder.render("--input in.wav --midi two.mid --stems stems --returns");
    assert_eq!(folder.names_in("stems"), ["cloud.wav", "input.wav", "kick.wav", "reverb.wav", "snare.wav"]);
    for name in folder.names_in("stems") {
        rest.iter_mut().zip(folder.wav(&format!("stems/{name}")).1).for_each(|(rest, stem)| *rest -= stem);
    }
    assert!(peak(&rest) < 1e-6);
}

#[test]
fn a_wrong_input_is_named_and_never_overwritten() {
    let (folder, track) = with_track();
    for (line, cause) in [
        ("render --input none.wav -o out.wav", "none.wav"),
        ("render --input two.mid -o out.wav", "two.mid"),
        ("render --input in.wav -o ./in.wav", "would be overwritten"),
    ] {
        let output = folder.run(line);
        assert!(
            !output.status.success() && String::from_utf8(output.stderr).unwrap().contains(cause),
            "{line}"
        );
    }
    assert_eq!(
        (folder.names_in("."), folder.wav("in.wav").1),
        (vec!["in.wav".into(), "two.mid".into()], track)
    );
    folder.print("render --hit kick --set master.level=6 -o loud.wav");
    assert!(folder.warning("render --input loud.wav --set input.level=12 -o out.wav").contains("clips by"));
}

#[test]
fn a_vstpreset_is_for_the_plugin_that_plays_it() {
    let folder = Folder::new();
    let class = |options: &str| {
        folder.print(&format!("convert {options} -o out.vstpreset"));
        folder.print("convert out.vstpreset -o back.toml");
        folder.read("out.vstpreset")[8..40].to_vec()
    };
    assert!(class("effect/freeze") == class("init --effect") && class("effect/freeze") != class("init"));
}
