//! The `[[modulation]]` tables, the names of the macros and the drawings of the LFOs.

use super::values::{Node, TomlSource, list_to_toml};
use crate::files::Error;
use crate::kit::{
    LFOS, MACROS, MAX_MACRO_NAME_CHARS, MAX_ROUTES, Modulation, Patch, Route, RouteError, Section, Source,
};
use crate::voices::DrawingKind;

pub const KEY: &str = "modulation";
const DRAWING_KEY: &str = "drawing";

fn name_key(index: usize) -> String {
    format!("{}_name", Source::Macro(index).id())
}

/// The ids that are neither parameters nor routes.
pub fn other_ids() -> impl Iterator<Item = String> {
    (0..MACROS).map(name_key).chain(Section::LFOS.map(|section| section.id_of(DRAWING_KEY)))
}

/// The keys and the values that a section has besides its controls.
pub fn entries_of(modulation: &Modulation, section: Section) -> Vec<(String, String)> {
    let names = modulation
        .macro_names
        .iter()
        .enumerate()
        .filter(|(_, name)| !name.is_empty() && section == Section::GLOBAL);
    let names = names.map(|(index, name)| (name_key(index), toml::Value::from(name.as_str()).to_string()));
    let drawings = Section::LFOS
        .iter()
        .zip(&modulation.drawings)
        .filter(|(own, points)| **own == section && !points.is_empty());
    names.chain(drawings.map(|(_, points)| (DRAWING_KEY.to_owned(), list_to_toml(points)))).collect()
}

pub fn write_routes(routes: &[Route], patch: &Patch) -> String {
    let table = |Route { source, target, depth }: &Route| {
        let (source, target) = (source.id(), patch.id_of(*target));
        format!("\n[[{KEY}]]\nsource = \"{source}\"\ntarget = \"{target}\"\ndepth = {depth}\n")
    };
    routes.iter().map(table).collect()
}

impl TomlSource<'_> {
    /// Reads an entry if `id` is a macro's name or an LFO's drawing, and returns whether it is.
    pub fn read_modulation_entry(
        &self,
        id: &str,
        node: &Node,
        modulation: &mut Modulation,
    ) -> Result<bool, Error> {
        if let Some(index) = (0..MACROS).find(|&index| name_key(index) == id) {
            let name = self.text(id, node)?;
            if name.chars().count() > MAX_MACRO_NAME_CHARS || name.contains(char::is_control) {
                return Err(self.error(
                    node,
                    format_args!("`{id}` must be one line of up to {MAX_MACRO_NAME_CHARS} letters"),
                ));
            }
            name.clone_into(&mut modulation.macro_names[index]);
        } else if let Some(index) = (0..LFOS).find(|&index| Section::LFOS[index].id_of(DRAWING_KEY) == id) {
            modulation.drawings[index] = self.drawing(id, DrawingKind::Curve, node)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    pub fn read_routes(&self, node: &Node, patch: &Patch) -> Result<Vec<Route>, Error> {
        let tables = node.get_ref().as_array();
        let tables =
            tables.ok_or_else(|| self.error(node, format_args!("each route must start with `[[{KEY}]]`")))?;
        if let Some(extra) = tables.get(MAX_ROUTES) {
            return Err(self.error(extra, RouteError::TooMany));
        }
        tables.iter().map(|table| self.read_route(table, patch)).collect()
    }

    fn read_route(&self, table: &Node, patch: &Patch) -> Result<Route, Error> {
        let mut depth = [0.0];
        self.read_fields(KEY, table, &[Route::DEPTH], &mut depth, &["source", "target"])?;
        let entries = self.table(KEY, table)?;
        let node = |key: &str| {
            let found = entries.iter().find(|(own, _)| own == key).map(|&(_, node)| node);
            found.ok_or_else(|| self.error(table, format_args!("this route has no `{key}`")))
        };
        let (source, target, _) = (node("source")?, node("target")?, node("depth")?);
        Ok(Route {
            source: Source::find(self.text("source", source)?).map_err(|error| self.error(source, error))?,
            target: Route::find_target(self.text("target", target)?, patch)
                .map_err(|error| self.error(target, error))?,
            depth: depth[0],
        })
    }
}
