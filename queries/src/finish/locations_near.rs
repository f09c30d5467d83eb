//! Great-circle distances, and the square degrees that a circle touches.

use crate::algebra::Values;
use crate::asking::{Asking, Finisher, double};
use crate::row::Row;
use crate::session::BATCH;
use crate::{Answer, Cell, Error};
use oxrdf::Literal;
use std::collections::HashMap;

/// The mean radius of the Earth, in kilometres.
const RADIUS: f64 = 6371.0088;
/// A millimetre, so that rounding cannot put a point outside a circle of no size around it.
const SLACK: f64 = 1e-6;

pub(crate) struct LocationsNear;

impl Finisher for LocationsNear {
    fn values(&self, asking: &Asking<'_>) -> Result<Vec<Values>, Error> {
        let circle = Circle::asked(asking)?;
        let band = circle.latitudes().map(|latitude| Some(double(latitude)));
        let mut values = vec![Values::table(&["south", "north"], vec![band.to_vec()])];
        let cells = circle.cells();
        if cells.len() <= 5 * BATCH {
            values.push(Values::list("cell", cells.into_iter().map(Literal::from)));
        }
        Ok(values)
    }

    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let circle = Circle::asked(asking)?;
        let mut nearest = HashMap::<String, f64>::new();
        let mut found = Vec::new();
        asking.each(self.values(asking)?, |row| {
            let position = row.number("latitude").zip(row.number("longitude"));
            let km = position.map(|(latitude, longitude)| circle.distance(latitude, longitude));
            if let Some(km) = km.filter(|&km| km <= circle.km + SLACK) {
                let least = nearest.entry(row.text("location_iri").to_owned()).or_insert(km);
                *least = km.min(*least);
                found.push(row);
            }
        })?;
        for row in found {
            let km = nearest.get(row.text("location_iri")).map(|km| (km * 1e3).round() / 1e3);
            let km = Cell::from(km);
            answer.rows.push(vec![
                row.cell("location"),
                km,
                row.cell("id"),
                row.cell("location_iri"),
            ]);
        }
        Ok(())
    }
}

struct Circle {
    latitude: f64,
    longitude: f64,
    km: f64,
}

impl Circle {
    fn asked(asking: &Asking<'_>) -> Result<Self, Error> {
        let within = |name: &str, least: f64, most: f64, range: &str| {
            let number = asking.arguments.number(name).filter(|it| (least..=most).contains(it));
            number.ok_or_else(|| Error::Usage(format!("the parameter '{name}' must be {range}")))
        };
        Ok(Self {
            latitude: within("lat", -90.0, 90.0, "from -90 to 90")?,
            longitude: within("lon", -360.0, 360.0, "from -360 to 360")?,
            km: within("km", 0.0, f64::MAX, "0 or more")?,
        })
    }

    /// By the haversine formula, which keeps its precision at small distances.
    fn distance(&self, latitude: f64, longitude: f64) -> f64 {
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let narrowing = self.latitude.to_radians().cos() * latitude.to_radians().cos();
        let whole =
            haversine(latitude - self.latitude) + narrowing * haversine(longitude - self.longitude);
        2.0 * RADIUS * whole.clamp(0.0, 1.0).sqrt().asin()
    }

    /// The radius as an angle, a little enlarged.
    fn reach(&self) -> f64 {
        (self.km + 2.0 * SLACK) / RADIUS
    }

    fn latitudes(&self) -> [f64; 2] {
        let reach = self.reach().to_degrees();
        [(self.latitude - reach).max(-90.0), (self.latitude + reach).min(90.0)]
    }

    /// Numbered as `sg:cell` is.
    fn cells(&self) -> Vec<i64> {
        let [south, north] = self.latitudes();
        let sine = self.reach().sin() / self.latitude.to_radians().cos();
        let has_pole = south <= -90.0 || north >= 90.0 || sine >= 1.0;
        let half_width = if has_pole { 180.0 } else { sine.asin().to_degrees() };
        let [west, east] =
            [-half_width, half_width].map(|it| (self.longitude + it + 180.0).floor() as i64);
        let [first, last] = [south, north].map(|it| ((it + 90.0).floor() as i64).min(179));
        let in_row =
            |row| (west..=east).take(360).map(move |it: i64| row * 360 + it.rem_euclid(360));
        (first..=last).flat_map(in_row).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Circle;

    #[test]
    fn every_point_in_a_circle_is_in_one_of_its_cells() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut between = |least: f64, most: f64| least + random.f64() * (most - least);
        for _ in 0..3000 {
            let (latitude, longitude) =
                (between(-95.0, 95.0).clamp(-90.0, 90.0), between(-180.0, 360.0));
            let north = (latitude + between(-4.0, 4.0)).clamp(-90.0, 90.0);
            let east = longitude + between(-3.0, 3.0).powi(5);
            let mut circle = Circle { latitude, longitude, km: 0.0 };
            circle.km = circle.distance(north, east);
            let row = ((north + 90.0).floor() as i64).min(179);
            let cell = row * 360 + ((east + 180.0).floor() as i64).rem_euclid(360);
            assert!(circle.cells().contains(&cell), "{latitude} {longitude} to {north} {east}");
        }
    }
}
