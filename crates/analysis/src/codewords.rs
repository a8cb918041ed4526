use std::ops::{ControlFlow, RangeInclusive};

use wmin_code::{Bits, Cancel, Code, Shard};

use crate::counter::Plan;
use crate::engine::cursor::{Cursor, Task};
use crate::walk::{Visitor, Walk};

/// Calls `visit` with each sent word of the given nonzero weight, coset by coset and in a fixed
/// order, without storing any. Tells whether it got through them all.
pub fn for_each_codeword(
    code: &Code,
    weight: usize,
    cancel: Cancel,
    mut visit: impl FnMut(&Bits) -> ControlFlow<()>,
) -> bool {
    list_within(code, weight..=weight, &mut { u64::MAX }, cancel, &mut |_, x| {
        visit(&code.sent_word(x))
    })
}

/// The same with the mother codewords of several weights, while there is `work` left. It is not generic, so that it is
/// compiled here and optimised with the walk, whoever calls it.
pub(crate) fn list_within(
    code: &Code,
    weights: RangeInclusive<usize>,
    work: &mut u64,
    cancel: Cancel,
    visit: Visitor,
) -> bool {
    let (walk, mut scratch, mut cursor) =
        (Walk::new(code), Default::default(), Cursor::new(Shard::WHOLE));
    let plan = Plan::new(code);
    let weights = *weights.start()..=code.n().min(*weights.end()) / plan.divisor * plan.divisor;
    let leaders = if weights.is_empty() { Vec::new() } else { plan.leaders(*weights.end()) };
    let mut tasks: Vec<Task> =
        leaders.into_iter().rev().map(|leader| Task::coset(leader, 0.0)).collect();
    let mut flow = ControlFlow::Continue(());
    while let Some(task) = tasks.pop() {
        let leader = task.leader;
        cursor.start(task);
        walk.list(leader, &weights, &mut scratch, &mut cursor, &mut |weight, x| {
            if flow.is_continue() {
                flow = visit(weight, x);
            }
            flow
        });
        let (spent, rest) = cursor.finish();
        tasks.extend(rest);
        *work = work.saturating_sub(spent);
        if flow.is_break() || !tasks.is_empty() && (*work == 0 || cancel()) {
            return false;
        }
    }
    true
}
