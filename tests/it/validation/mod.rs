//! No reported patch breaks what compiled or passed before.

mod guards;
mod seeded;
