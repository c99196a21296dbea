//! Any sound on any part: models, samples, layers, and pieces of other presets.

use std::fs;

use super::{Folder, TONE};

/// A WAV file of one level, which tells it from the others.
fn steady(level: f32, frames: usize) -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 48_000,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut bytes = std::io::Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut bytes, spec).unwrap();
    (0..frames).for_each(|_| writer.write_sample(level).unwrap());
    writer.finalize().unwrap();
    bytes.into_inner()
}

fn text_of(folder: &Folder, options: &str) -> String {
    folder.print(&format!("convert {options} -o out.toml"));
    String::from_utf8(folder.read("out.toml")).unwrap()
}

#[test]
fn a_sample_for_a_drum_plays_as_it_is_and_its_keys_can_be_set_in_any_order() {
    let folder = Folder::new().with("tone.flac", TONE);
    let play = |part: &str| {
        folder.render(&format!(
            "--set {part}.end=0.5 --set {part}.variation=0 --sample {part}=tone.flac --hit {part}"
        ))
    };
    assert!(play("kick") == play("sampler_a"));
    let by_model = folder.render("--set perc.cutoff=900 --set perc.model=saw --hit perc --hold 0.2");
    assert!(by_model != folder.render("--set perc.model=saw --hit perc --hold 0.2"));
}

#[test]
fn a_sample_for_a_hat_is_still_its_noise() {
    let folder = Folder::new().with("tone.flac", TONE);
    assert!(
        text_of(&folder, "init --sample closed_hat=tone.flac")
            .ends_with("[closed_hat]\nsample = \"tone.flac\"\n")
    );
}

#[test]
fn several_files_for_one_part_are_layers() {
    let folder = Folder::new().with("up.wav", steady(0.5, 2_400)).with("down.wav", steady(-0.5, 2_400));
    let is_up = |options: &str| folder.render(options)[2_000] > 0.0;
    let layers = "--sample kick:1-63=down.wav --sample kick:64-127=up.wav";
    assert!(is_up(&format!("{layers} --hit kick:64")) && !is_up(&format!("{layers} --hit kick:63")));
    let turns = "--sample kick=down.wav --sample kick=up.wav --hit kick";
    assert!(is_up(&format!("{turns} --seed 1")) != is_up(&format!("{turns} --seed 2")));
}

#[test]
fn a_sample_for_a_cloud_of_sines_is_heard_at_its_own_pitch_or_at_some_semitones() {
    let folder = Folder::new().with("tone.flac", TONE);
    let text = text_of(&folder, "cloud/glass-pad --sample cloud=tone.flac");
    assert!(text.contains("source = \"sample\"") && !text.contains("\nfrequency = "), "{text}");
    let text = text_of(
        &folder,
        "cloud/glass-pad --sample cloud=tone.flac --set cloud.frequency=-12st --set cloud.rate=12st",
    );
    assert!(text.contains("\nfrequency = 220\n") && text.contains("\nrate = 2\n"), "{text}");
}

#[test]
fn convert_joins_the_sounds_of_one_preset_with_the_patterns_of_another() {
    let folder = Folder::new();
    let [joined, kit, groove] = ["kit/8-bit --patterns groove/house", "kit/8-bit", "groove/house"]
        .map(|options| text_of(&folder, options));
    let between = |text: &str, from: &str, to: &str| {
        text.split_once(from).unwrap().1.split(to).next().unwrap().to_owned()
    };
    assert_eq!(between(&joined, "\n[kick]", "\n[pattern"), between(&kit, "\n[kick]", "\n[pattern"));
    for (from, to) in [("\n[pattern", "\0"), ("\n[sequencer]", "\n["), ("\nchain", "]")] {
        assert_eq!(between(&joined, from, to), between(&groove, from, to));
    }
}

#[test]
fn a_part_of_any_preset_goes_onto_any_pad_and_pads_can_be_swapped() {
    let folder = Folder::new();
    let text =
        text_of(&folder, "init --part perc=kick/boom --part clap=groove/house:bass --set perc.follows=kick");
    assert!(text.contains("[perc]\nmodel = \"sub\"\nname = \"Kick 2\"\nfollows = \"kick\"\n"), "{text}");
    assert!(text.contains("[clap]\nmodel = \"pluck\"\n"), "{text}");
    let swapped = text_of(&folder, "init --swap kick=cloud");
    assert!(
        swapped.contains("[kick]\nmodel = \"cloud\"\n")
            && swapped.contains("[cloud]\nmodel = \"sub\"\nname = \"Kick\"\n")
    );
}

