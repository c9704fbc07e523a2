//! A map's charging station, and the ways to it from a road.

use std::sync::Arc;

use super::law::Clearance;
use crate::vehicle::{Plug, Vehicle, VehicleClass};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Station {
    pub name: Option<Box<str>>,
    /// Only those whose power is known.
    pub sockets: Vec<Socket>,
    pub open_to: Vec<VehicleClass>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Socket {
    pub shape: SocketShape,
    pub power_kw: f64,
    pub is_ac: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum SocketShape {
    Plug(Plug),
    /// A household socket, or any other that no vehicle can name.
    Other,
    /// The map does not say, so it is taken to fit.
    Unstated,
}

/// What going to a station adds to a drive that passes it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Detour {
    pub length_m: f64,
    pub time_s: f64,
    /// The mean speed off the route.
    pub speed_mps: f64,
    /// Who may take it. A road may be driven by another vehicle than it was made for.
    pub clearance: Clearance,
}

/// A station, at one of the places where a road passes it.
#[derive(Debug, Clone)]
pub(crate) struct Passing {
    pub station: Arc<Station>,
    pub detour: Detour,
}

impl Station {
    /// The most that `vehicle` can draw here, and the plug if that takes an adapter.
    pub fn power_for(&self, vehicle: &Vehicle) -> Option<(f64, Option<Plug>)> {
        let offer = |socket: &Socket| {
            let adapter = match socket.shape {
                SocketShape::Plug(plug) if vehicle.plugs.contains(&plug) => None,
                SocketShape::Unstated => None,
                _ if vehicle.plugs.is_empty() => None,
                SocketShape::Plug(plug) if vehicle.adapters.contains(&plug) => Some(plug),
                _ => return None,
            };
            let most_kw = vehicle.max_ac_power_kw.filter(|_| socket.is_ac).unwrap_or(f64::INFINITY);
            Some((socket.power_kw.min(most_kw), adapter))
        };
        // An adapter is of use only where it gives more than the battery takes from the vehicle's own plug.
        let peak_kw = vehicle.charging_curve.iter().map(|[_, kw]| *kw).reduce(f64::max).unwrap_or(f64::INFINITY);
        let worth = |&(power_kw, adapter): &(f64, Option<Plug>)| (power_kw.min(peak_kw), adapter.is_none(), power_kw);
        let offers = self.sockets.iter().filter(|_| self.open_to.contains(&vehicle.class_in_law())).filter_map(offer);
        offers.reduce(|best, other| if worth(&other) > worth(&best) { other } else { best })
    }
}
