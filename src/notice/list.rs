//! The notices of one result, in order.

use super::finding::Finding;
use super::kinds::Notice;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Notices {
    values: Vec<Notice>,
    /// The public API lends these out, so they are kept.
    texts: Vec<String>,
}

impl Notices {
    pub fn push(&mut self, notice: Notice) {
        self.texts.push(notice.to_string());
        self.values.push(notice);
    }

    pub fn values(&self) -> impl Iterator<Item = Notice> {
        self.values.iter().cloned()
    }

    pub fn texts(&self) -> &[String] {
        &self.texts
    }

    pub fn findings(&self) -> Vec<Finding> {
        self.values.iter().map(Finding::from).collect()
    }
}

impl Extend<Notice> for Notices {
    fn extend<I: IntoIterator<Item = Notice>>(&mut self, notices: I) {
        notices.into_iter().for_each(|notice| self.push(notice));
    }
}

impl FromIterator<Notice> for Notices {
    fn from_iter<I: IntoIterator<Item = Notice>>(notices: I) -> Self {
        let mut list = Self::default();
        list.extend(notices);
        list
    }
}
