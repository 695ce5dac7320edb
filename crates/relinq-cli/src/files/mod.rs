//! Reading files, folders and standard input, no further than the limits allow.

mod spool;

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use relinq::{Code, DataFile, Diagnostic, ErrorKind, Limit, Limits, decode_text};
use walkdir::{DirEntry, WalkDir};

use crate::failure::{Failure, Outcome, warn};
use spool::Spool;

/// What stands for standard input in place of a path, and what messages call it.
const STDIN_PATH: &str = "-";
pub(crate) const STDIN_NAME: &str = "stdin";

/// The folders of a C# project that hold only what tools generate.
const GENERATED: [&str; 3] = ["bin", "obj", "Migrations"];

/// The warning for data that is piped in while the sample is in use.
const UNUSED_INPUT: Code = Code::new(ErrorKind::Request, "unused-input");

/// The contents of a file, and what messages call it.
pub(crate) struct Named<T> {
    pub(crate) name: String,
    pub(crate) contents: T,
}

pub(crate) struct Files {
    limits: Limits,
    is_stdin_taken: bool,
}

impl Files {
    pub(crate) fn new(limits: Limits) -> Self {
        Self { limits, is_stdin_taken: false }
    }

    /// Claims standard input, which only one reader can have.
    pub(crate) fn take_stdin(&mut self) -> Outcome {
        if std::mem::replace(&mut self.is_stdin_taken, true) {
            return Err(Failure::usage(
                "standard input cannot serve for two things; name a file for one",
            ));
        }
        Ok(())
    }

    /// A warning if something is piped in, and nothing reads it.
    pub(crate) fn unused_stdin(&self) -> Option<Diagnostic> {
        (!self.is_stdin_taken && stdin_has_data()).then(|| {
            Diagnostic::warning(
                UNUSED_INPUT,
                "standard input is not read: `ctx` is the built-in sample",
            )
            .with_help("to query it as `ctx.rows`, add `--data rows=-`")
        })
    }

    pub(crate) fn text(&mut self, path: &Path, limit: Limit) -> Outcome<Named<String>> {
        let Named { name, contents } = self.bytes(path, limit)?;
        Ok(Named { contents: decode_text(&name, contents)?, name })
    }

    /// The file of a `--data [NAME=]FILE`, or the data files of a `--data FOLDER`.
    pub(crate) fn data_files(&mut self, argument: &Path) -> Outcome<Vec<DataFile>> {
        if !argument.is_dir() {
            return Ok(vec![self.data(argument)?]);
        }
        let is_data = |path: &Path| DataFile::has_known_extension(&path.to_string_lossy());
        let paths = files_in(argument, 1, is_data, "JSON, JSON Lines or CSV")?;
        paths.iter().map(|path| Ok(self.data(path)?.as_optional())).collect()
    }

    /// A path that exists is never split into a name and a file.
    fn data(&mut self, argument: &Path) -> Outcome<DataFile> {
        let split = argument.to_str().and_then(|text| text.split_once('='));
        let split = split.filter(|(member, _)| !member.contains(['/', '\\']) && !argument.exists());
        if split.is_some_and(|(member, path)| member.is_empty() || path.is_empty()) {
            return Err(Failure::usage(
                "`--data` takes a file, or a name and a file: `Orders=a.json`",
            ));
        }
        let path = split.map_or(argument, |(_, path)| Path::new(path));
        if path.is_dir() {
            return Err(Failure::usage("a folder takes no name: each of its files gives its own"));
        }
        let file = self.open_data(path)?;
        Ok(match split {
            Some((member, _)) => file.as_member(member),
            None => file,
        })
    }

    /// A long file of rows is left to be streamed. Any other is read whole.
    fn open_data(&mut self, path: &Path) -> Outcome<DataFile> {
        let (limits, name) = (self.limits, path.display().to_string());
        let (name, pipe) = if path.as_os_str() == STDIN_PATH {
            self.take_stdin()?;
            (STDIN_NAME.to_owned(), Spool::new(io::stdin()))
        } else {
            let unreadable = |cause| Failure::unreadable(&name, cause);
            let file = File::open(path).map_err(unreadable)?;
            let metadata = file.metadata().map_err(unreadable)?;
            if metadata.is_file() {
                let own_path = path.to_owned();
                let open = move || Ok(Box::new(File::open(&own_path)?) as _);
                return match DataFile::streamed(&name, open, Some(metadata.len()), &limits)? {
                    Some(file) => Ok(file),
                    None => Ok(DataFile::new(
                        name,
                        self.bytes(path, Limit::DataBytes)?.contents,
                        &limits,
                    )?),
                };
            }
            (name, Spool::new(file))
        };
        let start = pipe.clone();
        if let Some(file) =
            DataFile::streamed(&name, move || Ok(Box::new(start.clone()) as _), None, &limits)?
        {
            return Ok(file);
        }
        let read = read_at_most(pipe.into_last_reader(), 0, limits.data_bytes);
        let Named { name, contents } = self.within(Limit::DataBytes, name, read)?;
        Ok(DataFile::new(name, contents, &limits)?)
    }

