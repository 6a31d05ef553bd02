//! The native half of `Model`.

use serde_json::json;
use wasm_bindgen::prelude::*;
use wythe::export::{self, Export, Format};
use wythe::{Bounds, EditError, JoinAt, Keep, Section, document};

use crate::results::{self, Batch, Output, RenderMesh};

type Result<T> = std::result::Result<T, JsError>;

#[wasm_bindgen]
pub struct Model(pub(crate) wythe::Model);

fn unknown(id: &str) -> EditError {
    EditError::UnknownWall(id.to_owned())
}

fn point<const N: usize>(name: &str, numbers: &[f64]) -> Result<[f64; N]> {
    let point = <[f64; N]>::try_from(numbers)
        .ok()
        .filter(|point| !point.iter().any(|part| part.is_nan()));
    point.ok_or_else(|| JsError::new(&format!("{name} must be {N} numbers, not {numbers:?}")))
}

#[wasm_bindgen]
impl Model {
    pub fn name(&self) -> Option<String> {
        self.0.name().map(str::to_owned)
    }

    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    pub fn walls(&self) -> Batch {
        Batch::of(self.0.walls())
    }

    pub fn ids(&self) -> Vec<String> {
        let walls = self.0.walls();
        walls.map(|(wall, _)| wall.id().to_owned()).collect()
    }

    pub fn axis(&self, id: &str) -> Result<String> {
        self.0.wall(id).ok_or_else(|| unknown(id))?;
        Ok(json!(self.0.axis(id)).to_string())
    }

    /// It is empty if there is no such wall.
    pub fn wall(&self, id: &str) -> Batch {
        Batch::of(self.0.wall(id).into_iter())
    }

    /// `namesakes` is how many walls before this one have its id.
    pub fn render_mesh(&self, id: &str, namesakes: usize, solid: usize) -> Result<RenderMesh> {
        let wall = if namesakes == 0 {
            self.0.wall(id)
        } else {
            self.0.walls().filter(|it| it.0.id() == id).nth(namesakes)
        };
        let mesh = wall.and_then(|(_, built)| Some(built.render_mesh(built.solids().get(solid)?)));
        Ok(mesh.ok_or_else(|| unknown(id))?.into())
    }

    pub fn describe(&self, id: &str) -> Result<String> {
        let wall = self.0.describe(id).ok_or_else(|| unknown(id))?;
        Ok(document::write_wall(&wall)?)
    }

    pub fn joins(&self) -> Vec<String> {
        self.0.joins().map(document::write_join).collect()
    }

    pub fn auto_joins(&self) -> bool {
        self.0.has_auto_joins()
    }

    pub fn surface_names(&self) -> Vec<String> {
        self.0.surfaces().map(|(name, _)| name.to_owned()).collect()
    }

    pub fn surface(&self, name: &str) -> Option<String> {
        self.0.surface(name).map(document::write_surface)
    }

    /// Each name is followed by its shape.
    pub fn voids(&self) -> Vec<String> {
        let voids = self.0.voids();
        voids
            .flat_map(|(name, shape)| [name.to_owned(), document::write_shape(shape)])
            .collect()
    }

    pub fn rooms(&self, z: f64) -> Result<String> {
        if !z.is_finite() {
            return Err(JsError::new("rooms need a finite height"));
        }
        Ok(results::rooms(&self.0.rooms(z)).to_string())
    }

    pub fn update(&self, bytes: &[u8], options: &str) -> Result<Output> {
        let options = crate::Options::read(options)?.for_update();
        Ok(wythe::ifc::update_from_model(bytes, &self.0, &options)?.into())
    }

    pub fn quantities(&self, id: &str) -> Result<String> {
        let quantities = self.0.quantities(id).ok_or_else(|| unknown(id))?;
        Ok(results::quantities(&quantities).to_string())
    }

    pub fn pick(&self, origin: &[f64], direction: &[f64]) -> Result<Option<String>> {
        let origin = point::<3>("origin", origin)?;
        let direction = point::<3>("direction", direction)?;
        let hit = self.0.pick(origin, direction);
        Ok(hit.map(|hit| results::hit(&hit).to_string()))
    }

    pub fn walls_in(&self, corner: &[f64], opposite: &[f64]) -> Result<Vec<String>> {
        let bounds = Bounds::new(
            point::<3>("corner", corner)?,
            point::<3>("opposite", opposite)?,
        );
        Ok(self
            .0
            .walls_in(&bounds)
            .iter()
            .map(|(wall, _)| wall.id().to_owned())
            .collect())
    }

    pub fn plan(&self, z: f64) -> Result<String> {
        let plan = z
            .is_finite()
            .then(|| Section::plan(z))
            .ok_or_else(|| JsError::new("a plan needs a finite height"))?;
        Ok(results::polygons(&self.0.section(&plan)).to_string())
    }

    pub fn section(&self, left: &[f64], right: &[f64]) -> Result<String> {
        let section = Section::vertical(point::<2>("left", left)?, point::<2>("right", right)?);
        let section =
            section.ok_or_else(|| JsError::new("a section needs two different points"))?;
        Ok(results::polygons(&self.0.section(&section)).to_string())
    }

