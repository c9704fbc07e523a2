//! Holds `docs/options.md` and Python's hints to the declarations. `make options` writes both anew.

use std::fs;
use std::path::{Path, PathBuf};

use super::declared::Options;
use super::places::SpeedLimit;
use super::spec::{Form, Group, Spec};

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// All that follows `mark` in the file must be `generated`.
fn hold(path: &str, mark: &str, generated: &str) {
    let text = fs::read_to_string(in_project(path)).unwrap().replace('\r', "");
    let (written, rest) = text.split_once(mark).unwrap();
    if std::env::var_os("WRITE_OPTIONS").is_some() {
        return fs::write(in_project(path), [written, mark, generated].concat()).unwrap();
    }
    assert!(rest == generated, "{path} is out of date: run `make options`");
}

fn row(spec: &Spec) -> String {
    let span = |range: &std::ops::RangeInclusive<f64>| format!("{} to {}", range.start(), range.end());
    let values = match &spec.form {
        Form::Number(range) | Form::Percent(range) | Form::Seconds(range) | Form::Speed(range) => span(range),
        Form::Limit => span(&SpeedLimit::RANGE_KMH) + ", or none",
        Form::Word(words) => words.join(", "),
        Form::Switch => "true, false".to_owned(),
        Form::List => "a list".to_owned(),
        Form::Ordinal | Form::Text(_) => String::new(),
    };
    let flag = format!("--{} {}", spec.flag, spec.value_name).trim().replace('|', "\\|");
    format!("| `{}` | `{flag}` | {} | {values} | {} |\n", spec.key, spec.help, spec.default_text().unwrap_or_default())
}

#[test]
fn the_manual_lists_every_option() {
    let section = |specs: &[Spec]| {
        let rows = String::from_iter(specs.iter().map(row));
        let heading: &str = specs[0].group.into();
        format!("\n## {heading}\n\n| key | flag | meaning | values | default |\n|---|---|---|---|---|\n{rows}")
    };
    let sections = Options::SPECS.chunk_by(|a, b| a.group == b.group).map(section);
    hold("docs/options.md", "<!-- `make options` writes the rest. -->\n", &String::from_iter(sections));
}

fn hint(spec: &Spec) -> String {
    let hint = match spec.form {
        Form::Number(_) | Form::Percent(_) | Form::Seconds(_) => "float".to_owned(),
        Form::Speed(_) | Form::Limit => "Speed".to_owned(),
        Form::Ordinal => "int".to_owned(),
        Form::Switch => "bool".to_owned(),
        Form::Word(words) => format!("Literal{words:?}"),
        Form::Text(hint) => hint.to_owned(),
        Form::List => "Rows".to_owned(),
    };
    format!("    {}: {hint}\n", spec.key)
}

#[test]
fn python_has_a_hint_for_every_keyword() {
    use Group::*;
    let classes: [(&str, &str, &[Group]); 3] = [
        ("VehicleOptions", "TypedDict", &[Vehicle]),
        ("ReplayOptions", "VehicleOptions", &[Weather]),
        ("TripOptions", "ReplayOptions", &[Driving, Comfort, Battery, Map, Road]),
    ];
    let class = |(name, base, groups): (&str, &str, &[Group])| {
        let hints = Options::SPECS.iter().filter(|spec| groups.contains(&spec.group)).map(hint);
        format!("\n\nclass {name}({base}, total=False):\n{}", String::from_iter(hints))
    };
    hold("python/ecopace/_options.py", "# `make options` writes the rest.\n", &classes.map(class).concat());
}

#[test]
fn every_setting_that_a_message_names_is_an_option() {
    let of_commands = ["columns", "drawn", "force", "out", "replan", "shard", "text_pt", "width_mm"];
    let (mut paths, mut named) = (vec![in_project("src")], 0);
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        for rest in fs::read_to_string(&path).unwrap_or_default().split("Setting(\x22").skip(1) {
            let key = rest.split('"').next().unwrap();
            assert!(
                of_commands.contains(&key) || Options::SPECS.iter().any(|spec| spec.key == key),
                "{key} in {path:?}"
            );
            named += 1;
        }
    }
    assert!(named > 20, "only {named} were found");
}
