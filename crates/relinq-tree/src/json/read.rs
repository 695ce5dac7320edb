//! From JSON to a tree that has passed the validator.

use relinq_base::{Diagnostic, Limit, Limits, Name};
use relinq_types::{Constant, Types};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::tables::{Named, Tables, lookup};
use super::{Document, Index, NodeEntry, VERSION, malformed, plain_name};
use crate::validate::invalid;
use crate::{NodeId, NodeKind, NodeList, Outline, ParameterId, Tree, TreeBuilder, codes};

impl Tree {
    /// Reads the JSON of a tree, and [validates](Self::validate) it against the model of `types`.
    ///
    /// The first input of the result is `ctx` if the model has one, even if the JSON leaves it out.
    pub fn from_json(json: &str, types: &Types, limits: &Limits) -> Result<Self, Diagnostic> {
        limits.check(Limit::TreeBytes, json.len())?;
        limits.check(Limit::Nesting, nesting(json))?;
        check_version(json)?;
        let document: Document = parse(json)?;
        limits.check(Limit::TreeNodes, document.nodes.len())?;

        let mut reader = Reader {
            tables: Tables::read(&document, types, limits)?,
            builder: TreeBuilder::with_capacity(document.nodes.len()),
            parameters: Vec::new(),
            orphans: Vec::new(),
        };
        reader.declare_parameters(&document)?;
        for (position, entry) in document.nodes.iter().enumerate() {
            let note =
                |error: Diagnostic| error.with_note(format!("it is node {position} of the tree"));
            reader.add(entry).map_err(note)?;
        }
        let tree = reader.finish()?;
        tree.validate(types, limits)?;
        Ok(tree)
    }
}

fn parse<T: DeserializeOwned>(json: &str) -> Result<T, Diagnostic> {
    serde_json::from_str(json)
        .map_err(|error| malformed(format!("this is not a tree's JSON: {error}")))
}

/// Only the version, which decides how the rest is read.
fn check_version(json: &str) -> Result<(), Diagnostic> {
    #[derive(Deserialize)]
    #[serde(expecting = "an object with a `version`")]
    struct Header {
        version: u64,
    }
    match parse(json)? {
        Header { version: VERSION } => Ok(()),
        Header { version } => {
            let message =
                format!("the tree is of version {version}; this release reads version {VERSION}");
            Err(Diagnostic::new(codes::UNKNOWN_TREE_VERSION, message))
        }
    }
}

/// How deep the brackets of `json` go.
fn nesting(json: &str) -> usize {
    let (mut depth, mut deepest, mut is_in_string) = (0_usize, 0, false);
    let mut bytes = json.bytes();
    while let Some(byte) = bytes.next() {
        match (byte, is_in_string) {
            (b'"', _) => is_in_string = !is_in_string,
            (b'\\', true) => _ = bytes.next(),
            (b'[' | b'{', false) => depth += 1,
            (b']' | b'}', false) => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

struct Reader<'a> {
    tables: Tables<'a>,
    builder: TreeBuilder,
    parameters: Vec<ParameterId>,
    /// The nodes read so far. An entry is cleared when its parent uses it.
    orphans: Vec<Option<NodeId>>,
}

impl Reader<'_> {
    fn declare_parameters(&mut self, document: &Document) -> Result<(), Diagnostic> {
        let mut inputs = vec![None; document.parameters.len()];
        let names_context = |&index: &Index| {
            lookup(&document.parameters, index, "parameter").is_ok_and(|it| it.name == "ctx")
        };
        if let Some(context) = self.tables.types.model().context()
            && !document.inputs.iter().any(names_context)
        {
            self.builder.input(Name::new_static("ctx"), context);
        }
        for &index in &document.inputs {
            let entry = lookup(&document.parameters, index, "parameter")?;
            let input = self.builder.input(entry.name.clone(), self.tables.ty(entry.ty)?);
            inputs[index as usize] = Some(input);
        }
        for (entry, input) in document.parameters.iter().zip(inputs) {
            let ty = self.tables.ty(entry.ty)?;
            let id = input.unwrap_or_else(|| self.builder.parameter(plain_name(&entry.name), ty));
            self.parameters.push(id);
        }
        Ok(())
    }

    fn parameter(&self, index: Index) -> Result<ParameterId, Diagnostic> {
        lookup(&self.parameters, index, "parameter").copied()
    }

    fn adopt(&mut self, index: Index) -> Result<NodeId, Diagnostic> {
        match self.orphans.get_mut(index as usize).map(Option::take) {
            Some(Some(child)) => Ok(child),
            Some(None) => Err(invalid(format!("node {index} has two parents"))),
            None => Err(invalid(format!("node {index} does not come before its parent"))),
        }
    }

    fn add(&mut self, entry: &NodeEntry) -> Result<(), Diagnostic> {
        let ty = self.tables.ty(entry.ty)?;
        let children: NodeList =
            entry.children.iter().map(|&it| self.adopt(it)).collect::<Result<_, _>>()?;
        let outline = self.outline(entry)?;
        let is_bare = outline == Outline { node: entry.node.clone(), ..Outline::default() };
        let details = (&entry.value, entry.parameter, &entry.parameters[..]);
        let kind = match (entry.node.as_str(), &children[..], details) {
            ("Constant", [], (None, None, [])) if is_bare => {
                Some(NodeKind::Constant(Constant::Null))
            }
            ("Constant", [], (Some(value), None, [])) if is_bare => {
                Some(NodeKind::Constant(self.tables.value(ty, value)?))
            }
            ("Parameter", [], (None, Some(index), [])) if is_bare => {
                Some(NodeKind::Parameter(self.parameter(index)?))
            }
            ("Lambda", &[body], (None, None, indexes)) if is_bare => {
                let parameters = indexes.iter().map(|&it| self.parameter(it));
                Some(NodeKind::Lambda { parameters: parameters.collect::<Result<_, _>>()?, body })
            }
            (_, _, (None, None, [])) => {
                outline.assemble(ty, &children, self.tables.types, |it| self.builder[it].ty)
            }
            _ => None,
        };
        let kind = kind.ok_or_else(|| {
            malformed(format!("there is no `{}` node with such children and keys", entry.node))
        })?;
        let span = entry.span.filter(|span| span.start() <= span.end()).unwrap_or_default();
        self.orphans.push(Some(self.builder.add(kind, ty, span)));
        Ok(())
    }

    fn outline(&self, entry: &NodeEntry) -> Result<Outline, Diagnostic> {
        let mut outline = Outline {
            node: entry.node.clone(),
            members: Vec::new(),
            operation: entry.operation.clone(),
            name: entry.name.clone(),
            type_operand: entry.type_operand.map(|it| self.tables.ty(it)).transpose()?,
        };
        for &index in entry.member.iter().chain(&entry.members) {
            match self.tables.member(index)? {
                Named::Declared(member) => outline.members.push(member.clone()),
                Named::Anonymous(name) => outline.name = Some(name.clone()),
            }
        }
        Ok(outline)
    }

    fn finish(mut self) -> Result<Tree, Diagnostic> {
        let root = self.orphans.pop().flatten();
        let root = root.ok_or_else(|| malformed("the tree has no nodes".into()))?;
        match self.orphans.iter().position(Option::is_some) {
            Some(index) => Err(invalid(format!("node {index} has no parent, and is not the last"))),
            None => Ok(self.builder.finish(root)),
        }
    }
}
