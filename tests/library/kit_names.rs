//! Telling drums from their names, as packs spell them.

use crate::kit::PARTS;
use crate::kit_import::names::{Role, read_all};

fn described(role: Role) -> String {
    match role {
        Role::At(place) => format!("{}{}", PARTS[place.part].id, place.stroke.suffix().to_lowercase()),
        other => format!("{other:?}").to_lowercase(),
    }
}

#[test]
fn names_are_read_as_packs_spell_them() {
    for (role, names) in [
        (
            "kick",
            "BD|Kick 01|et1kick2|808Kick|TR909_BD_03|Bass Drum|bassdrum01|1-KdrumL-OHL|DR110KIK|Kicks/07|bombo|Kick Drums/Deep",
        ),
        ("snare", "SN|SD5050|Snr2|56-Snare-OHL|snare_top_OH|Snare Drum|sn/ST0TAS7|caixa|Snäre"),
        ("snare side stick", "Rim|RS|Rimshot|Side Stick|snare-sidestick|X-Stick"),
        ("snare rim", "Snare Rimshot|snare_rim"),
        ("clap", "CP|HANDCLP1|Hand Clap|808clap"),
        ("hat", "hh2|HiHat|hi-hat|Hats/04|HH 003b"),
        (
            "closed_hat",
            "Cl Hat|CH|chh33|HHCD2|hhclosed|HatClosed|closed_hat-808|12-HihatClosed-OHL|cymbal/closed/x|Closed HH OH|HhC",
        ),
        ("closed_hat pedal", "Pedal HH|foothat|HHats-PDL|phh"),
        ("open_hat", "OH|OH50|ohh|HHOD6|Hat Op|OpenHihat02|hihat_opened|Hats/Open/3|Open Hi-Hat"),
        ("open_hat half open", "Hat Semi-Open|half-open-hihat/hohh4"),
        ("tom", "LT50|Tom H-02|FloorTom|hitom|Toms/x|Rack Tom 2"),
        ("crash", "Crash Cymbal|CSHD0|cymbals/crash_17|cr"),
        ("crash china", "China|Crash China"),
        ("ride", "Ride|RIDED2|tn1ride|Cymbal Ride"),
        ("ride bell", "RideLBell|ride-cup"),
        ("cymbal", "CY0000|Cymbal"),
        ("perc cowbell", "CB|CowBell|808Cowbell"),
        ("perc low conga", "Conga L|low conga"),
        ("loop", "Kick Loop|Loops/Funk|beat_120bpm|Fill 3"),
        ("unknown", "001|Shatter|Strider|Customs|Thats it"),
    ] {
        for name in names.split('|') {
            assert_eq!(described(read_all([name])[0].role), role, "{name}");
        }
    }
}

#[test]
fn a_word_that_all_the_files_share_is_the_name_of_the_kit() {
    let roles = |names: &[&str]| {
        Vec::from_iter(read_all(names.iter().copied()).into_iter().map(|own| described(own.role)))
    };
    assert_eq!(roles(&["Kick Ass SD", "Kick Ass Kick", "Kick Ass CH"]), ["snare", "kick", "closed_hat"]);
    assert_eq!(roles(&["Loopy bd", "Loopy sd"]), ["kick", "snare"]);
    assert_eq!(roles(&["Kick 1", "Kick 2"]), ["kick", "kick"]);
}

#[test]
fn a_plain_drum_comes_before_an_unusual_one() {
    for [plain, unusual] in [
        ["Snare", "Snare Roll"],
        ["Kick", "Kick Reverse"],
        ["Kick 9", "Kick Snare"],
        ["Snare Top", "Snare Room"],
    ] {
        assert!(read_all([plain])[0].penalty < read_all([unusual])[0].penalty, "{unusual}");
    }
}
