//! The `relinq` program.

use std::io::{BufRead, BufWriter, Write};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().collect();
    let read = |flag: &str| {
        arguments
            .iter()
            .skip_while(|argument| *argument != flag)
            .nth(1)
            .map(std::fs::read_to_string)
    };
    let data = match (read("--model"), read("--data")) {
        (Some(model), Some(data)) => relinq::Model::from_csharp(&model?)?.read_json(&data?)?,
        _ => relinq::Data::sample(),
    };
    let batch = relinq::Batch::new(data, relinq::Options::new());
    let mut out = BufWriter::new(std::io::stdout().lock());
    for request in std::io::stdin().lock().lines() {
        writeln!(out, "{}", batch.answer(&request?))?;
        out.flush()?;
    }
    Ok(())
}
