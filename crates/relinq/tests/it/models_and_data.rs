//! Queries on the models and data that applications have.

use relinq::{Data, DataFile, Limits, Model, ModelOptions, Options};

use crate::support::{answer_with, check, load};

/// A project in the style of EF Core, with data as ASP.NET Core writes it.
fn school() -> Data {
    let files = [
        ("SchoolContext.cs", include_str!("../school/Data/SchoolContext.cs")),
        ("Courses.cs", include_str!("../school/Entities/Courses.cs")),
        ("People.cs", include_str!("../school/Entities/People.cs")),
    ];
    let model =
        Model::load(files.map(|(name, text)| (name.into(), text.into())), &ModelOptions::default());
    model.unwrap().read_json(include_str!("../school/data.json")).unwrap()
}

#[test]
fn an_entity_framework_project_loads_unedited() {
    check(
        &school(),
        &[
            ("ctx.ActiveStudents.Select(s => s.Badge)", r#"["Berg, Ada"]"#),
            ("ctx.Students.Select(s => s.Credits())", "[15,0]"),
            ("ctx.Students.First().Enrollments.Select(e => e.Grade)", r#"["A","C"]"#),
            (
                "ctx.Students.First().Address",
                r#"{"Street":"Storgata 1","City":"Tromsø","Country":"NO"}"#,
            ),
            ("ctx.Students.Count(s => s.Address == new Address('Storgata 1', 'Tromsø'))", "1"),
            ("ctx.Students.Select(s => s.PasswordHash)", "[null,null]"),
            ("ctx.Students.First().RowVersion", "[0,0,7,209]"),
            ("ctx.Staff.Select(p => p.Badge + Person.LongestName)", r#"["Dr Dahl50"]"#),
            (
                "ctx.Staff.Single()",
                r#"{"Id":7,"RowVersion":null,"IsDeleted":false,"LastName":"Dahl","given_name":null,"Address":null,"Salary":61000.50,"Offices":[]}"#,
            ),
            (
                "ctx.Courses.Select(c => c + ':' + c.Enrollments.Count + c.Notes.Count + c.Days)",
                r#"["Logic:01Monday, Wednesday","Untitled:00None"]"#,
            ),
            ("ctx.Archive.Count()", "0"),
        ],
    );
}

#[test]
fn what_a_query_cannot_use_is_explained() {
    let data = school();
    let queries = [
        "ctx.Students.Select(s => s.HomePage)",
        "ctx.Students.First().Average()",
        "ctx.Students.First()._enrollments",
    ];
    insta::assert_snapshot!(
        queries
            .map(|query| {
                let error =
                    data.model().compile(query).and_then(|query| query.run(&data)).unwrap_err();
                format!("{error}\n")
            })
            .concat()
    );
}

#[test]
fn a_missing_key_leaves_what_a_new_object_has() {
    let model = "public class AContext { public Row[] Rows; public int Failing = int.Parse(\"x\"), Unknown = Outside.Value, Fine = 1; }
        public class Row : Base<long> {
            public Row() { Set = 2; }
            public int Set = 1, Given = 1;
            public Guid Id = Guid.NewGuid();
            public IEnumerable<int> Lazy = Enumerable.Range(1, 2).Select(x => x * 2);
            public Inner Inner = new() { Name = \"set\" };
        }
        public class Base<T> { public ICollection<T> Items = new HashSet<T> { default }; }
        public class Inner { public string Name, Kind = \"k\"; }";
    check(
        &load(model, r#"{"rows": [{"given": 5}, {"inner": null}]}"#),
        &[
            ("ctx.Rows.Select(r => [r.Set, r.Given])", "[[2,5],[2,1]]"),
            ("[ctx.Failing, ctx.Unknown, ctx.Fine]", "[0,0,1]"),
            ("ctx.Rows.Select(r => r.Inner)", r#"[{"Name":"set","Kind":"k"},null]"#),
            ("ctx.Rows.Select(r => r.Items.Count + r.Lazy.Sum())", "[7,7]"),
            ("ctx.Rows.Select(r => r.Id).Distinct().Count()", "2"),
        ],
    );
}

#[test]
fn constructors_run_with_those_that_they_call() {
    let model = "public record Animal(string Name, int Legs = 4);
        public record Bird(string Name, bool Flies) : Animal(Name, 2);
        public class Scale(int factor) { public int Of(int x) => x * factor; public int Twice { get; } = factor * 2; }
        public class Tag { string _text; public string Text { get => _text; set => _text = value; } public Tag(string text) { _text = text; } }
        public class AContext { }";
    check(
        &load(model, "{}"),
        &[
            ("new Bird('Emu', false)", r#"{"Name":"Emu","Legs":2,"Flies":false}"#),
            ("new Animal('Cat') == new Animal('Cat', 4)", "true"),
            ("new Scale(3).Of(5) + new Scale(3).Twice", "21"),
            ("new Tag('a')", r#"{"Text":"a"}"#),
        ],
    );
}

const MOVIES: &str = r#"[
    {"Title":"Alien","US Gross":80931801,"Released":"1979-05-25","Rating":8.5,"Crew":{"class":"A"},"Extra":{"a":1}},
    {"Title":1776,"US Gross":null,"Released":"1972-11-17","Rating":7,"Crew":null,"Extra":[2]},
    {"Title":null,"US Gross":5000000000,"Released":"2001-01-01","Rating":null,"Crew":{"class":null},"Extra":null}]"#;

#[test]
fn data_without_a_model_can_be_queried() {
    check(
        &Data::from_json(MOVIES).unwrap(),
        &[
            ("ctx.data", &MOVIES.replace("\n    ", "")),
            ("ctx.data.Select(m => m.Title)", r#"["Alien",1776,null]"#),
            ("ctx.data.Sum(m => m['US Gross']) - ctx.data.Max(m => m.US_Gross)", "80931801"),
            (
                "ctx.data.Where(m => m.Released < '1980-01-01').Select(m => m.Released.Year)",
                "[1979,1972]",
            ),
            ("ctx.data.Count(m => m.Rating > 7)", "1"),
            ("ctx.data.Select(m => m.Crew?.class)", r#"["A",null,null]"#),
            ("ctx.data[0].Extra.a + ctx.data[0].Extra['a'] + ctx.data[1].Extra[0]", "4"),
        ],
    );
}

#[test]
fn the_inferred_model_can_be_edited_and_passed_back() {
    let files = [DataFile::new("movies.json", MOVIES, &Limits::default()).unwrap()];
    let inferred = Model::infer(&files, &Limits::default(), |_| {}).unwrap();
    let edited = inferred.source().next().unwrap().1.replace("double? Rating", "decimal? Rating");
    let [before, after] = [inferred, Model::from_csharp(&edited).unwrap()]
        .map(|model| model.read_files(&files, |_| {}).unwrap());
    assert_eq!(
        answer_with(&before, "ctx.movies", &Options::new()),
        answer_with(&after, "ctx.movies", &Options::new())
    );
    assert_eq!(after.model().compile("ctx.movies[0].Rating").unwrap().type_name(), "decimal?");
}

#[test]
fn named_values_are_read_as_data_is() {
    let data = school();
    let options = Options::new()
        .value("filter", r#"{"ids": [2, 3], "name": "2024-04-03"}"#)
        .typed_value("since", "DateOnly?", r#""2022-01-01""#);
    let query = "ctx.Students.Where(s => filter.ids.Contains(s.Id) && s.Enrolled > since && s.LastName != filter.name).Select(s => s.Id)";
    assert_eq!(data.model().compile_with(query, &options).unwrap().run(&data).unwrap(), "[2]");
}
