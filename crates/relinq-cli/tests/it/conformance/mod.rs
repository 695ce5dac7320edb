//! The cases under `conformance/`, put to `relinq batch`.

mod checks;
mod json;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, thread};

use self::checks::Verdict;
use crate::root;

const FAULTS_SHOWN: usize = 20;

#[test]
fn every_case_gets_roslyns_answer() {
    let cases = root().join("conformance");
    let folders = sorted_entries(&cases).filter(|path| path.is_dir());
    let verdicts: Vec<_> = folders.flat_map(|folder| check_folder(&folder)).collect();
    assert!(!verdicts.is_empty(), "no cases were found in {}", cases.display());
    let describe =
        |verdict: &Verdict| Some(format!("{}\n{}", verdict.name, verdict.fault.as_ref()?));
    let faults: Vec<_> = verdicts.iter().filter_map(describe).collect();
    println!("{} checks pass and {} do not", verdicts.len() - faults.len(), faults.len());
    assert!(faults.is_empty(), "{}", faults[..faults.len().min(FAULTS_SHOWN)].join("\n"));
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
