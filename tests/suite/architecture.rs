//! The shape of the source: data flows one way, and only the command knows flags.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A top-level module may use only those before it.
const STAGES: [&str; 17] = [
    "units",
    "message",
    "input",
    "vehicle",
    "planner",
    "problem_file",
    "options",
    "route",
    "trip",
    "explain",
    "measured",
    "report",
    "output",
    "study",
    "experiment",
    "bench",
    "cli",
];

/// A module's path, or an item's.
type Name = Vec<String>;

/// Each module's code, without comments and tests.
fn modules(folder: &Path, parent: &Name, found: &mut BTreeMap<Name, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_string_lossy().into_owned();
        let name = if ["mod", "lib"].contains(&stem.as_str()) {
            parent.clone()
        } else {
            [parent.clone(), vec![stem]].concat()
        };
        if path.is_dir() {
            modules(&path, &name, found);
        } else if path.extension().is_some_and(|end| end == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
            found
                .insert(name, lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"));
        }
    }
}

fn source() -> BTreeMap<Name, String> {
    let mut found = BTreeMap::new();
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut found);
    found
}

/// Reads `a::{b, c::d}` from the start of `text` into its paths, and returns the rest.
fn read_tree<'a>(text: &'a str, mut path: Name, paths: &mut Vec<Name>) -> &'a str {
    let mut text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        while !rest.starts_with('}') {
            rest = read_tree(rest, path.clone(), paths);
            rest = rest[rest.find([',', '}']).unwrap()..].trim_start_matches(',').trim_start();
        }
        return &rest[1..];
    }
    let length = text.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(text.len());
    match &text[..length] {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        "self" => (),
        word => path.push(word.to_owned()),
    }
    text = &text[length..];
    if let Some(rest) = text.strip_prefix("::") {
        return read_tree(rest, path, paths);
    }
    paths.push(path);
    text
}

/// For each module, the modules that its paths lead into.
fn imports(source: &BTreeMap<Name, String>) -> BTreeMap<Name, BTreeSet<Name>> {
    let imports_of = |(name, code): (&Name, &String)| {
        let mut paths = Vec::new();
        for (at, _) in ["crate::", "super::", "self::"].iter().flat_map(|root| code.match_indices(root)) {
            if !code[..at].ends_with("::") {
                read_tree(&code[at..], name.clone(), &mut paths);
            }
        }
        let owner = |mut path: Name| {
            while !source.contains_key(&path) {
                path.pop();
            }
            path
        };
        (name.clone(), paths.into_iter().map(owner).filter(|owner| owner != name).collect())
    };
    source.iter().map(imports_of).collect()
}

/// The modules that are in a circle, or lead into one.
fn tangled(mut imports: BTreeMap<Name, BTreeSet<Name>>) -> Vec<String> {
    while let Some(leaf) = imports.iter().find(|(_, used)| used.iter().all(|used| !imports.contains_key(used))) {
        imports.remove(&leaf.0.clone());
    }
    let line = |(name, used): (&Name, &BTreeSet<Name>)| {
        let used: Vec<String> =
            used.iter().filter(|used| imports.contains_key(*used)).map(|used| used.join("::")).collect();
        format!("{} uses {}", name.join("::"), used.join(", "))
    };
    imports.iter().map(line).collect()
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let circle = tangled(imports(&source()));
    assert!(circle.is_empty(), "{circle:#?}");
}

#[test]
fn a_circle_would_be_found() {
    let files =
        [("", ""), ("a", "use crate::b::{c::{self, D}, E};"), ("b", ""), ("b c", "fn f() { super::super::a::g() }")];
    let source = files.map(|(name, code)| (name.split_whitespace().map(str::to_owned).collect(), code.to_owned()));
    assert_eq!(tangled(imports(&source.into())), ["a uses b::c", "b::c uses a"]);
}

#[test]
fn each_stage_uses_only_those_before_it() {
    let stage = |name: &Name| STAGES.iter().position(|stage| name.first().is_some_and(|first| first == stage));
    for (name, used) in imports(&source()).iter().filter(|(name, _)| !name.is_empty() && name[0] != "main") {
        let latest_allowed = stage(name).unwrap_or_else(|| panic!("{name:?} has no place in STAGES"));
        assert!(
            used.iter().all(|used| stage(used).is_some_and(|stage| stage <= latest_allowed)),
            "{name:?} uses {used:?}"
        );
    }
}

#[test]
fn only_the_command_names_flags() {
    for (name, code) in source().iter().filter(|(name, _)| name.first().is_none_or(|first| first != "cli")) {
        let flag = code.split("--").skip(1).find(|rest| rest.starts_with(|letter: char| letter.is_ascii_lowercase()));
        assert_eq!(flag.and_then(|rest| rest.lines().next()), None, "{name:?}");
    }
}
