//! The polygons of a file as an area.

use dustcart_streets::earth;
use geo_types::{Coord, Geometry, Line, LineString, Polygon};

use super::Crs;
use crate::InputError;
use crate::annotations::Position;
use crate::file::File;

/// Everywhere, if there is no file.
pub struct Area(Option<Vec<Polygon>>);

impl Area {
    pub fn read(path: Option<&File>) -> Result<Self, InputError> {
        let Some(path) = path else { return Ok(Self(None)) };
        let refuse = |cause: &str| InputError::in_file(path, cause);
        let layers = super::read(path, &path.bytes()?, None)?;
        let layers =
            layers.ok_or_else(|| refuse("is not GeoJSON, KML, a Shapefile or a GeoPackage; export it as one"))?;
        let mut areas = Vec::new();
        for layer in layers {
            let polygons = polygons(layer.features.into_iter().filter_map(|feature| feature.shape).collect());
            areas.extend((!polygons.is_empty()).then_some((polygons, layer.crs)));
        }
        let (polygons, crs) =
            areas.pop().ok_or_else(|| refuse("has no polygon; draw the area as a Polygon or MultiPolygon"))?;
        if !areas.is_empty() {
            return Err(refuse("has several layers of polygons; export the area alone"));
        }
        let are_degrees =
            polygons.iter().flat_map(Polygon::exterior).all(|point| earth::is_on_earth([point.x, point.y]));
        let crs = crs.and_then(|crs| Crs::parse(&crs).ok()).filter(|crs| crs.moves(are_degrees));
        let place = |point| crs.as_ref().map_or(are_degrees.then_some(point), |crs| crs.to_degrees(point));
        let ring =
            |ring: &LineString| ring.coords().map(|point| place([point.x, point.y])).collect::<Option<LineString>>();
        let placed = |polygon: &Polygon| {
            Some(Polygon::new(ring(polygon.exterior())?, polygon.interiors().iter().map(ring).collect::<Option<_>>()?))
        };
        let polygons = polygons.iter().map(placed).collect::<Option<_>>();
        Ok(Self(Some(polygons.ok_or_else(|| refuse("is not in degrees; export it as WGS 84 (EPSG:4326)"))?)))
    }

    /// Its polygons' rings, the outer one first.
    pub fn outlines(&self) -> impl Iterator<Item = Vec<Vec<Position>>> {
        let positions = |ring: &LineString| ring.coords().map(|point| [point.x, point.y]).collect();
        self.0.iter().flatten().map(move |polygon| rings(polygon).map(positions).collect())
    }

    /// Tells whether any part of a segment lies inside.
    pub fn meets(&self) -> impl Fn([Position; 2]) -> bool {
        let edges: Vec<Line> = self.0.iter().flatten().flat_map(rings).flat_map(LineString::lines).collect();
        let corners = || edges.iter().map(|edge| [edge.start.x, edge.start.y]);
        let bounds = [0, 1].map(|axis| {
            corners().fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at[axis]), high.max(at[axis])))
        });
        move |[from, to]| {
            let overlaps =
                |axis: usize| from[axis].max(to[axis]) >= bounds[axis].0 && from[axis].min(to[axis]) <= bounds[axis].1;
            let side =
                |line: Line, point: Coord| line.dx() * (point.y - line.start.y) - line.dy() * (point.x - line.start.x);
            let parts = |one: Line, other: Line| side(one, other.start) * side(one, other.end) < 0.0;
            let segment = Line::new(from, to);
            overlaps(0)
                && overlaps(1)
                && ([from, earth::between(from, to, 0.5), to].into_iter().any(|point| self.contains(point))
                    || edges.iter().any(|&edge| parts(edge, segment) && parts(segment, edge)))
        }
    }

    pub fn contains(&self, [x, y]: Position) -> bool {
        let inside = |polygon: &Polygon| {
            let edges = rings(polygon).flat_map(LineString::lines);
            let level = edges.filter(|edge| (edge.start.y > y) != (edge.end.y > y));
            level.filter(|edge| x < edge.start.x + (y - edge.start.y) / edge.dy() * edge.dx()).count() % 2 == 1
        };
        self.0.as_ref().is_none_or(|polygons| polygons.iter().any(inside))
    }
}

fn rings(polygon: &Polygon) -> impl Iterator<Item = &LineString> {
    std::iter::once(polygon.exterior()).chain(polygon.interiors())
}

fn polygons(mut shapes: Vec<Geometry>) -> Vec<Polygon> {
    let mut polygons = Vec::new();
    while let Some(shape) = shapes.pop() {
        match shape {
            Geometry::Polygon(polygon) => polygons.push(polygon),
            Geometry::MultiPolygon(several) => polygons.extend(several),
            Geometry::GeometryCollection(several) => shapes.extend(several),
            _ => {}
        }
    }
    polygons
}
