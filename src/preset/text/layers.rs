//! The layers of a sample as text: a `[[part.layer]]` for each.

use toml::de::DeValue;

use super::values::{Node, TomlSource, lines, path_to_toml, value_to_toml};
use crate::files::Error;
use crate::params::{Control, Controls};
use crate::preset::SampleFile;
use crate::voices::sampler::{Layer, MAX_LAYERS};

pub const KEY: &str = "layer";
const VELOCITY: &str = "velocity";
/// The controls that follow the two ends of the range of velocities.
const OTHERS: &[Control] = Layer::LIST.split_at(2).1;

pub fn write_layer(prefix: &str, file: &SampleFile, layer: Layer) -> String {
    let (values, defaults) = (layer.values(), Layer::defaults().values());
    let mut entries = vec![("sample".to_owned(), path_to_toml(&file.path))];
    if values[..2] != defaults[..2] {
        entries.push((VELOCITY.to_owned(), format!("[{}, {}]", layer.softest, layer.hardest)));
    }
    let changed = OTHERS.iter().zip(&values[2..]).filter(|(control, value)| **value != control.default);
    entries.extend(changed.map(|(control, &value)| (control.key.to_owned(), value_to_toml(control, value))));
    format!("\n[[{prefix}.{KEY}]]\n{}", lines(&entries))
}

impl TomlSource<'_> {
    /// Reads one layer, or a list of them.
    pub fn read_layers(&self, id: &str, node: &Node) -> Result<Vec<(SampleFile, Layer)>, Error> {
        let nodes = match node.get_ref() {
            DeValue::Table(_) => std::slice::from_ref(node),
            _ => self.list(id, node, 1..=MAX_LAYERS)?,
        };
        nodes.iter().map(|node| self.read_layer(id, node)).collect()
    }

    fn read_layer(&self, id: &str, table: &Node) -> Result<(SampleFile, Layer), Error> {
        let mut values = Layer::defaults().values();
        self.read_fields(id, table, OTHERS, &mut values[2..], &["sample", VELOCITY])?;
        let mut file = None;
        for (key, node) in self.table(id, table)? {
            let name = format!("{id}.{key}");
            if key == "sample" {
                file = Some(SampleFile::at(self.path(&name, node)?));
            } else if key == VELOCITY {
                for (value, end) in values.iter_mut().zip(self.list(&name, node, 2..=2)?) {
                    *value = self.value(&name, &Layer::softest.control(), end)?;
                }
                if values[0] > values[1] {
                    return Err(self.error(node, format_args!("`{name}` must give the lower velocity first")));
                }
            }
        }
        let file = file.ok_or_else(|| self.error(table, format_args!("this `{id}` has no `sample`")))?;
        Ok((file, Layer::read(values)))
    }
}
