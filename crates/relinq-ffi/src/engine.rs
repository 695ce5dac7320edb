//! What the C functions do, in safe code.

use std::collections::BTreeMap;

use relinq::{Batch, Diagnostic, Error, Limit, Model, ModelOptions, Options, codes};
use relinq_tree::{NodeKind, RuntimeOperand};
use serde::Deserialize;
use serde_json::value::RawValue;

/// A model with its data and limits: `relinq_engine` in C.
#[derive(Debug)]
pub struct Engine {
    model: Model,
    batch: Batch,
}

// The header promises that threads can share an engine, and that any of them can close it.
const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<Engine>();
};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Settings<'a> {
    model: String,
    context: Option<String>,
    #[serde(borrow)]
    data: Option<&'a RawValue>,
    limits: BTreeMap<String, u64>,
}

pub(crate) fn invalid(message: impl Into<String>) -> Error {
    Diagnostic::new(codes::INVALID_REQUEST, message).into()
}

impl Engine {
    pub(crate) fn open(settings: &str) -> Result<Self, Error> {
        let settings: Settings<'_> = serde_json::from_str(settings)
            .map_err(|cause| invalid(format!("the settings are not valid: {cause}")))?;
        let mut options = ModelOptions::default();
        options.context = settings.context;
        for (name, value) in settings.limits {
            let limit = Limit::ALL.iter().find(|limit| limit.name() == name);
            let limit = limit.ok_or_else(|| invalid(format!("`{name}` is not a limit")))?;
            options.limits.set(*limit, value);
        }
        let model = Model::load([("model.cs".to_owned(), settings.model)], &options)?;
        let data = match settings.data {
            Some(json) => model.read_json(json.get())?,
            None => model.read_files(&[], |_| {})?,
        };
        Ok(Self { model, batch: Batch::new(data, Options::new()) })
    }

    pub(crate) fn answer(&self, request: &str) -> String {
        self.batch.answer(request)
    }

    pub(crate) fn bind(&self, site: &str) -> Result<String, Error> {
        let site = self.model.read_tree(site, &Options::new().file_name("site"))?;
        let (tree, types) = site.tree();
        let NodeKind::Dynamic { operation, operands } = &tree[tree.root()].kind else {
            return Err(invalid("the root of a call site must be a `Dynamic` node"));
        };
        let operand = |&id| match &tree[id] {
            relinq_tree::Node { kind: NodeKind::Constant(value), ty, .. } => {
                RuntimeOperand::Constant(*ty, value.clone())
            }
            node => RuntimeOperand::Value(node.ty),
        };
        let operands: Vec<_> = operands.iter().map(operand).collect();
        let rule = self.model.late_binder().rule(types, operation, &operands, tree.ty())?;
        Ok(format!(r#"{{"tree":{}}}"#, rule.to_json(types)))
    }
}
