//! No command writes over what it reads, or writes two things to one file.

use super::{Folder, TWO_HITS};

const TONE: &[u8] = include_bytes!("../fixtures/tone.flac");
const SCALE: &str = "Fifths\n2\n3/2\n2/1\n";

fn playing(sample: &str) -> String {
    format!("format = 2\n[sampler_a]\nsample = '{sample}'\n")
}

#[test]
fn an_output_that_is_an_input_is_refused_and_nothing_is_written() {
    let own_take = "own_samples/sampler_a_v127_r1.wav";
    let files: [(&str, Vec<u8>); 13] = [
        ("s/kick.wav", TONE.into()),
        ("s/input.wav", TONE.into()),
        ("s/snare.wav", TWO_HITS.into()),
        ("tone.toml", TONE.into()),
        ("beat.toml", TWO_HITS.into()),
        ("scale.toml", SCALE.into()),
        (own_take, TONE.into()),
        ("own.toml", playing(own_take).into()),
        ("kit.toml", playing("s/kick.wav").into()),
        ("odd.toml", playing("tone.toml").into()),
        ("map.sfz", playing("s/kick.wav").into()),
        ("mine/a.toml", playing("../s/kick.wav").into()),
        ("mine/b.toml", "format = 2".into()),
    ];
    let folder = files.iter().fold(Folder::new(), |folder, (name, bytes)| folder.with(name, bytes));
    for line in [
        "render --hit kick --sample sampler_a=s/kick.wav --stems s -o out.wav",
        "render --input s/input.wav --stems ./s/../s --returns -o out.wav",
        "render --midi s/snare.wav --stems s -o out.wav",
        "render kit.toml --hit kick --stems s -o out.wav",
        "render kit.toml -o s/kick.wav",
        "render kit.toml --sample sampler_a=tone.toml -o s/kick.wav",
        "render a -o s/kick.wav",
        "render b --hit kick -o mine/b.toml",
        "render groove/house --bars 1 --sample cloud=s/kick.wav --midi-out s/kick.wav -o out.wav",
        "convert odd.toml -o tone.toml",
        "convert beat.toml --into init -o beat.toml",
        "convert init --tuning scale.toml -o scale.toml",
        "morph odd.toml --variation 1 -o tone.toml",
        "morph init --to odd.toml -o tone.toml",
        "fit s/kick.wav --into odd.toml -o tone.toml",
        "pack own.toml --layers 1 --rounds 1 -o .",
        "pack map.sfz --layers 1 --rounds 1 -o .",
    ] {
        let output = folder.run(line);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(1) && message.contains("would be overwritten"),
            "{line}: {message}"
        );
        assert!(files.iter().all(|(name, bytes)| folder.read(name) == *bytes), "{line}");
        assert!(
            !folder.names_in(".").iter().any(|name| name.starts_with('.') || name == "out.wav"),
            "{line}"
        );
    }
    // A part that is silent has no stem.
    folder.warning("render --hit clap --sample sampler_a=s/kick.wav --stems s -o out.wav");
}

#[test]
fn two_outputs_cannot_be_one_file() {
    let folder = Folder::new();
    for options in
        ["--stems s --midi-out s/./kick.wav -o a.wav", "--stems s -o s/kick.wav", "--midi-out ./a -o a"]
    {
        let output = folder.run(&format!("render groove/house --bars 1 {options}"));
        assert!(String::from_utf8(output.stderr).unwrap().contains("name the same file"), "{options}");
        assert!(!output.status.success() && folder.names_in(".") == ["s"] && folder.names_in("s").is_empty());
    }
}

#[test]
fn fits_into_one_preset_at_once_each_add_their_table() {
    let folder = &Folder::new().with("kit.toml", "format = 2");
    let parts = ["kick", "snare", "tom", "clap"];
    folder.print("render --hit snare -o hit.wav");
    std::thread::scope(|scope| {
        for part in parts {
            scope.spawn(move || {
                folder.print(&format!("fit hit.wav --part {part} --into kit.toml -o kit.toml"))
            });
        }
    });
    let text = String::from_utf8(folder.read("kit.toml")).unwrap();
    assert_eq!(text.matches("source = \"hit.wav\"").count(), parts.len());
    assert_eq!(folder.names_in("."), ["hit.wav", "kit.toml"]);
}
