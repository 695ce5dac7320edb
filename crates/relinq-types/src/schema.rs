//! Tables, keys and relations, as Entity Framework Core would find them in a model.
//!
//! The data loader and the SQL back end both read them here.
//!
//! ```
//! use relinq_types::schema::{Join, Mapping};
//!
//! let text = "
//!     public class ShopContext : DbContext { public DbSet<Order> Orders { get; set; } }
//!     public class Order { public int Id { get; set; } public Customer Buyer { get; set; } }
//!     public class Customer { public int Id { get; set; } }";
//! let files = [("shop.cs".to_owned(), text.to_owned())];
//! let model = relinq_types::Model::load(files, None, &Default::default()).unwrap();
//!
//! let (_, order) = model.schema().entities().next().unwrap();
//! let Mapping::Navigation(buyer) = &order.property("Buyer").unwrap().mapping else { panic!() };
//! let Ok(Join::ToPrincipal(key)) = &buyer.join else { panic!() };
//! assert_eq!(order.table, "Orders");
//! assert_eq!(order.columns[key.columns[0]].name, "BuyerId");
//! ```

use std::ops::Index;

use relinq_base::{Name, arena_id};
use rustc_hash::FxHashMap;

use crate::{Constant, MemberId, Type, Types};

arena_id! {
    /// An entity of a [`Schema`].
    EntityId
}

/// The entities that `ctx` holds or reaches. That of an inferred model is empty.
///
/// Index it with an [`EntityId`].
#[derive(Clone, Debug, Default)]
pub struct Schema {
    pub(crate) entities: Vec<Entity>,
    pub(crate) by_type: FxHashMap<Type, EntityId>,
}

impl Schema {
    /// Every entity. A base class comes before its subclasses.
    pub fn entities(&self) -> impl Iterator<Item = (EntityId, &Entity)> {
        self.entities.iter().enumerate().map(|(index, entity)| (EntityId::at(index), entity))
    }

    /// The entity whose class is exactly `ty`.
    pub fn entity_of(&self, ty: Type) -> Option<EntityId> {
        self.by_type.get(&ty).copied()
    }

    /// The topmost entity that `id` derives from, or itself.
    pub fn root_of(&self, id: EntityId) -> EntityId {
        std::iter::successors(Some(id), |&id| self[id].base).last().unwrap_or(id)
    }

    /// `id` and every entity that derives from it, directly or not.
    pub fn with_subclasses(&self, id: EntityId) -> Vec<EntityId> {
        let (mut found, mut next) = (vec![id], 0);
        while let Some(&id) = found.get(next) {
            found.extend(&self[id].subclasses);
            next += 1;
        }
        found
    }

    /// The slots of `ctx` that may hold rows of `id`: those of its bases and subclasses too.
    pub fn row_slots(&self, id: EntityId) -> Vec<usize> {
        let bases = std::iter::successors(self[id].base, |&id| self[id].base);
        bases.chain(self.with_subclasses(id)).flat_map(|id| self[id].row_slots.clone()).collect()
    }
}

impl Types {
    /// Whether `slot` of the class `ty` holds a navigation to an entity that has rows of its own in
    /// `ctx`, so that flat data can be linked through it.
    pub fn is_link(&self, ty: Type, slot: usize) -> bool {
        let holder = self.definition(ty).and_then(|def| def.stored.get(slot));
        holder.is_some_and(|&id| self.model[id].may_be_linked)
    }
}

impl Index<EntityId> for Schema {
    type Output = Entity;

    fn index(&self, id: EntityId) -> &Entity {
        &self.entities[id.index()]
    }
}

