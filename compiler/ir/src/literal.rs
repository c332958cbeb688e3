//! Literals that are written outside the program, whose qualifiers must be right.

use std::ops::Range;

use stile_sema::{Elementary, Model, Operand, Type, qualifies};
use stile_syntax::ast::{self, ExprKind};
use stile_syntax::{Span, fold_case};

use crate::{Slot, Symbols, Variable};

/// The qualifiers that the language has beside the names of the elementary types.
const OTHER_QUALIFIERS: [&str; 5] = ["B", "W", "DW", "L", "BIT"];

/// A declared type that has literals.
#[derive(Clone, Debug)]
pub(crate) struct Qualifier {
    name: String,
    /// The name of the enumeration that it is, or is an alias of.
    enumeration: Option<String>,
}

impl Qualifier {
    pub fn all_in(model: &Model) -> Vec<Self> {
        let single = model.type_names.iter().filter(|(_, ty)| model.scalar(*ty).is_some());
        let enumeration = |ty| if let Type::Enum(own) = model.ty(ty) { Some(own.name.clone()) } else { None };
        single.map(|(name, ty)| Self { name: name.clone(), enumeration: enumeration(*ty) }).collect()
    }
}

/// How an expression may be read, with spans in its own text.
pub(crate) fn operand(expr: &ast::Expr) -> Operand {
    let path = Some(expr.span);
    match &expr.kind {
        ExprKind::Name(name) => Operand { path, qualifier: None, value: Some(name.span) },
        ExprKind::Member(base, name) => Operand { path, qualifier: Some(base.span), value: Some(name.span) },
        ExprKind::Index(..) | ExprKind::Address(_) => Operand { path, ..Operand::default() },
        ExprKind::Parens(inner) => Operand { path: operand(inner).path, ..Operand::default() },
        ExprKind::Typed(name, inner) => Operand { path: None, qualifier: Some(name.span), value: operand(inner).value },
        ExprKind::Unary(_, inner) => Operand { path: None, ..operand(inner) },
        _ => Operand::default(),
    }
}

/// From some bytes of a text to where they are written.
pub type Placing<'a> = &'a dyn Fn(Range<usize>) -> Option<Span>;

pub(crate) fn placed(expr: &ast::Expr, place: Placing<'_>) -> Operand {
    let Operand { path, qualifier, value } = operand(expr);
    let [path, qualifier, value] = [path, qualifier, value].map(|span| place(span?.range()));
    Operand { path, qualifier, value }
}

/// Where a literal has its names.
pub fn names_in_literal(text: &str, place: Placing<'_>) -> Operand {
    crate::condition::parsed(text).map(|expr| placed(&expr, place)).unwrap_or_default()
}

impl Symbols {
    /// As [`Variable::parse`], but a qualifier must name a type that suits the variable.
    pub fn literal(&self, variable: &Variable, text: &str) -> Result<Vec<(Slot, u64)>, String> {
        let values = variable.parse(text)?;
        self.wrong_qualifier(variable, text).map_or(Ok(values), |wrong| {
            Err(format!("in place of `{wrong}`, write the variable's type, or leave it out"))
        })
    }

    pub(crate) fn wrong_qualifier<'t>(&self, variable: &Variable, text: &'t str) -> Option<&'t str> {
        // Few texts can have one, and the many cells of an input file should not all be parsed twice.
        let (_, ty) =
            variable.value().filter(|(_, ty)| text.contains('#') || ty.is_enumeration() && text.contains('.'))?;
        let Operand { qualifier, value, .. } = operand(&stile_syntax::parse_expression(text)?);
        let written = text.get(qualifier?.range())?;
        let key: String = fold_case(written).split_whitespace().collect();
        let suits = |own: &Qualifier| own.enumeration.as_ref().map_or(value.is_none(), |name| name == ty.name());
        let is_standard = Elementary::named(&key).is_some() || OTHER_QUALIFIERS.contains(&key.as_str());
        let is_declared = self.qualifiers.iter().any(|own| suits(own) && qualifies(&key, &own.name));
        (!(is_declared || is_standard && value.is_none())).then_some(written)
    }
}
