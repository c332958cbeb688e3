//! Walks over code, for reading and for changing it.

use crate::code::{Address, Expr, ExprKind, Stmt, Temp};

/// Defines each walk twice: over shared references and over mutable ones.
macro_rules! walks {
    ($parts:ident, $operands:ident, $addresses:ident, $exprs:ident, $bodies:ident, $statements:ident, $nodes:ident, $all_nodes:ident $(, $mut:tt)?) => {
        impl Address {
            pub(crate) fn $parts(& $($mut)? self, visit: &mut impl FnMut(& $($mut)? Expr)) {
                if let Some(base) = & $($mut)? self.base {
                    visit(base);
                }
                if let Some(index) = & $($mut)? self.index {
                    visit(& $($mut)? index.count);
                }
            }
        }

        impl Expr {
            pub(crate) fn $operands(& $($mut)? self, visit: &mut impl FnMut(& $($mut)? Expr)) {
                match & $($mut)? self.kind {
                    ExprKind::Const(_) | ExprKind::Temp(_) => {}
                    ExprKind::Load(address) => address.$parts(visit),
                    ExprKind::Unary(_, operand) | ExprKind::Convert(operand) => visit(operand),
                    ExprKind::Binary(_, left, right) => [left, right].into_iter().for_each(|operand| visit(operand)),
                    ExprKind::Select(a, b, c) => [a, b, c].into_iter().for_each(|operand| visit(operand)),
                }
            }

            /// Visits every node, each after its operands.
            pub(crate) fn $nodes(& $($mut)? self, visit: &mut impl FnMut(& $($mut)? Expr)) {
                self.$operands(&mut |operand| operand.$nodes(visit));
                visit(self);
            }
        }

        impl Stmt {
            /// Visits the addresses that the statement itself writes or copies from.
            pub(crate) fn $addresses(& $($mut)? self, visit: &mut impl FnMut(& $($mut)? Address)) {
                match self {
                    Stmt::Store(to, _) | Stmt::Zero { to, .. } => visit(to),
                    Stmt::Copy { to, from, .. } => [to, from].into_iter().for_each(visit),
                    _ => {}
                }
            }

            /// Visits the statement's own expressions, not those of the statements inside it.
            pub(crate) fn $exprs(& $($mut)? self, visit: &mut impl FnMut(& $($mut)? Expr)) {
                self.$addresses(&mut |address| address.$parts(visit));
                match self {
                    Stmt::Set(_, value) | Stmt::Store(_, value) | Stmt::If(value, ..) => visit(value),
                    Stmt::Switch { value, .. } | Stmt::Wait { nanoseconds: value, .. } => visit(value),
                    Stmt::Call { arguments, .. } | Stmt::Text { arguments, .. } => arguments.into_iter().for_each(visit),
                    Stmt::Check { holds, values, .. } => std::iter::once(holds).chain(values).for_each(visit),
                    Stmt::Copy { .. } | Stmt::Zero { .. } | Stmt::Block(..) | Stmt::Loop(..) | Stmt::Break(_) | Stmt::Poll { .. } => {}
                    Stmt::OnFault { .. } => {}
                }
            }

            /// Visits the lists of statements directly inside this one.
            pub fn $bodies(& $($mut)? self, visit: &mut impl FnMut(& $($mut)? Vec<Stmt>)) {
                match self {
                    Stmt::If(_, a, b) | Stmt::OnFault { body: a, saves: b } => [a, b].into_iter().for_each(visit),
                    Stmt::Switch { arms, otherwise, .. } => {
                        arms.into_iter().map(|(_, body)| body).chain([otherwise]).for_each(visit);
                    }
                    Stmt::Block(_, body) | Stmt::Loop(_, body) => visit(body),
                    _ => {}
                }
            }
        }

        /// Visits every node of the statement's own expressions.
        pub fn $all_nodes(stmt: & $($mut)? Stmt, visit: &mut impl FnMut(& $($mut)? Expr)) {
            stmt.$exprs(&mut |expr| expr.$nodes(visit));
        }

        /// Visits every statement, each after those inside it.
        pub fn $statements(body: & $($mut)? [Stmt], visit: &mut impl FnMut(& $($mut)? Stmt)) {
            for stmt in body {
                stmt.$bodies(&mut |inner| $statements(inner, visit));
                visit(stmt);
            }
        }
    };
}

walks!(parts, operands, addresses, exprs, bodies, statements, nodes, all_nodes);
walks!(parts_mut, operands_mut, addresses_mut, exprs_mut, bodies_mut, statements_mut, nodes_mut, all_nodes_mut, mut);

impl Stmt {
    /// The temp that the statement itself sets.
    pub(crate) fn written(&self) -> Option<Temp> {
        match self {
            Stmt::Set(temp, _) => Some(*temp),
            Stmt::Call { result, .. } | Stmt::Text { result, .. } => *result,
            _ => None,
        }
    }

    /// Visits each temp that the statement itself reads, once for each time that it does.
    pub(crate) fn reads(&self, visit: &mut impl FnMut(Temp)) {
        all_nodes(self, &mut |node| {
            if let ExprKind::Temp(temp) = node.kind {
                visit(temp);
            }
        });
    }
}

/// Visits each address that the statement itself reads or writes.
pub fn all_addresses(stmt: &Stmt, visit: &mut impl FnMut(&Address)) {
    stmt.addresses(visit);
    all_nodes(stmt, &mut |node| {
        if let ExprKind::Load(address) = &node.kind {
            visit(address);
        }
    });
}

/// Whether any statement, at any depth, passes the test.
pub fn any(body: &[Stmt], test: impl Fn(&Stmt) -> bool) -> bool {
    let mut is_found = false;
    statements(body, &mut |stmt| is_found |= test(stmt));
    is_found
}

/// How much code there is: the number of statements and of nodes in their expressions.
pub fn weight(body: &[Stmt]) -> usize {
    let mut total = 0;
    statements(body, &mut |stmt| {
        total += 1;
        all_nodes(stmt, &mut |_| total += 1);
    });
    total
}

/// Replaces each temp that `body` sets or reads.
pub(crate) fn rename_temps(body: &mut [Stmt], rename: &mut impl FnMut(Temp) -> Temp) {
    statements_mut(body, &mut |stmt| {
        all_nodes_mut(stmt, &mut |node| {
            if let ExprKind::Temp(temp) = &mut node.kind {
                *temp = rename(*temp);
            }
        });
        if let Stmt::Set(temp, _) | Stmt::Call { result: Some(temp), .. } | Stmt::Text { result: Some(temp), .. } = stmt
        {
            *temp = rename(*temp);
        }
    });
}
