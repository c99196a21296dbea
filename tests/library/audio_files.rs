//! Decoding. The `tone` fixtures hold a tenth of a second of 1 kHz at half scale and 44.1 kHz.

use std::io::{Cursor, Seek, Write};
use std::path::{Path, PathBuf};

use super::measure::{Sound, assert_near, tone};
use crate::codecs::audio::{self, Sink};
use crate::files::Error;
use crate::preset::{Preset, SampleFile, state};

#[derive(Debug, Default, PartialEq)]
pub struct Decoded {
    pub rate: f64,
    pub channels: usize,
    pub samples: Vec<f32>,
}

impl Sink for Decoded {
    fn begin(&mut self, rate: f64, channels: usize, _: Option<u64>) -> Result<(), Error> {
        self.rate = rate;
        self.channels = channels;
        Ok(())
    }

    fn write(&mut self, samples: &[f32]) -> Result<(), Error> {
        self.samples.extend(samples);
        Ok(())
    }
}

pub fn decode(bytes: &[u8]) -> Result<Decoded, Error> {
    let mut decoded = Decoded::default();
    audio::decode(Box::new(Cursor::new(bytes.to_vec())), &mut decoded).map(|()| decoded)
}

pub fn chunk(tag: &[u8], contents: &[u8]) -> Vec<u8> {
    [tag, &(contents.len() as u32).to_le_bytes(), contents, &[0][..contents.len() % 2]].concat()
}

/// A format chunk at 8 kHz.
pub fn format(tag: u16, channels: u16, bytes: u16, extension: &[u8]) -> Vec<u8> {
    let fields = [tag, channels, 8_000, 0, 0, 0, channels * bytes, 8 * bytes].map(u16::to_le_bytes);
    chunk(b"fmt ", &[fields.as_flattened(), extension].concat())
}

pub fn wav(chunks: &[&[u8]]) -> Vec<u8> {
    [&b"RIFF\0\0\0\0WAVE"[..], &chunks.concat()].concat()
}

pub const TONES: [&[u8]; 11] = [
    include_bytes!("../fixtures/tone.flac"),
    include_bytes!("../fixtures/tone.ogg"),
    include_bytes!("../fixtures/tone.mp3"),
    include_bytes!("../fixtures/tone-ima.wav"),
    include_bytes!("../fixtures/tone-ms.wav"),
    include_bytes!("../fixtures/tone.w64"),
    include_bytes!("../fixtures/tone.caf"),
    include_bytes!("../fixtures/tone-alac.caf"),
    include_bytes!("../fixtures/tone-alac.m4a"),
    include_bytes!("../fixtures/tone-aac.m4a"),
    include_bytes!("../fixtures/tone-aac.caf"),
];

#[test]
fn other_encodings_and_containers_give_the_tone_from_its_first_sample() {
    let expected = Sound::at_rate(44_100.0, 0.1, tone(1_000.0));
    for (index, bytes) in TONES.into_iter().enumerate() {
        let decoded = decode(bytes).unwrap();
        assert_eq!((decoded.rate, decoded.channels), (44_100.0, 1));
        // IMA ADPCM and AAC fill their last blocks, and this Wave64 file counts its padding.
        let max_samples = if [3, 5, 9].contains(&index) { 2 * 4_410 } else { 4_410 };
        assert!((4_410..=max_samples).contains(&decoded.samples.len()), "{index}: {}", decoded.samples.len());
        assert!(Sound::mono(decoded.samples, 44_100.0).minus(&expected).rms_db() < -30.0, "{index}");
    }
}

#[test]
fn an_mp3_with_no_length_tag_plays_to_its_end() {
    // A second of noise and then a second of near silence, so that its first bit rate misleads.
    assert_near(
        decode(include_bytes!("../fixtures/untagged.mp3")).unwrap().samples.len() as f32,
        16_000.0,
        2_000.0,
    );
}

#[test]
fn an_aiff_written_to_a_pipe_plays_to_its_end() {
    let common = b"COMM\0\0\0\x12\0\x01\0\0\0\0\0\x10\x40\x0b\xfa\0\0\0\0\0\0\0";
    let file = [&b"FORM\0\0\0\0AIFF"[..], common, b"SSND", &[0; 12], &[0x40, 0, 0xe0, 0]].concat();
    assert_eq!(decode(&file).unwrap(), Decoded { rate: 8_000.0, channels: 1, samples: vec![0.5, -0.25] });
}

