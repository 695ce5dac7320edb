//! Which objects are keyed by name, and which files share a row type.

use relinq_base::Limits;
use relinq_read::DataFile;
use relinq_read::shape::{Shape, ShapeType, Shapes};

use super::file;

fn shapes(files: &[DataFile]) -> (Shapes, Vec<Shape>) {
    let shapes = Shapes::of_files(files, &Limits::default(), &mut |_| {}).unwrap();
    let ShapeType::Object(root) = shapes.type_of(Shapes::ROOT) else { panic!("not an object") };
    let members = root.values().copied().collect();
    (shapes, members)
}

fn outline(shapes: &Shapes, shape: Shape) -> String {
    let text = match shapes.type_of(shape) {
        ShapeType::Mixed => "mixed".to_owned(),
        ShapeType::Scalar(scalar) => format!("{scalar:?}"),
        ShapeType::Array(element) => format!("[{}]", outline(shapes, element)),
        ShapeType::Dictionary(value) => format!("<{}>", outline(shapes, value)),
        ShapeType::Object(fields) => {
            let fields = fields.iter().map(|(key, &it)| format!("{key}:{}", outline(shapes, it)));
            format!("{{{}}}", fields.collect::<Vec<_>>().join(" "))
        }
    };
    text + if shapes.has_null(shape) { "?" } else { "" }
}

#[test]
fn objects_keyed_by_name_are_dictionaries() {
    for (json, expected) in [
        (r#"{"/a": {"get": true}, "/b": {"put": 1}}"#, "<{get:Bool? put:Int?}>"),
        (r#"{"ann": {"age": 3, "city": "x"}, "bo": {"age": 4}}"#, "<{age:Int city:String?}>"),
        (r#"{"react": "^1", "vue": "^2"}"#, "<String>"),
        (r#"{"2023": 1, "2024": 1.5}"#, "<Double>"),
        (r#"[{"tags": {"a": 1}}, {"tags": {"b": 2}}, {"tags": {"c": 3}}]"#, "[{tags:<Int?>}]"),
        // Records are not.
        (r#"{"count": 1, "ratio": 0.5}"#, "{count:Int ratio:Double}"),
        (r#"{"user": {"id": 1}, "repo": {"url": "x"}}"#, "{user:{id:Int} repo:{url:String}}"),
        (r#"{"users": [{"a": 1}], "repos": [{"b": 1}]}"#, "{users:[{a:Int}] repos:[{b:Int}]}"),
        (r#"[{"at": {"x": 1, "y": 2}}, {"at": {"x": 3, "y": 4}}]"#, "[{at:{x:Int y:Int}}]"),
        (r#"[{"2023": 1, "2024": 2}]"#, "[{2023:Int 2024:Int}]"),
    ] {
        let (shapes, members) = shapes(&[file("a.json", json).unwrap().as_member("a")]);
        assert_eq!(outline(&shapes, members[0]), expected, "{json}");
    }
}

#[test]
fn files_of_one_shape_have_one_row_type() {
    let texts = [
        ("a.csv", "id,sum\n1,2\n"),
        ("b.json", r#"[{"sum": 0.5, "id": 2}, {"sum": null, "id": 3, "note": "x"}]"#),
        ("c.csv", "id,sum,tax\n1,2,3\n"),
        ("d.csv", "id,sum\nx,2\n"),
    ];
    let (shapes, members) = shapes(&texts.map(|(name, text)| file(name, text).unwrap()));
    let row = |index: usize| match shapes.type_of(members[index]) {
        ShapeType::Array(row) => row,
        other => panic!("{other:?}"),
    };
    assert_eq!([1, 2, 3].map(|index| row(index) == row(0)), [true, false, false]);
    assert_eq!(outline(&shapes, row(0)), "{id:Int sum:Double? note:String?}");
}
