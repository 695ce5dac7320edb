//! Data, without queries: what is read is written back as JSON.

mod encodings;
mod faults;
mod generated;
mod inference;
mod long;
mod rust_values;
mod typed;

use std::sync::Arc;

use relinq_base::{Diagnostic, Limits, Span};
use relinq_eval::data::{DataFile, DataReader, infer_model};
use relinq_eval::{JsonLayout, Program, RunOptions, Value, codes};
use relinq_tree::{DynamicOperation, LateBinder, NodeKind, RuntimeOperand, Tree, TreeBuilder};
use relinq_types::{Constant, MemberRef, Model, Type, Types};

/// Initialisers need the real binder, and are tested with it.
struct NoBinder;

impl LateBinder for NoBinder {
    fn body(&self, _: &Types, _: &MemberRef) -> Result<Tree, Diagnostic> {
        Err(Diagnostic::new(codes::NOT_RUNNABLE, "no binder"))
    }

    fn rule(
        &self,
        _: &Types,
        _: &DynamicOperation,
        _: &[RuntimeOperand],
        _: Type,
    ) -> Result<Tree, Diagnostic> {
        Err(Diagnostic::new(codes::NOT_RUNNABLE, "no binder"))
    }
}

struct Loaded {
    model: Arc<Model>,
    types: Arc<Types>,
    reader: DataReader,
}

impl Loaded {
    fn new(model: &str) -> Self {
        let model =
            Model::load([("model.cs".into(), model.into())], None, &Limits::default()).unwrap();
        let model = Arc::new(model);
        let types = Arc::new(Types::new(Arc::clone(&model)));
        Self {
            reader: DataReader::new(Arc::clone(&types), Arc::new(NoBinder), &Limits::default()),
            types,
            model,
        }
    }

    /// A model whose context has one member, `X`, of the type `ty`.
    fn with_member(ty: &str) -> Self {
        Self::new(&format!("{DECLARATIONS} public class AContext {{ public {ty} X; }}"))
    }

    fn member_type(&self) -> Type {
        self.types.slot_types(self.types.model().context().unwrap())[0]
    }

    fn context(&mut self, files: &[(&str, &str)]) -> Result<String, Diagnostic> {
        let value = self.reader.context(&data_files(files), |_| {})?;
        Ok(self.write(&value))
    }

    /// Writes with types of its own, as every query does.
    fn write(&self, value: &Value) -> String {
        let mut tree = TreeBuilder::default();
        let root = tree.add(NodeKind::Constant(Constant::Null), Type::OBJECT, Span::default());
        let types = match value.ty().filter(|&ty| !self.types.is_of_model(ty)) {
            Some(_) => Arc::clone(&self.types),
            None => Arc::new(Types::new(Arc::clone(&self.model))),
        };
        let program = Program::new(&tree.finish(root), types, Arc::new(NoBinder));
        let mut json = Vec::new();
        program
            .start(&RunOptions::default())
            .write_json(value, JsonLayout::Compact, &mut json)
            .unwrap();
        String::from_utf8(json).unwrap().trim_end().into()
    }
}

const DECLARATIONS: &str = r#"
    public enum Status { Draft, InProgress, [EnumMember(Value = "sent")] Shipped }
    [Flags] public enum Access : byte { None, Read, Write }
    public class Order { public int OrderId { get; set; } public DateTime Placed { get; private set; } }
    public abstract class Shape { public string Name; }
    public class Circle : Shape { public double Radius; }
    public class Box<T> { public ISet<T> Items; }
    public class Orders : List<Order> { }
    public struct Money { public decimal Amount; }"#;

/// Each file is `[MEMBER=]NAME` and its text.
fn data_files(files: &[(&str, &str)]) -> Vec<DataFile> {
    let file = |name: &str, text: &str| DataFile::new(name, text, &Limits::default()).unwrap();
    let named = |&(name, text): &(&str, &str)| match name.split_once('=') {
        Some((member, name)) => file(name, text).as_member(member),
        None => file(name, text),
    };
    files.iter().map(named).collect()
}

fn inferred(files: &[(&str, &str)]) -> String {
    infer_model(&data_files(files), &Limits::default(), |_| {}).unwrap()
}

/// `json` as a value of `ty`, written back.
fn read(ty: &str, json: &str) -> Result<String, Diagnostic> {
    let mut loaded = Loaded::with_member(ty);
    let value = loaded.reader.json("x.json", json, loaded.member_type())?;
    Ok(loaded.write(&value))
}
