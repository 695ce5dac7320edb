//! The names that clients see.
#![cfg(test)]

use std::sync::Arc;

use relinq_types::{DefId, LoadOptions, Model, Type, Types, camel_case};

use crate::load::{load, named};

const PEOPLE: &str = r#"
    public class Entity<K> { public K ID { get; set; } public virtual string Label { get; set; } }
    public class Person : Entity<long> {
        private readonly List<string> _tags = new();
        private int _secret;
        public static int Count;
        [JsonPropertyName("Full Name")] public string Name { get; set; }
        public override string Label { get; set; }
        public IReadOnlyList<string> Tags => _tags.AsReadOnly();
        public int NameLength => Name.Length;
        [JsonIgnore] public Person Boss { get; set; }
    }"#;

#[test]
fn camel_case_is_that_of_system_text_json() {
    let names = ["", "A", "iPhone", "IsOK", "IOStream", "SHA512Hash", "ID1", "AB C", "_X", "Été"];
    let expected =
        ["", "a", "iPhone", "isOK", "ioStream", "shA512Hash", "iD1", "ab C", "_X", "été"];
    assert_eq!(names.map(camel_case), expected);
}

#[test]
fn members_are_found_by_their_client_names() {
    let types = load(PEOPLE);
    let person = named(&types, "Person");
    let names: Vec<_> = types.client_members(person).iter().map(|it| it.0.as_str()).collect();
    assert_eq!(names, ["id", "label", "Full Name", "tags", "nameLength", "boss"]);
    assert_eq!(types.result_type(&types.client_member(person, "id").unwrap()), Type::LONG);
    assert_eq!(types.client_member(person, "label").unwrap().owner, person);
    assert_eq!(types.client_member(person, "name"), None);
}

#[test]
fn results_show_what_is_stored() {
    let types = load(PEOPLE);
    let shown = types.result_members(named(&types, "Person"));
    let keys: Vec<_> = shown.iter().map(|it| (it.key.as_str(), it.client_name.as_str())).collect();
    assert_eq!(
        keys,
        [("ID", "id"), ("Label", "label"), ("Tags", "tags"), ("Full Name", "Full Name")]
    );
}

#[test]
fn an_inferred_model_keeps_the_keys_of_its_data() {
    let mut options = LoadOptions::default();
    options.is_inferred = true;
    let files = [("cars".into(), "public class Car { public int Horsepower; }".into())];
    let types = Types::new(Arc::new(Model::load_with(files, &options).unwrap()));
    assert!(types.client_member(named(&types, "Car"), "Horsepower").is_some());
    let pair = types.named(DefId::KEY_VALUE_PAIR, &[Type::INT, Type::INT]);
    assert!(types.client_member(pair, "key").is_some());
}