#[test]
fn stems_and_packs_have_what_the_parts_play_under_the_parts_ids() {
    let kit = "format = 3\n[tom]\nmodel = 'sample'\nname = '../Sub'\nsample = 'tone.flac'\nfollows = 'kick'";
    let folder = Folder::new().with("tone.flac", TONE).with("kit.toml", kit);
    folder.print("render kit.toml --stems stems -o mix.wav");
    assert_eq!(folder.names_in("stems"), ["kick.wav", "tom.wav"]);
    folder.print("pack kit.toml --layers 1 --rounds 1 -o layered");
    folder.print("convert kit.toml --set tom.follows=none -o alone.toml");
    folder.print("pack alone.toml --layers 1 --rounds 1 -o alone");
    assert_eq!(folder.names_in("layered/kit_samples"), ["kick_v127_r1.wav"]);
    assert!(folder.names_in("alone/alone_samples").contains(&"tom_v127_r1.wav".to_owned()));
}

#[test]
fn one_file_holds_even_a_long_sample_and_is_found_by_name() {
    let folder = Folder::new().with("long.wav", steady(0.5, 5 << 20)).with("mine/readme.txt", "");
    let expected = folder.render("--sample kick=long.wav --hit kick --seconds 0.1");
    folder.print("convert init --sample kick=long.wav -o mine/whole.vstpreset");
    fs::remove_file(folder.0.path().join("long.wav")).unwrap();
    assert!(folder.render("whole --hit kick --seconds 0.1") == expected);
}

#[test]
fn missing_samples_are_found_in_a_folder_and_in_those_beside_it() {
    let kit =
        "format = 3\nsampler_a.sample = 'D:/Pack/Kicks/a.flac'\nsampler_b.sample = 'D:/Pack/Snares/b.flac'";
    let folder = Folder::new()
        .with("kit.toml", kit)
        .with("moved/Kicks/a.flac", TONE)
        .with("moved/Snares/B.flac", TONE);
    let text = text_of(&folder, "kit.toml --find-samples moved/Kicks");
    assert!(text.contains("\"moved/Kicks/a.flac\"") && text.contains("\"moved/Snares/B.flac\""), "{text}");
}

#[test]
fn presets_are_found_by_their_tags() {
    let folder = Folder::new().with("mine/own.toml", "format = 3\ntags = ['Dark', '808']");
    let names = |search: &str| {
        let list = folder.print(&format!("presets {search}"));
        Vec::from_iter(list.lines().map(|line| line.split(' ').next().unwrap().to_owned()))
    };
    assert!(
        ["kit/drum-machine", "snare/machine", "own"]
            .iter()
            .all(|name| names("808").contains(&name.to_string()))
    );
    assert_eq!(names("808 dark"), ["own"]);
    assert_eq!(names("acoustic kit")[0], "kit/acoustic");
    assert!(
        String::from_utf8(folder.run("presets zither").stderr).unwrap().contains("no preset has `zither`")
    );
}

#[test]
fn params_lists_the_keys_of_what_a_presets_parts_play() {
    let list = Folder::new().with("a.toml", "format = 3\ntom.model = 'cloud'").print("params a.toml");
    assert!(
        list.contains("\ntom.density ") && list.contains("\ntom.model ") && !list.contains("\ntom.drop ")
    );
}

#[test]
fn an_option_that_cannot_be_followed_says_why_and_writes_nothing() {
    let folder = Folder::new().with("tone.flac", TONE).with("a.toml", "format = 3");
    for (options, cause) in [
        ("--sample kik=tone.flac -o b.toml", "did you mean `kick`?"),
        ("--sample kick:70-3=tone.flac -o b.toml", "`70-3` is not a range of velocities"),
        ("--sample cloud.sample:1-3=tone.flac -o b.toml", "`cloud.sample` has no velocity layers"),
        ("--set kick.follows=kick -o b.toml", "`kick` would follow itself"),
        ("--set kick.colour=red -o b.toml", "`red` is not a colour"),
        ("--part tim=kick/boom -o b.toml", "there is no part `tim`"),
        ("--find-samples nowhere -o b.toml", "there is no such folder"),
        ("--patterns a.toml -o a.toml", "an input of the conversion"),
    ] {
        let output = folder.run(&format!("convert init {options}"));
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(!output.status.success() && error.contains(cause), "{options}: {error}");
    }
    assert_eq!(
        (folder.names_in("."), folder.read("a.toml")),
        (vec!["a.toml".to_owned(), "tone.flac".to_owned()], b"format = 3".to_vec())
    );
}
