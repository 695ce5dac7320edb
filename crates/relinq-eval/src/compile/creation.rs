//! New objects, arrays and collections.

use relinq_tree::{ElementInit, MemberBinding, NodeId, NodeKind};
use relinq_types::{Implementation, Member, MemberKind, MemberRef, Type};
use smallvec::SmallVec;

use super::{Compiler, failing, unsupported};
use crate::fault::{Exception, Outcome, SourceSpan};
use crate::library::with_added;
use crate::memory::Buffer;
use crate::runtime::{Code, Frame, Usage, not_runnable};
use crate::value::{List, Object, Value, unexpected};

/// What it costs to allocate a block and to free it.
const STEPS_PER_BLOCK: usize = 4;

type Slots = SmallVec<[Value; 8]>;

impl Compiler<'_> {
    pub(super) fn anonymous(&mut self, ty: Type, members: &[NodeId]) -> Code {
        let members = self.nodes(members.iter().copied());
        self.object(ty, members)
    }

    fn object(&mut self, ty: Type, slots: Vec<Code>) -> Code {
        let code = Code::new(move |frame| {
            let mut values = Slots::new();
            for slot in &slots {
                values.push(slot.value(frame)?);
            }
            Ok(Object::new(ty, values.into_iter()).into())
        });
        self.costing(STEPS_PER_BLOCK, code)
    }

    pub(super) fn construct(
        &mut self,
        id: NodeId,
        constructor: &MemberRef,
        arguments: &[NodeId],
    ) -> Code {
        let declared = &self.types.model()[constructor.id];
        let does_nothing = match &declared.implementation {
            Implementation::Assignments(_, assignments) => assignments.is_empty(),
            Implementation::Native => !self.types.model()[declared.owner].is_core,
            other => matches!(other, Implementation::Default),
        };
        if does_nothing && arguments.is_empty() {
            self.blank(id)
        } else {
            self.call(self.place(id), None, constructor, arguments)
        }
    }

    /// An instance that has only run its initialisers.
    pub(super) fn blank(&mut self, id: NodeId) -> Code {
        let (types, ty, place) = (self.types, self.ty(id), self.place(id));
        let Some(def) = types.definition(ty).filter(|def| !def.is_core || !types.is_value_type(ty))
        else {
            return Code::Constant(Value::default_of(types, ty));
        };
        if types.as_enum(ty).is_some() {
            return Code::Constant(Value::of_enum(ty, 0));
        }
        let initial = |(&member, slot_type)| {
            let declared: &Member = &types.model()[member];
            if !declared.has_initializer() {
                return Code::Constant(Value::default_of(types, slot_type));
            }
            let member = types.member_in(ty, member).unwrap_or(MemberRef::new(member, ty));
            let method = self.engine.method(&member, Usage::Initializer);
            Code::new(move |frame| frame.at(place, frame.run.call_method(method, &[], place)))
        };
        let slots: Vec<_> = def.stored.iter().zip(types.slot_types(ty)).map(initial).collect();
        self.cost += slots.len();
        self.object(ty, slots)
    }

    pub(super) fn member_init(
        &mut self,
        id: NodeId,
        new: NodeId,
        bindings: &[MemberBinding],
    ) -> Code {
        let (ty, place) = (self.ty(id), self.place(id));
        let new = self.node(new);
        let mut assignments = Vec::new();
        for MemberBinding { member, value } in bindings {
            let member = self.types.implementation_for(ty, member);
            let Some(slot) = self.types.model().setter_slot(member.id) else {
                return failing(
                    place,
                    not_runnable(
                        self.types,
                        &member,
                        "its setter does more than assign `value` to a field",
                    ),
                );
            };
            assignments.push((slot, self.node(*value)));
        }
        let steps = STEPS_PER_BLOCK
            + assignments.len()
            + self.types.definition(ty).map_or(0, |def| def.stored.len());
        let code = Code::new(move |frame| {
            let instance = new.value(frame)?;
            let Value::Object(object) = &instance else { return Ok(instance) };
            let mut slots: Slots = object.slots().iter().cloned().collect();
            for (slot, value) in &assignments {
                *slots.get_mut(*slot).ok_or(unexpected(&instance))? = value.value(frame)?;
            }
            Ok(Object::new(ty, slots.into_iter()).into())
        });
        self.costing(steps, code)
    }

    pub(super) fn list_init(
        &mut self,
        place: SourceSpan,
        new: NodeId,
        elements: &[ElementInit],
    ) -> Code {
        let is_of_model = |element: &&ElementInit| {
            self.types.model()[element.method.id].kind != MemberKind::Adder
        };
        if let Some(element) = elements.iter().find(is_of_model) {
            return failing(
                place,
                not_runnable(
                    self.types,
                    &element.method,
                    "only an `Add` of the core library can fill a collection",
                ),
            );
        }
        let new = self.node(new);
        let arguments =
            self.nodes(elements.iter().flat_map(|element| element.arguments.iter().copied()));
        let code = Code::new(move |frame| {
            let collection = new.value(frame)?;
            frame.at(place, with_added(frame.run, &collection, &evaluate_all(&arguments, frame)?))
        });
        self.costing(2 * STEPS_PER_BLOCK, code)
    }

    pub(super) fn array(&mut self, id: NodeId, elements: &[NodeId]) -> Code {
        let elements = self.nodes(elements.iter().copied());
        self.new_array(self.ty(id), elements)
    }

    /// The code of an array that is only read. If its elements are constants, it is allocated once.
    pub(super) fn only_read(&mut self, id: NodeId) -> Code {
        let NodeKind::NewArrayInit(elements) = &self.tree[id].kind else { return self.node(id) };
        let outer_cost = self.cost;
        let elements = self.nodes(elements.iter().copied());
        let constant =
            |code: &Code| if let Code::Constant(value) = code { Some(value.clone()) } else { None };
        let Some(constants) = elements.iter().map(constant).collect() else {
            return self.new_array(self.ty(id), elements);
        };
        self.cost = outer_cost;
        Code::Constant(List::new(self.ty(id), constants).into())
    }

    fn new_array(&mut self, ty: Type, elements: Vec<Code>) -> Code {
        self.costing(
            2 * STEPS_PER_BLOCK,
            Code::new(move |frame| Ok(List::of(ty, evaluate_all(&elements, frame)?).into())),
        )
    }

    pub(super) fn sized_array(&mut self, id: NodeId, lengths: &[NodeId]) -> Code {
        let (ty, place) = (self.ty(id), self.place(id));
        let Some((element, _)) = self.types.as_array(ty) else { return unsupported(place) };
        let (filler, lengths) =
            (Value::default_of(self.types, element), self.nodes(lengths.iter().copied()));
        let code = Code::new(move |frame| {
            frame.at(place, filled_array(frame, ty, &evaluate_all(&lengths, frame)?, &filler))
        });
        self.costing(2 * STEPS_PER_BLOCK, code)
    }
}

fn evaluate_all(codes: &[Code], frame: &Frame<'_>) -> Outcome<Buffer<Value>> {
    let mut values = Buffer::with_capacity(codes.len())?;
    codes.iter().try_for_each(|code| values.push(code.value(frame)?))?;
    Ok(values)
}

fn filled_array(frame: &Frame<'_>, ty: Type, lengths: &[Value], filler: &Value) -> Outcome<Value> {
    let length = |value: &Value| {
        let length = value
            .as_integer(frame.run.types())
            .and_then(|length| usize::try_from(i32::try_from(length).ok()?).ok());
        length.ok_or_else(|| {
            Exception::Overflow.because("the length of an array is negative or too large")
        })
    };
    let lengths = lengths.iter().map(length).collect::<Outcome<SmallVec<[_; 2]>>>()?;
    let count = lengths.iter().fold(1_usize, |count, &length| count.saturating_mul(length));
    let mut items = Buffer::with_capacity(count)?;
    frame.run.spend(count)?;
    items.extend(std::iter::repeat_n(filler.clone(), count))?;
    Ok(if lengths.len() == 1 {
        List::of(ty, items)
    } else {
        List::rectangular(ty, &lengths, items)
    }
    .into())
}
