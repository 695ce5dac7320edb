//! Counting the memory of compiling against [`Limits::memory`], before it is taken.
//!
//! The binder and the evaluator count their own. For the other phases these are upper estimates,
//! from the peak memory measured on long chains, lists and named values.

use relinq_base::{Diagnostic, Limit, Limits};
use relinq_tree::Tree;

/// What the tokens and the syntax tree, or the entries of a tree's JSON, take for a byte of text.
const BYTES_PER_SOURCE_BYTE: usize = 96;
const BYTES_PER_JSON_BYTE: usize = 16;
/// What a node takes, with its closure, its simplified copies or its JavaScript.
const BYTES_PER_NODE: usize = 512;
/// The stack of the deepest walk, for each level of a tree.
const BYTES_PER_LEVEL: usize = 2560;
/// Compiling may always take this much, so that a low limit still lets small queries run.
const ALWAYS_ALLOWED: usize = 1 << 20;

fn check(bytes: usize, limits: &Limits, what: &str) -> Result<(), Diagnostic> {
    limits.check(Limit::Memory, bytes.saturating_sub(ALWAYS_ALLOWED)).map_err(|fault| {
        fault.with_note(format!("{what} would take about {bytes} bytes, which count too"))
    })
}

/// Refuses a query that is too long to parse.
pub(crate) fn check_source(text: &str, limits: &Limits) -> Result<(), Diagnostic> {
    if text.len() as u64 > limits.query_bytes {
        // The parser reports this, with the place where the limit is passed.
        return Ok(());
    }
    check(text.len() * BYTES_PER_SOURCE_BYTE, limits, "parsing the query")
}

/// Refuses a tree's JSON that is too long to read.
pub(crate) fn check_tree_json(json: &str, limits: &Limits) -> Result<(), Diagnostic> {
    limits.check(Limit::TreeBytes, json.len())?;
    check(json.len().saturating_mul(BYTES_PER_JSON_BYTE), limits, "reading the tree")
}

/// Refuses a tree that is too large or too deep to simplify, run or write.
pub(crate) fn check_tree(tree: &Tree, limits: &Limits) -> Result<(), Diagnostic> {
    let nodes = tree.nodes().len();
    let check_at = |depth: usize| {
        check(nodes * BYTES_PER_NODE + depth * BYTES_PER_LEVEL, limits, "compiling the query")
    };
    // Most trees would fit even as one chain, and then their depth need not be found.
    check_at(nodes).or_else(|_| check_at(depth(tree)))
}

fn depth(tree: &Tree) -> usize {
    // Children come before their parents.
    let mut depths: Vec<usize> = Vec::with_capacity(tree.nodes().len());
    for (_, node) in tree.nodes() {
        let deepest = node.kind.children().iter().map(|child| depths[child.index()]).max();
        depths.push(deepest.unwrap_or(0) + 1);
    }
    depths[tree.root().index()]
}

/// The memory that the values which `json` spells take, apart from members that it leaves out.
pub(crate) fn of_json(json: &str) -> usize {
    /// A copy of the text, and its strings in UTF-16.
    const BYTES_PER_BYTE: usize = 4;
    const BYTES_PER_VALUE: usize = 48;
    const BYTES_PER_CONTAINER: usize = 160;
    let (mut bytes, mut is_in_string, mut is_escaped) = (json.len() * BYTES_PER_BYTE, false, false);
    for byte in json.bytes() {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = true,
            b'"' => is_in_string = !is_in_string,
            _ if is_in_string => {}
            b',' | b':' => bytes += BYTES_PER_VALUE,
            b'[' | b'{' => bytes += BYTES_PER_CONTAINER,
            _ => {}
        }
    }
    bytes
}

/// Refuses named values that are too large together.
pub(crate) fn check_values<'a>(
    values: impl Iterator<Item = &'a str>,
    limits: &Limits,
) -> Result<(), Diagnostic> {
    check(values.map(of_json).sum(), limits, "the named values")
}

/// The limits for reading one of `count` named values. A short text can ask for large objects,
/// which the reader counts against `data_bytes`: each value gets an equal share of the memory.
pub(crate) fn limits_of_value(json: &str, count: usize, mut limits: Limits) -> Limits {
    let share = limits.memory.max(ALWAYS_ALLOWED as u64) / 4 / count as u64;
    limits.data_bytes = limits.data_bytes.min(share.saturating_add(of_json(json) as u64));
    limits
}
