//! Random trips for the calm style, and an audit of their plans that is written from the manual alone.

use ecopace::route::{Charger, Road, SpeedLimit, Stop};
use ecopace::trip::Trip;
use ecopace::{Options, Style, Vehicle};

use crate::support::{Random, Sketch, hills, in_style, road_with};

const VEHICLES: [&str; 7] = [
    "tesla-model-3-2022",
    "bmw-i3-2014",
    "toyota-corolla-2022",
    "fiat-500e",
    "citroen-ami",
    "generic-diesel-lorry-2024",
    "generic-electric-lorry-2024",
];
const TOLERANCE: f64 = 1e-6;

pub struct Case {
    pub road: Road,
    pub vehicle: Vehicle,
    pub options: Options,
}

impl Case {
    /// Some kilometres of bends, hills of up to 15 %, limits and stops. With `chargers`, the battery is too small for them.
    pub fn new(random: &mut Random, chargers: usize) -> Self {
        let mut sketch = Sketch::new();
        for _ in 0..4 + random.below(4) {
            let radius_m = [14.0, 40.0, 150.0][random.below(3)];
            sketch =
                sketch.straight(random.between(40.0, 900.0), 10.0).arc(radius_m, random.between(-150.0, 150.0), 4.0);
        }
        let (length_km, wavelength_m) = (sketch.length_m() / 1000.0, random.between(600.0, 4000.0));
        let heights = hills(random.between(0.0, 0.048) * wavelength_m, wavelength_m);
        let road = road_with(sketch.gpx(heights), |options| {
            (options.step_m, options.speed_limit_kmh) = (Some([2.0, 5.0, 10.0][random.below(3)]), Some(100.0));
            let from_km = random.between(0.0, length_km);
            options.limits = vec![SpeedLimit::new(from_km, from_km + 0.4, [30.0, 50.0][random.below(2)])];
            options.stops = Vec::from_iter((random.below(2) == 0).then(|| Stop::new(0.37 * length_km, 10.0)));
            let charger = |index: usize| {
                Charger::new(
                    length_km * (index as f64 + random.between(0.5, 0.9)) / (chargers as f64 + 0.5),
                    50.0,
                    30.0,
                )
            };
            options.chargers = (0..chargers).map(charger).collect();
        });
        let names = if chargers > 0 { &VEHICLES[..2] } else { &VEHICLES };
        let mut vehicle = Vehicle::built_in(names[random.below(names.len())]).unwrap();
        vehicle.friction = [0.7, 0.7, 0.3][random.below(3)];
        if chargers > 0 {
            let climb_kwh = vehicle.mass_kg * 9.81 * (road.climb_m() + 15.0 * length_km) / 3.6e6;
            vehicle.battery_kwh = Some(random.between(0.6, 1.0) * climb_kwh);
        }
        Self { road, vehicle, options: in_style(Style::Calm) }
    }

    pub fn trip(&self) -> Trip {
        Trip::new(&self.road, &self.vehicle, self.options.clone()).unwrap()
    }

    /// The first limit that `w` breaks, and where. `fastest` is the fastest plan with the same stops, if that is known.
    pub fn breach(&self, w: &[f64], fastest: Option<&[f64]>) -> Option<(&'static str, usize)> {
        let (car, step_m) = (&self.vehicle, self.road.step_m());
        let [speeding_up, slowing, sideways, jerk] =
            if car.mass_kg > 3500.0 { [0.8, 1.0, 1.5, 0.7] } else { [1.2, 1.2, 2.0, 0.9] };
        for (node, grade) in self.road.grades().enumerate() {
            let (speed, acceleration) = ((2.0 * w[node]).sqrt(), (w[node + 1] - w[node]) / step_m);
            let (sin, cos) = grade.atan().sin_cos();
            let force = (car.mass_kg + car.rotating_mass_kg) * acceleration
                + car.linear_drag_kg_per_s * speed
                + car.drag_kg_per_m * w[node]
                + car.mass_kg * 9.81 * (sin + car.rolling * cos);
            let (cornering, grip) = (speed * speed * self.road.curvature_per_m()[node], 9.81 * car.friction * cos);
            let turn = if node > 0 { w[node - 1] - 2.0 * w[node] + w[node + 1] } else { 0.0 };
            let limit_mps = self.road.posted(car, node).unwrap().0.min(car.top_speed_kmh) / 3.6;
            // Only a vehicle that cannot do better at its limit may pass those on acceleration.
            let grip_left =
                (grip * grip - (limit_mps.powi(2) * self.road.curvature_per_m()[node]).min(sideways).powi(2)).sqrt();
            let able = |power_w: f64| (power_w / limit_mps / car.mass_kg).min(grip_left);
            let lacks_power =
                force > 0.0 || force / car.mass_kg - acceleration - able(car.max_power_w) > 0.95 * slowing;
            let braking_w = car.max_braking_power_w.unwrap_or(f64::INFINITY);
            let lacks_brakes = -9.81 * sin - able(braking_w) > 0.95 * speeding_up;
            let excesses = [
                ("speeding up", if lacks_brakes { 0.0 } else { acceleration - speeding_up }),
                ("slowing", if lacks_power { 0.0 } else { -acceleration - slowing }),
                ("sideways", cornering - sideways),
                ("jerk", (speed * turn / (step_m * step_m)).abs() - jerk),
                ("grip", (force / car.mass_kg).hypot(cornering) - grip),
                ("power", force * speed / car.max_power_w - 1.0),
                ("braking power", -force * speed / braking_w - 1.0),
                ("speed limit", speed - limit_mps),
                ("least speed", fastest.map_or(0.0, |fastest| 0.7 * (2.0 * fastest[node]).sqrt() - speed)),
            ];
            if let Some((limit, _)) = excesses.into_iter().find(|(_, excess)| excess.is_nan() || *excess > TOLERANCE) {
                return Some((limit, node));
            }
        }
        None
    }
}
