//! Public MIDI files, which are not part of the project. `docs/testing.md` says where they go.

use std::path::PathBuf;

use super::measure::db;
use super::take::Take;
use crate::codecs::midi;
use crate::engine::Action;
use crate::kit::PARTS;

pub fn midi_files(folder: &str) -> Vec<PathBuf> {
    let folder = PathBuf::from(std::env::var_os("SQUALL_TEST_DATA").unwrap()).join("midi").join(folder);
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "mid")).collect()
}

#[test]
#[ignore = "needs SQUALL_TEST_DATA"]
fn real_drummers_play_init_with_every_hit_heard_no_clipping_and_a_fair_balance() {
    let part_on_key: Vec<_> =
        (0..128).map(|key| Take::dry().note(0.0, key).parts_heard().first().copied()).collect();
    let mut levels = vec![Vec::new(); PARTS.len()];
    let files = midi_files("groove");
    assert_eq!(files.len(), 45);
    for path in files {
        let score = midi::load(&path).unwrap().score;
        let take = Take { actions: score.actions.clone(), ..Take::of("init").set("master.ceiling", "off") };
        let mut hits_left = score
            .actions
            .iter()
            .filter_map(|(seconds, action)| match action {
                Action::NoteOn { key, .. } => {
                    Some((*seconds, part_on_key[usize::from(*key)].expect("a key plays nothing")))
                }
                _ => None,
            })
            .peekable();

        // The render is made in overlapping stretches, to keep the stems of a long performance out of memory.
        for start in (0..=score.seconds as usize).step_by(20).map(|start| start as f64) {
            let take = Take { start_seconds: Some(start - 2.0), ..take.clone() };
            let (mix, stems) = take.render_mix_and_stems(22.1);
            assert!(db(mix.peak()) < -1.0, "{} reaches the ceiling", path.display());
            while let Some((seconds, part)) = hits_left.next_if(|(seconds, _)| *seconds < start + 20.0) {
                let part = super::take::part_index(part);
                let onset = (seconds - start + 2.0) as f32;
                let hit = stems[part].during(onset..onset + 0.05);
                assert!(db(hit.peak()) > -50.0, "{}: the hit at {seconds} s is lost", path.display());
                levels[part].push(hit.rms_db());
            }
        }
    }
    let medians = levels.iter_mut().filter(|hits| !hits.is_empty()).map(|hits| {
        hits.sort_by(f32::total_cmp);
        hits[hits.len() / 2]
    });
    let medians: Vec<f32> = medians.collect();
    // The levels are unweighted, so the kick measures far louder than it sounds beside a hat.
    assert!(medians.iter().all(|level| (-44.0..-18.0).contains(level)), "{medians:?}");
}

#[test]
#[ignore = "needs SQUALL_TEST_DATA"]
fn the_standard_test_files_play_or_have_no_notes() {
    for path in midi_files("smf-jazz-soft") {
        let name = path.file_name().unwrap().to_str().unwrap();
        match midi::load(&path) {
            Ok(midi::MidiFile { score, .. }) => {
                let take = Take { actions: score.actions, ..Take::of("init") };
                assert!(take.render(score.seconds.min(30.0)).peak() > 0.05, "{name}");
            }
            Err(error) => {
                assert!(error.to_string().contains("has no notes"), "{error}");
                assert!(["empty", "silence", "gm1-enable"].iter().any(|word| name.contains(word)), "{name}");
            }
        }
    }
}
