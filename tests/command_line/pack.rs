//! `squall pack`.

use std::collections::HashMap;

use super::Folder;

type Region = HashMap<String, String>;

fn regions(folder: &Folder, map: &str) -> Vec<Region> {
    let text = String::from_utf8(folder.read(map)).unwrap();
    let opcodes = |line: &str| {
        line.split(' ').map(|pair| pair.split_once('=').unwrap()).map(|(a, b)| (a.into(), b.into())).collect()
    };
    text.lines().filter_map(|line| line.strip_prefix("<region> ")).map(opcodes).collect()
}

/// The regions that a player would choose between.
fn played(regions: &[Region], key: u8, velocity: u8) -> Vec<&Region> {
    let within = |region: &Region, low: &str, high: &str, value: u8| {
        (region[low].parse::<u8>().unwrap()..=region[high].parse().unwrap()).contains(&value)
    };
    let fits = |region: &&Region| {
        within(region, "lokey", "hikey", key) && within(region, "lovel", "hivel", velocity)
    };
    regions.iter().filter(fits).collect()
}

#[test]
fn a_pack_has_trimmed_layers_and_rounds_of_what_the_preset_plays() {
    let folder = Folder::new();
    folder.print("pack snare/ballad -o pack --bits 32");
    let regions = regions(&folder, "pack/ballad.sfz");
    let sound = |region: &Region| folder.wav(&format!("pack/{}", region["sample"])).1;
    let peak = |samples: &[f32]| samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    for key in [37, 38, 40] {
        assert!((1..=127).all(|velocity| played(&regions, key, velocity).len() == 3));
    }
    assert!(
        played(&regions, 36, 100).is_empty() && folder.names_in("pack/ballad_samples").len() == 2 * 4 * 3
    );

    let [first, second, _] = played(&regions, 38, 127)[..] else { panic!() };
    let take = sound(first);
    let rendered = folder.render("snare/ballad --note 38");
    assert!(take[..20_000] == rendered[..20_000] && take.len() < rendered.len() && take != sound(second));
    assert!(
        take[0] != 0.0 && peak(&take[take.len() - 20..]) < 1e-5 && peak(&take[take.len() - 1_000..]) > 1e-5
    );
    let peaks = [1, 40, 70, 100].map(|velocity| peak(&sound(played(&regions, 38, velocity)[0])));
    assert!(peaks.is_sorted() && (&*first["seq_position"], &*second["seq_position"]) == ("1", "2"));
}

#[test]
fn a_kit_chokes_its_hats_and_a_bass_covers_the_keyboard() {
    let folder = Folder::new();
    for preset in ["groove/psytrance", "bass/rolling"] {
        folder.print(&format!("pack {preset} -o pack --layers 1 --rounds 1 --rate 22050"));
    }
    let [kit, bass] = ["pack/psytrance.sfz", "pack/rolling.sfz"].map(|map| regions(&folder, map));
    let (closed, open) = (played(&kit, 42, 100)[0], played(&kit, 46, 100)[0]);
    assert!(open["off_by"] == closed["group"] && open["loop_mode"] == "one_shot");
    assert!(
        (35..=81).chain([90]).all(|key| played(&kit, key, 1).len() == 1) && played(&kit, 94, 1).is_empty()
    );
    assert!((0..=127).all(|key| played(&bass, key, 64).len() == 1));
    assert_eq!([&played(&bass, 33, 64)[0]["pitch_keycenter"], &bass[0]["ampeg_release"]], ["36", "0.02"]);
}

#[test]
fn two_packs_share_a_folder_and_no_text_of_the_users_reaches_a_map() {
    let text = "format = 1\ndescription = \"\\n#include \\\"evil\\\"\"\nkick.decay = 0.05";
    let folder = Folder::new().with("a#evil$x.toml", text).with("b.toml", "format = 1\nkick.decay = 0.1");
    folder.print("pack a#evil$x.toml -o pack --layers 1 --rounds 1");
    let [region] = &regions(&folder, "pack/a#evil$x.sfz")[..1] else { panic!() };
    let sample = folder.read(&format!("pack/{}", region["sample"]));
    folder.print("pack b.toml -o pack --layers 1 --rounds 1");
    assert_eq!(folder.read(&format!("pack/{}", region["sample"])), sample);
    let map = String::from_utf8(folder.read("pack/a#evil$x.sfz")).unwrap();
    assert!(!map.contains(['#', '$']) && !map.contains("include"));
}

#[test]
fn a_held_sound_has_a_loop_without_a_click_or_a_dip() {
    let folder = Folder::new().with("held.toml", "format = 2\nkeys = 'bass'\nbass.sustain = 1");
    folder.print("pack held.toml -o pack --layers 1 --rounds 1 --rate 22050");
    let regions = regions(&folder, "pack/held.sfz");
    assert_eq!(regions.len(), 6);
    for region in &regions {
        assert_eq!(region["loop_mode"], "loop_continuous");
        let [start, last] = ["loop_start", "loop_end"].map(|key| region[key].parse::<usize>().unwrap());
        let path = format!("pack/{}", region["sample"]);
        let points = [start as u32, last as u32, 0, 0].map(u32::to_le_bytes);
        assert!(folder.read(&path).ends_with(points.as_flattened()));

        let left = Vec::from_iter(folder.wav(&path).1.into_iter().step_by(2));
        assert!((left[last] - left[start - 1]).abs() < 1e-4 && last + 1 == left.len());
        let power = |run: &[f32]| run.iter().map(|sample| sample * sample).sum::<f32>();
        // The middle of the crossfade is no softer than both of the sounds that it joins.
        let [joined, ending, starting] =
            [last - 2_750, last - 7_000, start - 2_750].map(|at| power(&left[at - 1_350..at + 1_350]));
        assert!(joined > 0.7 * ending.min(starting) && ending > 1.0, "{joined} {ending} {starting}");
    }
}

#[test]
fn a_part_chokes_the_others_of_its_group_and_never_itself() {
    let folder = Folder::new().with("one.toml", "format = 2\nopen_hat.decay = 0.5").with(
        "three.toml",
        "format = 2\nkick.decay = 0.1\nclap.choke = 1\nclap.level = -6\ncrash.decay = 0.2\nride.decay = 0.2",
    );
    for name in ["one", "three"] {
        folder.print(&format!("pack {name}.toml -o pack --layers 1 --rounds 1 --rate 8000"));
    }
    assert!(regions(&folder, "pack/one.sfz").iter().all(|region| !region.contains_key("off_by")));
    let kit = regions(&folder, "pack/three.sfz");
    let chokes = |one: u8, other: u8| {
        let off_by = played(&kit, other, 100)[0].get("off_by");
        off_by.is_some() && played(&kit, one, 100).iter().any(|region| region.get("group") == off_by)
    };
    for (one, other) in [39, 42, 46].into_iter().flat_map(|one| [39, 42, 46].map(|other| (one, other))) {
        assert_eq!(chokes(one, other), one != other, "{one} {other}");
    }
    assert!(chokes(44, 46) && !chokes(44, 42) && chokes(80, 81) && !chokes(81, 81) && !chokes(36, 46));
}
