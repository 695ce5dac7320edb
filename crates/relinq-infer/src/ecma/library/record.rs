//! Objects whose keys are data, and maps.
//!
//! One that a query makes is a sequence of pairs with distinct keys, so that a database sees a
//! plain `GroupBy`. It becomes a dictionary only as a result, or to be read once for each row.

use relinq_syntax::ast::BinaryOperator as Op;
use relinq_types::{DefId, Type};

use crate::binder::Bound;
use crate::ecma::Lowering;
use crate::ecma::lower::Argument;
use crate::ecma::syntax::Want;
use crate::ecma::value::{Entry, Kind, Range, Shape, Term};

/// `Kind::Record` or `Kind::Map`.
type Keyed = fn(Entry) -> Kind;

fn sort_of(collection: Term) -> Keyed {
    if matches!(collection.kind, Kind::Map(_)) { Kind::Map } else { Kind::Record }
}

impl Lowering<'_, '_> {
    /// The shapes of the keys and of the values in a sequence of pairs.
    fn pair_shapes(&mut self, pairs: Term) -> [Shape; 2] {
        match self.element(pairs.shape).kind {
            Kind::Tuple(parts) => {
                <[Shape; 2]>::try_from(&self.shapes.list(parts)[..]).unwrap_or([Shape::NEVER; 2])
            }
            _ => [Shape::NEVER; 2],
        }
    }

    /// The record or map of `pairs`, whose keys are distinct.
    pub(super) fn keyed(&mut self, pairs: Term, sort: Keyed) -> Term {
        let [key, value] = self.pair_shapes(pairs);
        pairs.with_kind(sort(self.entry(key, value)))
    }

    /// The entries, in the order in which they were added.
    pub(in crate::ecma) fn pairs(&mut self, collection: Term) -> Bound<Term> {
        let pair = self.element(collection.shape);
        let pairs = self.array(collection.id, pair);
        let (true, Some(entry)) =
            (self.types.is_dictionary(collection.ty), self.types.element_type(collection.ty))
        else {
            return Ok(pairs);
        };
        let [key, value] = self.pair_shapes(pairs);
        let entries = self.array(collection.id, Shape::new(entry, Kind::Instance));
        self.project(entries, |this, x| {
            let parts = [
                Term { shape: key, ..csharp!(this, "x.Key", x)? },
                Term { shape: value, ..csharp!(this, "x.Value", x)? },
            ];
            this.tuple(&parts)
        })
    }

    fn halves(&mut self, pair: Term) -> [Term; 2] {
        self.parts(pair).try_into().unwrap_or([pair; 2])
    }

    pub(super) fn project_pairs(
        &mut self,
        pairs: Term,
        selector: impl FnOnce(&mut Self, Term, Term) -> Bound<Term>,
    ) -> Bound<Term> {
        self.project(pairs, |this, pair| {
            let [key, value] = this.halves(pair);
            selector(this, key, value)
        })
    }

    pub(super) fn string_pairs(&mut self, record: Term) -> Bound<Term> {
        let pairs = self.pairs(record)?;
        self.project_pairs(pairs, |this, key, value| {
            this.text_of(key).and_then(|key| this.tuple(&[key, value]))
        })
    }