    /// The name and text of each of `paths`, or of each C# file and project under it. None is given twice.
    pub(crate) fn models(&mut self, paths: &[PathBuf]) -> Outcome<Vec<(String, String)>> {
        let (mut files, mut seen, mut length) = (Vec::new(), HashSet::new(), 0);
        for path in paths {
            let is_csharp = |it: &Path| {
                it.extension().is_some_and(|it| it.eq_ignore_ascii_case("cs") || it == "csproj")
            };
            let found = path.is_dir().then(|| files_in(path, usize::MAX, is_csharp, "`.cs`"));
            for file in found.unwrap_or_else(|| Ok(vec![path.clone()]))? {
                if seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())) {
                    let Named { name, contents } = self.bytes(&file, Limit::ModelBytes)?;
                    let contents = model_text(&name, contents);
                    length += contents.len();
                    self.limits.check(Limit::ModelBytes, length)?;
                    files.push((name, contents));
                }
            }
        }
        Ok(files)
    }

    fn bytes(&mut self, path: &Path, limit: Limit) -> Outcome<Named<Vec<u8>>> {
        let most = self.limits.get(limit);
        let (name, read) = if path.as_os_str() == STDIN_PATH {
            self.take_stdin()?;
            (STDIN_NAME.to_owned(), read_at_most(io::stdin().lock(), 0, most))
        } else {
            (path.display().to_string(), read_file(path, most))
        };
        self.within(limit, name, read)
    }

    /// What was `read`, or the error for a file that could not be read or goes beyond `limit`.
    fn within(
        &self,
        limit: Limit,
        name: String,
        read: io::Result<Option<Vec<u8>>>,
    ) -> Outcome<Named<Vec<u8>>> {
        match read.map_err(|cause| Failure::unreadable(&name, cause))? {
            Some(contents) => Ok(Named { name, contents }),
            None => Err(self
                .limits
                .exceeded(limit)
                .with_note(format!("it is read from `{name}`"))
                .into()),
        }
    }
}

fn read_file(path: &Path, most: u64) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    #[cfg(unix)]
    if length <= most
        && let Some(bytes) = read_in_halves(&file, length)
    {
        return Ok(Some(bytes));
    }
    read_at_most(&file, length, most)
}

/// A long file, read by two threads, since most of the time goes to filling fresh memory.
/// It gives up at any trouble, which an ordinary read then meets and reports.
#[cfg(unix)]
fn read_in_halves(file: &File, length: u64) -> Option<Vec<u8>> {
    use std::os::unix::fs::FileExt;
    use std::thread;
    const LONG: usize = 4 << 20;

    let size = usize::try_from(length).ok().filter(|&size| size >= LONG)?;
    // `vec!` would abort if there were no room.
    Vec::<u8>::new().try_reserve_exact(size).ok()?;
    let mut bytes = vec![0; size];
    let (front, back) = bytes.split_at_mut(size / 2);
    thread::scope(|scope| {
        let read_back = || file.read_exact_at(back, length / 2).ok();
        let helper = thread::Builder::new().spawn_scoped(scope, read_back).ok()?;
        file.read_exact_at(front, 0).ok().and(helper.join().ok()?)
    })?;
    let has_grown = file.read_at(&mut [0], length).ok()? > 0;
    (!has_grown).then_some(bytes)
}

/// All of `source`, which has at least `known` bytes, unless it has more than `most`.
fn read_at_most(source: impl Read, known: u64, most: u64) -> io::Result<Option<Vec<u8>>> {
    if known > most {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(usize::try_from(known).unwrap_or(usize::MAX))?;
    source.take(most.saturating_add(1)).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= most).then_some(bytes))
}

/// The wanted files down to `depth`, by name. An error for finding none calls them `kind`.
fn files_in(
    folder: &Path,
    depth: usize,
    is_wanted: fn(&Path) -> bool,
    kind: &str,
) -> Outcome<Vec<PathBuf>> {
    let unreadable =
        |cause: &dyn std::fmt::Display| Failure::unreadable(&folder.display().to_string(), cause);
    let mut files = Vec::new();
    for entry in WalkDir::new(folder)
        .max_depth(depth)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_source)
    {
        let path = entry.map_err(|cause| unreadable(&cause))?.into_path();
        if is_wanted(&path) && path.is_file() {
            files.push(path);
        }
    }
    if files.is_empty() {
        Err(unreadable(&format!("there is no {kind} file in this folder")))
    } else {
        Ok(files)
    }
}

/// Old projects have files in a legacy code page, mostly for the sake of a comment.
fn model_text(name: &str, bytes: Vec<u8>) -> String {
    decode_text(name, bytes.clone()).unwrap_or_else(|fault| {
        let note = "every such byte is read as U+FFFD, which matters only in a name or a string";
        warn(&[fault.into_warning().with_note(note)]);
        String::from_utf8_lossy(&bytes).into_owned()
    })
}

fn is_source(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    entry.depth() == 0 || !(name.starts_with('.') || GENERATED.contains(&&*name))
}

/// Whether standard input is a pipe or a file with bytes in it. None of them is read.
#[cfg(unix)]
fn stdin_has_data() -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use std::io::IsTerminal;

    // The writer starts together with this program, so it gets a moment.
    let patience = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };
    let stdin = io::stdin();
    !stdin.is_terminal()
        && poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&patience)).is_ok()
        && rustix::io::ioctl_fionread(&stdin).is_ok_and(|waiting| waiting > 0)
}

#[cfg(not(unix))]
fn stdin_has_data() -> bool {
    false
}
