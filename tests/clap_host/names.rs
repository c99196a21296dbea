//! What a host shows for keys, and lays out on a controller.

use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::note_name::{NoteNameBuffer, PluginNoteName};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_host::events::Match;

use super::host::{Host, Send};
use super::{calls::Call, state_of};

fn name_of(host: &mut Host, key: u16) -> Option<String> {
    let plugin = host.instance.plugin_handle();
    let mut buffer = NoteNameBuffer::new();
    let names = plugin.get_extension::<PluginNoteName>().unwrap();
    (0..names.count(&plugin)).find_map(|index| {
        let note =
            names.get(&plugin, index as u32, &mut buffer).filter(|note| note.key == Match::Specific(key))?;
        Some(String::from_utf8(note.name.to_vec()).unwrap())
    })
}

#[test]
fn keys_have_the_names_of_what_they_play_and_the_host_hears_of_a_move() {
    let mut host = Host::new();
    for (key, name) in [
        (0, "Pattern 1"),
        (36, "Kick"),
        (37, "Snare Side Stick"),
        (47, "Tom +3"),
        (81, "Open Triangle"),
        (94, "Deep Note"),
    ] {
        assert_eq!(name_of(&mut host, key).unwrap(), name);
    }
    assert_eq!(name_of(&mut host, 100), None);

    let [louder, moved] =
        [("Clap Level", "0"), ("Clap Key", "36")].map(|(name, text)| host.setting(name, text));
    for (setting, announcements) in [(louder, 0), (moved, 1)] {
        host.play(64, &[(0, setting)]);
        assert_eq!(host.take_name_changes(), announcements);
    }
    assert_eq!(name_of(&mut host, 36).unwrap(), "Kick and Clap");

    let general_midi = host.setting("Key Map", "general_midi");
    host.play(64, &[(0, general_midi)]);
    assert_eq!((host.take_name_changes(), name_of(&mut host, 60).unwrap()), (1, "High Bongo".into()));

    assert!(host.load(&state_of("bass/acid")));
    assert_eq!((host.take_name_changes(), name_of(&mut host, 36)), (1, None));
}

#[test]
fn each_part_has_a_full_page_of_remote_controls() {
    let mut host = Host::new();
    let params = host.all_params();
    let plugin = host.instance.plugin_handle();
    let pages = plugin.get_extension::<PluginRemoteControls>().unwrap();
    let mut buffer = RemoteControlsPageBuffer::new();
    assert_eq!(pages.count(&plugin), 36);
    for index in 0..20 {
        let page = pages.get(&plugin, index, &mut buffer).unwrap();
        let names = page.param_ids.map(|id| &params.iter().find(|param| Some(param.id) == id).unwrap().name);
        assert!(
            index < 4 || names.iter().all(|name| name.as_bytes().starts_with(page.page_name)),
            "{names:?}"
        );
    }
}

#[test]
fn the_first_remote_page_has_the_macros_under_their_names() {
    let mut host = Host::new();
    let state = state_of(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/modulated.toml"));
    for is_new in [true, false] {
        assert!(host.load(&state));
        assert_eq!(host.calls.take().contains(&Call::RescanNames), is_new);
    }
    let params = host.all_params();
    let plugin = host.instance.plugin_handle();
    let pages = plugin.get_extension::<PluginRemoteControls>().unwrap();
    let mut buffer = RemoteControlsPageBuffer::new();
    let ids = pages.get(&plugin, 0, &mut buffer).unwrap().param_ids;
    let names = ids.map(|id| params.iter().find(|param| Some(param.id) == id).unwrap().name.as_str());
    assert_eq!([names[0], names[1], names[7]], ["Grit (Macro 1)", "Macro 2", "Macro 8"]);
}

fn visited_host() -> Host {
    let mut host = Host::new();
    assert!(host.load(&state_of(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/visiting.toml"))));
    host
}

#[test]
fn a_parts_name_reaches_its_keys_and_its_output() {
    let mut host = visited_host();
    assert_eq!(
        [45, 47, 39].map(|key| name_of(&mut host, key).unwrap()),
        ["Sub layer", "Sub layer +3", "Cloud 2"]
    );
    let port_name = |host: &mut Host, index: u32| {
        let (plugin, mut buffer) = (host.instance.plugin_handle(), AudioPortInfoBuffer::new());
        let ports = plugin.get_extension::<PluginAudioPorts>().unwrap();
        String::from_utf8(ports.get(&plugin, index, false, &mut buffer).unwrap().name.to_vec()).unwrap()
    };
    let was_told =
        |host: &mut Host| host.instance.access_shared_handler(|handlers| handlers.port_names.take());
    assert!(was_told(&mut host));
    assert_eq!([0, 1, 2].map(|index| port_name(&mut host, index)), ["Output", "Out 1", "Out 2: Sub layer"]);

    let moved = host.setting("Kick Output", "2");
    host.play(64, &[(0, moved)]);
    host.idle();
    assert!(was_told(&mut host));
    assert_eq!(port_name(&mut host, 2), "Out 2: Kick, Sub layer");
}

#[test]
fn a_knob_has_the_name_and_the_unit_of_a_visiting_control_and_turns_it_on_its_sample() {
    let mut host = visited_host();
    assert!(host.calls.take().contains(&Call::RescanNames));
    assert_eq!([host.shown("Tom Knob 1: Cutoff"), host.shown("Kick Knob 1")], ["300 Hz", "50 %"]);

    let open = host.setting("Tom Knob 1: Cutoff", "8 kHz");
    let closed = host.play(9_600, &[(0, Send::Note(45))]).swap_remove(2);
    let opened = visited_host().play(9_600, &[(0, Send::Note(45)), (4_800, open)]).swap_remove(2);
    assert!(closed[0][..4_800] == opened[0][..4_800]);
    let treble =
        |samples: &[f32]| samples[6_000..].windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f32>();
    assert!(treble(&opened[0]) > 10.0 * treble(&closed[0]));
}
