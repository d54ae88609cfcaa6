//! HiGHS, through its C interface. All of the library's unsafe code is here.

#![allow(unsafe_code, reason = "the interface is C")]

use std::ffi::{CStr, c_char, c_int, c_void};

use highs_sys::*;

use crate::method::Proof;
use crate::milp::{Column, Milp};

const MIP_INTERRUPT: HighsInt = 6;
const ROW_WISE: HighsInt = 2;
const MINIMISE: HighsInt = 1;
const FEASIBLE: HighsInt = 2;

/// One loaded programme. Every pointer passed below points to as many items as is said with it.
pub struct Highs {
    handle: *mut c_void,
    columns: usize,
    rows: usize,
    is_integer: bool,
}

pub struct Answer {
    pub proof: Proof,
    /// The best solution found, with its objective.
    pub best: Option<(f64, Vec<f64>)>,
    /// Of the objective.
    pub bound: Option<f64>,
}

/// Asked now and then during a solve; true stops it.
pub type Halt<'a> = &'a dyn Fn(Option<f64>) -> bool;

impl Highs {
    /// Minimises cost and impact with these weights; `is_integer` false relaxes the programme.
    pub fn new(milp: &Milp<'_>, [cost_weight, impact_weight]: [f64; 2], is_integer: bool) -> Self {
        let of_columns =
            |pick: &dyn Fn(&Column) -> f64| milp.columns.iter().map(pick).collect::<Vec<_>>();
        let costs = of_columns(&|column| cost_weight * column.cost + impact_weight * column.impact);
        let [lower, upper] = [0, 1].map(|side| of_columns(&|column| column.range[side]));
        let [low, high] =
            [0, 1].map(|side| milp.rows.iter().map(|row| row.range[side]).collect::<Vec<_>>());
        let kinds: Vec<HighsInt> =
            milp.columns.iter().map(|column| (is_integer && column.is_integer).into()).collect();
        let mut starts = Vec::new();
        let mut indices = Vec::new();
        let mut factors = Vec::new();
        for row in &milp.rows {
            starts.push(indices.len() as HighsInt);
            indices.extend(row.terms.iter().map(|&(column, _)| column as HighsInt));
            factors.extend(row.terms.iter().map(|&(_, factor)| factor));
        }
        starts.push(indices.len() as HighsInt);
        let [columns, rows, entries] =
            [costs.len(), low.len(), indices.len()].map(|count| count as HighsInt);
        // SAFETY: the handle is new, and HiGHS copies the arrays. If it refuses them, it stays
        // empty, which `solve` sees.
        unsafe {
            let handle = Highs_create();
            Highs_setBoolOptionValue(handle, c"output_flag".as_ptr(), 0);
            Highs_setIntOptionValue(handle, c"threads".as_ptr(), 1);
            // The default of 1e-4 would drop points of the front.
            Highs_setDoubleOptionValue(handle, c"mip_rel_gap".as_ptr(), 1e-8);
            #[rustfmt::skip]
            Highs_passMip(
                handle, columns, rows, entries, ROW_WISE, MINIMISE, 0.0, costs.as_ptr(), lower.as_ptr(),
                upper.as_ptr(), low.as_ptr(), high.as_ptr(), starts.as_ptr(), indices.as_ptr(),
                factors.as_ptr(), kinds.as_ptr(),
            );
            Self { handle, columns: costs.len(), rows: low.len(), is_integer: kinds.contains(&1) }
        }
    }

    /// Suggests the values of some columns; HiGHS finds the others.
    pub fn suggest(&mut self, values: &[(usize, f64)]) {
        let (indices, values): (Vec<_>, Vec<_>) =
            values.iter().map(|&(column, value)| (column as HighsInt, value)).unzip();
        // SAFETY: HiGHS checks the indices, and copies both arrays.
        unsafe {
            Highs_setSparseSolution(
                self.handle,
                indices.len() as HighsInt,
                indices.as_ptr(),
                values.as_ptr(),
            )
        };
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn fix(&mut self, column: usize, value: f64) {
        // SAFETY: HiGHS checks the index.
        unsafe { Highs_changeColBounds(self.handle, column as HighsInt, value, value) };
    }

    /// `halt` is told the best objective so far. `seconds` count over all solves of this programme.
    pub fn solve(&mut self, seconds: f64, halt: Halt<'_>) -> Answer {
        let mut halt = halt;
        // SAFETY: `halt` outlives the run, and the callback is stopped before it goes.
        let (status, is_loaded) = unsafe {
            Highs_setDoubleOptionValue(self.handle, c"time_limit".as_ptr(), seconds.max(1e-3));
            Highs_setCallback(self.handle, Some(ask_halt), (&raw mut halt).cast());
            Highs_startCallback(self.handle, MIP_INTERRUPT);
            Highs_run(self.handle);
            Highs_stopCallback(self.handle, MIP_INTERRUPT);
            let size = [Highs_getNumCol(self.handle), Highs_getNumRow(self.handle)]
                .map(|count| count as usize);
            (Highs_getModelStatus(self.handle), size == [self.columns, self.rows])
        };
        let best = is_loaded.then(|| self.solution()).flatten();
        let proof = match status {
            _ if !is_loaded => Proof::Trouble,
            MODEL_STATUS_OPTIMAL if best.is_some() => Proof::Proven,
            // No cost is negative without bound, so the second can only mean the first.
            MODEL_STATUS_INFEASIBLE | MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE => Proof::Infeasible,
            MODEL_STATUS_REACHED_TIME_LIMIT | MODEL_STATUS_REACHED_INTERRUPT => Proof::Stopped,
            _ => Proof::Trouble,
        };
        let bound = match proof {
            Proof::Proven | Proof::Stopped if self.is_integer => {
                Some(self.figure(c"mip_dual_bound"))
            }
            Proof::Proven => best.as_ref().map(|best| best.0),
            _ => None,
        };
        Answer { proof, best, bound: bound.filter(|bound| bound.is_finite()) }
    }

    /// The getter gives zeros where there is no solution, so the status is asked first.
    fn solution(&self) -> Option<(f64, Vec<f64>)> {
        let (mut status, mut values, nothing) = (0, vec![0.0; self.columns], std::ptr::null_mut());
        // SAFETY: `values` has a place for each column, and HiGHS skips null arrays.
        unsafe {
            Highs_getIntInfoValue(self.handle, c"primal_solution_status".as_ptr(), &mut status);
            Highs_getSolution(self.handle, values.as_mut_ptr(), nothing, nothing, nothing);
        }
        (status == FEASIBLE).then(|| (self.figure(c"objective_function_value"), values))
    }

    fn figure(&self, name: &CStr) -> f64 {
        let mut value = f64::NAN;
        // SAFETY: it writes one number.
        unsafe { Highs_getDoubleInfoValue(self.handle, name.as_ptr(), &mut value) };
        value
    }
}

unsafe extern "C" fn ask_halt(
    _: c_int,
    _: *const c_char,
    state: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    halt: *mut c_void,
) {
    // SAFETY: `halt` is the pointer that `solve` gave, and the others are HiGHS's own or null.
    unsafe {
        if let Some((state, reply)) = state.as_ref().zip(reply.as_mut()) {
            let best = Some(state.mip_primal_bound).filter(|best| best.is_finite());
            reply.user_interrupt = (*halt.cast::<Halt<'_>>())(best).into();
        }
    }
}

impl Drop for Highs {
    fn drop(&mut self) {
        // SAFETY: nothing else holds the handle.
        unsafe { Highs_destroy(self.handle) }
    }
}
