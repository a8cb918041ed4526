use std::ops::ControlFlow;

use wmin_code::{Bits, Cancel, Code, Shard};

use crate::counter::Plan;
use crate::engine::cursor::{Cursor, Task};
use crate::walk::Walk;

/// Calls `visit` with each sent word of the given nonzero weight, coset by coset and in a fixed
/// order, without storing any. Tells whether it got through them all.
pub fn for_each_codeword(
    code: &Code,
    weight: usize,
    cancel: Cancel,
    mut visit: impl FnMut(&Bits) -> ControlFlow<()>,
) -> bool {
    list_within(code, weight, u64::MAX, cancel, &mut |x| visit(&code.sent_word(x)))
}

/// The same with the mother codewords, within so much work. It is not generic, so that it is
/// compiled here and optimised with the walk, whoever calls it.
pub(crate) fn list_within(
    code: &Code,
    weight: usize,
    mut work: u64,
    cancel: Cancel,
    visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
) -> bool {
    let (walk, mut scratch, mut cursor) =
        (Walk::new(code), Default::default(), Cursor::new(Shard::WHOLE));
    let plan = Plan::new(code);
    let leaders = if weight <= code.n() && weight.is_multiple_of(plan.divisor) {
        plan.leaders(weight)
    } else {
        Vec::new()
    };
    let mut tasks: Vec<Task> =
        leaders.into_iter().rev().map(|leader| Task::coset(leader, 0.0)).collect();
    let mut flow = ControlFlow::Continue(());
    while let Some(task) = tasks.pop() {
        let leader = task.leader;
        cursor.start(task);
        walk.list(leader, weight, &mut scratch, &mut cursor, &mut |x| {
            if flow.is_continue() {
                flow = visit(x);
            }
            flow
        });
        let (spent, rest) = cursor.finish();
        tasks.extend(rest);
        work = work.saturating_sub(spent);
        if flow.is_break() || !tasks.is_empty() && (work == 0 || cancel()) {
            return false;
        }
    }
    true
}
