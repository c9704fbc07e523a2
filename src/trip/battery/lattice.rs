//! The table at many prices, for one λ, and what the battery does to a bound on the way.
//!
//! A bound is kept for each price p: on the cost so far, less (p − λ) times the charge that is left. The least cost is
//! concave in the price, so a straight line between two solved prices is a bound too.

use super::pack::Site;
use super::sale::Sale;
use super::table::{ChargeTable, TableEntry, Turn};
use crate::planner::Stage;
use crate::vehicle::Outlet;

/// Neighbouring prices are this factor apart where chargers sell. That loses about a second at a stop.
const SPACING: f64 = 1.05;
/// Chargers sell at up to this many times their best price. Beyond that, few prices do.
const SELLING_RANGE: f64 = 8.0;

/// So many kinds of outlet add their very prices, which closes the bound of a stop there.
const MOST_EXACT_OUTLETS: usize = 12;

/// A stop in a break costs at least any share of the time by which it outlasts the break, and each of these gives a bound.
const BREAK_SHARES: [f64; 14] = [1.0, 0.85, 0.7, 0.55, 0.42, 0.3, 0.2, 0.13, 0.08, 0.05, 0.025, 0.01, 1e-3, 1e-6];

pub struct Lattice<'a> {
    table: &'a ChargeTable<'a>,
    pub lambda: f64,
    prices: Vec<f64>,
    /// How many of them are no higher than chargers sell at.
    pub selling: usize,
    /// For each price: the table's first column that is not below it, and how far it is from the one before to that.
    between: Vec<(usize, f64)>,
    /// For each kind of outlet, the sales that bound a stop there.
    sales: Vec<Vec<Sale<'a>>>,
    /// That of each station.
    kinds: Vec<usize>,
}

impl<'a> Lattice<'a> {
    /// A second at a charger costs `standing`.
    pub fn new(table: &'a ChargeTable<'a>, lambda: f64, standing: f64) -> Self {
        // Each outlet, with the least charge to arrive with.
        let mut offers: Vec<(&Outlet, f64)> = Vec::new();
        let mut kind_of = |site: &'a Site| {
            let offer = (&site.outlet, table.pack.least_j(site.node));
            offers.iter().position(|known| *known == offer).unwrap_or_else(|| {
                offers.push(offer);
                offers.len() - 1
            })
        };
        let kinds = table.stations.iter().map(|station| kind_of(&station.site)).collect();
        let outlets = Vec::from_iter(offers.iter().map(|&(outlet, _)| outlet));
        let best_pace = |outlet: &&Outlet| outlet.paces().fold(f64::INFINITY, f64::min);
        let least = outlets.iter().map(best_pace).fold(f64::INFINITY, f64::min);
        let most = SELLING_RANGE * outlets.iter().map(best_pace).fold(0.0, f64::max);
        let spaced = (0..)
            .map(|step| least * SPACING.powi(step))
            .take_while(|&pace| pace < most.min(SELLING_RANGE * SELLING_RANGE * least));
        let paces = spaced.chain(outlets.iter().take(MOST_EXACT_OUTLETS).flat_map(|outlet| outlet.paces()));
        let solved = table.columns.iter().map(|(price, _)| *price);
        let highest = solved.clone().fold(0.0, f64::max);
        let proven = table.stages.iter().flat_map(|(_, stage)| [stage.first_price, stage.last_price]);
        let prices = paces.map(|pace| lambda + standing * pace).chain(solved).chain(proven).chain([lambda]);
        let mut prices = Vec::from_iter(prices.filter(|&price| price <= highest));
        prices.sort_by(f64::total_cmp);
        prices.dedup();

