//! Generates the parsers from the grammars under `src`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src/grammars");
    lalrpop::Configuration::new().set_in_dir("src/grammars").process()
}
