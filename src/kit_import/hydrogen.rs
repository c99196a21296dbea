//! Reading a kit of the Hydrogen drum machine.
//!
//! An instrument has a bare `filename` in the oldest layout, then `layer`s, and in the newest `instrumentComponent`s
//! that sound together, each with its layers.

use std::collections::BTreeSet;
use std::path::Path;

use roxmltree::{Document, Node, ParsingOptions};

use super::drum::{Choking, Drum, Format, Hit, Source, SourceKit};
use super::names::{self, Naming, Role};
use super::place::Place;
use crate::files::{Error, encoding};
use crate::preset::SampleFile;

pub const FILE_NAME: &str = "drumkit.xml";
pub const MAX_MEGABYTES: u64 = 16;
const MAX_NODES: u32 = 1_000_000;
const MAX_INSTRUMENTS: usize = 1_000;
/// The most components of an instrument, and the most layers of a component, that are read.
const MAX_COMPONENTS: usize = 64;
const MAX_LAYERS: usize = 256;

fn children<'a>(node: Node<'a, 'a>, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

fn text<'a>(node: Node<'a, 'a>, name: &'static str) -> Option<&'a str> {
    children(node, name).next()?.text().map(str::trim).filter(|text| !text.is_empty())
}

/// Old versions wrote numbers with the user's own decimal mark.
fn number(node: Node, name: &'static str) -> Option<f32> {
    text(node, name)?.replace(',', ".").parse().ok().filter(|number: &f32| number.is_finite())
}

fn gain(node: Node, name: &'static str) -> f32 {
    if text(node, "isMuted") == Some("true") {
        0.0
    } else {
        number(node, name).unwrap_or(1.0).clamp(0.0, 100.0)
    }
}

/// Returns whether some XML is a Hydrogen kit's, since other programs use the same name for theirs.
pub fn is_kit(bytes: &[u8]) -> bool {
    encoding::decode_or_latin_1(bytes).is_ok_and(|text| text.contains("<drumkit_info"))
}

/// Reads the XML of the kit at `path`. `find` gives the file for a name.
pub fn read(
    path: &Path,
    bytes: &[u8],
    find: &dyn Fn(&str) -> Option<SampleFile>,
) -> Result<SourceKit, Error> {
    let xml = encoding::decode_or_latin_1(bytes).map_err(|error| error.at(path.display()))?;
    let options = ParsingOptions { allow_dtd: true, nodes_limit: MAX_NODES, ..ParsingOptions::default() };
    let document = Document::parse_with_options(xml.trim_start(), options)
        .map_err(|error| Error::in_file(path, format_args!("the XML is damaged: {error}")))?;
    let root = document.root_element();
    match root.tag_name().name() {
        "drumkit_info" => {}
        "drumkit" => {
            return Err(Error::in_file(
                path,
                "this is a kit of DrumGizmo or another program, and not of Hydrogen",
            ));
        }
        other => {
            return Err(Error::in_file(
                path,
                format_args!("this is not a Hydrogen kit: it starts with <{other}>"),
            ));
        }
    }
    let mut reader = Reader { root, find, missing: BTreeSet::new(), ignored: BTreeSet::new() };
    let instruments = children(root, "instrumentList").flat_map(|list| children(list, "instrument"));
    let mut drums = Vec::from_iter(
        instruments.take(MAX_INSTRUMENTS).zip(1..).filter_map(|(own, count)| reader.drum(own, count)),
    );
    name_drums(&mut drums);
    Ok(SourceKit {
        name: text(root, "name")
            .map_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into(), str::to_owned),
        path: path.to_owned(),
        format: Format::Hydrogen,
        drums,
        is_mastered: false,
        remarks: super::report::remarks(path, reader.missing.iter(), &reader.ignored),
    })
}

struct Layer {
    component: usize,
    /// The lowest and the highest velocity, from 0 to 1.
    velocities: [f32; 2],
    takes_turns: bool,
    source: Source,
}

struct Reader<'a> {
    root: Node<'a, 'a>,
    find: &'a dyn Fn(&str) -> Option<SampleFile>,
    missing: BTreeSet<String>,
    ignored: BTreeSet<String>,
}

impl<'a> Reader<'a> {
    fn drum(&mut self, instrument: Node<'a, 'a>, count: usize) -> Option<Drum> {
        let mut components = Vec::from_iter(children(instrument, "instrumentComponent").take(MAX_COMPONENTS));
        components.extend(components.is_empty().then_some(instrument));
        let mut layers = Vec::new();
        for (index, &component) in components.iter().enumerate() {
            let mut nodes = Vec::from_iter(children(component, "layer").take(MAX_LAYERS));
            nodes.extend(nodes.is_empty().then_some(component));
            layers.extend(
                nodes.into_iter().filter_map(|node| self.layer(instrument, (index, component), node)),
            );
        }
        let follows_velocity = text(instrument, "applyVelocity") != Some("false");
        let hits = Hit::all(
            |velocity| turns_of(&layers, components.len(), f32::from(velocity) / 127.0),
            |index, velocity| {
                let source = layers[index].source.clone();
                Source { gain: source.gain * if follows_velocity { velocity / 127.0 } else { 1.0 }, ..source }
            },
        );
        self.ignored
            .extend((text(instrument, "isMuted") == Some("true")).then(|| "muted instruments".to_owned()));
        if hits.is_empty() {
            return None;
        }
        self.note_ignored(instrument);
        let name = text(instrument, "name").unwrap_or_default().replace('/', " ");
        let groups = Vec::from_iter(
            number(instrument, "muteGroup").filter(|&group| group >= 0.0).map(|group| group as i64),
        );
        Some(Drum {
            id: format!("instrument {count}/{name}"),
            name,
            key: number(instrument, "midiOutNote")
                .filter(|key| (0.0..128.0).contains(key))
                .map(|key| key as u8),
            hits,
            choking: Choking { choked_by: groups.clone(), groups, is_monophonic: false },
            ..Drum::default()
        })
    }

