//! Turns database schemas into facts. It reports structure; the prelude draws the conclusions.
