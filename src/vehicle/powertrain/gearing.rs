//! What lies between a shaft and the road.

/// A driver keeps out of this share of an engine's range of speeds, at its low end, in every gear but the first.
const LUGGING_SHARE: f64 = 0.2;

pub struct Gearing {
    /// The shaft's radians for each metre in each gear, from the lowest gear up.
    pub rad_per_m: Vec<f64>,
    pub efficiency: f64,
    /// What the gears take with no load, at the shaft.
    pub drag_nm: f64,
    /// What the shaft drives besides.
    pub auxiliaries_w: f64,
    pub has_engine: bool,
}

impl Gearing {
    /// The force at the wheels from the shaft's speed and torque.
    pub fn force_n(&self, gear: usize, rad_per_s: f64, torque_nm: f64) -> f64 {
        let net_nm = torque_nm - self.taken_nm(rad_per_s);
        self.rad_per_m[gear] * if net_nm > 0.0 { net_nm * self.efficiency } else { net_nm / self.efficiency }
    }

    /// The other way round.
    pub fn torque_nm(&self, gear: usize, rad_per_s: f64, force_n: f64) -> f64 {
        let net_nm = if force_n > 0.0 { force_n / self.efficiency } else { force_n * self.efficiency };
        net_nm / self.rad_per_m[gear] + self.taken_nm(rad_per_s)
    }

    fn taken_nm(&self, rad_per_s: f64) -> f64 {
        self.drag_nm + self.auxiliaries_w / rad_per_s.max(1.0)
    }

    /// Each gear that may be used at `speed_mps`, with the shaft's speed in it, which is within `range`.
    pub fn usable(&self, speed_mps: f64, [least, most]: [f64; 2]) -> impl Iterator<Item = (usize, f64)> {
        let lowest =
            move |gear: usize| if self.has_engine && gear > 0 { least + LUGGING_SHARE * (most - least) } else { least };
        let speeds = self.rad_per_m.iter().map(move |rad_per_m| rad_per_m * speed_mps).enumerate();
        speeds
            .filter(move |&(gear, rad_per_s)| (lowest(gear) * (1.0 - 1e-9)..=most * (1.0 + 1e-9)).contains(&rad_per_s))
    }
}
