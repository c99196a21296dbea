//! `squall kit` with a Hydrogen kit.

use std::io::Write;

use super::Folder;
use super::kit_files::{assert_near, tone};

/// Each of the three layouts has one instrument or more.
const XML: &str = r#"<?xml version="1.0"?>
<drumkit_info xmlns="http://www.hydrogen-music.org/drumkit"><name>Three &amp; one</name>
<componentList><drumkitComponent><id>1</id><volume>0.5</volume></drumkitComponent></componentList><instrumentList>
<instrument><name>Crash</name><filename>5.wav</filename><volume>0,5</volume><muteGroup>3</muteGroup></instrument>
<instrument><name>Ride</name><filename>6.wav</filename><pan_L>1</pan_L><pan_R>0</pan_R><muteGroup>3</muteGroup></instrument>
<instrument><name>Kick</name><muteGroup>-1</muteGroup>
  <layer><filename>1.wav</filename><min>0</min><max>0.5</max></layer>
  <layer><filename>1.wav</filename><min>0.4</min><max>1</max><pitch>12</pitch></layer></instrument>
<instrument><name>Snare</name><muteGroup>-1</muteGroup>
  <instrumentComponent><component_id>0</component_id><layer><filename>3.wav</filename></layer></instrumentComponent>
  <instrumentComponent><component_id>1</component_id><gain>0.5</gain><layer><filename>4.wav</filename></layer></instrumentComponent></instrument>
<instrument><name>Third</name><midiOutNote>42</midiOutNote><instrumentComponent><sampleSelectionAlgo>ROUND_ROBIN</sampleSelectionAlgo>
  <layer><filename>5.wav</filename></layer><layer><filename>6.wav</filename></layer></instrumentComponent></instrument>
<instrument><name>Empty</name></instrument>
</instrumentList></drumkit_info>"#;

fn files() -> Vec<(String, Vec<u8>)> {
    let tones = (1..=6).map(|number| (format!("Kit/{number}.wav"), tone(100.0 * number as f32, 0.25)));
    tones.chain([("Kit/drumkit.xml".to_owned(), XML.into())]).collect()
}

/// Makes a header without the checks that would refuse a name which leads outside.
fn header(name: &str, size: u64, kind: tar::EntryType) -> tar::Header {
    let mut header = tar::Header::new_old();
    header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
    header.set_size(size);
    header.set_entry_type(kind);
    header.set_cksum();
    header
}

fn archive(files: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, bytes) in files {
        let mut header = header(&name[..name.len().min(99)], bytes.len() as u64, tar::EntryType::Regular);
        if name.len() > 99 {
            builder.append_data(&mut header, name, &bytes[..])
        } else {
            builder.append(&header, &bytes[..])
        }
        .unwrap();
    }
    builder.into_inner().unwrap()
}

fn compressed(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_layout_plays_with_its_layers_gains_and_mute_groups() {
    let folder = files().iter().fold(Folder::new(), |folder, (name, bytes)| folder.with(name, bytes));
    folder.print("kit Kit/drumkit.xml -o kit.toml");
    for (note, hz) in [
        ("36:63", 100.0),
        ("36:64", 200.0),
        ("42", 500.0),
        ("42 --seed 2", 600.0),
        ("49", 500.0),
        ("51", 600.0),
    ] {
        assert_near(folder.key(note).hz(), hz, 5.0);
    }
    assert_near(folder.key(49).level_db() - folder.key(42).level_db(), -6.0, 0.2);
    assert_near(folder.key("42:64").level_db() - folder.key(42).level_db(), -6.0, 1.0);
    assert_near(folder.key(38).db_at(400.0) - folder.key(38).db_at(300.0), -12.0, 0.5);
    assert!(folder.key(51).side_db(1) < -60.0);
    assert!(folder.chokes(49, 51, 500.0) && !folder.chokes(51, 36, 600.0));
    assert!(folder.kit_text().contains("The drums of Three & one."));
}

#[test]
fn an_archive_and_a_folder_give_the_same_kit_as_the_xml() {
    let long_names =
        Vec::from_iter(files().into_iter().map(|(name, bytes)| ("long/".repeat(30) + &name, bytes)));
    let folder = files().iter().fold(Folder::new(), |folder, (name, bytes)| folder.with(name, bytes));
    let folder = folder
        .with("plain.h2drumkit", archive(&long_names))
        .with("packed.H2DRUMKIT", compressed(&archive(&files())));
    let sounds = ["Kit/drumkit.xml", "Kit", "plain.h2drumkit", "packed.H2DRUMKIT"].map(|path| {
        folder.print(&format!("kit {path} -o kit.toml"));
        folder.render("kit.toml --note 36 --note 38 --note 42 --note 49")
    });
    assert!(sounds.iter().all(|sound| *sound == sounds[0]));
}

#[test]
fn an_archive_reads_and_writes_nothing_outside_itself() {
    let folder = Folder::new().with("in/secret.wav", tone(900.0, 0.5));
    let secret = folder.0.path().join("in/secret.wav").display().to_string();
    let mut files = files();
    files.last_mut().unwrap().1 = XML.replace("3.wav", &secret).replace("4.wav", "../secret.wav").into();
    files.extend(["../out.txt", "Kit/../../out.txt"].map(|name| (name.to_owned(), b"text".into())));
    let folder = folder.with("in/a.h2drumkit", archive(&files));
    assert!(folder.warning("kit in/a.h2drumkit -o in/kit.vstpreset").contains("is missing (and 1 more)"));
    assert_eq!(
        [folder.names_in(""), folder.names_in("in")].concat(),
        ["in", "a.h2drumkit", "kit.vstpreset", "secret.wav"]
    );
}

#[test]
fn a_wrong_archive_or_xml_is_refused_with_its_cause() {
    let whole = compressed(&archive(&files()));
    let huge = header("Kit/huge.wav", 2 << 30, tar::EntryType::Regular);
    let huge_name = header("././@LongLink", 2 << 30, tar::EntryType::GNULongName);
    for (name, bytes, cause) in [
        ("a.h2drumkit", compressed(huge.as_bytes()), "larger than the limit of 1024 MB"),
        ("a.h2drumkit", compressed(huge_name.as_bytes()), "larger than the limit of 1024 MB"),
        ("a.h2drumkit", whole[..whole.len() / 2].into(), "the archive is cut short"),
        ("a.h2drumkit", archive(&files()[..2]), "has no drumkit.xml"),
        ("a.h2drumkit", vec![b'x'; 2_000], "or it is damaged"),
        ("a.h2drumkit", b"PK\x03\x04".into(), "a ZIP archive"),
        ("drumkit.xml", XML[..400].into(), "the XML is damaged"),
        ("drumkit.xml", b"<drumkit/>".into(), "a kit of DrumGizmo"),
        ("drumkit.xml", XML.into(), "the sample `1.wav` is missing"),
        ("drumkit.xml", ("<drumkit_info>".to_owned() + &"<a>".repeat(200_000)).into(), "the XML is damaged"),
    ] {
        let error = Folder::new().with(name, bytes).refusal(&format!("kit {name} -o kit.toml"));
        assert!(error.contains(cause), "{error}");
    }
}
