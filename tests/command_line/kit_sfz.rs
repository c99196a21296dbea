//! `squall kit` with an SFZ file.

use super::Folder;
use super::kit_files::{Heard, assert_near, wav};

/// The file `s/N.wav` is a tone of N hertz.
fn with_sfz(text: &str) -> Folder {
    let names = [100, 200, 300, 400, 500, 600].map(|hz| (format!("s/{hz}.wav"), hz as f32));
    Folder::new().with_tones(&names.each_ref().map(|(name, hz)| (name.as_str(), *hz))).with("a.sfz", text)
}

fn opened(text: &str) -> Folder {
    let folder = with_sfz(text);
    folder.print("kit a.sfz -o kit.toml");
    folder
}

#[test]
fn headers_inherit_and_variables_includes_and_key_names_are_read() {
    let text = "\u{feff}// A kit\r\n<control> default_path=S\\ #define $K c2 #define $KEY 38\r\n\
        <global> volume=-6 /* key=1\r\n key=2 */ <master> transpose=12 <group> key=$K <region>sample=100.wav\r\n\
        <master><group>key=$KEY #include \"parts/snare.txt\"\r\n\
        <region> key=F#2 volume=0 sample = with space.wav tune=-1200 // <region> key=46 sample=600.wav\r\n\
        <global><region> lokey=41 hikey=45 pitch_keycenter=45 sample=400.wav locc1=1 <region> key=bb2 sample=600.wav";
    let folder = with_sfz(text)
        .with("parts/snare.txt", "<region> sample=300.wav")
        .with_tones(&[("s/with space.wav", 1_000.0)]);
    folder.print("kit a.sfz -o kit.toml");
    folder.assert_plays(&[(36, 200.0), (38, 300.0), (42, 500.0), (46, 600.0)]);
    assert_near(folder.key(46).level_db() - folder.key(38).level_db(), 6.0, 0.2);
}

#[test]
fn velocity_ranges_sequences_and_chance_become_layers() {
    let folder = opened(
        "<control>default_path=s/ <group>key=36 <region>hivel=63 sample=100.wav <region>lovel=64 sample=200.wav
        <group>key=38 seq_length=2 <region>seq_position=2 sample=400.wav <region>seq_position=1 sample=300.wav
        <group>key=42 <region>hirand=0.333 sample=500.wav <region>lorand=0.33 sample=600.wav",
    );
    for (note, hz) in [
        ("36:63", 100.0),
        ("36:64", 200.0),
        ("38", 300.0),
        ("38 --seed 2", 400.0),
        ("42", 500.0),
        ("42 --seed 2", 600.0),
    ] {
        assert_near(folder.key(note).hz(), hz, 5.0);
    }
    assert_near(folder.key("38:64").level_db() - folder.key(38).level_db(), -11.9, 1.6);
    assert_eq!(folder.kit_text().matches(".layer]]").count(), 6);
}

#[test]
fn pan_offsets_and_controllers_at_rest_set_the_mix() {
    let folder = opened(
        "<control>default_path=s/ set_cc20=127 set_cc21=0 <global>amp_veltrack=0 sample=400.wav
        <region>key=36 <region>key=38 pan=-100 <region>key=39 offset=6000 <region>key=42 end=2400
        <region>key=46 amplitude_oncc20=50 volume_oncc21=12 <region>key=49 pan_oncc20=100 pan_curvecc20=1",
    );
    let plain = folder.key(36);
    assert_near(folder.key("36:10").level_db(), plain.level_db(), 0.1);
    assert!(folder.key(38).side_db(1) < -60.0 && folder.key(49).side_db(0) < -60.0);
    assert_near(folder.key(39).level_db() - plain.level_db(), -9.0, 0.5);
    assert!(folder.key(42).0[5_200..].iter().all(|sample| sample.abs() < 1e-4));
    assert_near(folder.key(46).level_db() - plain.level_db(), -6.0, 0.2);
}

