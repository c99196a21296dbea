//! `squall fit`.

use super::Folder;

fn with_snare() -> Folder {
    let folder = Folder::new();
    folder.print("render --hit snare --set snare.reverb_send=0 -o hit.wav");
    folder
}

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

#[test]
fn a_recording_becomes_a_small_preset_that_plays_without_it() {
    let folder = with_snare();
    assert!(
        folder
            .print("fit hit.wav -o a.toml")
            .starts_with("Wrote a.toml: snare (a guess; --part picks another)")
    );
    assert!(folder.print("fit hit.wav --part snare -o b.toml").starts_with("Wrote b.toml: snare, with "));
    assert!(folder.read("a.toml") == folder.read("b.toml") && folder.read("a.toml").len() < 48_000);
    folder.print("fit hit.wav -o a.vstpreset");
    std::fs::remove_file(folder.0.path().join("hit.wav")).unwrap();
    assert_eq!(folder.render("a.toml"), folder.render("a.vstpreset"));
    assert_eq!(folder.names_in(""), ["a.toml", "a.vstpreset", "b.toml", "out.wav"]);
}

#[test]
fn a_kit_is_built_one_stroke_at_a_time_and_keeps_the_rest() {
    let folder =
        with_snare().with("kit.toml", "format = 2\nseed = 9\nsnare.pan = 0.5\npattern.1.kick.steps = 'x...'");
    folder.print("fit hit.wav --part snare --into kit.toml -o kit.toml");
    let snare = folder.render("kit.toml --note 38");
    folder.print("fit hit.wav --part snare --articulation side_stick --into kit.toml -o kit.toml");
    folder.print("fit hit.wav --part tom --semitones -7 --into kit.toml -o kit.toml");
    assert_eq!(folder.render("kit.toml --note 38"), snare);
    let kit = text(&folder, "kit.toml");
    assert_eq!(kit.matches("[[snare.table]]").count(), 2);
    assert!(
        ["seed = 9", "pan = 0.5", "steps = \"x...\"", "semitones = -7"].iter().all(|line| kit.contains(line))
    );
}

#[test]
fn any_format_is_read_and_a_loop_is_remarked_on() {
    let folder = Folder::new().with("tone.ogg", include_bytes!("../fixtures/tone.ogg"));
    folder.print("fit tone.ogg -o tone.toml");
    folder.print("render groove/house --bars 1 -o loop.wav");
    assert!(
        folder
            .warning("fit loop.wav -o loop.toml")
            .starts_with("squall: loop.wav: it has more than one hit; the first was fitted")
    );
}

#[test]
fn a_mistake_is_one_line_and_leaves_the_old_preset() {
    let folder = with_snare().with("old.toml", "format = 2").with("notes.wav", "not audio");
    folder.warning("render --note 100 --seconds 1 -o silence.wav");
    for (options, cause) in [
        ("silence.wav -o old.toml", "silence.wav: it is silent, so there is nothing to fit"),
        ("hit.wav notes.wav -o old.toml", "notes.wav: "),
        ("missing.wav -o old.toml", "missing.wav: cannot be read"),
        ("hit.wav --part snar -o old.toml", "--part: there is no part `snar`"),
        ("hit.wav --articulation bell -o old.toml", "--part"),
        ("hit.wav --into nothing -o old.toml", "nothing: there is no such preset"),
        ("hit.wav -o hit.wav", "the name must end in .vstpreset or .toml"),
        ("old.toml -o old.toml", "would be overwritten"),
    ] {
        let output = folder.run(&format!("fit {options}"));
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(
            !output.status.success() && error.lines().count() == 1 && error.contains(cause),
            "{options}: {error}"
        );
        assert_eq!(text(&folder, "old.toml"), "format = 2");
    }
}

#[test]
fn a_song_with_other_instruments_is_told_of_the_general_midi_map() {
    let track = b"\0\x99\x24\x64\x30\x90\x31\x64\x30\xff\x2f\0";
    let folder = Folder::new()
        .with("song.mid", [&b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x0c"[..], track].concat());
    assert!(folder.warning("render --midi song.mid -o song.wav").contains("--set key_map=general_midi"));
    folder.print("render --midi song.mid --set key_map=general_midi --stems stems -o song.wav");
    assert_eq!(folder.names_in("stems"), ["kick.wav"]);
}

#[test]
fn the_name_of_a_file_or_its_folder_counts_before_its_sound() {
    let folder = with_snare();
    std::fs::create_dir(folder.0.path().join("Toms")).unwrap();
    for (name, part) in [("Ride_02.wav", "ride"), ("Toms/03.wav", "tom")] {
        std::fs::write(folder.0.path().join(name), folder.read("hit.wav")).unwrap();
        let line = folder.print(&format!("fit {name} -o a.toml"));
        assert!(line.contains(&format!("{part} (by its name;")), "{line}");
    }
    std::fs::rename(folder.0.path().join("Toms"), folder.0.path().join("tmpBd7xQ")).unwrap();
    assert!(folder.print("fit tmpBd7xQ/03.wav -o a.toml").contains("snare (a guess;"));
}

#[test]
fn a_second_recording_becomes_the_other_end_of_a_morph() {
    let folder = with_snare();
    folder.print("render --hit tom -o low.wav");
    let refusal = super::modulation::error(&folder, "fit low.wav --morph --part snare --into init -o a.toml");
    assert!(refusal.contains("Snare has no fit to morph from"), "{refusal}");
    folder.print("fit hit.wav --part snare -o a.toml");
    folder.print("fit low.wav --morph --part snare --into a.toml -o b.toml");
    let snare = folder.render("a.toml --hit snare --seconds 0.3");
    let at = |share: f32| {
        folder.render(&format!("b.toml --hit snare --seconds 0.3 --set snare.fit_morph={share}"))
    };
    assert!(
        super::largest_difference(&at(0.0), &snare) < 1e-4
            && super::largest_difference(&at(1.0), &snare) > 0.1
    );
}
