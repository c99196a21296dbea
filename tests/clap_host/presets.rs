//! The factory's presets in a host's own browser.

use std::ffi::{CStr, CString};

use clack_extensions::preset_discovery::prelude::*;
use clack_host::prelude::HostError;

use super::calls::Call;
use super::host::{Host, Send, entry_and_info};
use super::{peak, state_of};

#[derive(Default)]
struct Listed {
    name: CString,
    key: CString,
    plugin: CString,
    description: CString,
    features: Vec<CString>,
}

#[derive(Default)]
struct Browser {
    locations: usize,
    presets: Vec<Listed>,
    /// The browser asks the plugin to stop after this many presets.
    room: usize,
}

impl IndexerImpl for Browser {
    fn declare_filetype(&mut self, _: FileType) -> Result<(), HostError> {
        Err(HostError::Message("none is expected"))
    }

    fn declare_location(&mut self, info: LocationInfo) -> Result<(), HostError> {
        self.locations += usize::from(matches!(info.location, Location::Plugin));
        Ok(())
    }

    fn declare_soundpack(&mut self, _: Soundpack) -> Result<(), HostError> {
        Err(HostError::Message("none is expected"))
    }
}

impl MetadataReceiverImpl for Browser {
    fn begin_preset(&mut self, name: Option<&CStr>, key: Option<&CStr>) -> Result<(), HostError> {
        self.presets.push(Listed {
            name: name.unwrap().into(),
            key: key.unwrap().into(),
            ..Listed::default()
        });
        if self.presets.len() < self.room { Ok(()) } else { Err(HostError::Message("enough")) }
    }

    fn add_plugin_id(&mut self, id: UniversalPluginId) {
        self.presets.last_mut().unwrap().plugin = id.id.into();
    }

    fn set_description(&mut self, description: &CStr) {
        self.presets.last_mut().unwrap().description = description.into();
    }

    fn add_feature(&mut self, feature: &CStr) {
        self.presets.last_mut().unwrap().features.push(feature.into());
    }

    fn on_error(&mut self, _: i32, _: Option<&CStr>) {}
    fn set_soundpack_id(&mut self, _: &CStr) {}
    fn set_flags(&mut self, _: Flags) {}
    fn add_creator(&mut self, _: &CStr) {}
    fn set_timestamps(&mut self, _: Option<Timestamp>, _: Option<Timestamp>) {}
    fn add_extra_info(&mut self, _: &CStr, _: &CStr) {}
}

fn listed(location: Location, room: usize) -> Vec<Listed> {
    let (entry, info) = entry_and_info();
    let id = entry
        .get_factory::<PresetDiscoveryFactory>()
        .unwrap()
        .get_provider_descriptor(0)
        .unwrap()
        .id()
        .unwrap();
    let mut provider = Provider::instantiate(Browser::default(), &entry, id, &info).unwrap();
    assert_eq!(provider.indexer().locations, 1);
    let mut browser = Browser { room, ..Browser::default() };
    provider.get_metadata(location, &mut browser);
    browser.presets
}

fn load(host: &mut Host, location: Location, key: Option<&CStr>) -> bool {
    let plugin = host.instance.plugin_handle();
    plugin.get_extension::<PluginPresetLoad>().unwrap().load_from_location(&plugin, location, key).is_ok()
}

#[test]
fn every_factory_preset_is_listed_under_its_plugin_and_loads() {
    let presets = listed(Location::Plugin, usize::MAX);
    let mut hosts = [Host::new(), Host::of_effect()];
    let folders = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/presets")).unwrap().flatten();
    assert_eq!(presets.len(), folders.map(|item| item.path().read_dir().map_or(1, Iterator::count)).sum());
    for preset in &presets {
        let is_effect = preset.key.to_bytes().starts_with(b"effect/");
        assert_eq!(&*preset.plugin, if is_effect { c"squall.effect" } else { c"squall.instrument" });
        assert!(!preset.description.is_empty(), "{:?}", preset.key);
        assert!(
            load(&mut hosts[usize::from(is_effect)], Location::Plugin, Some(&preset.key)),
            "{:?}",
            preset.key
        );
    }
    let wah = presets.iter().find(|preset| &*preset.key == c"bass/slow-wah").unwrap();
    assert_eq!((&*presets[0].name, &*wah.name, &*wah.features[0]), (c"Init", c"Bass: Slow wah", c"bass"));
    assert!(wah.features.contains(&c"long".into()));
}

#[test]
fn the_list_stops_when_the_host_says_so_and_a_file_has_none() {
    assert_eq!(listed(Location::Plugin, 3).len(), 3);
    assert!(listed(Location::File { path: c"/kit.toml" }, usize::MAX).is_empty());
}

#[test]
fn a_loaded_preset_sounds_as_its_state_does_and_the_host_is_told() {
    let (mut host, mut other) = (Host::new(), Host::new());
    assert!(
        load(&mut host, Location::Plugin, Some(c"groove/house")) && other.load(&state_of("groove/house"))
    );
    let calls = host.calls.take();
    assert!(
        [Call::Rescan, Call::RescanNames, Call::PresetLoaded].iter().all(|call| calls.contains(call)),
        "{calls:?}"
    );
    let sound = host.play(24_000, &[]).remove(0);
    assert!(peak(&sound[0]) > 0.1 && sound == other.play(24_000, &[]).remove(0));
}

#[test]
fn a_kit_that_the_host_loads_keeps_the_beat_going() {
    let mut host = Host::new();
    for name in [c"groove/house", c"kit/8-bit"] {
        assert!(load(&mut host, Location::Plugin, Some(name)));
    }
    assert_eq!(host.shown("Sequencer On"), "on");
    assert!(peak(&host.play(24_000, &[]).remove(0)[0]) > 0.1);
}

#[test]
fn a_preset_that_cannot_be_loaded_is_explained_and_the_sound_stays() {
    let mut host = Host::new();
    assert!(load(&mut host, Location::Plugin, Some(c"kick/boom")));
    let before = host.play(4_800, &[(0, Send::Note(36))]).remove(0);
    host.calls.take();
    for (location, key, cause) in [
        (Location::Plugin, Some(c"kick/none"), "the factory has no preset `kick/none`"),
        (Location::Plugin, None, "only the factory's presets"),
        (Location::File { path: c"/kit.toml" }, Some(c"init"), "only the factory's presets"),
    ] {
        assert!(!load(&mut host, location, key));
        assert!(
            host.instance.access_shared_handler(|shared| shared.preset_error.lock().unwrap().contains(cause))
        );
    }
    assert!(!host.calls.take().contains(&Call::PresetLoaded));
    assert!(host.play(4_800, &[(0, Send::Note(36))]).remove(0) == before);
}

#[test]
fn the_effect_opens_with_the_names_of_its_macros() {
    assert!(Host::of_effect().all_params().iter().any(|param| param.name == "Feedback (Macro 3)"));
}
