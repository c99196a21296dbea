//! A file is decoded and embedded once, loaded again when it changes, and freed when nothing uses it.

use std::fs::{self, File};
use std::path::Path;
use std::sync::{Arc, Weak};
use std::time::{Duration, SystemTime};

use super::audio_files::sparse_wav;
use super::editor::TestEditor;
use super::instance::Instance;
use crate::codecs::wav;
use crate::dsp::Sample;
use crate::kit::{Slot, catalog};
use crate::plugin::shared::Shared;
use crate::preset::{Preset, SampleFile, state, vstpreset};

fn slot(id: &str) -> Slot {
    crate::kit::Patch::default().sample_ids().into_iter().find(|(own, _)| own == id).unwrap().1
}

fn with_file(path: &Path, ids: &[&str]) -> Preset {
    Preset { samples: ids.iter().map(|id| (slot(id), SampleFile::at(path))).collect(), ..Preset::default() }
}

fn playing(shared: &Shared, id: &str) -> Weak<Sample> {
    Arc::downgrade(shared.assets.current().sample(slot(id)).unwrap())
}

/// Writes a file of a constant level. No two tests may use the same level, since they all share the cache.
fn write_level(path: &Path, level: f32, frames: usize) {
    fs::write(path, wav::encode(std::iter::repeat_n(level, frames), 1, 48_000, None)).unwrap();
}

const TOO_LONG_TO_EMBED: usize = 4_300_000;

fn assert_is_freed(sample: &Weak<Sample>) {
    let is_freed = (0..6_000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        sample.strong_count() == 0
    });
    assert!(is_freed);
}

#[test]
fn a_file_in_several_slots_is_decoded_and_embedded_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.wav");
    let ids = ["sampler_a.sample", "cloud.sample", "waveset.sample"];
    for frames in [100_000, TOO_LONG_TO_EMBED] {
        write_level(&path, 0.123, frames);
        let [first, second] = [(); 2].map(|()| Instance::new(Shared::default()));
        first.load_preset(&with_file(&path, &ids));
        assert!(first.save().len() < 410_000);
        if frames < TOO_LONG_TO_EMBED {
            fs::remove_file(&path).unwrap();
        }
        second.load(&first.save());
        let sample = playing(&first.shared, ids[0]);
        assert!(ids.iter().all(|id| playing(&second.shared, id).ptr_eq(&sample)));
        assert_eq!(sample.upgrade().unwrap().frames(), frames);
    }
}

#[test]
fn a_long_file_is_loaded_again_only_when_it_has_changed() {
    let mut editor = TestEditor::new();
    let path = editor.folder.path().join("long.wav");
    let id = "sampler_a.sample";
    let rewrite = |level: f32, seconds: u64| {
        write_level(&path, level, TOO_LONG_TO_EMBED);
        let time = SystemTime::UNIX_EPOCH + Duration::from_secs(seconds);
        File::options().write(true).open(&path).unwrap().set_modified(time).unwrap();
    };
    let level = |editor: &TestEditor| playing(&editor.shared, id).upgrade().unwrap().mono()[0];
    rewrite(0.1, 1_000);
    editor.load(&with_file(&path, &[id]));
    let first = playing(&editor.shared, id);
    editor.load(&editor.saved());
    assert!(playing(&editor.shared, id).ptr_eq(&first));

    rewrite(0.2, 2_000);
    editor.load(&editor.saved());
    assert_eq!(level(&editor), 0.2);
    rewrite(0.3, 3_000);
    editor.drop_on("Sampler A pad", &[&path]);
    assert_eq!(level(&editor), 0.3);
    // An edit of something else needs no file.
    fs::remove_file(&path).unwrap();
    editor.click("Sequencer");
    editor.click_at("Kick steps", 0.1, 0.5);
    assert_eq!(level(&editor), 0.3);
}

#[test]
fn a_sample_that_has_been_replaced_is_freed_without_a_save_though_the_window_has_shown_it() {
    let mut editor = TestEditor::new();
    let path = editor.folder.path().join("a.wav");
    let id = "sampler_a.sample";
    write_level(&path, 0.234, 1_000);
    let mut instance = Instance::new(editor.shared.clone()).active(48_000.0);
    editor.load(&with_file(&path, &[id]));
    editor.click_all(&["Sampler A pad", "Mixer"]);
    editor.harness.state_mut().close();
    instance.play(0.5);
    let sample = playing(&editor.shared, id);
    instance.load_preset(&Preset::default());
    assert!(sample.strong_count() > 0);
    instance.play(0.01);
    assert_is_freed(&sample);
}

#[test]
fn a_state_that_would_be_too_large_leaves_files_that_are_on_disk_to_their_paths() {
    let folder = tempfile::tempdir().unwrap();
    let mut preset = Preset::default();
    for (index, (_, slot)) in crate::kit::Patch::default()
        .sample_ids()
        .into_iter()
        .filter(|(_, slot)| *slot != catalog().frozen_slot)
        .enumerate()
    {
        let own_folder = folder.path().join(index.to_string());
        fs::create_dir(&own_folder).unwrap();
        preset.samples.insert(slot, sparse_wav(&own_folder, (16 << 20) - 44 - 2 * index as u64));
    }
    preset.embed_samples();
    let lost = preset.samples.values().next().unwrap().path.clone();
    fs::remove_file(&lost).unwrap();
    preset
        .samples
        .insert(catalog().frozen_slot, SampleFile::new("frozen.wav", Some(vec![7; 90 << 20][..].into())));

    let file = vstpreset::encode(&preset, vstpreset::INSTRUMENT_CLASS);
    assert!((180 << 20..=state::MAX_MEGABYTES << 20).contains(&(file.len() as u64)));
    let samples = vstpreset::decode(&file).unwrap().samples;
    assert!(
        samples.len() == preset.samples.len()
            && samples.values().all(|file| file.bytes.is_some() || file.path.is_file())
    );
}
