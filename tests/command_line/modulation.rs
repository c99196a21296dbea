//! Routes, morphs, tunings and returns on the command line.

use super::{Folder, largest_difference};

pub fn error(folder: &Folder, line: &str) -> String {
    let output = folder.run(line);
    let text = String::from_utf8(output.stderr).unwrap();
    assert!(!output.status.success() && text.lines().count() == 1, "{line}: {text}");
    text
}

#[test]
fn a_route_is_heard_and_convert_stores_it() {
    let folder = Folder::new();
    let route = "--route macro_2:kick.tune=0.125";
    let expected = folder.render("--hit kick --set kick.tune=12");
    assert_eq!(folder.render(&format!("--hit kick {route} --set macro_2=1")), expected);
    folder.print(&format!("convert init {route} -o routed.vstpreset"));
    assert_eq!(folder.render("routed.vstpreset --hit kick --set macro_2=1"), expected);
}

#[test]
fn a_wrong_route_or_tuning_is_one_line_and_writes_nothing() {
    let folder = Folder::new().with("bad.scl", "Bad\n2\n3/2\ntwo\n");
    for (options, expected) in [
        (
            "--route lof_1:kick.pan=1",
            "--route lof_1:kick.pan=1: there is no source `lof_1`; did you mean `lfo_1`?",
        ),
        ("--route lfo_1:kick.decy=1", "did you mean `kick.decay`?"),
        ("--route lfo_1:kick.pan=30", "depth: 30 is out of range; the range is -1 to 1"),
        ("--route lfo_1", "as in lfo_1:bass.tone=0.3"),
        ("--tuning bad.scl", "bad.scl: line 4: `two` is not a pitch"),
        ("--tuning none.scl", "none.scl: "),
    ] {
        let text = error(&folder, &format!("render --hit kick {options} -o out.wav"));
        assert!(text.contains(expected), "{text}");
    }
    assert_eq!(folder.names_in(""), ["bad.scl"]);
}

#[test]
fn a_tuning_is_heard_stored_and_sampled_on_every_key() {
    let folder = Folder::new().with("wide.scl", "Wide steps\n1\n150.\n");
    let play = |options: &str| {
        folder.render(&format!(
            "{options} --set keys=kick --set kick.variation=0 --set kick.click=0 --set kick.skin=0"
        ))
    };
    assert!(largest_difference(&play("--tuning wide.scl --note 64"), &play("--note 66")) < 1e-3);
    folder.print("convert bass/acid --tuning wide.scl -o tuned.toml");
    assert!(
        String::from_utf8(folder.read("tuned.toml"))
            .unwrap()
            .contains("[tuning]\nname = \"Wide steps\"\nscale = [150]")
    );
    assert!(
        folder.print("pack tuned.toml --layers 1 --rounds 1 --rate 8000 -o pack").contains("and 73 samples")
    );
}

#[test]
fn morph_writes_a_macro_that_leads_to_the_other_preset() {
    let folder = Folder::new()
        .with("long.toml", "format = 2\n[kick]\ndecay = 0.9\ndrive = 0.5\n[snare]\nmodel = 'spring'");
    let report = folder.print("morph init --to long.toml -o one.toml");
    assert!(
        report.starts_with("Macro 1 moves 2 controls.") && report.contains("stay as they are: Snare."),
        "{report}"
    );
    assert!(
        largest_difference(
            &folder.render("one.toml --hit kick --set macro_1=1"),
            &folder.render("long.toml --hit kick")
        ) < 1e-4
    );
    assert!(folder.print("morph one.toml --variation 3 -o two.toml").starts_with("Macro 2 moves"));
    assert!(error(&folder, "morph init --to init --macro 8 -o three.toml").contains("nothing to morph"));
}

#[test]
fn stems_with_their_returns_add_up_to_the_mix() {
    let effects = "--set kick.gated_send=0.5 --set closed_hat.delay_send=0.5 --set master.compressor_ratio=4 --set master.level=12";
    for length in ["--bars 1", "--bars 1 --loop"] {
        let folder = Folder::new();
        let mix = folder.render(&format!("groove/house {length} {effects} --stems stems --returns"));
        let names = folder.names_in("stems");
        assert!(
            ["reverb.wav", "gated.wav", "delay.wav"].iter().all(|name| names.contains(&name.to_string()))
        );
        let stems = names.iter().map(|name| folder.wav(&format!("stems/{name}")).1);
        let sum = stems.reduce(|sum, stem| sum.iter().zip(stem).map(|(a, b)| a + b).collect()).unwrap();
        assert!(largest_difference(&sum, &mix) < 1e-5, "{length}");
        assert!(
            folder
                .warning("render groove/house --bars 1 --stems stems -o out.wav")
                .contains("reverb.wav, gated.wav, delay.wav")
        );
    }
}
