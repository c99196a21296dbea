//! `squall render --loop`.

use super::{Folder, TWO_HITS, largest_difference};

#[test]
fn a_loop_is_exactly_its_bars_with_the_tail_wrapped_round() {
    let folder = Folder::new();
    let options = "groove/house --bars 2 --set master.ceiling=off";
    let (looped, ringing) = (folder.render(&format!("{options} --loop")), folder.render(options));
    assert!(looped.len() == 2 * 184_320 && ringing.len() > looped.len() + 48_000);
    let mut wrapped = vec![0.0; looped.len()];
    ringing.iter().enumerate().for_each(|(index, sample)| wrapped[index % looped.len()] += sample);
    assert!(largest_difference(&looped, &wrapped) < 1e-6);
}

#[test]
fn a_tail_of_several_loops_stays_under_the_ceiling_and_stems_loop_too() {
    let folder = Folder::new()
        .with("a.toml", "format = 2\nkick = { decay = 10, level = 6 }\npattern.1.kick.steps = 'X...'");
    let mix = folder.render("a.toml --bars 1 --bpm 240 --loop --stems stems");
    assert!(mix.len() == 96_000 && mix.iter().all(|sample| sample.abs() < 1.0));
    assert_eq!(folder.wav("stems/kick.wav").1.len(), mix.len());
}

#[test]
fn a_midi_file_loops_at_its_end_and_a_single_hit_cannot() {
    let folder = Folder::new().with("song.mid", TWO_HITS);
    assert_eq!(folder.render("--midi song.mid --loop --set snare.decay=4").len(), 192_000);
    let refusal = String::from_utf8(folder.run("render --hit kick --loop -o out.wav").stderr).unwrap();
    assert!(refusal.contains("a loop needs a length"), "{refusal}");
}