    /// In the older layouts, one node is the layer and its component, or the instrument too.
    fn layer(
        &mut self,
        instrument: Node<'a, 'a>,
        (index, component): (usize, Node<'a, 'a>),
        layer: Node<'a, 'a>,
    ) -> Option<Layer> {
        let name = text(layer, "filename")?;
        let Some(file) = (self.find)(name) else {
            self.missing.insert(name.to_owned());
            return None;
        };
        let mut nodes = vec![instrument, component, layer];
        nodes.dedup();
        let mut shared =
            children(self.root, "componentList").flat_map(|list| children(list, "drumkitComponent"));
        let shared = shared
            .find(|&own| text(own, "id") == text(component, "component_id"))
            .map_or(1.0, |own| gain(own, "volume"));
        let [left, right] = ["pan_L", "pan_R"].map(|name| number(instrument, name).unwrap_or(1.0).max(0.0));
        let pan =
            number(instrument, "pan").unwrap_or((right - left) / left.max(right).max(f32::MIN_POSITIVE));
        let frame = |name| {
            number(layer, name)
                .filter(|_| text(layer, "ismodified") == Some("true"))
                .map(|frame| frame as usize)
        };
        let selection = text(component, "sampleSelectionAlgo").or(text(instrument, "sampleSelectionAlgo"));
        let semitones =
            number(layer, "pitch").unwrap_or(0.0) + number(instrument, "pitchOffset").unwrap_or(0.0);
        Some(Layer {
            component: index,
            velocities: [number(layer, "min").unwrap_or(0.0), number(layer, "max").unwrap_or(1.0)],
            takes_turns: matches!(selection, Some("ROUND_ROBIN" | "RANDOM")),
            source: Source {
                gain: shared
                    * gain(instrument, "volume")
                    * nodes.iter().map(|&node| gain(node, "gain")).product::<f32>(),
                pan: pan.clamp(-1.0, 1.0),
                semitones: semitones.clamp(-48.0, 48.0),
                start_frame: frame("startframe").unwrap_or(0),
                end_frame: frame("endframe").filter(|&end| end > 0),
                ..Source::of(file)
            },
        })
    }

    fn note_ignored(&mut self, instrument: Node) {
        let differs = |name, neutral: f32| number(instrument, name).is_some_and(|value| value != neutral);
        let settings = [
            ("filters", text(instrument, "filterActive") == Some("true") && differs("filterCutoff", 1.0)),
            ("envelopes", differs("Attack", 0.0) || differs("Sustain", 1.0)),
            ("random pitch", differs("randomPitchFactor", 0.0)),
            ("hi-hat pressure groups", differs("isHihat", -1.0)),
        ];
        self.ignored
            .extend(settings.into_iter().filter(|(_, is_set)| *is_set).map(|(name, _)| name.to_owned()));
    }
}

/// Returns the layers that sound together in each turn. A component plays the first that has the velocity, unless its
/// layers take turns.
fn turns_of(layers: &[Layer], components: usize, velocity: f32) -> Vec<Vec<usize>> {
    let of_component = |component: usize| {
        let plays = |layer: &Layer| {
            layer.component == component && (layer.velocities[0]..=layer.velocities[1]).contains(&velocity)
        };
        let mut own = Vec::from_iter((0..layers.len()).filter(|&index| plays(&layers[index])));
        own.truncate(if layers[*own.first()?].takes_turns { MAX_LAYERS } else { 1 });
        Some(own)
    };
    let components = Vec::from_iter((0..components).filter_map(of_component));
    let count = components.iter().map(Vec::len).max().unwrap_or(0);
    (0..count).map(|turn| components.iter().map(|own| own[turn % own.len()]).collect()).collect()
}

/// An instrument whose name says nothing goes by its file's, and then by its key if that is not shared.
fn name_drums(drums: &mut [Drum]) {
    let files = Vec::from_iter(drums.iter().map(|drum| {
        drum.main_source().file.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }));
    let by_files = names::read_all(files.iter().map(String::as_str));
    let by_names = names::read_all(drums.iter().map(|drum| drum.name.as_str()));
    let keys = Vec::from_iter(drums.iter().map(|drum| drum.key));
    let counts_instruments =
        keys.len() > 3 && keys.windows(2).all(|pair| pair[1] == pair[0].map(|key| key + 1));
    for (((drum, file), by_file), by_name) in drums.iter_mut().zip(files).zip(by_files).zip(by_names) {
        let is_own_key = keys.iter().filter(|&&key| key == drum.key).count() == 1;
        let by_key =
            drum.key.filter(|_| is_own_key).and_then(Place::on_key).filter(|place| place.kind().is_some());
        let by_key = by_key.map(|place| Naming {
            role: Role::At(place.unpitched()),
            is_doubtful: counts_instruments,
            penalty: 1,
        });
        let said = [Some(by_name), Some(by_file), by_key]
            .into_iter()
            .flatten()
            .find(|naming| naming.role != Role::Unknown);
        drum.naming = said.unwrap_or_default();
        drum.naming.is_doubtful &= by_file.is_doubtful || by_file.role != by_name.role;
        if !drum.name.contains(char::is_alphabetic) {
            drum.name = file;
        }
    }
}
