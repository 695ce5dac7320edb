//! Long chains parse on a small stack, and deep nesting is refused.

use relinq_base::{Diagnostic, Limit, Limits};
use relinq_syntax::{Language, parse_model, parse_query, parse_type};

const LINKS: usize = 10_000;

type Parser<'a> = &'a dyn Fn(&str) -> Option<Diagnostic>;

#[test]
fn flat_chains_are_not_nesting() {
    let chain = |language, start: &str, link: &str, end: &str| {
        (language, format!("{start}{}{end}", link.repeat(LINKS)))
    };
    let chains = [
        chain(Language::Js, "", "a || ", "a"),
        chain(Language::Js, "", "a ?? ", "a"),
        chain(Language::Js, "", "a ? x => 1 : ", "a"),
        chain(Language::Js, "", "- !", "a"),
        chain(Language::Js, "a", ".f(1)?.b", ""),
        chain(Language::Js, "`", "${a}b", "`"),
        chain(Language::Js, "", "// é\n", "a"),
        chain(Language::Ecma, "", "a ** ", "a"),
        chain(Language::Ecma, "x => {", "if (a) return 1\nelse ", "return 2 }"),
        chain(Language::Ecma, "x => {", "const a = 1\n", "}"),
        chain(Language::CSharp, "f(", "a < b, ", "a)"),
        chain(Language::CSharp, "", "(T)", "a"),
        chain(Language::CSharp, "from a in b ", "where a ", "select a"),
        chain(Language::Sympl, "(or ", "a ", ")"),
        chain(Language::Sympl, "(let* (", "(a 1)", ") a)"),
    ];
    let small_stack = std::thread::Builder::new().stack_size(1 << 20);
    let thread = small_stack.spawn(move || {
        for (language, text) in chains {
            let query = parse_query(&text, language, &Limits::default()).unwrap();
            assert!(format!("{query:#}").len() < 1000 * LINKS, "{}", &text[..20]);
        }
    });
    thread.unwrap().join().unwrap();
}

#[test]
fn nesting_is_bounded() {
    let limits = Limits::default();
    let query = |language| move |text: &str| parse_query(text, language, &limits).err();
    let (js, csharp, sympl) =
        (query(Language::Js), query(Language::CSharp), query(Language::Sympl));
    let ecma = query(Language::Ecma);
    let ty = |text: &str| parse_type(text, &limits).err();
    let model = |text: &str| parse_model(text, &limits).err();
    let forms: [(Parser<'_>, _, _, _); 9] = [
        (&ecma, "a => { return ", "a", "}"),
        (&js, "(", "a", ")"),
        (&js, "a => ", "a", ""),
        (&csharp, "from a in ", "b", " select a"),
        (&sympl, "(not ", "a", ")"),
        (&ty, "List<", "int", ">"),
        (&ty, "", "int", "[]"),
        (&model, "class A {", "", "}"),
        (&model, "namespace A {", "", "}"),
    ];
    for (fault, open, core, close) in forms {
        let nested = |depth| format!("{}{core}{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(fault(&nested(256)), None, "{open}");
        for depth in [257, LINKS] {
            assert_eq!(fault(&nested(depth)).unwrap().code(), Limit::Nesting.code(), "{open}");
        }
    }
}

#[test]
fn no_limit_on_nesting_is_still_no_overflow() {
    let mut limits = Limits::default();
    (limits.nesting, limits.type_size) = (u64::MAX, 300);
    let nested = |open: &str, close: &str| open.repeat(5 * LINKS) + &close.repeat(5 * LINKS);
    assert!(parse_query(&nested("[", "]"), Language::Js, &limits).is_ok());
    assert!(parse_query(&nested("{", "}"), Language::CSharp, &limits).is_err());
    let ty = parse_type(&nested("{a: ", "}").replace(": }", ": int}"), &limits);
    let model = parse_model(&nested("namespace A {", "}"), &limits);
    assert_eq!([ty.unwrap_err().code(), model.unwrap_err().code()], [Limit::TypeSize.code(); 2]);
}

#[test]
fn length_is_bounded() {
    let mut limits = Limits::default();
    limits.query_bytes = 3;
    assert!(parse_query("1+2", Language::Js, &limits).is_ok());
    let error = parse_query("1+23", Language::Js, &limits).unwrap_err();
    assert_eq!(error.code(), Limit::QueryBytes.code());
}
