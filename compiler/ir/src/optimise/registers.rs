//! Keeps the variables that a loop writes in registers.
//!
//! Memory gets their values when the loop is left, also by a fault. If something in the loop may read one by another
//! way, such as a pointer, each write goes to memory as well.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::region::{Frame, Region};
use crate::code::{Address, Expr, ExprKind, Function, Label, Stmt, Temp};
use crate::{Scalar, visit};

/// More copies than this would not stay in registers anyway.
const MOST_COPIES: usize = 8;
/// How many of the most used variables are looked at.
const MOST_CANDIDATES: usize = 64;

pub(super) fn run(function: &mut Function, frame: Frame) {
    let mut body = std::mem::take(&mut function.body);
    list(&mut body, function, frame);
    function.body = body;
}

fn list(body: &mut [Stmt], function: &mut Function, frame: Frame) {
    for stmt in body {
        let copies = if let Stmt::Loop(_, turn) = stmt { copies(turn, function, frame) } else { Vec::new() };
        if !copies.is_empty() {
            stmt.bodies_mut(&mut |turn| use_copies(turn, &copies));
        }
        // A loop further in may have room for more, or be free of what stood in the way here.
        stmt.bodies_mut(&mut |inner| list(inner, function, frame));
        if !copies.is_empty() {
            save_before_leaving(stmt, &copies);
            let label = function.new_label();
            let body = vec![std::mem::replace(stmt, Stmt::Break(label))];
            let loads = copies.iter().map(|copy| Stmt::Set(copy.temp, Expr::load(copy.ty, copy.address.clone())));
            let guarded = Stmt::OnFault { body, saves: saves(&copies).collect() };
            *stmt = Stmt::Block(label, loads.chain([guarded]).chain(saves(&copies)).collect());
        }
    }
}

struct Copy {
    address: Address,
    ty: Scalar,
    temp: Temp,
    writes_through: bool,
}

/// How a loop uses some bytes of memory: as one value of a type at a safe address, or else in any other way.
#[derive(Default)]
struct Use {
    address: Option<Address>,
    is_read: bool,
    is_written: bool,
    /// Accesses in inner loops count for more.
    count: u64,
}

type Uses = BTreeMap<(Region, Option<Scalar>), Use>;

fn copies(turn: &[Stmt], function: &mut Function, frame: Frame) -> Vec<Copy> {
    let mut uses = Uses::new();
    if frame.written_by(turn).is_some() {
        gather(turn, 1, frame, &mut uses);
    }
    let mut candidates: Vec<_> = uses.iter().filter(|((_, ty), own)| ty.is_some() && own.is_written).collect();
    candidates.sort_by_key(|(_, own)| std::cmp::Reverse(own.count));
    let copy = |(key @ &(region, ty), own): (&(Region, Option<Scalar>), &Use)| {
        let others = || uses.iter().filter(|(other, _)| *other != key && other.0.may_overlap(region));
        let (ty, address) = (ty?, own.address.clone()?);
        let writes_through = others().any(|(_, other)| other.is_read);
        let is_worth_it = others().all(|(_, other)| !other.is_written) && (own.is_read || !writes_through);
        is_worth_it.then(|| Copy { address, ty, temp: function.new_temp(ty), writes_through })
    };
    candidates.into_iter().take(MOST_CANDIDATES).filter_map(copy).take(MOST_COPIES).collect()
}

fn gather(body: &[Stmt], count: u64, frame: Frame, uses: &mut Uses) {
    for stmt in body {
        let mut note = |address: &Address, bytes: u32, ty: Option<Scalar>, is_write: bool| {
            let ty = ty.filter(|_| frame.safe_region(address, bytes).is_some());
            let own = uses.entry((frame.region(address, bytes), ty)).or_default();
            own.address = own.address.take().or_else(|| ty.map(|_| address.clone()));
            own.count = own.count.saturating_add(count);
            *if is_write { &mut own.is_written } else { &mut own.is_read } = true;
        };
        match stmt {
            Stmt::Store(to, value) => note(to, value.ty.bytes(), Some(value.ty), true),
            Stmt::Zero { to, bytes } => note(to, *bytes, None, true),
            Stmt::Copy { to, from, bytes } => {
                note(to, *bytes, None, true);
                note(from, *bytes, None, false);
            }
            _ => {}
        }
        visit::all_nodes(stmt, &mut |node| {
            if let ExprKind::Load(address) = &node.kind {
                note(address, node.ty.bytes(), Some(node.ty), false);
            }
        });
        let count = if let Stmt::Loop(..) = stmt { count.saturating_mul(8) } else { count };
        stmt.bodies(&mut |inner| gather(inner, count, frame, uses));
    }
}

/// The stores that bring memory up to date.
fn saves(copies: &[Copy]) -> impl Iterator<Item = Stmt> {
    let pending = copies.iter().filter(|copy| !copy.writes_through);
    pending.map(|copy| Stmt::Store(copy.address.clone(), Expr::temp(copy.ty, copy.temp)))
}

/// Puts the saves before each `Break` that goes further than the loop's end.
fn save_before_leaving(whole: &mut Stmt, copies: &[Copy]) {
    let (whole, mut inner) = (std::slice::from_mut(whole), FxHashSet::<Label>::default());
    visit::statements(whole, &mut |stmt| {
        inner.extend(if let Stmt::Block(label, _) | Stmt::Loop(label, _) = stmt { Some(*label) } else { None });
    });
    visit::statements_mut(whole, &mut |stmt| {
        stmt.bodies_mut(&mut |body| {
            if let Some(leaving) = body.pop_if(|last| matches!(last, Stmt::Break(label) if !inner.contains(label))) {
                body.extend(saves(copies).chain([leaving]));
            }
        });
    });
}

fn use_copies(body: &mut Vec<Stmt>, copies: &[Copy]) {
    let copy_of = |address: &Address, ty: Scalar| copies.iter().find(|copy| copy.ty == ty && copy.address == *address);
    for mut stmt in std::mem::take(body) {
        stmt.bodies_mut(&mut |body| use_copies(body, copies));
        visit::all_nodes_mut(&mut stmt, &mut |node| {
            if let ExprKind::Load(address) = &node.kind
                && let Some(copy) = copy_of(address, node.ty)
            {
                node.kind = ExprKind::Temp(copy.temp);
            }
        });
        if let Stmt::Store(address, value) = &mut stmt
            && let Some(copy) = copy_of(address, value.ty)
        {
            body.push(Stmt::Set(copy.temp, std::mem::replace(value, Expr::temp(copy.ty, copy.temp))));
            if !copy.writes_through {
                continue;
            }
        }
        body.push(stmt);
    }
}
