//! The projects of a solution, which decide what each of its files can see.
//!
//! A file belongs to the project whose `.csproj` is in the nearest folder above it. Files without
//! one form a project of their own, which sees all others.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{DefId, FileId, Model};

/// A project, or with 0 the files outside any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ProjectId(usize);

#[derive(Clone, Debug, Default)]
pub(crate) struct Projects {
    of_file: Vec<ProjectId>,
    /// Each pair of a project and one that it refers to, directly or not.
    references: FxHashSet<(ProjectId, ProjectId)>,
}

/// Whether the file called `name` describes a project, and is no source file.
pub(crate) fn is_project_file(name: &str) -> bool {
    name.ends_with(".csproj")
}

impl Projects {
    /// `projects` has the name and the text of each project file, and `sources` the name of each [`FileId`].
    pub(crate) fn new<'a>(
        projects: &[(String, String)],
        sources: impl Iterator<Item = &'a str>,
    ) -> Self {
        let numbered = || projects.iter().zip((1..).map(ProjectId));
        let by_folder: FxHashMap<_, _> =
            numbered().map(|((name, _), id)| (split_path(name).0, id)).collect();
        let by_name: FxHashMap<_, _> =
            numbered().map(|((name, _), id)| (split_path(name).1, id)).collect();
        let project_of = |name: &str| {
            let parent = |path: &&'_ str| (!path.is_empty()).then(|| split_path(path).0.len());
            let mut folders =
                std::iter::successors(Some(name), |path| parent(path).map(|end| &name[..end]));
            folders.find_map(|folder| by_folder.get(folder).copied()).unwrap_or_default()
        };
        let direct: Vec<Vec<_>> = projects
            .iter()
            .map(|(_, text)| {
                referenced_files(text).filter_map(|name| by_name.get(name).copied()).collect()
            })
            .collect();
        let mut references = FxHashSet::default();
        for (_, project) in numbered() {
            let mut waiting = vec![project];
            while let Some(ProjectId(next)) = waiting.pop() {
                waiting.extend(
                    direct[next - 1].iter().filter(|&&it| references.insert((project, it))),
                );
            }
        }
        Self { of_file: sources.map(project_of).collect(), references }
    }

    pub(crate) fn of_file(&self, file: FileId) -> ProjectId {
        self.of_file.get(file.index()).copied().unwrap_or_default()
    }

    /// How near the project `to` is for code in `from`: 2 if it is the same, 1 if it is visible, else 0.
    pub(crate) fn nearness(&self, from: ProjectId, to: ProjectId) -> u8 {
        let is_visible =
            from == ProjectId(0) || to == ProjectId(0) || self.references.contains(&(from, to));
        if from == to { 2 } else { u8::from(is_visible) }
    }
}

impl Model {
    pub(crate) fn project_of(&self, def: DefId) -> ProjectId {
        self[def].files.first().map(|&file| self.projects.of_file(file)).unwrap_or_default()
    }
}

/// The folder of a path, and its last part.
fn split_path(path: &str) -> (&str, &str) {
    path.rsplit_once(['/', '\\']).unwrap_or(("", path))
}

/// The last part of the path in each `<ProjectReference Include="…">`.
fn referenced_files(project: &str) -> impl Iterator<Item = &str> {
    project.split("<ProjectReference").skip(1).filter_map(|element| {
        let (_, rest) = element.split_once("Include=")?;
        Some(split_path(rest.split(['"', '\'']).nth(1)?).1)
    })
}
