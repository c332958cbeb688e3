//! Choices, loops and faults.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value, types};
use cranelift_frontend::Switch;
use stile_ir::code::{Expr, ExprKind, Label, Ranges, Stmt};
use stile_ir::{BinaryOp, Fault, Scalar, SiteId, UnaryOp};

use super::Translator;
use super::memory::IN_ARENA;
use crate::machine::{ALARM_OFFSET, SITE_OFFSET, VALUES_OFFSET};

/// A CASE with up to this many ranges is a tree of comparisons, which is shorter and better guessed than a table.
const MOST_COMPARED: usize = 12;
/// A range with more values than this is tested on its own, not listed in a jump table.
const MOST_LISTED: i128 = 16;

/// The most statements of a side of a choice that counts as short.
const MOST_SHORT: usize = 4;

/// Whether there are at most so many statements, all of them assignments.
fn is_straight(body: &[Stmt], most: usize) -> bool {
    body.len() <= most && body.iter().all(|stmt| matches!(stmt, Stmt::Set(..) | Stmt::Store(..)))
}

fn is_comparison(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Binary(op, ..) if op.is_comparison())
}

/// A range of a CASE, and its arm.
type Case = (i128, i128, Block);

impl Translator<'_> {
    pub(super) fn choice(&mut self, condition: &Expr, then: &[Stmt], otherwise: &[Stmt]) {
        let join = self.b.create_block();
        let mut is_joined = then.is_empty() || otherwise.is_empty();
        // A side that does nothing, or only leaves, needs no block.
        let [yes, no] = [then, otherwise].map(|side| match side {
            [] => (join, None),
            [Stmt::Break(label)] => (self.exit(*label), None),
            _ => (self.b.create_block(), Some(side)),
        });
        match then {
            [] | [.., Stmt::Break(_)] => self.branch(condition, true, yes.0, no.0),
            _ => self.branch(condition, false, no.0, yes.0),
        }
        let (was_aside, is_short) = (self.is_aside, |side: &[Stmt]| !side.is_empty() && is_straight(side, MOST_SHORT));
        for ((block, body), other) in [yes, no].into_iter().zip([otherwise, then]) {
            let Some(body) = body else { continue };
            // The short side then needs no jump, and the long one hardly notices its second.
            self.is_aside |= is_short(other) && !is_straight(body, 3 * MOST_SHORT) && !self.is_last;
            is_joined |= self.arm(block, body, join);
            self.is_aside = was_aside;
        }
        if is_joined {
            self.enter(join);
        }
    }

    pub(super) fn switch(&mut self, value: &Expr, arms: &[(Ranges, Vec<Stmt>)], otherwise: &[Stmt]) {
        let (selector, join) = (self.value(value), self.b.create_block());
        let bodies = arms.iter().map(|(_, body)| &body[..]).chain([otherwise]);
        let blocks: Vec<(Block, &[Stmt])> = bodies.map(|body| (self.b.create_block(), body)).collect();
        let default = blocks[arms.len()].0;
        let ranges = arms.iter().zip(&blocks).map(|((ranges, _), &(block, _))| (ranges, block));
        let mut cases: Vec<Case> =
            ranges.flat_map(|(ranges, block)| ranges.iter().map(move |&(low, high)| (low, high, block))).collect();
        cases.sort_unstable();
        if cases.len() <= MOST_COMPARED {
            self.compare(selector, value.ty, &cases, value.ty.range(), default);
        } else {
            self.look_up(selector, value.ty, &cases, default);
        }
        self.is_open = false;
        if blocks.into_iter().fold(false, |is_joined, (block, body)| self.arm(block, body, join) || is_joined) {
            self.enter(join);
        }
    }

    /// Goes to the block of the case that holds the selector, which is known to be within `bounds`.
    fn compare(&mut self, selector: Value, ty: Scalar, cases: &[Case], bounds: (i128, i128), default: Block) {
        let (holds, yes, rest, rest_bounds) = match *cases {
            [] => return self.jump(default),
            [(low, high, block)] if low <= bounds.0 && bounds.1 <= high => return self.jump(block),
            [(low, high, block), ref rest @ ..] if rest.len() < 3 => {
                let lowest = if low <= bounds.0 { high + 1 } else { bounds.0 };
                (self.is_within(selector, ty, low, high), block, rest, (lowest, bounds.1))
            }
            _ => {
                let (below, above) = cases.split_at(cases.len() / 2);
                let (pivot, lower, upper) = (above[0].0, self.b.create_block(), self.b.create_block());
                let first = self.constant(ty, pivot as u64);
                let order = if ty.is_signed() { IntCC::SignedLessThan } else { IntCC::UnsignedLessThan };
                let is_below = self.b.ins().icmp(order, selector, first);
                self.b.ins().brif(is_below, lower, &[], upper, &[]);
                self.enter(lower);
                self.compare(selector, ty, below, (bounds.0, pivot - 1), default);
                self.enter(upper);
                return self.compare(selector, ty, above, (pivot, bounds.1), default);
            }
        };
        let next = self.b.create_block();
        self.b.ins().brif(holds, yes, &[], next, &[]);
        self.enter(next);
        self.compare(selector, ty, rest, rest_bounds, default);
    }

    fn look_up(&mut self, selector: Value, ty: Scalar, cases: &[Case], default: Block) {
        let (mut table, register) = (Switch::new(), if ty.bytes() == 8 { Scalar::U64 } else { Scalar::U32 });
        for &(low, high, block) in cases {
            if high - low < MOST_LISTED {
                (low..=high).for_each(|number| table.set_entry(register.wrap(number as u64).into(), block));
            } else {
                let (is_within, next) = (self.is_within(selector, ty, low, high), self.b.create_block());
                self.b.ins().brif(is_within, block, &[], next, &[]);
                self.enter(next);
            }
        }
        table.emit(&mut self.b, selector, default);
    }

    fn is_within(&mut self, selector: Value, ty: Scalar, low: i128, high: i128) -> Value {
        let first = self.constant(ty, low as u64);
        if low == high {
            return self.b.ins().icmp(IntCC::Equal, selector, first);
        }
        let (above, span) = (self.b.ins().isub(selector, first), self.constant(ty.unsigned(), (high - low) as u64));
        self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, above, span)
    }

    /// Fills the block of one way through a choice. The answer is whether it goes on to `join`.
    fn arm(&mut self, block: Block, body: &[Stmt], join: Block) -> bool {
        self.enter(block);
        self.list(body);
        if self.is_last {
            self.leave();
        }
        let goes_on = self.is_open;
        self.jump(join);
        goes_on
    }

    pub(super) fn repeat(&mut self, label: Label, body: &[Stmt]) {
        let head = self.b.create_block();
        self.jump(head);
        self.b.switch_to_block(head);
        if self.is_aside {
            self.b.set_cold_block(head);
        }
        self.is_open = true;
        self.memory.loops += 1;
        self.list(body);
        self.memory.loops -= 1;
        self.jump(head);
        self.b.seal_block(head);
        self.close(label);
    }

    /// Goes to `away` if the condition has the value `when`, and else to `on`.
    ///
    /// Cranelift lays a branch's second target out next, so a test is turned round where that makes it `on`.
    fn branch(&mut self, condition: &Expr, when: bool, away: Block, on: Block) {
        let (test, holds) = match &condition.kind {
            ExprKind::Unary(UnaryOp::Not, opposite) => return self.branch(opposite, !when, away, on),
            // A comparison is one step with its branch, but takes three to become a BOOL and join another.
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), first, second) if is_comparison(second) => {
                let (decisive, next) = (*op == BinaryOp::Or, self.b.create_block());
                self.branch(first, decisive, if decisive == when { away } else { on }, next);
                let mark = self.memory.mark();
                self.enter(next);
                self.branch(second, when, away, on);
                return self.memory.release(mark);
            }
            ExprKind::Binary(op, left, right) if op.is_comparison() && !left.ty.is_real() && !when => {
                (self.binary(op.negated(), left, right).value, true)
            }
            _ if is_comparison(condition) || when => (self.value(condition), when),
            _ => {
                let value = self.value(condition);
                (self.b.ins().icmp_imm_u(IntCC::Equal, value, 0), true)
            }
        };
        let (first, second) = if holds { (away, on) } else { (on, away) };
        self.b.ins().brif(test, first, &[], second, &[]);
        self.is_open = false;
    }

    pub(super) fn check(&mut self, holds: &Expr, site: SiteId, evidence: &[Expr]) {
        if holds.as_constant() == Some(0) {
            return self.fault(site, evidence);
        }
        let (failed, next) = (self.b.create_block(), self.b.create_block());
        self.branch(holds, false, failed, next);
        self.fail_in(failed, site, evidence);
        self.enter(next);
    }

    pub(super) fn poll(&mut self, site: SiteId, patience: u8) {
        let address = self.b.ins().iadd_imm_s(self.arena, i64::from(ALARM_OFFSET));
        let alarm = self.b.ins().atomic_load(types::I32, MemFlagsData::trusted(), address);
        let is_calm = self.b.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, alarm, i64::from(patience));
        let (failed, next) = (self.b.create_block(), self.b.create_block());
        self.b.ins().brif(is_calm, next, &[], failed, &[]);
        self.fail_in(failed, site, &[]);
        self.enter(next);
    }

    fn fail_in(&mut self, failed: Block, site: SiteId, evidence: &[Expr]) {
        let mark = self.memory.mark();
        self.b.set_cold_block(failed);
        self.enter(failed);
        self.fault(site, evidence);
        self.memory.release(mark);
    }

    fn fault(&mut self, site: SiteId, evidence: &[Expr]) {
        self.record_site(site);
        self.put(evidence, VALUES_OFFSET, Fault::MOST_VALUES);
        let exit = self.fault_exit();
        self.jump(exit);
    }

    /// Stores values in an array of the control block.
    pub(super) fn put(&mut self, values: &[Expr], first: i32, room: usize) {
        for (expr, offset) in values.iter().zip((first..).step_by(8).take(room)) {
            let bits = self.bits(expr);
            self.b.ins().store(IN_ARENA, bits, self.arena, offset);
        }
    }

    pub(super) fn record_site(&mut self, site: SiteId) {
        let site = self.constant(Scalar::U32, site.0.into());
        self.b.ins().store(IN_ARENA, site, self.arena, SITE_OFFSET);
    }

    pub(super) fn pass_on_fault(&mut self, status: Value) {
        let (exit, next) = (self.fault_exit(), self.b.create_block());
        self.b.ins().brif(status, exit, &[], next, &[]);
        self.enter(next);
    }

    pub(super) fn on_fault(&mut self, body: &[Stmt], saves: &[Stmt]) {
        self.fault_exits.push(None);
        self.list(body);
        let Some(saving) = self.fault_exits.pop().flatten() else { return };
        let next = self.is_open.then(|| self.b.create_block());
        next.into_iter().for_each(|next| self.jump(next));
        let outer = self.fault_exit();
        self.arm(saving, saves, outer);
        next.into_iter().for_each(|next| self.enter(next));
    }

    fn fault_exit(&mut self) -> Block {
        let block = self.fault_exits.pop().flatten().unwrap_or_else(|| self.b.create_block());
        self.b.set_cold_block(block);
        self.fault_exits.push(Some(block));
        block
    }

    /// The block after the one with this label.
    pub(super) fn exit(&mut self, label: Label) -> Block {
        *self.exits.entry(label).or_insert_with(|| self.b.create_block())
    }

    pub(super) fn close(&mut self, label: Label) {
        if let Some(exit) = self.exits.remove(&label) {
            self.jump(exit);
            self.enter(exit);
        }
    }

    /// Goes on in a block to which nothing more will jump.
    pub(super) fn enter(&mut self, block: Block) {
        self.b.switch_to_block(block);
        self.b.seal_block(block);
        if self.is_aside {
            self.b.set_cold_block(block);
        }
        self.is_open = true;
    }

    pub(super) fn jump(&mut self, block: Block) {
        if std::mem::take(&mut self.is_open) {
            self.b.ins().jump(block, &[]);
        }
    }
}
