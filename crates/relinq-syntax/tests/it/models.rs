//! Model files: what is kept of them, and what is said of faulty ones.

use std::fmt::Display;

use insta::assert_snapshot;
use relinq_base::Limits;
use relinq_syntax::ast::{Argument, Ast};
use relinq_syntax::declarations::*;
use relinq_syntax::parse_model;

use crate::{fault, table};

#[test]
fn a_file_of_a_real_project() {
    let text = include_str!("project.cs");
    let outline = |text: &str| {
        let file = parse_model(text, &Limits::default()).unwrap();
        Outline(&file.ast).namespace(&file.root)
    };
    assert_snapshot!(outline(text));
    assert_eq!(outline(&format!("\u{FEFF}{}", text.replace('\n', "\r\n"))), outline(text));
}

#[test]
fn faults() {
    let sources = r#"
        clas A { }
        public clas A { }
        {"a": 1}
        [{"a": 1}]
        hello world
        class { }
        class A { int }
        class A { int X }
        class A { int X = ; }
        class A { public int X => 1 public int Y; }
        class A { int X { got; } }
        class A { void F(int) { } }
        class A { void F<T>() where U : class { } }
        class A { void F<T[]>() { } }
        class A { static A operator &&(A a, A b); }
        class A { } int x;
        class A { string S = "open; }
        class A {
        enum E { A B }
        using System
        namespace A; namespace B;
        #if A⏎class A { }
        #endif
        #if 1 +⏎#endif"#;
    assert_snapshot!(table(sources, |text| {
        fault(text, &parse_model(text, &Limits::default()).expect_err(text))
    }));
}

fn join<T, S: Display>(items: &[T], separator: &str, show: impl Fn(&T) -> S) -> String {
    items.iter().map(|item| show(item).to_string()).collect::<Vec<_>>().join(separator)
}

fn head(attributes: &[Attribute], modifiers: Modifiers) -> String {
    use Modifier::*;
    let all = [
        Public, Protected, Internal, Private, Static, Abstract, Sealed, Virtual, Override, New,
        Partial, Readonly, Const, Async, Ref, Out, In, Params, This, File,
    ];
    let written: Vec<_> = all.into_iter().filter(|&modifier| modifiers.has(modifier)).collect();
    join(attributes, "", |a| {
        let arguments = join(&a.arguments, ", ", |it| {
            let name = it.name.as_ref().map_or(String::new(), |name| format!("{}: ", name.text));
            name + if it.value.is_some() { "value" } else { "unsupported" }
        });
        format!("[{}({arguments})] ", a.name.text)
    }) + &join(&written, "", |modifier| format!("{modifier:?} ").to_lowercase())
}

fn type_parameters(parameters: &[TypeParameter]) -> String {
    let constraint = |constraint: &Constraint| match constraint {
        Constraint::Type(ty) => format!(" :{ty}"),
        other => format!(" :{other:?}"),
    };
    join(parameters, "", |p| {
        format!(
            "<{}{}{}>",
            head(&[], p.modifiers),
            p.name.text,
            join(&p.constraints, "", constraint)
        )
    })
}

/// Writes all that was kept of a file, a declaration a line.
struct Outline<'a>(&'a Ast);

impl Outline<'_> {
    fn namespace(&self, namespace: &Namespace) -> String {
        let using = |u: &Using| {
            let alias = u.alias.as_ref().map(|alias| &alias.text);
            format!("using {} global={} static={} {alias:?}\n", u.target, u.is_global, u.is_static)
        };
        format!("namespace {}\n", join(&namespace.name, ".", |part| part.text.clone()))
            + &join(&namespace.usings, "", using)
            + &join(&namespace.types, "", |ty| self.ty(ty))
            + &join(&namespace.namespaces, "", |inner| self.namespace(inner))
    }

    fn ty(&self, ty: &TypeDeclaration) -> String {
        let kind = match &ty.kind {
            TypeDeclarationKind::Delegate(result) => format!("Delegate {result}"),
            other => format!("{other:?}"),
        };
        format!(
            "{}{kind} {}{}{} : {}{} {{\n{}{}}}\n",
            head(&ty.attributes, ty.modifiers),
            ty.name.text,
            type_parameters(&ty.type_parameters),
            join(ty.parameters.as_slice(), "", |parameters| self.parameters(parameters)),
            join(&ty.bases, ", ", ToString::to_string),
            self.arguments(&ty.base_arguments),
            join(&ty.members, "", |member| self.member(member)),
            join(&ty.types, "", |nested| self.ty(nested)),
        )
    }

    fn member(&self, member: &Member) -> String {
        let rest = match &member.kind {
            MemberKind::Field { ty, initializer } => format!(": {ty}{}", self.body(*initializer)),
            MemberKind::Property { ty, accessors, initializer } => {
                format!(": {ty}{}{}", self.accessors(accessors), self.body(*initializer))
            }
            MemberKind::Indexer { ty, parameters, accessors } => {
                format!("{}: {ty}{}", self.parameters(parameters), self.accessors(accessors))
            }
            MemberKind::Method { ty, type_parameters: generics, parameters, body } => {
                let (generics, parameters) =
                    (type_parameters(generics), self.parameters(parameters));
                format!("{generics}{parameters}: {ty}{}", self.body(*body))
            }
            MemberKind::Operator { ty, parameters, body } => {
                format!("{}: {ty}{}", self.parameters(parameters), self.body(*body))
            }
            MemberKind::Constructor { parameters, chained, body } => {
                self.parameters(parameters) + &self.constructor(chained, body)
            }
            MemberKind::EnumValue { value } => self.body(*value),
        };
        let interface = join(member.interface.as_slice(), "", |ty| format!("{ty}."));
        format!(
            "  {}{interface}{}{rest}\n",
            head(&member.attributes, member.modifiers),
            member.name.text
        )
    }

    fn constructor(&self, chained: &Option<Chained>, body: &ConstructorBody) -> String {
        let chained = join(chained.as_slice(), "", |chained| {
            format!(" base={}{}", chained.is_base, self.arguments(&chained.arguments))
        });
        chained
            + &match body {
                ConstructorBody::Absent => String::new(),
                ConstructorBody::Skipped { .. } => " = skipped".to_owned(),
                ConstructorBody::Assignments(all) => {
                    join(all, "", |a| format!(" {{{} = {}}}", a.name.text, self.0.display(a.value)))
                }
            }
    }

    fn accessors(&self, accessors: &Accessors) -> String {
        join(&[("get", accessors.get), ("set", accessors.set)], "", |(name, accessor)| {
            join(accessor.as_slice(), "", |a| {
                format!(" {{{}{name}{}}}", head(&[], a.modifiers), self.body(a.body))
            })
        })
    }

    fn parameters(&self, parameters: &[Parameter]) -> String {
        let parameter = |p: &Parameter| {
            let head = head(&p.attributes, p.modifiers);
            format!("{head}{} {}{}", p.ty, p.name.text, self.body(p.default))
        };
        format!("({})", join(parameters, ", ", parameter))
    }

    fn arguments(&self, arguments: &[Argument]) -> String {
        join(arguments, "", |argument| format!(" with {}", self.0.display(argument.value)))
    }

    fn body(&self, body: Body) -> String {
        match body {
            Body::Absent => String::new(),
            Body::Expression(id) => format!(" = {}", self.0.display(id)),
            Body::Skipped(_) | Body::Unsupported(_) => " = skipped".to_owned(),
        }
    }
}
