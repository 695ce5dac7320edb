//! What `HasOne`, `HasMany` and the calls that follow them say of a relation.

use relinq_syntax::ast::ExprKind;

use super::Mapper;
use super::builders::{Builder, Call, Scope};
use super::config::{End, Relation, Subject};
use crate::Type;

impl Mapper<'_, '_> {
    /// `HasOne`, `HasMany` or `OwnsMany`. The class of `scope` is the relation's first end.
    pub(super) fn begin_relation(&mut self, scope: &Scope, call: &Call<'_>) -> Option<Builder> {
        let (navigation, is_collection) = (self.member_name(call), call.method() != "HasOne");
        let declared = navigation.as_ref().and_then(|name| self.member_type(scope.class, name));
        let navigation = navigation.filter(|_| declared.is_some());
        let target = match declared {
            Some(ty) if is_collection => self.loader.types.element_type(ty)?,
            Some(ty) => ty,
            None => self.class_argument(call)?,
        };
        let target_builder = self.entity_builder(target);
        let position = self.config.relations.len();
        let ends = (
            End::new(scope.class, navigation, !is_collection),
            End::new(target, None, is_collection),
        );
        let is_complete = call.method() == "OwnsMany";
        self.config.relations.push(Relation { is_complete, ..Relation::new(ends.0, ends.1) });
        match target_builder {
            Builder::Type(owned) if call.method() == "OwnsMany" => {
                let owned = Builder::Type(Scope { ownership: Some(position), ..owned });
                if call.arguments.len() == 1 {
                    return Some(owned);
                }
                self.configure_with_last(call, &owned);
                Some(Builder::Type(scope.clone()))
            }
            _ => Some(Builder::Relation(position)),
        }
    }

    /// `WithOwner`, on the elements of an owned collection.
    pub(super) fn name_owner(&mut self, position: usize, call: &Call<'_>) -> Option<Builder> {
        self.config.relations[position].ends[1].navigation = self.member_name(call);
        Some(Builder::Relation(position))
    }

    pub(super) fn configure_relation(
        &mut self,
        position: usize,
        call: &Call<'_>,
    ) -> Option<Builder> {
        if call.method() == "UsingEntity" {
            return self.configure_join_table(position, call);
        }
        let (names, class) = (self.member_names(call), self.class_argument(call));
        let Relation { ends: [first, second], principal_key, is_complete, .. } =
            &mut self.config.relations[position];
        match call.method() {
            "WithOne" | "WithMany" => {
                (first.is_many, *is_complete) = (call.method() == "WithMany", true);
                second.navigation = names.and_then(|mut it| it.pop());
            }
            // In a one-to-one relation, the type argument says which side has the key.
            "HasForeignKey"
                if first.is_many || !second.is_many && class.is_none_or(|it| it == first.ty) =>
            {
                first.foreign_key = names;
            }
            "HasForeignKey" => second.foreign_key = names,
            "HasPrincipalKey" => *principal_key = names,
            _ => {}
        }
        Some(Builder::Relation(position))
    }

    /// `UsingEntity<Join>(name, toSecond, toFirst, configure)`, where any part may be missing.
    fn configure_join_table(&mut self, position: usize, call: &Call<'_>) -> Option<Builder> {
        let is_declared =
            |&ty: &Type| self.loader.types.definition(ty).is_some_and(|def| !def.is_core);
        let through = self.class_argument(call).filter(is_declared);
        self.config.relations[position].through = through;
        let table = match through {
            Some(class) => self.entity_builder(class),
            None => {
                self.type_mut(Subject::JoinTable(position)).table =
                    self.text_in(call, call.argument(0));
                Builder::Type(Scope::new(Subject::JoinTable(position), Type::OBJECT))
            }
        };
        let arguments = call.arguments.iter().map(|it| it.value);
        let lambdas: Vec<_> = arguments
            .filter(|&it| matches!(self.kind_in(call.frame, it), ExprKind::Lambda { .. }))
            .collect();
        let side_count = if lambdas.len() >= 2 { 2 } else { 0 };
        for (&lambda, side) in lambdas[..side_count].iter().zip([1, 0]) {
            let Some(Builder::Relation(to_side)) = self.invoke(call.frame, lambda, table.clone())
            else {
                continue;
            };
            let [join, principal] = self.config.relations[to_side].ends.clone();
            let ends = &mut self.config.relations[position].ends;
            let end = &mut ends[if ends[side].ty == principal.ty { side } else { 1 - side }];
            (end.foreign_key, end.join_navigation) = (join.foreign_key, join.navigation);
        }
        if let Some(&configure) = lambdas.get(side_count) {
            self.invoke(call.frame, configure, table.clone());
            return Some(self.entity_builder(self.config.relations[position].ends[0].ty));
        }
        Some(table)
    }
}
