//! Text to tree with the phase crates alone: `cargo run -p relinq-build --example phases`.

use std::sync::Arc;

use relinq_base::{Diagnostic, Limits};
use relinq_infer::{Environment, bind_query};
use relinq_syntax::{Language, parse_query};
use relinq_types::{Model, Types};

fn main() -> Result<(), Vec<Diagnostic>> {
    let limits = Limits::default();
    let source = "public class ShopContext { public List<decimal> Prices; }";
    let model = Model::load([("shop.cs".to_owned(), source.to_owned())], None, &limits)?;
    // One `Types` serves one query, and goes away with it.
    let types = Types::new(Arc::new(model));

    let query = parse_query("ctx.Prices.Count(p => p > 9.99)", Language::Js, &limits)
        .map_err(|fault| vec![fault])?;
    println!("{query}\n");
    let bindings = bind_query(&types, &query, Environment::new(&limits))?;
    println!("{}", bindings.listing(&types));
    let tree = relinq_build::build(&types, &bindings, &limits).map_err(|fault| vec![fault])?;
    println!("{}", tree.text(&types));
    Ok(())
}
