//! `squall kit` with a folder, or several files.

use super::Folder;
use super::kit_files::{assert_near, tone, wav};

fn pack() -> Folder {
    Folder::new().with_tones(&[
        ("pack/01 BD.WAV", 100.0),
        ("pack/et1sn2.wav", 300.0),
        ("pack/Cl Hat.wav", 3_000.0),
        ("pack/OH.wav", 4_000.0),
        ("pack/Toms/a.wav", 260.0),
        ("pack/Toms/b.wav", 130.0),
        ("pack/Toms/c.wav", 190.0),
        ("pack/Rim.wav", 900.0),
        ("pack/Big CowBell.wav", 800.0),
        ("pack/Vox Hey.wav", 500.0),
        ("pack/Loops/Funk.wav", 600.0),
        ("pack/._01 BD.WAV", 700.0),
    ])
}

#[test]
fn each_drum_lands_on_its_general_midi_key_and_the_rest_get_pads() {
    let folder = pack();
    let report = folder.print("kit pack -o kit.toml");
    folder.assert_plays(&[(36, 100.0), (35, 100.0), (38, 300.0), (37, 900.0), (42, 3_000.0), (46, 4_000.0)]);
    folder.assert_plays(&[(43, 130.0), (45, 190.0), (48, 260.0), (56, 800.0), (88, 500.0)]);
    assert_near(folder.key("56 --set key_map=general_midi").hz(), 800.0, 10.0);
    assert!(folder.chokes(46, 42, 4_000.0) && !folder.chokes(38, 42, 300.0));
    assert!(folder.kit_text().contains("name = \"Vox Hey\""));
    let lines = Vec::from_iter(report.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")));
    for line in ["Kick key 36 01 BD", "Tom -4 key 43 b", "Unchanged: Clap, Crash, Ride", "Left over: Funk"] {
        assert!(lines.iter().any(|own| own == line), "{report}");
    }
    // The built-in percussion is as loud as ever beside the kit's.
    assert_near(
        folder.key(75).level_db(),
        super::kit_files::Heard(folder.render("--note 75 --seconds 0.2")).level_db(),
        1.0,
    );
}

#[test]
fn files_that_are_named_one_by_one_are_spread_too_and_fit_says_that_they_are_not_one_drum() {
    let folder =
        Folder::new().with_tones(&[("kick.wav", 100.0), ("snare.wav", 300.0)]).with("notes.txt", "Thanks");
    folder.print("kit snare.wav notes.txt kick.wav -o kit.toml");
    folder.assert_plays(&[(36, 100.0), (38, 300.0)]);
    assert!(folder.warning("fit kick.wav snare.wav -o fit.toml").contains("not one drum"));
}

#[test]
fn one_drum_at_several_forces_becomes_layers_and_different_drums_do_not() {
    let mut folder = Folder::new().with_tones(&[("pack/Kick 1.wav", 60.0), ("pack/Kick 2.wav", 90.0)]);
    for (number, gain) in [0.05, 0.2, 0.8].into_iter().enumerate() {
        folder = folder.with(&format!("pack/{number}-snare.wav"), tone(300.0 + 4.0 * number as f32, gain));
        // These have been normalised, and only their names give their order.
        let force = ["soft", "med", "hard"][number];
        folder = folder.with(&format!("pack/hat {force}.wav"), tone(3_000.0 + 100.0 * number as f32, 0.8));
    }
    let report = folder.print("kit pack -o kit.toml");
    assert!(
        report.contains("snare (3 layers)")
            && report.contains("hat (3 layers)")
            && report.contains("Kick 1\n"),
        "{report}"
    );
    for (velocity, step) in [(20, 0.0), (64, 1.0), (127, 2.0)] {
        assert_near(
            folder.key(format!("38:{velocity} --set snare.variation=0")).hz(),
            300.0 + 4.0 * step,
            1.5,
        );
        assert_near(folder.key(format!("42:{velocity}")).hz(), 3_000.0 + 100.0 * step, 20.0);
    }
}

#[test]
fn drums_whose_names_say_nothing_are_placed_by_their_sound() {
    let folder = Folder::new().with("pack/notes.txt", "");
    let parts = ["closed_hat", "snare", "crash", "kick"];
    for (number, part) in parts.iter().enumerate() {
        folder.print(&format!(
            "render kit/club --hit {part} --set {part}.reverb_send=0 --seconds 3 -o pack/{number}.wav"
        ));
    }
    let report = folder.print("kit pack -o kit.toml");
    for row in ["key 42   0", "key 38   1", "key 36   3"] {
        assert!(report.contains(row), "{report}");
    }
}

#[test]
fn of_many_kicks_one_is_taken_and_the_others_are_a_step_away() {
    let mut folder =
        Folder::new().with_tones(&[("pack/Snare.wav", 300.0)]).with("pack/Kicks/2.wav", "damaged");
    for number in [1, 3, 4, 5, 10] {
        folder = folder.with(
            &format!("pack/Kicks/{number}.wav"),
            tone(40.0 + 10.0 * number as f32, 0.08 * number as f32),
        );
    }
    let output = folder.run("kit pack -o kit.toml");
    assert!(String::from_utf8(output.stdout).unwrap().contains("Left over: 2, 3, 4, 5, 10"));
    let first = folder.key(36);
    assert_near(first.hz(), 50.0, 1.0);
    for (steps, hz) in [("", 70.0), (":2", 80.0), (":-1", 140.0), (":5", 50.0)] {
        let next = folder.key(format!("36 --next kick{steps}"));
        assert_near(next.hz(), hz, 2.0);
        assert_near(next.level_db(), first.level_db(), 3.5);
    }
    assert!(folder.refusal("render kit.toml --next snare -o out.wav").contains("no other drum like Snare"));
    assert!(
        folder
            .refusal("render kit.toml --next clap -o out.wav")
            .contains("Clap does not play a drum from a kit")
    );

    // The kit is found again when it moves along with the preset.
    std::fs::create_dir(folder.0.path().join("moved")).unwrap();
    for name in ["pack", "kit.toml"] {
        std::fs::rename(folder.0.path().join(name), folder.0.path().join("moved").join(name)).unwrap();
    }
    folder.print("convert moved/kit.toml --next kick -o kit.toml");
    assert_near(folder.key("36 --next kick").hz(), 80.0, 2.0);
}

#[test]
fn a_kit_goes_into_a_groove_and_leaves_its_patterns_and_the_parts_that_they_play() {
    let folder = pack();
    folder.print("convert groove/house -o house.toml");
    folder.print("kit pack --into groove/house -o kit.toml");
    let patterns = |text: String| {
        Vec::from_iter(text.lines().filter(|line| line.starts_with("step")).map(str::to_owned))
    };
    assert_eq!(patterns(folder.kit_text()), patterns(String::from_utf8(folder.read("house.toml")).unwrap()));
    for part in ["bass", "sampler_a", "sampler_b"] {
        assert_eq!(
            folder.render(&format!("kit.toml --hit {part} --seconds 0.1")),
            folder.render(&format!("house.toml --hit {part} --seconds 0.1"))
        );
    }
    folder.print("convert kit.toml --set sequencer.on=false -o kit.toml");
    folder.assert_plays(&[(36, 100.0)]);

    // A second kit takes the first one's pads.
    let folder = folder.with_tones(&[("other/kick.wav", 80.0), ("other/shaker.wav", 5_000.0)]);
    folder.print("kit other --into kit.toml -o kit.toml");
    assert!(!folder.kit_text().contains("Vox Hey") && !folder.kit_text().contains("CowBell"));
    folder.assert_plays(&[(36, 80.0), (82, 5_000.0), (42, 3_000.0)]);
}

#[test]
fn a_drums_key_and_choke_group_stay_as_the_user_has_set_them() {
    let folder = pack().with("own.toml", "format = 3\nkick.key = 24\nkick.choke = 2\nsnare.choke = 2");
    folder.print("kit pack --into own.toml -o kit.toml");
    folder.assert_plays(&[(24, 100.0)]);
    assert!(folder.chokes(38, 24, 300.0) && !folder.chokes(46, 24, 4_000.0));
}

#[test]
fn the_next_cowbell_plays_on_its_pad_and_on_its_general_midi_key() {
    let folder = Folder::new().with_tones(&[
        ("pack/OH.wav", 4_000.0),
        ("pack/CB1.wav", 800.0),
        ("pack/CB2.wav", 1_200.0),
    ]);
    // The folder has a map, but the kit was made of its files.
    let folder = folder.with("pack/other.sfz", "<region> key=36 sample=OH.wav");
    for fit in ["", " --fit"] {
        folder.print(&format!("kit pack/OH.wav pack/CB1.wav -o kit.toml{fit}"));
        for key in [56, 60] {
            assert_near(folder.key(format!("{key} --next perc")).hz(), 1_200.0, 20.0);
        }
    }
}

#[test]
fn a_fitted_kit_holds_no_audio_and_plays_as_the_sampled_one_does() {
    let tones = [
        ("pack/kick hard.wav", 100.0),
        ("pack/tom 1.wav", 200.0),
        ("pack/tom 2.wav", 130.0),
        ("pack/claves.wav", 2_000.0),
    ];
    let folder = Folder::new().with_tones(&tones).with("pack/kick soft.wav", tone(100.0, 0.05));
    let keys = [36, 45, 48, 60, 75];
    folder.print("kit pack -o kit.toml");
    let sampled = keys.map(|key| folder.key(key));
    folder.print("kit pack --fit -o kit.toml");
    assert_near(folder.key("36 --next tom:2").hz(), 100.0, 2.0);
    std::fs::remove_dir_all(folder.0.path().join("pack")).unwrap();
    let text = folder.kit_text();
    assert!(
        !text.contains("sample")
            && text.matches("softer = ").count() == 1
            && text.matches(".table]]").count() == 5,
        "{text}"
    );
    for (key, sampled) in keys.into_iter().zip(sampled) {
        assert_near(folder.key(key).hz() / sampled.hz(), 1.0, 0.03);
        assert_near(folder.key(key).level_db(), sampled.level_db(), 1.5);
    }
}

#[test]
fn a_kit_and_its_fit_leave_the_built_in_percussion_as_loud_whatever_perc_held() {
    let folder = Folder::new().with_tones(&[("pack/claves.wav", 2_000.0)]).with("kit.toml", "format = 3");
    let cowbell_db = folder.key(56).level_db();
    let folder = folder.with("own.toml", "format = 3\nperc.model = 'sweep'");
    for into in ["", " --into own.toml"] {
        let [sampled, fitted] = ["", " --fit"].map(|fit| {
            folder.print(&format!("kit pack -o kit.toml{into}{fit}"));
            assert_near(folder.key(56).level_db(), cowbell_db, 1.0);
            [60, 75].map(|key| folder.key(key).level_db())
        });
        sampled.into_iter().zip(fitted).for_each(|(sampled, fitted)| assert_near(fitted, sampled, 1.5));
    }
}

#[test]
fn what_is_no_kit_is_refused_by_name_and_nothing_is_overwritten() {
    let folder =
        pack().with("a.zip", "PK\x03\x04").with("b.sf2", "RIFF").with("c.nki", "").with("d.dat", "Rar!");
    let folder =
        folder.with("zipped/e.7z", "").with("quiet/kick.wav", wav([0.0; 99])).with("kit.toml", "format = 3");
    for (path, cause) in [
        ("a.zip", "a ZIP archive"),
        ("b.sf2", "a SoundFont"),
        ("c.nki", "a Kontakt instrument"),
        ("d.dat", "a RAR archive"),
        ("zipped", "a 7-Zip archive"),
        ("quiet", "kick.wav: it is silent"),
        ("pack/Loops", "it has only loops"),
        ("gone", "gone: cannot be read"),
    ] {
        let error = folder.refusal(&format!("kit {path} -o kit.toml"));
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(folder.kit_text(), "format = 3");
    let folder = folder.with("f.sfz", "").with("kick.toml", tone(100.0, 0.5));
    assert!(folder.refusal("render f.sfz -o out.wav").contains("this is an SFZ kit; `squall kit` opens it"));
    assert!(folder.refusal("convert a.zip -o out.toml").contains("a ZIP archive"));
    assert!(folder.refusal("kit kick.toml -o kick.toml").contains("would be overwritten"));
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_gets_one_line_and_the_kit_opens() {
    let folder = pack();
    for (link, target) in [("pack/Toms/up", ".."), ("pack/one", "two"), ("pack/two", "one")] {
        std::os::unix::fs::symlink(target, folder.0.path().join(link)).unwrap();
    }
    assert!(
        folder
            .warning("kit pack -o kit.toml")
            .contains("leads round in a loop, so it is left out (and 2 more)")
    );
    folder.assert_plays(&[(36, 100.0)]);
    assert!(folder.refusal("kit pack/one -o kit.toml").contains("pack/one: "));
}