#[test]
fn a_caf_file_plays_though_it_was_piped_padded_or_cut_off() {
    let (plain, lossless) = (TONES[6], TONES[7]);
    let whole = decode(plain).unwrap();
    let length = plain.windows(4).position(|tag| tag == b"data").unwrap() + 4;
    assert!(decode(&[&plain[..length], &[0xff; 8], &plain[length + 8..]].concat()).unwrap() == whole);
    assert!(decode(&[lossless, &[0]].concat()).unwrap() == whole);
    assert!(decode(&plain[..plain.len() - 821]).unwrap().samples == whole.samples[..3_999]);
}

#[test]
fn wav_headers_load_as_recorders_and_converters_write_them() {
    let floats = [0.5f32, -0.25].map(f32::to_le_bytes);
    let floats = floats.as_flattened();
    let float_format = format(3, 1, 4, &[]);
    let data = chunk(b"data", floats);
    let extensible = [&[22, 0, 32, 0, 4, 0, 0, 0, 3, 0, 0, 0][..], &[0; 12]].concat();
    let sizes = chunk(b"ds64", [0u64, 8, 2].map(u64::to_le_bytes).as_flattened());
    let files = [
        wav(&[&format(0xfffe, 1, 4, &extensible), &data]),
        wav(&[&format(3, 1, 4, &extensible), &data]),
        wav(&[&chunk(b"bext", b"odd"), &data, &chunk(b"iXML", b"\xff"), &float_format]),
        wav(&[&float_format, b"data\xff\xff\xff\xff", floats]),
        wav(&[&float_format, b"data\0\0\0\0", floats]),
        [
            &b"RF64\xff\xff\xff\xffWAVE"[..],
            &sizes,
            &float_format,
            b"data\xff\xff\xff\xff",
            floats,
            &chunk(b"LIST", b"INFO"),
        ]
        .concat(),
    ];
    for file in files {
        assert_eq!(decode(&file).unwrap(), Decoded { rate: 8_000.0, channels: 1, samples: vec![0.5, -0.25] });
    }
}