#[test]
fn a_kit_is_as_loud_in_a_groove_as_alone_and_a_hot_one_leaves_headroom() {
    let peak_db =
        |heard: Heard| 20.0 * heard.0.iter().fold(0.0, |peak, sample| sample.abs().max(peak)).log10();
    let folder = opened("<region>key=36 sample=s/400.wav").with("low.toml", "format = 3\nmaster.level = -9");
    assert_near(peak_db(folder.key(36)), -12.0, 0.2);
    folder.print("kit a.sfz --into low.toml -o kit.toml");
    assert_near(peak_db(folder.key(36)), -12.0, 0.2);
    let hot = opened("<region>key=36 sample=s/400.wav volume=12 <region>key=38 sample=s/400.wav");
    assert_near(peak_db(hot.key(36)), -6.0, 0.2);
    assert_near(peak_db(hot.key(38)), -18.0, 0.2);
}

#[test]
fn several_microphones_are_mixed_at_their_levels_and_pitches() {
    let folder = opened(
        "<control>default_path=s/ <group>key=38 <region>sample=100.wav <region>sample=300.wav volume=-6 transpose=12
        <region>sample=500.wav locc30=1 <region>sample=400.wav trigger=attack lovel=100",
    );
    let (hard, soft) = (folder.key(38), folder.key("38:90"));
    assert_near(hard.db_at(400.0), hard.db_at(100.0), 0.5);
    assert_near(hard.db_at(600.0) - hard.db_at(100.0), -11.7, 1.0);
    assert!(hard.db_at(500.0) < hard.db_at(100.0) - 25.0 && soft.db_at(400.0) < soft.db_at(100.0) - 25.0);
}

#[test]
fn choke_groups_carry_over_and_one_key_that_stops_two_does_not_link_them() {
    let folder = opened(
        "<control>default_path=s/ <region>key=36 group=7 sample=100.wav <region>key=49 off_by=7 sample=300.wav
        <region>key=51 off_by=7 sample=500.wav <region>key=38 group=2 off_by=2 sample=200.wav
        <region>key=39 group=2 off_by=2 sample=600.wav",
    );
    assert!(folder.chokes(49, 36, 300.0) && folder.chokes(39, 38, 600.0) && folder.chokes(38, 39, 200.0));
    assert!(!folder.chokes(49, 51, 300.0) && !folder.chokes(38, 36, 200.0));
}

#[test]
fn a_kit_with_other_keys_goes_by_its_names_and_the_pedal_gives_both_hats() {
    let tones = [("Kick.wav", 100.0), ("Snare.wav", 200.0), ("x.wav", 3_000.0)];
    let folder = with_sfz(
        "<region>key=60 sample=Kick.wav <region>key=61 sample=Snare.wav <group>group_label=Hi-hat <region>key=62 sample=x.wav",
    );
    let folder = folder.with_tones(&tones);
    folder.print("kit a.sfz -o kit.toml");
    folder.assert_plays(&[(36, 100.0), (38, 200.0), (42, 3_000.0)]);
    opened("<group>key=42 <region>hicc4=63 sample=s/500.wav end=5000 <region>locc4=64 sample=s/600.wav")
        .assert_plays(&[(42, 500.0), (46, 600.0)]);
}

#[test]
fn one_line_names_what_was_ignored_and_another_what_is_missing() {
    let folder = with_sfz(
        "<effect>type=reverb <region>key=36 sample=s/100.wav cutoff=9 cutoff_cc1=1 volume=loud\n<region>key=x sample=s/200.wav",
    );
    let line = folder.warning("kit a.sfz -o kit.toml");
    let list = "ignored: <effect>, cutoff, cutoff_ccN, the wrong value `key=x` in line 2 of a.sfz, the wrong value `volume=loud` in line 1";
    assert!(line.contains(list), "{line}");
    let folder = with_sfz(
        "<region>key=36 sample=s/100.wav <region>key=38 sample=gone.wav <region>key=39 sample=lost.wav",
    );
    assert!(
        folder.warning("kit a.sfz -o kit.toml").contains("the sample `gone.wav` is missing (and 1 more)")
    );
}

