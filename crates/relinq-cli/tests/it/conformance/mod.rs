//! The cases under `conformance/`, put to `relinq batch`.

mod checks;
mod json;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, thread};

use self::checks::Verdict;
use crate::root;

/// Set by `cargo xtask conformance --record`.
const RECORD: &str = "RELINQ_RECORD_FAILING";
const FAULTS_SHOWN: usize = 20;

#[test]
fn every_case_gets_roslyns_answer() {
    let cases = root().join("conformance");
    let folders = sorted_entries(&cases).filter(|path| path.is_dir());
    let verdicts: Vec<_> = folders.flat_map(|folder| check_folder(&folder)).collect();
    let failing: BTreeMap<_, _> =
        verdicts.iter().filter_map(|it| Some((it.name.as_str(), it.fault.as_ref()?))).collect();
    let failed = verdicts.iter().filter(|verdict| verdict.fault.is_some()).count();
    println!("{} checks pass and {failed} do not", verdicts.len() - failed);
    assert!(!verdicts.is_empty(), "no cases were found in {}", cases.display());

    let list = cases.join("failing.txt");
    if std::env::var_os(RECORD).is_some() {
        fs::write(&list, failing.keys().flat_map(|name| [name, "\n"]).collect::<String>()).unwrap();
    }
    let listed = fs::read_to_string(&list).unwrap_or_default();
    let listed: BTreeSet<_> = listed.lines().collect();
    let broken = failing.iter().filter(|(name, _)| !listed.contains(*name));
    let mended = listed.iter().filter(|name| !failing.contains_key(*name));
    let faults: Vec<_> = (broken.map(|(name, fault)| format!("{name}\n{fault}")))
        .chain(mended.map(|name| format!("{name}\n  passes, but is listed in failing.txt")))
        .collect();
    let shown = faults[..faults.len().min(FAULTS_SHOWN)].join("\n");
    assert!(faults.is_empty(), "{} checks are not as they should be:\n{shown}", faults.len());
}

fn sorted_entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.collect::<BTreeSet<_>>().into_iter()
}

/// Deals the cases of one model out to as many processes as there are cores.
fn check_folder(folder: &Path) -> Vec<Verdict> {
    let files =
        sorted_entries(folder).filter(|path| path.extension().is_some_and(|it| it == "jsonl"));
    let files: Vec<_> = files.map(|path| (fs::read_to_string(&path).unwrap(), path)).collect();
    let cases = files.iter().flat_map(|(text, path)| {
        let group = path.file_stem().unwrap().to_str().unwrap();
        text.lines().map(move |line| (group, line))
    });
    let cores = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        let start = |core| {
            let share = cases.clone().skip(core).step_by(cores);
            let spellings = share.flat_map(|(group, line)| checks::spellings(group, line));
            scope.spawn(move || checks::check(folder, &spellings.collect::<Vec<_>>()))
        };
        let workers: Vec<_> = (0..cores).map(start).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    })
}
