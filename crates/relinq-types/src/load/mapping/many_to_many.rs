//! Many-to-many relations and their join tables.

use super::Mapper;
use super::config::{End, Relation, Subject};
use super::foreign_keys::Dependency;
use crate::Type;
use crate::schema::{EntityId, ForeignKey, Join};

impl Mapper<'_, '_> {
    pub(super) fn join_many_to_many(
        &mut self,
        position: usize,
        relation: &Relation,
        known: &[(Dependency, ForeignKey)],
    ) {
        let [first, second] = &relation.ends;
        let [Some(left), Some(right)] = [first, second].map(|end| self.schema.entity_of(end.ty))
        else {
            return;
        };
        let declared = relation.through.and_then(|ty| self.schema.entity_of(ty));
        let through = declared.unwrap_or_else(|| self.add_join_table(position, [left, right]));
        let mut key_to = |principal: EntityId, end: &End, opposite: &End| {
            let mut related = known.iter().filter(|(it, _)| {
                (it.dependent, it.principal) == (through, principal)
                    && (end.join_navigation.is_none() || end.join_navigation == it.to_principal)
            });
            if let (Some((_, key)), None, None) = (related.next(), related.next(), &end.foreign_key)
            {
                return Ok(key.clone());
            }
            let dependency = Dependency {
                dependent: through,
                principal,
                to_principal: None,
                to_dependents: None,
                stem: opposite.navigation.clone(),
                declared: end.foreign_key.clone(),
                principal_key: None,
                is_unique: false,
            };
            self.resolve_foreign_keys(&[dependency]).remove(0)
        };
        let (to_left, to_right) = (key_to(left, first, second), key_to(right, second, first));
        let keys = to_left.and_then(|to_left| Ok((to_left, to_right?)));
        if let (Ok((to_left, to_right)), None) = (&keys, declared) {
            let table = self.entity_mut(through);
            table.key = [&to_left.columns[..], &to_right.columns].concat();
            table.columns.iter_mut().for_each(|column| column.is_nullable = false);
        }
        let join = |to_source, to_target| Join::ManyToMany { through, to_source, to_target };
        self.set_join(left, &first.navigation, keys.clone().map(|(near, far)| join(near, far)));
        self.set_join(right, &second.navigation, keys.map(|(far, near)| join(near, far)));
    }

    /// By convention its name is those of the two classes, in alphabetical order.
    fn add_join_table(&mut self, position: usize, ends: [EntityId; 2]) -> EntityId {
        let subject = Subject::JoinTable(position);
        let config = self.config.types.get(&subject).cloned().unwrap_or_default();
        let mut names = ends.map(|id| self.entity_name(id));
        names.sort();
        let table = config.table.unwrap_or_else(|| names.concat().into());
        let id = self.add_entity(Type::OBJECT, table, config.schema);
        self.config.join_tables.insert(id, subject);
        id
    }
}
