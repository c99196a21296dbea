//! Fitted tables as preset text, and the factory's kits of them.

use super::measure::assert_near;
use super::take::{Take, part_index};
use crate::preset::Preset;

fn read(text: &str) -> Result<Preset, String> {
    Preset::from_toml(format!("format = 2\n{text}").as_bytes()).map_err(|error| error.to_string())
}

#[test]
fn a_table_can_be_written_by_hand_and_moved_to_another_part() {
    let preset = read("[kick]\nmodel = 'fitted'\n[kick.table]\nmodes = [['A2', '500 ms', -6, -90]]").unwrap();
    assert_eq!(preset.only_part(), Some(0));
    let mut other = Preset::default();
    other.copy_part(part_index("tom"), &preset, 0);
    assert_near(
        Take::with(&other).set("tom.reverb_send", 0).hit("tom").render(0.3).pitch_at(0.1),
        110.0,
        0.3,
    );
    other.copy_part(part_index("tom"), &Preset::default(), part_index("tom"));
    assert_eq!(other, Preset::default());
}

#[test]
fn a_table_for_the_side_stick_alone_leaves_the_built_in_snare() {
    let [built_in, own] = ["", "[snare.table]\narticulation = 'side_stick'\nmodes = [[900, 0.1, 0, 0]]"]
        .map(|table| Take::with(&read(&format!("[snare]\nmodel = 'fitted'\n{table}")).unwrap()));
    assert!(own.clone().note(0.0, 38).render(0.1) == built_in.note(0.0, 38).render(0.1));
    assert_near(own.note(0.0, 37).render(0.1).spectrum().strongest_hz(), 900.0, 10.0);
}

#[test]
fn a_wrong_table_is_refused_with_its_line_and_cause() {
    let too_many = format!("[[tom.table]]\nmodes = [{}]", "[100, 1, 0, 0],".repeat(513));
    for (text, error) in [
        ("[[tom.table]]\nmode = []", "line 3: `tom.table` has no `mode`"),
        (
            "[[tom.table]]\nmodes = [\n[100, 1, 0]]",
            "line 4: `tom.table.modes[]` must be a list of 4 to 5 values",
        ),
        ("[[tom.table]]\nmodes = [[100, 0, 0, 0]]", "line 3: tom.table.modes: decay: "),
        ("[[tom.table]]\nmodes = [[nan, 1, 0, 0]]", "line 3: tom.table.modes: frequency: "),
        (&too_many, "line 3: `tom.table.modes` must be a list of 0 to 512 values"),
        (
            "[[tom.table]]\npitch = [[0.1, 1],\n[0.1, 0]]",
            "line 4: each time in `tom.table.pitch` must be greater",
        ),
        ("[[tom.table]]\nnoise = [[0, -20]]", "must be a list of 33 values"),
        ("[[tom.table]]\n[[tom.table]]", "line 3: `tom.table` has two tables with the same"),
        ("tom.table = 'tom.wav'", "line 2: `tom.table` must be a list of 1 to 64 values"),
    ] {
        let found = read(text).unwrap_err();
        assert!(found.contains(error), "{found}");
    }
}

#[test]
fn the_kits_toms_rise_by_key_and_every_piece_is_darker_when_soft() {
    for kit in ["kit/acoustic", "kit/club", "kit/drum-machine"] {
        let take = Take::of(kit).set("master.reverb_level", -72);
        let pitches = [41, 43, 45, 47, 48, 50].map(|key| {
            take.clone().note(0.0, key).render(0.6).during(0.05..0.6).windowed_spectrum().strongest_hz()
        });
        assert!(pitches.is_sorted_by(|low, high| 1.04 * low < *high), "{kit}: {pitches:?}");
        for part in ["kick", "tom", "snare", "clap", "closed_hat", "open_hat", "crash", "ride"] {
            let [soft, hard] = [30, 127]
                .map(|velocity| take.clone().hit_at(0.0, part, velocity).render(0.5).spectrum().centre_hz());
            assert!(soft < 0.98 * hard, "{kit} {part}: {soft} Hz against {hard} Hz");
        }
    }
}