    /// The entries in an object's order: keys that are array indexes ascending, then the others as they came (§10.1.11.1).
    pub(super) fn ordered_pairs(&mut self, record: Term) -> Bound<Term> {
        let pairs = self.pairs(record)?;
        let [key, _] = self.pair_shapes(pairs);
        if !key.kind.is_number() && key.kind != Kind::String && key.ty != Type::CHAR {
            return Ok(pairs);
        }
        let rows = self.rows(pairs);
        let order = self.scoped(|this| {
            let [key, _] = this.halves(rows.element);
            match key.range() {
                Some(Range(0.., ..0xFFFF_FFFF)) => Ok(key),
                Some(_) => csharp!(this, "key >= 0 && key < 4294967295 ? key : 4294967295", key = this.widened(key)?),
                None => csharp!(
                    this,
                    "key.Length > 0 && key.Length <= 10 && key.TrimStart(new[] { '0', '1', '2', '3', '4', '5', '6', '7', '8', '9' }) == \"\"
                        && (key == \"0\" || !key.StartsWith(\"0\")) ? System.Math.Min(long.Parse(key), 4294967295) : 4294967295",
                    key = this.text_of(key)?
                ),
            }
        })?;
        let sorted = self.order_by("OrderBy", rows.source, &rows.lambda(order), None)?;
        self.select(sorted, &rows.lambda(rows.element))
    }

    /// A key as it is kept. That of an object is a string, but one that stands for a string alone keeps its type.
    fn stored_key(&mut self, key: Term, sort: Keyed) -> Bound<Term> {
        let entry = self.entry(key.shape, key.shape);
        match (sort(entry), key.kind) {
            (Kind::Map(_), _) => self.require_identity(key.shape).map(|()| key),
            (_, Kind::Integer(_) | Kind::Bool | Kind::Scalar)
                if !key.may_be_absent() && key.ty != Type::DATE_TIME_OFFSET =>
            {
                Ok(key)
            }
            _ if key.shape == Shape::NEVER => Ok(key),
            _ => self.text_of(key),
        }
    }

    /// Groups pairs by key. `value` makes an entry's value of the array of those that have its key.
    pub(super) fn group(
        &mut self,
        pairs: Term,
        sort: Keyed,
        value: impl FnOnce(&mut Self, Term) -> Bound<Term>,
    ) -> Bound<Term> {
        let rows = self.rows(pairs);
        let key = self.scoped(|this| {
            let [key, _] = this.halves(rows.element);
            this.stored_key(key, sort)
        })?;
        let element = self.scoped(|this| Ok(this.halves(rows.element)[1]))?;
        let (key_selector, selector) = (rows.lambda(key), rows.lambda(element));
        let id = if self.is_identity(&selector) {
            self.operator("GroupBy", rows.source, &[key.ty], &[Argument::Lambda(&key_selector)])?
        } else {
            self.operator(
                "GroupBy",
                rows.source,
                &[key.ty, element.ty],
                &[Argument::Lambda(&key_selector), Argument::Lambda(&selector)],
            )?
        };
        let group = self.group_shape(key.shape, element.shape);
        let groups = self.array(id, group);
        let selector = self.lambda(&[("g".into(), group)], |this, group| {
            let (key, elements) = (this.group_key(group[0])?, this.iterate(group[0])?);
            value(this, elements).and_then(|value| this.tuple(&[key, value]))
        })?;
        self.select(groups, &selector).map(|pairs| self.keyed(pairs, sort))
    }

    pub(super) fn group_shape(&mut self, key: Shape, element: Shape) -> Shape {
        let kind = Kind::Group { key: self.shapes.add(key), element: self.shapes.add(element) };
        Shape::new(self.types.named(DefId::IGROUPING, &[key.ty, element.ty]), kind)
    }

    pub(in crate::ecma) fn group_key(&mut self, group: Term) -> Bound<Term> {
        let key = csharp!(self, "g.Key", g = group)?;
        Ok(if let Kind::Group { key: shape, .. } = group.kind {
            Term { shape: self.shapes.get(shape), ..key }
        } else {
            key
        })
    }

    /// `Object.groupBy` and `Map.groupBy` (§7.3.35).
    pub(super) fn group_by(&mut self, items: Term, callback: Term, sort: Keyed) -> Bound<Term> {
        let (items, selector) =
            self.callback(items, callback, Want::Value, |this, element, key| {
                this.tuple(&[key, element])
            })?;
        self.select(items, &selector)
            .and_then(|pairs| self.group(pairs, sort, |_, elements| Ok(elements)))
    }

    /// `Object.fromEntries` and `new Map`. Of entries with one key, the last has the place of the first.
    pub(super) fn collect_entries(&mut self, entries: Term, sort: Keyed) -> Bound<Term> {
        let entries = self.iterate(entries)?;
        let pairs = self.project(entries, |this, entry| match entry.kind {
            _ if entry.shape == Shape::NEVER => this.tuple(&[entry, entry]),
            Kind::Tuple(parts) if this.shapes.list(parts).len() == 2 => this.present(entry),
            kind if kind.is_array() => {
                let (entry, first, second) = (this.hold(entry), this.integer(0), this.integer(1));
                let parts = [this.index(entry, first)?, this.index(entry, second)?];
                this.tuple(&parts)
            }
            _ => Err(this.mismatch("an array of a key and a value", entry.shape, None)),
        })?;
        self.group(pairs, sort, |this, values| this.pick("Last", values, &[]))
    }

    /// Whether the entry with the key `stored` is the one that `key` names.
    fn is_entry_for(&mut self, collection: Term, stored: Term, key: Term) -> Bound<Term> {
        let is_alike = !key.may_be_absent()
            && (stored.kind.is_number() && key.kind.is_number()
                || stored.kind.is_text() && key.kind.is_text());
        if is_alike || matches!(collection.kind, Kind::Map(_)) {
            return self.equality(Op::Equal, stored, key);
        }
        let (stored, key) = (self.text_of(stored)?, self.text_of(key)?);
        self.equality(Op::Equal, stored, key)
    }

    /// `key` as a dictionary takes it, unless the collection is none or that could change its meaning.
    fn dictionary_key(&mut self, collection: Term, key: Term) -> Bound<Option<Term>> {
        let pairs = self.array(collection.id, Shape::NEVER).with_kind(collection.kind);
        let [stored, _] = self.pair_shapes(pairs);
        match collection.kind {
            _ if !self.types.is_dictionary(collection.ty) => Ok(None),
            Kind::Record(_) if stored.ty == Type::STRING => self.text_of(key).map(Some),
            _ => Ok((stored.ty == key.ty && !key.may_be_absent()).then_some(key)),
        }
    }

    /// The pairs whose key `key` names.
    fn entries_for(&mut self, collection: Term, key: Term) -> Bound<Term> {
        let (key, pairs) = (self.hold(key), self.pairs(collection)?);
        let rows = self.rows(pairs);
        let test = self.scoped(|this| {
            let [stored, _] = this.halves(rows.element);
            this.is_entry_for(collection, stored, key)
        })?;
        let found = self.chain("Where", rows.source, &[Argument::Lambda(&rows.lambda(test))])?;
        self.select(found, &rows.lambda(rows.element))
    }

    fn is_always_empty(&mut self, collection: Term) -> bool {
        self.pair_shapes(collection)[1] == Shape::NEVER
    }

    /// `record[key]` and `map.get(key)`.
    pub(in crate::ecma) fn lookup(&mut self, collection: Term, key: Term) -> Bound<Term> {
        if self.is_always_empty(collection) {
            return Ok(self.undefined());
        }
        if let Some(key) = self.dictionary_key(collection, key)? {
            let [_, shape] = self.pair_shapes(collection);
            let (all, key) = (self.hold(collection), self.hold(key));
            let has_key = csharp!(self, "all.ContainsKey(key)", all, key)?;
            return self.branch(
                has_key,
                |this| Ok(Term { shape, ..csharp!(this, "all[key]", all, key)? }),
                |this| Ok(this.undefined()),
            );
        }
        let found = self.entries_for(collection, key)?;
        self.project_pairs(found, |_, _, value| Ok(value))
            .and_then(|values| self.pick_or_undefined("FirstOrDefault", values, &[]))
    }

    pub(super) fn has_entry(&mut self, collection: Term, key: Term) -> Bound<Term> {
        if self.is_always_empty(collection) {
            return Ok(self.boolean(false));
        }
        match self.dictionary_key(collection, key)? {
            Some(key) => csharp!(self, "collection.ContainsKey(key)", collection, key),
            None => self
                .entries_for(collection, key)
                .and_then(|found| self.aggregate("Any", found, &[])),
        }
    }

    /// A copy of `collection` in which `key` has `value`.
    pub(in crate::ecma) fn with_entry(
        &mut self,
        collection: Term,
        key: Term,
        value: Term,
    ) -> Bound<Term> {
        let sort = sort_of(collection);
        let key = self.stored_key(key, sort)?;
        let pair = self.tuple(&[key, value])?;
        let added = self.new_array(&[pair], pair.shape).map(|pairs| self.keyed(pairs, sort))?;
        if self.is_always_empty(collection) {
            return Ok(added);
        }
        let shape = self.join(collection.shape, added.shape)?;
        let (pair_shape, old) = (self.element(shape), self.coerce(collection, shape)?);
        let (old, pair) = (self.hold(old), self.coerce(pair, pair_shape)?);
        let pair = self.hold(pair);
        let ([key, _], pairs) = (self.halves(pair), self.pairs(old)?);
        let has_key = self.has_entry(old, key)?;
        let replaced = |this: &mut Self| {
            this.project(pairs, |this, entry| {
                let entry = this.hold(entry);
                let [stored, _] = this.halves(entry);
                this.equality(Op::Equal, stored, key)
                    .and_then(|is_it| this.choose(is_it, pair, entry))
            })
        };
        let changed = self.branch(has_key, replaced, |this| {
            this.chain("Append", pairs, &[Argument::Value(pair)])
        })?;
        self.materialize(changed).map(|pairs| self.keyed(pairs, sort))
    }

    pub(super) fn without_entries(&mut self, record: Term, keys: &[Term]) -> Bound<Term> {
        let pairs = self.pairs(record)?;
        let is_kept = self.each(pairs, |this, pair| {
            let ([stored, _], mut is_taken) = (this.halves(pair), this.boolean(false));
            for &key in keys {
                is_taken = this
                    .is_entry_for(record, stored, key)
                    .and_then(|is_it| this.or(is_taken, is_it))?;
            }
            this.not(is_taken)
        })?;
        self.chain("Where", pairs, &[Argument::Lambda(&is_kept)])
            .map(|pairs| self.keyed(pairs, Kind::Record))
    }

    /// The collection as a dictionary of what `key` and `value` make of each entry.
    pub(in crate::ecma) fn dictionary(
        &mut self,
        collection: Term,
        key: fn(&mut Self, Term) -> Bound<Term>,
        value: fn(&mut Self, Term) -> Bound<Term>,
    ) -> Bound<Term> {
        let pairs = self.pairs(collection)?;
        let rows = self.rows(pairs);
        let mut half = |position: usize, lower: fn(&mut Self, Term) -> Bound<Term>| {
            self.scoped(|this| {
                let half = this.halves(rows.element)[position];
                lower(this, half)
            })
        };
        let (key, value) = (half(0, key)?, half(1, value)?);
        let selectors = [rows.lambda(key), rows.lambda(value)];
        let id = self.operator(
            "ToDictionary",
            rows.source,
            &[key.ty, value.ty],
            &selectors.each_ref().map(Argument::Lambda),
        )?;
        Ok(Term {
            id,
            shape: Shape::new(
                self.binder.ty(id),
                sort_of(collection)(self.entry(key.shape, value.shape)),
            ),
        })
    }

    /// A collection in the form that is quickest to read many times.
    pub(in crate::ecma) fn cached(&mut self, collection: Term) -> Bound<Term> {
        let cached = match collection.kind {
            _ if self.types.is_dictionary(collection.ty)
                || self.types.as_array(collection.ty).is_some() =>
            {
                collection
            }
            Kind::Record(_) => {
                return self.dictionary(collection, Self::text_of, |_, value| Ok(value));
            }
            Kind::Map(entry) if !self.shapes.get(entry.key).may_be_absent() => {
                return self.dictionary(collection, |_, key| Ok(key), |_, value| Ok(value));
            }
            Kind::Set(_) => self.chain("ToHashSet", collection, &[])?,
            _ => self.materialize(collection)?,
        };
        Ok(cached.with_kind(collection.kind))
    }
}
