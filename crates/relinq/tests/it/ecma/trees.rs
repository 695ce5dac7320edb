//! The trees that databases get: the plain operator wherever the types allow one.

use relinq::TreeLayout;

use super::{DATA, ecma};

const QUERIES: &[&str] = &[
    "ctx.items.filter(x => x.status === 'Open' && x.price > 4.5).map(x => x.id)",
    "ctx.items.filter(x => ['Open', 'Draft'].includes(x.status)).length",
    "ctx.items.filter(x => x.made >= '2024-01-01' && x.sold < '2024-06')",
    "ctx.items.filter(x => x.made.startsWith('2024-04'))",
    "ctx.items.filter(x => new Date(x.sold) > Date.now() - 7 * 864e5)",
    "ctx.items.filter(x => x.rank > 1 || x.rating >= 0 || x.share === 0.1)",
    "ctx.items.filter(x => x.note && x.maker?.city.includes('s'))",
    "ctx.items.toSorted((a, b) => new Date(b.made) - new Date(a.made) || a.count - b.count).slice(10, 15)",
    "ctx.items.toSorted((a, b) => a.name < b.name ? -1 : a.name > b.name ? 1 : 0)[0]",
    "ctx.items.toSorted((a, b) => a.isNew === b.isNew ? a.name.localeCompare(b.name) : a.isNew ? -1 : 1)",
    "ctx.items.reduce((sum, x) => sum + x.price * x.count, 0)",
    "ctx.items.reduce((best, x) => x.price > best.price ? x : best)",
    "Math.max(...ctx.items.map(x => x.price))",
    "ctx.items.reduce((by, x) => ({...by, [x.status]: (by[x.status] || 0) + 1}), {})",
    "Object.entries(Object.groupBy(ctx.items, x => x.status)).map(([status, all]) => ({status, count: all.length}))",
    "[...new Set(ctx.items.flatMap(x => x.tags))]",
    "ctx.items.map(x => [x.count + 1, x.count / 2, x.limit || 0, x.name.slice(0, 3)])",
];

#[test]
fn trees_are_plain() {
    let shown = QUERIES.iter().map(|source| {
        let query = DATA.model().compile_with(source, &ecma()).unwrap();
        format!("{source}\n{}\n", query.tree_text(TreeLayout::Indented).unwrap())
    });
    insta::assert_snapshot!(shown.collect::<Vec<_>>().join("\n"));
}