/// A class whose objects are the rows of a table, or the join table of a many-to-many relation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entity {
    /// Its class. That of a join table which the model does not declare is `object`.
    pub ty: Type,
    /// The members of `ctx` that are collections of it: usually one, and none if only navigations reach it.
    pub sets: Vec<MemberId>,
    /// The slots of `ctx` in which data gives its rows. In a `DbContext`, an entity without a set has
    /// a private one.
    pub row_slots: Vec<usize>,
    /// Its table: the one that the model names, else its set's name, else its class's. A subclass
    /// has that of its base unless it names its own.
    pub table: Name,
    /// The other names that its table may go by: those of its set and its class. A table that the
    /// model names has them too, for data files.
    pub table_aliases: Vec<Name>,
    /// The database schema of its table, if the model names one.
    pub schema: Option<Name>,
    /// Its columns. The classes of a hierarchy all have the same list, with the columns of each.
    pub columns: Vec<Column>,
    /// The positions of the columns of its primary key. Empty if it has none.
    pub key: Vec<usize>,
    /// How each member is stored, inherited ones too. A computed property is not among them.
    pub properties: Vec<Property>,
    /// The nearest base class that is an entity.
    pub base: Option<EntityId>,
    /// The entities whose [`base`](Self::base) it is.
    pub subclasses: Vec<EntityId>,
    /// What tells its rows from those of the other classes in its table, if there are any.
    pub discriminator: Option<Discriminator>,
}

impl Entity {
    /// The property for the member called `name`.
    pub fn property(&self, name: &str) -> Option<&Property> {
        self.properties.iter().find(|property| property.name == name)
    }

    /// Its navigations, each with its property.
    pub fn navigations(&self) -> impl Iterator<Item = (&Property, &Navigation)> {
        self.properties.iter().filter_map(|property| match &property.mapping {
            Mapping::Navigation(navigation) => Some((property, navigation)),
            _ => None,
        })
    }
}

/// A column of a table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Column {
    /// The name that the model gives it, else its member's, or `Owner_Member` in an owned type.
    pub name: Name,
    /// The type of its member. A shadow column, which has no member, has the type of the key it refers to.
    pub ty: Type,
    /// Whether the model lets it be null.
    pub is_nullable: bool,
    /// How its values differ from those of its member.
    pub conversion: Conversion,
}

/// How the value in a column differs from that of its member.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conversion {
    /// It does not. An enum is its number.
    #[default]
    None,
    /// An enum is stored as its name.
    EnumAsText,
    /// The model converts it by code of its own, so the column's values cannot be interpreted.
    Custom,
}

/// A field or property of an entity or of an owned type.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Property {
    /// Its name.
    pub name: Name,
    /// Its declaration: of a member and its overrides, the most derived.
    pub member: MemberId,
    /// Its type, with the type arguments of its owner filled in.
    pub ty: Type,
    /// The slot in which an object keeps its value: its own or its backing field's.
    pub slot: Option<usize>,
    /// Where its value is stored.
    pub mapping: Mapping,
}

/// Where the value of a [`Property`] is stored.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Mapping {
    /// In the entity's column at this position.
    Column(usize),
    /// It is an owned or complex type, whose own properties are columns of the same entity.
    Owned(Vec<Property>),
    /// In the rows of another entity.
    Navigation(Navigation),
    /// Nowhere. The reason is a clause: "it has `[NotMapped]`".
    Unmapped(String),
}

/// A member that leads to the related rows of an entity.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Navigation {
    /// The entity that it leads to.
    pub target: EntityId,
    /// Whether it is a collection, rather than one object or null.
    pub is_collection: bool,
    /// Which rows are related, or as a clause why that is not known and how to declare it.
    pub join: Result<Join, String>,
}

/// Which rows a [`Navigation`] leads to. A key that has a null in it matches no row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Join {
    /// This entity has the foreign key, as in `order.Customer`.
    ToPrincipal(ForeignKey),
    /// The target has the foreign key, as in `customer.Orders` or `user.Profile`.
    ToDependents(ForeignKey),
    /// The rows of a join table pair the two, as in `post.Tags`.
    ManyToMany {
        /// The join table.
        through: EntityId,
        /// Its foreign key to this entity.
        to_source: ForeignKey,
        /// Its foreign key to the target.
        to_target: ForeignKey,
    },
}

/// Columns of a dependent entity that hold the key of a principal one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ForeignKey {
    /// Their positions in the dependent.
    pub columns: Vec<usize>,
    /// The positions in the principal of the columns that they equal.
    pub principal_columns: Vec<usize>,
}

/// The column that says which class a row is, in a table that holds several.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Discriminator {
    /// Its position.
    pub column: usize,
    /// Its value for exactly this class: by default the name of the class.
    pub value: Constant,
}