    pub fn to_bytes(&self, format: &str, options: &str) -> Result<Output> {
        let export = Export::new(&self.0, &export::Options::from_json(options)?)?;
        let (bytes, warnings) = export.to_bytes(Format::from_name(format)?)?;
        Ok(Output {
            bytes,
            json: json!(warnings).to_string(),
        })
    }

    pub fn to_document(&self) -> Result<String> {
        Ok(self.0.to_document()?)
    }

    pub fn set_walls(&mut self, walls: Vec<String>) -> Result<Vec<String>> {
        let walls = walls
            .iter()
            .map(|wall| Ok(self.0.read_wall(wall.as_bytes())?))
            .collect::<Result<Vec<_>>>()?;
        Ok(self.0.try_set_walls(walls)?)
    }

    pub fn remove_wall(&mut self, id: &str) -> Result<Vec<String>> {
        Ok(self.0.remove_wall(id).ok_or_else(|| unknown(id))?)
    }

    pub fn junctions(&self, id: &str) -> Result<String> {
        Ok(results::junctions(&self.0.junctions(id)?).to_string())
    }

    pub fn move_end(&mut self, id: &str, at: &str, to: &[f64]) -> Result<Vec<String>> {
        let end = [JoinAt::Start, JoinAt::End]
            .into_iter()
            .find(|it| it.as_str() == at);
        let end =
            end.ok_or_else(|| JsError::new(&format!("at must be start or end, not {at:?}")))?;
        Ok(self.0.move_end(id, end, point::<2>("point", to)?)?)
    }

    pub fn move_wall(&mut self, id: &str, distance: f64) -> Result<Vec<String>> {
        Ok(self.0.move_wall(id, distance)?)
    }

    pub fn split_wall(&mut self, id: &str, along: f64, new_id: &str) -> Result<Vec<String>> {
        Ok(self.0.split_wall(id, along, new_id)?)
    }

    pub fn merge_walls(&mut self, first: &str, second: &str) -> Result<Vec<String>> {
        Ok(self.0.merge_walls(first, second)?)
    }

    pub fn reverse_wall(&mut self, id: &str) -> Result<Vec<String>> {
        Ok(self.0.reverse_wall(id)?)
    }

    pub fn flip_wall(&mut self, id: &str) -> Result<Vec<String>> {
        Ok(self.0.flip_wall(id)?)
    }

    /// `sample` is any wall that has the new layers.
    pub fn set_type(&mut self, name: &str, sample: &str, keep: &str) -> Result<Vec<String>> {
        let unknown = || JsError::new(&format!("keep must be left, right or center, not {keep:?}"));
        let keep = Keep::from_name(keep).ok_or_else(unknown)?;
        let sample = self.0.read_wall(sample.as_bytes())?;
        Ok(self
            .0
            .set_type(name, sample.layers().layers().to_vec(), keep)?)
    }

    pub fn set_join(&mut self, join: &str) -> Result<Vec<String>> {
        Ok(self.0.set_join(document::read_join(join.as_bytes())?)?)
    }

    pub fn remove_join(&mut self, first: &str, second: &str) -> Result<Vec<String>> {
        let missing = || JsError::new(&format!("{first:?} and {second:?} have no explicit join"));
        self.0.remove_join(first, second).ok_or_else(missing)
    }

    pub fn set_auto_joins(&mut self, auto_joins: bool) -> Vec<String> {
        self.0.set_auto_joins(auto_joins)
    }

    pub fn set_name(&mut self, name: Option<String>) {
        self.0.set_name(name.as_deref());
    }

    pub fn set_surface(&mut self, name: &str, surface: &str) -> Result<Vec<String>> {
        Ok(self
            .0
            .set_surface(name, document::read_surface(surface.as_bytes())?))
    }

    pub fn remove_surface(&mut self, name: &str) -> Result<()> {
        Ok(self.0.remove_surface(name)?)
    }

    pub fn set_void(&mut self, name: &str, shape: &str) -> Result<Vec<String>> {
        let shape = document::read_shape(shape.as_bytes())?;
        Ok(self.0.set_void(name, shape)?)
    }

    pub fn remove_void(&mut self, name: &str) -> Result<Vec<String>> {
        let missing = || JsError::new(&format!("there is no void {name:?}"));
        self.0.remove_void(name).ok_or_else(missing)
    }

    pub fn undo(&mut self) -> Vec<String> {
        self.0.undo().unwrap_or_default()
    }

    pub fn redo(&mut self) -> Vec<String> {
        self.0.redo().unwrap_or_default()
    }

    pub fn can_undo(&self) -> bool {
        self.0.can_undo()
    }

    pub fn can_redo(&self) -> bool {
        self.0.can_redo()
    }

    pub fn begin_group(&mut self) {
        self.0.begin_group();
    }

    pub fn end_group(&mut self) {
        self.0.end_group();
    }

    pub fn cancel_group(&mut self) -> Vec<String> {
        self.0.cancel_group()
    }

    pub fn set_history_limit(&mut self, steps: usize) {
        self.0.set_history_limit(steps);
    }

    pub fn clear_history(&mut self) {
        self.0.clear_history();
    }
}