#[test]
fn a_loop_of_includes_and_a_flood_of_text_get_one_line() {
    let doubling =
        String::from_iter((1..40).map(|step| format!("#define $V{step}x $V{0}x$V{0}x\n", step - 1)));
    for (text, cause) in [
        ("\n#include \"b.txt\"", "b.txt: line 1: the includes form a loop: `./a.sfz` is already being read"),
        ("#include \"gone.txt\"", "a.sfz: line 1: the included file `gone.txt` is missing"),
        (&doubling, "larger than the limit of 32 MB"),
        ("", "it has no drums"),
    ] {
        let error = with_sfz(text).with("b.txt", "#include \"./a.sfz\"").refusal("kit a.sfz -o kit.toml");
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_kit_that_is_too_large_loses_turns_before_forces_on_every_drum_alike() {
    let region = |key: u8, force: u8, turn: u8| {
        format!(
            "<region>key={key} lovel={} hivel={} seq_length=30 seq_position={turn} sample=s/{force}00.wav tune={turn}\n",
            21 * force - 20,
            21 * force
        )
    };
    let all = [54, 56, 69, 70]
        .into_iter()
        .flat_map(|key| (1..=6).flat_map(move |force| (1..=30).map(move |turn| region(key, force, turn))));
    let folder = with_sfz(&String::from_iter(all.chain(["<region>key=60 sample=s/100.wav".to_owned()])));
    let line = folder.warning("kit a.sfz -o kit.toml");
    assert!(
        line.contains("limit of 512 layers on a part, so each drum keeps up to 127 layers: 509 of 721"),
        "{line}"
    );
    for (note, hz) in [("54:10", 100.0), ("70:50", 300.0), ("69:127", 600.0)] {
        assert_near(folder.key(note).hz(), hz, 8.0);
    }
}

#[test]
fn a_mix_counts_against_the_limit_with_the_length_of_its_longest_microphone() {
    let turn = |turn: u8| {
        format!(
            "<group>key=38 seq_length=9 seq_position={turn} <region>sample=s/300.wav <region>sample=room.wav volume=-{turn}\n"
        )
    };
    let room = wav((0..60 * 48_000).map(|frame| if frame < 480 { 0.1 } else { 0.0 }));
    let folder = with_sfz(&String::from_iter((1..=9).map(turn))).with("room.wav", room);
    let line = folder.warning("kit a.sfz -o kit.toml");
    assert!(line.contains("limit of 180 MB, so each drum keeps up to 8 layers: 8 of 9"), "{line}");
}

#[test]
fn a_pack_comes_back_within_a_decibel_on_each_key() {
    let text = "format = 2\ncrash.decay = 0.5\nride.decay = 0.5\nmaster.reverb_decay = 0.2\nbass.sustain = 1";
    let folder = Folder::new().with("own.toml", text);
    folder.print("pack own.toml -o pack --layers 2 --rounds 1 --rate 22050");
    folder.print("kit pack -o kit.toml");
    let map = String::from_utf8(folder.read("pack/own.sfz")).unwrap();
    let regions = Vec::from_iter(map.lines().filter(|line| line.starts_with("<region>")));
    assert!(regions.len() > 120);
    // One render plays every key in turn, and cuts each off before the next.
    let value = |region: &str, opcode: &str| {
        region.split(' ').find_map(|word| word.strip_prefix(opcode)).unwrap().to_owned()
    };
    let note = |region: &&str| {
        [
            0,
            0x99,
            value(region, "lokey=").parse().unwrap(),
            value(region, "hivel=").parse().unwrap(),
            48,
            0xb9,
            120,
            0,
            48,
            120,
            0,
        ]
    };
    let track = Vec::from_iter(regions.iter().flat_map(note).chain([0, 0xff, 0x2f, 0]));
    let midi =
        [&b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk"[..], &(track.len() as u32).to_be_bytes(), &track].concat();
    let folder = folder.with("keys.mid", midi);
    let played = folder.render("kit.toml --midi keys.mid --rate 22050");
    for (region, hit) in regions.iter().zip(played.chunks(22_050)) {
        let mut packed = folder.wav(&format!("pack/{}", value(region, "sample="))).1;
        packed.truncate(11_000);
        let error_db = Heard(hit[..11_000].to_vec()).level_db() - Heard(packed).level_db();
        assert!(error_db.abs() < 0.2, "{error_db} dB for {region}");
    }
    for key in [36, 38, 42] {
        let [own, back] = ["own", "kit"].map(|name| {
            Heard(folder.render(&format!("{name}.toml --note {key}:100 --seconds 0.2 --rate 22050")))
        });
        assert_near(back.level_db(), own.level_db(), 1.0);
    }
    let held = folder.render("kit.toml --note 90 --hold 9");
    assert!(
        Heard(held[800_000..850_000].to_vec()).level_db() > Heard(held[..50_000].to_vec()).level_db() - 10.0
    );
    assert!(held.len() < 10 * 96_000);
}