        let between = Vec::from_iter(prices.iter().map(|&price| {
            let above = table.columns.partition_point(|(known, _)| *known < price).max(1);
            let [below_price, above_price] = [above - 1, above].map(|column| table.columns[column].0);
            (above, (price - below_price) / (above_price - below_price))
        }));
        let slopes = Vec::from_iter(prices.iter().map(|price| price - lambda));
        let sales_at = |&(outlet, least_j): &(&'a Outlet, f64)| {
            let shares = if outlet.break_s > 0.0 { &BREAK_SHARES[..] } else { &[1.0] };
            shares.iter().map(|share| Sale::new(outlet, share * standing, least_j, slopes.clone())).collect()
        };
        let sales = offers.iter().map(sales_at).collect();
        let selling = prices.partition_point(|&price| price <= lambda + standing * most).max(1);
        Self { table, lambda, prices, selling, between, sales, kinds }
    }

    /// The value of `entry` at each price.
    pub fn row(&self, entry: TableEntry) -> Vec<f64> {
        let index = self.table.entries.partition_point(|known| *known < entry);
        let solved = Vec::from_iter(self.table.columns.iter().map(|(_, values)| values[index]));
        let value = |&(above, share): &(usize, f64)| solved[above - 1] + share * (solved[above] - solved[above - 1]);
        self.between.iter().map(value).collect()
    }

    /// The bounds at the start of the road.
    pub fn start(&self) -> Vec<f64> {
        self.prices.iter().map(|price| (self.lambda - price) * self.table.pack.start_j).collect()
    }

    /// The sum of the entries, each times its sign, at each price.
    pub fn sum(&self, entries: impl IntoIterator<Item = (Option<TableEntry>, f64)>) -> Vec<f64> {
        let mut sums_s = vec![0.0; self.prices.len()];
        for (entry, sign) in entries.into_iter().filter_map(|(entry, sign)| Some((entry?, sign))) {
            sums_s.iter_mut().zip(self.row(entry)).for_each(|(sum_s, value_s)| *sum_s += sign * value_s);
        }
        sums_s
    }

    /// The charge is at least the reserve, so the price may fall. Or it is at most full, so the price may rise.
    pub fn turn(&self, bounds_s: &mut [f64], index: usize) {
        let Turn { node, is_low } = self.table.turns[index];
        let (reserve_j, full_j) = (self.table.pack.least_j(node), self.table.pack.full_j);
        let motion_s = self.row(TableEntry::Motion(index));
        let mut change = |before: usize, after: usize, charge_j: f64| {
            let stitch_s = (motion_s[before] - motion_s[after]).min(0.0);
            let changed_s = bounds_s[before] + (self.prices[before] - self.prices[after]) * charge_j + stitch_s;
            bounds_s[after] = bounds_s[after].max(changed_s);
        };
        if is_low {
            (1..self.prices.len()).rev().for_each(|before| change(before, before - 1, reserve_j));
        } else {
            (1..self.prices.len()).for_each(|after| change(after - 1, after, full_j));
        }
    }

    /// Raises `bounds_s` by what is proven of a `stage` that has just been driven, from `leaving_s`. Gives by how much.
    pub fn tighten(&self, bounds_s: &mut [f64], leaving_s: &[f64], stage: Stage) -> f64 {
        let index = |price: f64| self.prices.binary_search_by(|known| known.total_cmp(&price));
        let (Ok(first), Ok(last)) = (index(stage.first_price), index(stage.last_price)) else { return 0.0 };
        let raise_s = (leaving_s[first] + stage.least_s - bounds_s[last]).max(0.0);
        bounds_s[last] += raise_s;
        raise_s
    }

    /// The bounds after a stop at `station`.
    pub fn stop(&self, bounds_s: &[f64], station: usize) -> Vec<f64> {
        let detour_j = self.table.stations[station].site.outlet.detour_j;
        let arriving_s = bounds_s.iter().zip(&self.prices).map(|(bound_s, price)| bound_s + price * detour_j);
        let arriving_s = Vec::from_iter(arriving_s);
        let leaving_s = self.sales[self.kinds[station]].iter().map(|sale| sale.after(&arriving_s));
        let higher = |these: Vec<f64>, those: Vec<f64>| these.iter().zip(those).map(|(a, b)| a.max(b)).collect();
        leaving_s.reduce(higher).unwrap_or_default()
    }

    /// The bound on the cost so far, of plans that have at least `least_j` left.
    pub fn cost_s(&self, bounds_s: &[f64], least_j: f64) -> f64 {
        let left_s =
            |price: f64| (price - self.lambda) * if price < self.lambda { self.table.pack.full_j } else { least_j };
        bounds_s
            .iter()
            .zip(&self.prices)
            .map(|(bound_s, &price)| bound_s + left_s(price))
            .fold(f64::NEG_INFINITY, f64::max)
    }
}
