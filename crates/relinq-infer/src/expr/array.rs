//! Making arrays (§12.8.17.5).

use relinq_base::{Span, with_stack};
use relinq_lookup::best_common_type;
use relinq_syntax::ast::{ExprId, ExprKind, TypeSyntax};
use relinq_types::{Constant, Type, TypeKind, TypeList};

use crate::binder::{Binder, Bound, all, all_vec};
use crate::convert::Mode;
use crate::operand::{Form, Operand, Operands};
use crate::{BindingId, BindingKind, BindingList, codes};

impl Binder<'_> {
    /// `[a, b]` or `new[] { a, b }`.
    pub(super) fn bind_array(&mut self, elements: &[ExprId], span: Span) -> Bound<Operand> {
        let parts: Operands = all(elements.iter().map(|&element| self.bind(element)))?;
        let element = self.common_element_type(&parts)?;
        let value = element
            .map(|element| self.array_of(element, &parts, Mode::LastResort, span))
            .transpose()?;
        let operand = Operand { value, form: Form::Array(self.add_parts(&parts)), span };
        if self.has_last_resort() {
            Ok(operand)
        } else {
            self.value(operand).map(|value| self.operand(value))
        }
    }

    /// `new[,] { rows }`.
    pub(super) fn bind_grid(&mut self, rank: u8, rows: &[ExprId], span: Span) -> Bound<BindingId> {
        let ast = self.ast;
        let within = |row: ExprId| match &ast[row].kind {
            ExprKind::Array(cells) => cells.clone(),
            _ => Vec::new(),
        };
        let cells =
            (1..rank).fold(rows.to_vec(), |rows, _| rows.into_iter().flat_map(within).collect());
        let flat = self.bind_array(&cells, span).and_then(|flat| self.value(flat))?;
        let element =
            self.types.as_array(self.ty(flat)).map_or(Type::OBJECT, |(element, _)| element);
        self.new_array(self.types.intern(TypeKind::Array(element, rank)), &[], Some(rows), span)
    }

    /// §12.6.3.15.
    fn common_element_type(&mut self, elements: &[Operand]) -> Bound<Option<Type>> {
        let mut candidates: TypeList = elements
            .iter()
            .filter_map(|&element| self.type_in(element, Mode::LastResort))
            .collect();
        candidates.sort_unstable();
        candidates.dedup();
        let Some(best) = best_common_type(self.types, &candidates).filter(|&ty| ty != Type::VOID)
        else {
            return Ok(None);
        };
        for &element in elements {
            if self.type_in(element, Mode::LastResort) != Some(best)
                && !self.fits(element, best, Mode::Strict)?
            {
                return Ok(None);
            }
        }
        Ok(Some(best))
    }

    /// An array of `elements`, which all fit `element`.
    pub(crate) fn array_of(
        &mut self,
        element: Type,
        elements: &[Operand],
        mode: Mode,
        span: Span,
    ) -> Bound<BindingId> {
        let values = all(elements.iter().map(|&operand| self.apply(operand, element, mode)))?;
        Ok(self.add(BindingKind::Array(values), self.types.array_of(element), span))
    }

    pub(super) fn bind_new_array(
        &mut self,
        ty: &TypeSyntax,
        sizes: &[ExprId],
        elements: Option<&[ExprId]>,
        span: Span,
    ) -> Bound<BindingId> {
        let ty = self.bind_type(ty)?;
        self.new_array(ty, sizes, elements, span)
    }

    /// An array of type `ty`, from its sizes or its elements or both.
    pub(crate) fn new_array(
        &mut self,
        ty: Type,
        sizes: &[ExprId],
        elements: Option<&[ExprId]>,
        span: Span,
    ) -> Bound<BindingId> {
        let Some((element, rank)) = self.types.as_array(ty) else {
            return Err(self.cannot_create(ty, "it is not an array", span));
        };
        let sizes: BindingList =
            all(sizes.iter().map(|&size| self.bind(size).and_then(|size| self.array_index(size))))?;
        let known: Vec<_> =
            sizes.iter().map(|&size| self.constant(size).and_then(Constant::as_integer)).collect();
        let Some(elements) = elements else {
            if sizes.len() != usize::from(rank) || known.iter().flatten().any(|&size| size < 0) {
                return Err(self.cannot_create(
                    ty,
                    "it needs a size that is not negative for each dimension",
                    span,
                ));
            }
            return Ok(self.add(BindingKind::SizedArray(sizes), ty, span));
        };
        let mut lengths = vec![None; usize::from(rank)];
        let array = if let [length] = &mut lengths[..] {
            *length = Some(elements.len());
            BindingKind::Array(all(elements.iter().map(|&value| self.bind_as(value, element)))?)
        } else {
            BindingKind::Constant(self.bind_rows(elements, element, &mut lengths, span)?)
        };
        if known
            .iter()
            .zip(lengths)
            .any(|(&size, length)| size != Some(length.unwrap_or(0) as i128))
        {
            return Err(self.cannot_create(
                ty,
                "each size must be a constant, the number of its elements",
                span,
            ));
        }
        Ok(self.add(array, ty, span))
    }

    /// The rows of a rectangular array, which a tree can hold only as a constant.
    fn bind_rows(
        &mut self,
        rows: &[ExprId],
        element: Type,
        lengths: &mut [Option<usize>],
        span: Span,
    ) -> Bound<Constant> {
        let ast = self.ast;
        let ragged = |binder: &mut Self, span| {
            binder.error(
                codes::CANNOT_CREATE,
                span,
                "the rows of a rectangular array must be alike",
            )
        };
        let Some((length, inner)) = lengths.split_first_mut() else {
            return Err(ragged(self, span));
        };
        if *length.get_or_insert(rows.len()) != rows.len() {
            return Err(ragged(self, span));
        }
        let bind_row = |&row: &ExprId| match &ast[row].kind {
            _ if inner.is_empty() => {
                let value = self.bind_as(row, element)?;
                self.constant(value).cloned().ok_or_else(|| {
                    self.error(
                        codes::NO_TREE,
                        ast[row].span,
                        "an expression tree can fill a rectangular array only with constants",
                    )
                })
            }
            ExprKind::Array(cells) => {
                with_stack(|| self.bind_rows(cells, element, inner, ast[row].span))
            }
            _ => Err(ragged(self, ast[row].span)),
        };
        all_vec(rows.iter().map(bind_row)).map(|rows| Constant::Sequence(rows.into()))
    }
}