#[test]
fn a_refusal_names_its_cause() {
    let cases = [
        (Vec::new(), "the file is empty"),
        (b"Just some text, not audio.".to_vec(), "not a WAV, AIFF, CAF, FLAC"),
        (b"\0\0\0\x20ftypM4A ".to_vec(), "the audio is damaged"),
        (b"wvpk....".to_vec(), "WavPack, is not supported"),
        (wav(&[&format(0x31, 1, 1, &[]), &chunk(b"data", b"..")]), "GSM 6.10, is not supported"),
        (wav(&[&format(1, 1, 8, &[]), &chunk(b"data", b"..")]), "64-bit integer PCM, is not supported"),
        (wav(&[&format(1, 1, 2, &[])]), "no data chunk"),
    ];
    for (bytes, message) in cases {
        let error = decode(&bytes).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn damaged_files_are_loaded_or_refused_and_never_panic() {
    let plain = wav(&[&format(1, 2, 2, &[]), &chunk(b"data", &[7; 40])]);
    for good in TONES.into_iter().chain([&plain[..]]) {
        for at in 0..good.len().min(80) {
            for bytes in [
                good[..at].to_vec(),
                [&good[..at], &[0], &good[at + 1..]].concat(),
                [&good[..at], &[0xff], &good[at + 1..]].concat(),
            ] {
                // The bytes do not go through `SampleFile`, which would catch a panic.
                let outcome = audio::load(Box::new(Cursor::new(bytes)));
                assert!(outcome.map_or_else(
                    |error| !error.to_string().is_empty(),
                    |sample| sample.at(1.5, 1.0)[0].is_finite()
                ));
            }
        }
    }
}

#[test]
fn samples_that_are_not_numbers_become_silence() {
    let floats = [f32::NAN, 0.5, f32::INFINITY].map(f32::to_le_bytes);
    let sample = audio::load(Box::new(Cursor::new(wav(&[
        &format(3, 1, 4, &[]),
        &chunk(b"data", floats.as_flattened()),
    ]))))
    .unwrap();
    assert_eq!([0.0, 1.0, 2.0].map(|position| sample.at(position, 1.0)[0]), [0.0, 0.5, 0.0]);
}

/// A WAV file of silence that takes no room on the disk.
pub fn sparse_wav(folder: &Path, bytes: u64) -> SampleFile {
    let path = folder.join("long.wav");
    let mut file = std::fs::File::create(&path).unwrap();
    file.write_all(&wav(&[&format(1, 1, 2, &[]), b"data", &(bytes as u32).to_le_bytes()])).unwrap();
    let length = file.stream_position().unwrap() + bytes;
    file.set_len(length).unwrap();
    SampleFile::at(path)
}

#[test]
fn a_file_over_twenty_minutes_is_refused_by_its_header() {
    let folder = tempfile::tempdir().unwrap();
    for bytes in [2 * (20 * 60 * 8_000 + 1), 4_000_000_000] {
        assert!(
            sparse_wav(folder.path(), bytes)
                .decode()
                .err()
                .unwrap()
                .to_string()
                .ends_with("longer than the limit of 20 minutes")
        );
    }
}

#[test]
fn state_embeds_a_sample_of_up_to_16_mb_and_refers_to_a_larger_one() {
    let folder = tempfile::tempdir().unwrap();
    let (_, place) = crate::kit::Patch::default().sample_ids().into_iter().next().unwrap();
    for (file_bytes, is_embedded) in [(16 << 20, true), ((16 << 20) + 2, false)] {
        let mut preset = Preset::default();
        preset.samples.insert(place, sparse_wav(folder.path(), file_bytes - 44));
        preset.embed_samples();
        let bytes = state::encode(&preset);
        assert_eq!(bytes.len() > 1_000, is_embedded);
        assert!(state::decode(&bytes[..]).unwrap() == preset);
    }
}

fn public_files(folder: &str) -> Vec<PathBuf> {
    let folder = PathBuf::from(std::env::var_os("SQUALL_TEST_DATA").unwrap()).join(folder);
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths
        .filter(|path| !["json", "txt", "md"].contains(&path.extension().unwrap().to_str().unwrap()))
        .collect()
}

fn decode_file(path: &Path) -> Result<Decoded, Error> {
    let decoded = decode(&std::fs::read(path).unwrap())?;
    assert_eq!(SampleFile::at(path).decode()?.frames(), decoded.samples.len() / decoded.channels);
    Ok(decoded)
}

#[test]
#[ignore = "needs SQUALL_TEST_DATA"]
fn every_public_aiff_file_has_its_expected_values() {
    for path in public_files("audio/aiff-toisto") {
        let expected: serde_json::Value =
            serde_json::from_slice(&std::fs::read(path.with_extension("json")).unwrap()).unwrap();
        let decoded = decode_file(&path).unwrap();
        let name = path.display();
        let frames = decoded.samples.len() / decoded.channels;
        let shape =
            ["sampleRate", "channels", "samplesPerChannel"].map(|key| expected[key].as_f64().unwrap());
        assert_eq!([decoded.rate, decoded.channels as f64, frames as f64], shape, "{name}");

        // The expected values are in the file's own units.
        let bits = expected["sampleSize"]
            .as_i64()
            .filter(|_| expected["codec"].as_str().unwrap().starts_with("pcm"))
            .unwrap_or(16);
        let full_scale = 2f64.powi(8 * ((bits as i32 + 7) / 8) - 1);
        let (scale, zero) = match expected["codec"].as_str().unwrap() {
            "pcm_bef" => (1.0, 0.0),
            "pcm_beu" => (full_scale, full_scale),
            _ => (full_scale, 0.0),
        };
        for key in ["startSamples", "endSamples"] {
            for (channel, values) in expected[key].as_array().into_iter().flatten().enumerate() {
                let values = values.as_array().unwrap();
                let first = if key == "startSamples" { 0 } else { frames - values.len() };
                for (frame, value) in (first..).zip(values) {
                    let sample = f64::from(decoded.samples[frame * decoded.channels + channel]);
                    let is_right = value.as_f64().map_or(!sample.is_finite(), |value| {
                        (sample - (value - zero) / scale).abs() <= 3e-6 * sample.abs().max(1.0)
                    });
                    assert!(
                        is_right,
                        "{name}: frame {frame} of channel {channel} is {}, not {value}",
                        sample * scale
                    );
                }
            }
        }
    }
}

#[test]
#[ignore = "needs SQUALL_TEST_DATA"]
fn every_public_flac_file_matches_its_own_header_and_any_checksum() {
    for path in ["audio/flac-cellar", "drums/muldjord", "drums/sonic-pi"].into_iter().flat_map(public_files) {
        let file = std::fs::read(&path).unwrap();
        let decoded = decode_file(&path).unwrap();
        let fields = u64::from_be_bytes(*file[18..].first_chunk().unwrap());
        let bits = (fields >> 36 & 31) as usize + 1;
        assert_eq!((decoded.rate as u64, decoded.channels as u64), (fields >> 44, (fields >> 41 & 7) + 1));
        assert!([0, (decoded.samples.len() / decoded.channels) as u64].contains(&(fields & 0xf_ffff_ffff)));
        if file[26..42] == [0; 16] {
            continue;
        }
        let word = |sample: &f32| {
            ((sample * (1 << (bits - 1)) as f32) as i32).to_le_bytes().into_iter().take(bits.div_ceil(8))
        };
        assert_eq!(
            md5::compute(decoded.samples.iter().flat_map(word).collect::<Vec<u8>>()).0,
            file[26..42],
            "{}",
            path.display()
        );
    }
}

#[test]
#[ignore = "needs SQUALL_TEST_DATA"]
fn every_public_wav_file_agrees_with_another_reader_or_is_refused_by_name() {
    for path in
        ["audio/wav-hound", "audio/wav-scipy", "drums/tr808-fischer"].into_iter().flat_map(public_files)
    {
        let name = path.file_name().unwrap().to_str().unwrap();
        let decoded = match decode_file(&path) {
            Ok(decoded) => decoded,
            Err(error) => {
                assert!(
                    ["36bit", "45bit", "53bit", "5S-64bit"].iter().any(|depth| name.contains(depth)),
                    "{name}: {error}"
                );
                assert!(error.to_string().ends_with("-bit integer PCM, is not supported"));
                continue;
            }
        };
        // hound reads neither RIFX nor RF64, but each such file has a plain twin.
        let twin = path.with_file_name(name.replace("-be", "-le").replace("-rf64", ""));
        let by_hound = hound::WavReader::open(twin).and_then(|reader| {
            let spec = reader.spec();
            let samples: Result<Vec<f32>, _> = match spec.sample_format {
                hound::SampleFormat::Float => reader.into_samples().collect(),
                hound::SampleFormat::Int => reader
                    .into_samples::<i32>()
                    .map(|sample| Ok(sample? as f32 / (1u32 << (spec.bits_per_sample - 1)) as f32))
                    .collect(),
            };
            Ok(Decoded { rate: spec.sample_rate.into(), channels: spec.channels.into(), samples: samples? })
        });
        match by_hound {
            Ok(expected) => {
                let shape = |audio: &Decoded| (audio.rate, audio.channels, audio.samples.len());
                assert_eq!(shape(&decoded), shape(&expected), "{name}");
                assert!(
                    decoded.samples.iter().zip(expected.samples).all(|(a, b)| (a - b).abs() < 1e-6),
                    "{name}"
                );
            }
            // What is left are scipy's test tones and ramps, which say in their names what they hold.
            Err(_) => {
                assert!(
                    name.contains(&format!("{}Hz", decoded.rate))
                        && name.contains(&format!("{}ch", decoded.channels)),
                    "{name}"
                );
                let sound = Sound::mono(decoded.samples, 1.0);
                assert_near(sound.peak(), 0.85, 0.15);
                assert!(
                    !name.contains("S-")
                        || name.contains(&format!("-{}S-", sound.left.len() / decoded.channels)),
                    "{name}"
                );
            }
        }
    }
}
