//! Whom a crawl tells how far it is.

pub trait Observer {
    fn note(&self, text: &str);
    fn advance(&self, done: usize, total: usize, state: &str);
}
