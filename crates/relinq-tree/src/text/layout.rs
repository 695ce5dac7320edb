//! Breaking bracketed text into lines.

use std::fmt::{self, Write};
use std::ops::Range;

/// How the text of a tree is laid out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// All on one line.
    #[default]
    OneLine,
    /// A node that is too long for a line has each child on a line of its own.
    Indented,
}

const LINE_WIDTH: usize = 100;
/// Indentation stops growing here, or the text of a long chain would be quadratic in size.
const DEEPEST_INDENT: usize = 80;

/// Text on one line, with the places where it may be broken. Writing fails when it is full.
pub(super) struct Page {
    layout: Layout,
    room: u64,
    text: String,
    groups: Vec<Group>,
    open: Vec<usize>,
    /// The offset of each space before a child, and the group that it lies in.
    gaps: Vec<(usize, usize)>,
}

struct Group {
    bytes: Range<usize>,
    indent: usize,
}

impl Page {
    pub(super) fn new(layout: Layout, room: u64) -> Self {
        let (groups, open, gaps) = Default::default();
        Self { layout, room, text: String::new(), groups, open, gaps }
    }

    pub(super) fn open(&mut self) -> fmt::Result {
        if self.layout == Layout::Indented {
            let indent = (2 * self.open.len()).min(DEEPEST_INDENT);
            self.open.push(self.groups.len());
            self.groups.push(Group { bytes: self.text.len()..self.text.len(), indent });
        }
        self.write_char('(')
    }

    pub(super) fn gap(&mut self) -> fmt::Result {
        self.gaps.extend(self.open.last().map(|&group| (self.text.len(), group)));
        self.write_char(' ')
    }

    pub(super) fn close(&mut self) -> fmt::Result {
        if let Some(group) = self.open.pop() {
            self.groups[group].bytes.end = self.text.len() + 1;
        }
        self.write_char(')')
    }

    pub(super) fn finish(self) -> String {
        if self.gaps.is_empty() {
            return self.text;
        }
        let (mut lines, mut written) = (String::new(), 0);
        for (offset, group) in self.gaps {
            let Group { bytes, indent } = &self.groups[group];
            if indent + bytes.len() > LINE_WIDTH {
                lines.extend([&self.text[written..offset], "\n"]);
                lines.extend(std::iter::repeat_n(' ', indent + 2));
                written = offset + 1;
            }
        }
        lines + &self.text[written..]
    }
}

impl Write for Page {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if (self.text.len() + text.len()) as u64 > self.room {
            return Err(fmt::Error);
        }
        self.text.push_str(text);
        Ok(())
    }
}
