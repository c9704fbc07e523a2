//! A study's report does not mislead, and a study takes what a plan does.

use crate::support::{Scratch, assert_near, number};

/// Three level roads of different lengths, and one that is too steep for a weak lorry.
fn fleet() -> Scratch {
    let scratch = Scratch::new();
    for (name, length_m, rise_m) in [("a", 800, 0), ("b", 2000, 0), ("c", 5000, 0), ("steep", 1000, 240)] {
        scratch
            .write(&format!("routes/{name}.csv"), format!("distance_m,elevation_m\n0,9\n{length_m},{}\n", 9 + rise_m));
    }
    scratch.write("lorry.yaml", "base: generic-diesel-lorry-2024\nname: Lorry\nfriction: 0.2\n");
    scratch
}

#[test]
fn failures_and_notices_lead_and_vehicles_share_their_routes() {
    let scratch = fleet();
    let prices = "electricity_price_per_kwh: 0.3\ndiesel_price_per_l: 2\nelectricity_co2_kg_per_kwh: 0.1\n";
    let study = "kind: savings\nroutes: [routes]\nvehicles: [kia-ev6-2022, lorry.yaml]\nstep_m: 10\n";
    scratch.write("fleet.yaml", format!("{study}{prices}"));
    let run = scratch.run("run fleet.yaml");
    assert_eq!(run.status, 1);
    assert!(
        run.stderr.contains("no speed limit is known") && run.stderr.contains("steep with Lorry"),
        "{}",
        run.stderr
    );

    let report = scratch.read("results/report.html");
    let lead = &report[..report.find("<table").unwrap()];
    for words in ["3 of 4 routes", "1 of 8 jobs", "steep with Lorry", "no speed limit", "the key speed_limit_kmh"] {
        assert!(lead.contains(words), "{words} in {lead}");
    }
    assert!(!report.contains("MOSEK") && report.contains("<td data-heading=\"Vehicle\">Kia EV6"));
    assert_eq!(report.matches("<table").count(), 1 + 4);
    assert_eq!(scratch.read("results/fleet/savings.svg").matches("Kia EV6").count(), 1);

    let (rows, summary) = (scratch.table("results/fleet/savings.csv"), scratch.table("results/fleet/summary.csv"));
    let cell = |row: &std::collections::HashMap<String, String>, name: &str| row[name].parse::<f64>().unwrap();
    assert!(rows[0]["notices"].contains("no speed limit"));
    // The middle one of the three level roads, and not a mean with the climb in it.
    let mut car = [0, 2, 4].map(|row| 1e5 * cell(&rows[row], "energy_kwh") / cell(&rows[row], "distance_m"));
    car.sort_by(f64::total_cmp);
    assert_near(cell(&summary[0], "median_kwh_per_100_km"), car[1], 1e-9, "the car's median");
    assert_eq!([0, 1].map(|row| [&summary[row]["routes"], &summary[row]["failed_routes"]]), [["3", "0"], ["3", "1"]]);
    assert_near(cell(&summary[0], "median_cost_per_100_km"), 0.3 * car[1], 1e-9, "its cost");
    assert_near(cell(&summary[0], "median_co2_g_per_km"), car[1], 1e-9, "its CO₂");
    let litres = cell(&rows[1], "energy_kwh") / 9.96;
    assert_near(cell(&rows[1], "cost"), 2.0 * litres, 1e-9, "the lorry's cost");
    assert_near(cell(&rows[1], "l_per_100_km"), litres * 100.0 / 0.8, 1e-9, "its l/100 km");
}

#[test]
fn an_experiment_takes_every_option_of_a_plan() {
    let scratch = Scratch::new();
    let options = [
        ("--vehicle kia-ev6-2022", "vehicle: kia-ev6-2022"),
        ("--arrive-in 600", "arrive_in_s: 600"),
        ("--step 4 --speed-limit 40mph", "step_m: 4\nspeed_limit_kmh: 40mph"),
        (
            "--limit 1-1.2:30km/h --stop 0.5:10",
            "limits: [{from_km: 1, to_km: 1.2, kmh: 30}]\nstops: [{at_km: 0.5, wait_s: 10}]",
        ),
        ("--control 0.7:hump", "controls: [{at_km: 0.7, kind: hump}]"),
        ("--signal 1.5:60:30:5", "signals: [{at_km: 1.5, cycle_s: 60, green_s: 30, offset_s: 5}]"),
        ("--start-speed 10km/h --end-speed 20km/h", "start_speed_kmh: 10\nend_speed_kmh: 20"),
        (
            "--reverse --from-km 0.2 --to-km 2.5 --smoothing 50",
            "reverse: true\nfrom_km: 0.2\nto_km: 2.5\nsmoothing_m: 50",
        ),
        (
            "--payload 200 --efficiency 0.8 --aux-power 900",
            "payload_kg: 200\ndrivetrain_efficiency: 0.8\nauxiliary_power_w: 900",
        ),
        ("--temperature 3 --wind 10km/h:N", "temperature_c: 3\nwind: 10:N"),
        (
            "--battery 2 --start-charge 30 --arrival-charge 50",
            "battery_kwh: 2\nstart_charge_percent: 30\narrival_charge_percent: 50",
        ),
        ("--charger 0.3:50:20 --units imperial", "chargers: [{at_km: 0.3, power_kw: 50, wait_s: 20}]\nunits: imperial"),
    ];
    let (flags, keys): (Vec<&str>, Vec<&str>) = options.into_iter().unzip();
    scratch.write("one.yaml", format!("kind: savings\nroutes: [road.gpx]\n{}\n", keys.join("\n")));
    scratch.ok("run one.yaml");
    let plan = scratch.json(&format!("plan road.gpx {}", flags.join(" ")));
    assert_eq!(scratch.column("results/one/savings.csv", "energy_kwh"), [number(&plan, "energy_kwh")]);
    assert!(scratch.read("results/report.html").contains("(kWh/100 mi)"));

    // The library and an experiment both list their keys when they meet an unknown one.
    scratch.write("one.yaml", "kind: savings\nzzz: 1\n");
    let theirs =
        ecopace::Options::from_json([("zzz".to_owned(), 1.into())].into_iter().collect()).unwrap_err().to_string();
    let [ours, theirs] = [scratch.refused("run one.yaml", 1, &[]), theirs].map(|message| {
        Vec::from_iter(message.split_once("keys are ").unwrap().1.trim().split(", ").map(str::to_owned))
    });
    assert_eq!(Vec::from_iter(theirs.iter().filter(|key| !ours.contains(key))), [""; 0]);
}

#[test]
fn an_empty_kind_is_named_as_such() {
    let scratch = Scratch::new();
    scratch.write("study.yaml", "format: 1\nkind:\n");
    scratch.refused("run study.yaml", 1, &["line 2", "`kind` is empty", "savings"]);
}
