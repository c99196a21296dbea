//! Presets, samples and names that come from other machines.

use super::Folder;

const TONE: &[u8] = include_bytes!("../fixtures/tone.flac");

fn playing(sample: &str) -> String {
    format!("format = 2\n[sampler_a]\nsample = '{sample}'\n")
}

#[test]
fn a_sample_is_found_whatever_slashes_case_accents_or_folders_its_path_had() {
    let names =
        ["kit/Samples/Kick.wav", "kit/Samples/Cajo\u{301}n.wav", "kit/Près.wav", "kit/a.samples/Copy.wav"];
    let folder = names.iter().fold(Folder::new(), |folder, name| folder.with(name, TONE));
    let mut folder =
        folder.with("kit/Kick.wav", "another file").with("kit/a.toml", playing("Samples/Kick.wav"));
    let sound = folder.render("kit/a.toml");
    for path in [
        r"Samples\Kick.wav",
        "samples/kick.WAV",
        "Samples/CAJÓN.wav",
        "Pre\u{300}s.wav",
        r"C:\Music\Kit\Samples\Kick.wav",
        r"\\studio\share\samples\Kick.wav",
        "/Users/someone/Music/Près.wav",
        r"..\KIT\Samples\Kick.wav",
        "old name.samples/Copy.wav",
    ] {
        folder = folder.with("kit/a.toml", playing(path));
        assert!(folder.render("kit/a.toml") == sound, "{path}");
    }
}

#[test]
fn every_missing_sample_is_named_in_plain_words_and_keeps_its_path() {
    let folder = Folder::new().with("a.toml", playing(r"C:\Kit\One.wav") + "[sampler_b]\nsample = 'Two.wav'");
    for line in ["render a.toml --hit kick -o a.wav", "pack a.toml -o pack", "convert a.toml -o a.toml"] {
        let message = String::from_utf8(folder.run(line).stderr).unwrap();
        let is_named =
            |name: &str| message.contains(&format!("{name}.wav: cannot be read: the file is missing"));
        assert!(is_named("One") && is_named("Two"), "{line}: {message}");
    }
    assert!(String::from_utf8(folder.read("a.toml")).unwrap().contains("One.wav"));
    for line in [
        "render --midi gone.mid -o a.wav",
        "render --hit kick -o gone/a.wav",
        "render --hit kick -o a.toml/a",
    ] {
        let message = String::from_utf8(folder.run(line).stderr).unwrap();
        assert!(message.contains("cannot be") && !message.contains("os error"), "{message}");
    }
}

#[test]
fn what_a_mac_leaves_beside_a_file_is_passed_over() {
    let metadata = b"\0\x05\x16\x07\0\x02\0\0Mac OS X";
    let folder = ["mine/._Warm.toml", "mine/__MACOSX/._Warm.toml", "._a.flac"]
        .iter()
        .fold(Folder::new(), |folder, name| folder.with(name, metadata));
    let folder = folder.with("mine/Warm.toml", "format = 2").with("a.flac", TONE);
    assert_eq!(folder.print("presets").matches("Warm").count(), 1);
    assert!(folder.run("fit ._a.flac a.flac -o a.toml").status.success());
}

#[test]
#[cfg(unix)]
fn a_copied_sample_keeps_its_whole_name() {
    for name in ["Kick 12:30.wav", r"AC\DC.wav"] {
        let folder = Folder::new().with(&format!("in/{name}"), TONE).with("in/a.toml", playing(name));
        let folder = folder.with("out/b.toml", "");
        folder.print("convert in/a.toml -o out/b.toml");
        assert_eq!(folder.names_in("out/b.samples"), [name]);
        assert!(folder.render("out/b.toml") == folder.render("in/a.toml"));
    }
}

#[test]
fn packs_with_long_japanese_names_each_get_their_samples() {
    let names = ["一", "二"].map(|last| "太鼓".repeat(20) + last);
    let folder = names.iter().fold(Folder::new(), |folder, name| {
        folder.with(&format!("{name}.toml"), "format = 2\nkick.decay = 0.1")
    });
    for name in &names {
        folder.print(&format!("pack {name}.toml --layers 1 --rounds 1 -o pack"));
        let map = String::from_utf8(folder.read(&format!("pack/{name}.sfz"))).unwrap();
        assert!(folder.read(&format!("pack/{}", map.rsplit("sample=").next().unwrap().trim())).len() > 1_000);
    }
    assert_eq!(folder.names_in("pack").len(), 4);
}
