//! Filling `ctx` from files, and refusing a file or table of which nothing would be read.

use relinq_base::{Diagnostic, Name, near_names};
use relinq_read::{DataFile, Progress, Result, Sink, codes};

use super::{Builder, Frame};
use crate::data::plan::{Class, KeyMatch};
use crate::data::reader::Loaded;
use crate::data::stream::Reporter;

/// Whether a key has matched a member in the table that is being read.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::data) enum TableMatch {
    /// One has, or the value is not `ctx`.
    Found,
    /// None has yet, and no row had keys.
    Pending,
    /// None has yet, though a row of this class had keys.
    Missed(usize),
}

impl Builder<'_> {
    /// Makes it check each member of the value as a table.
    pub(in crate::data) fn checking_tables(self) -> Self {
        Self { is_context: true, table: TableMatch::Pending, ..self }
    }

    /// Takes `files` as the whole of `ctx`, and adds its warnings and streams to `loaded`. Without a
    /// `reporter` nothing is streamed.
    pub(in crate::data) fn take_files(
        &mut self,
        files: &[DataFile],
        progress: &mut dyn FnMut(Progress<'_>),
        reporter: Option<&Reporter>,
        loaded: &mut Loaded,
    ) -> Result {
        let mut skipped = Vec::new();
        self.begin_object()?;
        for file in files {
            match self.take_file(file, progress, reporter, loaded)? {
                Some(error) if file.is_optional() => skipped.push(file.locate(error)),
                Some(error) => return Err(file.locate(error)),
                None => {}
            }
        }
        if let Some(first) = skipped.first().filter(|_| skipped.len() == files.len()) {
            return Err(first.clone());
        }
        self.end()?;
        loaded.warnings.extend(skipped.into_iter().map(Diagnostic::into_warning));
        Ok(())
    }

    /// Takes one file. If `ctx` has no place for it, returns the reason.
    fn take_file(
        &mut self,
        file: &DataFile,
        progress: &mut dyn FnMut(Progress<'_>),
        reporter: Option<&Reporter>,
        loaded: &mut Loaded,
    ) -> Result<Option<Diagnostic>> {
        let limits = self.reader.limits;
        let Some(&Frame::Object { class, .. }) = self.stacks.frames.last() else { return Ok(None) };
        let given =
            |it: &Self| it.stacks.given.iter().filter(|it| **it != KeyMatch::Missing).count();
        let given_before = given(self);
        let unknown_before = self.reader.plans.classes[class].unknown_keys.len();
        if let Some(name) = file.member() {
            let is_wanted = self.key(name).map_err(|error| file.locate(error))?;
            if self.reader.plans.classes[class].find(name, 0).is_none() {
                if !file.is_optional() {
                    file.check(&limits)?;
                }
                return Ok(Some(self.unknown_member(class, name)));
            } else if given(self) == given_before {
                return Err(file.locate(self.repeated_member()));
            } else if !is_wanted {
                return file.check(&limits).map(|()| None);
            } else if let Some(reporter) = reporter
                && let Some(stream) = self.stream(file, reporter)?
            {
                loaded.streams.push(stream);
                return Ok(None);
            }
        }
        loaded.warnings.extend(file.send(self, &limits, progress)?);
        let class = &self.reader.plans.classes[class];
        let keys = &class.unknown_keys[unknown_before..];
        Ok((given(self) == given_before && !keys.is_empty()).then(|| {
            self.nothing_matches("the file", class, keys)
                .with_help("to make the whole file one member, name it: `--data NAME=FILE`")
        }))
    }

    /// Notes whether the object at `base`, which had keys, was given any member.
    pub(super) fn note_row(&mut self, class: usize, base: usize) {
        if self.stacks.given[base..].iter().any(|given| *given != KeyMatch::Missing) {
            self.table = TableMatch::Found;
        } else if !self.reader.plans.classes[class].fields.is_empty() {
            self.table = TableMatch::Missed(class);
        }
    }

    /// Checks the member of `ctx` that has just ended.
    pub(super) fn close_table(&mut self) -> Result {
        let TableMatch::Missed(class) = std::mem::replace(&mut self.table, TableMatch::Pending)
        else {
            return Ok(());
        };
        let class = &self.reader.plans.classes[class];
        Err(self.nothing_matches(&self.path(), class, &class.unknown_keys).with_help(
            "rename the keys, or name each on its member: `[JsonPropertyName(\"…\")]` or `[Column(\"…\")]`",
        ))
    }

    fn nothing_matches(&self, what: &str, class: &Class, keys: &[Name]) -> Diagnostic {
        let ty = self.reader.plans.types.brief(class.ty);
        Diagnostic::new(
            codes::DATA_MISMATCH,
            format!("no key of {what} matches a member of `{ty}`"),
        )
        .with_note(format!("the keys are {}", listed(keys.iter().map(Name::as_str))))
        .with_note(format!("the members are {}", listed(class.listed_keys())))
    }

    fn unknown_member(&self, class: usize, name: &str) -> Diagnostic {
        let class = &self.reader.plans.classes[class];
        let context = self.reader.plans.types.brief(class.ty);
        let members = || format!("the members are {}", listed(class.listed_keys()));
        let message = format!("`{context}` has no member `{name}` to take this file");
        Diagnostic::new(codes::DATA_MISMATCH, message)
            .with_note(near_names(name, class.listed_keys()).unwrap_or_else(members))
            .with_help("name the member, as in `--data NAME=FILE`")
    }
}

/// The first of `names`, each in backticks.
pub(in crate::data) fn listed<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let mut shown: Vec<_> = names.by_ref().take(12).map(|name| format!("`{name}`")).collect();
    shown.extend(names.next().map(|_| "…".to_owned()));
    if shown.is_empty() { "none".to_owned() } else { shown.join(", ") }
}
