//! The core library as the build script stores it: loaded already, and only to be indexed.

use std::sync::{Arc, LazyLock};

use relinq_base::Name;
use serde::{Deserialize, Serialize};

use crate::table::Entry;
use crate::{DefId, Member, MemberId, Model, TypeDef, TypeParameter};

#[cfg(core_image)]
const IMAGE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/core.image"));
#[cfg(not(core_image))]
const IMAGE: &[u8] = &[];

/// A model without its indexes, and without files, which only bodies need.
#[derive(Serialize, Deserialize)]
struct Image {
    types: Vec<Entry>,
    definitions: Vec<TypeDef>,
    members: Vec<Member>,
    type_parameters: Vec<TypeParameter>,
    namespaces: Vec<Name>,
}

impl Model {
    /// The core library, which every model contains.
    pub fn core() -> Arc<Self> {
        #[expect(
            clippy::expect_used,
            reason = "the build wrote the image, and no input reaches it"
        )]
        static CORE: LazyLock<Arc<Model>> = LazyLock::new(|| {
            Arc::new(Model::from_image(postcard::from_bytes(IMAGE).expect("the image is whole")))
        });
        Arc::clone(&CORE)
    }

    fn from_image(image: Image) -> Self {
        let Image { types, definitions, members, type_parameters, namespaces } = image;
        let namespaces = namespaces.into_iter().collect();
        let mut model = Self { definitions, members, type_parameters, namespaces, ..Self::empty() };
        types.into_iter().for_each(|entry| model.table.push(entry));
        (0..model.definitions.len()).for_each(|index| model.index_definition(DefId::at(index)));
        (0..model.members.len()).for_each(|index| model.index_member(MemberId::at(index)));
        model
    }

    #[cfg(not(core_image))]
    pub(crate) fn into_image(self) -> postcard::Result<Vec<u8>> {
        let Self { table, definitions, members, type_parameters, namespaces, .. } = self;
        let namespaces = namespaces.into_iter().collect();
        postcard::to_stdvec(&Image {
            types: table.entries,
            definitions,
            members,
            type_parameters,
            namespaces,
        })
    }
}
